/* Scattered points are put in Morton order and cut into compact runs, one a task. */
#include "base/error.h"
#include "base/parallel.h"
#include "base/sort/sort.h"
#include "cpt/model/z_order.h"
#include "cpt/plan.h"

/* A run has as many points as a tile of a grid has nodes, so both suit the same scratch. */
enum { RUN_POINTS = 4096, KEYS_PER_TASK = 16384, RUNS_PER_REPORT = 1024 };

typedef struct {
    ot_cpt_job job;
    const ot_table *table;
    ot_box3 bounds;
    uint64_t *keys;
    uint32_t *rows; /* in the order of the keys */
    ot_sizes ends;  /* of the runs */
    size_t first_run;
    ot_vec3 *points; /* RUN_POINTS for each worker */
    double *values;
} batch;

static ot_vec3 point_in_row(const ot_table *table, size_t row)
{
    const double *at = table->values + row * table->columns;
    return ot_vec3_of(at[0], at[1], table->columns == 3 ? at[2] : 0);
}

static ot_status find_bounds(batch *b, ot_error *err)
{
    b->bounds = ot_box3_empty();
    for (size_t row = 0; row < b->table->rows; row++) {
        ot_vec3 point = point_in_row(b->table, row);
        if (!(fabs(point.x) + fabs(point.y) + fabs(point.z) <= OT_CPT_LARGEST))
            return ot_fail(err, OT_EINVAL, "the point (%g, %g, %g) is not within %g of the origin",
                           point.x, point.y, point.z, OT_CPT_LARGEST);
        b->bounds = ot_box3_with(b->bounds, point);
    }
    return OT_OK;
}

static bool find_keys(void *context, size_t task, int worker)
{
    (void)worker;
    const batch *b = context;
    ot_morton_cube cube = ot_morton_cube_around(b->bounds);
    size_t end = ot_size_min((task + 1) * KEYS_PER_TASK, b->table->rows);
    for (size_t row = task * KEYS_PER_TASK; row < end; row++) {
        b->keys[row] = ot_morton_key3(&cube, point_in_row(b->table, row));
        b->rows[row] = (uint32_t)row;
    }
    return true;
}

static bool cut_runs(batch *b, size_t first, size_t end)
{
    if (end - first <= RUN_POINTS)
        return OT_PUSH(&b->ends, end);
    size_t cuts[OT_PACKET + 1];
    int count = ot_split_run(cuts, b->keys, first, end, RUN_POINTS);
    for (int part = 0; part < count; part++)
        if (!cut_runs(b, cuts[part], cuts[part + 1]))
            return false;
    return true;
}

static bool answer_run(void *context, size_t task, int worker_index)
{
    const batch *b = context;
    const ot_cpt *cpt = b->job.cpt;
    ot_cpt_worker *worker = &b->job.workers[worker_index];
    size_t run = b->first_run + task, first = run ? b->ends.items[run - 1] : 0;
    const uint32_t *rows = b->rows + first;
    ot_vec3 *points = b->points + (size_t)worker_index * RUN_POINTS;

    ot_sites sites = {
        .count = b->ends.items[run] - first, .points = points, .keys = b->keys + first};
    for (size_t site = 0; site < sites.count; site++)
        points[site] = point_in_row(b->table, rows[site]);
    sites.bounds = ot_box3_around(points, sites.count);
    if (!ot_cpt_answer(&b->job, worker, &sites))
        return false;
    for (size_t site = 0; site < sites.count; site++)
        ot_cpt_write_fields(cpt, worker, &sites, site, 1, b->values + rows[site] * cpt->components);
    return true;
}

static bool answer_all(batch *b, const ot_cpt *cpt)
{
    size_t count = b->table->rows;
    if (!ot_cpt_job_start(&b->job, cpt, count, b->bounds))
        return false;
    int threads = b->job.threads;
    b->keys = ot_alloc(count, sizeof *b->keys);
    b->rows = ot_alloc(count, sizeof *b->rows);
    b->points = ot_alloc((size_t)threads * RUN_POINTS, sizeof *b->points);
    bool done = b->keys && b->rows && b->points &&
                ot_parallel_for(threads, ot_pieces(count, KEYS_PER_TASK), find_keys, b) &&
                ot_sort(b->keys, b->rows, count, threads) && cut_runs(b, 0, count);
    for (size_t runs; done && b->first_run < b->ends.count; b->first_run += runs) {
        runs = ot_size_min(RUNS_PER_REPORT, b->ends.count - b->first_run);
        done = ot_parallel_for(threads, runs, answer_run, b);
        ot_run_report(&cpt->options.run, (double)(b->first_run + runs) / (double)b->ends.count);
    }
    return done;
}

ot_status ot_cpt_at_points(const ot_cpt *cpt, double *values, const ot_table *points, ot_error *err)
{
    if (points->rows == 0)
        return OT_OK;
    if (points->columns != (size_t)cpt->dim)
        return ot_fail(err, OT_EINVAL, "the points are %zu-D and the geometry %d-D",
                       points->columns, cpt->dim);
    if (points->rows > UINT32_MAX)
        return ot_fail(err, OT_EINVAL, "more than %u points at once", UINT32_MAX);

    batch b = {.table = points, .values = values};
    ot_status status = find_bounds(&b, err);
    if (status == OT_OK && !answer_all(&b, cpt))
        status = ot_fail_memory(err);
    ot_cpt_job_end(&b.job);
    ot_free(b.keys);
    ot_free(b.rows);
    ot_free(b.ends.items);
    ot_free(b.points);
    return status;
}
