/* A spline in a space: one number for each B-spline, of which only the active ones count. */
#ifndef OT_THB_COEFFICIENTS_H
#define OT_THB_COEFFICIENTS_H

#include "thb/space.h"

/* Applies one of a cell's maps, other than to a half. `out` may be `in`. */
void ot_thb_map_cell(const ot_thb_space *space, uint32_t cell, ot_thb_map map, double *out,
                     const double *in);

/* For each axis, the map from the coefficients of a cell's parent to its own. */
void ot_thb_halving(const ot_thb_space *space, uint32_t cell, const ot_thb_matrix **matrices);

/* Applies those. `out` may be `in`. */
void ot_thb_from_parent(const ot_thb_space *space, uint32_t cell, double *out, const double *in);

/* A THB spline on one leaf, in the B-splines of the leaf's level. */
void ot_thb_restrict(const ot_thb_space *space, const double *thb, uint32_t cell, double *out);

/* Writes a spline in the basis `to`, given it in the other. The arrays are distinct. */
void ot_thb_change_basis(const ot_thb_space *space, ot_spline_basis to, double *out,
                         const double *in);

/* The plain form of a spline in the basis of the space's shape. */
bool ot_thb_export(ot_spline *out, const ot_thb_space *space, const double *coefficients);

/* The space of a plain spline, and its THB coefficients. Free both even if this fails. */
ot_status ot_thb_import(ot_thb_space *space, double **thb, const ot_spline *spline, ot_error *err);

#endif
