#include "eikonal/ground.h"

#include <stdatomic.h>

#include "base/lanes.h"
#include "base/parallel.h"
#include "eikonal/position.h"

/* Along an axis, the speed is smooth at a node if its ratios to the node before and from the node
 * after differ by less than the first factor, and stay below the second. So a steep slope is
 * smooth, and speeds and costs are judged alike. */
static const double MOST_BEND = 1.24, MOST_RATIO = 2;

/* In shares of a line: two crossings this close are one, at a corner. */
static const double SAME_CROSSING = 1e-9;

enum { NODES_PER_TASK = 1 << 16 };

typedef struct {
    const ot_medium *medium;
    const double *known;
    uint8_t *flags;
    size_t rows, rows_per_task;
    atomic_bool found;
} survey;

/* A NaN fails every comparison. */
static bool is_smooth(const double *value, size_t stride, size_t index, size_t size)
{
    double here = *value;
    if (size == 1)
        return here > 0;
    double before = index > 0 ? *(value - stride) : value[stride];
    double after = index + 1 < size ? value[stride] : before;
    bool is_edge = index == 0 || index + 1 == size;
    double ratio = size == 2 ? MOST_BEND : MOST_RATIO;
    return here < ratio * after && after < ratio * here &&
           (is_edge ||
            (before * after < MOST_BEND * here * here && here * here < MOST_BEND * before * after));
}

/* A quick test that clears most rows: no value differs from those beside it by so much that two
 * such ratios could make a bend. */
static bool is_level(const double *row, const double *beside, size_t count)
{
    const double ratio = sqrt(MOST_BEND);
    unsigned all = (1U << OT_F64_LANES) - 1, holds = all;
    size_t i = 0;
    for (; i + OT_F64_LANES <= count && holds == all; i += OT_F64_LANES) {
        ot_f64v a = ot_f64v_load(row + i), b = ot_f64v_load(beside + i);
        holds = ot_i64v_bits(a < b * ratio) & ot_i64v_bits(b < a * ratio);
    }
    for (; i < count && holds == all; i++)
        holds = row[i] < beside[i] * ratio && beside[i] < row[i] * ratio ? all : 0;
    return holds == all;
}

static bool mark_jumps_along(const survey *job, size_t row, int axis)
{
    const size_t *size = job->medium->frame.size;
    size_t stride = axis == 0 ? 1 : axis == 1 ? size[0] : size[0] * size[1];
    size_t index = axis == 1 ? row % size[1] : row / size[1];
    const double *values = job->medium->values + row * size[0];
    uint8_t *flags = job->flags + row * size[0];
    if (axis == 0 ? size[0] > 1 && is_level(values, values + 1, size[0] - 1)
                  : (index == 0 || is_level(values, values - stride, size[0])) &&
                        (index + 1 == size[axis] || is_level(values, values + stride, size[0])))
        return false;
    bool found = false;
    for (size_t i = 0; i < size[0]; i++)
        if (!flags[i] && !is_smooth(values + i, stride, axis == 0 ? i : index, size[axis])) {
            flags[i] = OT_AT_JUMP;
            found = true;
        }
    return found;
}

static bool is_sharp_start(const survey *job, size_t node)
{
    if (isinf(job->known[node]))
        return false;
    ot_index index = ot_index_of(job->medium, node);
    for (int side = 0; side < 6 && !isnan(job->known[node]); side++) {
        ot_index other = ot_index_moved(index, side / 2, side % 2 ? -1 : 1);
        if (ot_is_inside(job->medium, other) &&
            isfinite(job->known[ot_node_of(job->medium, other)]))
            return false;
    }
    return true;
}

static bool mark_jumps(void *context, size_t task, int worker)
{
    (void)worker;
    survey *job = context;
    size_t length = job->medium->frame.size[0], first = task * job->rows_per_task;
    size_t end = ot_size_min(first + job->rows_per_task, job->rows);
    bool found = false;
    for (size_t row = first; row < end; row++)
        for (int axis = 0; axis < job->medium->dim; axis++)
            found |= mark_jumps_along(job, row, axis);
    for (size_t node = first * length; job->known && node < end * length; node++)
        if (is_sharp_start(job, node)) {
            job->flags[node] = OT_AT_JUMP;
            found = true;
        }
    for (size_t node = first * length; job->medium->has_free_cells && node < end * length; node++)
        if (job->medium->values[node] < OT_LEAST_SLOWNESS) {
            job->flags[node] = OT_AT_JUMP;
            found = true;
        }
    if (found)
        job->found = true;
    return true;
}

/* to[i] gets the flag `gives` where from[i] has the flag `has`, eight nodes at a time. */
static void pass_on(uint8_t *to, const uint8_t *from, size_t count, unsigned has, unsigned gives)
{
    int shift = __builtin_ctz(has);
    size_t i = 0;
    for (uint64_t source, target; i + sizeof source <= count; i += sizeof source) {
        memcpy(&source, from + i, sizeof source);
        memcpy(&target, to + i, sizeof target);
        target |= (source >> shift & UINT64_C(0x0101010101010101)) * gives;
        memcpy(to + i, &target, sizeof target);
    }
    for (; i < count; i++)
        to[i] |= from[i] & has ? gives : 0;
}

/* Passes a flag on to the node itself and to those on either side along an axis. */
static void dilate(uint8_t *flags, const size_t size[3], int axis, unsigned has, unsigned gives)
{
    const size_t strides[] = {1, size[0], size[0] * size[1], size[0] * size[1] * size[2]};
    size_t stride = strides[axis], run = strides[axis + 1];
    for (uint8_t *at = flags; at < flags + strides[3]; at += run) {
        pass_on(at, at, run, has, gives);
        pass_on(at, at + stride, run - stride, has, gives);
        pass_on(at + stride, at, run - stride, has, gives);
    }
}

bool ot_ground_survey(ot_medium *medium, const double *known, int threads)
{
    enum { SPREAD_IN_X = 16, SPREAD_IN_XY = 32 };
    const size_t *size = medium->frame.size;
    survey job = {medium, known, ot_alloc_zeroed(ot_frame_nodes(&medium->frame), 1),
                  size[1] * size[2], .rows_per_task = ot_pieces(NODES_PER_TASK, size[0])};
    if (!job.flags)
        return false;
    ot_parallel_for(threads, ot_pieces(job.rows, job.rows_per_task), mark_jumps, &job);
    if (!job.found) {
        ot_free(job.flags);
        return true;
    }
    for (int axis = 0; axis < medium->dim; axis++)
        dilate(job.flags, size, axis, OT_AT_JUMP, OT_ROUGH);
    dilate(job.flags, size, 0, OT_ROUGH, SPREAD_IN_X);
    dilate(job.flags, size, 1, SPREAD_IN_X, SPREAD_IN_XY);
    dilate(job.flags, size, 2, SPREAD_IN_XY, OT_BY_ROUGH);
    medium->ground = job.flags;
    return true;
}

bool ot_speed_jumps_at(const ot_medium *medium, ot_index index)
{
    if (!ot_is_rough(medium, ot_node_of(medium, index)))
        return false;
    double here = ot_slowness(medium, ot_node_of(medium, index));
    for (int step = 0; step < ot_step_count(medium->dim); step++) {
        ot_index other = ot_index_stepped(index, step);
        if (!ot_is_inside(medium, other) || ot_is_wall(medium, ot_node_of(medium, other)))
            continue;
        double there = ot_slowness(medium, ot_node_of(medium, other));
        if (!(here < MOST_BEND * there && there < MOST_BEND * here))
            return true;
    }
    return false;
}

/* The traversal of Amanatides and Woo (1987). */
ot_cell_walk ot_cell_walk_of(const ot_medium *medium, ot_vec3 from, ot_vec3 to)
{
    ot_cell_walk walk = {
        .cell = ot_nearest_index(medium, from), .last = ot_nearest_index(medium, to), .done = -1};
    for (int axis = 0; axis < 3; axis++) {
        double h = medium->h.at[axis], way = to.at[axis] - from.at[axis];
        double side = ((double)walk.cell.at[axis] + (way > 0 ? 0.5 : -0.5)) * h;
        bool moves = walk.cell.at[axis] != walk.last.at[axis];
        walk.leaves[axis] = moves ? (side - from.at[axis]) / way : INFINITY;
        walk.period[axis] = moves ? h / fabs(way) : 0;
    }
    return walk;
}

bool ot_cell_walk_next(ot_cell_walk *walk)
{
    int moves = 0;
    for (int axis = 0; axis < 3 && walk->done >= 0; axis++)
        if (walk->leaves[axis] <= walk->done + SAME_CROSSING) {
            walk->cell.at[axis] += walk->last.at[axis] > walk->cell.at[axis] ? 1 : -1;
            walk->leaves[axis] +=
                walk->cell.at[axis] == walk->last.at[axis] ? INFINITY : walk->period[axis];
            moves++;
        }
    if (walk->done >= 0 && moves == 0)
        return false;
    double leaves = ot_min(ot_min(walk->leaves[0], walk->leaves[1]), walk->leaves[2]);
    double enters = ot_max(walk->done, 0);
    walk->done = ot_clamp(leaves, enters, 1);
    walk->share = walk->done - enters;
    walk->grazes = moves > 1;
    return true;
}

double ot_step_time(const ot_medium *medium, ot_vec3 from, ot_vec3 to)
{
    ot_cell_walk walk = ot_cell_walk_of(medium, from, to);
    ot_cell_walk_next(&walk);
    double first = ot_slowness(medium, ot_node_of(medium, walk.cell));
    double last = ot_slowness(medium, ot_node_of(medium, walk.last));
    return ot_span(medium, from, to) * (last + walk.share * (first - last));
}

int ot_find_way(ot_index *way, const ot_medium *medium, ot_index from, ot_index to, int room)
{
    if (memcmp(&from, &to, sizeof to) == 0)
        return 0;
    for (int axis = 0; axis < 3 && room > 0; axis++) {
        ot_index next = ot_index_moved(from, axis, to.at[axis] > from.at[axis] ? 1 : -1);
        if (to.at[axis] == from.at[axis] || ot_is_wall(medium, ot_node_of(medium, next)))
            continue;
        int count = ot_find_way(way, medium, next, to, room - 1);
        if (count >= 0) {
            way[count] = next;
            return count + 1;
        }
    }
    return -1;
}

ot_vec3 ot_cell_door(const ot_medium *medium, ot_index index, ot_vec3 position)
{
    ot_vec3 centre = ot_position_of(medium, index);
    for (int axis = 0; axis < 3; axis++)
        position.at[axis] = ot_clamp(position.at[axis], centre.at[axis] - medium->h.at[axis] / 2,
                                     centre.at[axis] + medium->h.at[axis] / 2);
    return position;
}

double ot_time_to_node(const ot_medium *medium, ot_vec3 position, ot_index index)
{
    ot_index own = ot_nearest_index(medium, position), way[3];
    if (!ot_is_inside(medium, index) || ot_find_way(way, medium, own, index, 3) < 0)
        return INFINITY;
    ot_vec3 centre = ot_position_of(medium, index), door = ot_cell_door(medium, index, position);
    double here = ot_slowness(medium, ot_node_of(medium, own));
    double there = ot_slowness(medium, ot_node_of(medium, index));
    double by_door = here * ot_span(medium, position, door) + there * ot_span(medium, door, centre);
    int cells = 0;
    for (ot_cell_walk walk = ot_cell_walk_of(medium, position, centre); ot_cell_walk_next(&walk);)
        cells++;
    return cells <= 2 || here == there ? ot_min(ot_step_time(medium, position, centre), by_door)
                                       : by_door;
}
