/* How the time along a path depends on the slowness at each node: the matrix of tomography. */
#include <stdlib.h>

#include "base/error.h"
#include "eikonal/arrivals.h"
#include "eikonal/ground.h"
#include "eikonal/position.h"

typedef struct {
    size_t node, order;
    double length;
} term;

typedef OT_ARRAY(term) term_list;

static bool add_term(term_list *terms, size_t node, double length)
{
    term added = {node, terms->count, length};
    return length == 0 || OT_PUSH(terms, added);
}

/* A piece of a path that lies in one cell. Where the speed is smooth it is shared among the nodes
 * that it is interpolated from. */
static bool add_piece(term_list *terms, const ot_medium *medium, ot_index cell, ot_vec3 middle,
                      double length)
{
    size_t node = ot_node_of(medium, cell);
    ot_corners corners = ot_corners_at(medium, middle, NULL);
    if (ot_is_rough(medium, node) || corners.count == 0)
        return add_term(terms, node, length);
    for (int i = 0; i < corners.count; i++)
        if (!add_term(terms, corners.node[i], corners.weight[i] * length))
            return false;
    return true;
}

/* A segment with an end in a wall joins that to the node at its other end. */
static bool add_segment(term_list *terms, const ot_medium *medium, ot_vec3 from, ot_vec3 to)
{
    double length = ot_span(medium, from, to);
    ot_cell_walk walk = ot_cell_walk_of(medium, from, to);
    size_t first = ot_node_of(medium, walk.cell), last = ot_node_of(medium, walk.last);
    if (ot_is_wall(medium, first) || ot_is_wall(medium, last))
        return add_term(terms, ot_is_wall(medium, first) ? last : first, length);
    while (ot_cell_walk_next(&walk))
        if (!add_piece(terms, medium, walk.cell,
                       ot_step(from, walk.done - walk.share / 2, ot_sub(to, from)),
                       walk.share * length))
            return false;
    return true;
}

static int by_node(const void *left, const void *right)
{
    const term *a = left, *b = right;
    return a->node != b->node ? (a->node > b->node) - (a->node < b->node)
                              : (a->order > b->order) - (a->order < b->order);
}

static ot_status add_up(ot_table *out, term_list *terms, ot_error *err)
{
    if (terms->count > 0)
        qsort(terms->items, terms->count, sizeof *terms->items, by_node);
    size_t count = 0;
    for (size_t i = 0; i < terms->count; i++)
        if (count > 0 && terms->items[count - 1].node == terms->items[i].node)
            terms->items[count - 1].length += terms->items[i].length;
        else
            terms->items[count++] = terms->items[i];
    ot_status status = ot_table_create(out, count, 2, err);
    for (size_t i = 0; status == OT_OK && i < count; i++) {
        out->values[2 * i] = (double)terms->items[i].node;
        out->values[2 * i + 1] = terms->items[i].length;
    }
    return status;
}

ot_status ot_arrivals_sensitivity(ot_table *out, const ot_arrivals *arrivals, const double *from,
                                  ot_error *err)
{
    ot_table path;
    term_list terms = {0};
    ot_vec3 last = ot_vec3_of(0, 0, 0), next;
    *out = (ot_table){0};
    ot_status status = ot_arrivals_path(&path, arrivals, from, err);
    for (size_t row = 0; status == OT_OK && row < path.rows; row++) {
        if (!ot_locate(&next, &arrivals->medium, path.values + row * path.columns))
            continue;
        if (row > 0 && !add_segment(&terms, &arrivals->medium, last, next))
            status = ot_fail_memory(err);
        last = next;
    }
    if (status == OT_OK)
        status = add_up(out, &terms, err);
    ot_table_free(&path);
    ot_free(terms.items);
    return status;
}
