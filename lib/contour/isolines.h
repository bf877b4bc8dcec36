/* The isolines of a 2-D grid. See orthant/contour.h. */
#ifndef OT_CONTOUR_ISOLINES_H
#define OT_CONTOUR_ISOLINES_H

#include <orthant/contour.h>

/* False if memory runs out; `out` is then empty. */
bool ot_isolines(ot_mesh *out, const ot_grid *grid, const ot_contour_options *options);

#endif
