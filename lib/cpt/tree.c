/* The tree of boxes over a model's slots: an octree of their Morton order, eight children wide. */
#include "cpt/model.h"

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

int ot_split_run(size_t cuts[OT_OCTET + 1], const uint64_t *keys, size_t first, size_t end,
                 size_t enough)
{
    int count = 1;
    cuts[0] = first, cuts[1] = end;
    for (; count < OT_OCTET; count++) {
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

static void set_box(ot_tree_node *node, int child, const ot_model *model, ot_box3 box)
{
    ot_vec3 lo = ot_model_sketch_point(model, box.lo), hi = ot_model_sketch_point(model, box.hi);
    for (int axis = 0; axis < 3; axis++) {
        node->lo[axis][child] = (float)lo.at[axis];
        node->hi[axis][child] = (float)hi.at[axis];
    }
}

static bool build_node(ot_model *model, const uint64_t *keys, size_t first, size_t end,
                       ot_box3 *bounds)
{
    size_t index = model->nodes.count, cuts[OT_OCTET + 1];
    if (!OT_RESERVE(&model->nodes, 1))
        return false;
    model->nodes.count++;

    int children = ot_split_run(cuts, keys, first, end, OT_OCTET);
    ot_tree_node node = {.children = (uint8_t)((1 << children) - 1)};
    *bounds = ot_box3_empty();
    for (int child = 0; child < children; child++) {
        size_t count = cuts[child + 1] - cuts[child];
        ot_box3 box = ot_box3_empty();
        if (count > OT_OCTET) {
            node.first[child] = (uint32_t)model->nodes.count;
            if (!build_node(model, keys, cuts[child], cuts[child + 1], &box))
                return false;
        } else {
            node.first[child] = (uint32_t)cuts[child];
            node.count[child] = (uint8_t)count;
            for (size_t slot = cuts[child]; slot < cuts[child + 1]; slot++)
                box = ot_box3_join(box, ot_element_box(&model->elements[slot]));
        }
        set_box(&node, child, model, box);
        *bounds = ot_box3_join(*bounds, box);
    }
    model->nodes.items[index] = node;
    return true;
}

bool ot_tree_build(ot_model *model, const uint64_t *keys)
{
    ot_box3 bounds;
    return build_node(model, keys, 0, model->count, &bounds);
}
