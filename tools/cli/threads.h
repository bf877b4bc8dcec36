/* How many threads a tool has, and how they wait. */
#ifndef CLI_THREADS_H
#define CLI_THREADS_H

#include <orthant/base.h>

/* Call it before any work. */
void cli_settle_threads(ot_run *run);

#endif
