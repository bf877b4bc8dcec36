/* Geometry whose detail is tiny for its extent, as a survey is with one stray row of zeros.
 * Morton keys cannot order it and single precision cannot tell its elements apart, so it is put in
 * the order of a k-d tree, and searched by boxes in double precision. */
#include "base/sort/sort.h"
#include "cpt/model/model.h"

/* So many elements in a cell of 2^-15 of the extent, which is about the proxies' margin. */
enum { CROWD = 64, FINE_BITS = 18 };

bool ot_is_crowded(const uint64_t *keys, size_t count)
{
    size_t crowded = 0;
    for (size_t i = CROWD; i < count; i += CROWD)
        crowded += (keys[i] ^ keys[i - CROWD]) >> FINE_BITS == 0;
    return crowded * CROWD > count / 16;
}

static ot_vec3 center_of(const ot_model *model, size_t slot)
{
    return ot_box3_center(ot_mesh_element_box(model->mesh, model->ids[slot]));
}

/* Splits at a power of two, where the BVH will cut keys that are just the slots' numbers. */
bool ot_order_as_kd_tree(ot_model *model, uint64_t *keys, size_t first, size_t count)
{
    if (count <= OT_PACKET) {
        for (size_t slot = first; slot < first + count; slot++)
            keys[slot] = slot;
        return true;
    }
    ot_box3 box = ot_box3_empty();
    for (size_t slot = first; slot < first + count; slot++)
        box = ot_box3_with(box, center_of(model, slot));
    int axis = ot_main_axis(ot_box3_sides(box));
    for (size_t slot = first; slot < first + count; slot++)
        keys[slot] = ot_sort_key(center_of(model, slot).at[axis]);
    size_t half = (size_t)1 << (ot_bit_length(count - 1) - 1);
    return ot_sort(keys + first, model->ids + first, count, 1) &&
           ot_order_as_kd_tree(model, keys, first, half) &&
           ot_order_as_kd_tree(model, keys, first + half, count - half);
}

/* A node's children come after it. */
bool ot_bound_finely(ot_model *model)
{
    model->fine_boxes = ot_alloc(model->nodes.count, sizeof *model->fine_boxes);
    for (size_t index = model->nodes.count; model->fine_boxes && index-- > 0;) {
        const ot_bvh_node *node = &model->nodes.items[index];
        for (int child = 0; child < OT_PACKET; child++) {
            ot_box3 box = ot_box3_empty();
            for (size_t i = 0; i < node->count[child]; i++)
                box = ot_box3_join(box, ot_element_box(&model->elements[node->first[child] + i]));
            for (int i = 0; node->children >> child & !node->count[child] && i < OT_PACKET; i++)
                box = ot_box3_join(box, model->fine_boxes[node->first[child]][i]);
            model->fine_boxes[index][child] = box;
        }
    }
    return model->fine_boxes != NULL;
}
