#include "cpt/closest.h"

static void offer_edge(ot_closest *best, const ot_vec3 corners[3], int from, int to, ot_vec3 point)
{
    ot_vec3 edge = ot_sub(corners[to], corners[from]), offset = ot_sub(point, corners[from]);
    double along = ot_dot(edge, offset), length_squared = ot_dot(edge, edge);
    ot_closest here = {.element = best->element};
    if (along <= 0 || along >= length_squared) {
        int end = along <= 0 ? from : to;
        here.point = corners[end];
        here.away = ot_sub(point, here.point);
        here.shares[end] = 1;
    } else {
        here.shares[to] = along / length_squared;
        here.shares[from] = 1 - here.shares[to];
        here.point = ot_step(corners[from], here.shares[to], edge);
        here.away = ot_step(offset, -here.shares[to], edge);
    }
    /* Comparing the two lengths would lose half the digits of a far point's position. */
    ot_vec3 gain = ot_sub(best->away, here.away);
    if (isnan(gain.x) || ot_dot(gain, ot_add(best->away, here.away)) > 0)
        *best = here;
}

static bool is_over_face(ot_closest *closest, const ot_vec3 corners[3], ot_vec3 normal,
                         ot_vec3 point)
{
    double total = 0;
    int abreast = 0; /* see exact_lanes.h */
    for (int i = 0; i < 3; i++) {
        ot_vec3 edge = ot_sub(corners[(i + 1) % 3], corners[i]), offset = ot_sub(point, corners[i]);
        double share = ot_dot(ot_cross(edge, offset), normal), along = ot_dot(edge, offset);
        if (!(share >= 0))
            return false;
        total += closest->shares[(i + 2) % 3] = share;
        abreast += along >= 0 && along <= ot_dot(edge, edge);
    }
    if (abreast < 2 || total == 0)
        return false;
    for (int i = 0; i < 3; i++)
        closest->shares[i] /= total;
    closest->away = ot_scale(normal, ot_dot(ot_sub(point, corners[0]), normal));
    closest->point = ot_sub(point, closest->away);
    for (int axis = 0; axis < 3; axis++) /* a face square to an axis keeps its coordinate exactly */
        if (fabs(normal.at[axis]) == 1 && corners[0].at[axis] == corners[1].at[axis] &&
            corners[0].at[axis] == corners[2].at[axis])
            closest->point.at[axis] = corners[0].at[axis];
    return true;
}

ot_closest ot_closest_on(const ot_model *model, uint32_t slot, ot_vec3 point)
{
    ot_closest closest = {.element = model->ids[slot], .away.x = NAN};
    ot_vec3 corners[3], normal = ot_scale(model->elements[slot].normal, model->turns[slot]);
    for (int corner = 0; corner < 3; corner++)
        corners[corner] = ot_mesh_corner(model->mesh, closest.element, corner);
    if (is_over_face(&closest, corners, normal, point))
        return closest;
    for (int from = 0; from < (model->mesh->corners == 3 ? 3 : 1); from++)
        offer_edge(&closest, corners, from, (from + 1) % 3, point);
    return closest;
}

static double angle_at(const ot_mesh *mesh, size_t element, int corner)
{
    ot_vec3 apex = ot_mesh_corner(mesh, element, corner);
    ot_vec3 one = ot_sub(ot_mesh_corner(mesh, element, (corner + 1) % 3), apex);
    ot_vec3 other = ot_sub(ot_mesh_corner(mesh, element, (corner + 2) % 3), apex);
    return atan2(ot_length(ot_cross(one, other)), ot_dot(one, other));
}

ot_vec3 ot_pseudonormal(const ot_incidence *incidence, const ot_closest *closest)
{
    const ot_mesh *mesh = incidence->mesh;
    uint32_t vertices[3] = {0};
    int count = 0;
    for (int corner = 0; corner < mesh->corners; corner++)
        if (closest->shares[corner] > 0)
            vertices[count++] = ot_incidence_corner(incidence, closest->element, corner);
    if (count == 3)
        return ot_mesh_normal(mesh, closest->element);

    ot_vec3 sum = {{0, 0, 0}};
    ot_star star = ot_incidence_star(incidence, vertices[0]);
    for (const uint32_t *element = star.first; element < star.end; element++) {
        if (count == 2 && ot_incidence_find(incidence, *element, vertices[1]) < 0)
            continue;
        double weight =
            count == 1 && mesh->corners == 3
                ? angle_at(mesh, *element, ot_incidence_find(incidence, *element, vertices[0]))
                : 1;
        sum = ot_step(sum, weight, ot_unit(ot_mesh_normal(mesh, *element)));
    }
    return sum;
}
