#include "io/table/layout/layout.h"

#include "io/table/layout/column_names.h"
#include "io/table/layout/columns.h"
#include "io/table/layout/header.h"

static ot_status choose_roles(ot_table_layout *layout, ot_source *source,
                              const ot_table_request *request, ot_sample *sample)
{
    ot_choice choice = {.layout = layout, .source = source, .request = request, .sample = sample};
    ot_status status = ot_ignore_columns(layout, source);
    size_t weights = OT_NO_COLUMN;
    if (status == OT_OK && request->options.weights) {
        ot_text name = ot_text_of(request->options.weights);
        status = ot_take_column(&weights, &name, &layout->names, layout->width, source,
                                layout->first_line);
        choice.reserved = weights + 1;
    }
    if (status == OT_OK && !ot_choice_take_axis_names(&choice))
        status = request->kind == OT_ROWS_EDGES ? ot_choose_edge_columns(&choice)
                                                : ot_choose_columns(&choice);
    if (status == OT_OK && choice.reserved && layout->roles[weights] >= 0)
        return ot_source_fail_at(source, 0, "column %zu holds the weights, and is asked for again",
                                 weights + 1);
    ot_choice_take(&choice, status == OT_OK ? weights : OT_NO_COLUMN);
    if (status != OT_OK || !choice.doubt.message[0])
        return status;
    layout->evidence = OT_BY_GUESS;
    return ot_source_note(source, 0, "%s", choice.doubt.message);
}

typedef enum {
    ABOVE_TITLE,
    ABOVE_WORDS,   /* as wide as a record, with words for numbers: units, perhaps */
    ABOVE_NOTHING, /* as wide, with nothing for numbers */
    ABOVE_DATA
} row_above;

/* A row above the model is data if a used cell is, or means to be, a number. So a faulty first
 * row is reported, and not taken for a title. */
static row_above judge(const ot_table_layout *layout, ot_sample *sample, const ot_sample_row *row)
{
    if (row->numbers == row->dialect.width)
        return ABOVE_DATA;
    if (!ot_sample_split(sample, row, &layout->dialect))
        return ABOVE_TITLE;
    ot_cells_trim(&sample->cells, layout->width);
    bool is_whole = sample->cells.count == layout->width, has_words = false;
    for (size_t column = 0; column < ot_size_min(sample->cells.count, layout->width); column++) {
        ot_text cell = sample->cells.items[column];
        ot_cell_kind kind = ot_cell_kind_of(cell, layout->dialect.separator);
        if (layout->roles[column] < 0 && layout->roles[column] != OT_COLUMN_POINT)
            continue;
        if (kind == OT_CELL_NUMBER ||
            (is_whole && kind != OT_CELL_WORDS && !ot_text_is_empty(cell)))
            return ABOVE_DATA;
        has_words |= kind == OT_CELL_WORDS;
    }
    return !is_whole ? ABOVE_TITLE : has_words ? ABOVE_WORDS : ABOVE_NOTHING;
}

static bool has_header_row(const ot_sample *sample)
{
    return sample->header && sample->header != &sample->comment;
}

/* Where the data starts. A row that is passed over below the header, or that is as full as a
 * record, gets a note. */
static ot_record_place find_start(const ot_table_layout *layout, ot_sample *sample)
{
    const ot_table_options *options = &sample->request->options;
    ot_record_place start = sample->header ? sample->rows[0].before : sample->below_comments;
    for (const ot_sample_row *row = sample->rows; row < sample->model; row++) {
        row_above kind = judge(layout, sample, row);
        bool is_header = row == sample->header,
             is_below = has_header_row(sample) && row > sample->header;
        bool is_sure = sample->request->kind == OT_ROWS_EDGES ||
                       (row == sample->rows && options->header == OT_HEADER_YES) ||
                       (is_header && (layout->evidence == OT_BY_NAME ||
                                      ot_text_is_empty(layout->names.items[0])));
        if (!is_sure &&
            (kind == ABOVE_DATA ||
             (kind == ABOVE_NOTHING && (is_below || (is_header && options->skip_missing))))) {
            sample->header = is_below || !has_header_row(sample) ? sample->header : NULL;
            break;
        }
        ot_cells_trim(&sample->cells, 0);
        bool is_full = sample->cells.count == layout->width && layout->dialect.separator != ' ';
        if (!is_sure && (is_header ? kind == ABOVE_NOTHING : is_below || is_full))
            ot_source_note(
                sample->source, ot_sample_line(sample, row),
                "'%.*s' is passed over as a title or as units; if it is, start it with #",
                OT_QUOTE(ot_sample_text(sample, row)));
        start = row->after;
    }
    return start;
}

/* pandas heads the columns of a plain array with 0, 1, 2, and writes every value with a point. */
static bool may_be_numbered_header(const ot_table_layout *layout, ot_sample *sample)
{
    ot_text cell;
    if (layout->width < 2 || layout->width > OT_SAMPLE_ROWS || layout->dialect.separator != ',')
        return false;
    for (size_t column = 0, number; column < layout->width; column++)
        if (!ot_sample_cell(sample, 0, column, false, &cell) || !ot_text_to_size(cell, &number) ||
            number != column || !ot_sample_cell(sample, 1, column, false, &cell) ||
            !ot_text_has(cell, '.'))
            return false;
    return true;
}

/* Does this row, which is not the header, put the coordinates elsewhere than first? A comment may
 * well speak of x and y, so it must also start with an id. */
static bool names_later_axes(ot_sample *sample, const ot_sample_row *row)
{
    ot_dialect own = {.separator = ot_guess_separator(ot_sample_text(sample, row))};
    if (!ot_sample_split(sample, row, &own) || sample->cells.count == 0 ||
        (row == &sample->comment && ot_name_meaning(sample->cells.items[0]) != OT_NAME_ID))
        return false;
    ot_name_pair pair;
    for (int x = OT_NAME_X; x <= OT_NAME_EAST; x += 2)
        if (ot_find_pair(&pair, &sample->cells, (ot_meaning)x))
            return pair.columns[0] > 0;
    return false;
}

static void note_doubts(const ot_table_layout *layout, ot_sample *sample)
{
    ot_source *source = sample->source;
    const ot_sample_row *model = sample->model;
    if (sample->header && sample->has_row_names &&
        !ot_text_starts_with(ot_sample_text(sample, model), "\""))
        ot_source_note(source, ot_sample_line(sample, sample->header),
                       "the header is one name short, so column 1 is taken for row names");
    if (sample->header)
        return;
    if (model->has_rival)
        ot_source_note(
            source, layout->first_line,
            "cells are taken to end at '%c', though commas would do too; a header decides",
            layout->dialect.separator);
    if (sample->request->options.header != OT_HEADER_GUESS)
        return;
    const ot_sample_row *above = model > sample->rows ? model - 1 : &sample->comment;
    if (sample->request->kind != OT_ROWS_EDGES && !sample->request->options.columns &&
        above->end > above->start && names_later_axes(sample, above)) {
        ot_source_note(source, ot_sample_line(sample, above),
                       "these names do not fit the %zu columns below, which are taken in order; "
                       "`columns` decides",
                       layout->width);
        return;
    }
    if (may_be_numbered_header(layout, sample))
        ot_source_note(
            source, layout->first_line,
            "this row is taken for data, though it may number the columns; `header` decides");
    if (model > sample->rows && model[-1].dialect.width + 1 == layout->width &&
        layout->roles[0] >= 0 && layout->evidence == OT_BY_POSITION && layout->width > 2 &&
        ot_sample_counts_rows(sample) > 1)
        ot_source_note(source, ot_sample_line(sample, model - 1),
                       "this is taken for a title, though it may be a header over row names; "
                       "`columns` decides");
}

/* A vertex that is called 1 may be followed by one that is called ann. */
static bool starts_with_words(const ot_table_layout *layout, ot_sample *sample)
{
    ot_text cell;
    bool has_edges = sample->request->kind == OT_ROWS_EDGES;
    for (size_t row = 0;
         (has_edges || layout->roles[0] < 0) && ot_sample_cell(sample, row, 0, has_edges, &cell);
         row++)
        if (ot_cell_kind_of(cell, layout->dialect.separator) == OT_CELL_WORDS)
            return true;
    return false;
}

static void find_first_mark(ot_table_layout *layout, ot_sample *sample)
{
    char separator = layout->dialect.separator, mark;
    layout->first_mark = separator == ';' ? ',' : '.';
    if (!ot_sample_split(sample, sample->model, &layout->dialect))
        return;
    for (size_t column = 0; column < sample->cells.count && !layout->shows_mark; column++)
        if (ot_cell_to_real(sample->cells.items[column], separator, &(double){0}, &mark) && mark)
            layout->first_mark = mark, layout->shows_mark = true;
}

static ot_status lay_out(ot_table_layout *layout, ot_sample *sample)
{
    ot_source *source = sample->source;
    layout->dialect = sample->model->dialect;
    layout->width = layout->dialect.width;
    layout->first_line = ot_sample_line(sample, sample->model);
    find_first_mark(layout, sample);
    ot_status status = choose_roles(layout, source, sample->request, sample);
    if (status != OT_OK)
        return status;

    layout->starts_with_words = starts_with_words(layout, sample);
    ot_record_place start = find_start(layout, sample);
    note_doubts(layout, sample);
    if (!has_header_row(sample))
        layout->names.count = layout->header.count = 0;
    ot_source_skip_lines(source, start.offset, start.lines);
    return source->status;
}

/* No record has a number. That is fine for a table with only a header, or nothing. */
static ot_status lay_out_empty(ot_table_layout *layout, ot_sample *sample)
{
    ot_source *source = sample->source;
    const ot_sample_row *header = sample->rows;
    ot_text text = ot_sample_text(sample, header);
    layout->used = ot_table_request_dim(sample->request);
    layout->dialect.separator = ' ';
    bool names_keys = sample->request->kind == OT_ROWS_KEYS && ot_text_is(text, "key");
    size_t least_width = names_keys ? 1 : ot_size_max(layout->used, 2);
    if (sample->count > 1 || (sample->count == 1 && header->dialect.width < least_width)) {
        const ot_sample_row *blamed = header + (sample->count > 1);
        return ot_source_fail_at(source, ot_sample_line(sample, blamed),
                                 "expected numbers, found '%.*s'",
                                 OT_QUOTE(ot_sample_text(sample, blamed)));
    }
    if (sample->count == 1) {
        layout->dialect = header->dialect;
        layout->width = header->dialect.width;
        if (!ot_bytes_append(&layout->header, text.at, ot_text_length(text)) ||
            !ot_record_split(
                &layout->names,
                (ot_text){layout->header.items, layout->header.items + layout->header.count},
                &layout->dialect))
            return ot_source_fail_memory(source);
        ot_ignore_columns(layout, source);
    }
    ot_source_skip_lines(source, sample->end.offset, sample->end.lines);
    return source->status;
}

ot_status ot_table_layout_of_text(ot_table_layout *layout, ot_source *source,
                                  const ot_table_request *request)
{
    *layout = (ot_table_layout){0};
    ot_sample sample = {.source = source, .request = request};
    ot_status status = ot_find_header(layout, &sample);
    if (status == OT_OK && (sample.model || request->kind != OT_ROWS_EDGES))
        status = sample.model ? lay_out(layout, &sample) : lay_out_empty(layout, &sample);
    ot_free(sample.cells.items);
    return status;
}

bool ot_table_layout_add_name(ot_table_layout *layout, ot_text name)
{
    return ot_bytes_append(&layout->header, name.at, ot_text_length(name)) &&
           OT_PUSH(&layout->header, '\n');
}

ot_status ot_table_layout_of_binary(ot_table_layout *layout, ot_source *source,
                                    const ot_table_request *request, size_t width)
{
    layout->width = width;
    for (size_t start = 0; start < layout->header.count;) {
        ot_text rest = {layout->header.items + start, layout->header.items + layout->header.count};
        if (!OT_PUSH(&layout->names, ot_text_take_until(&rest, '\n')))
            return ot_source_fail_memory(source);
        start = (size_t)(rest.at - layout->header.items);
    }
    if (layout->names.count != width)
        layout->names.count = 0;
    return choose_roles(layout, source, request, NULL);
}

void ot_table_layout_free(ot_table_layout *layout)
{
    ot_free(layout->roles);
    ot_free(layout->header.items);
    ot_free(layout->names.items);
    *layout = (ot_table_layout){0};
}
