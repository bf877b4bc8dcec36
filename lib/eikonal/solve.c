/* From a problem and options to arrival times. */
#include <float.h>

#include "base/error.h"
#include "base/method.h"
#include "base/parallel.h"
#include "data/frame.h"
#include "eikonal/arrivals.h"
#include "eikonal/ground.h"
#include "eikonal/level_set.h"
#include "eikonal/march/bricks.h"
#include "eikonal/march/ordering.h"
#include "eikonal/ranks/partition.h"

const ot_method *ot_eikonal_method(size_t index)
{
    return index < OT_ORDERINGS ? &ot_orderings[index].method : NULL;
}

static ot_status choose_scheme(ot_eikonal_report *scheme, bool has_sources,
                               const ot_eikonal_options *options, ot_error *err)
{
    int method;
    ot_status status = ot_method_find(&method, ot_eikonal_method, options->method, err);
    if (status != OT_OK)
        return status;
    if (options->order < 0 || options->order > 2)
        return ot_fail(err, OT_EOPTION, "the order is 1 or 2, not %d", options->order);
    if (options->has_max_time && isnan(options->max_time))
        return ot_fail(err, OT_EOPTION, "the greatest time is not a number");
    bool takes_batches = method == OT_MCC || method == OT_CELLS;
    if (takes_batches && options->stencil == OT_STENCIL_ADJACENT)
        return ot_fail(err, OT_EOPTION,
                       "%s needs the diagonal stencil: with the adjacent one a node may depend on "
                       "one barely earlier, so only the earliest is ever correct; use fmm",
                       options->method);

    scheme->order = options->order ? options->order : 2;
    scheme->factored = has_sources && (options->factoring == OT_FACTOR_DEFAULT
                                           ? scheme->order == 2
                                           : options->factoring == OT_FACTOR_YES);

    scheme->stencil = options->stencil != OT_STENCIL_DEFAULT ? options->stencil
                      : scheme->order == 2 && !takes_batches ? OT_STENCIL_ADJACENT
                                                             : OT_STENCIL_DIAGONAL;
    if (method == OT_METHOD_AUTO)
        method = scheme->stencil == OT_STENCIL_DIAGONAL ? OT_CELLS : OT_FMM;
    scheme->method = ot_orderings[method].method.name;
    return OT_OK;
}

static bool has_sources(const ot_eikonal_problem *problem)
{
    return problem->sources && problem->sources->rows > 0;
}

/* The thesis's schemes know neither cells that cost nothing nor, with the diagonals, a sphere. */
static ot_status check_scheme(const ot_arrivals *arrivals, ot_error *err)
{
    if (arrivals->medium.has_free_cells && !arrivals->minds_jumps)
        return ot_fail(err, OT_EINVAL, "a cost is 0, which only the default scheme takes");
    if (arrivals->medium.stretch && arrivals->report.stencil == OT_STENCIL_DIAGONAL)
        return ot_fail(err, OT_EOPTION,
                       "the diagonal stencil does not work in longitude and latitude; use the "
                       "default scheme, or `stencil=adjacent`");
    return OT_OK;
}

static ot_status survey_ground(ot_arrivals *arrivals, const ot_run *run, ot_error *err)
{
    bool has_memory = !arrivals->minds_jumps ||
                      ot_ground_survey(&arrivals->medium, arrivals->known, ot_run_threads(run));
    return has_memory ? OT_OK : ot_fail_memory(err);
}

static ot_status take_start_grid(ot_arrivals *arrivals, const ot_eikonal_problem *problem,
                                 ot_error *err)
{
    const ot_grid *grid = problem->init ? problem->init : problem->level_set;
    const char *name = problem->init ? "the initial grid" : "the level set";
    if (!grid)
        return OT_OK;
    if (grid->components != 1)
        return ot_fail(err, OT_EINVAL, "%s has %zu components; it must have one", name,
                       grid->components);
    *(problem->init ? &arrivals->known : &arrivals->level) = grid->values;
    return ot_medium_check_frame(&arrivals->medium, grid, name, err);
}

ot_status ot_arrivals_prepare(ot_arrivals *arrivals, const ot_eikonal_problem *problem,
                              const ot_eikonal_options *options, const ot_share *share,
                              ot_comm *comm, ot_error *err)
{
    *arrivals = (ot_arrivals){0};
    if (!problem->speed)
        return ot_fail(err, OT_EINVAL, "the problem has no speed");
    if (problem->level_set && (problem->init || problem->sources))
        return ot_fail(err, OT_EOPTION, "a level set does not go with another start");
    if (!has_sources(problem) && !problem->init && !problem->level_set)
        return ot_fail(err, OT_EINVAL, "there is no source to start from");
    ot_status status =
        ot_medium_open(&arrivals->medium, problem, share, comm, ot_run_threads(&options->run), err);
    if (status == OT_OK)
        status = choose_scheme(&arrivals->report, has_sources(problem), options, err);
    arrivals->minds_jumps = options->stencil == OT_STENCIL_DEFAULT &&
                            arrivals->report.stencil == OT_STENCIL_ADJACENT &&
                            options->factoring != OT_FACTOR_NO;
    arrivals->max_time = options->has_max_time ? ot_min(options->max_time, DBL_MAX) : DBL_MAX;
    if (status == OT_OK)
        status = check_scheme(arrivals, err);
    if (status == OT_OK)
        status = take_start_grid(arrivals, problem, err);
    return status == OT_OK && !arrivals->level ? survey_ground(arrivals, &options->run, err)
                                               : status;
}

/* A zero on its own is a point source, and the default scheme treats it as one. */
static ot_status start_from_contour(ot_arrivals *arrivals, const ot_run *run, ot_error *err)
{
    const ot_medium *medium = &arrivals->medium;
    ot_status status = ot_level_set_times(&arrivals->contour, medium, arrivals->level,
                                          arrivals->report.order, ot_run_threads(run), err);
    arrivals->known = arrivals->contour.values;
    if (status == OT_OK)
        status = survey_ground(arrivals, run, err);
    if (status != OT_OK || !medium->ground)
        return status;
    ot_table zeros;
    if (!ot_level_set_roughen(arrivals->contour.values, &zeros, medium, arrivals->level))
        return ot_fail_memory(err);
    arrivals->report.factored = zeros.rows > 0;
    status = ot_sources_place(&arrivals->sources, medium, &zeros, true, err);
    ot_table_free(&zeros);
    return status;
}

static ot_status march(ot_unpacked *out, const ot_eikonal_report *scheme, const ot_march_plan *plan,
                       ot_error *err)
{
    int method = 0;
    while (ot_orderings[method].method.name != scheme->method)
        method++;
    ot_bricks bricks;
    ot_status status = ot_bricks_create(&bricks, plan, err);
    if (status == OT_OK && scheme->stencil == OT_STENCIL_DIAGONAL)
        status = ot_march_diagonal(&bricks, &ot_orderings[method], err);
    else if (status == OT_OK && !ot_march_adjacent(&bricks))
        status = ot_fail_memory(err);
    if (status == OT_OK && !ot_bricks_unpack(out, &bricks))
        status = ot_fail_memory(err);
    ot_bricks_free(&bricks);
    return status;
}

/* Puts the known values and the negative side, which may be NULL, among the positive times. */
static void join_sides(ot_arrivals *arrivals, const double *negative, double max_time)
{
    double *times = arrivals->times.values;
    size_t nodes = ot_frame_nodes(&arrivals->medium.frame), reached = 0;
    for (size_t node = 0; node < nodes; node++) {
        double known = arrivals->known[node];
        if (isfinite(known))
            times[node] = arrivals->level && fabs(known) > max_time ? known * INFINITY : known;
        else if (negative && known < 0)
            times[node] = -negative[node];
        reached += isfinite(times[node]) != 0;
    }
    arrivals->report.reached = reached;
}

/* The negative side is the same problem with the signs turned, and without the sources. */
static ot_status finish_known(ot_arrivals *arrivals, ot_march_plan plan, ot_error *err)
{
    enum { FINITE, NEGATIVE, KINDS };
    uint64_t counts[KINDS] = {0};
    for (size_t node = 0, nodes = ot_frame_nodes(&arrivals->medium.frame); node < nodes; node++) {
        counts[FINITE] += fabs(plan.known[node]) < INFINITY;
        counts[NEGATIVE] += plan.known[node] == -INFINITY;
    }
    ot_status status = ot_comm_add_up(arrivals->medium.comm, counts, KINDS, err);
    if (status != OT_OK)
        return status;
    if (counts[FINITE] == 0 && arrivals->sources.count == 0)
        return ot_fail(err, OT_EINVAL, "the initial grid has no finite value to start from");

    ot_unpacked negative = {0};
    plan.side = -1;
    plan.sources = &(ot_sources){0};
    plan.factored = plan.labelled = false;
    if (counts[NEGATIVE] > 0)
        status = march(&negative, &arrivals->report, &plan, err);
    if (status == OT_OK)
        join_sides(arrivals, negative.times, plan.max_time);
    ot_free(negative.times);
    return status;
}

ot_status ot_arrivals_compute(ot_arrivals *arrivals, const ot_eikonal_problem *problem,
                              const ot_eikonal_options *options, ot_error *err)
{
    ot_status status = arrivals->level
                           ? start_from_contour(arrivals, &options->run, err)
                           : ot_sources_place(&arrivals->sources, &arrivals->medium,
                                              problem->sources, arrivals->report.factored, err);
    if (status != OT_OK)
        return status;
    ot_eikonal_report *scheme = &arrivals->report;
    size_t starts = arrivals->sources.count + (arrivals->known != NULL);
    ot_march_plan plan = {.medium = &arrivals->medium,
                          .sources = &arrivals->sources,
                          .known = arrivals->known,
                          .side = 1,
                          .order = scheme->order,
                          .factored = scheme->factored,
                          .is_default = arrivals->minds_jumps,
                          .labelled = starts > 1 && (scheme->factored || options->labels),
                          .max_time = arrivals->max_time,
                          .run = options->run};
    arrivals->keeps_labels = options->labels;
    arrivals->times = (ot_grid){.frame = arrivals->medium.whole, .components = 1};
    ot_unpacked unpacked = {0};
    size_t bytes_per_node = 2 * sizeof(double) + (plan.labelled ? sizeof(int32_t) : 0) +
                            (arrivals->medium.ground ? 2 * sizeof(double) + 3 : 0);
    status = ot_frame_check_fits(&arrivals->medium.frame, bytes_per_node, err);
    if (status == OT_OK)
        status = march(&unpacked, scheme, &plan, err);
    arrivals->times.values = unpacked.times;
    arrivals->labels = unpacked.labels;
    scheme->reached = unpacked.reached;
    return status == OT_OK && plan.known ? finish_known(arrivals, plan, err) : status;
}

/* Of all ranks, without their halos. */
static ot_status count_reached(ot_arrivals *arrivals, ot_error *err)
{
    const ot_medium *medium = &arrivals->medium;
    const size_t *size = medium->frame.size;
    const double *time = arrivals->times.values;
    const ot_axis_share *axes = medium->share.axes;
    uint64_t reached = 0;
    for (size_t row = 0; row < size[1] * size[2]; row++, time += size[0]) {
        bool is_own =
            !ot_halo_depth(axes + 1, row % size[1]) && !ot_halo_depth(axes + 2, row / size[1]);
        for (size_t i = 0; is_own && i < size[0]; i++)
            reached += isfinite(time[i]) && (!axes->halo || !ot_halo_depth(axes, i));
    }
    ot_status status = ot_comm_add_up(medium->comm, &reached, 1, err);
    arrivals->report.reached = reached;
    return status;
}

ot_status ot_eikonal_solve_share(ot_arrivals **out, ot_eikonal_report *report,
                                 const ot_eikonal_problem *problem,
                                 const ot_eikonal_options *options, const ot_share *share,
                                 ot_comm *comm, ot_error *err)
{
    ot_eikonal_options given = options ? *options : (ot_eikonal_options){0};
    ot_arrivals *arrivals = ot_alloc(1, sizeof *arrivals);
    *out = NULL;
    if (!arrivals)
        return ot_fail_memory(err);
    ot_status status = problem->times
                           ? ot_arrivals_restore(arrivals, problem, &given.run, err)
                           : ot_arrivals_prepare(arrivals, problem, &given, share, comm, err);
    if (status == OT_OK && !problem->times)
        status = ot_arrivals_compute(arrivals, problem, &given, err);
    if (status == OT_OK && comm)
        status = count_reached(arrivals, err);
    if (status == OT_OK && report)
        *report = arrivals->report;
    if (status == OT_OK)
        *out = arrivals;
    else
        ot_arrivals_free(arrivals);
    return status;
}

ot_status ot_eikonal_solve(ot_arrivals **out, ot_eikonal_report *report,
                           const ot_eikonal_problem *problem, const ot_eikonal_options *options,
                           ot_error *err)
{
    return ot_eikonal_solve_share(out, report, problem, options, NULL, NULL, err);
}

void ot_arrivals_clear(ot_arrivals *arrivals)
{
    ot_sources_free(&arrivals->sources);
    ot_grid_free(&arrivals->contour);
    ot_grid_free(&arrivals->times);
    ot_free(arrivals->labels);
}

void ot_arrivals_free(ot_arrivals *arrivals)
{
    if (!arrivals)
        return;
    ot_arrivals_clear(arrivals);
    ot_medium_close(&arrivals->medium);
    ot_grid_free(&arrivals->guessed_cost);
    ot_free(arrivals);
}
