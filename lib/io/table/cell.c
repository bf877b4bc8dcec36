#include "io/table/cell.h"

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

bool ot_cell_may_group_thousands(ot_text cell, char mark)
{
    cell = ot_text_trimmed(cell);
    cell.at += ot_text_starts_with(cell, "-") || ot_text_starts_with(cell, "+");
    ot_text whole = ot_text_take_until(&cell, mark);
    return ot_text_length(cell) == 3 && ot_text_length(whole) <= 3 && *whole.at != '0';
}

size_t ot_cell_to_point(ot_text cell, double point[3])
{
    if (ot_text_starts_with(cell, "SRID="))
        ot_text_take_until(&cell, ';');
    if (!ot_text_is(ot_text_head(cell, strlen("point")), "point") || cell.end[-1] != ')')
        return 0;
    cell = (ot_text){cell.at + strlen("point"), cell.end - 1};
    ot_text tag = ot_text_trimmed(ot_text_take_until(&cell, '('));
    if (!ot_text_is_empty(tag) && !ot_text_is_among(tag, "z m zm"))
        return 0;
    size_t count = 0;
    for (double value; ot_text_to_real(ot_text_take_word(&cell), '.', &value); count++)
        if (count < 3)
            point[count] = value;
    count -= count > 0 && ot_text_ends_with(tag, "m"); /* a measure is no coordinate */
    return ot_text_is_empty(cell) && (count == 2 || count == 3) ? count : 0;
}

static bool is_garbled_number(ot_text cell)
{
    bool has_digit = false;
    for (const char *c = cell.at; c < cell.end; c++) {
        bool is_sign = (*c == '-' || *c == '+') && (c == cell.at || ot_is_space(c[-1]));
        if (!ot_is_digit(*c) && !is_sign && !strchr(".,' \t", *c))
            return false;
        has_digit |= ot_is_digit(*c);
    }
    return has_digit;
}

ot_cell_kind ot_cell_kind_of(ot_text cell, char separator)
{
    if (ot_cell_is_real(cell, separator))
        return OT_CELL_NUMBER;
    cell = ot_text_trimmed(cell);
    if (ot_text_is_empty(cell) || ot_text_is(cell, "point empty") ||
        ot_text_is_among(cell, "na n/a #n/a <na> null none \\n"))
        return OT_CELL_MISSING;
    return is_garbled_number(cell)                  ? OT_CELL_GARBLED
           : ot_cell_to_point(cell, (double[3]){0}) ? OT_CELL_POINT
                                                    : OT_CELL_WORDS;
}
