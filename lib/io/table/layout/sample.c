#include "io/table/layout/sample.h"

ot_text ot_sample_text(const ot_sample *sample, const ot_sample_row *row)
{
    return (ot_text){sample->source->unread.at + row->start, sample->source->unread.at + row->end};
}

size_t ot_sample_line(const ot_sample *sample, const ot_sample_row *row)
{
    return sample->source->line + row->before.lines + 1;
}

bool ot_sample_split(ot_sample *sample, const ot_sample_row *row, const ot_dialect *dialect)
{
    sample->split_row = NULL;
    if (sample->source->status == OT_OK &&
        !ot_record_split(&sample->cells, ot_sample_text(sample, row), dialect))
        (void)ot_source_fail_memory(sample->source);
    return sample->source->status == OT_OK;
}

/* The row as it would be with this separator, in a table of this width. */
static ot_sample_row split_by(ot_sample *sample, ot_sample_row row, char separator, size_t width)
{
    row.dialect = (ot_dialect){separator, 0, sample->request->options.comments, width};
    row.numbers = 0;
    row.dialect.width = ot_sample_split(sample, &row, &row.dialect) ? sample->cells.count : 0;
    for (size_t column = 0; column < row.dialect.width; column++) {
        ot_text cell = sample->cells.items[column];
        row.numbers += ot_cell_is_real(cell, separator) + ot_cell_to_point(cell, (double[3]){0});
    }
    return row;
}

/* A row of nothing but numbers speaks for itself. Any other follows the row above, if it then is
 * as wide: its text may well hold another separator. */
static ot_sample_row choose_separator(ot_sample *sample, ot_sample_row row)
{
    ot_sample_row own = split_by(sample, row, ot_guess_separator(ot_sample_text(sample, &row)), 0);
    bool is_plain = own.numbers == own.dialect.width && own.numbers > 1;
    if (sample->count > 0) {
        ot_dialect above = sample->rows[sample->count - 1].dialect;
        ot_sample_row alike = split_by(sample, row, above.separator, above.width);
        bool may_be_title = above.separator == ' ' && sample->rows[sample->count - 1].numbers == 0;
        bool is_better = above.separator == own.dialect.separator ||
                         (may_be_title ? alike.numbers >= ot_size_max(own.numbers, 1) : !is_plain);
        if (above.width > 1 && alike.dialect.width == above.width && is_better)
            return alike;
    }
    if (is_plain || own.dialect.separator == ',' || own.dialect.separator == '\t')
        return own;
    ot_sample_row commas = split_by(sample, row, ',', 0);
    own.has_rival = commas.numbers > 1 && commas.dialect.width > own.dialect.width;
    return commas.numbers > own.numbers ? commas : own;
}

/* KONECT starts with "% sym unweighted", and SNAP with "# Undirected graph". */
static void keep_comment(ot_sample *sample, ot_sample_row row, ot_text text)
{
    char sign = *text.at++;
    row.start = (size_t)(text.at - sample->source->unread.at);
    sample->comment = row;
    if (ot_text_is_empty(text) || ot_is_space(*text.at) ||
        (sign == '%' && sample->request->kind == OT_ROWS_EDGES))
        sample->below_comments = sample->end;
    ot_text first = ot_text_take_word(&text), second = ot_text_take_word(&text);
    bool is_banner =
        sign == '%' && row.before.lines == 0 && ot_text_is_among(first, "sym asym bip");
    sample->is_konect |= is_banner;
    sample->says_bipartite |= is_banner && ot_text_is(first, "bip");
    sample->says_undirected |= (is_banner && ot_text_is(first, "sym")) ||
                               (ot_text_is(first, "undirected") &&
                                ot_text_is(ot_text_head(second, strlen("graph")), "graph"));
}

/* Could this comment be a record under the header, with a first cell such as #ff0000 or %off? */
static bool fits_below(ot_sample *sample, ot_sample_row row, ot_text text)
{
    if (sample->count == 0 || ot_text_length(text) < 2 || ot_is_space(text.at[1]))
        return false;
    ot_dialect above = (sample->model ? sample->model : &sample->rows[sample->count - 1])->dialect;
    ot_text first = {text.at + 1, text.end};
    return above.width > 1 &&
           split_by(sample, row, above.separator, above.width).dialect.width == above.width &&
           !ot_cell_is_real(ot_text_take_until(&first, above.separator), above.separator);
}

static bool is_record(ot_sample *sample, ot_sample_row row, ot_text line)
{
    line = ot_text_trimmed(line);
    ot_line_kind kind = ot_line_kind_of(line);
    if (kind == OT_LINE_BLANK || (*line.at == '>' && sample->request->kind != OT_ROWS_EDGES &&
                                  (ot_text_length(line) == 1 || ot_is_space(line.at[1]))))
        return false;
    bool is_hash = kind == OT_LINE_COMMENT && sample->request->options.comments != OT_COMMENTS_NO;
    if (!is_hash && *line.at != '%')
        return true;
    if (sample->count == 0)
        keep_comment(sample, row, line);
    if (!is_hash)
        return fits_below(sample, row, line);
    bool is_hashed =
        sample->request->options.comments == OT_COMMENTS_GUESS && fits_below(sample, row, line);
    sample->has_hashed_rows |= is_hashed;
    return is_hashed && sample->takes_hashed_rows;
}

static bool add_row(ot_sample *sample)
{
    ot_source *source = sample->source;
    ot_sample_row row;
    ot_text text;
    sample->split_row = NULL; /* the buffer may move */
    do {
        row = (ot_sample_row){.before = sample->end};
        if (!ot_source_peek_line(source, &sample->end.offset, &text))
            return false;
        sample->end.lines++;
        row.start = (size_t)(text.at - source->unread.at);
        row.end = row.start + ot_text_length(text);
    } while (!is_record(sample, row, text));

    /* The first line tells the separator, and that where a quoted cell ends. */
    row = sample->model ? row : choose_separator(sample, row);
    ot_dialect dialect = sample->model ? sample->model->dialect : row.dialect;
    dialect.width = sample->model ? dialect.width : 0;
    row.after = row.before;
    if (!ot_peek_record(source, &row.after, &text, &dialect))
        return false;
    row.end = row.start + ot_text_length(text);
    if (!sample->model && row.after.lines > sample->end.lines)
        row = choose_separator(sample, row);
    sample->end = row.after;
    sample->rows[sample->count++] = row;
    return source->status == OT_OK;
}

ot_sample_row *ot_sample_at(ot_sample *sample, size_t index)
{
    while (index >= sample->count)
        if (index >= OT_SAMPLE_ROWS || !add_row(sample))
            return NULL;
    return &sample->rows[index];
}

/* Can the next row be had without waiting? */
static bool has_arrived(const ot_sample *sample)
{
    ot_text rest = sample->source->unread;
    rest.at += ot_size_min(sample->end.offset, ot_text_length(rest));
    ot_text_skip_spaces(&rest);
    return sample->source->ended || (ot_text_has(rest, '\n') && !strchr("#%>,;\"", *rest.at));
}

bool ot_sample_cell(ot_sample *sample, size_t index, size_t column, bool wait, ot_text *cell)
{
    index += (size_t)(sample->model - sample->rows);
    const ot_sample_row *row =
        index < sample->count || wait || has_arrived(sample) ? ot_sample_at(sample, index) : NULL;
    if (!row ||
        (row != sample->split_row && !ot_sample_split(sample, row, &sample->model->dialect)))
        return false;
    sample->split_row = row;
    *cell = column < sample->cells.count ? sample->cells.items[column] : ot_text_of("");
    return true;
}

ot_cell_kind ot_sample_column(ot_sample *sample, size_t column, bool wait)
{
    ot_cell_kind kind = OT_CELL_MISSING;
    ot_text cell;
    for (size_t row = 0; kind == OT_CELL_MISSING && (wait || row == 0) &&
                         ot_sample_cell(sample, row, column, true, &cell);
         row++)
        kind = ot_cell_kind_of(cell, sample->model->dialect.separator);
    return kind;
}

size_t ot_sample_counts_rows(ot_sample *sample)
{
    size_t rows = 0, first = 0, number;
    for (ot_text cell; ot_sample_cell(sample, rows, 0, false, &cell); rows++) {
        if (!ot_text_to_size(cell, &number))
            return 0;
        first = rows == 0 ? number : first;
        if (first > 1 || number != first + rows)
            return 0;
    }
    return rows;
}

/* pandas heads the columns of a plain array with 0, 1, 2, after the empty name of its index. */
static bool numbers_its_columns(ot_sample *sample, const ot_sample_row *row)
{
    if (row->dialect.width < 2 || !ot_sample_split(sample, row, &row->dialect) ||
        !ot_text_is_empty(sample->cells.items[0]))
        return false;
    for (size_t column = 1, number; column < sample->cells.count; column++)
        if (!ot_text_to_size(sample->cells.items[column], &number) || number != column - 1)
            return false;
    return true;
}

/* The first row with as many numbers as are wanted, or the first of two rows that are alike. */
static ot_sample_row *first_plain_row(ot_sample *sample)
{
    ot_header header = sample->request->options.header;
    size_t wanted = ot_table_request_dim(sample->request);
    ot_sample_row *row = ot_sample_at(sample, 0);
    if (!row || header == OT_HEADER_NO)
        return row;
    size_t first = header == OT_HEADER_YES || numbers_its_columns(sample, row);
    for (size_t i = first; (row = ot_sample_at(sample, i)); i++) {
        if (i > first && row[-1].numbers > 0 && row->numbers > 0 &&
            row[-1].dialect.separator == row->dialect.separator &&
            row[-1].dialect.width == row->dialect.width)
            return row - 1;
        if (row->numbers >= (wanted ? wanted : row->dialect.width))
            return row;
    }
    for (size_t i = first; i < sample->count; i++)
        if (sample->rows[i].numbers > 0)
            return &sample->rows[i];
    return NULL;
}

void ot_sample_find_model(ot_sample *sample)
{
    sample->model = first_plain_row(sample);
    if (sample->model || !sample->has_hashed_rows)
        return;
    sample->takes_hashed_rows = true; /* since every record starts with # */
    sample->count = 0;
    sample->end = (ot_record_place){0};
    sample->model = first_plain_row(sample);
}
