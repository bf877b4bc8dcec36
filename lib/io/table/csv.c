#include "io/table/csv.h"

#include "io/table/cell.h"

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

bool ot_cell_is_dictionary(ot_text cell)
{
    return (ot_text_starts_with(cell, "{'") || ot_text_starts_with(cell, "{}")) &&
           ot_text_trimmed(cell).end[-1] == '}';
}

/* Guessing the separator. Until it is known, a quote may open a cell after any of them. */

static bool is_comment_after_number(ot_text record, const char *at)
{
    if (*at != '#' || at == record.at || !ot_is_space(at[-1]))
        return false;
    ot_text before = ot_text_trimmed((ot_text){record.at, at}), word = {before.end, before.end};
    while (word.at > before.at && !is_separator(word.at[-1]))
        word.at--;
    return ot_text_is_real(word) && !is_spreadsheet_error((ot_text){at, record.end}) &&
           (at[-1] == ' ' || at + 1 == record.end || at[1] == ' ');
}

static bool has_unquoted(ot_text record, char wanted)
{
    for (const char *at = record.at; at < record.end; at++) {
        bool may_start_cell = at == record.at || is_separator(at[-1]);
        if (*at == '"' && may_start_cell) {
            const char *closing = closing_quote(at, record.end);
            if (closing < record.end && (closing + 1 == record.end || is_separator(closing[1])))
                at = closing;
            else if (closing == record.end && wanted != '\t' && (at == record.at || at[-1] != ' '))
                break; /* the cell goes on in the next line */
        } else if (*at == wanted) {
            return true;
        } else if (is_comment_after_number(record, at) ||
                   (may_start_cell && ot_cell_is_dictionary((ot_text){at, record.end}))) {
            break;
        }
    }
    return false;
}

/* Tabs may also just pad a table that spaces or commas separate. A semicolon may end a row. */
static bool is_tab_separated(ot_text record)
{
    record = ot_text_trimmed(record);
    if (!has_unquoted(record, '\t'))
        return false;
    while (!ot_text_is_empty(record)) {
        ot_text cell = ot_text_trimmed(ot_text_take_until(&record, '\t'));
        if (ot_text_ends_with(cell, ",") ||
            (ot_text_ends_with(cell, ";") && !ot_text_is_empty(record)))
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
    if (ot_cell_to_point(ot_text_trimmed(record), (double[3]){0}))
        return ',';
    return has_unquoted(record, ';') ? ';' : has_unquoted(record, ',') ? ',' : ' ';
}

/* Splitting. */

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
    return ot_text_has(ot_text_of(",;\t"), separator) && ot_text_length(cell) > 1 &&
           ot_text_has(ot_text_of("=+-@"), *cell.at) && !ot_cell_is_real(cell, separator);
}

static bool needs_quotes(ot_text cell, char separator)
{
    if (ot_text_is_empty(cell))
        return separator == ' ';
    for (const char *c = cell.at; c < cell.end; c++)
        if (*c == separator || *c == ',' || *c == ';' || (*c <= '#' && strchr("\"\n\r\t#", *c)))
            return true;
    return ot_is_space(*cell.at) || ot_is_space(cell.end[-1]);
}

bool ot_put_cell(ot_bytes *text, ot_text cell, char separator, bool has_pairs)
{
    if (!OT_RESERVE(text, 2 * ot_text_length(cell) + 4))
        return false;
    char *to = text->items + text->count;
    bool quoted = needs_quotes(cell, separator);
    if (quoted)
        *to++ = '"';
    if (ot_cell_is_formula(cell, separator))
        *to++ = '\'';
    for (const char *c = cell.at; c < cell.end; c++) {
        *to++ = *c;
        if (*c == '"') {
            *to++ = '"';
            c += has_pairs && c + 1 < cell.end && c[1] == '"';
        }
    }
    if (quoted)
        *to++ = '"';
    *to++ = separator;
    text->count = (size_t)(to - text->items);
    return true;
}

static ot_text unguarded(ot_text cell, char separator)
{
    cell.at += !ot_text_is_empty(cell) && *cell.at == '\'' && ot_cell_is_formula(cell, separator);
    return cell;
}

static const char *skip_padding(const char *at, const char *end, char separator)
{
    while (at < end && ot_is_space(*at) && (*at != separator || separator == ' '))
        at++;
    return at;
}

/* Does the cell end with this closing quote? */
static bool ends_cell(const char *closing, const char *end, char separator)
{
    const char *next = skip_padding(closing + 1, end, separator);
    return next == end || *next == separator || *next == '#' ||
           (separator == ' ' && is_separator(closing[1]));
}

/* A walk along the cells of a record. */
typedef struct {
    ot_text rest;
    const ot_dialect *dialect;
    size_t column;
    bool has_ended;
    const char *open_quote; /* one that the text does not close */
} cell_walk;

/* Between separators # is text, unless it follows the row's last number. */
static bool opens_comment(const cell_walk *walk, ot_text record, const char *cell, const char *at)
{
    const ot_dialect *dialect = walk->dialect;
    if (dialect->comments == OT_COMMENTS_NO || is_spreadsheet_error((ot_text){at, record.end}))
        return false;
    if (dialect->comments == OT_COMMENTS_YES)
        return true;
    if (dialect->separator == ' ')
        return at == cell;
    if (at == cell)
        return dialect->width ? walk->column >= dialect->width
                              : is_comment_after_number(record, at);
    return walk->column + 1 >= dialect->width && ot_is_space(at[-1]) &&
           ot_cell_is_real((ot_text){cell, at}, dialect->separator);
}

/* A quote counts only at the start of a cell. Files with tabs often have no quoting at all, so
 * there it must also end the cell. */
static const char *skip_quoted(cell_walk *walk, const char *at)
{
    const char *end = walk->rest.end;
    char separator = walk->dialect->separator;
    if (at == end || *at != '"')
        return at < end && *at == '{' && ot_cell_is_dictionary((ot_text){at, end}) ? end : at;
    const char *closing = closing_quote(at, end);
    if (closing == end)
        walk->open_quote = at;
    return separator == '\t' && (closing == end || !ends_cell(closing, end, separator)) ? at
                                                                                        : closing;
}

static bool next_cell(cell_walk *walk, ot_text record, ot_text *cell)
{
    char separator = walk->dialect->separator;
    const char *end = record.end, *start = skip_padding(walk->rest.at, end, separator);
    if (walk->has_ended || (separator == ' ' && start == end))
        return false;
    const char *at = skip_quoted(walk, start);
    while (at < end && (separator == ' ' ? !ot_is_space(*at) : *at != separator) &&
           !(*at == '#' && opens_comment(walk, record, start, at)))
        at++;
    walk->has_ended = at == end || *at == '#';
    if (at == start && at < end && *at == '#' && (walk->column > 0 || separator == ' '))
        return false;
    walk->rest.at = at + !walk->has_ended;
    walk->column++;
    *cell = (ot_text){start, at};
    return true;
}

bool ot_record_split(ot_cells *cells, ot_text record, const ot_dialect *dialect)
{
    cells->count = 0;
    cell_walk walk = {.rest = record, .dialect = dialect};
    for (ot_text cell; next_cell(&walk, record, &cell);)
        if (!OT_PUSH(cells, unguarded(unquoted(cell), dialect->separator)))
            return false;
    return true;
}

void ot_cells_trim(ot_cells *cells, size_t width)
{
    while (cells->count > width && ot_text_is_empty(cells->items[cells->count - 1]))
        cells->count--;
}

/* Records of several lines. */

static bool leaves_quote_open(ot_text text, const ot_dialect *dialect)
{
    if (!ot_text_has(text, '"'))
        return false;
    cell_walk walk = {.rest = text, .dialect = dialect};
    for (ot_text cell; next_cell(&walk, text, &cell);)
        continue;
    return walk.open_quote;
}

typedef enum { QUOTE_OPEN, QUOTE_CLOSED, QUOTE_STRAY } quote_state;

/* What becomes of a quote that is open at the start of this line. */
static quote_state continue_quote(ot_text line, const ot_dialect *dialect)
{
    const char *closing = closing_quote(line.at - 1, line.end);
    if (closing == line.end)
        return QUOTE_OPEN;
    if (!ends_cell(closing, line.end, dialect->separator))
        return QUOTE_STRAY;
    return leaves_quote_open((ot_text){closing + 1, line.end}, dialect) ? QUOTE_OPEN : QUOTE_CLOSED;
}

static size_t count_pieces(ot_text line, char separator)
{
    size_t count = 1;
    for (; line.at < line.end; line.at++)
        count += *line.at == separator;
    return count;
}

/* Finds the last line of a record whose first has `pieces` between its separators. If that line
 * and the next could each be a record, then with tabs they are, and else there is a doubt. */
static quote_state find_closing_line(ot_source *source, ot_record_place *place, ot_text *line,
                                     const ot_dialect *dialect, size_t pieces)
{
    size_t first = source->line + place->lines;
    bool are_records = pieces > 1 && (!dialect->width || pieces == dialect->width);
    quote_state state = QUOTE_OPEN;
    while (state == QUOTE_OPEN && ot_source_peek_line(source, &place->offset, line)) {
        place->lines++;
        state = continue_quote(*line, dialect);
        are_records &= count_pieces(*line, dialect->separator) == pieces &&
                       (dialect->width || state != QUOTE_CLOSED);
        if (are_records && dialect->separator == '\t')
            return QUOTE_STRAY;
    }
    if (are_records && state == QUOTE_CLOSED && dialect->separator != ' ' &&
        first == source->line + 1)
        ot_source_note(source, first,
                       "quotes join this line and the next %zu into one record, though each could "
                       "be one; double a quote that is text",
                       source->line + place->lines - first);
    return state;
}

bool ot_peek_record(ot_source *source, ot_record_place *place, ot_text *record,
                    const ot_dialect *dialect)
{
    if (!ot_source_peek_line(source, &place->offset, record))
        return false;
    place->lines++;
    if (!leaves_quote_open(*record, dialect) || ot_text_starts_with(*record, "%") ||
        (dialect->comments != OT_COMMENTS_NO && ot_line_kind_of(*record) == OT_LINE_COMMENT))
        return true;

    size_t start = (size_t)(record->at - source->unread.at), length = ot_text_length(*record);
    ot_record_place after = *place;
    ot_text last;
    quote_state state = find_closing_line(source, &after, &last, dialect,
                                          count_pieces(*record, dialect->separator));
    if (state != QUOTE_CLOSED && dialect->separator != '\t')
        (void)ot_source_fail_at(source, source->line + place->lines,
                                "a quote is opened and never closed");
    if (source->status != OT_OK)
        return false;
    record->at = source->unread.at + start;
    record->end = state == QUOTE_CLOSED ? last.end : record->at + length;
    *place = state == QUOTE_CLOSED ? after : *place;
    return true;
}
