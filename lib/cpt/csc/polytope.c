#include "cpt/csc/polytope.h"

#include <string.h>

/* Far above the rounding of a cut. A polyhedron may be too large, but never too small. */
static const double RELATIVE_MARGIN = 1e-9;

void ot_polytope_start(ot_polytope *polytope, ot_box3 box, ot_vec3 anchor)
{
    double reach = ot_max(ot_max_norm(ot_sub(box.lo, anchor)), ot_max_norm(ot_sub(box.hi, anchor)));
    polytope->margin = RELATIVE_MARGIN * reach + 0x1p-50 * ot_max_norm(anchor);
    polytope->box = ot_box3_grown(box, polytope->margin);
    polytope->anchor = anchor;
    polytope->count = 0;
}

void ot_polytope_cut(ot_polytope *polytope, ot_vec3 point, ot_vec3 ahead)
{
    double length = ot_length(ahead);
    if (length > 0 && polytope->count < OT_MOST_PLANES) {
        ot_vec3 normal = ot_scale(ahead, 1 / length);
        polytope->planes[polytope->count++] =
            (ot_half_space){normal, ot_dot(normal, point) + polytope->margin};
    }
}

bool ot_polytope_holds(const ot_polytope *polytope, ot_vec3 point)
{
    ot_vec3 offset = ot_sub(point, polytope->anchor);
    for (int i = 0; i < polytope->count; i++)
        if (ot_dot(polytope->planes[i].normal, offset) > polytope->planes[i].offset)
            return false;
    return true;
}

/* Sutherland and Hodgman's step. Should rounding make more corners than fit, the section is left
 * uncut, which errs on the safe side. */
static void clip(ot_section *section, ot_half_space plane)
{
    ot_vec3 kept[2 * OT_MOST_CORNERS], previous = section->corners[section->count - 1];
    double previous_height = ot_dot(plane.normal, previous) - plane.offset;
    int count = 0;
    for (int i = 0; i < section->count; i++) {
        ot_vec3 corner = section->corners[i];
        double height = ot_dot(plane.normal, corner) - plane.offset;
        if ((height > 0) != (previous_height > 0))
            kept[count++] = ot_step(previous, previous_height / (previous_height - height),
                                    ot_sub(corner, previous));
        if (height <= 0)
            kept[count++] = corner;
        previous = corner, previous_height = height;
    }
    if (count <= OT_MOST_CORNERS) {
        memcpy(section->corners, kept, (size_t)count * sizeof *kept);
        section->count = count;
    }
}

static ot_box3 local_box(const ot_polytope *polytope)
{
    return (ot_box3){ot_sub(polytope->box.lo, polytope->anchor),
                     ot_sub(polytope->box.hi, polytope->anchor)};
}

/* The box's outline as seen along an axis. */
static void start_rectangle(ot_section *section, ot_box3 box, int axis)
{
    int u = (axis + 1) % 3, v = (axis + 2) % 3;
    section->count = 4;
    for (int i = 0; i < 4; i++) {
        section->corners[i].at[axis] = 0;
        section->corners[i].at[u] = i == 1 || i == 2 ? box.hi.at[u] : box.lo.at[u];
        section->corners[i].at[v] = i >= 2 ? box.hi.at[v] : box.lo.at[v];
    }
}

static void clip_by_planes(ot_section *section, const ot_polytope *polytope, int except)
{
    for (int i = 0; i < polytope->count && section->count > 0; i++)
        if (i != except)
            clip(section, polytope->planes[i]);
}

void ot_polytope_slice(const ot_polytope *polytope, int axis, double position, ot_section *section)
{
    start_rectangle(section, local_box(polytope), axis);
    for (int i = 0; i < section->count; i++)
        section->corners[i].at[axis] = position - polytope->anchor.at[axis];
    clip_by_planes(section, polytope, -1);
}

void ot_polytope_face(const ot_polytope *polytope, int plane, ot_section *section)
{
    ot_half_space own = polytope->planes[plane];
    ot_box3 box = local_box(polytope);
    int axis = ot_main_axis(own.normal);
    start_rectangle(section, box, axis);
    for (int i = 0; i < section->count; i++)
        section->corners[i].at[axis] =
            (own.offset - ot_dot(own.normal, section->corners[i])) / own.normal.at[axis];

    ot_vec3 up = {{0, 0, 0}};
    up.at[axis] = 1;
    clip(section, (ot_half_space){up, box.hi.at[axis]});
    if (section->count > 0)
        clip(section, (ot_half_space){ot_scale(up, -1), -box.lo.at[axis]});
    clip_by_planes(section, polytope, plane);
}
