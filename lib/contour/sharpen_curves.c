/* A segment whose ends' normals differ is bent at the point where their tangents meet. */
#include <string.h>

#include "base/error.h"
#include "contour/sharpen.h"
#include "data/mesh.h"

/* In cells: how far from its segment a corner may lie, and how near to an end before that is it. */
static const double MOST_REACH = 3, LEAST_GAIN = 1e-6;

/* The segment's start, if it has no corner. */
static ot_vec3 corner_between(const ot_probe_point *a, const ot_probe_point *b, double cell)
{
    ot_vec3 tangent = {{-a->gradient.y, a->gradient.x, 0}};
    double t = ot_dot(ot_sub(b->point, a->point), b->gradient) / ot_dot(tangent, b->gradient);
    ot_vec3 corner = ot_step(a->point, t, tangent);
    bool is_sharp = ot_dot(a->gradient, b->gradient) < OT_SHARP_COSINE &&
                    fabs(t) <= MOST_REACH * cell && fabs(t) > LEAST_GAIN * cell &&
                    ot_length(ot_sub(corner, b->point)) > LEAST_GAIN * cell;
    return is_sharp ? corner : a->point;
}

/* One step along the gradient is exact where the function is a distance. */
static ot_status project(const ot_level_set *set, ot_probe_point *probes, const ot_mesh *mesh)
{
    for (size_t i = 0; i < mesh->vertex_count; i++)
        probes[i].point = ot_mesh_vertex(mesh, i);
    ot_status status = ot_level_set_probe(set, probes, mesh->vertex_count);
    for (size_t i = 0; status == OT_OK && i < mesh->vertex_count; i++)
        if (fabs(probes[i].value) < set->cell)
            probes[i].point = ot_step(probes[i].point, -probes[i].value, probes[i].gradient);
    return status;
}

static void bend(ot_mesh *bent, const ot_mesh *mesh, const ot_probe_point *probes, double cell)
{
    const ot_probe_point *corners = probes + mesh->vertex_count;
    for (; bent->vertex_count < mesh->vertex_count; bent->vertex_count++)
        memcpy(bent->vertices + 3 * bent->vertex_count, &probes[bent->vertex_count].point,
               sizeof(ot_vec3));
    uint32_t *next = bent->elements;
    for (size_t i = 0; i < mesh->element_count; i++) {
        *next++ = mesh->elements[2 * i];
        ot_vec3 from = probes[mesh->elements[2 * i]].point, offset = ot_sub(corners[i].point, from);
        ot_vec3 chord = ot_unit(ot_sub(probes[mesh->elements[2 * i + 1]].point, from));
        if (ot_max_norm(offset) > 0 &&
            ot_is_true_corner(&corners[i], fabs(ot_cross(chord, offset).z), cell)) {
            memcpy(bent->vertices + 3 * bent->vertex_count, &corners[i].point, sizeof(ot_vec3));
            *next++ = (uint32_t)bent->vertex_count;
            *next++ = (uint32_t)bent->vertex_count++;
        }
        *next++ = mesh->elements[2 * i + 1];
    }
    bent->element_count = (size_t)(next - bent->elements) / 2;
}

ot_status ot_sharpen_curves(ot_mesh *mesh, const ot_level_set *set)
{
    size_t most = mesh->vertex_count + mesh->element_count;
    ot_probe_point *probes = ot_alloc(most, sizeof *probes);
    ot_mesh bent = {2, 2, .vertices = ot_alloc(most, sizeof(ot_vec3)),
                    .elements = ot_alloc(mesh->element_count, 4 * sizeof(uint32_t))};
    ot_status status = probes && bent.vertices && bent.elements ? project(set, probes, mesh)
                                                                : ot_fail_memory(set->err);
    for (size_t i = 0; status == OT_OK && i < mesh->element_count; i++)
        probes[mesh->vertex_count + i].point = corner_between(
            &probes[mesh->elements[2 * i]], &probes[mesh->elements[2 * i + 1]], set->cell);
    if (status == OT_OK)
        status = ot_level_set_probe(set, probes + mesh->vertex_count, mesh->element_count);
    if (status == OT_OK)
        bend(&bent, mesh, probes, set->cell);
    ot_mesh_free(status == OT_OK ? mesh : &bent);
    if (status == OT_OK)
        *mesh = bent;
    ot_free(probes);
    return status;
}
