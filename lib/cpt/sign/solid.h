/* What is inside a mesh or plane curves: the places where their weighted elements wind more than
 * half a turn. */
#ifndef OT_CPT_SIGN_SOLID_H
#define OT_CPT_SIGN_SOLID_H

#include <orthant/cpt.h>

#include "cpt/model/model.h"
#include "cpt/sign/dipoles.h"
#include "cpt/sign/topology.h"
#include "cpt/sites.h"

/* The mesh with the vertices that were welded moved together, so that no ray slips between, and
 * with a slot for every copy of an element. */
typedef struct {
    ot_mesh mesh; /* only the vertices are its own */
    ot_model model;
} ot_welded;

typedef struct {
    int32_t *weights;  /* for each element; positive if its normal points out of the solid */
    ot_welded *welded; /* NULL if the model for distances will do */
    ot_boundary boundary;
    ot_dipoles dipoles; /* used in place of a boundary that is long */
    bool has_cavities;  /* without any, a negative winding number is inside too */
    ot_cpt_flaws flaws;
    double doubt; /* the share of the surface beside which the winding number is far from whole */
    double hole;  /* about half the width of the widest hole that was found */
    double gap;   /* between the ends of an open curve that nearly closes; else 0 */
} ot_solid;

/* Uses up the topology. Unless `as_given`, turns each piece outward, and inward if it is a cavity.
 * Open edges' ends within `weld` are one. False if memory runs out; free it even then. */
bool ot_solid_build(ot_solid *solid, const ot_model *model, ot_topology *topology, bool as_given,
                    double weld);
void ot_solid_free(ot_solid *solid);

/* The steps of that. The second needs the boundary. */
bool ot_orient_open_pieces(ot_topology *topology, const ot_model *model, bool *has_cavities);
bool ot_weigh_closed_pieces(ot_solid *solid, const ot_topology *topology, const ot_model *model);

/* Positive inside. A flat hole's plane has exactly 1/2, and is outside however that rounds. */
#define OT_INSIDE_WINDING (0.5 + 1e-9)
static inline double ot_solid_excess(const ot_solid *solid, double winding)
{
    return (solid->has_cavities ? winding : fabs(winding)) - OT_INSIDE_WINDING;
}

/* A worker's memory, kept from task to task. Start from zero. */
typedef struct {
    ot_ids slots, weights;
    OT_ARRAY(uint64_t) places;
    OT_ARRAY(int32_t) crossings;
} ot_inside_scratch;

void ot_inside_scratch_free(ot_inside_scratch *scratch);

/* Negates the values of the sites that are inside. Those that are finite must be their
 * distances to the model. False if memory runs out. */
bool ot_solid_sign(const ot_solid *solid, const ot_model *model, const ot_sites *sites,
                   ot_inside_scratch *scratch, double *values);

/* That, and the winding number at a point at least `distance` from the faces, by the dipoles. */
void ot_soup_sign(const ot_solid *solid, const ot_model *model, const ot_sites *sites,
                  double *distances);
double ot_soup_winding(const ot_solid *solid, const ot_model *model, ot_vec3 point,
                       double distance);

#endif
