/* Threads and progress. Without OpenMP everything runs on the calling thread. */
#ifndef OT_BASE_PARALLEL_H
#define OT_BASE_PARALLEL_H

#include <orthant/base.h>

enum { OT_MAX_THREADS = 1024 };

/* How many workers `run` stands for; at least 1. `run` may be NULL. */
int ot_run_threads(const ot_run *run);

void ot_run_report(const ot_run *run, double fraction);

/* Does piece `task` of some work. No two tasks run at once with the same `worker`, which is
 * below the number of threads and so can index scratch space. Returns false to give up. */
typedef bool ot_task(void *context, size_t task, int worker);

/* Runs tasks 0 to count - 1, each on the next free worker. False if one of them gave up. */
bool ot_parallel_for(int threads, size_t count, ot_task *task, void *context);

/* The same, but a task goes to the same worker in every call with as many threads, and so finds in
 * its cache what it left there. All tasks run even if one gives up. */
bool ot_parallel_pinned(int threads, size_t count, ot_task *task, void *context);

/* Seconds on a clock that never goes back. */
double ot_seconds(void);

#endif
