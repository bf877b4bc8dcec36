#include "io/table/column_names.h"

size_t ot_find_column(const ot_cells *names, ot_text name)
{
    size_t found = OT_NO_COLUMN;
    for (size_t column = 0; column < names->count; column++) {
        ot_text candidate = ot_text_trimmed(names->items[column]);
        if (ot_text_starts_with(candidate, "//")) /* as CloudCompare marks its header */
            candidate.at += 2;
        if (!ot_text_equal(candidate, name))
            continue;
        if (memcmp(candidate.at, name.at, ot_text_length(name)) == 0)
            return column;
        found = ot_size_min(found, column);
    }
    return found;
}

ot_status ot_take_column(size_t *column, ot_text *list, const ot_cells *names, size_t width,
                         ot_source *source, size_t line)
{
    ot_text item = ot_text_trimmed(ot_text_take_until(list, ','));
    bool is_number = ot_text_to_size(item, column);
    *column = is_number ? *column - 1 : ot_find_column(names, item);
    if (*column < width)
        return OT_OK;
    if (is_number)
        return ot_source_fail_at(source, line, "there is no column %.*s; they run from 1 to %zu",
                                 OT_QUOTE(item), width);
    return ot_source_fail_at(source, 0, "no column is named '%.*s'; %s", OT_QUOTE(item),
                             names->count ? "see the header" : "there is no header");
}
