/* Range queries by their definitions, and the library's answers in the same form. */
#ifndef TESTS_ORQ_ORACLE_H
#define TESTS_ORQ_ORACLE_H

#include <orthant/orq.h>

#include "support.h"

/* For each query its count, then each id, followed by its distance if those are asked for. */
typedef ot_doubles orq_answers;

orq_answers orq_by_definition(const ot_table *points, const ot_orq_options *options,
                              const ot_orq_queries *queries);

/* Fails the test, naming the method and `label`, unless the index gives these answers. */
void orq_expect(const ot_orq_index *index, const ot_orq_queries *queries, int threads,
                const orq_answers *expected, const char *label);

/* Checks every method, and auto, against the definitions. */
void orq_check_all_methods(const ot_table *points, ot_orq_options options,
                           const ot_orq_queries *queries, const char *label);

/* Uniform in the unit cube; with `steps`, on a lattice of so many steps to the unit. */
ot_table orq_random_points(uint64_t *state, size_t count, size_t dim, int steps);

#endif
