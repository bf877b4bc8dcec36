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
    if (starts_like_a_total(at))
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

/* Returns the row's line end, or NULL. The zeros after the buffered text stop every scan. */
static inline const char *parse_plain_row(const ot_table_reader *reader, double *values)
{
    const ot_table_layout *layout = &reader->layout;
    const char *at = reader->source->unread.at, *limit = reader->source->unread.end;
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

static ot_status parse_cell(ot_table_reader *reader, size_t column, size_t line, double *values)
{
    const ot_table_layout *layout = &reader->layout;
    ot_source *source = reader->source;
    ot_text cell = reader->cells.items[column];
    int role = layout->roles[column];
    double value;
    char mark;
    bool is_number = ot_cell_to_real(cell, layout->dialect.separator, &value, &mark);

    if (role == OT_COLUMN_WORDS && is_number && isfinite(value))
        return ot_source_fail_at(source, layout->first_line,
                                 "column %zu has no number here, but has one on line %zu; "
                                 "mend the row, or choose the columns with `columns`",
                                 column + 1, line);
    if (role < 0)
        return OT_OK;
    if (ot_text_is_empty(cell))
        return ot_source_fail_at(source, line, "column %zu is empty", column + 1);
    if (!is_number)
        return ot_source_fail_at(
            source, line, "'%.*s' in column %zu is not a number%s", OT_QUOTE(cell), column + 1,
            line < layout->first_line ? "; if this is a header, say `header=yes`" : "");
    if (!ot_table_request_allows(&reader->request, value))
        return ot_source_fail_at(source, line, "'%.*s' in column %zu is not a finite number",
                                 OT_QUOTE(cell), column + 1);
    values[role] = value;
    return ot_dialect_adopt_mark(&reader->layout.dialect, mark, cell, source, line);
}

/* Empty cells at the end of a row make no difference; nor do tabs that only align numbers. */
static bool fit_to_width(ot_table_reader *reader, ot_text record)
{
    const ot_table_layout *layout = &reader->layout;
    ot_cells *cells = &reader->cells;
    while (cells->count > layout->width && ot_text_is_empty(cells->items[cells->count - 1]))
        cells->count--;
    if (cells->count != layout->width && layout->dialect.separator == '\t' &&
        layout->used == layout->width)
        return ot_cells_split(cells, record, ' ');
    return true;
}

/* A spreadsheet's row of totals would pass for one more record. Its label alone might be a name. */
static ot_status refuse_totals(const ot_table_reader *reader, size_t line, const double *values)
{
    const double rounding = 0.005;
    if (reader->total == 0 || !(fabs(values[0] - reader->total) <= rounding * fabs(reader->total)))
        return OT_OK;
    for (size_t column = 0; column < reader->layout.width; column++) {
        ot_text label = reader->cells.items[column];
        if (reader->layout.roles[column] < 0 && starts_like_a_total(label.at))
            return ot_source_fail_at(reader->source, line,
                                     "the row '%.*s' adds up those above it; remove it, or rename "
                                     "it if it is a record",
                                     OT_QUOTE(label));
    }
    return OT_OK;
}

static ot_status parse_record(ot_table_reader *reader, ot_text record, size_t line, double *values)
{
    const ot_table_layout *layout = &reader->layout;
    if (!ot_cells_split(&reader->cells, record, layout->dialect.separator) ||
        !fit_to_width(reader, record))
        return ot_source_fail_memory(reader->source);
    size_t width = reader->cells.count;
    if (width != layout->width)
        return ot_source_fail_at(
            reader->source, line, "this row has %zu column%s, line %zu has %zu%s", width,
            ot_plural(width), layout->first_line, layout->width,
            line < layout->first_line ? "; if this is a title, start it with #" : "");
    ot_status status = OT_OK;
    for (size_t column = 0; column < width && status == OT_OK; column++)
        status = parse_cell(reader, column, line, values);
    return status == OT_OK ? refuse_totals(reader, line, values) : status;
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
    ot_source *source = reader->source;
    size_t line = source->line + 1;
    ot_record_place next = {0};
    ot_text record;
    if (!ot_peek_record(source, &next, &record))
        return false;

    ot_line_kind kind = ot_line_kind_of(record);
    reader->after_blank |= kind == OT_LINE_BLANK;
    if (kind == OT_LINE_DATA && parse_record(reader, record, line, values) == OT_OK &&
        !finish_row(reader, batch, record, line))
        (void)ot_source_fail_memory(source);
    ot_source_skip_lines(source, next.offset, next.lines);
    return source->status == OT_OK;
}

ot_status ot_text_table_next(ot_table_reader *reader, ot_table_batch *batch, size_t max_rows)
{
    ot_source *source = reader->source;
    while (reader->layout.used > 0 && reader->layout.roles && batch->rows < max_rows) {
        if (!OT_RESERVE(&batch->values, reader->layout.used))
            return ot_source_fail_memory(source);
        double *values = batch->values.items + batch->values.count;

        ot_text record = {source->unread.at, parse_plain_row(reader, values)};
        if (record.end) {
            if (!finish_row(reader, batch, record, source->line + 1))
                return ot_source_fail_memory(source);
            ot_source_skip_lines(source, ot_text_length(record) + 1, 1);
        } else if ((batch->rows > 0 && max_rows != OT_ALL_ROWS && ot_source_is_idle(source)) ||
                   !read_carefully(reader, batch, values)) {
            break;
        }
    }
    return source->status;
}
