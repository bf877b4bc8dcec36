#include "io/table/plain_rows.h"

#include "io/table/request.h"
#include "text/short_decimal.h"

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

/* Passes over an unused cell; NULL if it needs a closer look. */
static inline const char *skip_cell(const char *at, int role, char separator)
{
    if (role == OT_COLUMN_WORDS && (ot_is_digit(*at) || *at == '-' || *at == '+' || *at == '.'))
        return NULL;
    if (role == OT_COLUMN_POINT || ot_starts_like_a_total(at))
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

/* A cell after blanks, a longer number, or one that is not used. NULL if it is not plain. */
static const char *parse_any_cell(const char *at, const char *limit, int role, ot_dialect dialect,
                                  double *values)
{
    at = skip_blanks(at, dialect.separator);
    if (role < 0)
        return skip_cell(at, role, dialect.separator);
    at = ot_parse_real(at, limit, dialect.mark, &values[role]);
    return at && isfinite(values[role]) ? at : NULL;
}

/* Returns where the next row starts, or NULL. The zeros after the buffered text stop every scan. */
OT_INLINE const char *parse_row(const char *at, const char *limit, const int *roles, size_t width,
                                ot_dialect dialect, double *values)
{
    char separator = dialect.separator;
    ot_digit_map map = ot_digit_map_at(at);
    for (size_t column = 0;; at++) {
        int role = roles[column];
        const char *end =
            role < 0 ? NULL : ot_parse_short_decimal(at, &map, dialect.mark, &values[role]);
        if (!(at = end ? end : parse_any_cell(at, limit, role, dialect, values)))
            return NULL;
        if (++column == width)
            break;
        if (*at == separator)
            continue;
        if (separator == ' ' ? *at != '\t' : *(at = skip_blanks(at, separator)) != separator)
            return NULL;
    }
    if (*at == '\n')
        return at + 1;
    at = skip_blanks(at, separator);
    return *at == '\n' ? at + 1 : *at == '\r' ? at + 1 + (at[1] == '\n') : NULL;
}

bool OT_SIMD(ot_parse_plain_rows)(ot_text_block *block, const void *syntax)
{
    const ot_table_layout *layout = syntax;
    const int *roles = layout->roles;
    ot_dialect dialect = layout->dialect;
    dialect.mark = dialect.mark ? dialect.mark : NO_MARK;
    size_t width = layout->width, used = layout->used;
    ot_text text = block->text;
    const char *at = text.at;
    for (size_t room;
         at && at < text.end && (room = ot_text_block_room(block, used * sizeof(double)));) {
        size_t row = block->ends.count, end = row + room;
        double *values = (double *)(void *)block->items.items + row * used;
        uint32_t *ends = block->ends.items;
        for (; row < end && (at = parse_row(at, text.end, roles, width, dialect, values));
             values += used) {
            ends[row++] = (uint32_t)(at - text.at);
            if (at == text.end)
                break;
        }
        block->ends.count = row;
    }
    return !block->lacks_memory;
}
