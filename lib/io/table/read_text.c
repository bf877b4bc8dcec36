/* The rows of a text table. Plain rows are parsed where they lie, in blocks; anything unusual about
 * a row sends it the careful way, which also words the errors. */
#include "io/table/plain_rows.h"
#include "io/table/reader.h"
#include "text/number.h"

/* What the careful way has found out about a row. */
typedef struct {
    double *values;
    size_t lacking; /* how many of them are missing */
} parsed_row;

static ot_status fail_cell(const ot_table_reader *reader, size_t column, const char *fault,
                           const char *advice)
{
    const ot_records *records = &reader->records;
    const ot_cells *names = &reader->layout.names;
    ot_text cell = records->cells.items[column],
            name = column < names->count ? names->items[column] : ot_text_of("");
    const char *before = ot_text_is_empty(name) ? "" : " (", *after = *before ? ")" : "";
    if (ot_text_is_empty(cell))
        return ot_source_fail_at(reader->source, records->line, "column %zu is empty%s%.*s%s%s",
                                 column + 1, before, OT_QUOTE(name), after, advice);
    return ot_source_fail_at(reader->source, records->line,
                             "'%.*s' in column %zu is not a %s%s%.*s%s%s", OT_QUOTE(cell),
                             column + 1, fault, before, OT_QUOTE(name), after, advice);
}

static ot_status take_missing(ot_table_reader *reader, size_t column, parsed_row *row, bool is_nan)
{
    const ot_table_request *request = &reader->request;
    if (request->kind == OT_ROWS_SAMPLES && request->allow_nan && reader->layout.roles[column] >= 0)
        return OT_OK; /* an empty cell is NaN too */
    row->lacking++;
    if (request->options.skip_missing)
        return OT_OK;
    return fail_cell(reader, column, is_nan ? "finite number" : "number",
                     ot_missing_advice(request));
}

static ot_status parse_point(ot_table_reader *reader, size_t column, parsed_row *row)
{
    const ot_table_layout *layout = &reader->layout;
    ot_text cell = reader->records.cells.items[column];
    double point[3] = {0};
    if (ot_cell_kind_of(cell, ',') == OT_CELL_MISSING)
        return take_missing(reader, column, row, false);
    if (ot_cell_to_point(cell, point) < layout->named_dim || !isfinite(point[0]) ||
        !isfinite(point[1]) || !isfinite(point[2]))
        return fail_cell(reader, column, "POINT like the first", "");
    for (size_t axis = 0; axis < layout->named_dim; axis++)
        row->values[axis ^ (layout->is_y_first && axis < 2)] = point[axis];
    return OT_OK;
}

static ot_status parse_cell(ot_table_reader *reader, size_t column, parsed_row *row)
{
    const ot_table_layout *layout = &reader->layout;
    ot_records *records = &reader->records;
    ot_text cell = records->cells.items[column];
    int role = layout->roles[column];
    if (role == OT_COLUMN_IGNORED || role == OT_COLUMN_POINT)
        return role == OT_COLUMN_POINT ? parse_point(reader, column, row) : OT_OK;
    double value;
    char mark;
    bool is_number = ot_cell_to_real(cell, layout->dialect.separator, &value, &mark);
    if (role == OT_COLUMN_WORDS && is_number && isfinite(value))
        return ot_source_fail_at(reader->source, layout->first_line,
                                 "column %zu has no number here, but has one on line %zu; "
                                 "mend the row, or choose the columns with `columns`",
                                 column + 1, records->line);
    if (role == OT_COLUMN_WORDS)
        return OT_OK;

    row->values[role] = is_number ? value : NAN;
    if (is_number ? isnan(value) && !reader->request.allow_nan
                  : ot_cell_kind_of(cell, layout->dialect.separator) == OT_CELL_MISSING)
        return take_missing(reader, column, row, is_number);
    if (!is_number)
        return fail_cell(reader, column, "number",
                         records->line < layout->first_line && layout->names.count == 0
                             ? "; if this is a header, say `header=yes`"
                             : "");
    if (!ot_table_request_allows(&reader->request, value))
        return fail_cell(reader, column, "finite number", "");
    return ot_records_adopt_mark(records, column, mark);
}

/* A spreadsheet's row of totals would pass for one more record. Its label alone might be a name. */
static ot_status refuse_totals(const ot_table_reader *reader, size_t line, const double *values)
{
    const double rounding = 0.005;
    if (reader->total == 0 || !(fabs(values[0] - reader->total) <= rounding * fabs(reader->total)))
        return OT_OK;
    for (size_t column = 0; column < reader->layout.width; column++) {
        ot_text label = reader->records.cells.items[column];
        if (reader->layout.roles[column] < 0 && ot_starts_like_a_total(label.at))
            return ot_source_fail_at(reader->source, line,
                                     "the row '%.*s' adds up those above it; remove it, or rename "
                                     "it if it is a record",
                                     OT_QUOTE(label));
    }
    return OT_OK;
}

/* MATLAB parts curves with a row of NaN. */
static bool is_break(const ot_table_reader *reader)
{
    for (size_t column = 0; reader->request.has_breaks && column < reader->layout.width; column++)
        if (reader->layout.roles[column] != OT_COLUMN_IGNORED &&
            reader->layout.roles[column] != OT_COLUMN_WORDS &&
            !ot_text_is_among(reader->records.cells.items[column], "nan -nan na"))
            return false;
    return reader->request.has_breaks;
}

static ot_status parse_record(ot_table_reader *reader, ot_table_batch *batch, double *values)
{
    parsed_row row = {.values = values};
    size_t line = reader->records.line;
    for (size_t column = 0; column < reader->layout.width; column++)
        if (parse_cell(reader, column, &row) != OT_OK)
            return ot_source_failure(reader->source);
    if (row.lacking == 0)
        return refuse_totals(reader, line, values);
    for (size_t i = 0; i < reader->layout.used; i++)
        values[i] = NAN;
    reader->first_missing_line = reader->first_missing_line ? reader->first_missing_line : line;
    return OT_PUSH(&batch->missing, batch->rows) ? OT_OK : ot_source_fail_memory(reader->source);
}

static bool keep_record(ot_table_batch *batch, ot_text record)
{
    return ot_bytes_append(&batch->text, record.at, ot_text_length(record)) &&
           OT_PUSH(&batch->text_ends, batch->text.count);
}

/* For rows on consecutive lines, whose values are in place. */
static bool count_rows(ot_table_reader *reader, ot_table_batch *batch, size_t rows, size_t line)
{
    if (reader->request.keep_lines) {
        if (!OT_RESERVE(&batch->lines, rows) ||
            (reader->after_blank && !OT_PUSH(&batch->breaks, batch->rows)))
            return false;
        size_t *lines = batch->lines.items + batch->lines.count;
        for (size_t row = 0; row < rows; row++)
            lines[row] = line + row;
        batch->lines.count += rows;
        reader->after_blank = false;
    }
    batch->rows += rows;
    batch->values.count += rows * reader->layout.used;
    return true;
}

/* Reads one record of any kind. False at the end, or on failure. */
static bool read_carefully(ot_table_reader *reader, ot_table_batch *batch, double *values)
{
    ot_records *records = &reader->records;
    ot_line_kind kind;
    if (!ot_records_next(records, &kind))
        return false;
    if (records->empty_line == records->line)
        reader->rows_above_empty = reader->rows_read + batch->rows;
    if (kind == OT_LINE_BLANK || (kind == OT_LINE_DATA && is_break(reader))) {
        reader->after_blank = true;
    } else if (kind == OT_LINE_DATA && parse_record(reader, batch, values) == OT_OK) {
        if ((reader->request.keep_records && !keep_record(batch, records->text)) ||
            !count_rows(reader, batch, 1, records->line))
            (void)ot_source_fail_memory(reader->source);
        reader->total += isnan(values[0]) ? 0 : values[0];
    }
    return reader->source->status == OT_OK;
}

/* Once a record has followed it, an empty row has moved that one's number. */
static ot_status note_empty_row(ot_table_reader *reader, const ot_table_batch *batch)
{
    ot_records *records = &reader->records;
    if (!records->empty_line || records->has_noted_empty ||
        reader->rows_read + batch->rows <= reader->rows_above_empty)
        return reader->source->status;
    records->has_noted_empty = true;
    return ot_source_note(reader->source, records->empty_line,
                          "rows of empty cells, as this one, are not counted as records%s",
                          *ot_missing_advice(&reader->request) ? "; with `skip_missing` they are"
                                                               : "");
}

/* Adds a block's rows to the batch. False if memory runs out. */
static bool take_plain_rows(ot_table_reader *reader, ot_table_batch *batch,
                            const ot_text_block *block)
{
    size_t rows = block->ends.count, used = reader->layout.used;
    if (!OT_RESERVE(&batch->values, rows * used))
        return false;
    double *values = batch->values.items + batch->values.count, total = reader->total;
    memcpy(values, block->items.items, rows * used * sizeof *values);
    for (size_t row = 0; row < rows; row++)
        total += values[row * used];
    reader->total = total;

    ot_text record = {block->text.at, NULL};
    for (size_t row = 0; reader->request.keep_records && row < rows; row++) {
        const char *next = record.end = block->text.at + block->ends.items[row];
        while (record.end > record.at && (record.end[-1] == '\n' || record.end[-1] == '\r'))
            record.end--;
        if (!keep_record(batch, record))
            return false;
        record.at = next;
    }
    return count_rows(reader, batch, rows, reader->source->line + 1 - rows);
}

ot_status ot_text_table_next(ot_table_reader *reader, ot_table_batch *batch, size_t max_rows)
{
    ot_source *source = reader->source;
    ot_block_parser *parse = OT_SIMD_PICK(ot_parse_plain_rows);
    while (reader->layout.used > 0 && reader->layout.roles && batch->rows < max_rows) {
        const ot_text_block *block = ot_text_blocks_next(
            &reader->blocks, source, max_rows - batch->rows, parse, &reader->layout);
        if (block ? !take_plain_rows(reader, batch, block)
                  : !OT_RESERVE(&batch->values, reader->layout.used))
            return ot_source_fail_memory(source);
        if (!block && ((batch->rows > 0 && max_rows != OT_ALL_ROWS && ot_source_is_idle(source)) ||
                       !read_carefully(reader, batch, batch->values.items + batch->values.count)))
            break;
    }
    return note_empty_row(reader, batch);
}
