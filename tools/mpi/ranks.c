/* A failure of MPI's own ends the job, as is its default. */
#include "mpi/ranks.h"

#include <limits.h>
#include <math.h>
#include <mpi.h>
#include <stdlib.h>

static ot_status agree(ot_team *team, ot_status status, double *least, ot_error *err)
{
    if (team->agreed != OT_OK)
        return team->agreed;
    double minima[] = {status == OT_OK ? team->ranks : team->rank, least ? *least : INFINITY};
    MPI_Allreduce(MPI_IN_PLACE, minima, OT_COUNT(minima), MPI_DOUBLE, MPI_MIN, MPI_COMM_WORLD);
    if (least)
        *least = minima[1];
    int first_failed = (int)minima[0], code = status;
    if (first_failed == team->ranks)
        return OT_OK;
    MPI_Bcast(&code, 1, MPI_INT, first_failed, MPI_COMM_WORLD);
    MPI_Bcast(err->message, sizeof err->message, MPI_CHAR, first_failed, MPI_COMM_WORLD);
    return team->agreed = (ot_status)code;
}

static void add_up(ot_team *team, uint64_t *numbers, size_t count)
{
    (void)team;
    MPI_Allreduce(MPI_IN_PLACE, numbers, (int)count, MPI_UINT64_T, MPI_SUM, MPI_COMM_WORLD);
}

static void exchange(ot_team *team, ot_mail *mail, size_t count, size_t item_size)
{
    (void)team;
    MPI_Request requests[2 * OT_MOST_CORRESPONDENTS];
    MPI_Status results[2 * OT_MOST_CORRESPONDENTS];
    MPI_Datatype item;
    MPI_Type_contiguous((int)item_size, MPI_BYTE, &item);
    MPI_Type_commit(&item);
    for (size_t i = 0; i < count; i++) {
        MPI_Irecv(mail[i].received, (int)ot_size_min(mail[i].most, INT_MAX), item, mail[i].rank, 0,
                  MPI_COMM_WORLD, &requests[i]);
        MPI_Isend(mail[i].sent, (int)mail[i].sent_count, item, mail[i].rank, 0, MPI_COMM_WORLD,
                  &requests[count + i]);
    }
    MPI_Waitall(2 * (int)count, requests, results);
    for (size_t i = 0; i < count; i++) {
        int received;
        MPI_Get_count(&results[i], item, &received);
        mail[i].received_count = (size_t)received;
    }
    MPI_Type_free(&item);
}

int ranks_main(cli_tool tool, void *arguments, int argc, char **argv)
{
    ot_team team = {.agree = agree, .add_up = add_up, .exchange = exchange};
    int granted;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &granted);
    MPI_Comm_rank(MPI_COMM_WORLD, &team.rank);
    MPI_Comm_size(MPI_COMM_WORLD, &team.ranks);
    tool.team = &team;
    int status = cli_main(&tool, arguments, argc, argv);

    /* A launcher kills the rest when one rank fails, and the first may still be tidying up. */
    MPI_Barrier(MPI_COMM_WORLD);
    MPI_Finalize();
    return status;
}

ot_status ranks_prepare(cli_context *cli)
{
    if (cli->run.threads == 0 && !getenv("OMP_NUM_THREADS"))
        cli->run.threads = 1; /* the other cores have ranks of their own */
    cli_stat(cli, "ranks=%d", cli->tool->team->ranks);
    if (ot_team_leads(cli->tool->team) && !ot_sink_can_patch(&cli->output))
        return cli_usage_error(cli, "ranks write side by side into one file; name it with -o, "
                                    "without .gz");
    return OT_OK;
}
