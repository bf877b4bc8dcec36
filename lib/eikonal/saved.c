/* Arrivals from times that were saved. Without their speeds, the slopes of the times stand in. */
#include <float.h>
#include <string.h>

#include "base/error.h"
#include "base/parallel.h"
#include "data/frame.h"
#include "eikonal/arrivals.h"
#include "eikonal/ground.h"

typedef struct {
    ot_medium outline;
    const double *times;
    double *costs;
} guess;

static double time_at(const guess *job, ot_index index)
{
    return ot_is_inside(&job->outline, index) ? job->times[ot_node_of(&job->outline, index)] : NAN;
}

/* The slope towards the start: the steepest step down, or the upwind gradient if that is more. At
 * the start itself, the gentlest step up. */
static double slope_at(const guess *job, ot_index index, const double *per_length)
{
    double here = time_at(job, index), side = here < 0 ? -1 : 1;
    double steepest = 0, gentlest = INFINITY;
    ot_vec3 upwind = ot_vec3_of(0, 0, 0);
    for (int step = 0; step < ot_step_count(job->outline.dim); step++) {
        double drop =
            side * (here - time_at(job, ot_index_stepped(index, step))) * per_length[step];
        if (!isfinite(drop))
            continue;
        steepest = ot_max(drop, steepest);
        gentlest = ot_min(fabs(drop), gentlest);
        for (int axis = 0; axis < 3; axis++)
            if (!OT_STEPS[step][(axis + 1) % 3] && !OT_STEPS[step][(axis + 2) % 3])
                upwind.at[axis] = ot_max(drop, upwind.at[axis]);
    }
    double slope = steepest > 0 ? ot_max(steepest, ot_length(upwind)) : gentlest;
    return isfinite(slope) ? ot_min(slope, OT_WALL_SLOWNESS / 2) : 0;
}

static bool guess_row(void *context, size_t row, int worker)
{
    (void)worker;
    const guess *job = context;
    const ot_medium *outline = &job->outline;
    size_t node = row * outline->frame.size[0];
    ot_index index = ot_index_of(outline, node);
    double per_length[OT_STEPS_3D];
    ot_vec3 first = ot_position_of(outline, index);
    for (int step = 0; step < OT_STEPS_3D; step++)
        per_length[step] =
            1 / ot_span(outline, first, ot_add(first, ot_step_vector(outline, step)));
    for (; ot_is_inside(outline, index); index.at[0]++, node++)
        job->costs[node] = isfinite(job->times[node]) ? slope_at(job, index, per_length) : INFINITY;
    return true;
}

static ot_status guess_costs(ot_grid *out, const ot_eikonal_problem *problem, int threads,
                             ot_error *err)
{
    ot_status status = ot_grid_create(out, &problem->times->frame, 1, err);
    if (status != OT_OK)
        return status;
    guess job = {ot_medium_outline(problem), problem->times->values, out->values};
    ot_parallel_for(threads, out->frame.size[1] * out->frame.size[2], guess_row, &job);
    return OT_OK;
}

ot_status ot_arrivals_restore(ot_arrivals *arrivals, const ot_eikonal_problem *problem,
                              const ot_run *run, ot_error *err)
{
    const ot_grid *times = problem->times;
    *arrivals = (ot_arrivals){.is_saved = true,
                              .minds_jumps = true,
                              .max_time = DBL_MAX,
                              .known = times->values,
                              .level = times->values,
                              .report.method = "none"};
    if (problem->sources || problem->init || problem->level_set)
        return ot_fail(err, OT_EOPTION, "saved times do not go with a start");
    if (times->components != 1)
        return ot_fail(err, OT_EINVAL, "the times have %zu components; they must have one",
                       times->components);
    ot_eikonal_problem ground = *problem;
    ot_status status = OT_OK;
    if (!problem->speed) {
        status = guess_costs(&arrivals->guessed_cost, problem, ot_run_threads(run), err);
        ground.speed = &arrivals->guessed_cost;
        ground.is_cost = true;
    }
    if (status == OT_OK)
        status = ot_medium_open(&arrivals->medium, &ground, NULL, NULL, ot_run_threads(run), err);
    if (status == OT_OK)
        status = ot_medium_check_frame(&arrivals->medium, times, "the grid of times", err);
    if (status == OT_OK)
        status = ot_grid_create(&arrivals->times, &arrivals->medium.whole, 1, err);
    if (status != OT_OK)
        return status;
    for (size_t node = 0, nodes = ot_frame_nodes(&times->frame); node < nodes; node++) {
        arrivals->times.values[node] = isnan(times->values[node]) ? INFINITY : times->values[node];
        arrivals->report.reached += isfinite(times->values[node]) != 0;
    }
    return ot_ground_survey(&arrivals->medium, NULL, ot_run_threads(run)) ? OT_OK
                                                                          : ot_fail_memory(err);
}
