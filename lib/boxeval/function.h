/* A prepared sum of terms, and what its methods share. */
#ifndef OT_BOXEVAL_FUNCTION_H
#define OT_BOXEVAL_FUNCTION_H

#include <math.h>
#include <string.h>

#include <orthant/boxeval.h>

#include "base/error.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "base/simd.h"
#include "boxeval/counts.h"
#include "boxeval/term_eval.h"

/* Some points, and room for their answers. */
typedef struct {
    const double *points;
    size_t count;
    double *answers;
    ot_boxeval_work *work;
} ot_boxeval_queries;

typedef struct {
    ot_method about;
    bool locates, pointwise;
    /* May fill `index`, which is then released even after a failure. */
    ot_status (*build)(ot_boxeval *function, ot_error *err);
    /* False if memory runs out. */
    bool (*answer)(const ot_boxeval *function, const ot_boxeval_queries *queries);
    void (*release)(void *index);
} ot_boxeval_algorithm;

extern const ot_boxeval_algorithm ot_boxeval_tree, ot_boxeval_sweep, ot_boxeval_skewer,
    ot_boxeval_naive, ot_boxeval_cells, ot_boxeval_innermost, ot_boxeval_trie;

struct ot_boxeval {
    ot_term_form form;
    const double *terms;
    size_t count;
    bool closed, locate;
    ot_run run;
    int threads;

    double *mended;    /* a copy that `terms` points to, if the caller's needed changes */
    uint32_t *numbers; /* the caller's for each term, if some may have been left out */
    /* How far beyond the box around all terms a point counts as just within it. Above, 0 takes in
     * the top face alone, and -1 not even that. */
    double slack_below[OT_AXES], slack_above[OT_AXES];

    double mean_side[OT_AXES];
    double depth;       /* how many boxes hold an average point of the box around them */
    bool sums_in_range; /* no coefficient of a sum overflows or underflows */

    const ot_boxeval_algorithm *algorithm;
    bool is_chosen; /* and not asked for */
    void *index;
    ot_boxeval_summary summary;
    ot_boxeval_counts counts;
    size_t overlap[2]; /* two boxes that overlap, if they differ */
};

static inline const double *ot_boxeval_term(const ot_boxeval *function, size_t term)
{
    return function->terms + term * function->form.width;
}

/* What computing a point on a face of the hats' domain may be off by. */
static inline double ot_hat_slack(double lo, double hi)
{
    return 0x1p-50 * ot_max(fabs(lo), fabs(hi));
}

static inline double ot_place_within(double x, double lo, double hi, double below, double above)
{
    if (x >= hi)
        return x - hi <= above ? nextafter(hi, -INFINITY) : x;
    return x < lo && lo - x <= below ? lo : x;
}

/* The coordinate that decides which boxes hold a point. On a closed top face it is the number just
 * below, so that the methods know only finite, half-open boxes. */
static inline double ot_place_on_axis(const ot_boxeval *function, int axis, double x)
{
    return ot_place_within(x, function->summary.lo[axis], function->summary.hi[axis],
                           function->slack_below[axis], function->slack_above[axis]);
}

/* False if the point is outside the box around all terms. */
OT_INLINE bool ot_place_of(const ot_boxeval *function, int dim, double *place, const double *x)
{
    bool is_inside = true;
    OT_UNROLL(4)
    for (int axis = 0; axis < dim; axis++) {
        place[axis] = ot_place_on_axis(function, axis, x[axis]);
        is_inside &=
            function->summary.lo[axis] <= place[axis] && place[axis] < function->summary.hi[axis];
    }
    return is_inside;
}

/* A pass over the terms is cut into a fixed number of shares, so that neither its figures nor the
 * fault that it names depend on the threads. */
enum { OT_BOXEVAL_SHARES = 64, OT_BOXEVAL_SHARED_FROM = 1 << 12 };

static inline int ot_boxeval_pass_threads(const ot_boxeval *function)
{
    return function->count >= OT_BOXEVAL_SHARED_FROM ? function->threads : 1;
}

/* Finds the terms' bounds, mean sides, depth and range. False unless all are sound, finite and not
 * empty. `terms` tells their kind. */
bool ot_boxeval_survey(ot_boxeval *function, const ot_terms *terms);

/* Refuses terms that are not sound, leaves out empty ones, and closes open sides. */
ot_status ot_boxeval_tidy(ot_boxeval *function, const ot_terms *terms, const ot_notes *notes,
                          ot_error *err);

/* Makes one of faces that differ by a rounding, and tells how far any moved. False if memory runs
 * out. */
bool ot_boxeval_join_faces(double *moved, ot_boxeval *function, bool as_printed);

/* Fails with OT_EINVAL unless the terms can be added up as polynomials. */
ot_status ot_boxeval_expect_sums(const ot_boxeval *function, ot_error *err);

/* Notes the pair, and fails with OT_EINVAL. */
ot_status ot_boxeval_refuse_overlap(ot_boxeval *function, size_t a, size_t b, ot_error *err);

/* Is there an overlap among the things `first` to `last` - 1? Then it names two terms. */
typedef bool ot_overlap_finder(const ot_boxeval *function, size_t first, size_t last,
                               size_t pair[2]);

/* Searches `count` things on all threads, and refuses the first overlap. */
ot_status ot_boxeval_expect_disjoint(ot_boxeval *function, size_t count, ot_overlap_finder *find,
                                     ot_error *err);

/* For methods that answer each point on its own: hands out blocks of the points to the threads,
 * in the order of their keys unless `key` is NULL. A block's answers start at 0, or at -1 for
 * locating. False if memory runs out. */
typedef uint64_t ot_point_key(const ot_boxeval *function, const double *x);
typedef void ot_block_answerer(const ot_boxeval *function, const ot_boxeval_queries *block);
bool ot_boxeval_in_blocks(const ot_boxeval *function, const ot_boxeval_queries *queries,
                          ot_point_key *key, ot_block_answerer *answer);

/* A coarse Morton key, so that consecutive points walk the same nodes of a tree. */
ot_point_key ot_boxeval_curve_key;

/* After "cells" is built: about how many boxes it would test for a point among the boxes. */
double ot_boxeval_cells_cost(const ot_boxeval *function);

/* Building "cells", without and then with the search for overlaps that locating needs. */
ot_status ot_boxeval_cells_fill(ot_boxeval *function, ot_error *err);
ot_status ot_boxeval_cells_check(ot_boxeval *function, ot_error *err);

#endif
