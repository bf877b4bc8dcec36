/* Searching the kd-tree by region. Invariant: a subtree is passed over only if it misses the
 * region, or has no points of interest left. */
#include "orq/keys.h"
#include "orq/trees/kdtree.h"

/* Settles a node by its bounds alone, if they lie wholly inside the region or outside it. */
OT_INLINE bool settle_by_domain(const ot_orq_index *index, ot_orq_probe *probe, size_t node,
                                int dim)
{
    const double *bounds = ot_kd_bounds(index->own, node, dim);
    if (!ot_orq_holds_row(probe, bounds, dim))
        return !ot_orq_meets_row(probe, bounds, dim);
    ot_kd_range range = ot_kd_range_of(node, index->count);
    ot_orq_take_all(probe, index->ids + range.first, range.end - range.first);
    return true;
}

/* A region that covers a branch reaches both its sides, so only then is the domain looked at. */
OT_INLINE void descend(const ot_orq_index *index, ot_orq_probe *probe, bool by_domain, bool is_ball,
                       int dim)
{
    const ot_kd_tree *tree = index->own;
    ot_orq_lanes region;
    ot_orq_spread(&region, probe, is_ball, dim);
    ot_orq_marks marks;
    size_t waiting[OT_KD_MOST_LEVELS], depth = 0, node = 1, marked = 0;
    const uint32_t *remaining = by_domain ? NULL : probe->remaining;
    for (;;) {
        bool is_wanted = !remaining || remaining[node] > 0;
        if (is_wanted && node < tree->leaves) {
            const ot_kd_split *cut = &tree->splits[node];
            bool left = probe->box.lo[cut->axis] <= cut->left_top;
            bool right = probe->box.hi[cut->axis] >= cut->right_bottom;
            if (left != right) {
                node = 2 * node + right;
                continue;
            }
            if (left && !(by_domain && settle_by_domain(index, probe, node, dim))) {
                waiting[depth++] = 2 * node + 1;
                node = 2 * node;
                continue;
            }
        } else if (is_wanted && !(by_domain && settle_by_domain(index, probe, node, dim))) {
            ot_kd_range leaf = ot_kd_range_of(node, index->count);
            for (size_t at = leaf.first; at < leaf.end; at += OT_ORQ_STEP)
                marked =
                    ot_orq_mark(index, probe, &marks, marked, &region, at, leaf.end, is_ball, dim);
        }
        if (depth == 0)
            break;
        node = waiting[--depth];
    }
    ot_orq_take_marked(index, probe, &marks, marked);
}

OT_INLINE void find(const ot_orq_index *index, ot_orq_probe *probe, bool by_domain)
{
    if (probe->is_ball)
        OT_WITH_DIM(index->dim, descend, index, probe, by_domain, true);
    else
        OT_WITH_DIM(index->dim, descend, index, probe, by_domain, false);
}

void OT_SIMD(ot_kd_find)(const ot_orq_index *index, ot_orq_probe *probe)
{
    find(index, probe, false);
}

void OT_SIMD(ot_kd_find_by_domain)(const ot_orq_index *index, ot_orq_probe *probe)
{
    if (probe->remaining) /* a subtree that is taken whole would bring all its points again */
        OT_SIMD(ot_kd_find)(index, probe);
    else
        find(index, probe, true);
}
