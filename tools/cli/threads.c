#include "tools/cli/threads.h"

#include <stdlib.h>

#include "base/cpu_quota.h"
#include "base/parallel.h"

static bool has_set_spin;

/* By default an idle thread of libgomp spins for milliseconds, and so takes the core that the next
 * stage of a pipeline needs. This many turns bridge the gap between two steps of a march; then it
 * sleeps. libgomp reads the setting once, as it starts, so this comes first only where configure
 * could link it statically. */
__attribute__((constructor(101))) static void shorten_spin(void)
{
    has_set_spin = !getenv("OMP_WAIT_POLICY") && !getenv("GOMP_SPINCOUNT") &&
                   setenv("GOMP_SPINCOUNT", "3000", 0) == 0;
}

void cli_settle_threads(ot_run *run)
{
    if (has_set_spin) /* the commands that a tool starts should not inherit it */
        unsetenv("GOMP_SPINCOUNT");

    /* More threads than a container has processor time for would only wait for each other. */
    int quota = run->threads || getenv("OMP_NUM_THREADS") ? 0 : ot_cpu_quota("");
    if (quota > 0 && quota < ot_run_threads(run))
        run->threads = quota;
}
