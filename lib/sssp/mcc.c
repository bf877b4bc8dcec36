/* Marching with a correctness criterion (section 4.3). Each step tests every labelled vertex, and
 * scans all whose distance no path through an unknown vertex could beat. Labelled means pending
 * here, since a vertex is scanned only once it is correct. */
#include "base/bits.h"
#include "base/parallel.h"
#include "base/sort/sort.h"
#include "sssp/march.h"

/* Long beside the cost of handing out a task, and short enough to balance the threads. */
enum { TESTS_PER_TASK = 4096 };

typedef enum { UNLABELLED, LABELLED, CORRECT } vertex_state;

typedef struct {
    ot_sssp_march *march;
    double least_unknown; /* the least distance of a labelled vertex */
    ot_ids labelled, correct;
    unsigned char *states;
    double *lightest;   /* odd levels: the least weight that comes in to each vertex */
    ot_graph incoming;  /* levels from 2: those arcs, lightest first, */
    uint32_t *unproven; /* and the first of them that might still improve the vertex */
} criterion;

static bool is_known(const criterion *c, uint32_t vertex)
{
    return !ot_march_is_pending(c->march, vertex) && c->march->distances[vertex] < INFINITY;
}

/* A lower bound on an unknown vertex's distance. Once that is sure to be `enough`, a lesser bound
 * that is still enough may come back. */
static double lower_bound(const criterion *c, uint32_t vertex, int level, double enough)
{
    if (level == 0)
        return c->least_unknown;
    double bound = ot_march_distance(c->march, vertex);
    if (level == 1)
        return ot_min(bound, c->least_unknown + c->lightest[vertex]);

    const ot_graph *in = &c->incoming;
    for (size_t arc = in->first[vertex]; arc < in->first[vertex + 1]; arc++) {
        double weight = in->weights[arc], wanted = ot_min(bound, enough);
        if (c->least_unknown + weight >= wanted)
            return ot_min(bound, c->least_unknown + weight);
        if (!is_known(c, in->heads[arc]))
            bound =
                ot_min(bound, weight + lower_bound(c, in->heads[arc], level - 2, wanted - weight));
    }
    return bound;
}

/* An arc that cannot improve the vertex now never will, so the next test starts after it. */
static bool is_correct(const criterion *c, uint32_t vertex)
{
    int level = c->march->level;
    double distance = ot_march_distance(c->march, vertex);
    if (level < 2)
        return distance <= lower_bound(c, vertex, level, distance);

    const ot_graph *in = &c->incoming;
    for (uint32_t *arc = &c->unproven[vertex]; *arc < in->first[vertex + 1]; ++*arc) {
        double weight = in->weights[*arc];
        if (distance <= c->least_unknown + weight)
            break;
        if (!is_known(c, in->heads[*arc]) &&
            distance > weight + lower_bound(c, in->heads[*arc], level - 2, distance - weight))
            return false;
    }
    return true;
}

static bool test_some(void *context, size_t task, int worker)
{
    (void)worker;
    const criterion *c = context;
    size_t end = ot_size_min((task + 1) * TESTS_PER_TASK, c->labelled.count);
    for (size_t i = task * TESTS_PER_TASK; i < end; i++)
        c->states[c->labelled.items[i]] = is_correct(c, c->labelled.items[i]) ? CORRECT : LABELLED;
    return true;
}

/* Moves the vertices that pass the test from `labelled` to `correct`. */
static bool determine(criterion *c)
{
    ot_ids *labelled = &c->labelled, *correct = &c->correct;
    double least = INFINITY;
    for (size_t i = 0; i < labelled->count; i++)
        least = ot_min(least, ot_march_distance(c->march, labelled->items[i]));
    c->least_unknown = least;
    ot_parallel_for(c->march->threads, ot_pieces(labelled->count, TESTS_PER_TASK), test_some, c);

    correct->count = 0;
    if (!OT_RESERVE(correct, labelled->count))
        return false;
    size_t kept = 0;
    for (size_t i = 0; i < labelled->count; i++) {
        uint32_t vertex = labelled->items[i];
        bool passed = c->states[vertex] == CORRECT || least > c->march->limit;
        labelled->items[kept] = correct->items[correct->count] = vertex;
        kept += !passed;
        correct->count += passed;
    }
    c->march->tested += labelled->count;
    c->march->determined += correct->count;
    labelled->count = kept;
    return true;
}

static bool label_neighbours(criterion *c)
{
    ot_sssp_march *march = c->march;
    for (size_t at = 0, taken; at < c->correct.count; at += taken) {
        taken = ot_march_scan(march, c->correct.items + at, c->correct.count - at);
        if (taken == 0 || !OT_RESERVE(&c->labelled, march->improved.count))
            return false;
        for (size_t i = 0; i < march->improved.count; i++) {
            uint32_t vertex = (uint32_t)march->improved.items[i].id;
            c->labelled.items[c->labelled.count] = vertex;
            c->labelled.count += c->states[vertex] == UNLABELLED;
            c->states[vertex] = LABELLED;
        }
        march->improved.count = 0;
    }
    return true;
}

static bool find_lightest(criterion *c)
{
    const ot_graph *graph = c->march->graph;
    c->lightest = ot_alloc(graph->vertex_count, sizeof *c->lightest);
    if (!c->lightest)
        return false;
    for (size_t v = 0; v < graph->vertex_count; v++)
        c->lightest[v] = INFINITY;
    for (size_t arc = 0; arc < graph->arc_count; arc++)
        c->lightest[graph->heads[arc]] =
            ot_min(graph->weights[arc], c->lightest[graph->heads[arc]]);
    return true;
}

/* Weights are not negative, so but for the sign of a zero their bits sort as they do. */
static bool sort_incoming(criterion *c)
{
    ot_graph *in = &c->incoming;
    OT_ARRAY(uint64_t) keys = {0};
    c->unproven = ot_alloc(c->march->graph->vertex_count, sizeof *c->unproven);
    bool done = c->unproven && ot_graph_reverse(in, c->march->graph) && OT_RESERVE(&keys, 1);
    for (size_t v = 0; done && v < in->vertex_count; v++) {
        size_t first = c->unproven[v] = in->first[v], count = in->first[v + 1] - first;
        done = OT_RESERVE(&keys, count);
        for (size_t i = 0; done && i < count; i++)
            keys.items[i] = ot_bits_of(fabs(in->weights[first + i]));
        done = done && ot_sort(keys.items, in->heads + first, count, 1);
        if (done)
            memcpy(in->weights + first, keys.items, count * sizeof(double));
    }
    ot_free(keys.items);
    return done;
}

static bool take_sources(criterion *c)
{
    ot_sssp_march *march = c->march;
    for (size_t i = 0; i < march->improved.count; i++)
        if (!OT_PUSH(&c->correct, (uint32_t)march->improved.items[i].id))
            return false;
    march->improved.count = 0;
    return true;
}

bool ot_march_mcc(ot_sssp_march *march)
{
    criterion c = {.march = march};
    c.states = ot_alloc_zeroed(march->graph->vertex_count, sizeof *c.states);
    bool done = c.states && take_sources(&c) && (march->level % 2 == 0 || find_lightest(&c)) &&
                (march->level < 2 || sort_incoming(&c)) && label_neighbours(&c);
    while (done && c.labelled.count > 0)
        done = determine(&c) && label_neighbours(&c);
    ot_free(c.labelled.items);
    ot_free(c.correct.items);
    ot_free(c.states);
    ot_free(c.lightest);
    ot_free(c.unproven);
    ot_graph_free(&c.incoming);
    return done;
}
