/* The adjacent-diagonal schemes, worked out for many nodes at once. */
#ifndef OT_EIKONAL_DIAGONAL_H
#define OT_EIKONAL_DIAGONAL_H

#include "eikonal/lattice.h"

enum { OT_TRIAL_SIZE = 128, OT_MOST_LANES = 4 };

/* Some nodes, column by column. The kernels use the room past `count` to fill their last vector. */
typedef struct {
    size_t count;
    uint32_t place[OT_TRIAL_SIZE + OT_MOST_LANES];
    double slowness[OT_TRIAL_SIZE + OT_MOST_LANES];
    double time[OT_TRIAL_SIZE + OT_MOST_LANES];

    /* For refining. A node that is not to be factored has a ray of length 0. */
    double latest[OT_TRIAL_SIZE + OT_MOST_LANES]; /* later neighbours are passed over */
    double ray[3][OT_TRIAL_SIZE + OT_MOST_LANES]; /* from the source */
    double start[OT_TRIAL_SIZE + OT_MOST_LANES];
    double source_slowness[OT_TRIAL_SIZE + OT_MOST_LANES];
} ot_trial;

/* What the formulas of simplex.h need of a cell's shape. */
typedef struct {
    double h[3], per_h[3];
    double diagonal[3]; /* the length of the diagonal steps that do not move along this axis */
    struct {
        double per_length, to_foot, past_foot, distance;
    } rim[3];
    double weight[3], total_weight, per_total_weight;
    ot_vec3 step[OT_STEPS_3D];
    double step_length[OT_STEPS_3D];
} ot_cell_shape;

ot_cell_shape ot_cell_shape_of(const ot_medium *medium);

/* Estimating sets `time` to the first-order time from the settled neighbours. Refining replaces
 * that with the time of the plan's own scheme; inf if no neighbour is early enough. */
typedef void ot_trial_kernel(const ot_lattice *lattice, const ot_cell_shape *shape,
                             ot_trial *trial);
OT_SIMD_DECLARE(ot_trial_kernel, ot_diagonal_estimate);
OT_SIMD_DECLARE(ot_trial_kernel, ot_diagonal_refine);

#endif
