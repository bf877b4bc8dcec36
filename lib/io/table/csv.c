#include "io/table/csv.h"

static bool is_separator(char c)
{
    return c == ',' || c == ';' || ot_is_space(c);
}

/* Spreadsheets write these where a formula failed; such a row must not pass for a comment. */
static bool is_spreadsheet_error(ot_text text)
{
    static const char *const errors[] = {"#N/A",  "#VALUE!", "#DIV/0!", "#REF!",
                                         "#NUM!", "#NAME?",  "#NULL!"};
    for (size_t i = 0; i < OT_COUNT(errors); i++)
        if (ot_text_starts_with(text, errors[i]))
            return true;
    return false;
}

ot_line_kind ot_line_kind_of(ot_text line)
{
    const char end_of_dos_file = '\x1a';
    ot_text_skip_spaces(&line);
    if (!ot_text_is_empty(line) && *line.at == '#')
        return is_spreadsheet_error(line) ? OT_LINE_DATA : OT_LINE_COMMENT;
    while (!ot_text_is_empty(line) &&
           (is_separator(*line.at) || *line.at == '"' || *line.at == end_of_dos_file))
        line.at++;
    return ot_text_is_empty(line) ? OT_LINE_BLANK : OT_LINE_DATA;
}

bool ot_next_data_line(ot_source *source, ot_text *line)
{
    while (ot_source_line(source, line)) {
        *line = ot_text_trimmed(*line);
        if (ot_line_kind_of(*line) == OT_LINE_DATA)
            return true;
    }
    return false;
}

/* The quote that closes the one at `at`, or `end`. */
static const char *closing_quote(const char *at, const char *end)
{
    for (at++; at < end; at++) {
        if (*at == '"' && (at + 1 == end || at[1] != '"'))
            break;
        at += *at == '"';
    }
    return at;
}

static bool opens_quote(ot_text record, const char *at)
{
    return *at == '"' && (at == record.at || is_separator(at[-1]));
}

/* A # begins a comment after a number and a space; elsewhere it may be part of a name. */
static bool opens_comment(ot_text record, const char *at)
{
    if (*at != '#' || at == record.at || !ot_is_space(at[-1]))
        return false;
    ot_text before = ot_text_trimmed((ot_text){record.at, at}), word = {before.end, before.end};
    while (word.at > before.at && !is_separator(word.at[-1]))
        word.at--;
    return ot_text_is_real(word) && !is_spreadsheet_error((ot_text){at, record.end}) &&
           (at[-1] == ' ' || at + 1 == record.end || at[1] == ' ');
}

/* The first `wanted` character outside quotes; else where a comment or the record ends it. */
static const char *find_unquoted(ot_text record, const char *at, char wanted)
{
    for (; at < record.end; at++) {
        if (opens_quote(record, at))
            at = closing_quote(at, record.end);
        if (at == record.end || *at == wanted || opens_comment(record, at))
            break;
    }
    return at;
}

static bool has_unquoted(ot_text record, char wanted)
{
    const char *found = find_unquoted(record, record.at, wanted);
    return found < record.end && *found == wanted;
}

/* Tabs may also just pad a table that spaces or commas separate. */
static bool is_tab_separated(ot_text record)
{
    record = ot_text_trimmed(record);
    if (!has_unquoted(record, '\t'))
        return false;
    while (!ot_text_is_empty(record)) {
        ot_text cell = ot_text_trimmed(ot_text_take_until(&record, '\t'));
        if (ot_text_ends_with(cell, ",") || ot_text_ends_with(cell, ";"))
            return false;
        size_t numbers = 0, words = 0;
        for (; !ot_text_is_empty(cell); words++)
            numbers += ot_text_is_real(ot_text_take_word(&cell));
        if (words > 1 && numbers == words)
            return false;
    }
    return true;
}

char ot_guess_separator(ot_text record)
{
    if (is_tab_separated(record))
        return '\t';
    return has_unquoted(record, ';') ? ';' : has_unquoted(record, ',') ? ',' : ' ';
}

static ot_text unquoted(ot_text cell)
{
    cell = ot_text_trimmed(cell);
    if (ot_text_length(cell) >= 2 && *cell.at == '"' && cell.end[-1] == '"')
        return (ot_text){cell.at + 1, cell.end - 1};
    return cell;
}

bool ot_cell_is_formula(ot_text cell, char separator)
{
    while (!ot_text_is_empty(cell) && *cell.at == '\'')
        cell.at++;
    cell = ot_text_trimmed(cell);
    return (separator == ',' || separator == ';') && ot_text_length(cell) > 1 &&
           ot_text_has(ot_text_of("=+-@"), *cell.at) && !ot_cell_is_real(cell, separator);
}

static ot_text unguarded(ot_text cell, char separator)
{
    cell.at += !ot_text_is_empty(cell) && *cell.at == '\'' && ot_cell_is_formula(cell, separator);
    return cell;
}

static bool split_at_spaces(ot_cells *cells, ot_text rest)
{
    for (ot_text_skip_spaces(&rest); !ot_text_is_empty(rest); ot_text_skip_spaces(&rest)) {
        if (*rest.at == '#' && !is_spreadsheet_error(rest))
            break;
        const char *start = rest.at;
        if (*start == '"')
            rest.at = closing_quote(start, rest.end);
        if (!OT_PUSH(cells, unquoted((ot_text){start, ot_text_take_word(&rest).end})))
            return false;
    }
    return true;
}

bool ot_cells_split(ot_cells *cells, ot_text record, char separator)
{
    cells->count = 0;
    if (separator == ' ')
        return split_at_spaces(cells, record);
    for (const char *start = record.at;;) {
        const char *end = find_unquoted(record, start, separator);
        if (!OT_PUSH(cells, unguarded(unquoted((ot_text){start, end}), separator)))
            return false;
        if (end == record.end || *end != separator)
            return true;
        start = end + 1;
    }
}

bool ot_cell_to_real(ot_text cell, char separator, double *value, char *mark)
{
    cell = ot_text_trimmed(cell);
    bool has_comma = (separator == ';' || separator == '\t') && ot_text_has(cell, ',');
    *mark = has_comma ? ',' : ot_text_has(cell, '.') ? '.' : '\0';
    return ot_text_to_real(cell, has_comma ? ',' : '.', value);
}

bool ot_cell_is_real(ot_text cell, char separator)
{
    return ot_cell_to_real(cell, separator, &(double){0}, &(char){0});
}

/* Such as 1,234, which in a tab-separated file may be either a thousand or one and a bit. */
static bool may_group_thousands(ot_text cell)
{
    cell = ot_text_trimmed(cell);
    cell.at += *cell.at == '-' || *cell.at == '+';
    ot_text whole = ot_text_take_until(&cell, ',');
    return ot_text_length(cell) == 3 && ot_text_length(whole) <= 3 && *whole.at != '0';
}

ot_status ot_dialect_adopt_mark(ot_dialect *dialect, char mark, ot_text cell, ot_source *source,
                                size_t line)
{
    if (mark && dialect->mark && mark != dialect->mark)
        return ot_source_fail_at(source, line,
                                 "'%.*s' has '%c' where earlier numbers have '%c', and either may "
                                 "mark decimals or thousands; remove any thousands separators",
                                 OT_QUOTE(cell), mark, dialect->mark);
    if (mark == ',' && !dialect->mark && dialect->separator == '\t' && may_group_thousands(cell))
        return ot_source_fail_at(source, line,
                                 "the comma in '%.*s' may mark decimals or thousands; "
                                 "use a decimal point, or semicolons between columns",
                                 OT_QUOTE(cell));
    if (mark)
        dialect->mark = mark;
    return OT_OK;
}

static bool ends_in_quotes(ot_text line, bool starts_in_quotes)
{
    if (!ot_text_has(line, '"'))
        return starts_in_quotes;
    for (const char *at = line.at; at < line.end; at++) {
        if (starts_in_quotes || opens_quote(line, at))
            at = closing_quote(starts_in_quotes ? at - 1 : at, line.end);
        else if (opens_comment(line, at))
            break;
        if (at == line.end)
            return true;
        starts_in_quotes = false;
    }
    return false;
}

bool ot_peek_record(ot_source *source, ot_record_place *place, ot_text *record)
{
    if (!ot_source_peek_line(source, &place->offset, record))
        return false;
    size_t first_line = source->line + ++place->lines;
    if (!ends_in_quotes(*record, false) || ot_line_kind_of(*record) == OT_LINE_COMMENT)
        return true;

    size_t start = (size_t)(record->at - source->unread.at);
    for (; ot_source_peek_line(source, &place->offset, record); place->lines++) {
        if (!ends_in_quotes(*record, true)) {
            record->at = source->unread.at + start;
            place->lines++;
            return true;
        }
    }
    (void)ot_source_fail_at(source, first_line, "a quote is opened and never closed");
    return false;
}
