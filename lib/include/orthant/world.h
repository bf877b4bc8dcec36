/* A grid's place in the world: which way its axes point, in what space and units, and in what order
 * its file lists the nodes.
 *
 * In memory a grid always runs x fastest and ascends along every axis. Its frame is in the world's
 * coordinates unless the grid is oblique. Then the frame is in coordinates that are turned about
 * the world's origin to lie along the grid, and points must be converted on their way in and out.
 * Lengths are the same in both. */
#ifndef ORTHANT_WORLD_H
#define ORTHANT_WORLD_H

#include <orthant/grid.h>

#ifdef __cplusplus
extern "C" {
#endif

enum { OT_CRS_SIZE = 8192 };

/* A plain value that owns nothing. Zero says nothing: the frame is all that is known. */
typedef struct ot_world {
    bool is_oblique;
    double axes[3][3]; /* if so: the frame's x, y and z as unit vectors of the world */

    bool has_order;   /* nrrd, nii and tif then list the nodes as the input did: */
    int order[3];     /* the frame's axes, the fastest first, */
    bool reversed[3]; /* and whether each of those starts at its high end */
    double start[3];  /* the first node as the file gave it, so that it comes back to the bit */

    /* A slice of a volume has fewer coordinates than the space that it lies in. */
    int space_dim;    /* 0: as many as the frame */
    bool is_fixed[3]; /* the axes of that space along which it stays at `start` */

    char space[32]; /* NRRD's name for it, such as "left-posterior-superior" */
    int nifti_code; /* what NIfTI's coordinates refer to: 1 the scanner, 4 MNI 152, and so on */
    char units[16]; /* of length, such as "mm" */

    bool is_map;           /* x runs east and y north, */
    bool is_north_first;   /* or the other way about; map formats then swap them */
    bool is_geographic;    /* they are longitude and latitude, in degrees */
    char crs[OT_CRS_SIZE]; /* the coordinate reference system, as WKT on one line */
} ot_world;

/* These convert a point or a vector of `dim` coordinates in place. `world` may be NULL. */
void ot_world_to_frame(const ot_world *world, double *point, int dim);
void ot_world_from_frame(const ot_world *world, double *point, int dim);

#ifdef __cplusplus
}
#endif
#endif
