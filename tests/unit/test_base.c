/* Sorting, the heap, bits, memory, threads and polygons. */
#include "support.h"

#include <sys/stat.h>

#include "base/bigint.h"
#include "base/bits.h"
#include "base/cpu_quota.h"
#include "base/heap.h"
#include "base/parallel.h"
#include "base/sort/argsort.h"
#include "base/sort/sort.h"
#include "base/vec3.h"
#include "data/polygon.h"

static void check_stably_sorted(const uint64_t *keys, const uint32_t *ids, const uint64_t *before,
                                size_t count)
{
    for (size_t i = 0; i < count; i++)
        check_that(keys[i] == before[ids[i]] && (i == 0 || keys[i - 1] < keys[i] ||
                                                 (keys[i - 1] == keys[i] && ids[i - 1] < ids[i])),
                   "pair %zu is out of place", i);
}

static void sort_is_ordered_and_stable(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (int trial = 0; trial < 60; trial++) {
        size_t count = random_below(&seed, trial % 3 ? 300 : 100000);
        uint64_t mask = random_bits(&seed) >> trial, *keys = ot_alloc(2 * count, sizeof *keys);
        uint64_t *original = keys + count;
        uint32_t *ids = ot_alloc(count, sizeof *ids);
        for (size_t i = 0; i < count; i++) {
            keys[i] = original[i] = (random_bits(&seed) & mask) >> random_below(&seed, 1 + trial);
            ids[i] = (uint32_t)i;
        }
        assert_true(ot_sort(keys, ids, count, 1 + trial % 4));
        check_stably_sorted(keys, ids, original, count);
        ot_free(keys);
        ot_free(ids);
    }
}

/* Runs of every length about the sort's limits, with the top bit in a key that no sample meets. */
static void the_sort_finds_what_its_samples_miss(void **state)
{
    (void)state;
    static const size_t counts[] = {2, 32, 33, 39, 500, 32767, 32768, 32769, 100003};
    static uint64_t before[100003], after[100003];
    static uint32_t ids[100003];
    uint64_t seed = 6;
    for (size_t trial = 0; trial < 4 * OT_COUNT(counts); trial++) {
        size_t count = counts[trial / 4];
        for (size_t i = 0; i < count; i++) {
            before[i] = random_bits(&seed) & ot_low_bits((int[]){0, 1, 12, 40}[trial % 4]);
            ids[i] = (uint32_t)i;
        }
        before[1] |= UINT64_C(1) << 63;
        memcpy(after, before, count * sizeof *after);
        assert_true(ot_sort(after, ids, count, 1));
        check_stably_sorted(after, ids, before, count);
    }
}

/* Nearly sorted keys stay with the insertion sort; reversed ones exhaust its patience. */
static void sorting_again_is_stable(void **state)
{
    (void)state;
    enum { COUNT = 100000 };
    static uint64_t before[COUNT], keys[COUNT];
    static uint32_t ids[COUNT];
    uint64_t seed = 4;
    for (int is_reversed = 0; is_reversed < 2; is_reversed++) {
        for (uint32_t i = 0; i < COUNT; i++) {
            keys[i] = before[i] = (is_reversed ? COUNT - i : i) / 2 + random_below(&seed, 4);
            ids[i] = i;
        }
        assert_true(ot_sort_again(keys, ids, COUNT, 3));
        check_stably_sorted(keys, ids, before, COUNT);
    }
}

enum { EQUAL, FEW_BITS, EVEN, SKEWED, OUTLIER, LOW_TIES, DESCENDING, KINDS };

static uint64_t word_of_kind(int kind, size_t index, uint64_t *seed)
{
    uint64_t bits = random_bits(seed);
    const uint64_t words[KINDS] = {
        [EQUAL] = 7,
        [FEW_BITS] = bits % 3,
        [EVEN] = bits,
        [SKEWED] = bits >> bits % 64,
        [OUTLIER] = index == 1 ? UINT64_MAX : bits >> 30,
        [LOW_TIES] = bits & (UINT64_MAX << 50 | 7),
        [DESCENDING] = ~index / 2,
    };
    return words[kind];
}

/* Since equal keys must have ascending ids, no id can come twice. */
static void the_order_is_stable_for_any_spread_of_keys(void **state)
{
    (void)state;
    static const size_t counts[] = {0, 1, 9, 47, 48, 51, 1000, 65536, 70001};
    static uint64_t keys[3 * 70001], scratch[70001];
    static uint32_t order[70001];
    uint64_t seed = 2;
    for (size_t trial = 0; trial < 2 * KINDS * OT_COUNT(counts); trial++) {
        size_t count = counts[trial / 2 / KINDS], width = trial % 2 ? 2 + trial / 2 % 2 : 1;
        int kind = (int)(trial / 2 % KINDS);
        for (size_t i = 0; i < count * width; i++)
            keys[i] = word_of_kind(i % width == width - 1 ? kind : (kind + 1) % KINDS, i, &seed);
        assert_true(ot_argsort(order, keys, width, count, scratch, 1 + (int)(trial % 3)));
        for (size_t i = 0; i < count; i++) {
            check_that(order[i] < count, "an id is out of range");
            const uint64_t *key = keys + order[i] * width;
            int sign = i ? ot_words_compare(keys + order[i - 1] * width, key, width) : -1;
            check_that(sign < 0 || (sign == 0 && order[i - 1] < order[i]), "out of order");
        }
    }
}

static void sort_keys_follow_the_numbers(void **state)
{
    (void)state;
    const double ascending[] = {-INFINITY, -2, -1e-310, 0, 5e-324, 1, 1.5, INFINITY};
    for (size_t i = 1; i < OT_COUNT(ascending); i++)
        assert_true(ot_sort_key(ascending[i - 1]) < ot_sort_key(ascending[i]));
    assert_true(ot_sort_key(-0.0) == ot_sort_key(0.0));
}

static void the_heap_gives_each_entry_back_in_order(void **state)
{
    (void)state;
    enum { COUNT = 3000 };
    uint64_t seed = 3;
    ot_heap heap = {0};
    bool seen[COUNT] = {false};
    double last = 0;
    for (size_t pushed = 0, popped = 0; popped < COUNT;) {
        if (pushed < COUNT && (heap.count == 0 || random_below(&seed, 5) < 3)) {
            assert_true(ot_heap_push(&heap, last + (double)random_below(&seed, 50), pushed++));
            continue;
        }
        check_that(heap.count > 0, "an entry was lost");
        ot_heap_entry least = ot_heap_pop(&heap);
        assert_true(least.key >= last && !seen[least.id]);
        seen[least.id] = true;
        last = least.key;
        popped++;
    }
    ot_free(heap.items);
}

static void impossible_sizes_are_refused(void **state)
{
    (void)state;
    ot_doubles array = {0};
    assert_null(ot_alloc(SIZE_MAX / 2, 4));
    assert_null(ot_alloc(ot_memory_limit(), 2));
    assert_true(OT_PUSH(&array, 7));
    assert_false(OT_RESERVE(&array, SIZE_MAX));
    assert_near(array.items[0], 7, 0);
    ot_free(array.items);
}

static bool count_visit(void *context, size_t task, int worker)
{
    ((int *)context)[task] += 1 + (worker >= 3);
    return task != 700;
}

static void tasks_run_once_until_one_gives_up(void **state)
{
    (void)state;
    int visits[1000] = {0};
    assert_true(ot_parallel_for(3, 500, count_visit, visits));
    for (int task = 0; task < 1000; task++)
        assert_int_equal(visits[task], task < 500);
    assert_false(ot_parallel_for(3, 1000, count_visit, visits));
}

/* Triangles that all face the polygon's way and have its area between them tile it. */
static void stars_are_cut_without_overlap(void **state)
{
    (void)state;
    uint64_t seed = 2;
    for (int trial = 0; trial < 500; trial++) {
        enum { MOST = 24 };
        size_t count = 4 + random_below(&seed, MOST - 3);
        ot_vec3 corners[MOST];
        uint32_t ring[MOST], triangles[3 * MOST];
        for (size_t i = 0; i < count; i++) {
            double angle = 2 * M_PI * (double)i / (double)count,
                   radius = random_between(&seed, .1, 1);
            corners[i] = ot_vec3_of(3, radius * cos(angle), radius * sin(angle));
            ring[i] = (uint32_t)i;
        }
        double area = 0;
        for (size_t i = 0; i < count; i++)
            area += ot_cross(corners[i], corners[(i + 1) % count]).x;

        ot_polygon_triangulate(triangles, ring, count, corners[0].at);
        for (const uint32_t *t = triangles; t < triangles + 3 * (count - 2); t += 3)
            area -= fabs(
                ot_cross(ot_sub(corners[t[1]], corners[t[0]]), ot_sub(corners[t[2]], corners[t[0]]))
                    .x);
        assert_near(area, 0, 1e-13);
    }
}

static void records_move_with_their_keys(void **state)
{
    (void)state;
    enum { COUNT = 100, KEYS = 10 };
    uint64_t keys[COUNT];
    uint8_t records[COUNT][3];
    for (int i = 0; i < COUNT; i++) {
        keys[i] = i % KEYS;
        memset(records[i], i, sizeof *records);
    }
    assert_true(ot_sort_records(keys, records, COUNT, sizeof *records, 1));
    for (size_t i = 0; i < sizeof records; i++)
        assert_int_equal(records[i / 3][i % 3], i / 3 % KEYS * KEYS + i / 3 / KEYS);
}

static void a_walk_meets_each_set_bit_lowest_first(void **state)
{
    (void)state;
    uint64_t digits = 0;
    OT_FOR_BITS (i, 10, UINT64_C(1) << 63 | 5)
        digits = 100 * digits + i;
    OT_FOR_BITS (i, 0, 0)
        digits = i;
    assert_int_equal(digits, 101273);
}

static void put_file(const char *name, const char *text)
{
    char folder[64];
    for (const char *slash = name; (slash = strchr(slash + 1, '/'));) {
        snprintf(folder, sizeof folder, "%.*s", (int)(slash - name), name);
        mkdir(scratch_path(folder), 0700);
    }
    FILE *file = fopen(scratch_path(name), "w");
    check_that(file, "cannot write %s", name);
    fputs(text, file);
    fclose(file);
}

static void the_tightest_cpu_quota_counts(void **state)
{
    (void)state;
    assert_int_equal(ot_cpu_quota(scratch_path("")), 0);
    put_file("proc/self/cgroup", "0::/a/b\n");
    put_file("sys/fs/cgroup/a/b/cpu.max", "max 100000\n");
    assert_int_equal(ot_cpu_quota(scratch_path("")), 0);
    put_file("sys/fs/cgroup/a/cpu.max", "250000 100000\n");
    assert_int_equal(ot_cpu_quota(scratch_path("")), 3);
    put_file("proc/self/cgroup", "4:cpuset:/\n3:cpu,cpuacct:/docker/1f\n");
    put_file("sys/fs/cgroup/cpu/cpu.cfs_quota_us", "50000\n");
    put_file("sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000\n");
    assert_int_equal(ot_cpu_quota(scratch_path("")), 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sort_is_ordered_and_stable),
        cmocka_unit_test(the_sort_finds_what_its_samples_miss),
        cmocka_unit_test(sorting_again_is_stable),
        cmocka_unit_test(the_order_is_stable_for_any_spread_of_keys),
        cmocka_unit_test(sort_keys_follow_the_numbers),
        cmocka_unit_test(records_move_with_their_keys),
        cmocka_unit_test(a_walk_meets_each_set_bit_lowest_first),
        cmocka_unit_test(the_heap_gives_each_entry_back_in_order),
        cmocka_unit_test(impossible_sizes_are_refused),
        cmocka_unit_test(tasks_run_once_until_one_gives_up),
        cmocka_unit_test(the_tightest_cpu_quota_counts),
        cmocka_unit_test(stars_are_cut_without_overlap),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
