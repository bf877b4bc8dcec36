/* Regions in a periodic domain. On each axis a box wraps into one interval or two, so it falls
 * into disjoint pieces, and no point is found twice however large it is. */
#include "orq/query.h"

double ot_orq_square_to(const ot_orq_index *index, const double *centre, size_t id)
{
    const double *point = ot_orq_point(index, id);
    double square = 0;
    for (int axis = 0; axis < index->dim; axis++) {
        double gap = fabs(point[axis] - centre[axis]);
        if (index->periodic)
            gap = ot_min(gap, index->domain.hi[axis] - index->domain.lo[axis] - gap);
        square += gap * gap;
    }
    return square;
}

/* More than the rounding of a distance that is measured across a face. */
static double slack(const ot_box *domain, int axis)
{
    double size = ot_max(fabs(domain->lo[axis]), fabs(domain->hi[axis]));
    return isinf(size) ? 0 : 0x1p-48 * size;
}

/* Is the probe's box clear of the faces, so that no image matters? */
static bool stays_in_domain(const ot_orq_index *index, const ot_orq_probe *probe)
{
    const ot_box *domain = &index->domain;
    bool stays = true;
    for (int axis = 0; axis < index->dim; axis++)
        stays &= probe->box.lo[axis] - slack(domain, axis) > domain->lo[axis] &&
                 probe->box.hi[axis] + slack(domain, axis) < domain->hi[axis];
    return stays;
}

/* Finds the pieces of `whole`, of which the probe's box has the axes before `axis`. */
static void find_pieces(const ot_orq_index *index, ot_orq_probe *probe, const ot_box *whole,
                        int axis)
{
    if (axis == index->dim) {
        index->find(index, probe);
        return;
    }
    double period = index->domain.hi[axis] - index->domain.lo[axis];
    double width = whole->hi[axis] - whole->lo[axis], lo = -INFINITY, hi = INFINITY;
    if (isinf(period)) {
        lo = whole->lo[axis], hi = whole->hi[axis];
    } else if (width < period) {
        double from = ot_orq_wrap(&index->domain, axis, whole->lo[axis]);
        double to = ot_orq_wrap(&index->domain, axis, whole->hi[axis]);
        if (from > to) {
            probe->box.lo[axis] = -INFINITY, probe->box.hi[axis] = to;
            find_pieces(index, probe, whole, axis + 1);
            lo = from;
        } else if (to - from > width - period / 2) { /* else rounding made its ends pass */
            lo = from, hi = to;
        }
    }
    probe->box.lo[axis] = lo, probe->box.hi[axis] = hi;
    find_pieces(index, probe, whole, axis + 1);
}

static void find_ball(const ot_orq_index *index, ot_orq_probe *probe, ot_box whole)
{
    for (int axis = 0; axis < index->dim; axis++) {
        whole.lo[axis] -= slack(&index->domain, axis);
        whole.hi[axis] += slack(&index->domain, axis);
    }
    bool is_counting = probe->is_counting;
    probe->is_ball = probe->is_counting = false;
    find_pieces(index, probe, &whole, 0);
    probe->is_ball = true;
    probe->is_counting = is_counting;

    size_t candidates = probe->hits.count;
    probe->hits.count = 0;
    for (size_t i = 0; i < candidates; i++) {
        uint32_t id = probe->hits.items[i];
        ot_orq_note(probe, id, ot_orq_square_to(index, probe->centre, id) <= probe->limit);
    }
}

void ot_orq_find_periodic(const ot_orq_index *index, ot_orq_probe *probe)
{
    ot_box whole = probe->box;
    if (stays_in_domain(index, probe))
        index->find(index, probe);
    else if (probe->is_ball)
        find_ball(index, probe, whole);
    else
        find_pieces(index, probe, &whole, 0);
}
