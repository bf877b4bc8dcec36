/* Looking at a function along a few segments, ever more closely. A few hundred evaluations tell
 * what a mesh would need millions for: which axes call for fine cells, and whether an error is
 * noise. */
#ifndef OT_THB_PROBE_H
#define OT_THB_PROBE_H

#include "thb/fitting.h"

/* More than either of these evaluates. */
enum { OT_THB_PROBE_COST = 2500 };

/* Multiplies `shape->cells` along the axes that need far finer cells than the others to reach
 * `tolerance`, or the default aim for 0. Both add their evaluations to `spent`. */
ot_status ot_thb_probe_axes(ot_spline *shape, const ot_thb_function *function, double tolerance,
                            size_t *spent, ot_error *err);

/* The size of the jumps that the function shows in most of these cells however closely one looks,
 * as rounding and noise do; 0 if it is continuous there. */
ot_status ot_thb_probe_noise(double *noise, const ot_thb_fitting *fit, const ot_ids *cells,
                             const ot_thb_function *function, size_t *spent);

#endif
