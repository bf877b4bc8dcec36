/* Clusters and thinning. Both take the points of a ball away, one ball after another, so no pair is
 * ever stored. A kd-tree also skips the subtrees that have been emptied, and then a point is met
 * only a few times however many neighbours it has. */
#include "base/error.h"
#include "orq/query.h"
#include "orq/trees/kdtree.h"

static const uint32_t UNTAKEN = UINT32_MAX;

typedef struct {
    const ot_orq_index *index;
    double limit;
    uint32_t *marks; /* of each point */
    ot_orq_probe probe;
    uint32_t *remaining; /* in a kd-tree: see ot_orq_probe */
    uint32_t *leaves;    /* and each point's leaf */
} sweep;

static bool count_remaining(sweep *job)
{
    const ot_orq_index *index = job->index;
    const ot_kd_tree *tree = index->own;
    job->probe.remaining = job->remaining = ot_alloc_zeroed(2 * tree->leaves, sizeof(uint32_t));
    job->leaves = ot_alloc(index->count, sizeof *job->leaves);
    if (!job->remaining || !job->leaves)
        return false;
    for (size_t node = 2 * tree->leaves - 1; node >= 1; node--) {
        if (node >= tree->leaves) {
            ot_kd_range range = ot_kd_range_of(node, index->count);
            job->remaining[node] = (uint32_t)(range.end - range.first);
            for (size_t at = range.first; at < range.end; at++)
                job->leaves[index->ids[at]] = (uint32_t)node;
        }
        job->remaining[node / 2] += job->remaining[node] > 0;
    }
    return true;
}

static ot_status begin(sweep *job, const ot_orq_index *index, double radius, uint32_t *marks,
                       ot_error *err)
{
    *job = (sweep){.index = index, .marks = marks};
    ot_orq_queries balls = {.shape = OT_ORQ_BALLS, .radius = radius};
    ot_status status = ot_orq_check_form(index, &balls, err);
    if (status == OT_OK)
        status = ot_orq_check_values(index, &balls, err);
    if (status != OT_OK)
        return status;
    job->limit = ot_orq_limit(index, radius);
    for (size_t id = 0; id < index->count; id++)
        marks[id] = UNTAKEN;
    bool is_kd_tree = index->count > 0 && (index->structure == &ot_orq_kdtree ||
                                           index->structure == &ot_orq_kdtree_domain);
    return !is_kd_tree || count_remaining(job) ? OT_OK : ot_fail_memory(err);
}

static ot_status end(sweep *job, ot_status status, ot_error *err)
{
    ot_free(job->probe.hits.items);
    ot_free(job->remaining);
    ot_free(job->leaves);
    return job->probe.failed ? ot_fail_memory(err) : status;
}

/* Marks the untaken points about one, and leaves just those as the probe's hits. */
static void take_ball(sweep *job, uint32_t centre, uint32_t mark)
{
    ot_orq_probe *probe = &job->probe;
    const double *point = ot_orq_point(job->index, centre);
    for (int axis = 0; axis < job->index->dim; axis++)
        probe->centre[axis] = point[axis];
    ot_orq_aim_ball(probe, job->limit, job->index->dim);
    ot_orq_answer(job->index, probe);

    size_t taken = 0;
    for (size_t i = 0; i < probe->hits.count; i++) {
        uint32_t id = probe->hits.items[taken] = probe->hits.items[i];
        taken += job->marks[id] == UNTAKEN;
    }
    probe->hits.count = taken;
    for (size_t i = 0; i < taken; i++) {
        uint32_t id = probe->hits.items[i];
        job->marks[id] = mark;
        for (size_t node = job->leaves ? job->leaves[id] : 0; node && !--job->remaining[node];)
            node /= 2;
    }
}

/* Flood fill: `waiting` holds the points of the cluster whose own balls are still to be taken. */
static void flood(sweep *job, uint32_t *waiting, uint32_t seed, uint32_t label)
{
    waiting[0] = seed;
    for (size_t count = 1; count > 0 && !job->probe.failed;) {
        take_ball(job, waiting[--count], label);
        for (size_t i = 0; i < job->probe.hits.count; i++) {
            waiting[count] = job->probe.hits.items[i];
            count += waiting[count] != seed;
        }
    }
}

static void number_as_they_appear(uint32_t *labels, size_t count, uint32_t *numbers,
                                  size_t clusters)
{
    for (size_t label = 0; label < clusters; label++)
        numbers[label] = UNTAKEN;
    uint32_t next = 0;
    for (size_t id = 0; id < count; id++) {
        if (numbers[labels[id]] == UNTAKEN)
            numbers[labels[id]] = next++;
        labels[id] = numbers[labels[id]];
    }
}

ot_status ot_orq_clusters(uint32_t *labels, size_t *count, const ot_orq_index *index, double radius,
                          ot_error *err)
{
    sweep job;
    *count = 0;
    ot_status status = begin(&job, index, radius, labels, err);
    uint32_t *waiting = ot_alloc(index->count, sizeof *waiting);
    job.probe.failed = !waiting;
    /* Seeds in the index's order find their neighbours in the cache. */
    for (size_t at = 0; status == OT_OK && !job.probe.failed && at < index->count; at++) {
        uint32_t seed = index->ids ? index->ids[at] : (uint32_t)at;
        if (labels[seed] == UNTAKEN)
            flood(&job, waiting, seed, (uint32_t)(*count)++);
    }
    if (status == OT_OK && waiting && !job.probe.failed)
        number_as_they_appear(labels, index->count, waiting, *count);
    ot_free(waiting);
    return end(&job, status, err);
}

ot_status ot_orq_thin(uint32_t *kept, size_t *count, const ot_orq_index *index, double radius,
                      ot_error *err)
{
    sweep job;
    *count = 0;
    /* The list grows over marks that have been passed, and no id in it reads as UNTAKEN. */
    ot_status status = begin(&job, index, radius, kept, err);
    for (uint32_t id = 0; status == OT_OK && !job.probe.failed && id < index->count; id++) {
        if (kept[id] == UNTAKEN) {
            take_ball(&job, id, 0);
            kept[(*count)++] = id;
        }
    }
    return end(&job, status, err);
}
