/* Answering one query of any shape, with any structure. */
#ifndef OT_ORQ_QUERY_H
#define OT_ORQ_QUERY_H

#include "orq/knn_heap.h"
#include "orq/probe.h"

static inline size_t ot_orq_query_count(const ot_orq_index *index, const ot_orq_queries *queries)
{
    return queries->rows ? queries->rows->rows : index->count;
}

static inline const double *ot_orq_query_row(const ot_orq_index *index,
                                             const ot_orq_queries *queries, size_t query)
{
    const ot_table *rows = queries->rows;
    return rows ? rows->values + query * rows->columns : ot_orq_point(index, query);
}

static inline bool ot_orq_has_radius(const ot_orq_queries *queries)
{
    return queries->shape == OT_ORQ_BALLS ||
           (queries->shape == OT_ORQ_NEAREST && queries->within_radius);
}

/* With no_self: the point that a query leaves out. */
static inline size_t ot_orq_own_point(const ot_orq_queries *queries, size_t query)
{
    return queries->rows ? queries->first_point + query : query;
}

/* How far along an axis a point can be whose distance, with its rounding and any underflow,
 * comes out as at most `radius`. */
static inline double ot_orq_reach(double radius)
{
    return radius * (1 + 0x1p-40) + 0x1p-520;
}

/* The box of a query, or one around its ball. For the nearest, just the centre. */
OT_INLINE void ot_orq_outline(ot_box *box, const ot_orq_queries *queries, const double *row,
                              int dim)
{
    ot_orq_shape shape = queries->shape;
    double reach = shape == OT_ORQ_BALLS ? ot_orq_reach(queries->radius) : 0;
    const double *hi = shape == OT_ORQ_BOXES ? row + dim : row;
    OT_UNROLL(3)
    for (int axis = 0; axis < dim; axis++) {
        double half = shape == OT_ORQ_AROUND ? queries->sides[axis] / 2 : reach;
        box->lo[axis] = row[axis] - half;
        box->hi[axis] = hi[axis] + half;
    }
}

/* Makes the probe's region the ball about its centre with this squared radius. */
OT_INLINE void ot_orq_aim_ball(ot_orq_probe *probe, double limit, int dim)
{
    double reach = ot_orq_reach(sqrt(limit));
    for (int axis = 0; axis < dim; axis++) {
        probe->box.lo[axis] = probe->centre[axis] - reach;
        probe->box.hi[axis] = probe->centre[axis] + reach;
    }
    probe->is_ball = true;
    probe->limit = limit;
}

/* The greatest square whose distance is at most `radius`: a ball holds just the points whose
 * printed distance is within it. */
double ot_orq_limit(const ot_orq_index *index, double radius);

/* To the nearest image, if the index is periodic; `centre` must then be wrapped. */
double ot_orq_square_to(const ot_orq_index *index, const double *centre, size_t id);

void ot_orq_find_periodic(const ot_orq_index *index, ot_orq_probe *probe);

/* Replaces what the probe has found with the points of its region. */
OT_INLINE void ot_orq_answer(const ot_orq_index *index, ot_orq_probe *probe)
{
    probe->tally = probe->hits.count = 0;
    if (index->periodic)
        ot_orq_find_periodic(index, probe);
    else
        index->find(index, probe);
}

#define OT_ORQ_LEAST_LIMIT 0x1p-990 /* a squared radius that can still be divided by */

/* What one thread's searches for the nearest carry from query to query. */
typedef struct {
    ot_orq_knn_heap best;
    double guess; /* at the squared radius that holds them; at least OT_ORQ_LEAST_LIMIT */
    ot_orq_nearby nearby;
    size_t pause, next_pause; /* queries until a small ball is tried again */
    size_t leaves_scanned;    /* by branch and bound: the tests' measure of work */
} ot_orq_knn;

/* Fills the k-NN heap with the points nearest to the probe's centre, of those whose squared
 * distance is at most `within`. The index must have enough to fill it. */
void ot_orq_rank_nearest(const ot_orq_index *index, ot_orq_probe *probe, ot_orq_knn *knn,
                         double within);

/* The first checks all but the values in the rows, and the second those. */
ot_status ot_orq_check_form(const ot_orq_index *index, const ot_orq_queries *queries,
                            ot_error *err);
ot_status ot_orq_check_values(const ot_orq_index *index, const ot_orq_queries *queries,
                              ot_error *err);

#endif
