/* Offsets and combinations of solids, each of the solid that the steps before it made. */
#ifndef OT_CPT_STEPS_STEPS_H
#define OT_CPT_STEPS_STEPS_H

#include "cpt/plan.h"

/* Turns `mesh` and the options' steps into the operands. */
ot_status ot_cpt_take_steps(ot_cpt *cpt, const ot_mesh *mesh, ot_error *err);

/* How many fragments of faces were left out for having the solid on both sides. */
typedef struct {
    size_t buried;
} ot_trimmings;

/* These fill in the mesh and the origins of a surface from its source. The first is exact, and for
 * a source whose operands all have sides and no offsets; it returns false if memory runs out. */
bool ot_surface_trim(ot_surface *surface, ot_trimmings *left_out);
ot_status ot_surface_remesh(ot_surface *surface, ot_error *err);

/* The `mend` of ot_cpt_sampler(), whose context is the ot_cpt. */
ot_status ot_draw_to_corners(const void *context, ot_mesh *mesh, const ot_frame *frame,
                             ot_error *err);

#endif
