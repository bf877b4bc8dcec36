/* Processes that do one computation together, each on its own share of it.
 *
 * All of them must make the same calls in the same order. One that fails need not keep that up: it
 * just returns, and its last `agree` meets whichever one the others come to next. So every other
 * call must follow an agreement, with nothing in between that could fail. */
#ifndef OT_BASE_TEAM_H
#define OT_BASE_TEAM_H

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
     * gives that status at once. `*least`, if not NULL, becomes the least of theirs. */
    ot_status (*agree)(struct ot_team *team, ot_status status, double *least, ot_error *err);

    /* Replaces each number by its sum over all ranks. */
    void (*add_up)(struct ot_team *team, uint64_t *numbers, size_t count);

    /* Each rank that is written to must write to this one as well. */
    void (*exchange)(struct ot_team *team, ot_mail *mail, size_t count, size_t item_size);

    ot_status agreed;
} ot_team;

/* A NULL team is one process alone. */

static inline bool ot_team_leads(const ot_team *team)
{
    return !team || team->rank == 0;
}

static inline ot_status ot_team_agree(ot_team *team, ot_status status, ot_error *err)
{
    ot_status agreed = team ? team->agree(team, status, NULL, err) : status;
    return agreed == OT_OK ? status : agreed;
}

#endif
