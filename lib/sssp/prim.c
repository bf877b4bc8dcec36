/* Prim's algorithm (section 6.2.2). Its queue orders whole edges and lowers their keys in place,
 * which the heap in base/ does not do. */
#include "base/parallel.h"
#include "sssp/forest.h"

enum { REPORT_EDGES = 1 << 16 };

#define UNSEEN OT_NO_VERTEX
#define IN_TREE (OT_NO_VERTEX - 1)

/* The lightest edge from the tree to a vertex outside it. */
typedef struct {
    double weight;
    uint32_t outside, inside;
} link;

typedef struct {
    link *links; /* a binary heap */
    size_t count;
    uint32_t *places; /* of each vertex's link in it, or UNSEEN or IN_TREE */
} fringe;

static ot_edge edge_of(link l)
{
    return ot_edge_between(l.inside, l.outside, l.weight);
}

static bool precedes(link a, link b)
{
    return ot_edge_precedes(edge_of(a), edge_of(b));
}

static void put(fringe *f, size_t place, link l)
{
    f->links[place] = l;
    f->places[l.outside] = (uint32_t)place;
}

static void rise(fringe *f, size_t hole, link l)
{
    for (; hole > 0 && precedes(l, f->links[(hole - 1) / 2]); hole = (hole - 1) / 2)
        put(f, hole, f->links[(hole - 1) / 2]);
    put(f, hole, l);
}

static link take_lightest(fringe *f)
{
    link lightest = f->links[0];
    size_t count = --f->count, hole = 0;
    for (size_t child = 1; child < count; hole = child, child = 2 * hole + 1) {
        child += precedes(f->links[child + 1], f->links[child]);
        put(f, hole, f->links[child]);
    }
    if (hole < count)
        rise(f, hole, f->links[count]);
    return lightest;
}

static void link_neighbours(fringe *f, const ot_graph *graph, uint32_t vertex)
{
    for (size_t arc = graph->first[vertex]; arc < graph->first[vertex + 1]; arc++) {
        link l = {graph->weights[arc], graph->heads[arc], vertex};
        uint32_t place = f->places[l.outside];
        if (place == UNSEEN)
            rise(f, f->count++, l);
        else if (place != IN_TREE && precedes(l, f->links[place]))
            rise(f, place, l);
    }
}

/* `reverse` is NULL for a symmetric graph. */
static void grow_from(ot_edges *forest, fringe *f, const ot_graph *graph, const ot_graph *reverse,
                      uint32_t vertex, const ot_run *run)
{
    for (;;) {
        f->places[vertex] = IN_TREE;
        link_neighbours(f, graph, vertex);
        if (reverse)
            link_neighbours(f, reverse, vertex);
        if (f->count == 0)
            return;
        link next = take_lightest(f);
        forest->items[forest->count++] = edge_of(next);
        vertex = next.outside;
        if (forest->count % REPORT_EDGES == 0)
            ot_run_report(run, (double)forest->count / (double)graph->vertex_count);
    }
}

bool ot_forest_prim(ot_edges *forest, const ot_graph *graph, const ot_run *run)
{
    size_t count = graph->vertex_count;
    ot_graph reverse = {0};
    fringe f = {.links = ot_alloc(count, sizeof *f.links),
                .places = ot_alloc(count, sizeof *f.places)};
    bool done = f.links && f.places && (graph->symmetric || ot_graph_reverse(&reverse, graph));
    for (size_t v = 0; done && v < count; v++)
        f.places[v] = UNSEEN;
    for (uint32_t v = 0; done && v < count; v++)
        if (f.places[v] == UNSEEN)
            grow_from(forest, &f, graph, graph->symmetric ? NULL : &reverse, v, run);
    ot_graph_free(&reverse);
    ot_free(f.links);
    ot_free(f.places);
    return done;
}
