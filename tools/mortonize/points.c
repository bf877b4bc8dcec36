/* With --domain each batch is encoded as it is read. Without, the points wait until the cube
 * around all of them is known. */
#include "tools/mortonize/points.h"

#include "base/parallel.h"
#include "morton/domain.h"
#include "morton/keys.h"
#include "morton/order.h"

enum { SORT_WORDS = 2 }; /* for each key: its place in the order, and the sort's scratch */

static ot_status open_points(mortonize_cloud *cloud, mortonize_points *points, const char *path,
                             size_t expected_dim)
{
    cli_context *cli = cloud->cli;
    ot_table_request request = cli_points_request(cli, (int)expected_dim);
    request.keep_records |= cloud->args->sort;
    request.keep_lines = mortonize_has_domain(cli);
    points->needs_sorted_keys =
        cloud->args->sort ? cli->append : !cloud->args->permutation && !cloud->args->parts;
    points->store = (ot_table_store){.reader = &points->table.reader,
                                     .keeps_values = !mortonize_has_domain(cli)};
    return cli_table_open(cli, &points->table, path, &request);
}

ot_status mortonize_cloud_open(mortonize_cloud *cloud)
{
    cli_context *cli = cloud->cli;
    ot_status status = open_points(cloud, &cloud->sources, cli->files[0], 0);
    size_t dim = cloud->sources.table.reader.layout.used;
    if (status == OT_OK && cloud->args->receivers)
        status = open_points(cloud, &cloud->receivers, cloud->args->receivers, dim);
    dim = ot_size_max(dim, cloud->receivers.table.reader.layout.used);
    if (dim == 0) /* there are no points, so any will do */
        dim = ot_size_max((size_t)cli->grid.domain.lo.count, 1);

    if (status == OT_OK)
        status = mortonize_choose_level(cli, cloud->args, dim, &cloud->sources.keys);
    cloud->receivers.keys = cloud->sources.keys;
    if (status == OT_OK && mortonize_has_domain(cli))
        status = mortonize_choose_domain(cli, (int)dim, &cloud->domain);
    return status;
}

static ot_status encode(const mortonize_cloud *cloud, const ot_table *points, uint64_t *words)
{
    ot_morton_keys keys = {cloud->sources.keys.dim, cloud->sources.keys.level, points->rows, words};
    return ot_morton_encode(&keys, points, &cloud->domain, &cloud->args->options,
                            &cloud->cli->error);
}

ot_status mortonize_encode_batch(const mortonize_cloud *cloud, cli_table *table, uint64_t *words)
{
    ot_table points = cli_table_values(table);
    ot_status status = encode(cloud, &points, words);
    size_t outside =
        status == OT_EINVAL ? ot_morton_find_outside(&cloud->domain, &points) : points.rows;
    if (outside == points.rows)
        return status;
    return ot_table_reader_blame(&table->reader, &table->batch, outside,
                                 "the point is outside --domain; widen it, or leave it out");
}

/* Makes room for `extra` words after the keys. */
static ot_status reserve(cli_context *cli, mortonize_points *points, size_t extra)
{
    ot_morton_keys *keys = &points->keys;
    size_t used = keys->count * ot_morton_width(keys);
    bool has_room = (keys->words && used + extra <= points->capacity) ||
                    ot_grow(&keys->words, &points->capacity, used, extra, sizeof *keys->words);
    return has_room ? OT_OK : ot_fail_memory(&cli->error);
}

static ot_status append_keys(mortonize_cloud *cloud, mortonize_points *points)
{
    ot_morton_keys *keys = &points->keys;
    size_t rows = points->table.batch.rows, first = keys->count;
    ot_status status = reserve(cloud->cli, points, rows * ot_morton_width(keys));
    if (status != OT_OK)
        return status;
    keys->count += rows;
    return mortonize_encode_batch(cloud, &points->table, ot_morton_key_at(keys, first));
}

static ot_status read_points(mortonize_cloud *cloud, mortonize_points *points)
{
    cli_context *cli = cloud->cli;
    cli_table *table = &points->table;
    for (;;) {
        cli_enter(cli, CLI_READ);
        ot_status status =
            ot_table_reader_next(&table->reader, &table->batch, MORTONIZE_BATCH_ROWS);
        if (status != OT_OK || table->batch.rows == 0)
            return status;
        if (!ot_table_store_add(&points->store, &table->batch))
            return ot_fail_memory(&cli->error);
        ot_run_report(&cli->run, ot_source_progress(&table->source));

        cli_enter(cli, CLI_COMPUTE);
        ot_table values = cli_table_values(table);
        status = mortonize_has_domain(cli)
                     ? append_keys(cloud, points)
                     : ot_morton_enclose(&cloud->domain, &values, &cli->error);
        if (status != OT_OK)
            return status;
    }
}

/* Fresh pages cost as much as encoding does, so where the points are not needed again and are no
 * smaller than their keys, the keys take over their memory. */
static ot_status encode_stored(mortonize_cloud *cloud, mortonize_points *points)
{
    ot_table_store *store = &points->store;
    ot_morton_keys *keys = &points->keys;
    size_t count = store->rows, words = ot_morton_width(keys), size = words * sizeof *keys->words;
    bool is_last_use = !points->table.reader.request.keep_records;
    bool takes_over = is_last_use && count > 0 && store->numbers.count >= count * size;
    uint64_t *batch = ot_alloc(MORTONIZE_BATCH_ROWS, size);
    ot_status status = batch ? OT_OK : ot_fail_memory(&cloud->cli->error);
    if (takes_over) {
        keys->words = (uint64_t *)(void *)store->numbers.items;
        points->capacity = store->numbers.capacity / sizeof *keys->words;
    } else if (status == OT_OK) {
        status = reserve(cloud->cli, points, count * (words + SORT_WORDS));
    }
    while (status == OT_OK && keys->count < count) {
        ot_table values;
        size_t rows = ot_size_min(MORTONIZE_BATCH_ROWS, count - keys->count);
        status = ot_table_store_values(store, &values, keys->count, rows)
                     ? encode(cloud, &values, batch)
                     : ot_fail_memory(&cloud->cli->error);
        memcpy(ot_morton_key_at(keys, keys->count), batch, rows * size);
        keys->count += rows;
    }
    if (takes_over)
        store->numbers = (ot_bytes){0};
    if (is_last_use)
        ot_table_store_free(store);
    ot_free(batch);
    return status;
}

ot_status mortonize_cloud_load(mortonize_cloud *cloud)
{
    bool has_receivers = cloud->args->receivers, have_waited = !mortonize_has_domain(cloud->cli);
    ot_status status = read_points(cloud, &cloud->sources);
    if (status == OT_OK && has_receivers)
        status = read_points(cloud, &cloud->receivers);
    cli_enter(cloud->cli, CLI_COMPUTE);
    if (status == OT_OK && have_waited)
        status = encode_stored(cloud, &cloud->sources);
    if (status == OT_OK && have_waited && has_receivers)
        status = encode_stored(cloud, &cloud->receivers);
    return status;
}

ot_status mortonize_cloud_load_whole(mortonize_cloud *cloud)
{
    mortonize_points *points = &cloud->sources;
    cli_table *table = &points->table;
    table->reader.request.keep_missing = true;
    ot_status status = ot_table_reader_next(&table->reader, &table->batch, OT_ALL_ROWS);
    if (status != OT_OK || !ot_table_batch_fill_in(&table->batch, &table->reader))
        return status;
    cli_enter(cloud->cli, CLI_COMPUTE);
    ot_table values = cli_table_values(table);
    if (!mortonize_has_domain(cloud->cli))
        status = ot_morton_enclose(&cloud->domain, &values, &cloud->cli->error);
    if (status == OT_OK)
        status = append_keys(cloud, points);

    ot_morton_keys *keys = &points->keys;
    keys->count = 0;
    for (size_t row = 0; status == OT_OK && row < values.rows; row++)
        if (!ot_table_batch_lacks(&table->batch, row))
            ot_words_copy(ot_morton_key_at(keys, keys->count++), ot_morton_key_at(keys, row),
                          ot_morton_width(keys));
    return status;
}

ot_status mortonize_sort(cli_context *cli, mortonize_points *points)
{
    ot_morton_keys *keys = &points->keys;
    ot_status status = reserve(cli, points, keys->count * SORT_WORDS);
    if (status != OT_OK)
        return status;
    uint64_t *scratch = ot_morton_key_at(keys, keys->count);
    points->order = (uint32_t *)(scratch + keys->count * SORT_WORDS) - keys->count;
    return points->needs_sorted_keys
               ? ot_morton_sort_in(scratch, keys, points->order, &cli->run, &cli->error)
               : ot_morton_order_in(scratch, keys, points->order, &cli->run, &cli->error);
}

static void close_points(mortonize_points *points)
{
    ot_morton_keys_free(&points->keys);
    ot_table_store_free(&points->store);
    cli_table_close(&points->table);
}

void mortonize_cloud_close(mortonize_cloud *cloud)
{
    mortonize_report_cube(cloud->cli, cloud->args, &cloud->domain, cloud->sources.keys.level);
    close_points(&cloud->sources);
    close_points(&cloud->receivers);
}
