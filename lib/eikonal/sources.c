#include "eikonal/sources.h"

#include <stdlib.h>

#include "base/error.h"
#include "base/memory.h"
#include "base/sort/sort.h"
#include "eikonal/position.h"
#include "eikonal/ranks/window.h"

/* A straight ray is right to third order in its length, but only while the slowness varies little.
 * The radius is in the longest side of a cell, and lies clear of any node's distance. */
static const double BALL_RADIUS = 3.1, SMOOTH_RATIO = 1.25, MOST_BALL_NODES = 40;

typedef OT_ARRAY(ot_offer) offer_list;

static double slowness_at(const ot_medium *medium, ot_vec3 position)
{
    ot_corners corners = ot_corners_at(medium, position, NULL);
    return ot_slowness_of(medium, ot_interpolate(&corners, medium->values, 1));
}

static ot_status place(ot_point_source *source, const ot_medium *medium, const double *row,
                       bool has_start, ot_error *err)
{
    int dim = medium->frame.dim;
    source->start = has_start ? row[dim] : 0;
    source->slowness = slowness_at(medium, source->position);
    if (isnan(source->slowness))
        return ot_fail(err, OT_EINVAL, "the source %s is in a wall; move it to open ground",
                       ot_point_text(row, dim).text);
    if (!isfinite(source->start))
        return ot_fail(err, OT_EINVAL, "the source %s has no finite start time",
                       ot_point_text(row, dim).text);
    return OT_OK;
}

/* By Simpson's rule, or beside walls the trapezoid's. */
static bool offer(offer_list *offers, const ot_medium *medium, const ot_point_source *source,
                  int32_t label, size_t node)
{
    ot_vec3 ray = ot_sub(ot_position_of(medium, ot_index_of(medium, node)), source->position);
    double ends = (source->slowness + ot_slowness(medium, node)) / 2;
    double middle = slowness_at(medium, ot_step(source->position, 0.5, ray));
    double mean = isnan(middle) ? ends : ends + 2 * (middle - ends) / 3;
    return OT_PUSH(offers, (ot_offer){node, source->start + mean * ot_length(ray), label});
}

static ot_vec3 reach_of_ball(const ot_medium *medium)
{
    ot_vec3 reach;
    for (int axis = 0; axis < 3; axis++)
        reach.at[axis] = ot_min(BALL_RADIUS * medium->h_max, MOST_BALL_NODES * medium->h.at[axis]);
    return reach;
}

/* Lists the nodes of the ball; none unless the speed is smooth in the box around it. */
static bool list_ball(ot_sizes *nodes, const ot_medium *medium, const ot_point_source *source)
{
    double radius = BALL_RADIUS * medium->h_max;
    ot_vec3 reach = reach_of_ball(medium);
    ot_index lo = ot_nearest_index(medium, ot_sub(source->position, reach));
    ot_index hi = ot_nearest_index(medium, ot_add(source->position, reach));
    ot_index index = lo;
    do {
        size_t node = ot_node_of(medium, index);
        double ratio = ot_slowness(medium, node) / source->slowness;
        if (!(ratio <= SMOOTH_RATIO && ratio >= 1 / SMOOTH_RATIO)) {
            nodes->count = 0;
            break;
        }
        if (ot_length(ot_sub(ot_position_of(medium, index), source->position)) <= radius &&
            !OT_PUSH(nodes, node))
            return false;
    } while (ot_index_advance(&index, lo, hi));
    return true;
}

static bool make_offers(offer_list *offers, const ot_medium *medium, const ot_point_source *source,
                        int32_t label, bool widely)
{
    ot_sizes ball = {0};
    bool has_memory = !widely || list_ball(&ball, medium, source);
    ot_corners corners = ot_corners_at(medium, source->position, NULL);
    const size_t *nodes = ball.count ? ball.items : corners.node;
    size_t count = ball.count ? ball.count : (size_t)corners.count;
    for (size_t i = 0; has_memory && i < count; i++)
        has_memory = offer(offers, medium, source, label, nodes[i]);
    ot_free(ball.items);
    return has_memory;
}

static void keep_own(offer_list *offers, size_t first, const ot_medium *window,
                     const ot_medium *medium)
{
    size_t end = offers->count;
    offers->count = first;
    for (size_t i = first; i < end; i++) {
        ot_offer offer = offers->items[i];
        offer.node = ot_window_own_node(window, medium, offer.node);
        if (offer.node != SIZE_MAX)
            offers->items[offers->count++] = offer;
    }
}

/* Every rank works out every source, from the speeds around it, and keeps its own nodes' offers. */
static ot_status place_all(ot_sources *sources, offer_list *offers, const ot_medium *medium,
                           const ot_table *table, bool widely, ot_error *err)
{
    bool has_start = table->columns > (size_t)medium->frame.dim;
    ot_vec3 reach = widely ? reach_of_ball(medium) : ot_vec3_of(0, 0, 0);
    ot_medium near = *medium;
    ot_doubles speeds = {0};
    ot_status status = OT_OK;
    for (size_t label = 0; status == OT_OK && label < table->rows; label++) {
        ot_point_source *source = &sources->items[label];
        const double *row = table->values + label * table->columns;
        size_t first = offers->count;
        status = ot_locate_or_fail(&source->position, &medium->whole, row, "source", err);
        if (status == OT_OK && medium->comm)
            status = ot_window_gather(&near, &speeds, medium, source->position, reach, err);
        if (status == OT_OK)
            status = place(source, &near, row, has_start, err);
        if (status == OT_OK && !make_offers(offers, &near, source, (int32_t)label, widely))
            status = ot_fail_memory(err);
        if (status == OT_OK && medium->comm)
            keep_own(offers, first, &near, medium);
    }
    ot_free(speeds.items);
    return status;
}

/* The sort is stable, so of equal offers the first source's stays. */
static bool keep_earliest(ot_sources *sources, const offer_list *offers)
{
    uint64_t *nodes = ot_alloc(offers->count, sizeof *nodes);
    uint32_t *ids = ot_alloc(offers->count, sizeof *ids);
    ot_offer *kept = sources->offers = ot_alloc(offers->count, sizeof *kept);
    bool has_memory = nodes && ids && kept;
    for (size_t i = 0; has_memory && i < offers->count; i++) {
        nodes[i] = offers->items[i].node;
        ids[i] = (uint32_t)i;
    }
    has_memory = has_memory && ot_sort(nodes, ids, offers->count, 1);
    for (size_t i = 0; has_memory && i < offers->count; i++) {
        ot_offer next = offers->items[ids[i]];
        if (i == 0 || nodes[i] != nodes[i - 1])
            kept[sources->offer_count++] = next;
        else if (next.time < kept[sources->offer_count - 1].time)
            kept[sources->offer_count - 1] = next;
    }
    ot_free(nodes);
    ot_free(ids);
    return has_memory;
}

ot_status ot_sources_place(ot_sources *sources, const ot_medium *medium, const ot_table *table,
                           bool widely, ot_error *err)
{
    *sources = (ot_sources){0};
    if (!table || table->rows == 0)
        return OT_OK;
    size_t dim = (size_t)medium->frame.dim;
    if (table->columns != dim && table->columns != dim + 1)
        return ot_fail(err, OT_EINVAL,
                       "the sources have %zu column%s; give %zu coordinates and perhaps a time",
                       table->columns, ot_plural(table->columns), dim);
    sources->items = table->rows < INT32_MAX ? ot_alloc(table->rows, sizeof *sources->items) : NULL;
    if (!sources->items)
        return ot_fail_memory(err);
    sources->count = table->rows;

    offer_list offers = {0};
    ot_status status = place_all(sources, &offers, medium, table, widely, err);
    if (status == OT_OK && !keep_earliest(sources, &offers))
        status = ot_fail_memory(err);
    ot_free(offers.items);
    return status;
}

void ot_sources_free(ot_sources *sources)
{
    ot_free(sources->items);
    ot_free(sources->offers);
    *sources = (ot_sources){0};
}

static int by_node(const void *left, const void *right)
{
    const ot_offer *a = left, *b = right;
    return (a->node > b->node) - (a->node < b->node);
}

const ot_offer *ot_sources_offer(const ot_sources *sources, size_t node)
{
    if (sources->offer_count == 0)
        return NULL;
    return bsearch(&(ot_offer){.node = node}, sources->offers, sources->offer_count,
                   sizeof *sources->offers, by_node);
}
