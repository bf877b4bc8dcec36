/* Marching through a ring of distance cells (section 4.7.1).
 *
 * The thesis makes cells as wide as the least weight, so that the whole first cell is correct.
 * That fails at weight zero and crawls at high ratios. Here cells may be wider, and a vertex that
 * falls after its scan is scanned again. The width follows how often that happens; if the rescans
 * still outgrow a fixed multiple of the graph, Dijkstra's heap takes over. */
#include "base/sample.h"
#include "base/sort/sort.h"
#include "sssp/bands.h"
#include "sssp/march.h"

enum {
    SAMPLES = 512,
    EPOCH_SCANS = 2048, /* the least work between changes of width */
    SMALL_BATCH = 32,
    MANY_REOPENED = 4, /* one scan in so many */
    FEW_REOPENED = 16,
    WORK_ALLOWED = 3 /* times the size of the graph */
};

/* Arcs lighter than a cell that a vertex should have. At 1 they would link up in long chains. */
static const double LIGHT_ARCS = 0.5;

typedef struct {
    ot_march *march;
    ot_bands bands;
    ot_ids batch;
    double width, reach;
    size_t batches, scans_before, reopened_before; /* of this epoch */
    size_t queued;                                 /* ids in the rings */
} cell_march;

static bool choose_width(cell_march *cells)
{
    const ot_graph *graph = cells->march->graph;
    uint64_t keys[SAMPLES];
    uint32_t arcs[SAMPLES];
    size_t count = 0;
    for (uint32_t i = 0; i < ot_size_min(SAMPLES, graph->arc_count); i++) {
        arcs[count] = (uint32_t)ot_sample_place(i, graph->arc_count);
        keys[count] = ot_sort_key(graph->weights[arcs[count]]);
        count += graph->weights[arcs[count]] > 0;
    }
    if (!ot_sort(keys, arcs, count, 1))
        return false;
    size_t light = (size_t)((double)count * LIGHT_ARCS / (double)cells->march->degree);
    cells->width = count ? graph->weights[arcs[light]] : 1;
    cells->reach = count ? graph->weights[arcs[count - 1]] : 1;
    return true;
}

static bool queue_improved(cell_march *cells)
{
    ot_march *march = cells->march;
    size_t count = march->improved.count;
    cells->queued += count;
    march->improved.count = 0;
    return ot_bands_push_all(&cells->bands, march->improved.items, count);
}

/* Puts the pending ones among the batch, from `first` on, back in `improved`. */
static bool hand_back(cell_march *cells, size_t first)
{
    ot_march *march = cells->march;
    for (size_t i = first; i < cells->batch.count; i++) {
        uint32_t vertex = cells->batch.items[i];
        if (ot_march_is_pending(march, vertex) &&
            !OT_PUSH(&march->improved, (ot_heap_entry){ot_march_distance(march, vertex), vertex}))
            return false;
    }
    return true;
}

/* Moves the rings' pending vertices to `improved`, and frees the rings. */
static bool empty_rings(cell_march *cells)
{
    cells->batch.count = cells->queued = 0;
    bool done = ot_bands_list(&cells->bands, &cells->batch) && hand_back(cells, 0);
    ot_bands_free(&cells->bands);
    return done;
}

static bool fill_rings(cell_march *cells)
{
    double least = DBL_MAX;
    for (size_t i = 0; i < cells->march->improved.count; i++)
        least = fmin(least, cells->march->improved.items[i].key);
    return ot_bands_create(&cells->bands, least, cells->width, 2 * cells->reach) &&
           queue_improved(cells);
}

/* An epoch is long enough to pay for refilling the ring. */
static bool adapt_width(cell_march *cells)
{
    const ot_march *march = cells->march;
    size_t scans = march->scans - cells->scans_before;
    if (scans + cells->batches < EPOCH_SCANS + cells->queued / 8)
        return true;
    size_t reopened = march->reopened - cells->reopened_before;
    double factor = 1;
    if (reopened > scans / MANY_REOPENED)
        factor = 0.25;
    else if (reopened <= scans / FEW_REOPENED && scans < SMALL_BATCH * cells->batches)
        factor = reopened <= scans / FEW_REOPENED / FEW_REOPENED ? 4 : 2;
    cells->batches = 0;
    cells->scans_before = march->scans;
    cells->reopened_before = march->reopened;
    if (factor == 1 || !isnormal(cells->width * factor))
        return true;
    cells->width *= factor;
    return empty_rings(cells) && fill_rings(cells);
}

static bool is_over_budget(const ot_march *march)
{
    const ot_graph *graph = march->graph;
    return march->scans + march->arcs_scanned >
           WORK_ALLOWED * (graph->vertex_count + graph->arc_count);
}

/* A vertex can be in a cell many times and fall in between, so even one cell may break the budget.
 * The rest of it then waits in `improved`. */
static bool scan_first_cell(cell_march *cells)
{
    ot_ids *batch = &cells->batch;
    if (!ot_bands_take(&cells->bands, batch))
        return false;
    cells->queued -= batch->count;
    cells->batches++;
    size_t at = 0;
    for (size_t taken; at < batch->count && !is_over_budget(cells->march); at += taken) {
        taken = ot_march_scan(cells->march, batch->items + at, batch->count - at);
        if (taken == 0 || !queue_improved(cells))
            return false;
    }
    return hand_back(cells, at);
}

bool ot_march_cells(ot_march *march)
{
    cell_march cells = {.march = march, .bands = ot_bands_choose(march->graph)};
    bool done = choose_width(&cells) && fill_rings(&cells);
    while (done && cells.queued > 0 && !is_over_budget(march))
        done = scan_first_cell(&cells) && adapt_width(&cells);
    done = done && empty_rings(&cells) && ot_march_dijkstra(march);
    ot_bands_free(&cells.bands);
    ot_free(cells.batch.items);
    return done;
}
