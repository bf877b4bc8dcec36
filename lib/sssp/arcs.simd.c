/* Comparisons of distances go into bit masks: as branches they would be mispredicted, and as store
 * addresses they would hold up the loads behind them. While one group of arcs is tested, the labels
 * of a later one and the arcs of one later still are on their way from memory. */
#include "sssp/arcs.h"

#include "base/bits.h"
#include "base/lanes.h"

enum {
    MASK_BITS = 64,
    GROUP_ARCS = OT_GRAPH_PADDING,
    BLOCK = MASK_BITS / GROUP_ARCS, /* groups to a mask */
    LABELS_AHEAD = 12,
    ARCS_AHEAD = 32
};

static const uint64_t PENDING = UINT64_C(1) << 63;

/* A bit for each vertex that was pending and within the limit. */
OT_INLINE uint64_t claim_some(const ot_sssp_march *march, const uint32_t *vertices, size_t count)
{
    double *labels = march->distances;
    const uint32_t *first = march->graph->first;
    uint64_t claimed = 0, beyond = ot_bits_of(fabs(march->limit)) + 1;
    for (size_t i = count; i-- > 0;) {
        uint32_t vertex = vertices[i];
        uint64_t label = ot_bits_of(labels[vertex]);
        __builtin_prefetch(&first[vertex]);
        labels[vertex] = ot_from_bits(label & ~PENDING);
        claimed = 2 * claimed + ((label ^ PENDING) < beyond);
    }
    return claimed;
}

OT_INLINE bool list_groups(ot_sssp_march *march, const uint32_t *vertices, uint64_t claimed)
{
    ot_arc_groups *groups = &march->groups;
    const uint32_t *first = march->graph->first;
    const double *labels = march->distances;
    if (!OT_RESERVE(groups, MASK_BITS))
        return false;
    ot_arc_group *next = groups->items + groups->count;
    size_t arcs = 0;
    march->scans += (size_t)__builtin_popcountll(claimed);
    OT_FOR_BITS (i, 0, claimed) {
        size_t tail = vertices[i];
        uint32_t arc = first[tail], left = first[tail + 1] - arc;
        double distance = labels[tail];
        arcs += left;
        if (left > GROUP_ARCS) {
            groups->count = (size_t)(next - groups->items);
            if (!OT_RESERVE(groups, left / GROUP_ARCS + MASK_BITS))
                return false;
            next = groups->items + groups->count;
            for (; left > GROUP_ARCS; arc += GROUP_ARCS, left -= GROUP_ARCS)
                *next++ = (ot_arc_group){distance, arc, (1U << GROUP_ARCS) - 1, (uint32_t)tail};
        }
        *next++ = (ot_arc_group){distance, arc, (1U << left) - 1, (uint32_t)tail};
    }
    groups->count = (size_t)(next - groups->items);
    march->arcs_scanned += arcs;
    return true;
}

bool OT_SIMD(ot_arcs_claim)(ot_sssp_march *march, const uint32_t *vertices, size_t count)
{
    for (size_t start = 0; start < count; start += MASK_BITS) {
        uint64_t claimed =
            claim_some(march, vertices + start, ot_size_min(MASK_BITS, count - start));
        if (!list_groups(march, vertices + start, claimed))
            return false;
    }
    return true;
}

/* What a test reads, copied so that it stays in registers. */
typedef struct {
    const uint32_t *heads;
    const double *weights, *labels;
    const ot_arc_group *end;
} tester;

OT_INLINE void prefetch_arcs(tester t, const ot_arc_group *group)
{
    __builtin_prefetch(t.heads + group->first_arc);
    __builtin_prefetch(t.weights + group->first_arc);
    __builtin_prefetch(t.weights + group->first_arc + GROUP_ARCS - 1);
}

OT_INLINE void prefetch_labels(tester t, const ot_arc_group *group)
{
    const uint32_t *heads = t.heads + group->first_arc;
    OT_UNROLL(4)
    for (size_t k = 0; k < GROUP_ARCS; k++)
        __builtin_prefetch(t.labels + heads[k]);
}

OT_INLINE tester start_tests(const ot_sssp_march *march, const ot_arc_group *groups, size_t count)
{
    tester t = {march->graph->heads, march->graph->weights, march->distances, groups + count};
    for (size_t i = 0; i < ot_size_min(ARCS_AHEAD, count); i++)
        prefetch_arcs(t, groups + i);
    for (size_t i = 0; i < ot_size_min(LABELS_AHEAD, count); i++)
        prefetch_labels(t, groups + i);
    return t;
}

/* A bit for each arc of a block that beats or ties its head's label. */
OT_INLINE uint64_t test_block(tester t, const ot_arc_group *group)
{
    uint64_t useful = 0;
    size_t left = (size_t)(t.end - group);
    for (size_t i = 0; i < ot_size_min(left, BLOCK); i++, group++) {
        if (i + ARCS_AHEAD < left)
            prefetch_arcs(t, group + ARCS_AHEAD);
        if (i + LABELS_AHEAD < left)
            prefetch_labels(t, group + LABELS_AHEAD);
        uint64_t bits = 0;
        OT_UNROLL(2)
        for (size_t k = 0; k < GROUP_ARCS; k += OT_F64_LANES) {
            size_t arc = group->first_arc + k;
            ot_f64v offered = group->distance + ot_f64v_load(t.weights + arc);
            ot_f64v held = ot_f64v_abs(ot_f64v_gather(t.labels, t.heads + arc));
            bits |= ot_i64v_bits(offered <= held) << k;
        }
        useful |= (bits & group->own) << i * GROUP_ARCS;
    }
    return useful;
}

size_t OT_SIMD(ot_arcs_sift)(const ot_sssp_march *march, ot_arc_group *groups, size_t count)
{
    tester t = start_tests(march, groups, count);
    size_t kept = 0;
    for (size_t start = 0; start < count; start += BLOCK) {
        for (uint64_t useful = test_block(t, groups + start); useful;) {
            size_t i = (size_t)__builtin_ctzll(useful) / GROUP_ARCS;
            useful &= ~(((UINT64_C(1) << GROUP_ARCS) - 1) << i * GROUP_ARCS);
            groups[kept++] = groups[start + i];
        }
    }
    return kept;
}

typedef struct {
    uint64_t distance;
    uint32_t head, tail;
} offer;

/* An arc that adds nothing could close a cycle of predecessors, so it names none, and
 * ot_march_finish() sees to those. */
OT_INLINE offer *list_offers(offer *next, ot_sssp_march *march, tester t, const ot_arc_group *block,
                             uint64_t useful)
{
    double limit = march->limit;
    OT_FOR_BITS (bit, 0, useful) {
        const ot_arc_group *group = block + bit / GROUP_ARCS;
        size_t arc = group->first_arc + bit % GROUP_ARCS;
        uint32_t tail = group->tail;
        double distance = group->distance + t.weights[arc];
        if (__builtin_expect(distance > limit, 0)) {
            march->met_limit = true;
            continue;
        }
        if (__builtin_expect(distance <= group->distance, 0)) {
            ot_ids *flat = &march->flat_tails;
            if (flat->count == 0 || flat->items[flat->count - 1] != tail)
                flat->items[flat->count++] = tail;
            tail = OT_NO_VERTEX;
        }
        *next++ = (offer){ot_bits_of(distance), t.heads[arc], tail};
    }
    return next;
}

OT_INLINE void accept(ot_sssp_march *march, const offer *offers, const offer *end)
{
    double *labels = march->distances;
    ot_heap_entry *improved = march->improved.items + march->improved.count;
    ot_tail_change *changes = march->changes.items + march->changes.count;
    size_t reopened = 0;
    for (; offers < end; offers++) {
        offer o = *offers;
        uint64_t label = ot_bits_of(labels[o.head]);
        if (__builtin_expect(o.distance < (label & ~PENDING), 1)) {
            reopened += label < ot_bits_of(INFINITY);
            labels[o.head] = ot_from_bits(o.distance | PENDING);
            *changes++ = (ot_tail_change){o.head, false, o.tail};
            *improved++ = (ot_heap_entry){ot_from_bits(o.distance), o.head};
        } else if (o.distance == (label & ~PENDING)) {
            *changes++ = (ot_tail_change){o.head, true, o.tail};
        }
    }
    march->improved.count = (size_t)(improved - march->improved.items);
    march->changes.count = (size_t)(changes - march->changes.items);
    march->reopened += reopened;
}

/* Offers are listed before any is accepted, so that no store of a label waits for its address. */
bool OT_SIMD(ot_arcs_relax)(ot_sssp_march *march)
{
    const ot_arc_group *groups = march->groups.items;
    size_t count = march->groups.count;
    if (count == 0)
        return true;
    tester t = start_tests(march, groups, count);
    for (size_t start = 0; start < count; start += BLOCK) {
        if (!OT_RESERVE(&march->improved, MASK_BITS) || !OT_RESERVE(&march->changes, MASK_BITS) ||
            !OT_RESERVE(&march->flat_tails, BLOCK))
            return false;
        offer offers[MASK_BITS];
        uint64_t useful = test_block(t, groups + start);
        accept(march, offers, list_offers(offers, march, t, groups + start, useful));
    }
    return true;
}
