/* The rows of a text table. A plain row is parsed where it lies, in one pass; anything unusual
 * about a row sends it the careful way, which also words the errors. */
#include <strings.h>

#include "io/table/reader.h"
#include "text/number.h"

/* Until a number has shown the decimal mark, only whole numbers are plain. A digit cannot follow
 * the digits before the mark, so this one never matches. */
#define NO_MARK '0'

static inline bool is_blank(char c, char separator)
{
    return c == ' ' || (c == '\t' && separator != '\t');
}

static inline const char *skip_blanks(const char *at, char separator)
{
    while (is_blank(*at, separator))
        at++;
    return at;
}

/* In English, or as it starts in French, German, Spanish and others. Reads up to the buffer's
 * zeros. */
static inline bool starts_like_a_total(const char *at)
{
    static const char *const labels[] = {"total", "sum", "som", "grand total", "gesamt"};
    for (size_t i = 0; i < OT_COUNT(labels); i++)
        if (ot_lower(*at) == *labels[i] && strncasecmp(at, labels[i], strlen(labels[i])) == 0)
            return true;
    return false;
}

/* Passes over an unused cell; NULL if it needs a closer look. */
static inline const char *skip_cell(const char *at, int role, char separator)
{
    if (role == OT_COLUMN_WORDS && (ot_is_digit(*at) || *at == '-' || *at == '+' || *at == '.'))
        return NULL;
    if (role == OT_COLUMN_POINT || starts_like_a_total(at))
        return NULL;
    const char *start = at;
    for (; *at != separator && *at != '\n' && *at != '\r' && *at != '\0'; at++) {
        if (*at == '"' || *at == '#')
            return NULL;
        if (separator == ' ' && *at == '\t')
            break;
    }
    return separator == ' ' && at == start ? NULL : at;
}

/* Returns the row's line end, or NULL. The zeros after the buffered text stop every scan. It
 * needs nothing but the layout, so it can run on any stretch of the text. */
static inline const char *parse_plain_row(const ot_table_layout *layout, ot_text text,
                                          double *values)
{
    const char *at = text.at, *limit = text.end;
    char separator = layout->dialect.separator;
    char mark = layout->dialect.mark ? layout->dialect.mark : NO_MARK;

    for (size_t column = 0;;) {
        int role = layout->roles[column];
        at = skip_blanks(at, separator);
        at = role < 0 ? skip_cell(at, role, separator)
                      : ot_parse_real(at, limit, mark, &values[role]);
        if (!at || (role >= 0 && !isfinite(values[role])))
            return NULL;
        if (++column == layout->width)
            break;
        if (separator != ' ')
            at = skip_blanks(at, separator);
        if (*at != separator && !is_blank(*at, separator))
            return NULL;
        at++;
    }
    at = skip_blanks(at, separator);
    return *at == '\n' || *at == '\r' ? at : NULL;
}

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
        if (reader->layout.roles[column] < 0 && starts_like_a_total(label.at))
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

static inline bool finish_row(ot_table_reader *reader, ot_table_batch *batch, ot_text record,
                              size_t line)
{
    if (reader->request.keep_lines) {
        if (!OT_PUSH(&batch->lines, line) ||
            (reader->after_blank && !OT_PUSH(&batch->breaks, batch->rows)))
            return false;
        reader->after_blank = false;
    }
    if (reader->request.keep_records &&
        !(ot_bytes_append(&batch->text, record.at, ot_text_length(record)) &&
          OT_PUSH(&batch->text_ends, batch->text.count)))
        return false;
    reader->total += batch->values.items[batch->values.count];
    batch->rows++;
    batch->values.count += reader->layout.used;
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
        double total = reader->total;
        if (!finish_row(reader, batch, records->text, records->line))
            (void)ot_source_fail_memory(reader->source);
        reader->total = isnan(reader->total) ? total : reader->total;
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

ot_status ot_text_table_next(ot_table_reader *reader, ot_table_batch *batch, size_t max_rows)
{
    ot_source *source = reader->source;
    while (reader->layout.used > 0 && reader->layout.roles && batch->rows < max_rows) {
        if (!OT_RESERVE(&batch->values, reader->layout.used))
            return ot_source_fail_memory(source);
        double *values = batch->values.items + batch->values.count;

        ot_text record = {source->unread.at,
                          parse_plain_row(&reader->layout, source->unread, values)};
        if (record.end) {
            if (!finish_row(reader, batch, record, source->line + 1))
                return ot_source_fail_memory(source);
            ot_source_skip_lines(source, ot_text_length(record) + 1, 1);
        } else if ((batch->rows > 0 && max_rows != OT_ALL_ROWS && ot_source_is_idle(source)) ||
                   !read_carefully(reader, batch, values)) {
            break;
        }
    }
    return note_empty_row(reader, batch);
}
