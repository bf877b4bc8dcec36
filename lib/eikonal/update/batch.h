/* Working out the times of many nodes at once, a node in each lane of a vector. */
#ifndef OT_EIKONAL_UPDATE_BATCH_H
#define OT_EIKONAL_UPDATE_BATCH_H

#include "eikonal/march/prefetch.h"

enum { OT_TRIAL_SIZE = 256, OT_TRIAL_ROOM = OT_TRIAL_SIZE + 8 };

/* Some open nodes, column by column. The kernels fill their last vector past `count`. */
typedef struct {
    size_t count;
    ot_lookahead ahead; /* the kernels use it up */
    uint32_t place[OT_TRIAL_ROOM];
    ot_slot slot[OT_TRIAL_ROOM];
    double estimate[OT_TRIAL_ROOM]; /* the plain first-order time from the settled neighbours */
    double time[OT_TRIAL_ROOM];     /* that of the plan's own scheme */
    int32_t label[OT_TRIAL_ROOM];

    /* For the kernels that refine. A node without a source has a ray of length 0. */
    double latest[OT_TRIAL_ROOM]; /* the last neighbour that every ordering has settled by now */
    double ray[3][OT_TRIAL_ROOM]; /* from the source */
    double start[OT_TRIAL_ROOM], source_slowness[OT_TRIAL_ROOM];
} ot_trial;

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
typedef void ot_trial_kernel(const ot_lattice *lattice, const ot_cell_shape *shape,
                             ot_trial *trial);
OT_SIMD_DECLARE(ot_trial_kernel, ot_adjacent_estimate);
OT_SIMD_DECLARE(ot_trial_kernel, ot_adjacent_refine);
OT_SIMD_DECLARE(ot_trial_kernel, ot_diagonal_estimate);
OT_SIMD_DECLARE(ot_trial_kernel, ot_diagonal_refine);

typedef struct {
    ot_lattice *lattice;
    ot_cell_shape shape;
    ot_trial_kernel *estimate, *refine;
    /* Distances, which a node's slowness turns into times. */
    double margin; /* from `latest` to the estimate */
    double slack;  /* the most that refining may take off the estimate */
} ot_scheme;

ot_cell_shape ot_cell_shape_of(const ot_medium *medium);

/* From `place`, sets `slot` and `estimate`; an offer counts as an estimate. */
void ot_trial_estimate(ot_trial *trial, const ot_scheme *scheme);

/* From those, sets `time` and `label`. */
void ot_trial_finish(ot_trial *trial, const ot_scheme *scheme);

/* The steps along each axis. */
static const int OT_AXIS_STEPS[3] = {0, 2, 8};

#endif
