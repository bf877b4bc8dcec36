/* The recursion of the nested segment trees, run depth first over a batch of points, so that no
 * tree is stored. A part of the problem is halved by its points along its last open axis. The
 * boxes that span a half go on with one axis fewer, and the others are halved again.
 *
 * Coordinates are replaced by ranks among the part's own points. */
#ifndef OT_BOXEVAL_SWEEP_H
#define OT_BOXEVAL_SWEEP_H

#include "boxeval/function.h"

enum {
    OT_SWEEP_LEAF = 64,   /* so many points are the bits of a word */
    OT_SWEEP_DEPTH = 32,  /* every step halves the points */
    OT_SWEEP_PADDING = 64 /* numbers that may be read past a column of boxes */
};

typedef struct {
    int axis; /* the axes above it are settled: all its boxes hold all its points there */
    size_t points, boxes;
    const uint32_t *order[OT_AXES]; /* its points, ascending along each axis */
    const double *terms;
    size_t stride;                       /* less than a row where the terms' boxes were left out */
    uint32_t *term;                      /* of each box, in `terms` */
    uint32_t *lo[OT_AXES], *hi[OT_AXES]; /* a box holds order[lo] to order[hi - 1] */
} ot_sweep_part;

/* The points are renumbered along the last axis, so that a part's lie close in memory. */
typedef struct {
    const ot_boxeval *function;
    ot_sweep_part whole;
    double *points, *answers;
    uint32_t *rank[OT_AXES]; /* of each point in whole.order */
    uint8_t *bit;            /* of each point in the leaf that it is in just now */
} ot_sweep;

typedef struct {
    ot_ids picks, points, boxes;
} ot_sweep_level;

/* The points that a term holds along the first axis. */
typedef struct {
    uint32_t term, first, last;
} ot_sweep_run;

/* Those that any of several runs holds; none if `last` is 0. */
typedef struct {
    uint32_t first, last;
} ot_sweep_reach;

/* What a thread works with. Start from zero. */
typedef struct {
    _Alignas(OT_CACHE_LINE) const ot_sweep *sweep;
    double origin[OT_AXES]; /* on the settled axes: within the part */
    ot_sweep_level levels[OT_SWEEP_DEPTH];
    ot_doubles near_terms; /* copies, side by side */
    ot_doubles sums;       /* all zero between uses */
    OT_ARRAY(ot_sweep_run) runs;
    OT_ARRAY(ot_sweep_reach) reaches;
} ot_sweeper;

/* All that return bool return false if memory runs out. */

/* Fills `points`, `rank` and `whole`; release rank[0] and whole.term. `rows` gets the row of each
 * point among the queries. */
bool ot_sweep_rank(ot_sweep *sweep, uint32_t *rows, const ot_boxeval_queries *queries);

/* Answers the points `from` to `to` - 1 of the whole. */
typedef bool ot_sweep_kernel(ot_sweeper *sweeper, size_t from, size_t to);
OT_SIMD_DECLARE(ot_sweep_kernel, ot_sweep_halving);

/* The two ends of the recursion: a part with few points, and one with a single open axis. */
void ot_sweep_leaf(const ot_sweep *sweep, const ot_sweep_part *part);
bool ot_sweep_line(ot_sweeper *sweeper, const ot_sweep_part *part);

static inline const double *ot_sweep_term(const ot_sweep_part *part, uint32_t term)
{
    return part->terms + term * part->stride;
}

/* Asks for a term's coefficients. */
OT_INLINE void ot_sweep_prefetch(ot_term_form form, const ot_sweep_part *part, uint32_t term)
{
    __builtin_prefetch(ot_sweep_term(part, term) + 2 * form.dim);
    __builtin_prefetch(ot_sweep_term(part, term) + form.width - 1);
}

/* About how many terms can be evaluated at a point for the price of evaluating a sum there. */
static inline size_t ot_sweep_sum_cost(const ot_term_form *form)
{
    return 2 + (form->basis == OT_BASIS_HAT ? form->sum_width / (size_t)form->dim : 0);
}

static inline double ot_sweep_coordinate(const ot_sweep *sweep, uint32_t point, int axis)
{
    return sweep->points[point * (size_t)sweep->function->form.dim + (size_t)axis];
}

#endif
