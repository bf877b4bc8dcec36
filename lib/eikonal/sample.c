/* Reading a solution, at nodes and between them. */
#include "eikonal/sample.h"

#include "base/error.h"
#include "base/parallel.h"
#include "eikonal/arrivals.h"
#include "eikonal/level_set.h"
#include "eikonal/position.h"

const ot_grid *ot_arrivals_times(const ot_arrivals *arrivals)
{
    return &arrivals->times;
}

static int32_t label_of(const ot_arrivals *arrivals, size_t node)
{
    if (!isfinite(arrivals->times.values[node]))
        return OT_NO_LABEL;
    if (arrivals->labels)
        return arrivals->labels[node];
    return arrivals->sources.count == 1 && !arrivals->known ? 0 : OT_NO_LABEL;
}

/* The source of a node's time; NULL if it has none, or that was not kept. Where a source's offer
 * stood, that tells the source even without labels. */
static const ot_point_source *source_of(const ot_arrivals *arrivals, size_t node)
{
    int32_t label = label_of(arrivals, node);
    const ot_offer *offer = label < 0 ? ot_sources_offer(&arrivals->sources, node) : NULL;
    if (offer && offer->time == arrivals->times.values[node])
        label = offer->label;
    return label < 0 ? NULL : &arrivals->sources.items[label];
}

bool ot_foot_of(ot_vec3 *foot, double *time, const ot_arrivals *arrivals, size_t node)
{
    const ot_medium *medium = &arrivals->medium;
    if (arrivals->known && isfinite(arrivals->known[node])) {
        ot_index index = ot_index_of(medium, node);
        ot_vec3 offset = ot_vec3_of(0, 0, 0);
        if (arrivals->level)
            ot_level_set_offset(&offset, medium, arrivals->level, index);
        *foot = ot_add(ot_position_of(medium, index), offset);
        *time = arrivals->level ? 0 : arrivals->known[node];
        return true;
    }
    const ot_offer *offer = ot_sources_offer(&arrivals->sources, node);
    if (!offer || offer->time != arrivals->times.values[node])
        return false;
    *foot = arrivals->sources.items[offer->label].position;
    *time = arrivals->sources.items[offer->label].start;
    return true;
}

/* The mean slowness is smooth at a source, where the time is a cone. NaN if it does not help. */
static double factored_time(const ot_arrivals *arrivals, const ot_corners *corners,
                            ot_vec3 position)
{
    const ot_medium *medium = &arrivals->medium;
    const ot_point_source *source = source_of(arrivals, corners->node[0]);
    double mean = 0;
    for (int i = 0; source && i < corners->count; i++) {
        size_t node = corners->node[i];
        double elapsed = arrivals->times.values[node] - source->start;
        double r =
            ot_length(ot_sub(ot_position_of(medium, ot_index_of(medium, node)), source->position));
        if (r > 0 && (source_of(arrivals, node) != source ||
                      !ot_factoring_helps(elapsed, r, ot_slowness(medium, node))))
            return NAN;
        mean += corners->weight[i] * (r > 0 ? elapsed / r : source->slowness);
    }
    return source ? source->start + mean * ot_length(ot_sub(position, source->position)) : NAN;
}

double ot_time_at_position(const ot_arrivals *arrivals, ot_vec3 position)
{
    const ot_medium *medium = &arrivals->medium;
    const double *times = arrivals->times.values;
    ot_corners corners = ot_corners_at(medium, position, times);
    if (corners.count <= 1)
        return times[ot_node_of(medium, ot_nearest_index(medium, position))];
    double time = factored_time(arrivals, &corners, position);
    return isnan(time) ? ot_interpolate(&corners, times, 1) : time;
}

double ot_arrivals_time_at(const ot_arrivals *arrivals, const double *point)
{
    ot_vec3 position;
    return ot_locate(&position, &arrivals->medium, point)
               ? ot_time_at_position(arrivals, position)
               : NAN;
}

void ot_arrivals_sample(const ot_arrivals *arrivals, double *values, const ot_grid *grid,
                        const double *point)
{
    ot_vec3 position;
    ot_corners corners = {0};
    if (ot_locate(&position, &arrivals->medium, point))
        corners = ot_corners_at(&arrivals->medium, position, arrivals->times.values);
    for (size_t component = 0; component < grid->components; component++)
        values[component] = ot_interpolate(&corners, grid->values + component, grid->components);
}

int64_t ot_arrivals_label_at(const ot_arrivals *arrivals, const double *point)
{
    const ot_medium *medium = &arrivals->medium;
    ot_vec3 position;
    if (!ot_locate(&position, medium, point))
        return OT_NO_LABEL;
    return label_of(arrivals, ot_node_of(medium, ot_nearest_index(medium, position)));
}

/* Long beside the cost of handing out a task, and short enough to balance the threads. */
enum { POINTS_PER_TASK = 1 << 10 };

typedef struct {
    double *answers;
    const ot_arrivals *arrivals;
    const ot_table *points;
    const ot_grid *grid;
    bool labels;
} sampling;

static bool sample_some(void *context, size_t task, int worker)
{
    (void)worker;
    const sampling *s = context;
    size_t end = ot_size_min((task + 1) * POINTS_PER_TASK, s->points->rows);
    for (size_t row = task * POINTS_PER_TASK; row < end; row++) {
        const double *point = s->points->values + row * s->points->columns;
        if (s->grid)
            ot_arrivals_sample(s->arrivals, s->answers + row * s->grid->components, s->grid, point);
        else if (s->labels)
            s->answers[row] = (double)ot_arrivals_label_at(s->arrivals, point);
        else
            s->answers[row] = ot_arrivals_time_at(s->arrivals, point);
    }
    return true;
}

void ot_arrivals_at_points(double *answers, const ot_arrivals *arrivals, const ot_table *points,
                           const ot_grid *grid, bool labels, const ot_run *run)
{
    sampling s = {answers, arrivals, points, grid, labels};
    ot_parallel_for(ot_run_threads(run), ot_pieces(points->rows, POINTS_PER_TASK), sample_some, &s);
}

ot_status ot_arrivals_labels(ot_grid *out, const ot_arrivals *arrivals, ot_error *err)
{
    *out = (ot_grid){0};
    if (!arrivals->keeps_labels)
        return ot_fail(err, OT_EOPTION, "the labels were not kept; ask for them when solving");
    size_t nodes = ot_frame_nodes(&arrivals->medium.frame);
    double *labels = ot_alloc(nodes, sizeof *labels);
    if (!labels)
        return ot_fail_memory(err);
    for (size_t node = 0; node < nodes; node++)
        labels[node] = label_of(arrivals, node);
    *out = (ot_grid){arrivals->times.frame, 1, labels};
    return OT_OK;
}
