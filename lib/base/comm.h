/* Processes that do one computation together, each on its own share of it.
 *
 * All of them must make the same calls in the same order. One that fails need not keep that up: it
 * just returns, and its last `agree` meets whichever one the others come to next. So any other call
 * follows an agreement, and is made even if something has failed since. */
#ifndef OT_BASE_COMM_H
#define OT_BASE_COMM_H

#include <orthant/base.h>

/* What passes between this process and one other in an exchange. */
typedef struct {
    int rank;
    const void *sent;
    void *received; /* with room for `most` items */
    size_t sent_count, received_count, most;
} ot_message;

enum { OT_MOST_PEERS = 26 };

typedef struct ot_comm {
    int rank, ranks;

    /* Gives all the status and the message of the first rank that has failed, and from then on
     * gives that status at once. `least` becomes the least of their pairs, compared by
     * the first number and then by the second. */
    ot_status (*agree)(struct ot_comm *comm, ot_status status, double least[2], ot_error *err);

    /* Replaces each number by its sum over all ranks. */
    void (*add_up)(struct ot_comm *comm, uint64_t *numbers, size_t count);

    /* Each rank that is written to must write to this one as well. */
    void (*exchange)(struct ot_comm *comm, ot_message *messages, size_t count, size_t item_size);

    ot_status agreed;
    ot_error why;
} ot_comm;

/* A NULL communicator is one process alone. */

static inline bool ot_comm_leads(const ot_comm *comm)
{
    return !comm || comm->rank == 0;
}

static inline ot_status ot_comm_least(ot_comm *comm, ot_status status, double *value, ot_error *err)
{
    double pair[2] = {*value, 0};
    ot_status agreed = comm ? comm->agree(comm, status, pair, err) : status;
    *value = pair[0];
    return agreed == OT_OK ? status : agreed;
}

static inline ot_status ot_comm_agree(ot_comm *comm, ot_status status, ot_error *err)
{
    return ot_comm_least(comm, status, &(double){0}, err);
}

static inline ot_status ot_comm_add_up(ot_comm *comm, uint64_t *numbers, size_t count,
                                       ot_error *err)
{
    ot_status status = ot_comm_agree(comm, OT_OK, err);
    if (status == OT_OK && comm)
        comm->add_up(comm, numbers, count);
    return status;
}

#endif
