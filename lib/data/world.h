/* Between a file's account of where its nodes are, and a frame with its place in the world. */
#ifndef OT_DATA_WORLD_H
#define OT_DATA_WORLD_H

#include <orthant/world.h>

#include "base/vec3.h"

#define OT_SPACE_RAS "right-anterior-superior"
#define OT_SPACE_LAS "left-anterior-superior"
#define OT_SPACE_LPS "left-posterior-superior"

/* Node (i,j,k) of the file, i fastest, is at start + i steps[0] + j steps[1] + k steps[2]. */
typedef struct {
    int dim, space_dim;
    size_t size[3];
    ot_vec3 steps[3], start;
} ot_affine;

/* Is this a plane that is parallel to none of the coordinate planes? */
bool ot_affine_is_tilted(const ot_affine *affine);

/* Sets the frame, and the world's directions and node order. Fails with OT_EINVAL unless the steps
 * are at right angles. */
ot_status ot_world_place(ot_world *world, ot_frame *frame, const ot_affine *affine, ot_error *err);

/* The reverse. The frame need not be the one that the world came with. */
ot_affine ot_world_affine(const ot_world *world, const ot_frame *frame);

/* Does a file list the nodes otherwise than memory does? */
bool ot_world_reorders(const ot_world *world, int dim);

/* Adds what `other` knows to `world`, for two grids that are used together. Fails with OT_EINVAL
 * if their coordinates cannot mean the same. */
ot_status ot_world_merge(ot_world *world, const ot_world *other, ot_error *err);

/* Likewise, of the coordinate reference system alone. */
ot_status ot_world_merge_crs(ot_world *world, const ot_world *other, ot_error *err);

/* Puts the text on one line. False, and no change, if it is too long. */
bool ot_world_set_crs(ot_world *world, const char *text, size_t length);

/* Likewise, and makes the world a map: a geographic one, unless the system is projected. */
bool ot_world_set_map(ot_world *world, const char *text, size_t length);

/* The system's own EPSG code, which ends its WKT; 0 if it has none. */
long ot_world_epsg(const ot_world *world);

/* How a text format states its coordinate reference system, before the WKT. */
#define OT_CRS_COMMENT "# orthant: crs "

#endif
