/* A failure of MPI's own ends the job, as is its default. */
#include "tools/mpi/ranks.h"

#include <mpi.h>
#include <stdlib.h>

/* The least of these is first by the rank that failed, and then by the pair. */
typedef double vote[3];
static MPI_Datatype vote_type;
static MPI_Op least_vote;

static void keep_least(void *theirs, void *ours, int *count, MPI_Datatype *type)
{
    (void)type;
    vote *a = theirs, *b = ours;
    for (int i = 0; i < *count; i++) {
        int decisive = a[i][0] != b[i][0] ? 0 : a[i][1] != b[i][1] ? 1 : 2;
        if (a[i][decisive] < b[i][decisive])
            memcpy(b[i], a[i], sizeof *a);
    }
}

static ot_status agree(ot_comm *comm, ot_status status, double least[2], ot_error *err)
{
    if (comm->agreed == OT_OK) {
        vote all = {status == OT_OK ? comm->ranks : comm->rank, least[0], least[1]};
        MPI_Allreduce(MPI_IN_PLACE, all, 1, vote_type, least_vote, MPI_COMM_WORLD);
        memcpy(least, all + 1, 2 * sizeof *least);
        int first_failed = (int)all[0], code = status;
        if (first_failed == comm->ranks)
            return OT_OK;
        if (first_failed == comm->rank)
            comm->why = *err;
        MPI_Bcast(&code, 1, MPI_INT, first_failed, MPI_COMM_WORLD);
        MPI_Bcast(&comm->why, sizeof comm->why, MPI_BYTE, first_failed, MPI_COMM_WORLD);
        comm->agreed = (ot_status)code;
    }
    *err = comm->why;
    return comm->agreed;
}

static void add_up(ot_comm *comm, uint64_t *numbers, size_t count)
{
    (void)comm;
    MPI_Allreduce(MPI_IN_PLACE, numbers, (int)count, MPI_UINT64_T, MPI_SUM, MPI_COMM_WORLD);
}

static void exchange(ot_comm *comm, ot_message *messages, size_t count, size_t item_size)
{
    (void)comm;
    MPI_Request requests[2 * OT_MOST_PEERS];
    MPI_Status results[2 * OT_MOST_PEERS];
    MPI_Datatype item;
    MPI_Type_contiguous((int)item_size, MPI_BYTE, &item);
    MPI_Type_commit(&item);
    for (size_t i = 0; i < count; i++) {
        MPI_Irecv(messages[i].received, (int)messages[i].most, item, messages[i].rank, 0,
                  MPI_COMM_WORLD, &requests[i]);
        MPI_Isend(messages[i].sent, (int)messages[i].sent_count, item, messages[i].rank, 0,
                  MPI_COMM_WORLD, &requests[count + i]);
    }
    MPI_Waitall(2 * (int)count, requests, results);
    for (size_t i = 0; i < count; i++) {
        int received;
        MPI_Get_count(&results[i], item, &received);
        messages[i].received_count = (size_t)received;
    }
    MPI_Type_free(&item);
}

int ranks_main(cli_tool tool, void *arguments, int argc, char **argv)
{
    ot_comm comm = {.agree = agree, .add_up = add_up, .exchange = exchange};
    int granted;
    cli_hold_standard_streams();
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &granted);
    MPI_Comm_rank(MPI_COMM_WORLD, &comm.rank);
    MPI_Comm_size(MPI_COMM_WORLD, &comm.ranks);
    MPI_Type_contiguous(sizeof(vote), MPI_BYTE, &vote_type);
    MPI_Type_commit(&vote_type);
    MPI_Op_create(keep_least, true, &least_vote);
    tool.comm = &comm;
    int status = cli_main(&tool, arguments, argc, argv);

    /* A launcher kills the rest when one rank fails, and the first may still be tidying up. */
    MPI_Barrier(MPI_COMM_WORLD);
    MPI_Op_free(&least_vote);
    MPI_Type_free(&vote_type);
    MPI_Finalize();
    return status;
}

ot_status ranks_prepare(cli_context *cli)
{
    if (cli->run.threads == 0 && !getenv("OMP_NUM_THREADS"))
        cli->run.threads = 1; /* the other cores have ranks of their own */
    cli_stat(cli, "ranks=%d", cli->tool->comm->ranks);
    if (ot_comm_leads(cli->tool->comm) && !ot_sink_can_patch(&cli->output))
        return cli_usage_error(cli, "ranks write side by side into one file; name it with -o, "
                                    "without .gz");
    return OT_OK;
}
