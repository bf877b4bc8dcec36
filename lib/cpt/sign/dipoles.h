/* The winding number of a triangle soup in logarithmic time (Barill et al. 2018): each child in the
 * BVH that is far away for its size counts as a dipole, with the next term of its expansion. */
#ifndef OT_CPT_SIGN_DIPOLES_H
#define OT_CPT_SIGN_DIPOLES_H

#include "base/simd.h"
#include "cpt/model/model.h"

/* For the children of the BVH's node of the same number, in proxy space. With n a face's weighted
 * normal, as long as its area, and d its centroid's offset from the centre: */
typedef struct {
    float center[3][OT_PACKET], radius_squared[OT_PACKET];
    float dipole[3][OT_PACKET];                      /* the sum of n */
    float square[3][OT_PACKET], mixed[3][OT_PACKET]; /* of n_a d_a; of n_b d_c + n_c d_b */
} ot_dipole_node;

typedef struct {
    ot_dipole_node *nodes; /* NULL if there is no tree */
    float *corners;        /* ten rows of `stride`, by slot: three corners, then the weight */
    size_t stride;
    const struct ot_dipole_kernels *kernels;
} ot_dipoles;

/* `weights` are by element. False if memory runs out; free it even then. */
bool ot_dipoles_build(ot_dipoles *tree, const ot_model *model, const int32_t *weights);
void ot_dipoles_free(ot_dipoles *tree);

/* A child is far if it is more than `ratio` of its radii away. Near faces are taken in single
 * precision, but for leaves within `close` of the point, in proxy space. */
typedef struct ot_dipole_kernels {
    double (*winding)(const ot_dipoles *tree, const ot_model *model, ot_vec3 point, float ratio,
                      float close);
} ot_dipole_kernels;

OT_SIMD_DECLARE(const ot_dipole_kernels, ot_dipole_sums);

#endif
