#include "base/bucket_queue.h"
#include "support.h"

enum { IDS = 3000 };

/* As in a march, each id that comes out pushes others with later keys. */
static void check_march(double width, double reach, double decades, uint64_t seed)
{
    static double keys[IDS];
    bool taken[IDS] = {false};
    ot_bucket_queue queue;
    ot_ids batch = {0};
    uint32_t pushed = 1, taken_count = 0;
    keys[0] = 5;
    check_that(ot_bucket_queue_create(&queue, 0, width, reach) &&
                   ot_bucket_queue_push(&queue, keys[0], 0),
               "memory");
    while (ot_bucket_queue_take(&queue, &batch) && batch.count > 0) {
        double least = INFINITY, most = 0;
        for (size_t i = 0; i < batch.count; i++) {
            uint32_t id = batch.items[i];
            assert_false(taken[id]);
            taken[id] = true, taken_count++;
            least = fmin(least, keys[id]), most = fmax(most, keys[id]);
        }
        assert_true(most - least <= width * (1 + 1e-9));
        assert_near(ot_bucket_queue_floor(&queue), least, width + 1e-15 * least);
        for (uint32_t id = 0; id < pushed; id++)
            assert_true(taken[id] || keys[id] > most);
        for (size_t i = 0; i < 2 * batch.count && pushed < IDS; i++, pushed++) {
            keys[pushed] = keys[batch.items[i / 2]] + pow(10, random_between(&seed, -1, decades));
            assert_true(ot_bucket_queue_push(&queue, keys[pushed], pushed));
        }
    }
    assert_int_equal(taken_count, IDS);
    assert_true(ot_bucket_queue_is_empty(&queue));
    ot_free(batch.items);
    ot_bucket_queue_free(&queue);
}

static void buckets_come_out_whole_and_in_order(void **state)
{
    (void)state;
    check_march(0.1, 10, 1, 1);
    check_march(1, 0, 3, 2);
    check_march(0.01, INFINITY, 9, 3);
    check_march(1e-300, 1, 300, 4);
}

static void early_keys_join_the_current_bucket(void **state)
{
    (void)state;
    ot_bucket_queue queue;
    ot_ids batch = {0}, all = {0};
    check_that(ot_bucket_queue_create(&queue, 0, 1, 10), "memory");
    assert_true(ot_bucket_queue_push(&queue, 7.5, 1) && ot_bucket_queue_push(&queue, 8.5, 2));
    assert_true(ot_bucket_queue_push(&queue, 1e9, 3) && ot_bucket_queue_list(&queue, &all));
    assert_int_equal(all.count, 3);
    assert_true(ot_bucket_queue_take(&queue, &batch) && ot_bucket_queue_push(&queue, -3, 4));
    check_that(ot_bucket_queue_take(&queue, &batch) && batch.count == 1, "one id");
    assert_int_equal(batch.items[0], 4);
    assert_near(ot_bucket_queue_floor(&queue), 7, 0);
    ot_free(batch.items);
    ot_free(all.items);
    ot_bucket_queue_free(&queue);
}

/* The keys are so far apart that the queues often run empty and start counting afresh. */
static void queues_that_take_together_act_as_one(void **state)
{
    (void)state;
    enum { PARTS = 3 };
    ot_bucket_queue whole, parts[PARTS];
    ot_ids batch = {0}, piece = {0};
    uint64_t seed = 5;
    check_that(ot_bucket_queue_create(&whole, 0, 1, 0), "memory");
    for (int part = 0; part < PARTS; part++)
        check_that(ot_bucket_queue_create(&parts[part], 0, 1, 0), "memory");
    for (uint32_t id = 0; id < IDS || !ot_bucket_queue_is_empty(&whole);) {
        for (uint64_t more = 1 + random_below(&seed, 2); more > 0 && id < IDS; more--, id++) {
            double key = ot_bucket_queue_floor(&whole) + pow(10, random_between(&seed, -1, 4));
            assert_true(ot_bucket_queue_push(&whole, key, id) &&
                        ot_bucket_queue_push(&parts[id % PARTS], key, id));
        }
        ot_bucket_mark mark = ot_bucket_queue_next(&parts[0]);
        for (int part = 1; part < PARTS; part++)
            mark = ot_bucket_queue_earlier(mark, ot_bucket_queue_next(&parts[part]));
        assert_true(ot_bucket_queue_take(&whole, &batch));
        uint64_t balance = 0;
        for (size_t i = 0; i < batch.count; i++)
            balance += IDS * IDS + batch.items[i];
        for (int part = 0; part < PARTS; part++) {
            assert_true(ot_bucket_queue_take_at(&parts[part], mark, &piece));
            assert_near(ot_bucket_queue_floor(&parts[part]), ot_bucket_queue_floor(&whole), 0);
            for (size_t i = 0; i < piece.count; i++)
                balance -= IDS * IDS + piece.items[i];
        }
        assert_int_equal(balance, 0);
    }
    for (int part = 0; part < PARTS; part++)
        ot_bucket_queue_free(&parts[part]);
    ot_bucket_queue_free(&whole);
    ot_free(batch.items);
    ot_free(piece.items);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(buckets_come_out_whole_and_in_order),
        cmocka_unit_test(early_keys_join_the_current_bucket),
        cmocka_unit_test(queues_that_take_together_act_as_one),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
