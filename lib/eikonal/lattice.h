/* The state of one march: the nodes inside a border of walls, which spares every test of bounds.
 * A `place` numbers a node of this padded grid. */
#ifndef OT_EIKONAL_LATTICE_H
#define OT_EIKONAL_LATTICE_H

#include <stdatomic.h>

#include "base/heap.h"
#include "base/simd.h"
#include "eikonal/sources.h"

/* A node's state. One that a neighbour's time would be news to has the bit OT_LISTENS. */
enum {
    OT_LISTENS = 1,
    OT_QUEUED = 0,               /* will be tried in good time, whatever its neighbours do */
    OT_FAR = OT_LISTENS,         /* has not heard from any neighbour */
    OT_WAITING = 2 | OT_LISTENS, /* has, but is queued too late or not at all */
    OT_SETTLED = 2,              /* its time is final; walls are too */
    OT_STATE = 3,
    OT_OFFERED = 4 /* beside any of these: a source offers it a time */
};

/* What to solve, and how. */
typedef struct {
    const ot_medium *medium;
    const ot_sources *sources;
    const double *known; /* as the problem's init; may be NULL */
    double side;         /* 1, or -1 to solve for minus the time on the negative side */
    int order;
    bool factored, labelled;
    double max_time;
    ot_run run;
} ot_march_plan;

typedef struct {
    ot_march_plan plan;
    const ot_medium *medium;
    uint32_t row, layer; /* strides; in 2-D one layer holds everything */
    size_t places;
    ptrdiff_t place_step[OT_STEPS_3D], node_step[OT_STEPS_3D];
    bool has_walls;
    double *time;                  /* inf until settled, NaN in walls */
    atomic_uchar *state;           /* see ot_state_of() */
    int32_t *label;                /* NULL unless the plan is labelled; valid once settled */
    OT_ARRAY(ot_heap_entry) seeds; /* known nodes beside unknown ones, and offers */
} ot_lattice;

/* Free the lattice even if this fails. */
ot_status ot_lattice_create(ot_lattice *lattice, const ot_march_plan *plan, ot_error *err);
void ot_lattice_free(ot_lattice *lattice);

/* Takes the border off, in place, and hands over the times and any labels.
 * Returns how many nodes were reached. */
size_t ot_lattice_harvest(ot_lattice *lattice, double **times, int32_t **labels);

/* The label that a node gets from those of its neighbours that are settled no later than `latest`.
 */
int32_t ot_lattice_inherit(const ot_lattice *lattice, uint32_t place, double latest);

/* A node's source, to factor about; NULL if there is none. */
static inline const ot_point_source *ot_lattice_source(const ot_lattice *lattice, int32_t label)
{
    return lattice->plan.factored && label >= 0 ? &lattice->plan.sources->items[label] : NULL;
}

/* The factored schemes keep the time that a node's own source offers: it is the more accurate. */
static inline void ot_lattice_weigh_offer(const ot_lattice *lattice, const ot_offer *offer,
                                          double *time, int32_t *label)
{
    if (offer->time < *time || (offer->time == *time && offer->label < *label) ||
        (lattice->plan.factored && offer->label == *label)) {
        *time = offer->time;
        *label = offer->label;
    }
}

/* Threads that race to wake a node all store the same state, so no ordering is needed. */
OT_INLINE unsigned ot_state_of(const ot_lattice *lattice, size_t place)
{
    return atomic_load_explicit(&lattice->state[place], memory_order_relaxed);
}

OT_INLINE void ot_set_state(const ot_lattice *lattice, size_t place, unsigned state)
{
    atomic_store_explicit(&lattice->state[place], (unsigned char)state, memory_order_relaxed);
}

OT_INLINE ot_index ot_index_at(const ot_lattice *lattice, uint32_t place)
{
    bool is_3d = lattice->medium->dim == 3;
    uint32_t k = is_3d ? place / lattice->layer : 0, rest = place - k * lattice->layer;
    return (ot_index){{(ptrdiff_t)(rest % lattice->row) - 1, (ptrdiff_t)(rest / lattice->row) - 1,
                       (ptrdiff_t)k - is_3d}};
}

OT_INLINE uint32_t ot_place_of(const ot_lattice *lattice, ot_index index)
{
    return (uint32_t)(index.at[0] + 1 + (index.at[1] + 1) * lattice->row +
                      (index.at[2] + (lattice->medium->dim == 3)) * lattice->layer);
}

/* Second-order differences extrapolate from two nodes. They are used only while the time rises
 * between those by at most this many times what the local speed allows. */
#define OT_STEEPEST_RISE 2.0

/* The two marches. Both return false if memory runs out. */
typedef struct ot_ordering ot_ordering;
bool ot_march_adjacent(ot_lattice *lattice);
bool ot_march_diagonal(ot_lattice *lattice, const ot_ordering *ordering);

#endif
