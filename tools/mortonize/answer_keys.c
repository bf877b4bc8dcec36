/* One row for each key, as it arrives: its centre or its relatives. */
#include "base/parallel.h"
#include "tools/mortonize/actions.h"
#include "tools/mortonize/key_input.h"
#include "tools/mortonize/rows.h"

enum { BATCH_VALUES = 1 << 16 };

typedef struct {
    cli_context *cli;
    const mortonize_arguments *args;
    cli_table table;
    mortonize_key_list batch;
    ot_morton_domain domain;

    ot_morton_relation relation;
    ot_morton_keys within; /* of the relatives' level, with or without keys */
    OT_ARRAY(uint64_t) relatives;
    mortonize_wide_keys held;
    OT_ARRAY(ot_value) list;

    size_t width;
    ot_column *columns;

} answering;

/* As yet without names, and so without a header. */
static bool make_columns(answering *job, size_t count, ot_column_type type)
{
    job->width = count;
    job->columns = ot_alloc(count, sizeof *job->columns);
    for (size_t i = 0; job->columns && i < count; i++)
        job->columns[i] = (ot_column){.type = type};
    return job->columns != NULL;
}

static ot_status take_batch(answering *job)
{
    job->batch.keys.count = 0;
    return mortonize_take_keys(&job->batch, &job->table);
}

static ot_status stream_rows(answering *job, cli_answerer *answer)
{
    return cli_answer_rows(job->cli, &job->table, ot_pieces(BATCH_VALUES, job->width), job->columns,
                           job->width, answer, job);
}

static ot_status answer_centres(void *context, void *answers, cli_table *keys)
{
    answering *job = context;
    ot_table centres = {keys->batch.rows, job->width, answers};
    ot_status status = take_batch(job);
    return status != OT_OK ? status
                           : ot_morton_decode(&centres, &job->batch.keys, &job->domain,
                                              &job->args->options, &job->cli->error);
}

static ot_status print_centres(answering *job)
{

    size_t dim = (size_t)job->batch.keys.dim;
    if (!make_columns(job, dim, OT_REAL))
        return ot_fail_memory(&job->cli->error);
    cli_name_axes(job->columns, dim, "");
    ot_status status = mortonize_choose_domain(job->cli, (int)dim, &job->domain);
    mortonize_report_cube(job->cli, job->args, &job->domain, job->batch.keys.level);
    return status == OT_OK ? stream_rows(job, answer_centres) : status;
}

/* Parents and children, where every key has as many. */
static ot_status answer_relatives(void *context, void *answers, cli_table *keys)
{
    answering *job = context;
    size_t words = ot_morton_width(&job->within), count = keys->batch.rows * job->width;
    ot_status status = take_batch(job);
    if (status != OT_OK)
        return status;
    if (!OT_RESERVE(&job->relatives, count * words))
        return ot_fail_memory(&job->cli->error);
    for (size_t row = 0; row < keys->batch.rows; row++)
        ot_morton_relatives(job->relatives.items + row * job->width * words, job->width,
                            job->relation, &job->batch.keys, row, NULL);
    return mortonize_key_values(answers, &job->held, job->relatives.items, words, count)
               ? OT_OK
               : ot_fail_memory(&job->cli->error);
}

/* Puts one key's relatives in `list`. False if memory runs out. */
static bool find_list(answering *job, size_t row)
{
    size_t words = ot_morton_width(&job->within), room = job->relatives.capacity / words;
    size_t count = ot_morton_relatives(job->relatives.items, room, job->relation, &job->batch.keys,
                                       row, job->args->within ? &job->within : NULL);
    if (count > room)
        return OT_RESERVE(&job->relatives, count * words) && find_list(job, row);
    job->list.count = 0;
    if (!OT_RESERVE(&job->list, count))
        return false;
    job->list.count = count;
    return mortonize_key_values(job->list.items, &job->held, job->relatives.items, words, count);
}

/* An array is as wide as its first row. */
static ot_status open_lists(answering *job, ot_table_writer *writer, ot_column_type type)
{
    if (!make_columns(job, ot_size_max(job->list.count, 1), type))
        return ot_fail_memory(&job->cli->error);
    ot_table_style style = cli_table_style(job->cli, job->columns, job->width);
    return ot_table_writer_open(writer, &job->cli->output, &style);
}

static ot_status print_batch_of_lists(answering *job, ot_table_writer *writer, ot_column_type type)
{
    cli_context *cli = job->cli;
    cli_enter(cli, CLI_READ);
    ot_status status =
        ot_table_reader_next(&job->table.reader, &job->table.batch, MORTONIZE_BATCH_ROWS);
    if (status == OT_OK)
        status = take_batch(job);
    for (size_t row = 0; status == OT_OK && row < job->batch.keys.count; row++) {
        if (cli->stats) /* two looks at the clock cost as much as a short list */
            cli_enter(cli, CLI_COMPUTE);
        if (!find_list(job, row))
            return ot_fail_memory(&cli->error);
        if (cli->report.phase != CLI_WRITE)
            cli_enter(cli, CLI_WRITE);
        if (!writer->sink)
            status = open_lists(job, writer, type);
        if (status == OT_OK)
            status = ot_table_writer_list(writer, job->list.items, job->list.count, type);
    }
    ot_run_report(&cli->run, ot_source_progress(&job->table.source));
    return status == OT_OK ? ot_sink_flush(&cli->output) : status;
}

static ot_status print_lists(answering *job, ot_column_type type)
{
    ot_table_writer writer = {0};
    ot_status status;
    do
        status = print_batch_of_lists(job, &writer, type);
    while (status == OT_OK && job->table.batch.rows > 0);
    if (status == OT_OK && !writer.sink)
        status = open_lists(job, &writer, type);
    return ot_table_writer_close(&writer, status);
}

static ot_status print_relatives(answering *job)
{
    const mortonize_arguments *args = job->args;
    ot_column_type type = mortonize_key_type(ot_morton_width(&job->within));
    if (args->neighbors || args->within)
        return print_lists(job, type);
    size_t count = args->parent ? 1 : (size_t)1 << job->within.dim;
    if (!make_columns(job, count, type))
        return ot_fail_memory(&job->cli->error);
    if (args->parent)
        job->columns[0] = (ot_column){"parent", type};
    else
        cli_name_numbered(job->columns, count, (ot_column){"child", type}, 0);
    return stream_rows(job, answer_relatives);
}

static ot_status choose_relatives(answering *job)
{
    const mortonize_arguments *args = job->args;
    job->relation = args->parent     ? OT_MORTON_PARENT
                    : args->children ? OT_MORTON_CHILDREN
                                     : OT_MORTON_NEIGHBORS;
    job->within = job->batch.keys;
    job->within.level += args->children - args->parent;
    if (job->within.level < 0)
        return cli_usage_error(job->cli, "the box of level 0 has no parent");
    ot_status status = ot_morton_check_level(job->within.dim, job->within.level, &job->cli->error);
    return status == OT_OK && args->within
               ? mortonize_read_set(job->cli, &job->within, args->within, false)
               : status;
}

ot_status mortonize_answer_keys(cli_context *cli, const mortonize_arguments *args)
{
    answering job = {.cli = cli, .args = args};
    ot_status status = mortonize_choose_level(cli, args, (size_t)cli->table.dim, &job.batch.keys);
    if (status == OT_OK && !args->decode)
        status = choose_relatives(&job);
    cli_enter(cli, CLI_READ);
    if (status == OT_OK)
        status = mortonize_open_keys(cli, &job.table, cli->files[0], true);
    if (status == OT_OK)
        status = args->decode ? print_centres(&job) : print_relatives(&job);
    cli_table_close(&job.table);
    ot_morton_keys_free(&job.batch.keys);
    ot_morton_keys_free(&job.within);
    ot_free(job.relatives.items);
    ot_free(job.held.items);
    ot_free(job.list.items);
    ot_free(job.columns);

    return status;
}
