/* Thresholds and lists, against the distances between the points' cells. */
#include <orthant/morton.h>

#include "support.h"

enum { COUNT = 60, MOST_DIM = OT_MORTON_MAX_DIM };

static ot_error err;

typedef struct {
    int dim;
    double points[COUNT][MOST_DIM]; /* in sorted order */
    ot_morton_keys keys;
    ot_morton_tree *tree;
} cloud;

/* Points at many scales about the centre, where boxes of every level meet. */
static void make_cloud(cloud *c, int dim, int scales, uint64_t *state)
{
    double values[COUNT * MOST_DIM];
    uint32_t order[COUNT];
    ot_morton_domain domain = {.dim = c->dim = dim};
    for (int row = 0; row < COUNT; row++) {
        int scale = (int)random_below(state, (size_t)scales);
        for (int axis = 0; axis < dim; axis++) {
            values[row * dim + axis] = 0.5 + ldexp(random_between(state, -0.5, 0.5), -scale);
            domain.hi[axis] = 1;
        }
    }
    assert_ok(ot_morton_keys_create(&c->keys, dim, 256 / dim, COUNT, &err), err);
    ot_table table = {COUNT, (size_t)dim, values};
    assert_ok(ot_morton_encode(&c->keys, &table, &domain, NULL, &err), err);
    assert_ok(ot_morton_sort(&c->keys, order, NULL, &err), err);
    for (int row = 0; row < COUNT; row++)
        memcpy(c->points[row], values + order[row] * dim, dim * sizeof(double));
}

static double cells_apart(const double *a, const double *b, int dim, int level)
{
    double most = 0;
    for (int axis = 0; axis < dim; axis++)
        most = fmax(most, fabs(floor(ldexp(a[axis], level)) - floor(ldexp(b[axis], level))));
    return most;
}

static int twin_threshold(const cloud *sources, const cloud *receivers, size_t most, double reach)
{
    int level = 0;
    for (int r = 0; r < COUNT;) {
        size_t near = 0;
        for (int s = 0; s < COUNT; s++)
            near +=
                cells_apart(receivers->points[r], sources->points[s], sources->dim, level) <= reach;
        if (near > most)
            level++;
        else
            r++;
    }
    return level;
}

typedef struct {
    const cloud *sources, *receivers;
    int level;
    ot_morton_list list;
    int covered[COUNT][COUNT];
} coverage;

static ot_status cover(void *context, size_t receiver, const uint32_t *sources, size_t count)
{
    coverage *c = context;
    size_t boxes;
    ot_morton_box to = ot_morton_tree_boxes(c->receivers->tree, c->level, &boxes)[receiver];
    for (size_t i = 0; i < count; i++) {
        ot_morton_box from = ot_morton_tree_boxes(c->sources->tree, c->level, &boxes)[sources[i]];
        assert_true(i == 0 || sources[i - 1] < sources[i]);
        for (size_t r = to.first; r < to.first + to.count; r++) {
            for (size_t s = from.first; s < from.first + from.count; s++) {
                const double *a = c->receivers->points[r], *b = c->sources->points[s];
                assert_int_equal(cells_apart(a, b, c->sources->dim, c->level) <= 1,
                                 c->list == OT_MORTON_E2);
                c->covered[r][s]++;
            }
        }
    }
    return OT_OK;
}

static void check_coverage(const cloud *sources, const cloud *receivers, int depth)
{
    coverage c = {.sources = sources, .receivers = receivers, .level = depth};
    assert_ok(ot_morton_lists(sources->tree, receivers->tree, depth, c.list, cover, &c, &err), err);
    c.list = OT_MORTON_E4;
    for (c.level = 0; c.level <= depth; c.level++)
        assert_ok(ot_morton_lists(sources->tree, receivers->tree, c.level, c.list, cover, &c, &err),
                  err);
    for (int r = 0; r < COUNT; r++)
        for (int s = 0; s < COUNT; s++)
            assert_int_equal(c.covered[r][s], 1);
}

static void thresholds_match_the_twin_and_lists_cover_every_pair_once(void **unused)
{
    (void)unused;
    uint64_t state = 1;
    for (int trial = 0; trial < 96; trial++) {
        int dim = 1 + trial % MOST_DIM, scales = trial < 32 ? 1 : dim < 6 ? 30 : 8, depth, near;
        size_t most = trial % 7 ? 1 + random_below(&state, 9) : COUNT;
        cloud sources, receivers;
        make_cloud(&sources, dim, scales, &state);
        make_cloud(&receivers, dim, scales, &state);
        const cloud *other = trial % 3 ? &receivers : &sources;

        assert_ok(ot_morton_threshold(&depth, &sources.keys, most, &err), err);
        assert_int_equal(depth, twin_threshold(&sources, &sources, most, 0));
        assert_ok(ot_morton_threshold_near(&near, &sources.keys, &other->keys, most, &err), err);
        assert_int_equal(near, twin_threshold(&sources, other, most, 1));

        assert_ok(ot_morton_tree_build(&sources.tree, &sources.keys, depth, &err), err);
        assert_ok(ot_morton_tree_build(&receivers.tree, &receivers.keys, depth, &err), err);
        check_coverage(&sources, other, depth);
        ot_morton_tree_free(sources.tree);
        ot_morton_tree_free(receivers.tree);
        ot_morton_keys_free(&sources.keys);
        ot_morton_keys_free(&receivers.keys);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(thresholds_match_the_twin_and_lists_cover_every_pair_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
