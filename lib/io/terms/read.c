#include "io/terms/read.h"

#include "data/terms.h"
#include "io/detect.h"
#include "io/table/layout/choice.h"
#include "io/terms/line.h"

static ot_status take_options(ot_terms *terms, const ot_terms_options *options, ot_error *err)
{
    *terms = (ot_terms){.dim = options->dim, .local = options->local, .closed = options->closed};
    if (options->hats && (options->basis || options->local))
        return ot_fail(err, OT_EOPTION, "`hats` goes with neither `basis` nor `local`");
    if (options->basis && !ot_basis_parse(terms, ot_text_of(options->basis)))
        return ot_fail(err, OT_EOPTION,
                       "`basis`: expected const, affine or tensor:P with P up to %d, found '%s'",
                       OT_TERMS_MAX_DEGREE, options->basis);
    return OT_OK;
}

/* The option that contradicts the terms line; NULL if none does. */
static const char *contradiction(const ot_terms_reader *reader, const ot_terms *declared)
{
    const ot_terms *asked = &reader->terms;
    if (asked->dim && asked->dim != declared->dim)
        return "the dimension asked for";
    if (asked->basis && (asked->basis != declared->basis || asked->degree != declared->degree))
        return "`basis`";
    if (asked->local && !declared->local)
        return "`local`";
    if (asked->closed && !declared->closed)
        return "`closed`";
    return reader->options.hats ? "`hats`" : NULL;
}

static ot_status take_terms_line(ot_terms_reader *reader, bool *has_line, ot_error *err)
{
    ot_terms declared;
    ot_status status = ot_terms_line_read(&declared, &reader->source);
    if (status != OT_OK || !declared.dim)
        return status;
    const char *option = contradiction(reader, &declared);
    if (option)
        return ot_fail(err, OT_EOPTION, "%s: %s contradicts its terms line, %s",
                       reader->source.name, option, ot_terms_description(&declared).text);
    reader->terms = declared;
    *has_line = true;
    return OT_OK;
}

ot_status ot_terms_reader_open(ot_terms_reader *reader, const char *path,
                               const ot_terms_options *options, bool keep_records, ot_error *err)
{
    *reader = (ot_terms_reader){.options = *options};
    ot_table_request request = {.options = {.header = options->header,
                                            .comments = options->comments,
                                            .axes = options->axes},
                                .allow_infinite = !options->hats,
                                .keep_records = keep_records,
                                .keep_lines = true};
    bool has_line = false;
    ot_status status = ot_source_open(&reader->source, path, err);
    reader->source.notes = options->notes;
    if (status == OT_OK)
        status = take_options(&reader->terms, options, err);
    if (status == OT_OK && ot_format_is(ot_detect(&reader->source), "text"))
        status = take_terms_line(reader, &has_line, err);
    request.kind = options->hats                                    ? OT_ROWS_HATS
                   : options->boxes_suffice && !reader->terms.basis ? OT_ROWS_BOXES
                                                                    : OT_ROWS_TERMS;
    if (status == OT_OK)
        status = ot_table_reader_open(&reader->table, &reader->source, &request);
    if (status == OT_OK)
        status = ot_table_reader_next(&reader->table, &reader->rows, OT_ALL_ROWS);
    /* That is what a failed writer leaves, and it must not pass for the zero function. */
    if (status == OT_OK && reader->rows.rows == 0 && !has_line)
        return ot_source_fail_at(&reader->source, 0, "expected terms, found no rows");
    return status;
}

#define blame(reader, row, ...)                                                                    \
    ot_table_reader_blame(&(reader)->table, &(reader)->rows, row, __VA_ARGS__)

/* Fields of a cell, such as rho vx vy, are as many as the coefficients of a plane. */
static ot_status doubt_affine(ot_terms_reader *reader)
{
    const ot_table_layout *layout = &reader->table.layout;
    size_t faces = 2 * layout->named_dim;
    for (size_t column = 0; faces > 0 && column < layout->names.count; column++)
        if (layout->roles[column] >= (int)faces &&
            !ot_name_means(layout->names.items[column], OT_NAME_COEFFICIENT, NULL))
            return ot_source_note(&reader->source, 0,
                                  "%s are taken as the coefficients of an affine function; if they "
                                  "are, say `basis=affine`",
                                  ot_names_of_values(layout, faces, layout->used).text);
    return OT_OK;
}

/* Where none was named, by the number of columns. */
static ot_status settle_basis(ot_terms_reader *reader, size_t columns)
{
    ot_terms *terms = &reader->terms;
    size_t dim = (size_t)terms->dim, width = ot_terms_width(terms);
    if (terms->basis != OT_BASIS_NONE && columns != width)
        return blame(reader, 0, "expected %zu columns for %zu-D terms of basis %s, found %zu",
                     width, dim, ot_basis_name(terms).text, columns);
    if (terms->basis != OT_BASIS_NONE || (columns == 2 * dim && reader->options.boxes_suffice))
        return OT_OK;
    terms->basis = columns == 2 * dim + 1 ? OT_BASIS_CONST : OT_BASIS_AFFINE;
    if (columns == ot_terms_width(terms))
        return terms->basis == OT_BASIS_AFFINE ? doubt_affine(reader) : OT_OK;
    if (reader->options.boxes_suffice)
        return blame(reader, 0,
                     "expected %zu columns for %zu-D boxes, %zu for const terms or %zu for affine "
                     "ones, found %zu; give `dim` or `basis=tensor:P`",
                     2 * dim, dim, 2 * dim + 1, 3 * dim + 1, columns);
    return blame(reader, 0,
                 "expected %zu columns for const terms in %zu-D or %zu for affine ones, found "
                 "%zu; give `dim` or `basis=tensor:P`",
                 2 * dim + 1, dim, 3 * dim + 1, columns);
}

static ot_status finish_polynomials(ot_terms_reader *reader, size_t columns)
{
    ot_terms *terms = &reader->terms;
    /* Records that are only printed may have any fields after their faces. */
    size_t faces = 2 * (size_t)terms->dim;
    if (reader->table.request.keep_records && !terms->basis && columns > faces) {
        double *values = reader->rows.values.items;
        for (size_t i = 0; i < terms->count; i++)
            memmove(values + i * faces, values + i * columns, faces * sizeof *values);
        columns = faces;
    }
    ot_status status = terms->count ? settle_basis(reader, columns) : OT_OK;
    terms->values = reader->rows.values.items;
    reader->rows.values = (ot_doubles){0};
    ot_error fault;
    for (size_t i = 0; status == OT_OK && i < terms->count; i++)
        if (ot_term_check(terms, terms->values + i * columns, &fault) != OT_OK)
            status = blame(reader, i, "%s", fault.message);
    return status;
}

static ot_status finish_hats(ot_terms_reader *reader, size_t columns)
{
    ot_terms *terms = &reader->terms;
    ot_terms_options *options = &reader->options;
    terms->closed = true;
    if (columns != 2 * (size_t)terms->dim + 1)
        return blame(reader, 0,
                     "expected %d columns for %d-D hats (levels, indices, surplus), found %zu",
                     2 * terms->dim + 1, terms->dim, columns);
    bool is_wide = options->wide_lo && options->wide_hi;
    if (options->has_domain && !is_wide && terms->dim > OT_TERMS_MAX_DIM)
        return ot_fail(reader->source.err, OT_EOPTION,
                       "a domain of more than %d axes needs wide_lo and wide_hi", OT_TERMS_MAX_DIM);
    const double *lo = !options->has_domain ? NULL
                       : is_wide            ? options->wide_lo
                                            : options->domain_lo;
    const double *hi = !options->has_domain ? NULL
                       : is_wide            ? options->wide_hi
                                            : options->domain_hi;

    size_t width = ot_terms_width(terms);
    terms->values = ot_alloc(terms->count, width * sizeof *terms->values);
    if (!terms->values)
        return ot_source_fail_memory(&reader->source);
    ot_error fault;
    for (size_t i = 0; i < terms->count; i++)
        if (ot_term_from_hat(terms->values + i * width, reader->rows.values.items + i * columns,
                             terms->dim, lo, hi, &fault) != OT_OK)
            return blame(reader, i, "%s", fault.message);
    return OT_OK;
}

ot_status ot_terms_reader_finish(ot_terms_reader *reader, int dim)
{
    ot_terms *terms = &reader->terms;
    ot_error *err = reader->source.err;
    size_t columns = reader->table.layout.used;
    terms->count = reader->rows.rows;
    int named = (int)reader->table.layout.named_dim;
    if (!terms->dim)
        terms->dim = dim ? dim : reader->options.hats ? (int)(columns / 2) : named;
    if (named && named != terms->dim)
        return ot_source_fail_at(&reader->source, 0,
                                 "the header names %d ax%s, but %d-D is asked for; see `dim`",
                                 named, named == 1 ? "is" : "es", terms->dim);
    if (!terms->dim)
        return ot_fail(err, OT_EOPTION, "%s: the dimension of the terms is unknown; give `dim`",
                       reader->source.name);
    int most = reader->options.hats ? OT_HATS_MAX_DIM : OT_TERMS_MAX_DIM;
    if (terms->dim < 1 || terms->dim > most)
        return ot_fail(err, OT_EINVAL, "expected 1 to %d dimensions, found %d", most, terms->dim);
    if (reader->options.hats)
        terms->basis = OT_BASIS_HAT;
    if (!ot_terms_width(terms))
        return ot_fail(err, OT_EINVAL, "%s: %s has too many coefficients in %d-D",
                       reader->source.name, ot_basis_name(terms).text, terms->dim);
    if (terms->count == 0 &&
        ot_source_note(&reader->source, 0, "there are no terms, so their sum is 0") != OT_OK)
        return reader->source.status;
    return reader->options.hats ? finish_hats(reader, columns)
                                : finish_polynomials(reader, columns);
}

void ot_terms_reader_close(ot_terms_reader *reader)
{
    ot_terms_free(&reader->terms);
    ot_table_batch_free(&reader->rows);
    ot_table_reader_close(&reader->table);
    ot_source_close(&reader->source);
}

ot_status ot_terms_read(ot_terms *out, const char *path, const ot_terms_options *options,
                        ot_error *err)
{
    ot_terms_reader reader;
    ot_status status =
        ot_terms_reader_open(&reader, path, options ? options : &(ot_terms_options){0}, false, err);
    if (status == OT_OK)
        status = ot_terms_reader_finish(&reader, 0);
    *out = (ot_terms){0};
    if (status == OT_OK) {
        *out = reader.terms;
        reader.terms = (ot_terms){0};
    }
    ot_terms_reader_close(&reader);
    return status;
}
