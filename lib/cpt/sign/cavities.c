/* Which closed pieces are cavities.
 *
 * From the largest down, each piece adds up the weights of those that wholly hold it. If that says
 * solid, it takes the weight that brings the winding number inside it to 0; otherwise, to 1. Pieces
 * that cross or touch do not hold each other, so they unite. The open pieces count as one. */
#include "base/sort/sort.h"
#include "cpt/search/kernels.h"
#include "cpt/sign/crossing.h"
#include "cpt/sign/intersect.h"
#include "cpt/sign/solid.h"

typedef struct {
    ot_solid *solid;
    const ot_topology *topology;
    const ot_model *model;
    size_t open;       /* stands for all the open pieces in the two arrays below */
    int32_t *weights;  /* of each closed piece; 0 until it is decided */
    int32_t *windings; /* of each piece about the current one */
    ot_ids holders;    /* the pieces whose windings were touched */
    ot_ids slots;
} nesting;

static size_t holder_of(const nesting *n, uint32_t element)
{
    uint32_t piece = n->topology->piece_of[element];
    return n->topology->pieces.items[piece].is_open ? n->open : piece;
}

static bool collect(nesting *n, ot_box3 box)
{
    n->slots.count = 0;
    return n->model->kernels->collect(n->model, box, &n->slots);
}

/* Adds the crossings of the ray to `point` to the windings: the open pieces', or everyone's. */
static bool wind_about(nesting *n, ot_vec3 point, bool open_only)
{
    n->windings[n->open] = 0;
    if (!collect(n, ot_ray_to(point, 0)))
        return false;
    for (size_t i = 0; i < n->slots.count; i++) {
        uint32_t slot = n->slots.items[i], element = n->model->ids[slot];
        size_t holder = holder_of(n, element);
        double at = 0;
        int crossing = ot_cross_slot(n->model, slot, point, 0, &at) * n->solid->weights[element];
        if (crossing == 0 || at >= point.x || n->weights[holder] == 0 ||
            (open_only && holder != n->open))
            continue;
        n->windings[holder] += crossing;
        if (!open_only && !OT_PUSH(&n->holders, (uint32_t)holder))
            return false;
    }
    n->windings[n->open] = ot_solid_holds(n->solid, point, n->windings[n->open]);
    return true;
}

/* Clears the winding of every piece that an element of the current one touches. */
static bool discount_touched(nesting *n, uint32_t element, size_t *holder_count)
{
    const ot_model *model = n->model;
    ot_vec3 corners[3];
    for (int corner = 0; corner < 3; corner++)
        corners[corner] = ot_mesh_corner(model->mesh, element, corner);
    if (!collect(n, ot_box3_around(corners, 3)))
        return false;
    for (size_t i = 0; i < n->slots.count; i++) {
        uint32_t slot = n->slots.items[i];
        int32_t *winding = &n->windings[holder_of(n, model->ids[slot])];
        if (*winding &&
            ot_elements_intersect(corners, model->elements[slot].corners, model->mesh->corners)) {
            *winding = 0;
            --*holder_count;
        }
    }
    if (n->windings[n->open] == 0)
        return true;

    /* A piece can leave an open surface through a hole, without touching it. */
    bool done = wind_about(n, corners[0], true);
    *holder_count -= n->windings[n->open] == 0;
    return done;
}

static bool weigh_piece(nesting *n, size_t index)
{
    const ot_piece *piece = &n->topology->pieces.items[index];
    const uint32_t *members = n->topology->members + piece->first;
    n->holders.count = 0;
    if (!wind_about(n, ot_mesh_corner(n->model->mesh, members[0], 0), false) ||
        !OT_PUSH(&n->holders, (uint32_t)n->open))
        return false;

    size_t holder_count = 0; /* a holder may be listed twice; then the loop below just runs on */
    for (size_t i = 0; i < n->holders.count; i++)
        holder_count += n->windings[n->holders.items[i]] != 0;
    for (size_t i = 0; i < piece->count && holder_count > 0; i++)
        if (!discount_touched(n, members[i], &holder_count))
            return false;

    int32_t cover = 0;
    for (size_t i = 0; i < n->holders.count; i++) {
        uint32_t holder = n->holders.items[i];
        cover += n->windings[holder] != 0 ? n->weights[holder] : 0;
        n->windings[holder] = 0;
    }
    n->weights[index] = cover > 0 ? -cover : 1 - cover;
    return true;
}

static bool weigh_all(nesting *n, const double *volumes)
{
    const ot_piece *pieces = n->topology->pieces.items;
    uint64_t *keys = ot_alloc(n->open, sizeof *keys);
    uint32_t *order = ot_alloc(n->open, sizeof *order);
    size_t count = 0;
    bool done = keys && order;
    for (uint32_t piece = 0; done && piece < n->open; piece++) {
        if (!pieces[piece].is_open && pieces[piece].count > 0) {
            keys[count] = ot_sort_key(-volumes[piece]);
            order[count++] = piece;
        }
    }
    done = done && ot_sort(keys, order, count, 1);
    for (size_t i = 0; done && i < count; i++)
        done = weigh_piece(n, order[i]);
    ot_free(keys);
    ot_free(order);
    return done;
}

bool ot_find_cavities(ot_solid *solid, const ot_topology *topology, const ot_model *model,
                      const double *volumes)
{
    nesting n = {
        .solid = solid, .topology = topology, .model = model, .open = topology->pieces.count};
    n.weights = ot_alloc_zeroed(n.open + 1, sizeof *n.weights);
    n.windings = ot_alloc_zeroed(n.open + 1, sizeof *n.windings);
    bool done = n.weights && n.windings;
    if (done) {
        n.weights[n.open] = 1;
        done = weigh_all(&n, volumes);
    }
    for (uint32_t element = 0; done && element < model->count; element++) {
        int32_t weight = n.weights[holder_of(&n, element)];
        solid->weights[element] *= weight;
        solid->has_cavities |= weight < 0;
    }
    ot_free(n.weights);
    ot_free(n.windings);
    ot_free(n.holders.items);
    ot_free(n.slots.items);
    return done;
}
