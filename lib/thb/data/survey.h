/* The samples of a fit to data, in the form that the fit works on: positions from 0 to 1, values
 * less their plane of least squares, and all in Z-order, so that a cell's are consecutive. */
#ifndef OT_THB_DATA_SURVEY_H
#define OT_THB_DATA_SURVEY_H

#include <orthant/thb.h>

#include "thb/space.h"

typedef struct {
    double t[3];
    double value, weight;
} ot_thb_sample;

typedef struct {
    size_t first, end;
} ot_thb_span;

typedef struct {
    ot_spline extent; /* the dimension and the domain */
    OT_ARRAY(ot_thb_sample) samples;
    double least, most;  /* of the values as given */
    double aim;          /* the error that is small enough, if no tolerance is given */
    double unit;         /* a value as given is the plane's, plus this times the sample's */
    double plane[4];     /* its height at t = 0, and its rise along each axis */
    double usual_weight; /* the weights have been divided by this */

    uint64_t *keys; /* the cell of level 0, and then `depth` digits of the way down */
    int depth;
    OT_ARRAY(ot_thb_span) spans; /* by cell */
} ot_thb_survey;

/* Takes samples as they were given: checks them, leaves out those that have no value, no weight or
 * no place in the domain, and converts the rest. `extent` has the dimension, and may have a domain.
 */
ot_status ot_thb_survey_settle(ot_thb_survey *survey, const ot_thb_options *options, ot_error *err);

/* Sorts them for this space, and makes one of those that share a position. */
bool ot_thb_survey_sort(ot_thb_survey *survey, const ot_thb_space *space, int threads);

/* Finds the spans of the cells that the space has gained, and forgets those that it has lost. */
bool ot_thb_survey_follow(ot_thb_survey *survey, const ot_thb_space *space);

/* A copy with at most `most` samples, picked evenly. */
bool ot_thb_survey_thin(ot_thb_survey *out, const ot_thb_survey *survey, size_t most);

void ot_thb_survey_free(ot_thb_survey *survey);

/* The plane's coefficient for a B-spline, in the units of the values as given. */
double ot_thb_survey_trend(const ot_thb_survey *survey, const ot_thb_space *space, size_t bspline);

/* The cells of level 0 that make a cell square where the bulk of the samples is, or along a lattice
 * of samples: about `fewest` along the shorter axes. See aspect.c. */
bool ot_thb_plain_cells(size_t *cells, const ot_thb_survey *survey, size_t fewest);

/* Multiplies `cells` along the axes that the values vary most along, if there seem to be such. */
bool ot_thb_lively_cells(size_t *cells, const ot_thb_survey *survey);

static inline size_t ot_thb_samples_in(const ot_thb_survey *survey, size_t cell)
{
    return survey->spans.items[cell].end - survey->spans.items[cell].first;
}

/* Turns a sample's position into its place within a cell: t * cells - at. */
typedef struct {
    double cells[3], at[3];
} ot_thb_zoom;

static inline ot_thb_zoom ot_thb_zoom_to(const ot_thb_space *space, size_t cell)
{
    const ot_spline_index *index = &space->cells.items[cell].index;
    ot_thb_zoom zoom;
    for (int axis = 0; axis < 3; axis++) {
        zoom.cells[axis] = (double)ot_spline_cells(&space->shape, index->level, axis);
        zoom.at[axis] = (double)index->at[axis];
    }
    return zoom;
}

#endif
