/* Carrying a quantity q along the characteristics: grad u . grad q = 0, differenced upwind.
 * Each node is a weighted mean of earlier ones, so q never leaves its range on the front. */
#include "base/error.h"
#include "base/memory.h"
#include "base/sort/sort.h"
#include "eikonal/arrivals.h"
#include "eikonal/position.h"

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
                total += upwind.weight[upwind.count++] = drop / ot_dot(along, along);
            }
        }
    for (int i = 0; i < upwind.count; i++)
        upwind.weight[i] /= total;
    return upwind;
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
            out->values[node * width + c] = ot_interpolate(&corners, quantity->values + c, width);
    }
    return count;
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
        for (size_t c = 0; c < width; c++)
            out->values[ids[i] * width + c] = ot_interpolate(&upwind, out->values + c, width);
    }
    ot_free(keys);
    ot_free(ids);
    if (has_memory)
        return OT_OK;
    ot_grid_free(out);
    return ot_fail_memory(err);
}
