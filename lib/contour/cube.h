/* The surface within one cube of a grid.
 *
 * Corners are numbered by their bits, x the lowest. Edge 4 a + u + 2 v runs along axis a, at u on
 * the next axis and v on the one after. */
#ifndef OT_CONTOUR_CUBE_H
#define OT_CONTOUR_CUBE_H

#include "base/vec3.h"

enum { OT_CUBE_CORNERS = 8, OT_CUBE_EDGES = 12 };

/* A ring of crossed edges, counterclockwise as seen from outside the solid. */
typedef struct {
    int count;
    unsigned char edges[OT_CUBE_EDGES];
} ot_cube_ring;

/* Finds the rings, at most four, and gives their number. `values` are counted from the level. */
int ot_cube_rings(ot_cube_ring rings[4], const double values[OT_CUBE_CORNERS]);

/* Cuts a ring into count - 2 triangles of places in it. `points` are its vertices. False if every
 * way has a diagonal in a face of the cube, which the next cube might use too. */
bool ot_cube_triangulate(unsigned char triangles[][3], const ot_cube_ring *ring,
                         const ot_vec3 *points);

#endif
