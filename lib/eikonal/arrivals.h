/* A solution, and the steps that make one. */
#ifndef OT_EIKONAL_ARRIVALS_H
#define OT_EIKONAL_ARRIVALS_H

#include "eikonal/sources.h"

struct ot_arrivals {
    ot_medium medium;
    ot_sources sources;
    const double *level; /* the level set, or NULL */
    ot_grid contour;     /* its times beside the contour */
    const double *known; /* those or the initial values, or NULL */

    ot_eikonal_report report;
    ot_grid times;
    int32_t *labels; /* NULL where there is no need: with one source and nothing else, or none */
    bool keeps_labels;
    bool minds_jumps; /* the scheme is the default, which tells rough ground from smooth */
    double max_time;
    ot_grid guessed_cost; /* for times that were saved without their speeds */
    bool is_saved;
};

/* Checks the options and the speeds, and sets the medium and the scheme in otherwise empty
 * arrivals. Close the medium even if this fails. */
ot_status ot_arrivals_prepare(ot_arrivals *arrivals, const ot_eikonal_problem *problem,
                              const ot_eikonal_options *options, const ot_share *share,
                              ot_comm *comm, ot_error *err);

/* Solves from prepared arrivals. Clear them even if this fails; that leaves the medium open. */
ot_status ot_arrivals_compute(ot_arrivals *arrivals, const ot_eikonal_problem *problem,
                              const ot_eikonal_options *options, ot_error *err);
void ot_arrivals_clear(ot_arrivals *arrivals);

/* Instead of those two, for a problem with saved times; they then stand for `known` and `level`
 * too. Free the arrivals even if this fails. */
ot_status ot_arrivals_restore(ot_arrivals *arrivals, const ot_eikonal_problem *problem,
                              const ot_run *run, ot_error *err);

/* 1, or -1 on the negative side, where times fall away from the front. */
static inline double ot_side_of(const ot_arrivals *arrivals, size_t node)
{
    return arrivals->known && arrivals->known[node] < 0 ? -1 : 1;
}

/* ot_arrivals_time_at() for a position in the medium. */
double ot_time_at_position(const ot_arrivals *arrivals, ot_vec3 position);

/* Whether a node has its time straight from the start; if so, the point of the start and its time.
 */
bool ot_foot_of(ot_vec3 *foot, double *time, const ot_arrivals *arrivals, size_t node);

#endif
