/* Kruskal's algorithm (section 6.2.1), sorting no more than it must: the edges are split about a
 * pivot, and once the light ones are done, most of the heavy ones lie within a tree and drop out
 * unsorted. */
#include "base/parallel.h"
#include "base/sample.h"
#include "base/sort/sort.h"
#include "base/union_find.h"
#include "sssp/forest.h"

/* Edges that fit the cache are sorted rather than split again; the union-find is fetched some edges
 * ahead; and a short list is not worth thinning. */
enum {
    SORT_LIMIT = 1 << 16,
    PIVOT_SAMPLES = 15,
    LOOK_AHEAD = 16,
    THINNING_FLOOR = 1024,
};

typedef struct {
    ot_edges *forest;
    const ot_run *run;
    size_t vertex_count;
    uint32_t *sets;
    uint64_t *keys; /* scratch, SORT_LIMIT long */
    uint32_t *order;
    uint64_t random;
} kruskal;

static void offer(kruskal *k, ot_edge edge)
{
    k->forest->items[k->forest->count] = edge;
    k->forest->count += ot_union_find_join(k->sets, edge.from, edge.to);
}

static bool sort_edges(kruskal *k, const ot_edge *edges, size_t count)
{
    for (uint32_t i = 0; i < count; i++) {
        k->keys[i] = ot_sort_key(edges[i].weight);
        k->order[i] = i;
    }
    bool done = ot_sort(k->keys, k->order, count, 1);
    for (size_t start = 0, end; done && start < count; start = end) {
        for (end = start + 1; end < count && k->keys[end] == k->keys[start];)
            end++;
        if (end - start == 1)
            continue;
        for (size_t i = start; i < end; i++)
            k->keys[i] = ot_edge_ends(edges[k->order[i]]);
        done = ot_sort(k->keys + start, k->order + start, end - start, 1);
    }
    return done;
}

static bool offer_sorted(kruskal *k, const ot_edge *edges, size_t count)
{
    if (!sort_edges(k, edges, count))
        return false;
    for (size_t i = 0; i < count; i++) {
        const ot_edge *ahead = &edges[k->order[ot_size_min(i + LOOK_AHEAD, count - 1)]];
        __builtin_prefetch(&k->sets[ahead->from]);
        __builtin_prefetch(&k->sets[ahead->to]);
        offer(k, edges[k->order[i]]);
    }
    ot_run_report(k->run, (double)k->forest->count / (double)(k->vertex_count + 1));
    return true;
}

/* The median of a random sample; lower where there are far more edges than a forest can use. */
static ot_edge choose_pivot(kruskal *k, const ot_edge *edges, size_t count)
{
    ot_edge sample[PIVOT_SAMPLES];
    for (size_t i = 0; i < PIVOT_SAMPLES; i++) {
        ot_edge edge = edges[ot_random_place(&k->random, count)];
        size_t place = i;
        for (; place > 0 && ot_edge_precedes(edge, sample[place - 1]); place--)
            sample[place] = sample[place - 1];
        sample[place] = edge;
    }
    return sample[count / 8 > k->vertex_count ? 1 : PIVOT_SAMPLES / 2];
}

/* Moves the edges that precede the pivot to the front, without a branch, and counts them. */
static size_t partition(ot_edge *edges, size_t count, ot_edge pivot)
{
    size_t light = 0;
    for (size_t i = 0; i < count; i++) {
        ot_edge edge = edges[i];
        edges[i] = edges[light];
        edges[light] = edge;
        light += ot_edge_precedes(edge, pivot);
    }
    return light;
}

/* Where edges outnumber vertices, it pays to point every vertex at its root first. A set's root is
 * its lowest member, so one ascending pass does that. */
static size_t keep_joining(kruskal *k, ot_edge *edges, size_t count)
{
    uint32_t *sets = k->sets;
    bool is_flat = count > k->vertex_count / 8;
    for (size_t v = 0; is_flat && v < k->vertex_count; v++)
        sets[v] = sets[sets[v]];
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        ot_edge edge = edges[kept] = edges[i];
        kept += is_flat ? sets[edge.from] != sets[edge.to]
                        : ot_union_find_find(sets, edge.from) != ot_union_find_find(sets, edge.to);
    }
    return kept;
}

static bool offer_all(kruskal *k, ot_edge *edges, size_t count)
{
    while (count > SORT_LIMIT && k->forest->count + 1 < k->vertex_count) {
        ot_edge pivot = choose_pivot(k, edges, count);
        size_t light = partition(edges, count, pivot);
        if (!offer_all(k, edges, light))
            return false;
        offer(k, pivot);
        edges += light;
        count = keep_joining(k, edges, count - light);
    }
    return count > SORT_LIMIT || offer_sorted(k, edges, count);
}

/* On roads and meshes, a step of Boruvka's settles most edges for less than sorting them costs. */
static bool thin_out(ot_contraction *c)
{
    bool pays =
        c->edge_count > THINNING_FLOOR && c->edge_count <= OT_SPARSE_DEGREE * c->vertex_count;
    while (pays) {
        size_t before = c->edge_count;
        if (!ot_boruvka_step(c))
            return false;
        pays = c->edge_count > THINNING_FLOOR && c->edge_count <= before / 3 * 2;
    }
    return true;
}

bool ot_forest_kruskal(ot_edges *forest, const ot_graph *graph, const ot_run *run)
{
    ot_contraction c;
    bool done = ot_contraction_start(&c, forest, graph, run) && thin_out(&c);
    kruskal k = {.forest = forest,
                 .run = run,
                 .vertex_count = graph->vertex_count,
                 .sets = c.trees,
                 .keys = ot_alloc(SORT_LIMIT, sizeof *k.keys),
                 .order = ot_alloc(SORT_LIMIT, sizeof *k.order)};
    done = done && k.keys && k.order && offer_all(&k, c.edges, c.edge_count);
    ot_contraction_free(&c);
    ot_free(k.keys);
    ot_free(k.order);
    return done;
}
