/* What the eikonal tests share. */
#ifndef TESTS_EIKONAL_SUPPORT_H
#define TESTS_EIKONAL_SUPPORT_H

#include <orthant/eikonal.h>

#include "support.h"

#include "base/vec3.h"

/* Every stencil, order and factoring. */
enum { SCHEMES = 8 };
ot_eikonal_options scheme(int number);

ot_grid uniform_grid(ot_frame frame, double value);
/* A few nodes along each axis, on cells that are cubic or not. */
ot_frame random_frame(uint64_t *state, int dim, size_t most_nodes);

/* Speeds from 1 to `contrast`, evenly in their logarithm, with this share of walls. */
ot_grid random_speeds(uint64_t *state, ot_frame frame, double contrast, double walls);

ot_arrivals *solved(ot_eikonal_problem problem, ot_eikonal_options options);
ot_arrivals *solved_from(const ot_grid *speed, ot_vec3 source, ot_eikonal_options options);

/* The slow twin of the plain first-order schemes: it lowers each of `times` to the least that any
 * simplex of the stencil gives, until nothing changes. Those that start finite are kept. */
void relax_times(ot_grid *times, const ot_grid *speed, ot_stencil stencil);

#endif
