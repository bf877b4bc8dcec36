/* Marching squares, following each curve from cell to cell.
 *
 * A cell's sides are numbered counterclockwise from the bottom, and side i starts at corner i. With
 * the inside on its left, a curve enters by a side that starts inside and ends outside. */
#include "contour/isolines.h"

#include <string.h>

#include "base/memory.h"
#include "contour/crossing.h"
#include "data/frame.h"
#include "data/mesh.h"

static const int corner_steps[4][2] = {{0, 0}, {1, 0}, {1, 1}, {0, 1}};
static const int side_steps[4][2] = {{0, -1}, {1, 0}, {0, 1}, {-1, 0}};

typedef struct {
    const ot_grid *grid;
    const ot_contour_options *options;
    unsigned char *entered; /* for each cell, a bit a side */
    ot_doubles vertices;
    ot_ids segments;
} tracer;

typedef struct {
    size_t i, j;
    double values[4]; /* counted from the level */
} cell;

/* False for a cell that is beyond the grid or has no data. */
static bool load_cell(cell *c, const tracer *t, size_t i, size_t j)
{
    const size_t *size = t->grid->frame.size;
    bool is_known = i < size[0] - 1 && j < size[1] - 1;
    *c = (cell){.i = i, .j = j};
    for (int corner = 0; corner < 4 && is_known; corner++) {
        size_t node = (j + corner_steps[corner][1]) * size[0] + i + corner_steps[corner][0];
        c->values[corner] =
            t->grid->values[node * t->grid->components + t->options->component] - t->options->level;
        is_known = !isnan(c->values[corner]);
    }
    return is_known;
}

static bool load_neighbor(cell *to, const tracer *t, const cell *c, int side)
{
    return load_cell(to, t, c->i + (size_t)side_steps[side][0], c->j + (size_t)side_steps[side][1]);
}

static bool is_inside(const cell *c, int corner)
{
    return c->values[corner % 4] <= 0;
}

static int exit_side(const cell *c, int entry)
{
    const double *v = c->values;
    if (is_inside(c, entry + 2) &&
        (is_inside(c, entry + 3) ||
         ot_saddle_joins(v[entry], v[(entry + 2) % 4], v[(entry + 1) % 4], v[(entry + 3) % 4])))
        return (entry + 1) % 4;
    return (entry + (is_inside(c, entry + 3) ? 2 : 3)) % 4;
}

/* Always from the side's low end, so that both of its cells find the same point. */
static ot_vec3 crossing_on(const tracer *t, const cell *c, int side)
{
    int from = side < 2 ? side : (side + 1) % 4, to = side < 2 ? side + 1 : side;
    double index[] = {(double)c->i + corner_steps[from][0], (double)c->j + corner_steps[from][1]};
    index[side % 2] += ot_crossing(c->values[from], c->values[to]);
    return ot_vec3_of(ot_frame_position(&t->grid->frame, 0, index[0]),
                      ot_frame_position(&t->grid->frame, 1, index[1]), 0);
}

/* Continues the curve that starts at vertex `first`, unless it is at this point already. */
static bool add_point(tracer *t, size_t first, ot_vec3 point)
{
    size_t count = t->vertices.count / 3;
    if (count > first && ot_vec3_equal(point, ot_vec3_load(t->vertices.items + 3 * (count - 1))))
        return true;
    if (count == OT_MESH_LIMIT || !OT_RESERVE(&t->vertices, 3))
        return false;
    memcpy(t->vertices.items + 3 * count, point.at, sizeof point.at);
    t->vertices.count += 3;
    return count == first ||
           (OT_PUSH(&t->segments, (uint32_t)count - 1) && OT_PUSH(&t->segments, (uint32_t)count));
}

static unsigned char *entered(const tracer *t, const cell *c)
{
    return &t->entered[c->j * t->grid->frame.size[0] + c->i];
}

static bool follow(tracer *t, cell c, int entry)
{
    size_t first = t->vertices.count / 3;
    bool has_room = add_point(t, first, crossing_on(t, &c, entry)), goes_on = true;
    while (has_room && goes_on && !(*entered(t, &c) >> entry & 1)) {
        *entered(t, &c) |= 1 << entry;
        int side = exit_side(&c, entry);
        has_room = add_point(t, first, crossing_on(t, &c, side));
        goes_on = load_neighbor(&c, t, &c, side);
        entry = (side + 2) % 4;
    }
    bool is_point = t->vertices.count == 3 * (first + 1);
    if (has_room && (goes_on || is_point)) /* the last vertex is the first again */
        t->vertices.count -= 3;
    if (has_room && goes_on && !is_point)
        t->segments.items[t->segments.count - 1] = (uint32_t)first;
    return has_room;
}

/* Open curves go first, from their starts; what is left then is closed. */
static bool follow_all(tracer *t, bool only_open)
{
    const size_t *size = t->grid->frame.size;
    for (size_t j = 0; j + 1 < size[1]; j++) {
        for (size_t i = 0; i + 1 < size[0]; i++) {
            cell c, before;
            for (int side = load_cell(&c, t, i, j) ? 0 : 4; side < 4; side++)
                if (is_inside(&c, side) && !is_inside(&c, side + 1) &&
                    !(*entered(t, &c) >> side & 1) &&
                    !(only_open && load_neighbor(&before, t, &c, side)) && !follow(t, c, side))
                    return false;
        }
    }
    return true;
}

bool ot_isolines(ot_mesh *out, const ot_grid *grid, const ot_contour_options *options)
{
    tracer t = {grid, options, .entered = ot_alloc_zeroed(ot_frame_nodes(&grid->frame), 1)};
    bool is_done = t.entered && follow_all(&t, true) && follow_all(&t, false);
    *out = (ot_mesh){2,
                     2,
                     t.vertices.count / 3,
                     t.segments.count / 2,
                     .vertices = t.vertices.items,
                     .elements = t.segments.items};
    ot_free(t.entered);
    if (!is_done)
        ot_mesh_free(out);
    return is_done;
}
