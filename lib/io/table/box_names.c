#include "io/table/box_names.h"

enum { LONGEST_NAME = 16, NONE = -1 };

/* Of an axis's two faces, the low one has the lower rank. */
typedef struct {
    int axis, rank;
} face;

static int rank_of(ot_text side)
{
    static const char *const sides[] = {"min", "lo", "low", "lower", "0",    "1",
                                        "2",   "3",  "max", "hi",    "high", "upper"};
    for (size_t rank = 0; rank < OT_COUNT(sides); rank++)
        if (ot_text_is(side, sides[rank]))
            return (int)rank;
    return NONE;
}

static int axis_of(char letter)
{
    return letter >= 'x' && letter <= 'z' ? letter - 'x' : NONE;
}

/* Such as xmin, X_max, minX, y0, lo_2 or west. */
static face face_of(ot_text name)
{
    static const char *const compass[] = {"west", "east", "south", "north"};
    char letters[LONGEST_NAME], *end = letters;
    for (; name.at < name.end && end < letters + LONGEST_NAME; name.at++)
        if (!strchr(" _-.", *name.at))
            *end++ = ot_lower(*name.at);
    if (end - letters < 2)
        return (face){NONE, NONE};
    for (int point = 0; point < (int)OT_COUNT(compass); point++)
        if (ot_text_is((ot_text){letters, end}, compass[point]))
            return (face){point / 2, point % 2};
    if (axis_of(letters[0]) != NONE)
        return (face){axis_of(letters[0]), rank_of((ot_text){letters + 1, end})};
    bool is_numbered = end[-1] >= '1' && end[-1] <= '9' && !ot_is_digit(letters[0]);
    return (face){is_numbered ? end[-1] - '1' : axis_of(end[-1]),
                  rank_of((ot_text){letters, end - 1})};
}

size_t ot_find_box_columns(size_t columns[2 * OT_MOST_NAMED_AXES], const ot_cells *names)
{
    struct {
        size_t count, column[2];
        int rank[2];
    } axes[OT_MOST_NAMED_AXES] = {0};
    size_t dim = 0;
    for (size_t column = 0; column < names->count; column++) {
        face found = face_of(names->items[column]);
        if (found.axis == NONE || found.rank == NONE)
            continue;
        size_t seen = axes[found.axis].count++;
        if (seen == 2)
            return 0;
        dim += seen == 0;
        axes[found.axis].column[seen] = column;
        axes[found.axis].rank[seen] = found.rank;
    }
    size_t listed = 0;
    for (size_t axis = 0; axis < OT_MOST_NAMED_AXES; axis++) {
        if (axes[axis].count == 1)
            return 0;
        if (axes[axis].count == 0)
            continue;
        bool is_swapped = axes[axis].rank[0] > axes[axis].rank[1];
        columns[listed] = axes[axis].column[is_swapped];
        columns[dim + listed++] = axes[axis].column[!is_swapped];
    }
    return 2 * dim;
}
