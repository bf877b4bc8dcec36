/* One row for each point: its key, its record, its number or its part. */
#include "tools/mortonize/actions.h"
#include "tools/mortonize/points.h"
#include "tools/mortonize/rows.h"

enum { ECHOED_VALUES = 1 << 17 };

typedef struct {
    mortonize_cloud cloud;
    ot_column column;
    size_t words;
    OT_ARRAY(uint64_t) keys;
    mortonize_wide_keys held;
} encoding;

static ot_status answer_batch(void *context, void *answers, cli_table *points)
{
    encoding *job = context;
    ot_error *err = &job->cloud.cli->error;
    size_t rows = points->batch.rows;
    if (job->words == 1)
        return mortonize_encode_batch(&job->cloud, points, answers);
    if (!OT_RESERVE(&job->keys, rows * job->words))
        return ot_fail_memory(err);
    ot_status status = mortonize_encode_batch(&job->cloud, points, job->keys.items);
    if (status == OT_OK &&
        !mortonize_key_values(answers, &job->held, job->keys.items, job->words, rows))
        status = ot_fail_memory(err);
    return status;
}

/* Writes the stored records, in sorted order if there is one, and with --append their keys. */
static ot_status write_records(encoding *job)
{
    cli_context *cli = job->cloud.cli;
    mortonize_points *points = &job->cloud.sources;
    ot_table_style style = cli_table_style(cli, &job->column, cli->append);
    style.echo = &points->table.reader;
    style.has_rows = true;
    style.rows = points->keys.count;
    size_t most = ot_pieces(ECHOED_VALUES, style.echo->layout.width + 1);
    ot_value *values = ot_alloc(most, sizeof *values);
    ot_table_batch *batch = &points->table.batch;

    ot_table_writer writer;
    cli_enter(cli, CLI_WRITE);
    ot_status status = ot_table_writer_open(&writer, &cli->output, &style);
    for (size_t first = 0; status == OT_OK && first < style.rows; first += most) {
        size_t rows = ot_size_min(most, style.rows - first);
        const uint32_t *picks = points->order ? points->order + first : NULL;
        bool is_ready =
            values && ot_table_store_records(&points->store, batch, picks, first, rows) &&
            mortonize_key_values(values, &job->held, ot_morton_key_at(&points->keys, first),
                                 job->words, cli->append ? rows : 0);
        status = is_ready ? ot_table_writer_rows(&writer, values, rows, &(ot_echo){.batch = batch})
                          : ot_fail_memory(&cli->error);
    }
    ot_free(values);
    return ot_table_writer_close(&writer, status);
}

static ot_status write_order(cli_context *cli, const mortonize_points *points)
{
    static const ot_column column = {"point", OT_INTEGER};
    ot_table_style style = cli_table_style(cli, &column, 1);
    style.has_rows = true;
    style.rows = points->keys.count;
    int64_t first = (int64_t)cli_rows_before(cli) + cli->base;
    cli_rows rows;
    cli_enter(cli, CLI_WRITE);
    ot_status status = cli_rows_open(&rows, cli, style, NULL);
    for (size_t i = 0; status == OT_OK && i < style.rows; i++) {
        cli_rows_add(&rows, 0)->integer =
            first + (int64_t)ot_record_of_row(&points->table.reader.missing, points->order[i]);
        status = cli->output.status;
    }
    return cli_rows_close(&rows, status);
}

/* So that each row gets a key or -1, once the cube around the whole rows is known. */
static ot_status load_with_gaps(encoding *job)
{
    cli_table *table = &job->cloud.sources.table;
    table->reader.request.keep_missing = true;
    ot_status status = ot_table_reader_next(&table->reader, &table->batch, OT_ALL_ROWS);
    if (status != OT_OK || !ot_table_batch_fill_in(&table->batch, &table->reader))
        return status;
    ot_table values = cli_table_values(table);
    return ot_morton_enclose(&job->cloud.domain, &values, &job->cloud.cli->error);
}

/* Rows that lack a value are in no part. */
static ot_status write_parts(cli_context *cli, mortonize_points *points, const uint32_t *parts)
{
    static const ot_column column = {"part", OT_INTEGER};
    const ot_sizes *missing = &points->table.reader.missing;
    size_t records = points->keys.count + missing->count, gaps = 0;
    ot_table_style style = cli_table_style(cli, &column, 1);
    style.has_rows = true;
    style.rows = records;
    cli_rows rows;
    cli_enter(cli, CLI_WRITE);
    ot_status status = cli_rows_open(&rows, cli, style, cli->append ? &points->table : NULL);
    for (size_t record = 0; status == OT_OK && record < records; record++) {
        bool is_gap = gaps < missing->count && missing->items[gaps] == record;
        gaps += is_gap;
        cli_rows_add(&rows, record)->integer =
            is_gap ? -1 : (int64_t)parts[record - gaps] + cli->base;
        status = cli->output.status;
    }
    return cli_rows_close(&rows, status);
}

static ot_status divide_into_parts(mortonize_cloud *cloud)
{
    cli_context *cli = cloud->cli;
    mortonize_points *points = &cloud->sources;
    ot_status status =
        cli->append ? mortonize_cloud_load_whole(cloud) : mortonize_cloud_load(cloud);
    if (status == OT_OK)
        status = mortonize_sort(cli, points);
    if (status != OT_OK)
        return status;
    uint32_t *parts = ot_alloc(points->keys.count, sizeof *parts);
    if (!parts)
        return ot_fail_memory(&cli->error);
    ot_morton_parts(parts, points->order, points->keys.count, (size_t)cloud->args->parts);
    status = write_parts(cli, points, parts);
    ot_free(parts);
    return status;
}

static ot_status answer_all(encoding *job)
{
    cli_context *cli = job->cloud.cli;
    const mortonize_arguments *args = job->cloud.args;
    mortonize_points *points = &job->cloud.sources;
    if (args->parts)
        return divide_into_parts(&job->cloud);
    bool sorts = args->sort || args->permutation;
    if (!sorts && (mortonize_has_domain(cli) || cli->table.skip_missing)) {
        ot_status status = mortonize_has_domain(cli) ? OT_OK : load_with_gaps(job);
        return status == OT_OK ? cli_answer_rows(cli, &points->table, MORTONIZE_BATCH_ROWS,
                                                 &job->column, 1, answer_batch, job)
                               : status;
    }

    ot_status status = mortonize_cloud_load(&job->cloud);
    if (status == OT_OK && sorts)
        status = mortonize_sort(cli, points);
    if (status != OT_OK)
        return status;
    if (args->permutation)
        return write_order(cli, points);
    return args->sort || cli->append ? write_records(job)
                                     : mortonize_write_keys(cli, &points->keys);
}

ot_status mortonize_encode(cli_context *cli, const mortonize_arguments *args)
{
    encoding job = {.cloud = {.cli = cli, .args = args}};
    ot_status status = mortonize_cloud_open(&job.cloud);
    if (status == OT_OK) {
        job.words = ot_morton_width(&job.cloud.sources.keys);
        job.column = (ot_column){"key", mortonize_key_type(job.words)};
        status = answer_all(&job);
    }
    mortonize_cloud_close(&job.cloud);
    ot_free(job.keys.items);
    ot_free(job.held.items);
    return status;
}
