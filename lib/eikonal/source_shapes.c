/* Rasters and lines as sources. Both become points, so that fronts start from them as exactly as
 * from any other point. */
#include <orthant/mesh.h>

#include "base/note.h"
#include "data/frame.h"
#include "eikonal/position.h"

/* In cells. A line gets a point abreast of each node that lies this near to it. */
static const double ABREAST = 1.5;

typedef struct {
    ot_medium medium;
    ot_doubles rows;
    size_t outside, walled;
    bool has_memory;
} collector;

static void collect(collector *c, const double *point, double name)
{
    ot_vec3 position;
    if (!ot_locate(&position, &c->medium, point)) {
        c->outside++;
    } else if (ot_is_walled_in(&c->medium, position)) {
        c->walled++;
    } else {
        for (int axis = 0; axis < c->medium.whole.dim; axis++)
            c->has_memory &= OT_PUSH(&c->rows, point[axis]);
        c->has_memory &= OT_PUSH(&c->rows, name);
    }
}

static ot_status hand_over(ot_table *out, collector *c, ot_status status, const char *if_none,
                           ot_error *err)
{
    size_t columns = (size_t)c->medium.whole.dim + 1;
    if (status == OT_OK && !c->has_memory)
        status = ot_fail_memory(err);
    if (status == OT_OK && c->rows.count == 0)
        status = ot_fail(err, OT_EINVAL, "there are no sources: %s",
                         c->walled    ? "all lie in walls; join them to open ground with `snap`"
                         : c->outside ? "all lie outside the domain"
                                      : if_none);
    *out = (ot_table){c->rows.count / columns, columns, c->rows.items};
    if (status != OT_OK)
        ot_table_free(out);
    return status;
}

ot_status ot_eikonal_raster_sources(ot_table *out, const ot_eikonal_problem *problem,
                                    const ot_grid *raster, const ot_notes *notes, ot_error *err)
{
    collector c = {ot_medium_outline(problem), .has_memory = true};
    ot_frame frame = ot_frame_padded(&raster->frame);
    *out = (ot_table){0};
    if (raster->components != 1 || frame.dim != c.medium.whole.dim)
        return ot_fail(err, OT_EINVAL, "a grid of sources must be %d-D, with one component",
                       c.medium.whole.dim);
    for (size_t node = 0, nodes = ot_frame_nodes(&frame); node < nodes; node++) {
        if (!isfinite(raster->values[node]) || raster->values[node] == 0)
            continue;
        double point[3];
        for (size_t axis = 0, rest = node; axis < 3; rest /= frame.size[axis++])
            point[axis] = ot_frame_coordinate(&frame, (int)axis, rest % frame.size[axis]);
        collect(&c, point, raster->values[node]);
    }
    ot_status status = OT_OK;
    if (c.rows.count > 0 && c.outside > 0)
        status = ot_note(notes, err, "passed over %zu source cell%s outside the domain", c.outside,
                         ot_plural(c.outside));
    if (status == OT_OK && c.rows.count > 0 && c.walled > 0)
        status = ot_note(notes, err,
                         "passed over %zu source cell%s in walls; `snap` joins them to open ground",
                         c.walled, ot_plural(c.walled));
    return hand_over(out, &c, status, "every value is 0 or missing", err);
}

/* Narrows [*lo, *hi] to the part of a segment that lies by the grid. */
static void clip(double *lo, double *hi, const ot_medium *medium, ot_vec3 from, ot_vec3 way)
{
    for (int axis = 0; axis < medium->whole.dim; axis++) {
        double h = medium->h.at[axis], first = -h - from.at[axis];
        double last = (double)medium->whole.size[axis] * h - from.at[axis];
        if (way.at[axis] == 0) {
            *hi = first > 0 || last < 0 ? -1 : *hi;
            continue;
        }
        *lo = ot_max(ot_min(first / way.at[axis], last / way.at[axis]), *lo);
        *hi = ot_min(ot_max(first / way.at[axis], last / way.at[axis]), *hi);
    }
}

static void collect_at(collector *c, ot_vec3 position, double name)
{
    double point[3];
    for (int axis = 0; axis < 3; axis++)
        point[axis] = ot_coordinate_of(&c->medium, position, axis);
    collect(c, point, name);
}

/* The feet of the perpendiculars from the nodes around, on one part of a segment. */
static void collect_feet(collector *c, ot_vec3 from, ot_vec3 to, double name)
{
    const ot_medium *medium = &c->medium;
    ot_vec3 way = ot_sub(to, from), normal = way, reach = ot_scale(medium->h, ABREAST);
    double stretch = ot_stretch_at(medium, from), last = NAN;
    normal.x *= stretch * stretch;
    ot_box3 box = ot_box3_with((ot_box3){from, from}, to);
    ot_index lo = ot_nearest_index(medium, ot_sub(box.lo, reach)), index = lo;
    ot_index hi = ot_nearest_index(medium, ot_add(box.hi, reach));
    do {
        ot_vec3 node = ot_position_of(medium, index);
        double share = ot_dot(ot_sub(node, from), normal) / ot_dot(way, normal), cells = 0;
        ot_vec3 foot = ot_step(from, share, way);
        for (int axis = 0; axis < 3; axis++)
            cells = ot_max(fabs(node.at[axis] - foot.at[axis]) / medium->h.at[axis], cells);
        if (share >= 0 && share <= 1 && share != last && cells <= ABREAST) {
            collect_at(c, foot, name);
            last = share;
        }
    } while (ot_index_advance(&index, lo, hi));
}

/* In parts of a cell or so, to keep the boxes around them small. */
static void collect_segment(collector *c, const double *a, const double *b, double name)
{
    const ot_medium *medium = &c->medium;
    ot_vec3 from = ot_vec3_of(0, 0, 0), way = from;
    double lo = 0, hi = 1, cells = 0;
    for (int axis = 0; axis < medium->whole.dim; axis++) {
        from.at[axis] = (a[axis] - medium->whole.origin[axis]) * medium->unit.at[axis];
        way.at[axis] = (b[axis] - a[axis]) * medium->unit.at[axis];
        cells = ot_max(fabs(way.at[axis]) / medium->h.at[axis], cells);
    }
    collect(c, a, name);
    collect(c, b, name);
    clip(&lo, &hi, medium, from, way);
    size_t parts = hi > lo && isfinite(cells) ? (size_t)ceil((hi - lo) * cells) : 0;
    double share = parts ? (hi - lo) / (double)parts : 0;
    for (size_t part = 0; part < parts; part++)
        collect_feet(c, ot_step(from, lo + (double)part * share, way),
                     ot_step(from, lo + (double)(part + 1) * share, way), name);
}

ot_status ot_eikonal_line_sources(ot_table *out, const ot_eikonal_problem *problem,
                                  const ot_mesh *lines, const ot_notes *notes, ot_error *err)
{
    collector c = {ot_medium_outline(problem), .has_memory = true};
    *out = (ot_table){0};
    if (lines->corners != 2 || lines->dim < c.medium.whole.dim)
        return ot_fail(err, OT_EINVAL, "the sources must be lines in %d-D", c.medium.whole.dim);
    double name = -1;
    for (size_t i = 0; i < lines->element_count; i++) {
        const uint32_t *ends = lines->elements + 2 * i;
        name += i == 0 || ends[0] != *(ends - 1);
        collect_segment(&c, lines->vertices + 3 * (size_t)ends[0],
                        lines->vertices + 3 * (size_t)ends[1], name);
    }
    ot_status status = OT_OK;
    if (c.rows.count > 0 && c.walled > 0)
        status =
            ot_note(notes, err,
                    "passed over the parts of lines in walls; `snap` joins them to open ground");
    return hand_over(out, &c, status, "there are no lines", err);
}
