/* The roles of the columns in a table of numbers. Each kind of row has a rule that goes by names.
 * Where that finds nothing, the numeric columns are taken in order, and under a header with a
 * doubt. */
#include "io/table/layout/columns.h"

#include "io/table/layout/axes.h"

enum { MOST_PLAIN_AXES = 3, ALL = OT_COLUMN_LIMIT };

static bool is_set_aside(const ot_choice *choice, size_t column)
{
    if (!choice->request->set_aside)
        return false;
    ot_text wanted = ot_text_of(choice->request->set_aside);
    size_t number;
    return column == (ot_text_to_size(wanted, &number)
                          ? number - 1
                          : ot_find_column(&choice->layout->names, wanted));
}

/* An id or a label may be a number, but it measures nothing. */
static bool may_measure(const ot_choice *choice, size_t column)
{
    ot_row_kind kind = choice->request->kind;
    if (choice->layout->roles[column] >= 0 || choice->layout->roles[column] == OT_COLUMN_POINT ||
        ot_choice_is_index(choice, column) || is_set_aside(choice, column))
        return false;
    if (kind == OT_ROWS_NUMBERS || kind == OT_ROWS_KEYS ||
        (kind == OT_ROWS_HATS && ot_choice_means(choice, column, OT_NAME_HAT_INDEX)))
        return true;
    return !ot_choice_means(choice, column, OT_NAME_ID) &&
           !ot_choice_means(choice, column, OT_NAME_LABEL);
}

static bool is_numeric(ot_cell_kind kind)
{
    return kind == OT_CELL_NUMBER || kind == OT_CELL_GARBLED;
}

/* Takes numeric columns in order, until there are `count` values. */
static void take_numeric(ot_choice *choice, size_t count)
{
    ot_table_layout *layout = choice->layout;
    for (size_t column = 0; column < layout->width && layout->used < count; column++) {
        if (!may_measure(choice, column))
            continue;
        ot_cell_kind kind = ot_choice_holds(choice, column);
        if (is_numeric(kind))
            ot_choice_take(choice, column);
        else
            layout->roles[column] = OT_COLUMN_WORDS;
        if (kind == OT_CELL_MISSING && !ot_text_is_empty(ot_choice_name(choice, column)))
            ot_choice_doubt(choice, "'%.*s' is passed over, since it is empty",
                            OT_QUOTE(ot_choice_name(choice, column)));
    }
}

/* The first numeric column from `column` on that has not been taken. */
static size_t next_spare(ot_choice *choice, size_t column)
{
    for (; column < choice->layout->width; column++)
        if (may_measure(choice, column) &&
            (!choice->sample || is_numeric(ot_sample_column(choice->sample, column, false))))
            return column;
    return OT_NO_COLUMN;
}

static void take_height(ot_choice *choice)
{
    size_t column = ot_find_meaning(&choice->layout->names, OT_NAME_HEIGHT, NULL);
    if (column != OT_NO_COLUMN && choice->layout->used == 2)
        ot_choice_take(choice, column);
}

static ot_name_list all_names(const ot_choice *choice)
{
    return ot_names_of_values(choice->layout, 0, choice->layout->used);
}

/* An x alone may be anything, and vel_x a component beside coordinates of another name. */
static bool is_weakly_named(ot_choice *choice)
{
    size_t column = ot_column_with_role(choice->layout, 0), spare = next_spare(choice, 0);
    ot_name_match match;
    if (spare == OT_NO_COLUMN || !ot_name_means(ot_choice_name(choice, column), OT_NAME_X, &match))
        return false;
    return choice->layout->used == 1 || (match.rest.text[0] && !strstr(match.rest.text, "coord"));
}

/* The rules. `count` is how many values are asked for, or 0. False if the names do not tell. */

static bool name_points(ot_choice *choice, size_t count)
{
    ot_table_layout *layout = choice->layout;
    ot_meaning x =
        choice->request->options.dim ? OT_NAME_UNKNOWN : ot_take_axes(choice, count ? count : ALL);
    size_t named = layout->used;
    size_t dim = count ? count : (size_t)choice->request->suggested_dim;
    if (x && (dim == 3 || (!dim && x == OT_NAME_EAST)))
        take_height(choice);
    if ((!dim && layout->used > named) || (x == OT_NAME_X && is_weakly_named(choice)))
        ot_choice_doubt(choice, "the coordinates are taken to be %s; `columns` decides",
                        all_names(choice).text);
    return x && layout->used >= count;
}

/* A value that is missing throughout is still the value, as the rows will then say. */
static void take_empty_column(ot_choice *choice)
{
    for (size_t column = 0; column < choice->layout->names.count; column++) {
        if (choice->layout->roles[column] == OT_COLUMN_WORDS &&
            !ot_text_is_empty(ot_choice_name(choice, column)) &&
            ot_choice_holds(choice, column) == OT_CELL_MISSING) {
            ot_choice_take(choice, column);
            choice->doubt.message[0] = '\0';
            return;
        }
    }
}

/* With no other column, the last axis is the value. */
static bool name_samples(ot_choice *choice, size_t count)
{
    ot_table_layout *layout = choice->layout;
    ot_meaning x = ot_take_axes(choice, count ? count - 1 : ALL);
    size_t axes = layout->used;
    take_numeric(choice, count ? count : ALL);
    if (layout->used == 2 && axes == 2)
        take_empty_column(choice);
    if (layout->used > axes + 1 || (layout->used == 2 && x != OT_NAME_X && axes == 2))
        ot_choice_doubt(choice,
                        "the value is taken to be %s, as a function of %s; `columns` decides",
                        ot_names_of_values(layout, layout->used - 1, layout->used).text,
                        ot_names_of_values(layout, 0, layout->used - 1).text);
    return axes > 1 || (axes == 1 && layout->used == 2);
}

/* One more column, right after the coordinates, would be the start time without the header. */
static bool name_sources(ot_choice *choice, size_t count)
{
    (void)count;
    ot_table_layout *layout = choice->layout;
    ot_meaning x = ot_take_axes(choice, ALL);
    if (layout->used < 2)
        return false;
    size_t axes = layout->used, first = ot_column_with_role(layout, 0);
    if (x != OT_NAME_X)
        take_height(choice);
    size_t places = layout->used, spare = next_spare(choice, first + 1);
    for (size_t column = 0; column < layout->width; column++)
        if (ot_choice_means(choice, column, OT_NAME_START_TIME) && may_measure(choice, column) &&
            is_numeric(ot_choice_holds(choice, column)))
            ot_choice_take(choice, column);
    bool has_time = layout->used > places;
    if (!has_time && spare != OT_NO_COLUMN && next_spare(choice, spare + 1) == OT_NO_COLUMN)
        ot_choice_take(choice, spare);
    if (x != OT_NAME_X && layout->used > axes + has_time)
        ot_choice_doubt(
            choice, "%s are taken as the coordinates and perhaps a start time; `columns` decides",
            all_names(choice).text);
    return true;
}

static bool name_boxes(ot_choice *choice, size_t count)
{
    (void)count;
    return ot_take_faces(choice);
}

static bool name_cells(ot_choice *choice, size_t count)
{
    (void)count;
    size_t level = ot_find_meaning(&choice->layout->names, OT_NAME_LEVEL, "");
    ot_named_box box = ot_find_box(&choice->layout->names);
    for (size_t column = 0; box.dim && level == OT_NO_COLUMN && column < choice->layout->width;
         column++) {
        bool is_face = false;
        for (size_t axis = 0; axis < box.dim; axis++)
            is_face |= column == box.low[axis] || column == box.high[axis];
        level = !is_face && next_spare(choice, column) == column ? column : level;
    }
    ot_choice_take(choice, level);
    return ot_take_faces(choice);
}

/* Takes the columns with this meaning by their numbers, c0 c1 c2, and tells how many. */
static size_t take_numbered(ot_choice *choice, ot_meaning meaning)
{
    enum { MOST_NUMBERED = 64 };
    size_t columns[MOST_NUMBERED], before = choice->layout->used;
    for (size_t number = 0; number < MOST_NUMBERED; number++)
        columns[number] = OT_NO_COLUMN;
    for (size_t column = 0; column < choice->layout->names.count; column++) {
        ot_name_match match;
        size_t number = 0;
        if (!ot_name_means(ot_choice_name(choice, column), meaning, &match))
            continue;
        bool has_number = ot_text_to_size(ot_text_of(match.rest.text), &number);
        if ((match.rest.text[0] && !has_number) || number >= MOST_NUMBERED ||
            columns[number] != OT_NO_COLUMN)
            return 0;
        columns[number] = column;
    }
    for (size_t number = 0; number < MOST_NUMBERED; number++)
        ot_choice_take(choice, columns[number]);
    return choice->layout->used - before;
}

/* Whether other names suit a polynomial is for the reader of terms to say, which knows the basis.
 */
static bool name_terms(ot_choice *choice, size_t count)
{
    (void)count;
    if (!ot_take_faces(choice))
        return false;
    size_t faces = choice->layout->used;
    take_numeric(choice, ALL);
    size_t columns = choice->layout->used;
    if (columns > faces + choice->layout->named_dim + 1)
        return true; /* the numbers of a tensor basis may be powers: c10 before c01 */
    for (size_t column = 0; column < choice->layout->width; column++)
        if (choice->layout->roles[column] >= (int)faces &&
            !ot_choice_means(choice, column, OT_NAME_COEFFICIENT))
            return true;
    for (size_t column = 0; column < choice->layout->width; column++)
        if (choice->layout->roles[column] >= (int)faces)
            choice->layout->roles[column] = OT_COLUMN_IGNORED;
    choice->layout->used = faces;
    take_numbered(choice, OT_NAME_COEFFICIENT);
    take_numeric(choice, ALL);
    return true;
}

static bool name_hats(ot_choice *choice, size_t count)
{
    (void)count;
    ot_table_layout *layout = choice->layout;
    size_t dim = take_numbered(choice, OT_NAME_LEVEL);
    if (dim == 0 || take_numbered(choice, OT_NAME_HAT_INDEX) != dim)
        return false;
    layout->named_dim = dim;
    ot_choice_take(choice, ot_find_column(&layout->names, ot_text_of("surplus")));
    size_t named = layout->used;
    take_numeric(choice, 2 * dim + 1);
    if (layout->used > named && next_spare(choice, 0) != OT_NO_COLUMN)
        ot_choice_doubt(choice, "%s is taken as the surplus; name that column surplus",
                        ot_names_of_values(layout, named, layout->used).text);
    return true;
}

static bool name_keys(ot_choice *choice, size_t count)
{
    (void)count;
    ot_choice_take(choice, ot_find_meaning(&choice->layout->names, OT_NAME_KEY, NULL));
    return choice->layout->used > 0;
}

static const struct {
    bool (*by_name)(ot_choice *choice, size_t count);
    const char *reading; /* what the columns are taken as by position; NULL if that is no guess */
    bool has_axes;
} rules[] = {
    [OT_ROWS_POINTS] = {name_points, "the coordinates; `columns` decides", true},
    [OT_ROWS_NUMBERS] = {NULL, NULL, false},
    [OT_ROWS_KEYS] = {name_keys, NULL, false},
    [OT_ROWS_SAMPLES] = {name_samples, "the coordinates and then the value; `columns` decides",
                         true},
    [OT_ROWS_SOURCES] = {name_sources,
                         "the coordinates and perhaps a start time; `columns` decides", true},
    [OT_ROWS_BOXES] = {name_boxes, "lows and then highs; name them as xmin and xmax to be sure",
                       false},
    [OT_ROWS_TERMS] = {name_terms,
                       "lows, highs and coefficients; name the faces as xmin and xmax to be sure",
                       false},
    [OT_ROWS_CELLS] = {name_cells,
                       "a level, lows and highs; name the faces as xmin and xmax to be sure",
                       false},
    [OT_ROWS_HATS] = {name_hats,
                      "levels, indices and a surplus; name them as level_1 and index_1 to be sure",
                      false},
};

/* Do the names leave nothing to doubt: x z, or x1 x2 x3, or just what -d asks for? */
static bool names_are_plain(ot_choice *choice)
{
    const ot_table_layout *layout = choice->layout;
    bool has_axes = rules[choice->request->kind].has_axes, are_places = true, skips_axis = false;
    for (size_t column = 0; column < layout->names.count; column++) {
        bool is_axis = ot_meaning_axis(ot_name_meaning(ot_choice_name(choice, column))) >= 0;
        if (layout->roles[column] >= 0)
            are_places &=
                (is_axis && has_axes) || ot_choice_means(choice, column, OT_NAME_NUMBERED);
        skips_axis |= layout->roles[column] < 0 && is_axis;
    }
    size_t least = choice->request->kind == OT_ROWS_SAMPLES ? 2 : 1;
    if (choice->request->options.dim)
        return are_places || !skips_axis;
    return (are_places || layout->used == least) && next_spare(choice, 0) == OT_NO_COLUMN;
}

/* An index that nothing names shows only in that it counts, beside columns that do not. */
static bool starts_with_a_count(ot_choice *choice)
{
    enum { WITH_SPARE = 3, WITHOUT = 8 };
    const ot_table_layout *layout = choice->layout;
    if (!choice->sample || layout->roles[0] != 0 || layout->width < 3 ||
        choice->request->options.dim)
        return false;
    size_t rows = ot_sample_counts_rows(choice->sample);
    if (rows < WITH_SPARE)
        return false;
    return next_spare(choice, 0) != OT_NO_COLUMN || (rows >= WITHOUT && layout->shows_mark);
}

static void take_in_order(ot_choice *choice, size_t count)
{
    ot_table_layout *layout = choice->layout;
    for (size_t column = 0; column < layout->width; column++)
        layout->roles[column] = OT_COLUMN_IGNORED;
    layout->used = layout->named_dim = 0;
    choice->doubt.message[0] = '\0';
    take_numeric(choice, count ? count : ALL);

    const char *reading = rules[choice->request->kind].reading;
    if (reading && layout->names.count > 0 && !names_are_plain(choice))
        ot_choice_doubt(choice, "%s %s taken as %s", all_names(choice).text,
                        layout->used == 1 ? "is" : "are", reading);
    if (reading && starts_with_a_count(choice))
        ot_choice_doubt(choice,
                        "column 1 counts the rows, as an index would, but is taken with "
                        "the others as %s",
                        reading);
}

static ot_status fail_too_few(ot_choice *choice, size_t count)
{
    const ot_table_layout *layout = choice->layout;
    ot_text cell;
    for (size_t column = 0; layout->width >= count && column < layout->width; column++)
        if (layout->roles[column] == OT_COLUMN_WORDS &&
            ot_sample_cell(choice->sample, 0, column, true, &cell))
            return ot_source_fail_at(choice->source, layout->first_line,
                                     "expected %zu number%s, but column %zu holds '%.*s'", count,
                                     ot_plural(count), column + 1, OT_QUOTE(cell));
    bool has_ids = layout->names.count > layout->used;
    return ot_source_fail_at(
        choice->source, layout->first_line, "expected %zu number%s a row, found %zu%s", count,
        ot_plural(count), layout->used,
        has_ids ? " beside any index, id or name; `columns` can choose those" : "");
}

ot_status ot_choose_columns(ot_choice *choice)
{
    ot_table_layout *layout = choice->layout;
    const ot_table_request *request = choice->request;
    size_t count = ot_table_request_dim(request);
    if (request->options.columns)
        ot_choice_take_listed(choice);
    else if (rules[request->kind].by_name && rules[request->kind].by_name(choice, count))
        layout->evidence = OT_BY_NAME;
    else
        take_in_order(choice, count);
    if (choice->source->status != OT_OK)
        return choice->source->status;

    if (layout->used < ot_size_max(count, 1))
        return fail_too_few(choice, ot_size_max(count, 1));
    if (request->kind == OT_ROWS_POINTS && !count && layout->used > MOST_PLAIN_AXES) {
        ot_error_set(
            choice->source->err,
            "there are %zu numeric columns; say which are coordinates with `dim` or `columns`",
            layout->used);
        ot_error_locate(choice->source->err, choice->source->name, layout->first_line);
        return OT_EOPTION;
    }
    if (rules[request->kind].has_axes)
        ot_share_axes(choice);
    return OT_OK;
}
