#include "io/table/columns.h"

#include "io/table/box_names.h"
#include "io/table/column_names.h"

static const char *const axis_names[] = {"x", "y", "z"};

size_t ot_table_request_dim(const ot_table_request *request)
{
    if (!request->options.columns)
        return (size_t)(request->options.dim ? request->options.dim : request->expected_dim);
    size_t count = 1;
    for (const char *c = request->options.columns; *c; c++)
        count += *c == ',';
    return count;
}

static size_t count_axis_names(const ot_cells *names)
{
    size_t count = 0;
    while (count < OT_COUNT(axis_names) &&
           ot_find_column(names, ot_text_of(axis_names[count])) != OT_NO_COLUMN)
        count++;
    return count;
}

bool ot_names_suit(const ot_cells *names, const ot_table_request *request)
{
    if (!request->options.columns)
        return count_axis_names(names) >= 2;
    ot_text list = ot_text_of(request->options.columns);
    return ot_find_column(names, ot_text_trimmed(ot_text_take_until(&list, ','))) != OT_NO_COLUMN;
}

static ot_status choose_listed(ot_table_layout *layout, ot_source *source, const char *columns,
                               size_t count, const ot_cells *names)
{
    for (ot_text list = ot_text_of(columns); layout->used < count;) {
        size_t column;
        if (ot_take_column(&column, &list, names, layout->width, source, layout->first_line) !=
            OT_OK)
            return ot_source_failure(source);
        if (layout->roles[column] >= 0)
            return ot_source_fail_at(source, 0, "column %zu is asked for twice", column + 1);
        layout->roles[column] = (int)layout->used++;
    }
    return OT_OK;
}

/* Such as "1 234" or "1.234,5": meant as a number, so not to be passed over like a name. */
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

/* The first `count` numeric columns, or all of them for 0. */
static void choose_numeric(ot_table_layout *layout, size_t count, const ot_cells *first_row)
{
    for (size_t column = 0; column < layout->width && (!count || layout->used < count); column++) {
        bool is_numeric = !first_row || is_garbled_number(first_row->items[column]) ||
                          ot_cell_is_real(first_row->items[column], layout->dialect.separator);
        layout->roles[column] = is_numeric ? (int)layout->used++ : OT_COLUMN_WORDS;
    }
}

/* The other columns keep their order. */
static void put_first(ot_table_layout *layout, size_t moved)
{
    int from = layout->roles[moved];
    for (size_t column = 0; column < layout->width; column++)
        layout->roles[column] += layout->roles[column] >= 0 && layout->roles[column] < from;
    layout->roles[moved] = from < 0 ? from : 0;
}

static void put_axes_first(ot_table_layout *layout, const ot_cells *names, size_t axes)
{
    while (axes-- > 0)
        put_first(layout, ot_find_column(names, ot_text_of(axis_names[axes])));
}

static void put_box_first(ot_table_layout *layout, const ot_cells *names, bool after_one)
{
    size_t columns[2 * OT_MOST_NAMED_AXES], faces = ot_find_box_columns(columns, names);
    for (size_t face = faces; face-- > 0;)
        put_first(layout, columns[face]);
    for (size_t column = 0; after_one && column < layout->width; column++)
        if (layout->roles[column] == (int)faces) {
            put_first(layout, column);
            break;
        }
}

static ot_status fail_too_few(const ot_table_layout *layout, ot_source *source, size_t count,
                              const ot_cells *first_row)
{
    for (size_t column = 0; first_row && layout->width >= count && column < layout->width; column++)
        if (layout->roles[column] == OT_COLUMN_WORDS)
            return ot_source_fail_at(
                source, layout->first_line, "expected %zu number%s, but column %zu holds '%.*s'",
                count, ot_plural(count), column + 1, OT_QUOTE(first_row->items[column]));
    return ot_source_fail_at(source, layout->first_line, "expected %zu numbers a row, found %zu",
                             count, layout->used);
}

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

ot_status ot_choose_columns(ot_table_layout *layout, ot_source *source,
                            const ot_table_request *request, const ot_cells *names,
                            const ot_cells *first_row)
{
    ot_status status = ot_ignore_columns(layout, source);
    if (status != OT_OK)
        return status;
    size_t count = ot_table_request_dim(request), named = count_axis_names(names);
    if (request->options.columns)
        return choose_listed(layout, source, request->options.columns, count, names);
    if (!request->all_numeric && !request->options.dim && named >= ot_size_max(count, 1))
        return choose_listed(layout, source, "x,y,z", count ? count : named, names);

    choose_numeric(layout, count, first_row);
    if (layout->used < ot_size_max(count, 1))
        return fail_too_few(layout, source, ot_size_max(count, 1), first_row);
    if (request->axes_first && (named >= 2 || layout->used == 2))
        put_axes_first(layout, names, named);
    if (request->boxes_first)
        put_box_first(layout, names, request->after_one);
    if (!count && !request->all_numeric && layout->used > 3) {
        status = ot_fail(
            source->err, OT_EOPTION,
            "there are %zu numeric columns; say which are coordinates with `dim` or `columns`",
            layout->used);
        ot_error_locate(source->err, source->name, layout->first_line);
    }
    return status;
}
