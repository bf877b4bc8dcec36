/* The counts by which the papers measure their trees, for boxeval's --stats. */
#ifndef OT_BOXEVAL_COUNTS_H
#define OT_BOXEVAL_COUNTS_H

#include <orthant/boxeval.h>

typedef struct {
    uint64_t nodes; /* of "tree" and "skewer" */
    uint64_t additions, enclosure_tests, intersection_tests, insertions; /* in building "tree" */
} ot_boxeval_counts;

ot_boxeval_counts ot_boxeval_counts_of(const ot_boxeval *function);

/* The work of queries. Start from zero. */
typedef struct {
    uint64_t evaluations, point_tests;      /* "tree" */
    uint64_t comparisons, most_comparisons; /* "skewer": in all, and for one point */
} ot_boxeval_work;

/* As ot_boxeval_at(), and adds to `work`. */
ot_status ot_boxeval_at_counting(const ot_boxeval *function, double *answers,
                                 const ot_table *points, ot_boxeval_work *work, ot_error *err);

#endif
