/* Keeping an isosurface's vertices apart where the level passes through nodes, or nearly. */
#ifndef OT_CONTOUR_SPREAD_H
#define OT_CONTOUR_SPREAD_H

#include <orthant/mesh.h>

enum { OT_WITHIN_CUBE = 3 };

/* The grid's edge that a vertex lies on: it starts at the node `from`, and runs along `axis`. */
typedef struct {
    uint32_t from[3];
    uint32_t axis; /* or OT_WITHIN_CUBE */
    bool starts_inside;
} ot_grid_edge;

/* The mesh is in units of cells. A vertex within `margin` of a node moves that far from it, along
 * its edge, if another is as near or one of its triangles is flat. False if memory runs out. */
bool ot_spread_vertices(ot_mesh *mesh, const ot_grid_edge *edges, double margin);

#endif
