#include "io/table/records.h"

enum { LINES_AHEAD = 100 };

/* Empty cells at the end of a row make no difference; nor do tabs that only align numbers. */
static bool split(ot_records *records)
{
    const ot_table_layout *layout = records->layout;
    ot_dialect dialect = layout->dialect;
    bool done = ot_record_split(&records->cells, records->text, &dialect);
    ot_cells_trim(&records->cells, layout->width);
    if (done && records->cells.count != layout->width && dialect.separator == '\t' &&
        layout->used == layout->width && records->request->kind != OT_ROWS_EDGES) {
        dialect.separator = ' ';
        done = ot_record_split(&records->cells, records->text, &dialect);
    }
    if (!done)
        (void)ot_source_fail_memory(records->source);
    return done && records->cells.count == layout->width;
}

/* Would the line be a record, if its first character were a letter? */
static bool could_be_record(ot_records *records)
{
    const ot_table_layout *layout = records->layout;
    bool has_edges = records->request->kind == OT_ROWS_EDGES;
    ot_text text = records->text;
    records->text.at = ot_text_trimmed(text).at + (layout->dialect.separator == ' ');
    bool is_whole = (has_edges || layout->roles[0] < 0) && split(records);
    records->text = text;
    for (size_t column = 0; is_whole && column < layout->width; column++)
        is_whole = layout->roles[column] < 0 || (has_edges && layout->roles[column] != OT_WEIGHT) ||
                   ot_cell_kind_of(records->cells.items[column], layout->dialect.separator) !=
                       OT_CELL_WORDS;
    return is_whole;
}

/* Under a header, in a column of words between separators, #cats is one more word. */
static ot_line_kind judge_hash(ot_records *records, ot_text line)
{
    const ot_table_layout *layout = records->layout;
    if (layout->dialect.comments != OT_COMMENTS_GUESS)
        return layout->dialect.comments == OT_COMMENTS_NO ? OT_LINE_DATA : OT_LINE_COMMENT;
    bool is_delimited = layout->dialect.separator != ' ';
    if (ot_text_length(line) < 2 || line.at[1] == ' ' ||
        (!is_delimited && !layout->starts_with_words) || !could_be_record(records))
        return OT_LINE_COMMENT;
    bool is_data = layout->names.count > 0 && is_delimited && layout->starts_with_words;
    if (!records->has_noted_hash)
        ot_source_note(records->source, records->line,
                       "rows such as '%.*s' are taken for %s; `comments=%s` makes them %s",
                       OT_QUOTE(line), is_data ? "records" : "comments", is_data ? "yes" : "no",
                       is_data ? "comments" : "records");
    records->has_noted_hash = true;
    return is_data ? OT_LINE_DATA : OT_LINE_COMMENT;
}

/* A spreadsheet ends with rows of empty cells. Among the records, pandas means one without values.
 */
static ot_line_kind judge_blank(ot_records *records, ot_text line)
{
    if (ot_text_is_empty(line) || records->request->has_breaks ||
        records->request->kind == OT_ROWS_EDGES ||
        !ot_text_has(line, records->layout->dialect.separator) || !split(records))
        return OT_LINE_BLANK;
    if (records->request->options.skip_missing)
        return OT_LINE_DATA;
    records->empty_line = records->empty_line ? records->empty_line : records->line;
    return OT_LINE_BLANK;
}

/* MATLAB's comments start with %, and GMT's segments with >. */
static ot_line_kind judge(ot_records *records)
{
    if ((ot_lower(*records->text.at) >= 'a' && ot_lower(*records->text.at) <= 'z') ||
        ot_is_digit(*records->text.at))
        return OT_LINE_DATA; /* as nearly all are */
    ot_text line = ot_text_trimmed(records->text);
    ot_line_kind kind = ot_line_kind_of(line);
    if (kind != OT_LINE_DATA)
        return kind == OT_LINE_BLANK ? judge_blank(records, line) : judge_hash(records, line);
    bool is_break = *line.at == '>' && records->request->kind != OT_ROWS_EDGES;
    if ((*line.at != '%' && !is_break) || could_be_record(records))
        return OT_LINE_DATA;
    return is_break ? OT_LINE_BLANK : OT_LINE_COMMENT;
}

bool ot_records_next(ot_records *records, ot_line_kind *kind)
{
    ot_source *source = records->source;
    const ot_table_layout *layout = records->layout;
    ot_record_place next = {0};
    records->line = source->line + 1;
    if (!ot_peek_record(source, &next, &records->text, &layout->dialect))
        return false;
    ot_source_skip_lines(source, next.offset, next.lines);
    *kind = judge(records);
    if (*kind == OT_LINE_DATA && !split(records))
        (void)ot_source_fail_at(
            source, records->line, "this row has %zu column%s, line %zu has %zu%s",
            records->cells.count, ot_plural(records->cells.count), layout->first_line,
            layout->width,
            records->line < layout->first_line ? "; if this is a title, start it with #" : "");
    return source->status == OT_OK;
}

/* Are there whole numbers in this column, and no point that cannot be grouping thousands? This
 * goes by the lines that have arrived, so as not to move the record. */
static bool stands_among_whole_numbers(const ot_records *records, size_t column)
{
    bool has_whole = records->line > records->layout->first_line;
    ot_text rest = records->source->unread;
    ot_cells cells = {0};
    for (int row = 0; row < LINES_AHEAD && !ot_text_is_empty(rest); row++) {
        char mark;
        if (!ot_record_split(&cells, ot_text_take_until(&rest, '\n'), &records->layout->dialect) ||
            column >= cells.count ||
            !ot_cell_to_real(cells.items[column], ';', &(double){0}, &mark))
            continue;
        has_whole |= !mark;
        if (mark && !ot_cell_may_group_thousands(cells.items[column], mark)) {
            has_whole = false;
            break;
        }
    }
    ot_free(cells.items);
    return has_whole;
}

ot_status ot_records_adopt_mark(ot_records *records, size_t column, char mark)
{
    ot_dialect *dialect = &records->layout->dialect;
    ot_source *source = records->source;
    ot_text cell = records->cells.items[column];
    if (!mark || mark == dialect->mark)
        return OT_OK;
    if (dialect->mark)
        return ot_source_fail_at(source, records->line,
                                 "'%.*s' has '%c' where earlier numbers have '%c', and either may "
                                 "mark decimals or thousands; remove any thousands separators",
                                 OT_QUOTE(cell), mark, dialect->mark);
    dialect->mark = mark;
    if (!ot_cell_may_group_thousands(cell, mark))
        return OT_OK;
    if (mark == ',' && dialect->separator == '\t')
        return ot_source_fail_at(source, records->line,
                                 "the comma in '%.*s' may mark decimals or thousands; "
                                 "use a decimal point, or semicolons between columns",
                                 OT_QUOTE(cell));
    if (mark == '.' && dialect->separator == ';' && stands_among_whole_numbers(records, column))
        return ot_source_note(source, records->line,
                              "the point in '%.*s' is taken to mark decimals, though among whole "
                              "numbers it may group thousands; remove any thousands separators",
                              OT_QUOTE(cell));
    return OT_OK;
}

ot_status ot_note_missing(ot_source *source, size_t count, size_t line)
{
    if (count == 0)
        return source->status;
    return ot_source_note(source, line, "%zu row%s with a missing value %s passed over%s", count,
                          ot_plural(count), count == 1 ? "is" : "are",
                          count > 1 && line ? ", from this one on" : "");
}
