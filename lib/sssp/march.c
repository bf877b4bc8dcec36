/* Scanning a batch of vertices.
 *
 * Sifting out the arcs that offer nothing only reads the labels, and threads share it (section
 * 4.6). Labelling is left to one thread, so threads pay only while few arcs make an offer. */
#include "sssp/march.h"

#include <string.h>

#include "base/parallel.h"
#include "sssp/arcs.h"

enum {
    STEP_VERTICES = 256,
    STEP_ARCS = 4096,
    TASK_ARCS = 8192, /* enough to be worth waking a thread for */
    TASKS_PER_THREAD = 2,
    MOST_TASKS = 64,
    ARCS_PER_RARE_OFFER = 16,
    CHANGES_HELD = 1 << 14,
    CHANGES_AHEAD = 32,
    VERTICES_PER_TOUCHED = 32,
    REPORT_SCANS = 1 << 16
};

static void clear_labels(ot_sssp_march *march)
{
    double *distances = march->distances;
    size_t vertex_count = march->graph->vertex_count;
    if (march->is_reused) {
        for (size_t i = 0; i < march->touched->count; i++) {
            distances[march->touched->items[i]] = INFINITY;
            march->predecessors[march->touched->items[i]] = OT_NO_VERTEX;
        }
    } else {
        for (size_t v = 0; v < vertex_count; v++)
            distances[v] = INFINITY;
        memset(march->predecessors, 0xff, vertex_count * sizeof *march->predecessors);
    }
    if (march->touched)
        march->touched->count = 0;
}

/* Notes the improved vertices from `first` on. */
static bool touch(ot_sssp_march *march, size_t first)
{
    ot_ids *touched = march->touched;
    if (!touched)
        return true;
    if (!OT_RESERVE(touched, march->improved.count - first))
        return false;
    for (size_t i = first; i < march->improved.count; i++)
        touched->items[touched->count++] = (uint32_t)march->improved.items[i].id;
    if (touched->count > march->graph->vertex_count / VERTICES_PER_TOUCHED)
        march->touched = NULL;
    return true;
}

bool ot_march_start(ot_sssp_march *march, const uint32_t *sources, size_t count)
{
    if (!OT_RESERVE(&march->improved, count))
        return false;
    size_t vertex_count = march->graph->vertex_count;
    march->degree = ot_size_max(march->graph->arc_count / ot_size_max(vertex_count, 1), 1);
    march->claim = OT_SIMD_PICK(ot_arcs_claim);
    march->relax = OT_SIMD_PICK(ot_arcs_relax);
    double *distances = march->distances;
    clear_labels(march);
    for (size_t i = 0; i < count; i++) {
        if (!ot_march_is_pending(march, sources[i]))
            march->improved.items[march->improved.count++] = (ot_heap_entry){0, sources[i]};
        distances[sources[i]] = -0.0;
    }
    return touch(march, 0);
}

void ot_march_free(ot_sssp_march *march)
{
    ot_free(march->improved.items);
    ot_free(march->changes.items);
    ot_free(march->flat_tails.items);
    ot_free(march->groups.items);
}

void ot_march_update_predecessors(ot_sssp_march *march)
{
    uint32_t *predecessors = march->predecessors;
    const ot_tail_change *changes = march->changes.items;
    for (size_t i = 0, count = march->changes.count; i < count; i++) {
        if (i + CHANGES_AHEAD < count)
            __builtin_prefetch(&predecessors[changes[i + CHANGES_AHEAD].head], 1);
        ot_tail_change change = changes[i];
        if (!change.is_tie || change.tail < predecessors[change.head])
            predecessors[change.head] = change.tail;
    }
    march->changes.count = 0;
}

typedef struct {
    const ot_sssp_march *march;
    ot_arc_sifter *sift;
    size_t per_task, kept[MOST_TASKS];
} shared_sift;

static bool sift_task(void *context, size_t task, int worker)
{
    (void)worker;
    shared_sift *job = context;
    const ot_arc_groups *groups = &job->march->groups;
    size_t first = task * job->per_task;
    job->kept[task] = job->sift(job->march, groups->items + first,
                                ot_size_min(job->per_task, groups->count - first));
    return true;
}

static void sift_in_threads(ot_sssp_march *march, size_t most_tasks)
{
    ot_arc_groups *groups = &march->groups;
    shared_sift job = {.march = march,
                       .sift = OT_SIMD_PICK(ot_arcs_sift),
                       .per_task = groups->count / most_tasks + 1};
    size_t tasks = ot_pieces(groups->count, job.per_task);
    ot_parallel_for(march->threads, tasks, sift_task, &job);
    groups->count = 0;
    for (size_t task = 0; task < tasks; groups->count += job.kept[task++])
        memmove(groups->items + groups->count, groups->items + task * job.per_task,
                job.kept[task] * sizeof *groups->items);
}

/* The farthest is sought only once all have a label, and then no more often than it pays. */
void ot_march_limit_to_targets(ot_sssp_march *march)
{
    while (march->targets_labelled < march->target_count &&
           ot_march_distance(march, march->targets[march->targets_labelled]) < INFINITY)
        march->targets_labelled++;
    if (march->target_count == 0 || march->targets_labelled < march->target_count)
        return;
    double farthest = 0;
    for (size_t i = 0; i < march->target_count; i++)
        farthest = ot_max(farthest, ot_march_distance(march, march->targets[i]));
    march->limit = fmin(march->limit, farthest);
    march->next_limit = march->scans + march->target_count;
}

static void end_step(ot_sssp_march *march)
{
    march->groups.count = 0;
    if (march->changes.count >= CHANGES_HELD)
        ot_march_update_predecessors(march);
    if (march->scans >= march->next_limit)
        ot_march_limit_to_targets(march);
    if (march->scans >= march->next_report) {
        march->next_report = march->scans + REPORT_SCANS;
        ot_run_report(march->run,
                      (double)(march->scans - ot_size_min(march->reopened, march->scans)) /
                          (double)march->graph->vertex_count);
    }
}

size_t ot_march_scan(ot_sssp_march *march, const uint32_t *vertices, size_t count)
{
    size_t degree = march->degree, tasks = 0;
    if (march->threads > 1 && march->offers_are_rare && count * degree >= 2 * TASK_ARCS) {
        tasks = ot_size_min((size_t)march->threads * TASKS_PER_THREAD, MOST_TASKS);
        count = ot_size_min(count, tasks * ot_pieces(TASK_ARCS, degree));
    } else if (count > STEP_VERTICES || count * degree > STEP_ARCS) {
        count = ot_size_min(STEP_VERTICES, ot_pieces(STEP_ARCS, degree));
    }
    size_t arcs_before = march->arcs_scanned, changes_before = march->changes.count;
    size_t improved_before = march->improved.count;
    if (!march->claim(march, vertices, count))
        return 0;
    if (tasks > 0)
        sift_in_threads(march, tasks);
    if (!march->relax(march) || !touch(march, improved_before))
        return 0;
    march->offers_are_rare = (march->changes.count - changes_before) * ARCS_PER_RARE_OFFER <
                             march->arcs_scanned - arcs_before;
    end_step(march);
    return count;
}
