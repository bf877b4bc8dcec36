/* The capture boxes of a contact search (thesis 3.1.2). */
#include "orq/contact.h"

#include <string.h>

#include "base/error.h"
#include "data/mesh.h"
#include "orq/index.h"

static ot_status check_step(const ot_mesh *before, const ot_mesh *after, ot_error *err)
{
    if (after->vertex_count != before->vertex_count || after->dim != before->dim)
        return ot_fail(err, OT_EINVAL,
                       "the mesh has %zu vertices in %d-D before the step, and %zu in %d-D after",
                       before->vertex_count, before->dim, after->vertex_count, after->dim);
    /* A polygon that bends may be cut into other triangles, so only their number must agree. */
    bool is_same =
        after->corners == before->corners && after->element_count == before->element_count;
    size_t bytes = before->element_count * (size_t)before->corners * sizeof *before->elements;
    if (is_same && !before->faces && !after->faces)
        is_same = memcmp(before->elements, after->elements, bytes) == 0;
    for (size_t element = 0; is_same && element < before->element_count; element++)
        is_same = ot_mesh_face(before, element) == ot_mesh_face(after, element);
    return is_same ? OT_OK
                   : ot_fail(err, OT_EINVAL,
                             "the faces differ before and after the step; "
                             "only the vertices may move");
}

static void cover_faces(ot_table *boxes, const ot_mesh *mesh)
{
    for (size_t element = 0; element < mesh->element_count; element++) {
        ot_box3 box = ot_mesh_element_box(mesh, element);
        ot_row_cover(boxes->values + ot_mesh_face(mesh, element) * boxes->columns, box.lo.at,
                     box.hi.at, mesh->dim);
    }
}

static void widen(ot_table *boxes, const ot_mesh *before, const ot_mesh *after, double margin)
{
    for (int axis = 0; axis < before->dim; axis++) {
        double motion = 0;
        for (size_t i = (size_t)axis; i < 3 * before->vertex_count; i += 3)
            motion = ot_max(motion, fabs(after->vertices[i] - before->vertices[i]));
        for (size_t face = 0; face < boxes->rows; face++) {
            double *lo = boxes->values + face * boxes->columns + axis, *hi = lo + before->dim;
            if (*lo > *hi) /* a face without elements captures nothing */
                *hi = INFINITY;
            *lo -= motion + margin;
            *hi += motion + margin;
        }
    }
}

ot_status ot_orq_capture_boxes(ot_table *out, const ot_mesh *before, const ot_mesh *after,
                               double margin, ot_error *err)
{
    *out = (ot_table){0};
    if (!(margin >= 0 && isfinite(margin)))
        return ot_fail(err, OT_EINVAL, "the margin must be finite and not negative");
    after = after ? after : before;
    ot_status status = ot_mesh_check(before, err);
    if (status == OT_OK)
        status = ot_mesh_check(after, err);
    if (status == OT_OK)
        status = check_step(before, after, err);
    if (status != OT_OK)
        return status;

    size_t faces = 0;
    for (size_t element = 0; element < before->element_count; element++)
        faces = ot_size_max(faces, ot_mesh_face(before, element) + 1);
    status = ot_table_create(out, faces, 2 * (size_t)before->dim, err);
    if (status != OT_OK)
        return status;
    for (size_t face = 0; face < faces; face++)
        ot_row_clear(out->values + face * out->columns, before->dim);
    cover_faces(out, before);
    cover_faces(out, after);
    widen(out, before, after, margin);
    return OT_OK;
}

ot_orq_face ot_orq_next_face(const ot_mesh *mesh, size_t number, ot_orq_face last)
{
    ot_orq_face face = {last.end, last.end};
    while (face.end < mesh->element_count && ot_mesh_face(mesh, face.end) == number)
        face.end++;
    return face;
}

bool ot_orq_face_has(const ot_mesh *mesh, ot_orq_face face, size_t vertex)
{
    size_t corners = (size_t)mesh->corners;
    bool is_own = false;
    for (size_t corner = face.first * corners; corner < face.end * corners; corner++)
        is_own |= mesh->elements[corner] == vertex;
    return is_own;
}

double ot_orq_face_time(const ot_mesh *before, const ot_mesh *after, ot_orq_face face,
                        size_t vertex)
{
    double first = INFINITY, time;
    for (size_t element = face.first; element < face.end; element++)
        if (ot_orq_penetrates(&time, before, after, element, vertex))
            first = ot_min(first, time);
    return first;
}
