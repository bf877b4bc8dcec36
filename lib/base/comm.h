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
} ot_mail;

enum { OT_MOST_CORRESPONDENTS = 26 };

typedef struct ot_team {
    int rank, ranks;

    /* Gives all the status and the message of the first rank that has failed, and from then on
     * gives that status at once. `least` becomes the least of their pairs, compared by
     * the first number and then by the second. */
    ot_status (*agree)(struct ot_team *team, ot_status status, double least[2], ot_error *err);

    /* Replaces each number by its sum over all ranks. */
    void (*add_up)(struct ot_team *team, uint64_t *numbers, size_t count);

    /* Each rank that is written to must write to this one as well. */
    void (*exchange)(struct ot_team *team, ot_mail *mail, size_t count, size_t item_size);

    ot_status agreed;
    ot_error why;
} ot_team;

/* A NULL team is one process alone. */

static inline bool ot_team_leads(const ot_team *team)
{
    return !team || team->rank == 0;
}

static inline ot_status ot_team_least(ot_team *team, ot_status status, double *value, ot_error *err)
{
    double pair[2] = {*value, 0};
    ot_status agreed = team ? team->agree(team, status, pair, err) : status;
    *value = pair[0];
    return agreed == OT_OK ? status : agreed;
}

static inline ot_status ot_team_agree(ot_team *team, ot_status status, ot_error *err)
{
    return ot_team_least(team, status, &(double){0}, err);
}

static inline ot_status ot_team_add_up(ot_team *team, uint64_t *numbers, size_t count,
                                       ot_error *err)
{
    ot_status status = ot_team_agree(team, OT_OK, err);
    if (status == OT_OK && team)
        team->add_up(team, numbers, count);
    return status;
}

#endif
