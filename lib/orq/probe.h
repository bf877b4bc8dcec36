/* One query on its way through a structure: its region, and what it has found. */
#ifndef OT_ORQ_PROBE_H
#define OT_ORQ_PROBE_H

#include <string.h>

#include "orq/index.h"
#include "orq/squares.h"

/* 8 KB, to stay in the first-level cache. */
enum { OT_ORQ_CURSORS = 1 << 11 };

struct ot_orq_probe {
    ot_box box; /* the region, or a box around it */
    bool is_ball;
    double centre[OT_ORQ_MAX_DIM], limit; /* of a ball; the limit is on the squared distance */

    bool is_counting; /* then `tally` grows, and not `hits` */
    bool failed;      /* memory ran out */
    size_t tally;
    ot_ids hits;

    /* Where forward searches stopped, by column modulo OT_ORQ_CURSORS. They are only hints, so
     * the queries may come in any order. May be NULL. */
    uint32_t *cursors;

    /* For each node of a kd-tree, how many of its points or children are still of interest. Those
     * with none need not be searched. May be NULL. */
    const uint32_t *remaining;
};

/* Makes room for so many more hits. */
OT_INLINE bool ot_orq_expect(ot_orq_probe *probe, size_t count)
{
    if (probe->is_counting || OT_RESERVE(&probe->hits, count + OT_ORQ_PADDING))
        return true;
    probe->failed = true;
    return false;
}

/* There must be room, whether or not it is a hit. */
OT_INLINE void ot_orq_note(ot_orq_probe *probe, uint32_t id, bool is_hit)
{
    if (probe->is_counting) {
        probe->tally += is_hit;
    } else {
        probe->hits.items[probe->hits.count] = id;
        probe->hits.count += is_hit;
    }
}

OT_INLINE bool ot_orq_holds_point(const ot_orq_probe *probe, const double *point, int dim)
{
    return probe->is_ball ? ot_orq_square_between(point, probe->centre, dim) <= probe->limit
                          : ot_box_holds(&probe->box, point, point, dim);
}

OT_INLINE bool ot_orq_holds_row(const ot_orq_probe *probe, const double *row, int dim)
{
    return probe->is_ball ? ot_orq_greatest_square(probe->centre, row, dim) <= probe->limit
                          : ot_box_holds(&probe->box, row, row + dim, dim);
}

OT_INLINE bool ot_orq_meets_row(const ot_orq_probe *probe, const double *row, int dim)
{
    return probe->is_ball ? ot_orq_least_square(probe->centre, row, dim) <= probe->limit
                          : ot_box_meets(&probe->box, row, dim);
}

/* Takes points that are known to lie in the region. */
static inline void ot_orq_take_all(ot_orq_probe *probe, const uint32_t *ids, size_t count)
{
    if (probe->is_counting) {
        probe->tally += count;
    } else if (ot_orq_expect(probe, count)) {
        memcpy(probe->hits.items + probe->hits.count, ids, count * sizeof *ids);
        probe->hits.count += count;
    }
}

/* Takes those of these points that lie in the region. */
void ot_orq_take_tested(const ot_orq_index *index, ot_orq_probe *probe, const uint32_t *ids,
                        size_t count);

/* How many of these points, which ascend along `axis`, are below `value`; or not above it. */
size_t ot_orq_count_below(const ot_orq_index *index, const uint32_t *ids, size_t count, int axis,
                          double value);
size_t ot_orq_count_up_to(const ot_orq_index *index, const uint32_t *ids, size_t count, int axis,
                          double value);

#endif
