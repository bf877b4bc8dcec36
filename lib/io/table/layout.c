/* The top of a text table may hold comments, titles and a header. One record that is plainly
 * data serves as the model: it gives the separator, the width and the numeric columns. The data
 * then starts at the first record with a number in a used column, even if that is above the
 * model, so a faulty first row is reported and not taken for a title. */
#include "io/table/layout.h"

#include "io/table/columns.h"

enum { LEADING_LIMIT = 100 };

typedef struct {
    size_t start, end;     /* offsets among the source's unread bytes */
    ot_record_place place; /* just before it */
    char separator;
    size_t width, numbers;
} record;

typedef struct {
    ot_source *source;
    const ot_table_request *request;
    record records[LEADING_LIMIT];
    size_t count;
    record comment; /* the last one above the first record */
    ot_record_place end;
    ot_cells cells, names;
} table_top;

static ot_text text_of(const table_top *top, const record *row)
{
    return (ot_text){top->source->unread.at + row->start, top->source->unread.at + row->end};
}

static size_t line_of(const table_top *top, const record *row)
{
    return top->source->line + row->place.lines + 1;
}

static bool split(table_top *top, ot_cells *cells, const record *row, char separator)
{
    if (ot_cells_split(cells, text_of(top, row), separator))
        return true;
    (void)ot_source_fail_memory(top->source);
    return false;
}

static bool add_record(table_top *top)
{
    for (ot_text text; top->count < LEADING_LIMIT;) {
        record row = {.place = top->end};
        if (!ot_peek_record(top->source, &top->end, &text))
            return false;
        row.start = (size_t)(text.at - top->source->unread.at);
        row.end = row.start + ot_text_length(text);

        ot_line_kind kind = ot_line_kind_of(text);
        if (kind == OT_LINE_COMMENT && top->count == 0) {
            top->comment = row;
            top->comment.start += ot_text_length(ot_text_take_until(&text, '#')) + 1;
        } else if (kind == OT_LINE_DATA) {
            row.separator = ot_guess_separator(text);
            if (!split(top, &top->cells, &row, row.separator))
                return false;
            row.width = top->cells.count;
            for (size_t column = 0; column < row.width; column++)
                row.numbers += ot_cell_is_real(top->cells.items[column], row.separator);
            top->records[top->count++] = row;
            return true;
        }
    }
    return false;
}

/* Reads no further than it must, since the writer may be waiting for an answer. */
static const record *find_model(table_top *top)
{
    size_t first = top->request->options.header == OT_HEADER_YES;
    size_t wanted = ot_table_request_dim(top->request);
    while (add_record(top)) {
        if (top->count <= first)
            continue;
        const record *row = &top->records[top->count - 1];
        if (top->request->options.header == OT_HEADER_NO)
            return row;
        if (top->count > first + 1 && row[-1].numbers > 0 && row->numbers > 0 &&
            row[-1].separator == row->separator && row[-1].width == row->width)
            return row - 1;
        if (wanted ? row->numbers >= wanted : row->numbers == row->width)
            return row;
    }
    for (size_t i = first; i < top->count; i++)
        if (top->records[i].numbers > 0)
            return &top->records[i];
    return NULL;
}

/* Splits a header, or what may be one. R leaves out the name of its column of row names. */
static bool split_names(table_top *top, ot_cells *names, ot_text line, const record *model)
{
    bool done = ot_cells_split(names, line, model->separator);
    if (done && names->count == 1 && model->width > 1)
        done = ot_cells_split(names, line, ot_guess_separator(line));
    if (done && names->count + 1 == model->width && ot_text_starts_with(line, "\"")) {
        done = OT_PUSH(names, names->items[0]);
        memmove(names->items + 1, names->items, (names->count - 1) * sizeof *names->items);
        names->items[0] = ot_text_of("");
    }
    while (done && names->count > model->width && ot_text_is_empty(names->items[names->count - 1]))
        names->count--;
    if (done && names->count + 1 == model->width && ot_text_ends_with(text_of(top, model), ","))
        done = OT_PUSH(names, ot_text_of(""));
    if (!done)
        (void)ot_source_fail_memory(top->source);
    return done && names->count == model->width;
}

/* Of the records as wide as the model, the one with the names asked for, else the fullest. */
static const record *find_header(table_top *top, const record *model)
{
    const record *best = NULL;
    size_t best_score = 0;
    for (const record *row = top->records; row < model; row++) {
        if (!split_names(top, &top->names, text_of(top, row), model))
            continue;
        size_t score = ot_names_suit(&top->names, top->request) ? model->width : 0;
        for (size_t column = 0; column < model->width; column++)
            score += !ot_text_is_empty(top->names.items[column]);
        if (score >= best_score)
            best = row, best_score = score;
    }
    return best;
}

static bool has_used_number(table_top *top, const ot_table_layout *layout, const record *row)
{
    char separator = layout->dialect.separator;
    if (row->numbers == row->width)
        return true;
    if (!split(top, &top->cells, row, separator))
        return false;
    for (size_t column = 0; column < ot_size_min(top->cells.count, layout->width); column++)
        if (layout->roles[column] >= 0 && ot_cell_is_real(top->cells.items[column], separator))
            return true;
    return false;
}

static ot_status keep_header(ot_table_layout *layout, table_top *top, const record *header,
                             const record *model)
{
    ot_text text = text_of(top, header);
    if (!ot_bytes_append(&layout->header, text.at, ot_text_length(text)))
        return ot_source_fail_memory(top->source);
    text = (ot_text){layout->header.items, layout->header.items + layout->header.count};
    split_names(top, &layout->names, text, model);
    return top->source->status;
}

static char mark_of(const ot_cells *row, char separator)
{
    for (size_t column = 0; column < row->count; column++) {
        double value;
        char mark;
        if (ot_cell_to_real(row->items[column], separator, &value, &mark) && mark)
            return mark;
    }
    return separator == ';' ? ',' : '.';
}

static ot_status lay_out(ot_table_layout *layout, table_top *top, const record *model)
{
    layout->width = model->width;
    layout->dialect.separator = model->separator;
    layout->first_line = line_of(top, model);

    /* A comment can name the columns too, as numpy.savetxt has it. */
    const record *header = find_header(top, model);
    if (!split_names(top, &top->names, text_of(top, header ? header : &top->comment), model))
        top->names.count = 0;
    if (!split(top, &top->cells, model, model->separator) || top->source->status != OT_OK)
        return ot_source_failure(top->source);
    layout->first_mark = mark_of(&top->cells, model->separator);
    ot_status status =
        ot_choose_columns(layout, top->source, top->request, &top->names, &top->cells);
    if (status != OT_OK)
        return status;

    const record *first = top->records + (top->request->options.header == OT_HEADER_YES);
    while (first < model && !has_used_number(top, layout, first))
        first++;
    if (header && header < first)
        status = keep_header(layout, top, header, model);
    ot_source_skip_lines(top->source, first->place.offset, first->place.lines);
    return status;
}

/* No record has a number. That is fine for a table with only a header, or nothing. */
static ot_status lay_out_empty(ot_table_layout *layout, table_top *top)
{
    layout->used = ot_table_request_dim(top->request);
    layout->dialect.separator = ' ';
    const record *header = top->records;
    bool names_keys =
        top->request->as_keys && top->count == 1 && ot_text_is(text_of(top, header), "key");
    size_t least_width = names_keys ? 1 : ot_size_max(layout->used, 2);
    if (top->count > 1 || (top->count == 1 && header->width < least_width)) {
        const record *blamed = header + (top->count > 1);
        return ot_source_fail_at(top->source, line_of(top, blamed),
                                 "expected numbers, found '%.*s'", OT_QUOTE(text_of(top, blamed)));
    }
    if (top->count == 1) {
        layout->width = header->width;
        layout->dialect.separator = header->separator;
        if (keep_header(layout, top, header, header) == OT_OK)
            ot_ignore_columns(layout, top->source);
    }
    ot_source_skip_lines(top->source, top->end.offset, top->end.lines);
    return top->source->status;
}

ot_status ot_table_layout_of_text(ot_table_layout *layout, ot_source *source,
                                  const ot_table_request *request)
{
    *layout = (ot_table_layout){0};
    table_top top = {.source = source, .request = request};
    const record *model = find_model(&top);
    ot_status status = source->status;
    if (status == OT_OK)
        status = model ? lay_out(layout, &top, model) : lay_out_empty(layout, &top);
    ot_free(top.cells.items);
    ot_free(top.names.items);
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
    ot_text names = {layout->header.items, layout->header.items + layout->header.count};
    while (!ot_text_is_empty(names))
        if (!OT_PUSH(&layout->names, ot_text_take_until(&names, '\n')))
            return ot_source_fail_memory(source);
    if (layout->names.count != width)
        layout->names.count = 0;
    return ot_choose_columns(layout, source, request, &layout->names, NULL);
}

void ot_table_layout_free(ot_table_layout *layout)
{
    ot_free(layout->roles);
    ot_free(layout->header.items);
    ot_free(layout->names.items);
    *layout = (ot_table_layout){0};
}
