/* Reading a solution at many points. */
#ifndef OT_EIKONAL_SAMPLE_H
#define OT_EIKONAL_SAMPLE_H

#include <orthant/eikonal.h>

/* For each point: the components of `grid`, if that is not NULL; else its label, or its time. */
void ot_arrivals_at_points(double *answers, const ot_arrivals *arrivals, const ot_table *points,
                           const ot_grid *grid, bool labels, const ot_run *run);

#endif
