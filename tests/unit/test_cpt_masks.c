/* The distance transform against every pair of nodes. */
#include "shapes.h"

#include <orthant/cpt.h>

static double nearest_other_side(const ot_grid *mask, size_t node)
{
    double least = INFINITY;
    ot_vec3 at = node_position(&mask->frame, node);
    for (size_t other = 0; other < ot_frame_nodes(&mask->frame); other++)
        if ((mask->values[other] != 0) != (mask->values[node] != 0))
            least = ot_min(least, ot_length(ot_sub(node_position(&mask->frame, other), at)));
    return mask->values[node] != 0 ? -least : least;
}

static ot_grid transformed(const ot_grid *mask, ot_cpt_mask_options options)
{
    ot_grid grid;
    ot_error err;
    assert_ok(ot_grid_create(&grid, &mask->frame, 1, &err), err);
    memcpy(grid.values, mask->values, ot_frame_nodes(&mask->frame) * sizeof(double));
    assert_ok(ot_cpt_mask(&grid, &options, &err), err);
    return grid;
}

/* Each label is its node's number plus one, so the element tells which node was nearest. */
static void check_mask(const ot_grid *mask)
{
    const ot_cpt_field fields[] = {OT_CPT_DISTANCE, OT_CPT_ELEMENT};
    ot_grid plain = transformed(mask, (ot_cpt_mask_options){.run.threads = 3});
    ot_grid labels = transformed(
        mask, (ot_cpt_mask_options){.is_unsigned = true, .fields = fields, .field_count = 2});
    for (size_t node = 0; node < ot_frame_nodes(&mask->frame); node++) {
        double expected = nearest_other_side(mask, node);
        size_t source = (size_t)labels.values[2 * node + 1] - 1;
        assert_near(plain.values[node], expected, 1e-12);
        assert_near(labels.values[2 * node], ot_max(expected, 0), 1e-12);
        assert_near(ot_length(ot_sub(node_position(&mask->frame, source),
                                     node_position(&mask->frame, node))),
                    ot_max(expected, 0), 1e-12);
    }
    ot_grid_free(&plain);
    ot_grid_free(&labels);
}

static void sparse_and_dense_masks_with_unequal_spacing(void **state)
{
    (void)state;
    for (uint64_t trial = 0, seed = 1; trial < 36; trial++) {
        ot_frame frame = {.dim = 1 + (int)(trial % 3)};
        for (int axis = 0; axis < frame.dim; axis++) {
            frame.size[axis] = 1 + (axis == 0) + random_below(&seed, axis ? 9 : 20);
            frame.spacing[axis] = 0.1 * (double)(1 + random_below(&seed, 30));
        }
        ot_grid mask;
        ot_error err;
        assert_ok(ot_grid_create(&mask, &frame, 1, &err), err);
        size_t nodes = ot_frame_nodes(&frame), percent[] = {1, 10, 50, 98};
        for (size_t node = 0; node < nodes; node++)
            mask.values[node] =
                random_below(&seed, 100) < percent[trial % 4] ? (double)node + 1 : 0;
        mask.values[0] = 1, mask.values[nodes - 1] = 0;
        check_mask(&mask);
        ot_grid_free(&mask);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sparse_and_dense_masks_with_unequal_spacing)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
