#include "thb/projectors/domain.h"

#include <string.h>

enum { LEAF = 'l', SPLIT = 's', OUTSIDE = 'o' };

/* A local fit is a dense problem, so one on an ungraded mesh needs a limit. */
enum { MOST_THB_LEAVES = 2000, MOST_HB_LEAVES = 6000 };

static uint32_t first_cell(const ot_thb_space *space, uint32_t bspline)
{
    ot_thb_box support = ot_thb_support(space, bspline);
    return ot_thb_find_cell(space, &support.lo);
}

ot_thb_box ot_thb_extended_support(const ot_thb_space *space, uint32_t bspline)
{
    ot_thb_box own = ot_thb_support(space, bspline), all = own;
    uint32_t cell = first_cell(space, bspline);
    while ((cell = space->cells.items[cell].parent) != OT_THB_NONE) {
        const uint32_t *coarser = ot_thb_on_cell(space, cell);
        for (int i = 0; i < space->per_cell; i++) {
            if (!ot_thb_is_active(space, coarser[i]))
                continue;
            ot_thb_box other =
                ot_thb_at_level(ot_thb_support(space, coarser[i]), own.lo.level, space->dim);
            for (int axis = 0; axis < space->dim && ot_thb_holds(&other, &own.hi); axis++) {
                all.lo.at[axis] = ot_int_min(all.lo.at[axis], other.lo.at[axis]);
                all.hi.at[axis] = ot_int_max(all.hi.at[axis], other.hi.at[axis]);
            }
        }
    }
    return all;
}

/* Lists the cells of the base, and tells whether they all exist. A cell's B-splines name the
 * cells after it, which saves most of the hashing. */
static bool list_base(ot_thb_domain *domain, const ot_thb_space *space)
{
    const ot_thb_box *base = &domain->base;
    uint32_t first = ot_thb_find_cell(space, &base->lo);
    if (first == OT_THB_NONE)
        return false;
    const uint32_t *near = ot_thb_on_cell(space, first);
    int64_t order = space->degree + 1;
    domain->base_cells.count = 0;
    ot_spline_index at = base->lo;
    do {
        int64_t i = at.at[0] - base->lo.at[0], j = at.at[1] - base->lo.at[1];
        int64_t k = at.at[2] - base->lo.at[2];
        uint32_t cell = i < order && j < order && k < order
                            ? space->bsplines.items[near[(k * order + j) * order + i]].cell
                            : ot_thb_find_cell(space, &at);
        if (cell == OT_THB_NONE)
            return false;
        domain->base_cells.items[domain->base_cells.count++] = cell;
    } while (ot_thb_next(&at, base));
    return true;
}

static bool descend(ot_thb_domain *domain, const ot_thb_space *space, const ot_thb_box *box,
                    uint32_t number, size_t most_leaves)
{
    const ot_thb_cell *cell = &space->cells.items[number];
    int64_t level = cell->index.level;
    if (level > domain->base.lo.level && level <= box->lo.level) {
        ot_thb_box here = ot_thb_at_level(*box, level, space->dim);
        if (!ot_thb_holds(&here, &cell->index)) {
            domain->is_whole = false;
            return OT_PUSH(&domain->tree, OUTSIDE);
        }
    }
    if (!cell->children) {
        domain->finest_level = ot_int_max(domain->finest_level, level);
        domain->is_too_large |= domain->leaves.count >= most_leaves;
        return OT_PUSH(&domain->tree, LEAF) && OT_PUSH(&domain->leaves, number);
    }
    bool ok = OT_PUSH(&domain->tree, SPLIT);
    for (uint32_t child = 0; ok && !domain->is_too_large && child < 1U << space->dim; child++)
        ok = descend(domain, space, box, cell->children + child, most_leaves);
    return ok;
}

bool ot_thb_cover(ot_thb_domain *domain, const ot_thb_space *space, const ot_thb_box *box,
                  size_t most_leaves)
{
    domain->leaves.count = domain->tree.count = 0;
    domain->is_whole = true;
    domain->is_too_large = false;
    domain->finest_level = domain->steps = 0;

    /* Level by level from the coarse end, since the box may span very many cells of its own. */
    int64_t level = box->lo.level, longest = 0;
    for (int axis = 0; axis < space->dim; axis++)
        longest = ot_int_max(longest, ot_thb_extent(box, axis));
    for (; level > 0 && longest > 4 * (space->degree + 1); longest /= 2)
        level--;
    do {
        domain->base = ot_thb_at_level(*box, level--, space->dim);
        domain->base_cells.count = 0;
        if (!OT_RESERVE(&domain->base_cells, ot_thb_volume(&domain->base)))
            return false;
    } while (!list_base(domain, space));

    for (size_t i = 0; i < domain->base_cells.count; i++)
        if (!descend(domain, space, box, domain->base_cells.items[i], most_leaves))
            return false;
    return true;
}

/* k cells have 2k + 1 smart nodes for k + degree unknowns, so a box that the boundary has cut
 * grows inward to degree - 1 cells. False if the whole domain has fewer. */
static bool grow_inward(ot_thb_box *box, const ot_thb_space *space)
{
    int64_t least = space->degree - 1;
    for (int axis = 0; axis < space->dim; axis++) {
        int64_t cells = ot_spline_cells(&space->shape, box->lo.level, axis);
        if (cells < least)
            return false;
        box->hi.at[axis] = ot_int_max(box->hi.at[axis], least - 1);
        box->lo.at[axis] = ot_int_min(box->lo.at[axis], cells - least);
    }
    return true;
}

bool ot_thb_domain_of(ot_thb_domain *domain, const ot_thb_space *space, uint32_t bspline,
                      ot_spline_basis basis, bool wanted)
{
    bool is_hb = basis == OT_SPLINE_HB;
    size_t most_leaves = is_hb ? MOST_HB_LEAVES : MOST_THB_LEAVES;
    ot_thb_box box =
        is_hb ? ot_thb_extended_support(space, bspline) : ot_thb_support(space, bspline);
    ot_thb_box grown = box;
    if (wanted && grow_inward(&grown, space)) {
        if (!ot_thb_cover(domain, space, &grown, most_leaves))
            return false;
        /* A THB coefficient is the restricted HB one only while no leaf is coarser. */
        int64_t level = domain->base.lo.level;
        if (domain->is_whole && !domain->is_too_large && domain->finest_level <= level + 1 &&
            (is_hb || level == box.lo.level)) {
            domain->steps = domain->finest_level > level ? 4 : 2;
            return true;
        }
    }
    return ot_thb_cover(domain, space, &box, most_leaves);
}

void ot_thb_flatten(ot_thb_domain *domain)
{
    size_t count = domain->leaves.count = domain->tree.count = domain->base_cells.count;
    memcpy(domain->leaves.items, domain->base_cells.items, count * sizeof(uint32_t));
    memset(domain->tree.items, LEAF, count);
    domain->finest_level = domain->base.lo.level;
    domain->steps = 2;
}

void ot_thb_domain_free(ot_thb_domain *domain)
{
    ot_free(domain->base_cells.items);
    ot_free(domain->leaves.items);
    ot_free(domain->tree.items);
    *domain = (ot_thb_domain){0};
}
