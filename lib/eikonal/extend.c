/* Carrying a quantity q along the characteristics: grad u . grad q = 0, differenced upwind.
 * Each node is a weighted mean of earlier ones, so q never leaves its range on the front. */
#include <string.h>

#include "base/error.h"
#include "base/memory.h"
#include "base/sort/sort.h"
#include "eikonal/arrivals.h"
#include "eikonal/ground.h"
#include "eikonal/position.h"
#include "eikonal/route.h"

/* The earlier neighbour on each axis, weighted by the slope; failing those, a diagonal one. */
static ot_corners upwind_of(const ot_arrivals *arrivals, size_t node)
{
    const ot_medium *medium = &arrivals->medium;
    const double *times = arrivals->times.values;
    ot_index index = ot_index_of(medium, node);
    double side = ot_side_of(arrivals, node), total = 0;
    ot_corners upwind = {0};
    for (int moves = 1; moves <= 2 && upwind.count == 0; moves++)
        for (int line = 0; line < ot_step_count(medium->dim); line += 2) {
            const int *by = OT_STEPS[line];
            double drop = 0;
            for (int step = line; step < line + 2 && !!by[0] + !!by[1] + !!by[2] == moves; step++) {
                if (!ot_step_is_open(medium, index, step))
                    continue;
                size_t other = ot_node_of(medium, ot_index_stepped(index, step));
                if (isfinite(times[other]) && side * (times[node] - times[other]) > drop) {
                    drop = side * (times[node] - times[other]);
                    upwind.node[upwind.count] = other;
                }
            }
            if (drop > 0) {
                ot_vec3 along = ot_step_vector(medium, line);
                along.x *= ot_stretch_at(medium, ot_position_of(medium, index));
                total += upwind.weight[upwind.count++] = drop / ot_dot(along, along);
            }
        }
    for (int i = 0; i < upwind.count; i++)
        upwind.weight[i] /= total;
    return upwind;
}

/* The quantity at a node's foot, from the corners that have it; failing those, from the nodes
 * adjacent to this one. So it may be known on one side of the front only. */
static double value_at_foot(const ot_medium *medium, ot_corners corners, size_t node,
                            const double *values, size_t stride)
{
    double value = ot_interpolate(&corners, values, stride), sum = 0, total = 0;
    if (!isnan(value))
        return value;
    for (int i = 0; i < corners.count; i++)
        if (!isnan(values[corners.node[i] * stride])) {
            sum += corners.weight[i] * values[corners.node[i] * stride];
            total += corners.weight[i];
        }
    ot_index index = ot_index_of(medium, node);
    for (int step = 0, steps = total > 0 ? 0 : ot_step_count(medium->dim); step < steps; step++) {
        size_t other = ot_node_of(medium, ot_index_stepped(index, step));
        if (ot_step_is_open(medium, index, step) && !isnan(values[other * stride])) {
            sum += values[other * stride];
            total++;
        }
    }
    return total > 0 ? sum / total : NAN;
}

/* Fills in the nodes on the front, and lists the other ones that were reached. */
static size_t start_from_front(ot_grid *out, const ot_arrivals *arrivals, const ot_grid *quantity,
                               uint64_t *keys, uint32_t *ids)
{
    size_t width = out->components, count = 0;
    for (size_t node = 0, nodes = ot_frame_nodes(&out->frame); node < nodes; node++) {
        double time = arrivals->times.values[node], start;
        ot_vec3 foot;
        ot_corners corners = {0};
        if (isfinite(time) && ot_foot_of(&foot, &start, arrivals, node)) {
            corners = ot_corners_at(&arrivals->medium, foot, NULL);
            if (corners.count == 0)
                corners = (ot_corners){1, {node}, {1}, false};
        } else if (isfinite(time)) {
            keys[count] = ot_sort_key(ot_side_of(arrivals, node) * time);
            ids[count++] = (uint32_t)node;
        }
        for (size_t c = 0; c < width; c++)
            out->values[node * width + c] =
                corners.count
                    ? value_at_foot(&arrivals->medium, corners, node, quantity->values + c, width)
                    : NAN;
    }
    return count;
}

/* Nodes with no earlier neighbour among those above: on a plateau of cells that cost nothing, or
 * reached across a cube's corner. They copy any neighbour that is no later and has a value, and
 * pass it on over the plateau. False if memory runs out. */
static bool flood(ot_grid *out, const ot_arrivals *arrivals, size_t first)
{
    const ot_medium *medium = &arrivals->medium;
    size_t width = out->components;
    double side = ot_side_of(arrivals, first);
    double height = ot_height_at(arrivals, side, ot_index_of(medium, first));
    ot_sizes queue = {0};
    bool has_memory = OT_PUSH(&queue, first);
    while (has_memory && queue.count > 0) {
        size_t node = queue.items[--queue.count];
        ot_index centre = ot_index_of(medium, node), way[3];
        ot_index lo = {{centre.at[0] - 1, centre.at[1] - 1, centre.at[2] - 1}}, index = lo;
        ot_index hi = {{centre.at[0] + 1, centre.at[1] + 1, centre.at[2] + 1}};
        do {
            double there = ot_height_at(arrivals, side, index);
            if (there > height || ot_find_way(way, medium, centre, index, 3) < 0)
                continue;
            double *ours = out->values + node * width;
            double *theirs = out->values + ot_node_of(medium, index) * width;
            if (isnan(*ours) && !isnan(*theirs)) {
                memcpy(ours, theirs, width * sizeof *ours);
                has_memory &= OT_PUSH(&queue, node);
            } else if (there == height && isnan(*theirs) && !isnan(*ours)) {
                memcpy(theirs, ours, width * sizeof *ours);
                has_memory &= OT_PUSH(&queue, ot_node_of(medium, index));
            }
        } while (ot_index_advance(&index, lo, hi));
    }
    ot_free(queue.items);
    return has_memory;
}

ot_status ot_arrivals_extend(ot_grid *out, const ot_arrivals *arrivals, const ot_grid *quantity,
                             ot_error *err)
{
    *out = (ot_grid){0};
    size_t width = quantity->components, nodes = ot_frame_nodes(&arrivals->times.frame);
    ot_status status = ot_medium_check_frame(&arrivals->medium, quantity, "the quantity", err);
    if (status == OT_OK)
        status = ot_grid_create(out, &arrivals->times.frame, width, err);
    if (status != OT_OK)
        return status;

    uint64_t *keys = ot_alloc(nodes, sizeof *keys);
    uint32_t *ids = ot_alloc(nodes, sizeof *ids);
    size_t count = keys && ids ? start_from_front(out, arrivals, quantity, keys, ids) : 0;
    bool has_memory = keys && ids && ot_sort(keys, ids, count, 1);
    for (size_t i = 0; has_memory && i < count; i++) {
        ot_corners upwind = upwind_of(arrivals, ids[i]);
        for (size_t c = 0; c < width && upwind.count > 0; c++)
            out->values[ids[i] * width + c] = ot_interpolate(&upwind, out->values + c, width);
        if (upwind.count == 0 ||
            (i + 1 < count && keys[i + 1] == keys[i] && arrivals->medium.has_free_cells))
            has_memory = flood(out, arrivals, ids[i]);
    }
    ot_free(keys);
    ot_free(ids);
    if (has_memory)
        return OT_OK;
    ot_grid_free(out);
    return ot_fail_memory(err);
}
