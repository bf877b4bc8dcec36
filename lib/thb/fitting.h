/* The state of an adaptive fit, which its loop and the methods share. */
#ifndef OT_THB_FITTING_H
#define OT_THB_FITTING_H

#include "base/error.h"
#include "thb/coefficients.h"
#include "thb/refine.h"
#include "thb/samples.h"

enum { OT_THB_DEGREE = 3, OT_THB_CELLS = 16 };

/* Splitting a cell disturbs its neighbours, so those this near the tolerance are split with it. */
#define OT_THB_MARKING_SHARE 0.7

typedef enum {
    OT_THB_GOES_ON,
    OT_THB_REACHED,
    OT_THB_TOO_DEEP,
    OT_THB_TOO_LARGE,
    OT_THB_TOO_FINE,
    OT_THB_TOO_FEW,
    OT_THB_TOO_COSTLY,
    OT_THB_AT_ROUNDING,
    OT_THB_AT_JUMP
} ot_thb_outcome;

typedef struct ot_thb_fitting ot_thb_fitting;

struct ot_thb_fitting {
    ot_thb_options options; /* with the defaults filled in */
    int threads;
    ot_error *err;
    ot_thb_space space;
    ot_thb_grading grading;
    bool is_limited_by_memory; /* and not by the caller's `max_coefficients` */
    double tolerance;          /* given, or chosen from the values so far */

    struct ot_thb_sampled *source; /* NULL for data */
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

/* Whether a fit can start on this shape. ot_thb_start() checks this too. */
ot_status ot_thb_check_start(const ot_thb_options *options, const ot_spline *shape, ot_error *err);

/* The most coefficients that a fit has the memory for. */
size_t ot_thb_coefficients_for_memory(int dim, int degree);

/* Adds the fit's step to the report, in place of one with the same mesh. */
void ot_thb_record_step(ot_thb_report *report, const ot_thb_fitting *fit);

/* Makes the result. A tolerance that was missed is OT_ETOLERANCE if it was given, else a note. */
ot_status ot_thb_finish(ot_spline *out, ot_thb_fitting *fit, ot_thb_outcome outcome);

void ot_thb_fitting_free(ot_thb_fitting *fit);

/* A function that is being fitted, and what the steps remember about it. */
typedef struct ot_thb_sampled {
    ot_thb_samples samples;
    ot_status (*project)(ot_thb_fitting *fit);
    struct ot_thb_patterns *patterns; /* the local method's */
    size_t solved_cells;              /* the global method's: the mesh of its last step */
    ot_doubles checked;               /* the coefficients that the errors were measured for */
    size_t checked_cells;
    bool is_unconfirmed; /* the evaluations ran out while the error was measured */
} ot_thb_sampled;

/* Fits the source and refines in turn; then as ot_thb_fit(). */
ot_status ot_thb_adapt(ot_spline *out, ot_thb_fitting *fit, ot_thb_report *report);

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
