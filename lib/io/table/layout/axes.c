#include "io/table/layout/axes.h"

static ot_axis_order agreed_order(const ot_choice *choice)
{
    const ot_axes *axes = choice->request->options.axes;
    return axes ? axes->order : OT_AXES_UNNAMED;
}

/* Plain names come before those with a prefix; then the kind that the other input has; then x y. */
static ot_meaning find_plane(ot_choice *choice, ot_name_pair *best)
{
    const ot_axes *agreed = choice->request->options.axes;
    ot_meaning found = OT_NAME_UNKNOWN;
    int best_score = 0;
    for (int x = OT_NAME_X; x <= OT_NAME_EAST; x += 2) {
        ot_name_pair pair;
        if (!ot_find_pair(&pair, &choice->layout->names, (ot_meaning)x))
            continue;
        bool is_alike = agreed_order(choice) && agreed->geographic == (x == OT_NAME_LON);
        int score = 1 + is_alike + (!pair.rest.text[0] ? 4 : x != OT_NAME_X ? 2 : 0);
        if (score == best_score)
            best->rivals++;
        if (score > best_score)
            *best = pair, best_score = score, found = (ot_meaning)x;
    }
    return found;
}

static bool take_point_column(ot_choice *choice, size_t most)
{
    ot_table_layout *layout = choice->layout;
    ot_text cell;
    if (!choice->sample || most < 2 || !ot_sample_cell(choice->sample, 0, 0, true, &cell))
        return false;
    const ot_cells *cells = &choice->sample->cells;
    for (size_t column = 0; column < ot_size_min(cells->count, layout->width); column++) {
        size_t dim = ot_cell_to_point(cells->items[column], (double[3]){0});
        if (dim == 0)
            continue;
        layout->roles[column] = OT_COLUMN_POINT;
        layout->used = layout->named_dim = ot_size_min(dim, most);
        layout->is_y_first = agreed_order(choice) == OT_AXES_Y_FIRST;
        return true;
    }
    return false;
}

ot_meaning ot_take_axes(ot_choice *choice, size_t most)
{
    ot_table_layout *layout = choice->layout;
    ot_name_pair pair = {0};
    ot_meaning x = find_plane(choice, &pair);
    if (!x && take_point_column(choice, most))
        return OT_NAME_X;
    if (!x) {
        ot_choice_take(choice, ot_find_column(&layout->names, ot_text_of("x")));
        layout->named_dim = layout->used;
        return layout->used ? OT_NAME_X : OT_NAME_UNKNOWN;
    }

    bool is_y_first = agreed_order(choice) ? agreed_order(choice) == OT_AXES_Y_FIRST
                                           : x != OT_NAME_X && pair.columns[1] < pair.columns[0];
    size_t columns[] = {pair.columns[is_y_first], pair.columns[!is_y_first],
                        ot_find_meaning(&layout->names, OT_NAME_Z, pair.rest.text)};
    if (most > 3 && columns[2] != OT_NO_COLUMN &&
        ot_choice_holds(choice, columns[2]) == OT_CELL_MISSING) {
        layout->roles[columns[2]] = OT_COLUMN_WORDS; /* a form's column that was not filled in */
        columns[2] = OT_NO_COLUMN;
    }
    for (size_t axis = 0; axis < ot_size_min(most, OT_COUNT(columns)); axis++)
        ot_choice_take(choice, columns[axis]);
    layout->named_dim = layout->used;

    const char *taken = "are taken as the coordinates";
    ot_name_list names = ot_names_of_values(layout, 0, layout->used);
    if (pair.rivals > 0)
        ot_choice_doubt(choice, "%s %s, though other columns are named so too; `columns` decides",
                        names.text, taken);
    if (is_y_first && x == OT_NAME_X)
        ot_choice_doubt(choice, "%s %s, in the order of the other input; `columns` decides",
                        names.text, taken);
    return x;
}

bool ot_take_faces(ot_choice *choice)
{
    ot_table_layout *layout = choice->layout;
    ot_named_box box = ot_find_box(&layout->names);
    layout->is_y_first = box.has_directions && agreed_order(choice) == OT_AXES_Y_FIRST;
    for (int is_high = 0; is_high < 2; is_high++) {
        const size_t *faces = is_high ? box.high : box.low;
        for (size_t axis = 0; axis < box.dim; axis++)
            ot_choice_take(choice, faces[axis ^ (layout->is_y_first && axis < 2)]);
    }
    ot_axes *agreed = choice->request->options.axes;
    if (box.has_directions && agreed && !agreed->order)
        *agreed =
            (ot_axes){OT_AXES_X_FIRST, !ot_choice_means(choice, box.low[0], OT_NAME_X) &&
                                           !ot_text_has(ot_choice_name(choice, box.low[1]), 'y')};
    layout->named_dim = box.dim;
    return box.dim > 0;
}

static ot_meaning meaning_of_value(const ot_choice *choice, size_t role)
{
    return ot_name_meaning(ot_choice_name(choice, ot_column_with_role(choice->layout, role)));
}

void ot_share_axes(ot_choice *choice)
{
    ot_table_layout *layout = choice->layout;
    ot_axes *agreed = choice->request->options.axes;
    ot_meaning first = meaning_of_value(choice, 0), second = meaning_of_value(choice, 1);
    bool are_named = ot_meaning_axis(first) >= 0 && ot_meaning_axis(second) >= 0 &&
                     ot_meaning_axis(first) + ot_meaning_axis(second) == 1;
    bool is_point = ot_column_with_role(layout, 0) == OT_NO_COLUMN;
    if (are_named)
        layout->is_y_first = ot_meaning_axis(first) == 1;
    if (!agreed || !(are_named || is_point))
        return;
    ot_axis_order order = layout->is_y_first ? OT_AXES_Y_FIRST : OT_AXES_X_FIRST;
    if (!agreed->order)
        *agreed = (ot_axes){order, first == OT_NAME_LON || first == OT_NAME_LAT};
    if (agreed->order != order)
        ot_choice_doubt(choice,
                        "%s are taken in this order, but the other input names its axes "
                        "the other way round; `columns` decides",
                        ot_names_of_values(layout, 0, 2).text);
}
