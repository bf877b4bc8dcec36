/* orq_repair METHOD POINTS SIDE MOVE: the time to repair an index after every coordinate has moved
 * by up to MOVE, and the time to build one there. */
#include <stdio.h>
#include <stdlib.h>

#include <orthant/io.h>
#include <orthant/orq.h>

#include "base/parallel.h"

static ot_status add_up(void *context, const ot_orq_batch *batch)
{
    for (size_t i = 0; i < batch->queries; i++)
        *(int64_t *)context += batch->spans[i].count;
    return OT_OK;
}

static void require(ot_status status, const ot_error *err)
{
    if (status != OT_OK) {
        fprintf(stderr, "orq_repair: %s\n", err->message);
        exit(1);
    }
}

int main(int argc, char **argv)
{
    if (argc != 5)
        return 2;
    double side = strtod(argv[3], NULL), move = strtod(argv[4], NULL);
    ot_orq_queries queries = {
        .shape = OT_ORQ_AROUND, .sides = {side, side, side}, .count_only = true};
    ot_orq_options options = {.method = argv[1], .run.threads = 1, .expected = &queries};
    ot_table points;
    ot_orq_index *kept, *fresh;
    ot_error err;
    require(ot_table_read(&points, argv[2], NULL, &err), &err);
    require(ot_orq_build(&kept, &points, &options, &err), &err);
    for (size_t i = 0; i < points.rows * points.columns; i++)
        points.values[i] += move * (2 * drand48() - 1);

    double start = ot_seconds();
    require(ot_orq_repair(kept, &points, &options.run, &err), &err);
    double repaired = ot_seconds();
    require(ot_orq_build(&fresh, &points, &options, &err), &err);
    fprintf(stderr, "repair_seconds=%.6f\nbuild_seconds=%.6f\n", repaired - start,
            ot_seconds() - repaired);

    int64_t kept_pairs = 0, fresh_pairs = 0;
    queries.rows = &(ot_table){points.rows / 100, points.columns, points.values};
    require(ot_orq_search(kept, &queries, &options.run, add_up, &kept_pairs, &err), &err);
    require(ot_orq_search(fresh, &queries, &options.run, add_up, &fresh_pairs, &err), &err);
    fprintf(stderr, "difference=%lld\n", llabs(kept_pairs - fresh_pairs));
    ot_orq_free(kept);
    ot_orq_free(fresh);
    ot_table_free(&points);
    return 0;
}
