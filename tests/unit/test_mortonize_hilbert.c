/* Hilbert keys against Skilling's transform of whole coordinates, and parts along a curve. */
#include <orthant/morton.h>

#include "base/bigint.h"
#include "support.h"

/* The paper's steps in its own order: undo the excess work, then Gray-encode. */
static ot_bigint skilling_key(uint32_t *x, int dim, int level)
{
    for (int bit = level - 1; bit > 0; bit--) {
        uint32_t below = (1U << bit) - 1;
        for (int axis = 0; axis < dim; axis++) {
            bool is_set = x[axis] >> bit & 1;
            uint32_t change = is_set ? below : (x[0] ^ x[axis]) & below;
            x[0] ^= change;
            x[axis] ^= is_set ? 0 : change;
        }
    }
    for (int axis = 1; axis < dim; axis++)
        x[axis] ^= x[axis - 1];
    uint32_t flips = 0;
    for (int bit = level - 1; bit > 0; bit--)
        flips ^= x[dim - 1] >> bit & 1 ? (1U << bit) - 1 : 0;
    ot_bigint key = {{0}};
    for (int bit = 0; bit < level; bit++)
        for (int axis = 0; axis < dim; axis++)
            ot_words_set_bits(key.word, OT_BIGINT_WORDS, bit * dim + dim - 1 - axis,
                              (x[axis] ^ flips) >> bit & 1);
    return key;
}

static void check_keys(int dim, int level, const char *method, uint64_t *state)
{
    enum { COUNT = 261 };
    static double values[COUNT * OT_MORTON_MAX_DIM], decoded[COUNT * OT_MORTON_MAX_DIM];
    static uint64_t words[COUNT * OT_BIGINT_WORDS];
    ot_morton_domain domain = {.dim = dim};
    for (int axis = 0; axis < dim; axis++)
        domain.hi[axis] = ldexp(1, level);
    for (int i = 0; i < COUNT * dim; i++)
        values[i] = floor(random_between(state, 0, domain.hi[0])) + 0.5;
    ot_morton_keys keys = {dim, level, COUNT, words};
    ot_morton_options options = {.method = method, .curve = OT_CURVE_HILBERT};
    ot_error err;
    assert_ok(
        ot_morton_encode(&keys, &(ot_table){COUNT, (size_t)dim, values}, &domain, &options, &err),
        err);
    size_t width = ot_morton_words(dim, level);
    for (size_t i = 0; i < COUNT; i++) {
        uint32_t x[OT_MORTON_MAX_DIM] = {0};
        for (int axis = 0; axis < dim; axis++)
            x[axis] = (uint32_t)values[i * (size_t)dim + axis];
        ot_bigint expected = skilling_key(x, dim, level);
        assert_memory_equal(words + i * width, expected.word, width * sizeof *words);
    }
    assert_ok(
        ot_morton_decode(&(ot_table){COUNT, (size_t)dim, decoded}, &keys, &domain, &options, &err),
        err);
    assert_memory_equal(decoded, values, COUNT * (size_t)dim * sizeof *values);
}

static void keys_are_skillings_and_decode(void **unused)
{
    (void)unused;
    uint64_t state = 1;
    for (int dim = 1; dim <= OT_MORTON_MAX_DIM; dim++)
        for (int level = 0; level <= 32 && dim * level <= OT_MORTON_MAX_BITS; level++)
            for (size_t i = 0; ot_morton_method(i); i++)
                check_keys(dim, level, ot_morton_method(i)->name, &state);
}

static void parts_are_runs_of_nearly_equal_size(void **unused)
{
    (void)unused;
    enum { COUNT = 23 };
    uint32_t order[COUNT], parts[COUNT];
    for (uint32_t i = 0; i < COUNT; i++)
        order[i] = i * 7 % COUNT;
    for (size_t part_count = 1; part_count < 30; part_count++) {
        size_t sizes[30] = {0};
        ot_morton_parts(parts, order, COUNT, part_count);
        for (size_t i = 0; i < COUNT; i++) {
            assert_in_range(parts[order[i]], i ? parts[order[i - 1]] : 0, part_count - 1);
            sizes[parts[i]]++;
        }
        for (size_t part = 0; part < part_count; part++)
            assert_in_range(sizes[part], COUNT / part_count, ot_pieces(COUNT, part_count));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(keys_are_skillings_and_decode),
                                       cmocka_unit_test(parts_are_runs_of_nearly_equal_size)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
