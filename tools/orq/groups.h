/* --clusters and --thin. */
#ifndef ORQ_GROUPS_H
#define ORQ_GROUPS_H

#include "tools/orq/request.h"

/* `index` is of the whole rows of `points`. */
ot_status orq_print_groups(cli_context *cli, const orq_arguments *args, const ot_orq_index *index,
                           const cli_table *points);

#endif
