/* What is inside a mesh or plane curves: the places where their weighted elements wind more than
 * half a turn. */
#ifndef OT_CPT_SIGN_SOLID_H
#define OT_CPT_SIGN_SOLID_H

#include "cpt/model/model.h"
#include "cpt/sign/topology.h"
#include "cpt/sites.h"

typedef struct {
    int32_t *weights; /* for each element; positive if its normal points out of the solid */
    ot_boundary boundary;
    bool has_cavities; /* without any, a negative winding number is inside too */
} ot_solid;

/* Takes the weights out of the topology. Unless `as_given`, turns each piece outward, and inward
 * if it is a cavity. False if memory runs out; free it even then. */
bool ot_solid_build(ot_solid *solid, const ot_model *model, ot_topology *topology, bool as_given);
void ot_solid_free(ot_solid *solid);

/* The steps of that. The first tells each piece's volume; the second needs the boundary. */
bool ot_orient_outward(ot_topology *topology, const ot_model *model, double *volumes);
bool ot_find_cavities(ot_solid *solid, const ot_topology *topology, const ot_model *model,
                      const double *volumes);

/* For a point that the ray along x reaches after so many weighted crossings. */
bool ot_solid_holds(const ot_solid *solid, ot_vec3 point, int64_t crossings);

/* A worker's memory, kept from task to task. Start from zero. */
typedef struct {
    ot_ids slots, weights;
    OT_ARRAY(uint64_t) places;
    OT_ARRAY(int32_t) crossings;
} ot_inside_scratch;

void ot_inside_scratch_free(ot_inside_scratch *scratch);

/* Negates the distances of the sites that are inside. False if memory runs out. */
bool ot_solid_sign(const ot_solid *solid, const ot_model *model, const ot_sites *sites,
                   ot_inside_scratch *scratch, double *distances);

#endif
