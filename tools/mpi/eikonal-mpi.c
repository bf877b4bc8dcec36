/* eikonal-mpi: eikonal's grid of times, marched by several MPI ranks together. */
#include "eikonal/ranks/partition.h"
#include "tools/eikonal/eikonal_tool.h"
#include "tools/mpi/ranks.h"
#include "tools/mpi/share_reader.h"
#include "tools/mpi/share_writer.h"

static ot_status write_labels(cli_context *cli, share_writer *writer, const eikonal_inputs *in,
                              const ot_arrivals *arrivals)
{
    ot_grid labels;
    size_t nodes = ot_share_nodes(&writer->share);
    ot_status status = ot_arrivals_labels(&labels, arrivals, &cli->error);
    if (status == OT_OK) {
        eikonal_name_labels(in, labels.values, nodes);
        status = share_writer_put(writer, labels.values, nodes);
    }
    ot_grid_free(&labels);
    return status;
}

/* The output is opened first, so that a full disk shows before the work is done. */
static ot_status answer_share(cli_context *cli, const ot_eikonal_options *options,
                              const eikonal_inputs *in)
{
    share_writer writer;
    ot_arrivals *arrivals = NULL;
    ot_eikonal_report report;
    cli_enter(cli, CLI_WRITE);
    ot_status status = share_writer_open(&writer, cli, &in->speed.frame, &in->share, 1);
    cli_enter(cli, CLI_COMPUTE);
    if (status == OT_OK)
        status = ot_eikonal_solve_share(&arrivals, &report, &in->problem, options, &in->share,
                                        cli->tool->comm, &cli->error);
    cli_enter(cli, CLI_WRITE);
    if (status == OT_OK) {
        eikonal_add_stats(cli, &report, &in->speed.frame);
        status = options->labels ? write_labels(cli, &writer, in, arrivals)
                                 : share_writer_put(&writer, ot_arrivals_times(arrivals)->values,
                                                    ot_share_nodes(&in->share));
    }
    ot_arrivals_free(arrivals);
    return share_writer_close(&writer, status);
}

static ot_status run(cli_context *cli, void *arguments)
{
    eikonal_inputs inputs = {.read_share = share_read};
    ot_status status = ranks_prepare(cli);
    ot_eikonal_options options = eikonal_options_of(cli, arguments);
    if (status == OT_OK)
        status = eikonal_check_options(cli);
    if (status == OT_OK)
        status = ot_eikonal_check_shared(&options, &cli->error);
    if (status == OT_OK)
        status = eikonal_read(cli, arguments, &inputs);
    if (status == OT_OK)
        status = answer_share(cli, &options, &inputs);
    eikonal_inputs_free(&inputs);
    return status;
}

static const cli_tool tool = {
    .name = "eikonal-mpi",
    .usage = "mpirun -n RANKS eikonal-mpi START [options] [SPEED] -o GRID",
    .summary =
        "The grid that eikonal would write, computed and written by several ranks together.\n"
        "It needs the diagonal stencil: give --order 1 or --stencil diagonal.",
    .examples = "mpirun -n 8 eikonal-mpi --order 1 --source 0,0,0 speed.nrrd -o times.nrrd\n"
                "srun eikonal-mpi --stencil diagonal --init band.nrrd -o field.nrrd",
    .options = eikonal_options,
    .shared = CLI_GRIDS | CLI_TABLES | CLI_POINTS | CLI_APPEND | CLI_BASE,
    .methods = ot_eikonal_method,
    .most_files = 1,
    .run = run,
    .twin = "eikonal",
    .lacks =
        "at each path-from paths-from path-ids sensitivity extend times geographic " RANKS_LACK,
};

int main(int argc, char **argv)
{
    eikonal_arguments arguments = {0};
    int status = ranks_main(tool, &arguments, argc, argv);
    eikonal_arguments_free(&arguments);
    return status;
}
