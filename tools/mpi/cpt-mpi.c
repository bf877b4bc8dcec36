/* cpt-mpi: cpt's grid, shared among MPI ranks. Each reads the geometry and answers its own rows. */
#include "cpt/on_grid.h"
#include "tools/cpt/transform.h"
#include "tools/mpi/ranks.h"
#include "tools/mpi/share_writer.h"

static ot_status answer_share(cpt_transform *t)
{
    cli_context *cli = t->cli;
    const ot_comm *comm = cli->tool->comm;
    ot_share share = ot_cpt_share(t->cpt, &t->frame, comm->rank, comm->ranks);
    share_writer *writer = t->write_context;
    cli_enter(cli, CLI_WRITE);
    ot_status status = share_writer_open(writer, cli, &t->frame, &share, ot_cpt_components(t->cpt));
    cli_enter(cli, CLI_COMPUTE);
    if (status == OT_OK)
        status = ot_cpt_stream_share(t->cpt, &t->frame, &share, cpt_write_nodes, t, &cli->error);
    cli_enter(cli, CLI_WRITE);
    return share_writer_close(writer, status);
}

static ot_status run(cli_context *cli, void *arguments)
{
    cpt_arguments *args = arguments;
    cpt_input input = {0};
    share_writer writer;
    cpt_transform t = {
        .cli = cli, .args = args, .write = share_writer_put, .write_context = &writer};

    ot_status status = ranks_prepare(cli);
    if (status == OT_OK)
        status = cpt_check_arguments(cli, args);
    if (status == OT_OK)
        status = cpt_read_input(cli, args, &input);
    if (status == OT_OK)
        status = cpt_start_for_grid(&t, &input);
    if (status == OT_OK)
        status = answer_share(&t);

    cpt_finish(&t, &input);
    cpt_close_input(args, &input);
    return status;
}

static const cli_tool tool = {
    .name = "cpt-mpi",
    .usage = "mpirun -n RANKS cpt-mpi [grid options] [--band D] GEOMETRY -o GRID",
    .summary = "The grid that cpt would write, computed and written by several ranks together.",
    .examples = "mpirun -n 8 cpt-mpi -n 1024 part.stl -o part.nrrd\n"
                "srun cpt-mpi -n 4096 --band 3h --type f32 part.stl -o band.npy",
    .options = cpt_options,
    .shared = CLI_GRIDS | CLI_TABLES | CLI_POINTS | CLI_APPEND | CLI_BASE,
    .methods = ot_cpt_method,
    .most_files = 1,
    .run = run,
    .twin = "cpt",
    .lacks = "points " RANKS_LACK,
};

int main(int argc, char **argv)
{
    cpt_arguments args = {.fields = {{OT_CPT_DISTANCE}, 1}};
    int status = ranks_main(tool, &args, argc, argv);
    ot_free(args.steps.items);
    return status;
}
