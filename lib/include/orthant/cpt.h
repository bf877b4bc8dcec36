/* The closest point transform: exact distance to meshes, curves and points. See cpt(1). */
#ifndef ORTHANT_CPT_H
#define ORTHANT_CPT_H

#include <orthant/contour.h>
#include <orthant/expr.h>
#include <orthant/grid.h>
#include <orthant/mesh.h>
#include <orthant/table.h>
#include <orthant/world.h>

#ifdef __cplusplus
extern "C" {
#endif

/* What counts as inside, where distance is negative. Points, and curves in 3-D, have no inside. */
typedef enum ot_cpt_sign {
    OT_CPT_SIGN_AUTO = 0, /* the solid that a person would see, however the faces are turned */
    OT_CPT_SIGN_NORMAL,   /* behind the nearest face, as given */
    OT_CPT_SIGN_WINDING,  /* where the faces, as given, wind more than half a turn either way */
    OT_CPT_SIGN_NONE
} ot_cpt_sign;

/* Beyond the band the element is -1, and all else but the distance NaN. */
typedef enum ot_cpt_field {
    OT_CPT_DISTANCE = 0,
    OT_CPT_POINT,    /* the closest point: a component for each axis */
    OT_CPT_GRADIENT, /* likewise */
    OT_CPT_ELEMENT,  /* the lowest-numbered of the closest faces, segments or points */
    OT_CPT_COLOR,    /* three components */
    OT_CPT_DATA      /* a component for each column of the data */
} ot_cpt_field;

typedef enum ot_cpt_operation {
    OT_CPT_OFFSET = 0,
    OT_CPT_UNION,
    OT_CPT_INTERSECT,
    OT_CPT_SUBTRACT,
    OT_CPT_NEGATE, /* swap inside and outside */
    OT_CPT_SHELL   /* keep the inner wall, `offset` thick */
} ot_cpt_operation;

/* An operation on the solid that the steps before it made. */
typedef struct ot_cpt_step {
    ot_cpt_operation operation;
    const ot_mesh *mesh; /* for a union, an intersection or a subtraction */
    double offset;       /* positive grows the solid */
} ot_cpt_step;

typedef struct ot_cpt_options {
    const char *method; /* NULL: the fastest */
    ot_cpt_sign sign;
    bool has_band;
    double band; /* beyond it the distance is inf or -inf */
    bool clamp;  /* or, with this, band or -band */
    const ot_cpt_field *fields;
    size_t field_count;   /* 0: the distance alone */
    const ot_table *data; /* a row for each vertex */
    const ot_cpt_step *steps;
    size_t step_count;
    ot_run run;
    bool has_weld;
    double weld; /* for signs, the ends of open edges this close are one; else 4e-6 of the size */
    const ot_notes *notes;
    bool outer;          /* ignore the parts of faces that are buried in the solid */
    bool is_for_surface; /* only the zero set will be used, so spare what the rest would cost */
    double resolution;   /* the spacing where an offset solid must be remeshed; 0: its size / 128 */
} ot_cpt_options;

/* The index-th method, or NULL past the last. All give the same values. */
const ot_method *ot_cpt_method(size_t index);

/* Distance from every node of `frame` to `mesh`, or whichever fields the options list.
 *
 * `options` may be NULL. Release `out` with ot_grid_free(). Fails with OT_EINVAL for geometry that
 * is empty, malformed or of another dimension, with OT_EOPTION, or with OT_ENOMEM; `out` is then
 * empty and `err` says why. Reentrant. */
ot_status ot_cpt_grid(ot_grid *out, const ot_mesh *mesh, const ot_frame *frame,
                      const ot_cpt_options *options, ot_error *err);

/* Likewise with a row for each of `points`. Release `out` with ot_table_free(). */
ot_status ot_cpt_points(ot_table *out, const ot_mesh *mesh, const ot_table *points,
                        const ot_cpt_options *options, ot_error *err);

/* Geometry made ready for many queries, which several threads may ask at once. */
typedef struct ot_cpt ot_cpt;

/* The meshes, and whatever else the options point to, must outlive the result. */
ot_status ot_cpt_create(ot_cpt **out, const ot_mesh *mesh, const ot_cpt_options *options,
                        ot_error *err);
void ot_cpt_free(ot_cpt *cpt);

/* How many values a node or a point gets. */
size_t ot_cpt_components(const ot_cpt *cpt);

/* What had to be mended to tell inside from outside, summed over all the geometry. */
typedef struct ot_cpt_flaws {
    size_t pieces;
    size_t open_edges;   /* after welding; of curves, their loose ends */
    size_t turned_faces; /* those given as facing into the solid */
} ot_cpt_flaws;

ot_cpt_flaws ot_cpt_flaws_found(const ot_cpt *cpt);

/* The name of the method that answers so many nodes or points. */
const char *ot_cpt_method_used(const ot_cpt *cpt, size_t site_count);

/* Fills `values` with a row for each point. */
ot_status ot_cpt_at_points(const ot_cpt *cpt, double *values, const ot_table *points,
                           ot_error *err);

/* Takes the values of the next `nodes` nodes: whole rows, x fastest. They last until it returns.
 * Anything but OT_OK ends the work with that status. */
typedef ot_status ot_cpt_receiver(void *context, const double *values, size_t nodes);

/* Hands a grid over a few layers at a time, on the calling thread, without ever holding it all. */
ot_status ot_cpt_stream(const ot_cpt *cpt, const ot_frame *frame, ot_cpt_receiver *receive,
                        void *context, ot_error *err);

/* The distance and its gradient, whatever the fields and the band, for ot_contour() and
 * ot_grid_write(). It lasts as long as `cpt`. */
ot_sampler ot_cpt_sampler(const ot_cpt *cpt);

/* The surface of the solid, or in 2-D its outline, as ot_contour() finds it on `frame` with that
 * sampler. It is open where the solid meets the frame's faces. Release it with ot_mesh_free(). */
ot_status ot_cpt_mesh(ot_mesh *out, const ot_cpt *cpt, const ot_frame *frame, ot_error *err);

/* Those that ot_cpt_options has too mean the same. */
typedef struct ot_cpt_mask_options {
    const ot_expr *inside; /* of the variables "xyzv"; NULL for v != 0. NaN is never inside */
    bool is_unsigned;      /* 0 inside */
    bool has_band;
    double band;
    bool clamp;
    const ot_cpt_field *fields; /* the element is the value of the nearest inside node */
    size_t field_count;
    const ot_cpt_step *steps; /* those without a mesh, for the signed distance alone */
    size_t step_count;
    const ot_world *world; /* for the coordinates of an oblique grid; may be NULL */
    ot_run run;
    const ot_notes *notes;
} ot_cpt_mask_options;

/* Replaces a mask or a label image by its exact Euclidean distance transform: outside, the distance
 * to the nearest inside node; inside, minus that to the nearest outside one.
 *
 * The distance alone is found in place; for other fields the grid must be one that the library
 * made. `options` may be NULL. Fails with OT_EINVAL if a side has no nodes, with OT_EOPTION or with
 * OT_ENOMEM; the values are then lost. Reentrant. */
ot_status ot_cpt_mask(ot_grid *grid, const ot_cpt_mask_options *options, ot_error *err);

#ifdef __cplusplus
}
#endif
#endif
