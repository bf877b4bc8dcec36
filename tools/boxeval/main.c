/* boxeval: sums of box-supported polynomials at many points, and point location. */
#include <inttypes.h>

#include "tools/boxeval/job.h"

#define FIELD(name) .offset = offsetof(boxeval_arguments, name)

static const cli_option options[] = {
    {"--basis", "NAME", "const, affine or tensor:P; the first two by the column count",
     cli_set_text, FIELD(terms.basis)},
    {"--local", NULL, "polynomials are in (x-lo)/(hi-lo)", cli_set_flag, FIELD(terms.local)},
    {"--closed", NULL, "the top faces of all terms' bounding box belong to it", cli_set_flag,
     FIELD(terms.closed)},
    {"--hats", NULL, "terms are sparse-grid rows: levels, indices, surplus", cli_set_flag,
     FIELD(terms.hats)},
    {"--nodes", NULL, "print where the hats' nodes lie", cli_set_flag, FIELD(nodes)},
    {"--surpluses", NULL, "print the hats that take VALUES at their nodes", cli_set_flag,
     FIELD(surpluses)},
    {"--gradient", NULL, "add the gradient's columns", cli_set_flag, FIELD(gradient)},
    {"--locate", NULL, "print which of the disjoint boxes holds each point, or -1", cli_set_flag,
     FIELD(locate)},
    {"--innermost", NULL, "with --locate: boxes may overlap, and the smallest wins", cli_set_flag,
     FIELD(innermost)},
    {"--records", NULL, "with --locate: print the box's record", cli_set_flag, FIELD(records)},
    {0},
};

static ot_status check_arguments(boxeval_job *job)
{
    cli_context *cli = job->cli;
    /* Alone, --domain is only where the hats live. */
    const char *grid_option =
        cli_given(cli, job->args->terms.hats ? "size spacing origin like " CLI_GRID_OUTPUT_NAMES
                                             : CLI_GRID_OPTION_NAMES);
    job->on_grid = grid_option != NULL;
    if (job->on_grid && cli->file_count > 1)
        return cli_usage_error(cli, "%s asks for a grid, and does not go with POINTS", grid_option);
    if (!job->on_grid && cli->file_count == 0)
        return cli_usage_error(cli, "expected TERMS, and then POINTS or grid options");

    ot_status status = job->args->locate ? cli_refuse(cli, "gradient hats", "--locate") : OT_OK;
    const char *needs_locate = job->args->locate ? NULL : cli_given(cli, "innermost records");
    if (needs_locate)
        return cli_usage_error(cli, "%s needs --locate", needs_locate);
    if (status == OT_OK && job->on_grid)
        status = cli_refuse(cli, "append header columns raw records", "a grid");
    if (status == OT_OK)
        status = job->on_grid ? cli_expect_grid_output(cli) : cli_expect_table_output(cli);
    bool lacks_file = cli->file_count < (job->on_grid ? 1 : 2);
    return status == OT_OK && lacks_file ? cli_will_read(cli, NULL) : status;
}

static ot_status fail_overlap(const boxeval_job *job, const size_t pair[2])
{
    cli_context *cli = job->cli;
    const ot_sizes *lines = &job->terms.rows.lines;
    char where[64] = "";
    if (lines->count)
        snprintf(where, sizeof where, " (lines %zu and %zu)", lines->items[pair[0]],
                 lines->items[pair[1]]);
    return ot_fail(
        &cli->error, OT_EINVAL, "%s: boxes %zu and %zu overlap%s; %s expects disjoint boxes%s",
        job->terms.source.name, pair[0] + (size_t)cli->base, pair[1] + (size_t)cli->base, where,
        job->args->locate ? "--locate" : "skewer", job->args->locate ? ", or --innermost" : "");
}

/* A method that takes all points at once shows its own progress; the others, that of the input. */
static void show_progress(void *context, double fraction)
{
    const boxeval_job *job = context;
    if (!job->summary.pointwise && !job->on_grid)
        ot_run_report(&job->cli->run, fraction);
}

static ot_status prepare(boxeval_job *job)
{
    cli_context *cli = job->cli;
    size_t overlap[2] = {0, 0};
    ot_boxeval_options wanted = {.method = cli->method,
                                 .run = {cli->run.threads, show_progress, job},
                                 .gradient = job->args->gradient,
                                 .locate = job->args->locate,
                                 .overlap = overlap,
                                 .innermost = job->args->innermost,
                                 .notes = &cli->notes};
    cli_enter(cli, CLI_COMPUTE);
    ot_status status = ot_boxeval_create(&job->function, &job->terms.terms, &wanted, &cli->error);
    if (status == OT_OK)
        job->summary = ot_boxeval_describe(job->function);
    else if (overlap[0] != overlap[1])
        status = fail_overlap(job, overlap);
    return status;
}

static void report(const boxeval_job *job)
{
    cli_context *cli = job->cli;
    const ot_boxeval_summary *built = &job->summary;
    const char *method = job->function ? built->method : "none";
    ot_boxeval_counts counts =
        job->function ? ot_boxeval_counts_of(job->function) : (ot_boxeval_counts){0};
    double points = (double)ot_size_max(job->answered, 1);
    cli_stat(cli, "method=%s", method);
    cli_stat(cli, "terms=%zu", job->terms.rows.rows);
    cli_stat(cli, "points=%zu", job->answered);
    cli_stat(cli, "index_bytes=%zu", built->bytes);
    if (strcmp(method, "tree") == 0) {
        cli_stat(cli, "Nadd=%" PRIu64, counts.additions);
        cli_stat(cli, "Ncontains=%" PRIu64, counts.enclosure_tests);
        cli_stat(cli, "Nintscts=%" PRIu64, counts.intersection_tests);
        cli_stat(cli, "Ntotinsrt=%" PRIu64, counts.insertions);
        cli_stat(cli, "Nnodes=%" PRIu64, counts.nodes);
        cli_stat(cli, "Neval=%g", (double)job->work.evaluations / points);
        cli_stat(cli, "NPcont=%g", (double)job->work.point_tests / points);
    } else if (strcmp(method, "skewer") == 0) {
        cli_stat(cli, "nodes=%" PRIu64, counts.nodes);
        cli_stat(cli, "average_comparisons=%g", (double)job->work.comparisons / points);
        cli_stat(cli, "greatest_comparisons=%" PRIu64, job->work.most_comparisons);
    }
}

static ot_status run(cli_context *cli, void *arguments)
{
    boxeval_job job = {.cli = cli, .args = arguments};
    if (job.args->nodes || job.args->surpluses)
        return boxeval_run_sparse_grid(cli, job.args);
    ot_status status = check_arguments(&job);
    if (status == OT_OK)
        status = boxeval_read(&job);
    if (status == OT_OK && job.terms.terms.dim)
        status = prepare(&job);
    if (status == OT_OK)
        status = job.on_grid         ? boxeval_answer_grid(&job)
                 : job.args->records ? boxeval_print_records(&job)
                                     : boxeval_answer_points(&job);
    if (status == OT_OK)
        report(&job);

    ot_boxeval_free(job.function);
    cli_table_close(&job.points);
    ot_terms_reader_close(&job.terms);
    return status;
}

static const cli_tool tool = {
    .name = "boxeval",
    .usage = "boxeval [options] TERMS [POINTS]\n"
             "boxeval [options] grid options [TERMS]\n"
             "boxeval (--nodes [HATS] | --surpluses HATS [VALUES])",
    .summary = "Sums polynomials that live on boxes, at each point or on a grid. A term is a row\n"
               "lo_1..lo_d hi_1..hi_d coefficients, on the half-open box [lo, hi).",
    .examples = "boxeval terms.txt points.txt\n"
                "boxeval --basis tensor:3 --local --gradient --append pieces.txt probes.csv\n"
                "boxeval --hats -n 512 surpluses.txt -o interpolant.png\n"
                "boxeval --locate regions.txt points.txt",
    .options = options,
    .shared = CLI_GRIDS | CLI_TABLES | CLI_POINTS | CLI_APPEND | CLI_BASE,
    .methods = ot_boxeval_method,
    .most_files = 2,
    .run = run,
};

int main(int argc, char **argv)
{
    boxeval_arguments args = {0};
    return cli_main(&tool, &args, argc, argv);
}
