#include "eikonal/march/bucket_width.h"

#include "base/memory.h"

/* These thresholds trade two costs: an eager update takes a whole vector batch for one node, and a
 * bucket has a fixed cost however few it holds. The gaps between them keep the width from
 * swinging. In nodes settled for each eager update: */
enum { MANY_EAGER = 12, FEW_EAGER = 50 };

/* In nodes settled for each bucket. Only the fewest are worth the risk of eager updates. */
enum { FEWEST_IN_BUCKET = 6, FEW_IN_BUCKET = 20, MOST_IN_BUCKET = 256 };

/* A new width refiles the whole front, so steps are large and reviews rare. */
enum { WIDTH_FACTOR = 4, LEAST_REVIEW_NODES = 1 << 12, LEAST_LATE_NODES = 64 };

/* In the least time to cross a cell of the grid. At the first, no update on cubic cells is eager.
 */
static const double FIRST_WIDTH = 1.0 / 32, LEAST_WIDTH = 1.0 / 512;

/* In widths. */
static const double MOST_GUARD = 0.25;

/* The nodes that settle between two batches span a width w and a guard. Such neighbours lower an
 * estimate that falls among them by at most 3 w^2 h_max / (h_min^2 slowness); where that is less
 * than the guard, a far node can wait. */
static ot_bucket_width control_of(const ot_medium *medium, double width)
{
    double drop = 3 * width * medium->h_max / (medium->h_min * medium->h_min);
    double guard = drop / medium->least_slowness;
    if (guard < MOST_GUARD)
        return (ot_bucket_width){
            .width = width, .guard = guard * width, .least_lazy = OT_FAR, .none_is_eager = true};
    double slowness = ot_clamp(drop / MOST_GUARD, OT_LEAST_SLOWNESS, OT_WALL_SLOWNESS);
    return (ot_bucket_width){
        .width = width, .guard = MOST_GUARD * width, .least_lazy = ot_state_of_slowness(slowness)};
}

ot_bucket_width ot_bucket_width_start(const ot_medium *medium)
{
    return control_of(medium, FIRST_WIDTH * medium->h_min * medium->least_slowness);
}

bool ot_bucket_width_is_overrun(const ot_bucket_width *control, size_t queued)
{
    return control->eager_far > queued + LEAST_REVIEW_NODES;
}

/* Refining can put a slow node so far before its estimate that all the fast nodes behind it are
 * late. The queue has no buckets to keep those in order until it is turned back. */
static bool is_ahead(const ot_bucket_width *control, size_t queued)
{
    return control->late > queued + LEAST_LATE_NODES;
}

bool ot_bucket_width_is_due(const ot_bucket_width *control, size_t queued)
{
    return control->settled >= ot_size_max(queued, LEAST_REVIEW_NODES) ||
           ot_bucket_width_is_overrun(control, queued) || is_ahead(control, queued);
}

bool ot_bucket_width_review(ot_bucket_width *control, const ot_medium *medium, size_t queued)
{
    size_t settled = control->settled, buckets = control->buckets, eager = control->eager;
    bool is_overrun = ot_bucket_width_is_overrun(control, queued),
         turns_back = is_ahead(control, queued);
    bool is_wide = is_overrun || settled > MOST_IN_BUCKET * buckets ||
                   (settled > FEWEST_IN_BUCKET * buckets && settled < MANY_EAGER * eager);
    bool narrows = is_wide && control->width > LEAST_WIDTH * medium->h_min * medium->least_slowness;
    ot_bucket_width wider = control_of(medium, control->width * WIDTH_FACTOR);
    size_t few = wider.none_is_eager ? FEW_IN_BUCKET : FEWEST_IN_BUCKET;
    bool widens = !is_wide && !turns_back && settled < few * buckets && settled > FEW_EAGER * eager;
    *control = widens
                   ? wider
                   : control_of(medium, narrows ? control->width / WIDTH_FACTOR : control->width);
    return narrows || widens || is_overrun || turns_back;
}
