/* Among numbers, a header is known by its words. Among edges, whose vertices may be any words, it
 * is known by what it says, or by how it differs from the rows below. */
#include "io/table/layout/header.h"

#include "io/table/layout/column_names.h"

enum { TITLE_LIMIT = 8 };

static bool has_listed_name(const ot_cells *names, const char *list)
{
    for (ot_text rest = ot_text_of(list ? list : ""); !ot_text_is_empty(rest);)
        if (ot_find_column(names, ot_text_trimmed(ot_text_take_until(&rest, ','))) != OT_NO_COLUMN)
            return true;
    return false;
}

/* Are these the names that were asked for, or those that such a table has? */
static bool names_suit(const ot_cells *names, const ot_table_request *request)
{
    ot_name_pair pair;
    if (has_listed_name(names, request->options.columns))
        return true;
    if (request->kind == OT_ROWS_EDGES) {
        size_t weight = ot_find_meaning(names, OT_NAME_WEIGHT, NULL);
        return ot_find_pair(&pair, names, OT_NAME_FROM) ||
               (weight != OT_NO_COLUMN &&
                (weight >= OT_WEIGHT || ot_find_pair(&pair, names, OT_NAME_FIRST_END)));
    }
    if (request->kind == OT_ROWS_HATS)
        return ot_find_meaning(names, OT_NAME_LEVEL, NULL) != OT_NO_COLUMN;
    return ot_find_pair(&pair, names, OT_NAME_X) || ot_find_pair(&pair, names, OT_NAME_LON) ||
           ot_find_pair(&pair, names, OT_NAME_EAST) || ot_find_box(names).dim > 0 ||
           (ot_find_column(names, ot_text_of("x")) != OT_NO_COLUMN &&
            request->kind == OT_ROWS_POINTS);
}

/* R has no name for its column of row names, which it quotes unless told not to. */
static bool lacks_row_name(ot_sample *sample, const ot_cells *names, ot_text header)
{
    ot_text model = ot_sample_text(sample, sample->model);
    if (ot_text_starts_with(header, "\"") && ot_text_starts_with(model, "\""))
        return true;
    size_t number;
    ot_text first = ot_text_take_word(&model);
    first = ot_text_take_until(&first, sample->model->dialect.separator);
    return names_suit(names, sample->request) && sample->header != &sample->comment &&
           (ot_text_to_size(first, &number)
                ? number <= 1 || sample->request->kind != OT_ROWS_EDGES
                : !ot_text_is_real(first) && sample->request->kind != OT_ROWS_EDGES);
}

/* Makes this row the header. False unless it has a name for each of the model's columns. */
static bool take_names(ot_table_layout *layout, ot_sample *sample, const ot_sample_row *row)
{
    ot_dialect dialect = sample->model->dialect;
    ot_cells *names = &layout->names;
    ot_text text = ot_sample_text(sample, row);
    if (row == &sample->comment)
        text = ot_text_trimmed(text);
    sample->header = row;
    layout->header.count = 0;
    bool done = ot_bytes_append(&layout->header, text.at, ot_text_length(text)) &&
                OT_RESERVE(&layout->header, 1);
    if (done)
        text = (ot_text){layout->header.items, layout->header.items + layout->header.count};
    done = done && ot_record_split(names, text, &dialect);
    if (done && names->count == 1 && dialect.width > 1)
        done = ot_cells_split(names, text, ot_guess_separator(text));
    ot_cells_trim(names, dialect.width);

    bool is_short = done && names->count > 0 && names->count + 1 == dialect.width;
    bool has_spare_separator = ot_sample_text(sample, sample->model).end[-1] == dialect.separator &&
                               dialect.separator != ' ';
    sample->has_row_names = is_short && !has_spare_separator && lacks_row_name(sample, names, text);
    if (is_short && (has_spare_separator || sample->has_row_names))
        done = OT_PUSH(names, ot_text_of(""));
    if (done && sample->has_row_names) {
        memmove(names->items + 1, names->items, (names->count - 1) * sizeof *names->items);
        names->items[0] = ot_text_of("");
    }
    if (!done)
        (void)ot_source_fail_memory(sample->source);
    return done && names->count == dialect.width;
}

/* Known names count most, and then words that differ, as a row of units does not. */
static size_t score_names(const ot_cells *names, const ot_sample *sample)
{
    size_t score = names_suit(names, sample->request) ? 2 * names->count : 0;
    for (size_t column = 0; column < names->count; column++) {
        ot_text name = names->items[column];
        if (ot_cell_kind_of(name, ';') == OT_CELL_WORDS &&
            (column == 0 || !ot_text_equal(name, names->items[column - 1])))
            score += 1 + (ot_name_meaning(name) != OT_NAME_UNKNOWN);
    }
    return score;
}

static const ot_sample_row *header_above_numbers(ot_table_layout *layout, ot_sample *sample)
{
    const ot_sample_row *best = NULL;
    size_t best_score = 0;
    for (const ot_sample_row *row = sample->rows; row < sample->model; row++) {
        if (!take_names(layout, sample, row))
            continue;
        size_t score = score_names(&layout->names, sample);
        if (!best || (score >= best_score && score > 0))
            best = row, best_score = score;
    }
    return best;
}

static size_t filled_width(ot_sample *sample, const ot_sample_row *row, const ot_dialect *dialect)
{
    if (!ot_sample_split(sample, row, dialect))
        return 0;
    ot_cells_trim(&sample->cells, 0);
    return sample->cells.count;
}

/* A row of known names, under no row that is as wide, since that would be an edge. */
static ot_sample_row *named_edge_header(ot_sample *sample)
{
    ot_sample_row *row;
    for (size_t i = 0; i < TITLE_LIMIT && (row = ot_sample_at(sample, i)); i++) {
        size_t width = filled_width(sample, row, &row->dialect);
        if (row->numbers > 0 || !names_suit(&sample->cells, sample->request))
            continue;
        for (const ot_sample_row *above = sample->rows; above < row; above++)
            if (filled_width(sample, above, &row->dialect) == width)
                return NULL;
        return row;
    }
    return NULL;
}

/* Is the first cell of this column a word, and every later one a number? */
static bool heads_numbers(ot_sample *sample, size_t column)
{
    ot_text cell;
    size_t row = 0;
    for (; ot_sample_cell(sample, row, column, true, &cell); row++)
        if (ot_cell_kind_of(cell, ';') != (row == 0 ? OT_CELL_WORDS : OT_CELL_NUMBER))
            return false;
    return row > 1;
}

/* With the first row as the model. */
static bool differs_from_edges(ot_sample *sample)
{
    const ot_sample_row *first = sample->rows;
    if (!ot_sample_split(sample, first, &first->dialect) || first->dialect.width < 2)
        return false;
    if (first->dialect.width > 2 && ot_text_is_empty(sample->cells.items[0]) &&
        ot_sample_at(sample, 1) &&
        ot_sample_text(sample, first + 1).at[0] != first->dialect.separator)
        return true; /* over an index */
    size_t headed = 0;
    for (size_t column = 0;
         first->numbers == 0 && column < ot_size_min(first->dialect.width, OT_SAMPLE_ROWS);
         column++)
        headed += heads_numbers(sample, column);
    if (headed == 1 && first->dialect.width > 2 && !heads_numbers(sample, OT_FROM) &&
        !heads_numbers(sample, OT_TO))
        return ot_source_note(sample->source, ot_sample_line(sample, first),
                              "this is taken for a header, since it has a word for a weight; "
                              "`header` decides") == OT_OK;
    return headed > 1;
}

static const ot_sample_row *header_above_edges(ot_sample *sample)
{
    ot_header wish = sample->request->options.header;
    ot_sample_row *header = wish == OT_HEADER_NO ? NULL : named_edge_header(sample);
    sample->model = ot_sample_at(sample, 0);
    if (!header && sample->model &&
        (wish == OT_HEADER_GUESS ? differs_from_edges(sample) : wish == OT_HEADER_YES))
        header = sample->rows;
    if (header) { /* the rows below it are sampled anew, each in the dialect that suits it */
        sample->model = NULL;
        sample->count = (size_t)(header - sample->rows) + 1;
        sample->end = header->after;
        sample->model = ot_sample_at(sample, sample->count);
    }
    if (sample->model) { /* empty cells at the end make no difference */
        size_t named = header ? filled_width(sample, header, &header->dialect) : 0;
        ot_dialect *dialect = &sample->model->dialect;
        size_t least = header ? named : ot_size_min(dialect->width, OT_WEIGHT + 1);
        dialect->width = ot_size_max(filled_width(sample, sample->model, dialect), least);
    }
    return header;
}

ot_status ot_find_header(ot_table_layout *layout, ot_sample *sample)
{
    bool has_edges = sample->request->kind == OT_ROWS_EDGES;
    if (!has_edges)
        ot_sample_find_model(sample);
    const ot_sample_row *header = has_edges       ? header_above_edges(sample)
                                  : sample->model ? header_above_numbers(layout, sample)
                                                  : NULL;
    if (!sample->model || sample->source->status != OT_OK)
        return sample->source->status;
    if (header && !take_names(layout, sample, header))
        return ot_source_fail_at(sample->source, ot_sample_line(sample, sample->model),
                                 "this row has %zu column%s, line %zu has %zu",
                                 sample->model->dialect.width,
                                 ot_plural(sample->model->dialect.width),
                                 ot_sample_line(sample, header), layout->names.count);

    /* A comment can name the columns too, as numpy.savetxt has it. */
    if (!header && !(take_names(layout, sample, &sample->comment) &&
                     names_suit(&layout->names, sample->request))) {
        sample->header = NULL;
        sample->has_row_names = false;
        layout->names.count = layout->header.count = 0;
    }
    return sample->source->status;
}
