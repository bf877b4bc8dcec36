/* The .thb format, which holds a spline whole. */
#include <math.h>

#include "io/spline/format.h"
#include "io/table/csv.h"
#include "text/number.h"

typedef OT_ARRAY(ot_spline_index) index_list;

bool ot_is_spline(ot_source *source)
{
    return ot_source_starts_with(source, OT_SPLINE_SIGNATURE);
}

static ot_status need_line(ot_source *source, ot_text *line)
{
    return ot_next_data_line(source, line) ? OT_OK
                                           : ot_source_fail(source, "the spline is cut short");
}

static bool take_size(ot_text *line, size_t *value, size_t most)
{
    return ot_text_to_size(ot_text_take_word(line), value) && *value <= most;
}

static bool take_real(ot_text *line, double *value)
{
    return ot_text_to_real(ot_text_take_word(line), '.', value) && isfinite(*value);
}

static ot_status finish_line(ot_source *source, ot_text rest, bool is_sound, const char *what)
{
    return is_sound && ot_text_is_empty(rest)
               ? OT_OK
               : ot_source_fail(source, "the spline is damaged: expected a valid '%s' line", what);
}

static ot_status read_sizes(ot_source *source, const char *key, size_t *values, int count,
                            size_t most)
{
    ot_text line;
    ot_status status = need_line(source, &line);
    if (status != OT_OK)
        return status;
    bool is_sound = ot_text_is(ot_text_take_word(&line), key);
    for (int i = 0; i < count; i++)
        is_sound =
            is_sound && take_size(&line, &values[i], most) && (values[i] > 0 || most == SIZE_MAX);
    return finish_line(source, line, is_sound, key);
}

static ot_status read_version(ot_source *source, bool *has_info)
{
    ot_text line;
    if (!ot_is_spline(source) || !ot_source_line(source, &line))
        return ot_source_fail_at(source, 0, "not a spline: a .thb file starts with '%s'",
                                 OT_SPLINE_SIGNATURE);
    line.at += strlen(OT_SPLINE_SIGNATURE);
    size_t version = 0;
    bool is_sound = take_size(&line, &version, SIZE_MAX) && version > 0;
    if (is_sound && version > OT_SPLINE_VERSION)
        return ot_source_fail(source,
                              "the spline has format version %zu, newer than %d; upgrade Orthant",
                              version, OT_SPLINE_VERSION);
    *has_info = version > 1;
    return finish_line(source, ot_text_trimmed(line), is_sound, OT_SPLINE_SIGNATURE " 1");
}

static ot_status read_basis(ot_spline *spline, ot_source *source)
{
    ot_text line;
    ot_status status = need_line(source, &line);
    if (status != OT_OK)
        return status;
    bool has_key = ot_text_is(ot_text_take_word(&line), "basis");
    ot_text name = ot_text_take_word(&line);
    spline->basis = ot_text_is(name, "hb") ? OT_SPLINE_HB : OT_SPLINE_THB;
    return finish_line(source, line, has_key && (ot_text_is(name, "hb") || ot_text_is(name, "thb")),
                       "basis");
}

static ot_status read_domain(ot_spline *spline, ot_source *source)
{
    ot_text line;
    ot_status status = need_line(source, &line);
    if (status != OT_OK)
        return status;
    bool is_sound = ot_text_is(ot_text_take_word(&line), "domain");
    for (int axis = 0; axis < spline->dim; axis++)
        is_sound =
            is_sound && take_real(&line, &spline->lo[axis]) && take_real(&line, &spline->hi[axis]);
    return finish_line(source, line, is_sound, "domain");
}

static ot_status read_shape(ot_spline *spline, ot_source *source)
{
    size_t dim = 0, degree = 0;
    ot_status status = read_sizes(source, "dim", &dim, 1, 3);
    if (status == OT_OK)
        status = read_sizes(source, "degree", &degree, 1, OT_SPLINE_MAX_DEGREE);
    if (status != OT_OK)
        return status;
    *spline = (ot_spline){.dim = (int)dim, .degree = (int)degree, .cells = {1, 1, 1}};
    status = read_basis(spline, source);
    if (status == OT_OK)
        status = read_domain(spline, source);
    if (status == OT_OK)
        status = read_sizes(source, "cells", spline->cells, spline->dim, OT_SPLINE_MAX_ROOTS);
    ot_error why;
    if (status == OT_OK && ot_spline_check_shape(spline, &why) != OT_OK)
        return ot_source_fail(source, "the spline is damaged: %s", why.message);
    return status;
}

/* A row `level i [j [k]]`, followed by a value if `values` is there to take it. */
static ot_status read_row(ot_source *source, int dim, index_list *indices, ot_doubles *values)
{
    ot_text line;
    ot_status status = need_line(source, &line);
    if (status != OT_OK)
        return status;
    size_t numbers[4] = {0};
    double value = 0;
    bool is_sound = take_size(&line, &numbers[0], OT_SPLINE_MAX_DEPTH - 1);
    for (int axis = 0; axis < dim; axis++)
        is_sound = is_sound && take_size(&line, &numbers[1 + axis], INT64_MAX / 4);
    is_sound = is_sound && (!values || take_real(&line, &value));
    status = finish_line(source, line, is_sound, values ? "level index value" : "level index");
    if (status != OT_OK)
        return status;

    ot_spline_index index = {(int64_t)numbers[0],
                             {(int64_t)numbers[1], (int64_t)numbers[2], (int64_t)numbers[3]}};
    if (indices->count && ot_spline_index_compare(&indices->items[indices->count - 1], &index) >= 0)
        return ot_source_fail(source, "the spline is damaged: this row is out of order");
    if (!OT_PUSH(indices, index) || (values && !OT_PUSH(values, value)))
        return ot_source_fail_memory(source);
    return OT_OK;
}

static ot_status read_rows(ot_source *source, size_t count, int dim, index_list *indices,
                           ot_doubles *values)
{
    ot_status status = OT_OK;
    for (size_t row = 0; status == OT_OK && row < count; row++)
        status = read_row(source, dim, indices, values);
    return status;
}

/* Reads the lines of the info, if there may be such, up to and with that of the splits' count. */
static ot_status read_info(ot_spline_info *info, ot_source *source, int dim, size_t *splits)
{
    for (ot_status status = OT_OK; status == OT_OK;) {
        ot_text line;
        status = need_line(source, &line);
        if (status != OT_OK)
            return status;
        ot_text rest = line;
        bool is_splits = ot_text_is(ot_text_take_word(&rest), "splits");
        if (is_splits && info && *info->names[0] && !*info->names[dim - 1])
            return ot_source_fail(source, "the spline is damaged: it names only some of its axes");
        if (is_splits || !info) {
            bool is_sound = is_splits && take_size(&rest, splits, SIZE_MAX);
            return finish_line(source, rest, is_sound, "splits");
        }
        status = ot_spline_info_read_line(info, source, dim, line);
    }
    return source->status;
}

static ot_status read_end(ot_source *source)
{
    ot_text line;
    ot_status status = read_sizes(source, "end", NULL, 0, 0);
    if (status == OT_OK && ot_next_data_line(source, &line))
        return ot_source_fail(source, "the spline is damaged: there is more after 'end'");
    return status == OT_OK ? ot_source_finish(source) : status;
}

ot_status ot_spline_read_from(ot_spline *out, ot_spline_info *info, ot_source *source)
{
    *out = (ot_spline){0};
    index_list splits = {0}, functions = {0};
    ot_doubles coefficients = {0};
    ot_spline_info found = {0};
    bool has_info = false;
    size_t count = 0;
    ot_status status = read_version(source, &has_info);
    if (status == OT_OK)
        status = read_shape(out, source);
    if (status == OT_OK)
        status = read_info(has_info ? &found : NULL, source, out->dim, &count);
    if (status == OT_OK)
        status = read_rows(source, count, out->dim, &splits, NULL);
    if (status == OT_OK)
        status = read_sizes(source, "coefficients", &count, 1, SIZE_MAX);
    if (status == OT_OK)
        status = read_rows(source, count, out->dim, &functions, &coefficients);
    if (status == OT_OK)
        status = read_end(source);

    out->split_count = splits.count;
    out->splits = splits.items;
    out->count = functions.count;
    out->functions = functions.items;
    out->coefficients = coefficients.items;
    if (status != OT_OK)
        ot_spline_free(out);
    if (status != OT_OK || !info)
        ot_spline_info_free(&found);
    if (info)
        *info = found;
    return status;
}

static void write_rows(ot_sink *sink, int dim, const ot_spline_index *indices, const double *values,
                       size_t count)
{
    for (size_t row = 0; row < count && sink->status == OT_OK; row++) {
        char *to = ot_sink_room(sink, 6 * OT_NUMBER_ROOM);
        to = ot_format_integer(to, indices[row].level);
        for (int axis = 0; axis < dim; axis++) {
            *to++ = ' ';
            to = ot_format_integer(to, indices[row].at[axis]);
        }
        if (values) {
            *to++ = ' ';
            to = ot_format_real(to, values[row], 0);
        }
        *to++ = '\n';
        ot_sink_advance(sink, to);
    }
}

static ot_status write_thb(ot_sink *sink, const ot_spline *spline, const ot_spline_info *info)
{
    bool has_info = !ot_spline_info_is_empty(info);
    ot_sink_printf(sink, "%s %d\ndim %d\ndegree %d\nbasis %s\ndomain", OT_SPLINE_SIGNATURE,
                   has_info ? 2 : 1, spline->dim, spline->degree,
                   spline->basis == OT_SPLINE_HB ? "hb" : "thb");
    for (int axis = 0; axis < spline->dim; axis++)
        ot_sink_printf(sink, " %s %s", ot_real_text(spline->lo[axis]).text,
                       ot_real_text(spline->hi[axis]).text);
    ot_sink_printf(sink, "\ncells");
    for (int axis = 0; axis < spline->dim; axis++)
        ot_sink_printf(sink, " %zu", spline->cells[axis]);
    ot_sink_printf(sink, "\n");
    if (has_info)
        ot_spline_info_write(sink, info, spline->dim);
    ot_sink_printf(sink, "splits %zu\n", spline->split_count);
    write_rows(sink, spline->dim, spline->splits, NULL, spline->split_count);
    ot_sink_printf(sink, "coefficients %zu\n", spline->count);
    write_rows(sink, spline->dim, spline->functions, spline->coefficients, spline->count);
    ot_sink_printf(sink, "end\n");
    return sink->status;
}

const ot_spline_codec ot_thb_spline = {.read = ot_spline_read_from, .write = write_thb};
