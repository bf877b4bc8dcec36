/* From a sparse grid to its nodes, and from values at those back to a sparse grid. */
#include "data/terms.h"
#include "tools/boxeval/job.h"

enum { MOST_COLUMNS = 2 * OT_HATS_MAX_DIM + 1 };

typedef struct {
    cli_context *cli;
    size_t dim;
    cli_table file, values;
    ot_table hats; /* with a column for the surplus, whether or not the file has one */
    ot_table nodes;

} sparse_grid;

static ot_status check_arguments(cli_context *cli, const boxeval_arguments *args)
{
    const char *action = args->nodes ? "--nodes" : "--surpluses";
    ot_status status = cli_refuse(
        cli,
        "basis local gradient locate innermost records method first-id size spacing origin "
        "like " CLI_GRID_OUTPUT_NAMES,
        action);
    if (status == OT_OK)
        status = cli_refuse(cli, args->nodes ? "surpluses columns raw" : "append", action);
    if (status != OT_OK)
        return status;
    if (args->nodes && cli->file_count > 1)
        return cli_usage_error(cli, "--nodes takes one file");
    if (args->surpluses && cli->file_count == 0)
        return cli_usage_error(cli, "--surpluses needs HATS, and then VALUES");
    if (cli->file_count < (args->nodes ? 1 : 2))
        status = cli_will_read(cli, NULL);
    return status == OT_OK ? cli_expect_table_output(cli) : status;
}

static ot_status load_hats(sparse_grid *grid)
{
    cli_context *cli = grid->cli;
    ot_table_request request = cli_request_for(cli, OT_ROWS_HATS);
    request.keep_lines = true;
    request.keep_records = cli->append;
    ot_status status = cli_table_load(cli, &grid->file, cli->files[0], &request);
    if (status != OT_OK)
        return status;
    ot_table rows = cli_table_values(&grid->file);
    grid->dim = rows.columns / 2;
    if (rows.rows == 0 || grid->dim < 1 || grid->dim > OT_HATS_MAX_DIM)
        return ot_source_fail_at(
            &grid->file.source, 0,
            "expected rows of 1 to %d levels, as many indices and perhaps a surplus",
            OT_HATS_MAX_DIM);
    int axes = cli->grid.domain.lo.count > 1 ? cli->grid.domain.lo.count : cli->table.dim;
    if (axes && (size_t)axes != grid->dim)
        return cli_usage_error(cli, "the options give %d axes, but the hats are %zu-D", axes,
                               grid->dim);
    status = ot_table_create(&grid->hats, rows.rows, 2 * grid->dim + 1, &cli->error);
    for (size_t row = 0; status == OT_OK && row < rows.rows; row++) {
        double *hat = grid->hats.values + row * grid->hats.columns;
        memcpy(hat, rows.values + row * rows.columns, 2 * grid->dim * sizeof *hat);
        hat[2 * grid->dim] = 0;
    }
    return status;
}

/* This also checks the hats, and names the line of a bad one. */
static ot_status find_nodes(sparse_grid *grid)
{
    size_t dim = grid->dim;
    boxeval_domain domain;
    ot_status status = boxeval_take_hat_domain(grid->cli, &domain);
    if (status == OT_OK)
        status = ot_table_create(&grid->nodes, grid->hats.rows, dim, &grid->cli->error);
    for (size_t row = 0; status == OT_OK && row < grid->hats.rows; row++) {
        double term[3 * OT_HATS_MAX_DIM + 1];
        ot_error fault;
        if (ot_term_from_hat(term, grid->hats.values + row * grid->hats.columns, (int)dim,
                             domain.lo, domain.hi, &fault) != OT_OK)
            return ot_table_reader_blame(&grid->file.reader, &grid->file.batch, row, "%s",
                                         fault.message);
        memcpy(grid->nodes.values + row * dim, term + 2 * dim + 1, dim * sizeof *term);
    }
    return status;
}

static ot_status print_nodes(sparse_grid *grid)
{
    ot_column columns[OT_HATS_MAX_DIM];
    cli_context *cli = grid->cli;
    cli_name_axes(columns, grid->dim, "");
    ot_table_style style = cli_table_style(cli, columns, grid->dim);
    style.echo = cli->append ? &grid->file.reader : NULL;
    return cli_write_table(cli, style, grid->nodes.values, grid->nodes.rows,
                           cli->append ? &(ot_echo){.batch = &grid->file.batch} : NULL);
}

static ot_status load_values(sparse_grid *grid)
{
    cli_context *cli = grid->cli;
    ot_table_request request = cli_numbers_request(cli);
    request.options.columns = cli->table.columns;
    request.options.raw = cli->table.raw;
    ot_status status = cli_table_load(cli, &grid->values, cli->files[1], &request);
    if (status != OT_OK)
        return status;
    ot_table values = cli_table_values(&grid->values), *hats = &grid->hats;
    if (values.rows != hats->rows)
        return ot_source_fail_at(&grid->values.source, 0,
                                 "%zu row%s for %zu hats; give one value a node", values.rows,
                                 ot_plural(values.rows), hats->rows);
    if (values.columns != 1)
        return ot_source_fail_at(&grid->values.source, 0,
                                 "expected one value a row, found %zu; choose it with -c",
                                 values.columns);
    for (size_t row = 0; row < hats->rows; row++)
        hats->values[(row + 1) * hats->columns - 1] = values.values[row];
    return OT_OK;
}

static ot_status print_surpluses(sparse_grid *grid)
{
    cli_context *cli = grid->cli;
    ot_status status = load_values(grid);
    if (status != OT_OK)
        return status;
    cli_enter(cli, CLI_COMPUTE);
    status = ot_boxeval_hierarchize(&grid->hats, &cli->run, &cli->error);
    if (status == OT_EINVAL)
        ot_error_locate(&cli->error, grid->file.source.name, 0);
    if (status != OT_OK)
        return status;
    ot_column columns[MOST_COLUMNS];
    cli_name_numbered(columns, grid->dim, (ot_column){"level_", OT_WHOLE}, 1);
    cli_name_numbered(columns + grid->dim, grid->dim, (ot_column){"index_", OT_WHOLE}, 1);
    columns[2 * grid->dim] = (ot_column){"surplus", OT_REAL};
    return cli_write_table(cli, cli_table_style(cli, columns, grid->hats.columns),
                           grid->hats.values, grid->hats.rows, NULL);
}

ot_status boxeval_run_sparse_grid(cli_context *cli, const boxeval_arguments *args)
{
    sparse_grid grid = {.cli = cli};
    ot_status status = check_arguments(cli, args);
    if (status == OT_OK)
        status = load_hats(&grid);
    if (status == OT_OK)
        status = find_nodes(&grid);
    if (status == OT_OK)
        status = args->nodes ? print_nodes(&grid) : print_surpluses(&grid);
    cli_stat(cli, "method=auto");
    cli_stat(cli, "terms=%zu", grid.hats.rows);
    cli_table_close(&grid.file);
    cli_table_close(&grid.values);
    ot_table_free(&grid.hats);
    ot_table_free(&grid.nodes);
    return status;
}
