#include "base/parallel.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#ifdef _OPENMP
#include <omp.h>

/* No task needs more than this much stack. OMP_STACKSIZE is in KiB unless it has a unit. */
static bool stacks_are_too_small(void)
{
    enum { LEAST_KIB = 128 };
    const char *size = getenv("OMP_STACKSIZE");
    char *unit;
    long kib = size ? strtol(size, &unit, 10) : 0;
    if (kib <= 0 || strpbrk(unit, "mMgG"))
        return false;
    return (strpbrk(unit, "bB") ? kib / 1024 : kib) < LEAST_KIB;
}
#endif

int ot_run_threads(const ot_run *run)
{
#ifdef _OPENMP
    int threads = run && run->threads > 0 ? run->threads : omp_get_max_threads();
    if (stacks_are_too_small())
        return 1;
    if (threads > omp_get_thread_limit())
        threads = omp_get_thread_limit();
    return threads < OT_MAX_THREADS ? threads : OT_MAX_THREADS;
#else
    (void)run;
    return 1;
#endif
}

void ot_run_report(const ot_run *run, double fraction)
{
    if (run && run->progress)
        run->progress(run->progress_context, fraction);
}

typedef struct {
    ot_task *task;
    void *context;
    size_t count;
    atomic_size_t next;
    atomic_bool gave_up;
} task_queue;

static void work_through(task_queue *queue, int worker)
{
    while (!queue->gave_up) {
        size_t task = queue->next++;
        if (task >= queue->count)
            break;
        if (!queue->task(queue->context, task, worker))
            queue->gave_up = true;
    }
}

bool ot_parallel_for(int threads, size_t count, ot_task *task, void *context)
{
    task_queue queue = {.task = task, .context = context, .count = count};
#ifdef _OPENMP
    if (threads > 1 && count > 1) {
#pragma omp parallel num_threads(threads)
        work_through(&queue, omp_get_thread_num());
    }
#else
    (void)threads;
#endif
    work_through(&queue, 0);
    return !queue.gave_up;
}

static bool work_in_turn(size_t count, ot_task *task, void *context, int worker, int workers)
{
    bool is_done = true;
    for (size_t next = (size_t)worker; next < count; next += (size_t)workers)
        is_done &= task(context, next, worker);
    return is_done;
}

bool ot_parallel_pinned(int threads, size_t count, ot_task *task, void *context)
{
#ifdef _OPENMP
    if (threads > 1 && count > 1) {
        atomic_bool gave_up = false;
#pragma omp parallel num_threads(threads)
        if (!work_in_turn(count, task, context, omp_get_thread_num(), omp_get_num_threads()))
            gave_up = true;
        return !gave_up;
    }
#else
    (void)threads;
#endif
    return work_in_turn(count, task, context, 0, 1);
}

double ot_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}
