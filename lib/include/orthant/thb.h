/* Adaptive approximation by hierarchical B-splines, after Giust, Juettler and Mantzaflaris.
 * All functions are reentrant, and their results do not depend on the number of threads. */
#ifndef ORTHANT_THB_H
#define ORTHANT_THB_H

#include <orthant/grid.h>
#include <orthant/spline.h>
#include <orthant/table.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum ot_thb_nodes { OT_THB_SMART = 0, OT_THB_GAUSS } ot_thb_nodes;

typedef struct ot_thb_options {
    const char *method; /* NULL or "auto" chooses */
    int degree;         /* 0: 3 */
    size_t cells[3];    /* of level 0; 0: 16, or as the function or the data calls for */
    bool has_domain;    /* without: -1 to 1, or the extent of the data */
    double lo[3], hi[3];

    double tolerance;        /* 0: aim at a thousandth of the values' range */
    int max_depth;           /* 0: 24; 1 is the unrefined mesh */
    size_t max_coefficients; /* 0: as many as half the memory holds */

    /* Rows `level lo... hi...`: boxes that start at that level. Without a tolerance the mesh
     * is neither graded nor refined. May be NULL. */
    const ot_table *mesh;

    ot_spline_basis basis;
    ot_thb_nodes nodes;
    bool has_extension; /* without: 1 */
    int extension;      /* the rings of cells that are split with one that errs */
    bool no_grading;
    /* The paper's tables: unweighted Gauss nodes, the error measured only there, no grading,
     * and by default an extension of the degree. */
    bool as_published;

    /* For data: the weight of bending in one of the finest cells, against a squared error. Without
     * it, cross-validation chooses. */
    bool has_smoothing;
    double smoothing;
    ot_run run;

    const ot_notes *notes;
    /* For data: by row or node, what multiplies its squared residual. May be NULL. */
    const double *weights;
    bool is_costly;  /* for a function: start from fewer cells, unless those or a depth are given */
    bool has_bounds; /* for data: the spline stays within these everywhere; one may be infinite */
    double bounds[2];
    /* For data: if positive, `info` gets it, and sites that stand for the samples. Release those
     * with ot_spline_info_free(), even after a failure. */
    double max_distance;
    ot_spline_info *info;

    size_t max_evaluations; /* for a function; 0: any number */
} ot_thb_options;

typedef struct ot_thb_step {
    int depth;
    size_t coefficients;
    size_t computed;    /* how many of them this step worked out */
    size_t evaluations; /* of the function, in this step */
    double max_error;
} ot_thb_step;

typedef struct ot_thb_report {
    const char *method;
    double tolerance;         /* given or chosen */
    size_t fit_evaluations;   /* the points that some coefficient was computed from */
    size_t check_evaluations; /* those that only served to measure the error */
    size_t step_count;
    ot_thb_step steps[OT_SPLINE_MAX_DEPTH]; /* the last describes the result */

    /* For data. */
    double smoothing; /* given or chosen */
    double
        validation_rms; /* of the errors at samples that were left out; NaN if they are too few */
    size_t iterations;  /* of the solver, for the spline that became the result */
} ot_thb_report;

typedef struct ot_thb_function {
    int dim;
    /* Gives the values at a batch of points. It is called on the calling thread, and any status
     * but OT_OK ends the fit. */
    ot_status (*evaluate)(void *context, double *values, const ot_table *points, ot_error *err);
    void *context;
} ot_thb_function;

/* The index-th method, or NULL past the last. */
const ot_method *ot_thb_method(size_t index);

/* Refines until the error is below the tolerance.
 *
 * `options` and `report` may be NULL. Release `out` with ot_spline_free(). If a tolerance was given
 * and cannot be reached, or the evaluations run out, returns OT_ETOLERANCE with the finest spline;
 * missing the default aim is a note. Fails with OT_EOPTION,
 * OT_EINVAL (also for a value that is not finite) or OT_ENOMEM; `out` is then empty. */
ot_status ot_thb_fit(ot_spline *out, const ot_thb_function *function, const ot_thb_options *options,
                     ot_thb_report *report, ot_error *err);

/* Likewise for rows `x [y [z]] value`. The error is measured at those points. Values that share
 * a position are averaged; one that is NaN, or beyond the domain, is left out with a note. Without
 * a tolerance, exact data is followed and noisy data is smoothed. */
ot_status ot_thb_fit_points(ot_spline *out, const ot_table *samples, const ot_thb_options *options,
                            ot_thb_report *report, ot_error *err);

/* Likewise for a grid of one component. Nodes whose value is not finite are gaps. */
ot_status ot_thb_fit_grid(ot_spline *out, const ot_grid *grid, const ot_thb_options *options,
                          ot_thb_report *report, ot_error *err);

/* A spline as one polynomial a cell. It never changes, and does not refer to the spline. */
typedef struct ot_thb_pieces ot_thb_pieces;

/* Release `*out` with ot_thb_pieces_free(). Fails with OT_EINVAL for a spline whose parts do not
 * agree, or with OT_ENOMEM; `*out` is then NULL. */
ot_status ot_thb_prepare(ot_thb_pieces **out, const ot_spline *spline, ot_error *err);
/* The same, and the spline has values only where `info` says so; that may be NULL. */
ot_status ot_thb_prepare_with(ot_thb_pieces **out, const ot_spline *spline,
                              const ot_spline_info *info, ot_error *err);
void ot_thb_pieces_free(ot_thb_pieces *pieces);

/* For each point its value, followed with `gradient` by the dim derivatives. `points` has the
 * spline's dimension. Returns the first row that is outside the domain, or the number of rows if
 * none is; such rows get NaN. `run` may be NULL. */
size_t ot_thb_eval(const ot_thb_pieces *pieces, double *out, const ot_table *points, bool gradient,
                   const ot_run *run);

typedef struct ot_thb_eval_options {
    bool gradient;
    bool hessian; /* then the second derivatives: xx xy yy, or xx xy xz yy yz zz */
    bool nearest; /* a point outside gets the answer of the nearest one of the domain */
    ot_run run;
} ot_thb_eval_options;

/* The numbers in a row of answers. */
size_t ot_thb_eval_width(const ot_thb_pieces *pieces, const ot_thb_eval_options *options);

/* As ot_thb_eval(). With either, a point too far from the sites gets NaN, but is not outside. */
size_t ot_thb_eval_with(const ot_thb_pieces *pieces, double *out, const ot_table *points,
                        const ot_thb_eval_options *options);

/* The exact integral over a box, near the sites or not. NULL stands for the domain's corner.
 * Fails with OT_EINVAL for a box that is not within the domain. */
ot_status ot_thb_integral(double *out, const ot_thb_pieces *pieces, const double *lo,
                          const double *hi, ot_error *err);

/* One row a cell: lo, hi, and the (degree + 1)^dim monomial coefficients in (x - lo) / (hi - lo),
 * the first axis's power running fastest. The values belong to `pieces`. */
ot_table ot_thb_terms(const ot_thb_pieces *pieces);

#ifdef __cplusplus
}
#endif
#endif
