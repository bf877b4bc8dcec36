/* The bounding volume hierarchy (BVH) over a model's slots: an octree of their Z-order, eight
 * children wide. Invariant: a child's bounds hold every element below it. */
#include "cpt/model/model.h"

/* Where the highest bit in which a run's keys differ turns to 1; the middle if there is none. */
static size_t find_cut(const uint64_t *keys, size_t first, size_t end)
{
    uint64_t differences = keys[first] ^ keys[end - 1];
    if (differences == 0)
        return first + (end - first) / 2;
    uint64_t bit = UINT64_C(1) << (63 - __builtin_clzll(differences));
    for (size_t count = end - first; count > 1; count -= count / 2)
        first += keys[first + count / 2] & bit ? 0 : count / 2;
    return first + 1;
}

int ot_split_run(size_t cuts[OT_PACKET + 1], const uint64_t *keys, size_t first, size_t end,
                 size_t enough)
{
    int count = 1;
    cuts[0] = first, cuts[1] = end;
    for (; count < OT_PACKET; count++) {
        int largest = 0;
        for (int run = 1; run < count; run++)
            largest = cuts[run + 1] - cuts[run] > cuts[largest + 1] - cuts[largest] ? run : largest;
        if (cuts[largest + 1] - cuts[largest] <= enough)
            break;
        for (int later = count; later > largest; later--)
            cuts[later + 1] = cuts[later];
        cuts[largest + 1] = find_cut(keys, cuts[largest], cuts[largest + 2]);
    }
    return count;
}

/* What is known of a subtree. The cylinder is about the box's centre. */
typedef struct {
    ot_box3 box;
    ot_vec3 normals; /* their sum, each turned the way of those before */
    ot_vec3 axis;
    double half_height, radius;
} hull;

static void add_normal(hull *whole, ot_vec3 normal)
{
    if (!isnan(normal.x))
        whole->normals =
            ot_step(whole->normals, copysign(1, ot_dot(whole->normals, normal)), normal);
}

static void choose_axis(hull *whole)
{
    double length = ot_length(whole->normals);
    whole->axis = length > 0 ? ot_scale(whole->normals, 1 / length) : ot_vec3_of(0, 0, 1);
}

static hull hull_of_leaf(const ot_element *elements, size_t count)
{
    hull leaf = {.box = ot_box3_empty()};
    for (size_t i = 0; i < count; i++) {
        leaf.box = ot_box3_join(leaf.box, ot_element_box(&elements[i]));
        add_normal(&leaf, elements[i].normal);
    }
    choose_axis(&leaf);
    ot_vec3 center = ot_box3_center(leaf.box);
    double square = 0;
    for (size_t i = 0; i < 3 * count; i++) {
        ot_vec3 offset = ot_sub(elements[i / 3].corners[i % 3], center);
        leaf.half_height = ot_max(leaf.half_height, fabs(ot_dot(offset, leaf.axis)));
        square = ot_max(square, ot_dot(offset, offset));
    }
    leaf.radius = sqrt(square);
    return leaf;
}

/* Each radius is that of a ball around the patch, too. */
static hull hull_of_parts(const hull *parts, int count)
{
    hull whole = {.box = ot_box3_empty()};
    for (int i = 0; i < count; i++) {
        whole.box = ot_box3_join(whole.box, parts[i].box);
        add_normal(&whole, parts[i].normals);
    }
    choose_axis(&whole);
    for (const hull *part = parts; part < parts + count; part++) {
        ot_vec3 offset = ot_sub(ot_box3_center(part->box), ot_box3_center(whole.box));
        double tilted = part->half_height * fabs(ot_dot(part->axis, whole.axis)) +
                        part->radius * ot_length(ot_cross(part->axis, whole.axis));
        whole.half_height = ot_max(whole.half_height,
                                   fabs(ot_dot(offset, whole.axis)) + ot_min(tilted, part->radius));
        whole.radius = ot_max(whole.radius, ot_length(offset) + part->radius);
    }
    whole.radius = ot_min(whole.radius, ot_length(ot_box3_sides(whole.box)) / 2);
    return whole;
}

static void set_child(ot_bvh_node *node, int child, const ot_model *model, const hull *part)
{
    ot_vec3 lo = ot_model_proxy_point(model, part->box.lo);
    ot_vec3 hi = ot_model_proxy_point(model, part->box.hi);
    for (int axis = 0; axis < 3; axis++) {
        node->lo[axis][child] = (float)lo.at[axis];
        node->hi[axis][child] = (float)hi.at[axis];
        node->axis[axis][child] = (float)part->axis.at[axis];
    }
    double rounding = 0x1p-51 * ot_max_norm(model->center); /* of the centre, far from the origin */
    node->half_height[child] = (float)((part->half_height + rounding) * model->scale);
    node->radius[child] = (float)((part->radius + rounding) * model->scale);
}

static bool build_node(ot_model *model, const uint64_t *keys, size_t first, size_t end, hull *whole)
{
    size_t index = model->nodes.count, cuts[OT_PACKET + 1];
    if (!OT_RESERVE(&model->nodes, 1))
        return false;
    model->nodes.count++;

    int children = ot_split_run(cuts, keys, first, end, OT_PACKET);
    ot_bvh_node node = {.children = (uint8_t)((1 << children) - 1)};
    hull parts[OT_PACKET];
    for (int child = 0; child < children; child++) {
        size_t count = cuts[child + 1] - cuts[child];
        if (count > OT_PACKET) {
            node.first[child] = (uint32_t)model->nodes.count;
            if (!build_node(model, keys, cuts[child], cuts[child + 1], &parts[child]))
                return false;
        } else {
            node.first[child] = (uint32_t)cuts[child];
            node.count[child] = (uint8_t)count;
            parts[child] = hull_of_leaf(model->elements + cuts[child], count);
        }
        set_child(&node, child, model, &parts[child]);
    }
    model->nodes.items[index] = node;
    *whole = hull_of_parts(parts, children);
    return true;
}

bool ot_bvh_build(ot_model *model, const uint64_t *keys)
{
    hull whole;
    return build_node(model, keys, 0, model->count, &whole);
}
