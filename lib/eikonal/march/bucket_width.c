#include "eikonal/march/bucket_width.h"

#include "base/memory.h"

/* In nodes settled for each hurried one. */
enum { MANY_HURRIED = 12, FEW_HURRIED = 50 };

/* In nodes settled for each cell. Only the fewest are worth the risk of hurrying. */
enum { FEWEST_IN_CELL = 6, FEW_IN_CELL = 20, MOST_IN_CELL = 256 };

enum { WIDTH_FACTOR = 4, LEAST_REVIEW_NODES = 1 << 12, LEAST_LATE_NODES = 64 };

/* In the least time to cross a cell of the grid. */
static const double FIRST_WIDTH = 1.0 / 32, LEAST_WIDTH = 1.0 / 512;

/* In widths. */
static const double MOST_GUARD = 0.25;

/* The nodes that settle between two batches span a width w and a guard. Such neighbours lower an
 * estimate that falls among them by at most 3 w^2 h_max / (h_min^2 slowness); where that is less
 * than the guard, a far node is in no hurry. */
static ot_pace pace_of(const ot_medium *medium, double width)
{
    double drop = 3 * width * medium->h_max / (medium->h_min * medium->h_min);
    double guard = drop / medium->least_slowness;
    if (guard < MOST_GUARD)
        return (ot_pace){
            .width = width, .guard = guard * width, .unhurried = OT_FAR, .none_hurries = true};
    double slowness = ot_clamp(drop / MOST_GUARD, OT_LEAST_SLOWNESS, OT_WALL_SLOWNESS);
    return (ot_pace){
        .width = width, .guard = MOST_GUARD * width, .unhurried = ot_slot_of_slowness(slowness)};
}

ot_pace ot_first_pace(const ot_medium *medium)
{
    return pace_of(medium, FIRST_WIDTH * medium->h_min * medium->least_slowness);
}

bool ot_pace_is_overrun(const ot_pace *pace, size_t queued)
{
    return pace->overtaking > queued + LEAST_REVIEW_NODES;
}

/* Refining can put a slow node so far before its estimate that all the fast ground behind it is
 * late. The ring has no cells to keep that in order until it is turned back. */
static bool is_ahead(const ot_pace *pace, size_t queued)
{
    return pace->late > queued + LEAST_LATE_NODES;
}

bool ot_pace_is_due(const ot_pace *pace, size_t queued)
{
    return pace->settled >= ot_size_max(queued, LEAST_REVIEW_NODES) ||
           ot_pace_is_overrun(pace, queued) || is_ahead(pace, queued);
}

bool ot_pace_review(ot_pace *pace, const ot_medium *medium, size_t queued)
{
    size_t settled = pace->settled, cells = pace->cells, hurried = pace->hurried;
    bool is_overrun = ot_pace_is_overrun(pace, queued), turns_back = is_ahead(pace, queued);
    bool is_wide = is_overrun || settled > MOST_IN_CELL * cells ||
                   (settled > FEWEST_IN_CELL * cells && settled < MANY_HURRIED * hurried);
    bool narrows = is_wide && pace->width > LEAST_WIDTH * medium->h_min * medium->least_slowness;
    ot_pace wider = pace_of(medium, pace->width * WIDTH_FACTOR);
    size_t few = wider.none_hurries ? FEW_IN_CELL : FEWEST_IN_CELL;
    bool widens =
        !is_wide && !turns_back && settled < few * cells && settled > FEW_HURRIED * hurried;
    *pace = widens ? wider : pace_of(medium, narrows ? pace->width / WIDTH_FACTOR : pace->width);
    return narrows || widens || is_overrun || turns_back;
}
