/* The sweep's recursion. Boxes and points are picked by building masks and walking their bits,
 * which is faster than a store that depends on a comparison. */
#include "base/bits.h"
#include "base/lanes.h"
#include "boxeval/sweep.h"

enum {
    WORD = 64,
    NEAR_TERMS_BYTES = 16 << 20 /* the most that is copied for the sake of the cache */
};

typedef struct {
    uint32_t *at;
    size_t count;
} picks;

/* The points `from` to `to` - 1 of a part, along its last open axis. */
typedef struct {
    const ot_sweep_part *parent;
    uint32_t from, to;
    double first, last; /* their coordinates */
    picks spanning, crossing;
    const uint32_t *order[OT_AXES];
    const uint32_t *new_rank[OT_AXES]; /* for each rank in the parent */
} slab;

OT_INLINE ot_i32v load(const uint32_t *from)
{
    ot_i32v v;
    memcpy(&v, from, sizeof v);
    return v;
}

OT_INLINE void pick_bits(picks *to, uint64_t bits, size_t first)
{
    uint32_t *next = to->at + to->count;
    to->count += (size_t)__builtin_popcountll(bits);
    OT_FOR_BITS (i, 0, bits)
        *next++ = (uint32_t)first + (uint32_t)i;
}

/* A box that holds none of the parent's points is dropped here. */
static void pick_boxes(slab *s)
{
    const ot_sweep_part *parent = s->parent;
    int axis = parent->axis;
    int32_t from = (int32_t)s->from, to = (int32_t)s->to;
    for (size_t first = 0; first < parent->boxes; first += WORD) {
        uint64_t meets = 0, spans = 0;
        size_t count = ot_size_min(WORD, parent->boxes - first);
        for (size_t i = 0; i < count; i += OT_F32_LANES) {
            ot_i32v lo = load(parent->lo[axis] + first + i),
                    hi = load(parent->hi[axis] + first + i);
            ot_i32v inside = (lo < to) & (hi > from) & (lo < hi);
            for (int below = 0; below < axis; below++)
                inside &= load(parent->lo[below] + first + i) < load(parent->hi[below] + first + i);
            meets |= (uint64_t)ot_i32v_bits(inside) << i;
            spans |= (uint64_t)ot_i32v_bits((lo <= from) & (hi >= to)) << i;
        }
        meets &= ot_low_bits(count);
        pick_bits(&s->spanning, meets & spans, first);
        pick_bits(&s->crossing, meets & ~spans, first);
    }
}

/* A hat is one polynomial only to either side of its peak. */
static void hold_back_peaks(slab *s, const ot_term_form *form)
{
    size_t kept = 0;
    for (size_t i = 0; i < s->spanning.count; i++) {
        uint32_t box = s->spanning.at[i];
        const double *term = ot_sweep_term(s->parent, s->parent->term[box]);
        double peak = ot_hat_peak(term, form->dim, s->parent->axis);
        if (s->first < peak && peak <= s->last)
            s->crossing.at[s->crossing.count++] = box;
        else
            s->spanning.at[kept++] = box;
    }
    s->spanning.count = kept;
}

static void hold_back_all(slab *s)
{
    memcpy(s->crossing.at + s->crossing.count, s->spanning.at,
           s->spanning.count * sizeof *s->spanning.at);
    s->crossing.count += s->spanning.count;
    s->spanning.count = 0;
}

/* Keeps the points whose rank is from `least` to `least` + `range`, in their order. */
static void pick_points(uint32_t *kept, uint32_t *restrict new_rank, const uint32_t *order,
                        size_t count, const uint32_t *rank, uint32_t least, uint32_t range)
{
    uint32_t total = 0;
    for (size_t first = 0; first < count; first += WORD) {
        uint64_t bits = 0;
        size_t size = ot_size_min(WORD, count - first);
        for (size_t i = 0; i < size; i++) {
            bool is_kept = rank[order[first + i]] - least <= range;
            new_rank[first + i] = total;
            total += is_kept;
            bits |= (uint64_t)is_kept << i;
        }
        OT_FOR_BITS (i, first, bits)
            *kept++ = order[i];
    }
    new_rank[count] = total;
}

static bool order_points(slab *s, const ot_sweep *sweep, ot_ids *room)
{
    const ot_sweep_part *parent = s->parent;
    size_t count = s->to - s->from, each = count + parent->points + 1;
    if (!OT_RESERVE(room, (size_t)parent->axis * each))
        return false;
    const uint32_t *own = s->order[parent->axis] = parent->order[parent->axis] + s->from;
    const uint32_t *rank = sweep->rank[parent->axis];
    for (int axis = 0; axis < parent->axis; axis++) {
        uint32_t *order = room->items + (size_t)axis * each;
        pick_points(order, order + count, parent->order[axis], parent->points, rank, rank[own[0]],
                    rank[own[count - 1]] - rank[own[0]]);
        s->order[axis] = order;
        s->new_rank[axis] = order + count;
    }
    return true;
}

static void rerank(ot_sweep_part *part, const slab *s, int axis, const uint32_t *picked)
{
    const uint32_t *old_lo = s->parent->lo[axis], *old_hi = s->parent->hi[axis];
    uint32_t *restrict lo = part->lo[axis], *restrict hi = part->hi[axis];
    size_t count = part->boxes;
    if (axis < s->parent->axis) {
        const uint32_t *new_rank = s->new_rank[axis];
        for (size_t i = 0; i < count; i++) {
            lo[i] = new_rank[old_lo[picked[i]]];
            hi[i] = new_rank[old_hi[picked[i]]];
        }
        return;
    }
    uint32_t from = s->from, to = s->to;
    for (size_t i = 0; i < count; i++) {
        uint32_t low = old_lo[picked[i]], high = old_hi[picked[i]];
        lo[i] = (low > from ? low : from) - from;
        hi[i] = (high < to ? high : to) - from;
    }
}

/* The slab's points with some of its boxes, open up to `axis`. */
static bool make_part(ot_sweep_part *part, const slab *s, picks boxes, int axis, ot_ids *room)
{
    if (!OT_RESERVE(room, boxes.count * (2 * (size_t)axis + 3) + OT_SWEEP_PADDING))
        return false;
    part->axis = axis;
    part->points = s->to - s->from;
    part->boxes = boxes.count;
    part->terms = s->parent->terms;
    part->stride = s->parent->stride;
    part->term = room->items;
    for (size_t i = 0; i < boxes.count; i++)
        room->items[i] = s->parent->term[boxes.at[i]];
    for (int open = 0; open <= axis; open++) {
        part->order[open] = s->order[open];
        part->lo[open] = room->items + (2 * (size_t)open + 1) * boxes.count;
        part->hi[open] = part->lo[open] + boxes.count;
        rerank(part, s, open, boxes.at);
    }
    return true;
}

/* A part with several open axes reads each term many times, so it pays to have them together.
 * Boxes that will not be read again are left out, by letting the rows overlap. */
static bool bring_terms_near(ot_sweeper *sweeper, ot_sweep_part *part)
{
    enum { AHEAD = 16 };
    const ot_boxeval *function = sweeper->sweep->function;
    const ot_term_form *form = &function->form;
    size_t skipped = form->local || form->basis == OT_BASIS_HAT ? 0 : 2 * (size_t)form->dim;
    size_t stride = form->width - skipped;
    if (part->axis == 0 || part->terms != function->terms ||
        part->boxes * stride * sizeof(double) > NEAR_TERMS_BYTES)
        return true;
    if (!OT_RESERVE(&sweeper->near_terms, skipped + part->boxes * stride))
        return false;
    double *to = sweeper->near_terms.items + skipped;
    for (size_t i = 0; i < part->boxes; i++) {
        if (i + AHEAD < part->boxes)
            ot_sweep_prefetch(*form, part, part->term[i + AHEAD]);
        const double *from = ot_sweep_term(part, part->term[i]) + skipped;
        for (size_t c = 0; c < stride; c++)
            *to++ = from[c];
        part->term[i] = (uint32_t)i;
    }
    part->terms = sweeper->near_terms.items;
    part->stride = stride;
    return true;
}

static bool visit(ot_sweeper *sweeper, const ot_sweep_part *parent, size_t from, size_t to,
                  int depth);

static bool solve(ot_sweeper *sweeper, const ot_sweep_part *part, int depth)
{
    if (part->points <= OT_SWEEP_LEAF && part->axis > 0) {
        ot_sweep_leaf(sweeper->sweep, part);
        return true;
    }
    if (part->axis == 0)
        return ot_sweep_line(sweeper, part);
    size_t half = ot_pieces(part->points, OT_SWEEP_LEAF) / 2 * OT_SWEEP_LEAF;
    return visit(sweeper, part, 0, half, depth + 1) &&
           visit(sweeper, part, half, part->points, depth + 1);
}

static bool visit(ot_sweeper *sweeper, const ot_sweep_part *parent, size_t from, size_t to,
                  int depth)
{
    const ot_sweep *sweep = sweeper->sweep;
    const ot_term_form *form = &sweep->function->form;
    ot_sweep_level *level = &sweeper->levels[depth];
    int axis = parent->axis;
    if (!OT_RESERVE(&level->picks, 2 * parent->boxes + 1))
        return false;
    slab s = {.parent = parent,
              .from = (uint32_t)from,
              .to = (uint32_t)to,
              .first = ot_sweep_coordinate(sweep, parent->order[axis][from], axis),
              .last = ot_sweep_coordinate(sweep, parent->order[axis][to - 1], axis),
              .spanning.at = level->picks.items,
              .crossing.at = level->picks.items + parent->boxes};
    pick_boxes(&s);
    if (s.spanning.count + s.crossing.count == 0)
        return true;
    if (form->basis == OT_BASIS_HAT)
        hold_back_peaks(&s, form);
    if (axis == 0 || to - from <= OT_SWEEP_LEAF || s.spanning.count < 2 * ot_sweep_sum_cost(form))
        hold_back_all(&s);
    if (!order_points(&s, sweep, &level->points))
        return false;

    ot_sweep_part part;
    sweeper->origin[axis] = ot_midway(s.first, s.last);
    if (s.spanning.count && !(make_part(&part, &s, s.spanning, axis - 1, &level->boxes) &&
                              bring_terms_near(sweeper, &part) && solve(sweeper, &part, depth)))
        return false;
    return !s.crossing.count ||
           (make_part(&part, &s, s.crossing, axis, &level->boxes) && solve(sweeper, &part, depth));
}

bool OT_SIMD(ot_sweep_halving)(ot_sweeper *sweeper, size_t from, size_t to)
{
    return visit(sweeper, &sweeper->sweep->whole, from, to, 0);
}
