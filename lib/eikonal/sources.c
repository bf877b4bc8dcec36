#include "eikonal/sources.h"

#include <stdlib.h>

#include "base/error.h"
#include "base/memory.h"
#include "eikonal/ground.h"
#include "eikonal/position.h"
#include "eikonal/ranks/window.h"

/* A straight ray is right to third order in its length, but only while the slowness varies little.
 * The radius is in the longest side of a cell, and lies clear of any node's distance. */
static const double BALL_RADIUS = 3.1, SMOOTH_RATIO = 1.25, EVEN_RATIO = 1.01, MOST_BALL_NODES = 40;

/* The earliest offer for each node so far, so that memory follows the grid and not the sources. */
typedef struct {
    const ot_medium *medium;
    OT_ARRAY(ot_offer) offers;
    uint32_t *slots; /* for each node, its offer's place plus 1 */
} offer_book;

static double slowness_at(const ot_medium *medium, ot_vec3 position)
{
    ot_corners corners = ot_corners_at(medium, position, NULL);
    return ot_slowness_of(medium, ot_interpolate(&corners, medium->values, 1));
}

/* Sets `entry` to the node whose cell the source is in, or to the one that it is snapped to. */
static ot_status place(ot_point_source *source, ot_index *entry, const ot_medium *medium,
                       const double *row, bool has_start, ot_error *err)
{
    int dim = medium->frame.dim;
    *entry = ot_nearest_index(medium, source->position);
    bool is_in_wall = ot_is_wall(medium, ot_node_of(medium, *entry));
    if (is_in_wall && !ot_snap(entry, medium, source->position))
        return ot_fail(err, OT_EINVAL, "the source %s is in a wall; %s",
                       ot_point_text(row, dim).text,
                       medium->snap > 0 ? "no open node is as near as `snap`"
                                        : "move it, or join it to open ground with `snap`");
    size_t node = ot_node_of(medium, *entry);
    source->start = has_start ? row[dim] : 0;
    source->stretch = ot_stretch_at(medium, source->position);
    source->bend = medium->widest > 0 ? ot_sphere_bend(medium, source->position.y) : 0;
    source->slowness = is_in_wall || ot_is_rough(medium, node)
                           ? ot_slowness(medium, node)
                           : slowness_at(medium, source->position);
    if (!isfinite(source->start))
        return ot_fail(err, OT_EINVAL, "the source %s has no finite start time",
                       ot_point_text(row, dim).text);
    return OT_OK;
}

/* One source's offers. `near` is the book's medium, or on a rank a window of it. */
typedef struct {
    offer_book *book;
    const ot_medium *near;
    const ot_point_source *source;
    int32_t label;
} bidder;

static size_t booked_node(const bidder *b, size_t node)
{
    return b->book->medium->comm ? ot_window_own_node(b->near, b->book->medium, node) : node;
}

/* No time beats that of another rank's node. */
static double time_to_beat(const bidder *b, size_t node)
{
    size_t booked = booked_node(b, node);
    if (booked == SIZE_MAX)
        return -INFINITY;
    uint32_t slot = b->book->slots[booked];
    return slot ? b->book->offers.items[slot - 1].time : INFINITY;
}

/* Of equal offers the first stays. */
static bool offer(const bidder *b, size_t node, double elapsed)
{
    offer_book *book = b->book;
    ot_offer made = {booked_node(b, node), b->source->start + elapsed, b->label};
    if (!(made.time < time_to_beat(b, node)))
        return true;
    if (book->slots[made.node]) {
        book->offers.items[book->slots[made.node] - 1] = made;
        return true;
    }
    book->slots[made.node] = (uint32_t)book->offers.count + 1;
    return OT_PUSH(&book->offers, made);
}

/* By Simpson's rule, or beside walls the trapezoid's. */
static double smooth_ray_time(const bidder *b, ot_index index, double length)
{
    const ot_point_source *source = b->source;
    ot_vec3 ray = ot_sub(ot_position_of(b->near, index), source->position);
    double ends = (source->slowness + ot_slowness(b->near, ot_node_of(b->near, index))) / 2;
    double middle = slowness_at(b->near, ot_step(source->position, 0.5, ray));
    return (isnan(middle) ? ends : ends + 2 * (middle - ends) / 3) * length;
}

static ot_vec3 reach_of_ball(const ot_medium *medium, double stretch)
{
    ot_vec3 reach;
    for (int axis = 0; axis < 3; axis++)
        reach.at[axis] = ot_min(BALL_RADIUS * medium->h_max / (axis == 0 ? stretch : 1),
                                MOST_BALL_NODES * medium->h.at[axis]);
    return reach;
}

/* Where a jump is near, the speed in the box must be all but even. */
static bool is_smooth_in(const bidder *b, ot_index lo, ot_index hi)
{
    const ot_medium *medium = b->near;
    double least = INFINITY, most = 0;
    bool has_nan = false, has_jump = false;
    ot_index last_row = {{lo.at[0], hi.at[1], hi.at[2]}}, row = lo;
    do {
        size_t first = ot_node_of(medium, row), end = first + (size_t)(hi.at[0] - lo.at[0]) + 1;
        for (size_t node = first; node < end; node++) {
            least = ot_min(medium->values[node], least);
            most = ot_max(medium->values[node], most);
            has_nan |= isnan(medium->values[node]);
            has_jump |= medium->ground && medium->ground[node] & OT_AT_JUMP;
        }
    } while (ot_index_advance(&row, lo, last_row));
    double a = ot_slowness_of(medium, least) / b->source->slowness;
    double z = ot_slowness_of(medium, most) / b->source->slowness;
    double limit = has_jump ? EVEN_RATIO : SMOOTH_RATIO;
    return !has_nan && a <= limit && z <= limit && a >= 1 / limit && z >= 1 / limit;
}

static bool offer_in_ball(const bidder *b, ot_index lo, ot_index hi)
{
    const ot_medium *medium = b->near;
    double least_slowness =
        ot_max(b->source->slowness / SMOOTH_RATIO, medium->least_slowness * (1 - 1e-9));
    ot_index index = lo;
    do {
        size_t node = ot_node_of(medium, index);
        double length = ot_span(medium, b->source->position, ot_position_of(medium, index));
        if (length <= BALL_RADIUS * medium->h_max &&
            b->source->start + least_slowness * length < time_to_beat(b, node) &&
            !offer(b, node, smooth_ray_time(b, index, length)))
            return false;
    } while (ot_index_advance(&index, lo, hi));
    return true;
}

/* Whether all the nodes around start no later than the source does, as inside a raster's patch. */
static bool is_enclosed(const bidder *b, ot_index index)
{
    for (int side = 0; side < 2 * b->near->dim; side++) {
        ot_index other = ot_index_moved(index, side / 2, side % 2 ? -1 : 1);
        if (ot_is_inside(b->near, other) &&
            time_to_beat(b, ot_node_of(b->near, other)) > b->source->start)
            return false;
    }
    return true;
}

/* Sources that lie on nodes go first, which spares the offers that they would beat. */
static bool offer_own_nodes(offer_book *book, const ot_table *table)
{
    const ot_medium *medium = book->medium;
    size_t dim = (size_t)medium->frame.dim;
    for (size_t label = 0; label < table->rows; label++) {
        const double *row = table->values + label * table->columns;
        ot_point_source source = {.start = table->columns > dim ? row[dim] : 0};
        if (!ot_locate(&source.position, medium, row))
            continue;
        ot_index index = ot_nearest_index(medium, source.position);
        size_t node = ot_node_of(medium, index);
        if (ot_vec3_equal(source.position, ot_position_of(medium, index)) &&
            !ot_is_wall(medium, node) &&
            !offer(&(bidder){book, medium, &source, (int32_t)label}, node, 0))
            return false;
    }
    return true;
}

/* From a node, the march's own steps give the neighbours the same. */
static bool offer_by_cells(const bidder *b, ot_index entry)
{
    ot_vec3 position = b->source->position;
    if (ot_vec3_equal(position, ot_position_of(b->near, entry)))
        return offer(b, ot_node_of(b->near, entry), 0);
    for (int move = 0; move < OT_MOVES; move++) {
        ot_index index = ot_index_after(entry, move);
        double time = ot_time_to_node(b->near, position, index);
        if (time < INFINITY && !offer(b, ot_node_of(b->near, index), time))
            return false;
    }
    return true;
}

static bool make_offers(const bidder *b, ot_index entry, bool widely)
{
    const ot_medium *medium = b->near;
    ot_vec3 position = b->source->position, reach = reach_of_ball(medium, b->source->stretch);
    ot_corners corners = ot_corners_at(medium, position, NULL);
    if (corners.count == 0)
        return offer(b, ot_node_of(medium, entry),
                     b->source->slowness *
                         ot_span(medium, position, ot_position_of(medium, entry)));
    if (widely && (b->book->medium->comm || !is_enclosed(b, entry))) {
        ot_index lo = ot_nearest_index(medium, ot_sub(position, reach));
        ot_index hi = ot_nearest_index(medium, ot_add(position, reach));
        if (is_smooth_in(b, lo, hi))
            return offer_in_ball(b, lo, hi);
    }
    if (ot_is_rough(medium, corners.node[0]))
        return offer_by_cells(b, entry);
    for (int i = 0; i < corners.count; i++) {
        ot_index index = ot_index_of(medium, corners.node[i]);
        double length = ot_span(medium, position, ot_position_of(medium, index));
        if (!offer(b, corners.node[i], smooth_ray_time(b, index, length)))
            return false;
    }
    return true;
}

/* Every rank works out every source, from the speeds around it, and keeps its own nodes' offers. */
static ot_status place_all(ot_sources *sources, offer_book *book, const ot_table *table,
                           bool widely, ot_error *err)
{
    const ot_medium *medium = book->medium;
    bool has_start = table->columns > (size_t)medium->frame.dim;
    ot_vec3 reach = widely ? reach_of_ball(medium, 1) : ot_vec3_of(0, 0, 0);
    reach = ot_add(reach, ot_vec3_of(medium->snap, medium->snap, medium->snap));
    ot_medium near = *medium;
    ot_doubles speeds = {0};
    ot_status status = medium->comm || offer_own_nodes(book, table) ? OT_OK : ot_fail_memory(err);
    for (size_t label = 0; status == OT_OK && label < table->rows; label++) {
        ot_point_source *source = &sources->items[label];
        const double *row = table->values + label * table->columns;
        ot_index entry;
        status = ot_locate_or_fail(&source->position, medium, row, "source", err);
        if (status == OT_OK && medium->comm)
            status = ot_window_gather(&near, &speeds, medium, source->position, reach, err);
        if (status == OT_OK)
            status = place(source, &entry, &near, row, has_start, err);
        if (status == OT_OK &&
            !make_offers(&(bidder){book, &near, source, (int32_t)label}, entry, widely))
            status = ot_fail_memory(err);
    }
    ot_free(speeds.items);
    return status;
}

static int by_node(const void *left, const void *right)
{
    const ot_offer *a = left, *b = right;
    return (a->node > b->node) - (a->node < b->node);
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

    offer_book book = {
        medium, .slots = ot_alloc_zeroed(ot_frame_nodes(&medium->frame), sizeof *book.slots)};
    ot_status status =
        book.slots ? place_all(sources, &book, table, widely, err) : ot_fail_memory(err);
    ot_free(book.slots);
    sources->offers = book.offers.items;
    sources->offer_count = book.offers.count;
    if (sources->offer_count > 0)
        qsort(sources->offers, sources->offer_count, sizeof *sources->offers, by_node);
    return status;
}

void ot_sources_free(ot_sources *sources)
{
    ot_free(sources->items);
    ot_free(sources->offers);
    *sources = (ot_sources){0};
}

const ot_offer *ot_sources_offer(const ot_sources *sources, size_t node)
{
    if (sources->offer_count == 0)
        return NULL;
    return bsearch(&(ot_offer){.node = node}, sources->offers, sources->offer_count,
                   sizeof *sources->offers, by_node);
}
