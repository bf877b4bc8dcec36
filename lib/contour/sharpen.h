/* Contours of a function that can be sampled anywhere, with its gradient: vertices lie on the true
 * level set, and its sharp edges and corners are kept. Positions are the frame's coordinates. */
#ifndef OT_CONTOUR_SHARPEN_H
#define OT_CONTOUR_SHARPEN_H

#include <orthant/contour.h>

#include "base/memory.h"
#include "base/vec3.h"

typedef struct {
    ot_sampler sampler;
    int dim;
    double level, cell;
    ot_error *err;
} ot_level_set;

typedef struct {
    ot_vec3 point, gradient;
    double value; /* counted from the level */
} ot_probe_point;

/* Fills in each one's value and gradient. */
ot_status ot_level_set_probe(const ot_level_set *set, ot_probe_point *probes, size_t count);

/* Moves each probe to the level, between its two `brackets`: a point inside, then one outside.
 * Those are used up. */
ot_status ot_level_set_solve(const ot_level_set *set, ot_probe_point *probes, ot_vec3 *brackets,
                             size_t count);

/* Notes a part or a gap that is thinner than a cell, if one lies behind any of these nodes near the
 * level. */
ot_status ot_level_set_check_thin(const ot_level_set *set, ot_probe_point *nodes, size_t count,
                                  const ot_notes *notes);

/* Normals whose cosine is less than this have a sharp edge between them. */
#define OT_SHARP_COSINE 0.97

/* Is a point where tangents meet on the level, for how far it `rises` above the chords? On a smooth
 * curve it misses by half of that. */
static inline bool ot_is_true_corner(const ot_probe_point *corner, double rise, double cell)
{
    return fabs(corner->value) <= ot_min(0.2 * rise, 0.1 * cell) + 0.003 * cell;
}

/* Gives a vertex on the edge or corner to each ring that has one. `rings` holds, for each in the
 * order of the triangles: its numbers of vertices and of triangles, its cube, then its vertices.
 * The mesh's arrays are replaced; on failure they are as they were. */
ot_status ot_sharpen_surface(ot_mesh *mesh, const ot_level_set *set, const ot_frame *cubes,
                             const ot_ids *rings, const ot_probe_point *vertices, double margin);

/* For isolines: moves the vertices to the level, and adds the corners. */
ot_status ot_sharpen_curves(ot_mesh *mesh, const ot_level_set *set);

#endif
