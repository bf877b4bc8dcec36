/* Working out the times of many nodes at once, a node in each lane of a vector. */
#ifndef OT_EIKONAL_UPDATE_BATCH_H
#define OT_EIKONAL_UPDATE_BATCH_H

#include "eikonal/march/prefetch.h"

/* A batch's arrays stay in the first-level cache. The room past it takes a last, partial vector. */
enum { OT_UPDATE_SIZE = 256, OT_UPDATE_ROOM = OT_UPDATE_SIZE + 8 };

/* Some open nodes, column by column. The kernels fill their last vector past `count`. */
typedef struct {
    size_t count;
    ot_lookahead ahead; /* the kernels use it up */
    uint32_t place[OT_UPDATE_ROOM];
    ot_node_state state[OT_UPDATE_ROOM];
    double estimate[OT_UPDATE_ROOM]; /* the plain first-order time from the settled neighbours */
    double time[OT_UPDATE_ROOM];     /* that of the plan's own scheme */
    int32_t label[OT_UPDATE_ROOM];
    double stretch[OT_UPDATE_ROOM]; /* of the node's row; set only on a sphere */

    /* For the kernels that refine. A node without a source has a ray of length 0. */
    double latest[OT_UPDATE_ROOM]; /* the last neighbour that every ordering has settled by now */
    double ray[3][OT_UPDATE_ROOM]; /* from the source */
    double start[OT_UPDATE_ROOM], source_slowness[OT_UPDATE_ROOM];
    /* Only on a sphere. Rays are measured as at their source; `north` is their second part as the
     * great circle arrives. */
    double source_stretch[OT_UPDATE_ROOM], north[OT_UPDATE_ROOM];
} ot_update_batch;

/* What the formulas need of a cell's shape. */
typedef struct {
    double h[3], per_h[3];
    double sides[3];    /* in units of the shortest */
    double diagonal[3]; /* the length of the diagonal steps that do not move along this axis */
    struct {
        double per_length, to_foot, past_foot, distance;
    } rim[3];
    double weight[3], total_weight, per_total_weight;
    ot_vec3 step[OT_STEPS_3D];
    double step_length[OT_STEPS_3D];
} ot_cell_shape;

/* One kind sets `estimate`; the other sets `time`, to inf or NaN if it finds no neighbour. */
typedef void ot_update_kernel(const ot_bricks *bricks, const ot_cell_shape *shape,
                              ot_update_batch *batch);
OT_SIMD_DECLARE(ot_update_kernel, ot_adjacent_estimate);
OT_SIMD_DECLARE(ot_update_kernel, ot_adjacent_refine);
OT_SIMD_DECLARE(ot_update_kernel, ot_diagonal_estimate);
OT_SIMD_DECLARE(ot_update_kernel, ot_diagonal_refine);

typedef struct {
    ot_bricks *bricks;
    ot_cell_shape shape;
    ot_update_kernel *estimate, *refine;
    /* Distances, which a node's slowness turns into times. */
    double margin; /* from `latest` to the estimate */
    double slack;  /* the most that refining may take off the estimate */
} ot_scheme;

ot_cell_shape ot_cell_shape_of(const ot_medium *medium);

/* From `place`, sets `state` and `estimate`; an offer counts as an estimate. */
void ot_update_estimate(ot_update_batch *batch, const ot_scheme *scheme);

/* From those, sets `time` and `label`. */
void ot_update_finish(ot_update_batch *batch, const ot_scheme *scheme);

/* The steps along each axis. */
static const int OT_AXIS_STEPS[3] = {0, 2, 8};

#endif
