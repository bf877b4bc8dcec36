#include "io/table/layout/choice.h"

#include <stdio.h>

ot_status ot_ignore_columns(ot_table_layout *layout, ot_source *source)
{
    if (layout->width > OT_COLUMN_LIMIT)
        return ot_source_fail_at(source, layout->first_line, "a table may have at most %d columns",
                                 OT_COLUMN_LIMIT);
    layout->roles = ot_alloc(layout->width, sizeof *layout->roles);
    if (!layout->roles)
        return ot_source_fail_memory(source);
    for (size_t column = 0; column < layout->width; column++)
        layout->roles[column] = OT_COLUMN_IGNORED;
    return OT_OK;
}

ot_text ot_choice_name(const ot_choice *choice, size_t column)
{
    const ot_cells *names = &choice->layout->names;
    return column < names->count ? names->items[column] : ot_text_of("");
}

bool ot_choice_means(const ot_choice *choice, size_t column, ot_meaning meaning)
{
    return column < choice->layout->names.count &&
           ot_name_means(ot_choice_name(choice, column), meaning, NULL);
}

/* An index may have several levels, but after it come names: a title may be indented too. */
bool ot_choice_is_index(const ot_choice *choice, size_t column)
{
    enum { MOST_LEVELS = 4 };
    const ot_cells *names = &choice->layout->names;
    size_t levels = 0;
    while (levels < ot_size_min(names->count, MOST_LEVELS) &&
           ot_text_is_empty(names->items[levels]))
        levels++;
    bool are_names = levels < names->count &&
                     (levels + 1 == names->count || !ot_text_is_empty(names->items[levels + 1]));
    return column + 1 == choice->reserved || (column < levels && are_names) ||
           ot_choice_means(choice, column, OT_NAME_ROW_INDEX) ||
           ot_text_is(ot_choice_name(choice, column), "...1");
}

/* A named column is worth waiting for. One without a name may be just a separator too many. */
ot_cell_kind ot_choice_holds(ot_choice *choice, size_t column)
{
    ot_sample *sample = choice->sample;
    if (!sample)
        return OT_CELL_NUMBER;
    return ot_sample_column(sample, column,
                            choice->request->options.skip_missing ||
                                !ot_text_is_empty(ot_choice_name(choice, column)));
}

void ot_choice_take(ot_choice *choice, size_t column)
{
    if (column != OT_NO_COLUMN && choice->layout->roles[column] < 0)
        choice->layout->roles[column] = (int)choice->layout->used++;
}

ot_status ot_choice_take_listed(ot_choice *choice)
{
    ot_table_layout *layout = choice->layout;
    ot_text list = ot_text_of(choice->request->options.columns);
    layout->evidence = OT_BY_OPTION;
    for (size_t count = ot_table_request_dim(choice->request), column; layout->used < count;) {
        if (ot_take_column(&column, &list, &layout->names, layout->width, choice->source,
                           layout->first_line) != OT_OK)
            return ot_source_failure(choice->source);
        if (layout->roles[column] >= 0)
            return ot_source_fail_at(choice->source, 0, "column %zu is asked for twice",
                                     column + 1);
        ot_choice_take(choice, column);
    }
    return OT_OK;
}

bool ot_choice_take_axis_names(ot_choice *choice)
{
    const ot_table_options *options = &choice->request->options;
    ot_table_layout *layout = choice->layout;
    size_t count =
        options->axis_names && !options->columns ? ot_table_request_dim(choice->request) : 0;
    if (count != (size_t)choice->request->expected_dim)
        return false;
    for (size_t axis = 0; axis < count; axis++)
        for (size_t column = 0; column < layout->width && layout->used == axis; column++)
            if (ot_text_is(ot_choice_name(choice, column), options->axis_names[axis]))
                ot_choice_take(choice, column);
    if (count > 0 && layout->used == count) {
        layout->evidence = OT_BY_NAME;
        return true;
    }
    for (size_t column = 0; column < layout->width; column++)
        layout->roles[column] = OT_COLUMN_IGNORED;
    layout->used = 0;
    return false;
}

size_t ot_column_with_role(const ot_table_layout *layout, size_t role)
{
    for (size_t column = 0; column < layout->width; column++)
        if (layout->roles[column] == (int)role)
            return column;
    return OT_NO_COLUMN;
}

ot_name_list ot_names_of_values(const ot_table_layout *layout, size_t first, size_t end)
{
    ot_name_list list = {""};
    for (size_t role = first, used = 0; role < end && used < sizeof list.text; role++) {
        size_t column = ot_column_with_role(layout, role);
        ot_text name = column < layout->names.count ? layout->names.items[column] : ot_text_of("");
        const char *gap = role == first ? "" : role + 1 < end ? ", " : " and ";
        char *to = list.text + used;
        size_t room = sizeof list.text - used;
        used += (size_t)(column == OT_NO_COLUMN ? snprintf(to, room, "%sthe point's", gap)
                         : ot_text_is_empty(name)
                             ? snprintf(to, room, "%scolumn %zu", gap, column + 1)
                             : snprintf(to, room, "%s'%.*s'", gap, OT_QUOTE(name)));
    }
    return list;
}

void ot_choice_doubt(ot_choice *choice, const char *format, ...)
{
    if (choice->doubt.message[0])
        return;
    va_list arguments;
    va_start(arguments, format);
    ot_error_vset(&choice->doubt, format, arguments);
    va_end(arguments);
}
