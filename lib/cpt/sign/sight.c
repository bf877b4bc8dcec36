#include "cpt/sign/sight.h"

/* For the size of the whole: a face this near is a second coat on the same surface. */
static const double COAT = 1e-5;

bool ot_patch_set(ot_patch *patch, const uint32_t *members, size_t count)
{
    patch->members = members;
    patch->areas.count = 0;
    if (!OT_RESERVE(&patch->areas, count))
        return false;
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        patch->areas.items[i] = sum += ot_length(ot_mesh_normal(patch->mesh, members[i]));
    patch->areas.count = count;
    return true;
}

/* Kronecker's sequence in five dimensions. It avoids the lines of symmetry, where cracks lie. */
static double spread(int index, int dimension)
{
    static const double steps[] = {0.6180339887498949, 0.4142135623730951, 0.7320508075688772,
                                   0.6457513110645906, 0.3166247903553998};
    double value = 0.23 + (index + 1) * steps[dimension];
    return value - (int)value;
}

ot_patch_sample ot_patch_draw(const ot_patch *patch, int index)
{
    double area = spread(index, 0) * ot_patch_area(patch);
    size_t at = 0;
    for (size_t count = patch->areas.count; count > 1; count -= count / 2)
        at += patch->areas.items[at + count / 2 - 1] < area ? count / 2 : 0;

    uint32_t element = patch->members[at];
    double u = spread(index, 1), v = patch->mesh->corners == 3 ? spread(index, 2) : 0;
    if (u + v > 1)
        u = 1 - u, v = 1 - v;
    ot_vec3 first = ot_mesh_corner(patch->mesh, element, 0);
    ot_vec3 point = ot_step(first, u, ot_sub(ot_mesh_corner(patch->mesh, element, 1), first));
    return (ot_patch_sample){
        element, ot_step(point, v, ot_sub(ot_mesh_corner(patch->mesh, element, 2), first)),
        ot_unit(ot_scale(ot_mesh_normal(patch->mesh, element), patch->weights[element]))};
}

/* Moeller and Trumbore's test, without its division. */
static bool hits(const ot_element *element, ot_vec3 from, ot_vec3 along)
{
    ot_vec3 ab = ot_sub(element->corners[1], element->corners[0]);
    ot_vec3 ac = ot_sub(element->corners[2], element->corners[0]);
    ot_vec3 offset = ot_sub(from, element->corners[0]), p = ot_cross(along, ac);
    double whole = ot_dot(ab, p), sign = copysign(1, whole), u = sign * ot_dot(offset, p);
    if (u < 0 || u > fabs(whole))
        return false;
    ot_vec3 q = ot_cross(offset, ab);
    double v = sign * ot_dot(along, q);
    return v >= 0 && u + v <= fabs(whole) && sign * ot_dot(ac, q) > 0;
}

/* For each child, how long the ray stays in its box; negative if it misses. */
static void cross_boxes(float *restrict stays, const ot_bvh_node *node, const float from[3],
                        const float slowness[3])
{
    float enter[OT_PACKET] = {0}, leave[OT_PACKET] = {4, 4, 4, 4, 4, 4, 4, 4};
    for (int axis = 0; axis < 3; axis++) {
        const float *near = slowness[axis] > 0 ? node->lo[axis] : node->hi[axis];
        const float *far = slowness[axis] > 0 ? node->hi[axis] : node->lo[axis];
        for (int child = 0; child < OT_PACKET; child++) {
            float in = (near[child] - from[axis]) * slowness[axis];
            float out = (far[child] - from[axis]) * slowness[axis];
            enter[child] = in > enter[child] ? in : enter[child];
            leave[child] = out < leave[child] ? out : leave[child];
        }
    }
    for (int child = 0; child < OT_PACKET; child++)
        stays[child] = leave[child] - enter[child];
}

static bool escapes(const ot_model *model, ot_vec3 point, ot_vec3 along)
{
    point = ot_step(point, COAT / model->scale, along);
    ot_vec3 scaled = ot_model_proxy_point(model, point);
    float from[3], slowness[3], stays[OT_PACKET];
    for (int axis = 0; axis < 3; axis++) {
        from[axis] = (float)scaled.at[axis];
        slowness[axis] = (float)ot_clamp(1 / along.at[axis], -1e20, 1e20);
    }
    uint32_t stack[OT_BVH_DEPTH * OT_PACKET];
    stack[0] = 0;
    for (int depth = 1; depth > 0;) {
        const ot_bvh_node *node = &model->nodes.items[stack[--depth]];
        cross_boxes(stays, node, from, slowness);
        for (int child = 0; node->children >> child & 1; child++) {
            if (stays[child] < 0)
                continue;
            if (node->count[child] == 0)
                stack[depth++] = node->first[child];
            for (uint32_t i = 0; i < node->count[child]; i++)
                if (hits(&model->elements[node->first[child] + i], point, along))
                    return false;
        }
    }
    return true;
}

/* The directions follow Lambert's law, so the counts measure how much light each side gets. */
void ot_look(ot_sight *sight, const ot_model *model, const ot_patch *patch, int lines)
{
    for (; sight->lines < lines; sight->lines++) {
        ot_patch_sample sample = ot_patch_draw(patch, sight->lines);
        double z = 2 * spread(sight->lines, 3) - 1, turn = 2 * M_PI * spread(sight->lines, 4);
        double across = sqrt(1 - z * z);
        ot_vec3 along = ot_unit(
            ot_step(ot_vec3_of(across * cos(turn), across * sin(turn), z), 1.1, sample.normal));
        sight->front += escapes(model, sample.point, along);
        sight->back += escapes(model, sample.point, ot_scale(along, -1));
    }
}
