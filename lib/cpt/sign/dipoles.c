#include "cpt/sign/dipoles.h"

typedef struct {
    double area, radius;
    ot_vec3 center, dipole, square, mixed;
} moments;

static moments moments_of_slot(ot_dipoles *tree, const ot_model *model, const int32_t *weights,
                               size_t slot)
{
    ot_vec3 v[3];
    int32_t weight = weights[model->ids[slot]] * model->turns[slot];
    for (size_t corner = 0; corner < 3; corner++) {
        v[corner] = ot_model_proxy_point(model, model->elements[slot].corners[corner]);
        for (size_t axis = 0; axis < 3; axis++)
            tree->corners[(3 * corner + axis) * tree->stride + slot] = (float)v[corner].at[axis];
    }
    tree->corners[9 * tree->stride + slot] = (float)weight;
    moments one = {.center = ot_scale(ot_add(ot_add(v[0], v[1]), v[2]), 1.0 / 3),
                   .dipole =
                       ot_scale(ot_cross(ot_sub(v[1], v[0]), ot_sub(v[2], v[0])), weight / 2.0)};
    one.area = ot_length(one.dipole);
    for (int corner = 0; corner < 3; corner++)
        one.radius = ot_max(one.radius, ot_length(ot_sub(v[corner], one.center)));
    return one;
}

static moments join(const moments *parts, int count)
{
    moments whole = {0};
    for (int i = 0; i < count; i++) {
        whole.area += parts[i].area;
        whole.center = ot_step(whole.center, parts[i].area, parts[i].center);
    }
    whole.center = ot_scale(whole.center, whole.area > 0 ? 1 / whole.area : 0);
    for (const moments *part = parts; part < parts + count; part++) {
        if (part->area == 0)
            continue;
        ot_vec3 d = ot_sub(part->center, whole.center), n = part->dipole;
        whole.radius = ot_max(whole.radius, ot_length(d) + part->radius);
        whole.dipole = ot_add(whole.dipole, n);
        for (int a = 0; a < 3; a++) {
            int b = (a + 1) % 3, c = (a + 2) % 3;
            whole.square.at[a] += part->square.at[a] + n.at[a] * d.at[a];
            whole.mixed.at[a] += part->mixed.at[a] + n.at[b] * d.at[c] + n.at[c] * d.at[b];
        }
    }
    return whole;
}

static void set_child(ot_dipole_node *to, const ot_bvh_node *node, int child, moments *part)
{
    ot_vec3 to_corner;
    for (int axis = 0; axis < 3; axis++) {
        to_corner.at[axis] = ot_max(part->center.at[axis] - node->lo[axis][child],
                                    node->hi[axis][child] - part->center.at[axis]);
        to->center[axis][child] = (float)part->center.at[axis];
        to->dipole[axis][child] = (float)part->dipole.at[axis];
        to->square[axis][child] = (float)part->square.at[axis];
        to->mixed[axis][child] = (float)part->mixed.at[axis];
    }
    part->radius = ot_min(part->radius, ot_length(to_corner));
    to->radius_squared[child] = (float)(part->radius * part->radius);
}

static moments build_node(ot_dipoles *tree, const ot_model *model, const int32_t *weights,
                          size_t index)
{
    const ot_bvh_node *node = &model->nodes.items[index];
    moments parts[OT_PACKET], faces[OT_PACKET];
    int child = 0;
    for (; node->children >> child & 1; child++) {
        for (size_t i = 0; i < node->count[child]; i++)
            faces[i] = moments_of_slot(tree, model, weights, node->first[child] + i);
        parts[child] = node->count[child] ? join(faces, node->count[child])
                                          : build_node(tree, model, weights, node->first[child]);
        set_child(&tree->nodes[index], node, child, &parts[child]);
    }
    return join(parts, child);
}

bool ot_dipoles_build(ot_dipoles *tree, const ot_model *model, const int32_t *weights)
{
    tree->kernels = OT_SIMD_PICK(ot_dipole_sums);
    tree->stride = model->count + OT_PACKET;
    tree->nodes = ot_alloc_zeroed(model->nodes.count, sizeof *tree->nodes);
    tree->corners = ot_alloc_zeroed(tree->stride, 10 * sizeof *tree->corners);
    if (!tree->nodes || !tree->corners)
        return false;
    build_node(tree, model, weights, 0);
    return true;
}

void ot_dipoles_free(ot_dipoles *tree)
{
    ot_free(tree->nodes);
    ot_free(tree->corners);
    *tree = (ot_dipoles){0};
}
