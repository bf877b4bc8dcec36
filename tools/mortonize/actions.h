/* What mortonize can do, from reading to writing. */
#ifndef MORTONIZE_ACTIONS_H
#define MORTONIZE_ACTIONS_H

#include "tools/mortonize/arguments.h"

/* Points to keys, sorted records or their numbers. */
ot_status mortonize_encode(cli_context *cli, const mortonize_arguments *args);

/* Points to a threshold level, a tree or its lists. */
ot_status mortonize_divide(cli_context *cli, const mortonize_arguments *args);

/* Keys to centres or relatives. */
ot_status mortonize_answer_keys(cli_context *cli, const mortonize_arguments *args);

/* Sets of keys to one. */
ot_status mortonize_combine(cli_context *cli, const mortonize_arguments *args);

#endif
