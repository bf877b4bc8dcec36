/* The state of an adaptive fit, which the loop in adapt.c and the methods share. */
#ifndef OT_THB_FITTING_H
#define OT_THB_FITTING_H

#include "base/error.h"
#include "thb/coefficients.h"
#include "thb/refine.h"
#include "thb/samples.h"

typedef struct ot_thb_fitting ot_thb_fitting;

struct ot_thb_fitting {
    ot_thb_options options; /* with the defaults filled in */
    int threads;
    ot_error *err;
    ot_thb_space space;
    ot_thb_grading grading;
    double tolerance; /* given, or chosen from the values so far */

    /* Brings the coefficients, the errors and `step` up to date with the mesh. */
    ot_status (*update)(ot_thb_fitting *fit);
    /* Whether splitting a leaf could help. May be NULL. */
    bool (*may_split)(const ot_thb_fitting *fit, uint32_t cell);
    void *source; /* what those two fit */
    ot_thb_step step;

    /* By B-spline. A method that `makes_hb` fills `hb`, and the others `thb`. */
    bool makes_hb;
    ot_doubles thb, hb;
    ot_doubles errors; /* by cell */
};

/* Fills in the defaults and makes the first mesh, over `extent` unless the options give a
 * domain. `strongly` asks for Assumption II. Free the fit even if this fails. */
ot_status ot_thb_start(ot_thb_fitting *fit, const ot_thb_options *options, const ot_spline *extent,
                       bool strongly, ot_error *err);

/* Fits and refines in turn; then as ot_thb_fit(). */
ot_status ot_thb_adapt(ot_spline *out, ot_thb_fitting *fit, ot_thb_report *report);
void ot_thb_fitting_free(ot_thb_fitting *fit);

/* Sets the tolerance for values in this range, unless one was given. */
void ot_thb_aim(ot_thb_fitting *fit, double least, double most);

/* A function that is being fitted, and what the steps remember about it. */
typedef struct {
    ot_thb_samples samples;
    ot_status (*project)(ot_thb_fitting *fit);
    struct ot_thb_patterns *patterns; /* the local method's */
    size_t solved_cells;              /* the global method's: the mesh of its last step */
    ot_doubles checked;               /* the coefficients that the errors were measured for */
    size_t checked_cells;
} ot_thb_sampled;

/* The methods for a function. Each evaluates what is pending, and counts what it computes. */
ot_status ot_thb_project_local(ot_thb_fitting *fit);
ot_status ot_thb_project_tensor(ot_thb_fitting *fit);
ot_status ot_thb_project_global(ot_thb_fitting *fit);
ot_status ot_thb_project_sms(ot_thb_fitting *fit);
ot_status ot_thb_project_kraft(ot_thb_fitting *fit);
void ot_thb_patterns_free(struct ot_thb_patterns *cache);

/* The leaf that the scheme of Speleers and Manni interpolates on, and the coefficient from it. */
uint32_t ot_thb_central_leaf(const ot_thb_space *space, uint32_t bspline);
double ot_thb_sms_coefficient(const ot_thb_samples *samples, uint32_t bspline);

/* Measures the error on the leaves where the spline has changed. */
ot_status ot_thb_check(ot_thb_fitting *fit);

#endif
