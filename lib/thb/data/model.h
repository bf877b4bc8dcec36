/* The state of a fit to data: a mesh, a smoothness, and the splines that these give.
 *
 * The samples are dealt to folds. Each trial fits all but one fold and is judged on that one: every
 * fold in turn while the samples are few, and a single one when they are many. */
#ifndef OT_THB_DATA_MODEL_H
#define OT_THB_DATA_MODEL_H

#include "thb/data/multigrid.h"
#include "thb/fitting.h"

enum { OT_THB_MOST_FOLDS = 24 };

#define OT_THB_ALL_FOLDS UINT32_MAX

typedef struct {
    double stiffness; /* the weight of the energy, with a cell of level 0 as the unit of length */
    double reach;     /* in typical cells: over longer distances tension outweighs bending */
} ot_thb_smoothness;

/* Of the trials' misses. */
typedef struct {
    double mean, rms;
    double share_hit; /* that are below the default aim */
} ot_thb_score;

typedef struct {
    ot_thb_fitting fit;
    ot_thb_survey survey;
    ot_thb_levels levels;
    int base_level; /* the first mesh's; the levels below it are only the solver's */
    int last_level; /* the finest that is allowed */
    double aim;     /* the tolerance, in the survey's unit */

    uint8_t *fold_of;
    size_t trials, normal_count;
    ot_thb_normal normals[OT_THB_MOST_FOLDS + 1]; /* those of the trials, and perhaps one of all */
    double *residuals;                            /* by sample: of the guide */
    double *misses;                               /* by sample: of the trial that left it out */

    ot_thb_smoothness smoothness;
    double typical_level, typical_count; /* of the leaf that a sample is in, and its samples */
    ot_thb_score score;
    size_t tuned_size; /* the mesh's, when the smoothness was last searched for */
} ot_thb_model;

/* What a model can return to. Start from zero, and free `solutions`. */
typedef struct {
    size_t cells, bsplines;
    ot_thb_smoothness smoothness;
    ot_thb_score score;
    ot_doubles solutions; /* for each of the normal equations its corrections and coefficients */
} ot_thb_snapshot;

/* The spline that guides the refinement, and becomes the result. */
static inline ot_thb_normal *ot_thb_guide(ot_thb_model *model)
{
    return &model->normals[model->normal_count - 1];
}

/* Whether a few samples make most of the error. For normal misses the ratio is 1.25. */
static inline bool ot_thb_is_uneven(const ot_thb_model *model)
{
    return model->score.rms > 2.2 * model->score.mean;
}

/* model.c */

/* Deals the folds. The fit has been started, and the survey settled. */
bool ot_thb_model_start(ot_thb_model *model);
void ot_thb_model_free(ot_thb_model *model);

/* Brings everything but the solutions up to date with the mesh. */
bool ot_thb_model_follow(ot_thb_model *model);

bool ot_thb_remember(ot_thb_snapshot *snapshot, const ot_thb_model *model);

/* The mesh must be the snapshot's, or one refined from it. */
bool ot_thb_return_to(ot_thb_model *model, const ot_thb_snapshot *snapshot);

/* The stiffness at which a cell of `level`, taken as a unit cube, has energy of this weight. */
double ot_thb_stiffness_for(const ot_thb_model *model, double weight, double level);

/* Makes the levels' energy that of the model's smoothness. */
void ot_thb_use_smoothness(ot_thb_model *model);

/* Sets the residuals, the errors of the leaves and the step from the guide. */
void ot_thb_measure(ot_thb_model *model);

/* validate.c */

/* The least stiffness that is tried: that of an interpolant. */
double ot_thb_least_stiffness(const ot_thb_model *model);

/* Solves the trials with the model's smoothness, and scores them. */
bool ot_thb_validate(ot_thb_model *model);

/* Finds the smoothness that scores best on this mesh, and solves the guide with it. */
bool ot_thb_tune(ot_thb_model *model);

/* mark.c */

/* What makes a leaf worth splitting. Each includes those before it. */
typedef enum {
    OT_THB_PATTERN, /* neighbouring residuals agree more than noise would */
    OT_THB_EXCESS,  /* they are far larger than elsewhere */
    OT_THB_ANY      /* they pass the aim */
} ot_thb_evidence;

typedef struct {
    ot_ids cells;
    size_t patterns; /* how many of them show one */
    bool is_certain; /* that one of those is no accident */
    double promise;  /* the share of all squared residuals that is in those patterns */
} ot_thb_marks;

/* Whether another sample is within a few cells, so that finer ones would help to part them. */
bool ot_thb_has_neighbour(const ot_thb_model *model, uint32_t cell);

/* Free the marks' cells even if this fails. */
bool ot_thb_mark(ot_thb_marks *marks, const ot_thb_model *model, ot_thb_evidence evidence);

/* choose.c: refines for as long as that predicts the folds better. Tells if the data is exact. */
bool ot_thb_choose(ot_thb_model *model, bool *is_exact, ot_thb_report *report);

/* follow.c: fits all the samples; if it `insists`, to within the aim at each. */
bool ot_thb_follow(ot_thb_model *model, bool insists, ot_thb_outcome *outcome,
                   ot_thb_report *report);

#endif
