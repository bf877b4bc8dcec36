/* The threshold level, the tree down to it, and its lists. */
#include "base/parallel.h"
#include "tools/mortonize/actions.h"
#include "tools/mortonize/points.h"
#include "tools/mortonize/rows.h"

typedef struct {
    cli_context *cli;
    ot_morton_tree *sources, *receivers; /* one tree, without --receivers */
    int depth;
    mortonize_rows out;
    ot_morton_keys source_keys, receiver_keys; /* of the level being printed */
} division;

static ot_status print_boxes(division *job, int level)
{
    size_t count;
    const ot_morton_box *boxes = ot_morton_tree_boxes(job->sources, level, &count);
    for (size_t i = 0; i < count && job->cli->output.status == OT_OK; i++) {
        ot_value *row = cli_rows_add(&job->out.rows, 0);
        row[0].integer = level;
        mortonize_put_key(&job->out, &row[1], &job->source_keys, i);
        row[2].integer = (int64_t)boxes[i].first + job->cli->base;
        row[3].integer = boxes[i].count;
    }
    return job->cli->output.status;
}

static ot_status print_list(void *context, size_t receiver, const uint32_t *sources, size_t count)
{
    enum { RECEIVERS_PER_REPORT = 1024 };
    division *job = context;
    for (size_t i = 0; i < count; i++) {
        ot_value *row = cli_rows_add(&job->out.rows, 0);
        row[0].integer = job->source_keys.level;
        mortonize_put_key(&job->out, &row[1], &job->receiver_keys, receiver);
        mortonize_put_key(&job->out, &row[2], &job->source_keys, sources[i]);
    }
    if (receiver % RECEIVERS_PER_REPORT == 0)
        ot_run_report(&job->cli->run, (double)receiver / (double)job->receiver_keys.count);
    return job->cli->output.status;
}

static ot_status print_level(division *job, int level, const ot_morton_list *list)
{
    ot_error *err = &job->cli->error;
    ot_status status = ot_morton_tree_keys(&job->source_keys, job->sources, level, err);
    if (status == OT_OK && list)
        status = ot_morton_tree_keys(&job->receiver_keys, job->receivers, level, err);
    if (status == OT_OK)
        status =
            list ? ot_morton_lists(job->sources, job->receivers, level, *list, print_list, job, err)
                 : print_boxes(job, level);
    ot_morton_keys_free(&job->source_keys);
    ot_morton_keys_free(&job->receiver_keys);
    return status;
}

/* The boxes themselves if `list` is NULL. */
static ot_status print_levels(division *job, int dim, const ot_morton_list *list)
{
    ot_column_type key = mortonize_key_type(ot_morton_words(dim, job->depth));
    ot_column columns[] = {
        {"level", OT_INTEGER}, {"key", key}, {"first", OT_INTEGER}, {"count", OT_INTEGER}};
    if (list)
        columns[2] = (ot_column){"other", key};
    ot_table_style style = cli_table_style(job->cli, columns, list ? 3 : 4);
    ot_status status = mortonize_rows_open(&job->out, job->cli, style);
    int level = list && *list == OT_MORTON_E2 ? job->depth : 0;
    for (; status == OT_OK && level <= job->depth; level++)
        status = print_level(job, level, list);
    return mortonize_rows_close(&job->out, status);
}

static ot_status print_tree(const mortonize_cloud *cloud, int depth)
{
    cli_context *cli = cloud->cli;
    const ot_morton_list *list = cli_given(cli, "lists") ? &cloud->args->list : NULL;
    division job = {.cli = cli, .depth = depth};
    ot_morton_tree *other = NULL;
    ot_status status = ot_morton_tree_build(&job.sources, &cloud->sources.keys, depth, &cli->error);
    if (status == OT_OK && list && cloud->args->receivers)
        status = ot_morton_tree_build(&other, &cloud->receivers.keys, depth, &cli->error);
    job.receivers = other ? other : job.sources;
    if (status == OT_OK)
        status = print_levels(&job, cloud->sources.keys.dim, list);
    ot_morton_tree_free(job.sources);
    ot_morton_tree_free(other);
    return status;
}

static ot_status find_threshold(mortonize_cloud *cloud, int *level)
{
    cli_context *cli = cloud->cli;
    const mortonize_arguments *args = cloud->args;
    mortonize_points *sources = &cloud->sources;
    mortonize_points *receivers = args->receivers ? &cloud->receivers : sources;
    ot_status status = mortonize_sort(cli, sources);
    if (status == OT_OK && receivers != sources)
        status = mortonize_sort(cli, receivers);
    if (status != OT_OK)
        return status;
    status =
        args->threshold_near
            ? ot_morton_threshold_near(level, &sources->keys, &receivers->keys,
                                       (size_t)args->threshold_near, &cli->error)
            : ot_morton_threshold(level, &sources->keys,
                                  (size_t)(args->tree ? args->tree : args->threshold), &cli->error);
    if (status == OT_EINVAL)
        ot_error_locate(&cli->error, sources->table.source.name, 0);
    return status;
}

ot_status mortonize_divide(cli_context *cli, const mortonize_arguments *args)
{
    static const ot_column column = {"level", OT_INTEGER};
    mortonize_cloud cloud = {.cli = cli, .args = args};
    int level = 0;
    ot_status status = mortonize_cloud_open(&cloud);
    if (status == OT_OK)
        status = mortonize_cloud_load(&cloud);
    if (status == OT_OK)
        status = find_threshold(&cloud, &level);
    cli_stat(cli, "threshold=%d", level);
    if (status == OT_OK)
        status = args->tree ? print_tree(&cloud, level)
                            : cli_write_table(cli, cli_table_style(cli, &column, 1),
                                              &(int64_t){level}, 1, NULL);
    mortonize_cloud_close(&cloud);
    return status;
}
