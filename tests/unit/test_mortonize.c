/* Keys, their order and their relatives, against twins that work on plain positions. */
#include <orthant/morton.h>

#include "morton/domain.h"
#include "morton/keys.h"
#include "support.h"
#include "text/bigint_text.h"

enum { POINTS = 11, MOST_DIM = OT_MORTON_MAX_DIM };

static ot_error err;

static ot_morton_domain unit_cube(int dim)
{
    ot_morton_domain domain = {.dim = dim};
    for (int axis = 0; axis < dim; axis++)
        domain.hi[axis] = 1;
    return domain;
}

/* Binary digit `level` of each coordinate in turn, with 1 as 0.111... */
static ot_bigint twin_key(const double *point, int dim, int levels, bool first_axis_low)
{
    ot_bigint key = {{0}};
    for (int level = 1, bit = dim * levels - 1; level <= levels; level++) {
        for (int i = 0; i < dim; i++, bit--) {
            double x = point[first_axis_low ? dim - 1 - i : i];
            if (x == 1 || fmod(floor(ldexp(x, level)), 2) == 1)
                key.word[bit / 64] |= UINT64_C(1) << bit % 64;
        }
    }
    return key;
}

static double awkward_unit(uint64_t *state)
{
    double x = random_between(state, 0, 1);
    double choices[] = {
        0, 1, 1 - 0x1p-53, floor(x * 8) / 8, ldexp(x, -(int)random_below(state, 250)), x, x, x};
    return choices[random_below(state, OT_COUNT(choices))];
}

static void check_round_trip(int dim, int level, const ot_morton_options *options, uint64_t *state)
{
    double values[POINTS * MOST_DIM], decoded[POINTS * MOST_DIM];
    uint64_t words[POINTS * OT_BIGINT_WORDS];
    for (int i = 0; i < POINTS * dim; i++)
        values[i] = awkward_unit(state);
    ot_table points = {POINTS, (size_t)dim, values}, centres = {POINTS, (size_t)dim, decoded};
    ot_morton_keys keys = {dim, level, POINTS, words};
    ot_morton_domain domain = unit_cube(dim);
    assert_ok(ot_morton_encode(&keys, &points, &domain, options, &err), err);
    assert_ok(ot_morton_decode(&centres, &keys, &domain, options, &err), err);
    for (int row = 0; row < POINTS; row++) {
        ot_bigint twin = twin_key(values + row * dim, dim, level, options->first_axis_low);
        assert_memory_equal(twin.word, ot_morton_key_at(&keys, row), 8 * ot_morton_width(&keys));
    }
    for (int i = 0; i < POINTS * dim; i++) {
        double cell = fmin(floor(ldexp(values[i], level)), ldexp(1, level) - 1);
        double centre = ldexp(cell + 0.5, -level);
        assert_near(decoded[i], centre, level <= 52 ? 0 : centre * 0x1p-52);
    }
}

static void keys_match_the_twin_in_every_dimension_level_and_order(void **unused)
{
    (void)unused;
    uint64_t state = 1;
    for (int variant = 0; variant < 6; variant++) {
        ot_morton_options options = {.method = variant < 2 ? "bitwise" : "spread",
                                     .first_axis_low = variant % 2};
        setenv("ORTHANT_SIMD", variant < 4 ? "baseline" : "", 1);
        for (int dim = 1; dim <= MOST_DIM; dim++)
            for (int level = 0; level * dim <= OT_MORTON_MAX_BITS; level++)
                check_round_trip(dim, level, &options, &state);
    }
}

static void the_widened_domain_gives_the_same_keys(void **unused)
{
    (void)unused;
    uint64_t state = 2;
    for (int trial = 0; trial < 2000; trial++) {
        int dim = 1 + trial % 5;
        double values[POINTS * MOST_DIM], offset = random_between(&state, -1e3, 1e3);
        for (int i = 0; i < POINTS * dim; i++)
            values[i] = offset * (i % dim) + random_between(&state, -0.3, 0.1 * (i % dim));
        uint64_t first[4 * POINTS] = {0}, second[4 * POINTS] = {0};
        ot_table points = {POINTS, (size_t)dim, values};
        ot_morton_domain domain = {0};
        assert_ok(ot_morton_enclose(&domain, &points, &err), err);
        ot_morton_domain cube = ot_morton_widen(&domain);
        ot_morton_keys keys = {dim, 256 / dim, POINTS, first};
        assert_ok(ot_morton_encode(&keys, &points, &domain, NULL, &err), err);
        keys.words = second;
        assert_ok(ot_morton_encode(&keys, &points, &cube, NULL, &err), err);
        assert_memory_equal(first, second, sizeof first);
        assert_near(cube.hi[0] - cube.lo[0], cube.hi[dim - 1] - cube.lo[dim - 1], 1e-12);

        size_t bad = random_below(&state, POINTS);
        values[bad * dim] = trial % 2 ? NAN : nextafter(domain.lo[0], -INFINITY);
        keys.level = trial % 3 ? 4 : keys.level;
        assert_int_equal(ot_morton_encode(&keys, &points, &domain, NULL, &err), OT_EINVAL);
        assert_int_equal(ot_morton_find_outside(&domain, &points), bad);
    }
}

static void sorting_is_stable_at_every_width(void **unused)
{
    (void)unused;
    enum { COUNT = 70000 };
    static uint64_t before[4 * COUNT], after[4 * COUNT];
    static uint32_t order[COUNT];
    uint64_t state = 3;
    for (size_t words = 1; words <= 4; words++) {
        for (size_t i = 0; i < COUNT * words; i++)
            before[i] = after[i] = random_below(&state, 9) << 7 * random_below(&state, 9);
        ot_morton_keys keys = {1, 64 * (int)words, COUNT, after};
        assert_ok(ot_morton_sort(&keys, order, &(ot_run){.threads = 2}, &err), err);
        for (size_t i = 0; i < COUNT; i++) {
            const uint64_t *key = after + i * words;
            int sign = i ? ot_words_compare(key - words, key, words) : -1;
            assert_true(sign < 0 || (sign == 0 && order[i - 1] < order[i]));
            assert_memory_equal(key, before + order[i] * words, 8 * words);
        }
    }
}

/* The keys of the cells of a block `span` wide from `corner`, as a set. */
static ot_morton_keys twin_block(const double *corner, int span, int dim, int level,
                                 const double *left_out)
{
    ot_morton_keys set;
    size_t cells = (size_t)pow(span, dim);
    assert_ok(ot_morton_keys_create(&set, dim, level, cells, &err), err);
    set.count = 0;
    for (size_t cell = 0; cell < cells; cell++) {
        double point[MOST_DIM];
        bool is_inside = true, is_other = !left_out;
        for (int axis = 0, rest = (int)cell; axis < dim; axis++, rest /= span) {
            double position = corner[axis] + rest % span;
            point[axis] = ldexp(position, -level);
            is_inside &= point[axis] >= 0 && point[axis] < 1;
            is_other |= left_out && position != left_out[axis];
        }
        if (is_inside && is_other)
            ot_words_copy(ot_morton_key_at(&set, set.count++),
                          twin_key(point, dim, level, false).word, ot_morton_width(&set));
    }
    assert_ok(ot_morton_make_set(&set, NULL, &err), err);
    return set;
}

/* Also within every other one of them. Frees `expected`. */
static void check_relatives(const ot_morton_keys *key, ot_morton_relation relation,
                            ot_morton_keys expected)
{
    static uint64_t found[4 * 729];
    size_t words = ot_morton_width(&expected);
    for (int pass = 0; pass < 2; pass++) {
        assert_int_equal(ot_morton_relatives(found, 729, relation, key, 0, pass ? &expected : NULL),
                         expected.count);
        assert_memory_equal(found, expected.words, 8 * words * expected.count);
        expected.count /= 2;
        for (size_t i = 0; i < expected.count; i++)
            ot_words_copy(expected.words + i * words, expected.words + (2 * i + 1) * words, words);
    }
    ot_morton_keys_free(&expected);
}

static void relatives_match_the_twin(void **unused)
{
    (void)unused;
    uint64_t state = 4;
    for (int trial = 0; trial < 600; trial++) {
        int dim = 1 + trial % 6, level = 1 + (int)random_below(&state, dim < 5 ? 51 : 41);
        double cell[MOST_DIM], below[MOST_DIM], half[MOST_DIM], twice[MOST_DIM];
        for (int axis = 0; axis < dim; axis++) {
            cell[axis] = fmin(floor(ldexp(awkward_unit(&state), level)), ldexp(1, level) - 1);
            below[axis] = cell[axis] - 1;
            half[axis] = floor(cell[axis] / 2);
            twice[axis] = 2 * cell[axis];
        }
        ot_morton_keys key = twin_block(cell, 1, dim, level, NULL);
        check_relatives(&key, OT_MORTON_NEIGHBORS, twin_block(below, 3, dim, level, cell));
        check_relatives(&key, OT_MORTON_PARENT, twin_block(half, 1, dim, level - 1, NULL));
        check_relatives(&key, OT_MORTON_CHILDREN, twin_block(twice, 2, dim, level + 1, NULL));
        ot_morton_keys_free(&key);
    }
}

static void wide_numbers_survive_decimal(void **unused)
{
    (void)unused;
    uint64_t state = 5;
    char text[OT_BIGINT_ROOM];
    for (int bits = 1; bits <= 256; bits++) {
        ot_bigint power = {{0}}, number = {{0}}, back;
        ot_words_set_bits(power.word, 4, bits - 1, 1);
        char exact[OT_BIGINT_ROOM];
        snprintf(exact, sizeof exact, "%.0f", ldexp(1, bits - 1));
        *ot_format_bigint(text, power) = '\0';
        assert_string_equal(text, exact);
        for (int i = 0; 64 * i < bits; i++)
            number.word[i] = random_bits(&state) & ot_low_bits(bits - 64 * i);
        assert_true(ot_text_to_bigint((ot_text){text, ot_format_bigint(text, number)}, &back));
        assert_memory_equal(&back, &number, sizeof back);
    }
    snprintf(text, sizeof text, "%.0f", 0x1p256);
    assert_false(ot_text_to_bigint(ot_text_of(text), &(ot_bigint){{0}}));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(keys_match_the_twin_in_every_dimension_level_and_order),
        cmocka_unit_test(the_widened_domain_gives_the_same_keys),
        cmocka_unit_test(sorting_is_stable_at_every_width),
        cmocka_unit_test(relatives_match_the_twin),
        cmocka_unit_test(wide_numbers_survive_decimal),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
