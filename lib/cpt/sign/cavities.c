/* Which closed pieces are cavities: a closed shell inside a solid is one.
 *
 * From the largest down, each piece adds up the weights of those that wholly hold it. If that says
 * solid, it takes the weight that brings the winding number inside it to 0; otherwise, to 1. A
 * solid does not hold what crosses or touches it, so those unite. The open pieces count as one. */
#include "base/sort/sort.h"
#include "cpt/search/kernels.h"
#include "cpt/sign/crossing.h"
#include "cpt/sign/intersect.h"
#include "cpt/sign/sight.h"
#include "cpt/sign/solid.h"

enum { SAMPLES = 15, LINES = 32 };

/* In a nest this deep, a piece asks only the shell around it, if their pairs of elements are few.
 */
enum { DEEP = 16, FEW_PAIRS = 1 << 18 };

typedef struct {
    int32_t weight;  /* 0 until it is decided */
    int32_t winding; /* about the current piece; 0 once it is known not to hold it */
    uint32_t depth;
    bool is_listed, is_touched;
} shell;

typedef struct {
    ot_solid *solid;
    const ot_topology *topology;
    const ot_model *model;
    uint32_t open; /* the shell that stands for all the open pieces */
    shell *shells;
    ot_ids holders, slots;
    size_t holder_count; /* of those that may still hold the current piece */
    ot_patch patch;      /* the current piece */
    bool has_deep_nest;
} nesting;

static uint32_t holder_of(const nesting *n, uint32_t element)
{
    uint32_t piece = n->topology->piece_of[element];
    return n->topology->pieces.items[piece].is_open ? n->open : piece;
}

static bool collect(nesting *n, ot_box3 box)
{
    n->slots.count = 0;
    return n->model->kernels->collect(n->model, box, &n->slots);
}

static void corners_of(ot_vec3 corners[3], const nesting *n, uint32_t element)
{
    for (int corner = 0; corner < 3; corner++)
        corners[corner] = ot_mesh_corner(n->model->mesh, element, corner);
}

/* 1 if the ray along x enters a shell through this slot before it reaches `point`, -1 if it leaves.
 */
static int crossing_before(const nesting *n, uint32_t slot, ot_vec3 point, double *at)
{
    int crossing = ot_cross_slot(n->model, slot, point, 0, at);
    return crossing && *at < point.x ? crossing * n->solid->weights[n->model->ids[slot]] : 0;
}

/* The open pieces' winding number, to the nearest whole one. */
static int32_t with_boundary(const nesting *n, ot_vec3 point, int32_t crossings)
{
    ot_winding_estimate rest =
        ot_boundary_winding(&n->solid->boundary, (ot_box3){point, point}, 1e-3);
    return (int32_t)lround(crossings + rest.value);
}

static bool wind_one(nesting *n, uint32_t holder, ot_vec3 point, int32_t *winding)
{
    if (!collect(n, ot_ray_to(point, 0)))
        return false;
    int32_t sum = 0;
    for (size_t i = 0; i < n->slots.count; i++) {
        double at = 0;
        if (holder_of(n, n->model->ids[n->slots.items[i]]) == holder)
            sum += crossing_before(n, n->slots.items[i], point, &at);
    }
    *winding = holder == n->open ? with_boundary(n, point, sum) : sum;
    return true;
}

/* Lists the decided shells that wind about `point`. */
static bool find_holders(nesting *n, ot_vec3 point)
{
    n->holders.count = n->holder_count = 0;
    n->shells[n->open].is_listed = true;
    if (!collect(n, ot_ray_to(point, 0)) || !OT_PUSH(&n->holders, n->open))
        return false;
    for (size_t i = 0; i < n->slots.count; i++) {
        uint32_t holder = holder_of(n, n->model->ids[n->slots.items[i]]);
        shell *s = &n->shells[holder];
        double at = 0;
        int crossing = s->weight ? crossing_before(n, n->slots.items[i], point, &at) : 0;
        if (crossing && !s->is_listed && !OT_PUSH(&n->holders, holder))
            return false;
        s->is_listed |= crossing != 0;
        s->winding += crossing;
    }
    n->shells[n->open].winding = with_boundary(n, point, n->shells[n->open].winding);
    for (size_t i = 0; i < n->holders.count; i++)
        n->holder_count += n->shells[n->holders.items[i]].winding != 0;
    return true;
}

static void discount(nesting *n, shell *s)
{
    n->holder_count -= s->winding != 0;
    s->winding = 0;
}

/* As on maps, a ring that meets another only at points, and stays inside it, is a hole. */
static bool check_grazed(nesting *n, uint32_t holder, const ot_vec3 ends[2])
{
    for (int end = 0; end < 2; end++) {
        int32_t winding;
        if (!wind_one(n, holder, ot_step(ends[end], 1e-3, ot_sub(ends[!end], ends[end])), &winding))
            return false;
        if (winding == 0)
            discount(n, &n->shells[holder]);
    }
    return true;
}

/* Discounts the solids that an element of the current piece touches, and marks the cavities. */
static bool check_contacts(nesting *n, uint32_t element)
{
    const ot_model *model = n->model;
    ot_vec3 corners[3];
    uint32_t grazed = n->open;
    corners_of(corners, n, element);
    if (!collect(n, ot_box3_around(corners, 3)))
        return false;
    for (size_t i = 0; i < n->slots.count; i++) {
        uint32_t slot = n->slots.items[i], holder = holder_of(n, model->ids[slot]);
        shell *s = &n->shells[holder];
        if (s->is_touched || (s->winding == 0 && s->weight >= 0))
            continue;
        ot_meeting meeting =
            ot_elements_meet(corners, model->elements[slot].corners, model->mesh->corners);
        if (meeting != OT_APART && s->weight < 0) {
            if (!s->is_listed && !OT_PUSH(&n->holders, holder))
                return false;
            s->is_listed = s->is_touched = true;
        } else if (meeting == OT_GRAZING) {
            grazed = holder;
        } else if (meeting == OT_MEETING && (holder != n->open || s->winding > 0)) {
            discount(n, s);
        }
    }
    return grazed == n->open || check_grazed(n, grazed, corners);
}

/* Counts the points just inside the current piece that a shell winds about. */
static bool count_held(nesting *n, uint32_t holder, int *held)
{
    *held = 0;
    for (int i = 0; i < SAMPLES; i++) {
        ot_patch_sample sample = ot_patch_draw(&n->patch, i);
        int32_t winding;
        if (!wind_one(n, holder, ot_step(sample.point, -1e-6 / n->model->scale, sample.normal),
                      &winding))
            return false;
        *held += winding != 0;
    }
    return true;
}

/* A piece can leave an open surface through a hole, or be in plain sight through one. */
static bool check_open_holder(nesting *n)
{
    ot_sight sight = {0};
    int held;
    if (!count_held(n, n->open, &held))
        return false;
    ot_look(&sight, n->model, &n->patch, LINES);
    if (held < SAMPLES || 8 * sight.front > LINES)
        discount(n, &n->shells[n->open]);
    return true;
}

/* A cavity holds what lies mostly in it, as a block that stands on its floor does. */
static bool sum_cover(nesting *n, int32_t *cover, uint32_t *depth)
{
    for (size_t i = 0; i < n->holders.count; i++) {
        uint32_t holder = n->holders.items[i];
        shell *s = &n->shells[holder];
        int held = s->winding ? SAMPLES : 0;
        if (s->is_touched && !count_held(n, holder, &held))
            return false;
        if (2 * held > SAMPLES)
            *cover += holder == n->open ? s->winding : s->weight, ++*depth;
        *s = (shell){.weight = s->weight, .depth = s->depth};
    }
    return true;
}

/* The shell that the ray to `point` has just entered, or else `open`. */
static bool find_parent(nesting *n, ot_vec3 point, uint32_t *parent)
{
    ot_box3 ray = {point, point};
    double last = -INFINITY;
    *parent = n->open;
    for (double length = 1e-5 / n->model->scale; last < ray.lo.x && length * n->model->scale < 16;
         length *= 4) {
        ray.lo.x = point.x - length;
        if (!collect(n, ray))
            return false;
        for (size_t i = 0; i < n->slots.count; i++) {
            uint32_t holder = holder_of(n, n->model->ids[n->slots.items[i]]);
            double at = 0;
            int crossing =
                n->shells[holder].weight ? crossing_before(n, n->slots.items[i], point, &at) : 0;
            if (crossing && at > last)
                last = at, *parent = crossing > 0 ? holder : n->open;
        }
    }
    return true;
}

static bool is_clear_of(const nesting *n, const ot_piece *piece, const ot_piece *other)
{
    if ((size_t)piece->count * other->count > FEW_PAIRS)
        return false;
    for (size_t i = 0; i < piece->count; i++) {
        ot_vec3 a[3], b[3];
        corners_of(a, n, n->topology->members[piece->first + i]);
        for (size_t j = 0; j < other->count; j++) {
            corners_of(b, n, n->topology->members[other->first + j]);
            if (ot_elements_meet(a, b, n->model->mesh->corners) != OT_APART)
                return false;
        }
    }
    return true;
}

static bool weigh_piece(nesting *n, uint32_t index)
{
    const ot_piece *pieces = n->topology->pieces.items, *piece = &pieces[index];
    const uint32_t *members = n->topology->members + piece->first;
    ot_vec3 corners[3];
    corners_of(corners, n, members[0]);
    ot_vec3 point = ot_step(corners[0], 0.37, ot_sub(corners[1], corners[0]));
    uint32_t parent = n->open, depth = 0;
    if (n->has_deep_nest && !find_parent(n, point, &parent))
        return false;
    if (n->shells[parent].depth >= DEEP && is_clear_of(n, piece, &pieces[parent])) {
        n->shells[index] = (shell){.weight = n->shells[parent].weight > 0 ? -1 : 1, .depth = DEEP};
        return true;
    }

    bool done = find_holders(n, point) &&
                (n->holder_count == 0 || ot_patch_set(&n->patch, members, piece->count)) &&
                (n->shells[n->open].winding <= 0 || check_open_holder(n));
    for (size_t i = 0; done && i < piece->count && n->holder_count > 0; i++)
        done = check_contacts(n, members[i]);
    int32_t cover = 0;
    done = done && sum_cover(n, &cover, &depth);
    n->shells[index] = (shell){.weight = cover > 0 ? -cover : 1 - cover, .depth = depth};
    n->has_deep_nest |= depth >= DEEP;
    return done;
}

/* Turns a piece outward, and returns its volume, up to a constant factor. */
static double turn_outward(const nesting *n, const ot_piece *piece)
{
    const ot_mesh *mesh = n->model->mesh;
    const uint32_t *members = n->topology->members + piece->first;
    ot_vec3 apex = ot_mesh_corner(mesh, members[0], 0);
    double volume = 0;
    for (size_t i = 0; i < piece->count; i++)
        volume += n->solid->weights[members[i]] *
                  ot_dot(ot_sub(ot_mesh_corner(mesh, members[i], 0), apex),
                         ot_mesh_normal(mesh, members[i]));
    for (size_t i = 0; volume < 0 && i < piece->count; i++)
        n->solid->weights[members[i]] *= -1;
    return fabs(volume);
}

static bool weigh_all(nesting *n)
{
    const ot_piece *pieces = n->topology->pieces.items;
    uint64_t *keys = ot_alloc(n->open, sizeof *keys);
    uint32_t *order = ot_alloc(n->open, sizeof *order);
    size_t count = 0;
    bool done = keys && order;
    for (uint32_t piece = 0; done && piece < n->open; piece++) {
        if (!pieces[piece].is_open && pieces[piece].count > 0) {
            keys[count] = ot_sort_key(-turn_outward(n, &pieces[piece]));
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

bool ot_weigh_closed_pieces(ot_solid *solid, const ot_topology *topology, const ot_model *model)
{
    nesting n = {solid, topology, model, (uint32_t)topology->pieces.count,
                 .patch = {.mesh = model->mesh, .weights = solid->weights}};
    n.shells = ot_alloc_zeroed((size_t)n.open + 1, sizeof *n.shells);
    if (!n.shells)
        return false;
    n.shells[n.open].weight = 1;
    bool done = weigh_all(&n);
    for (uint32_t element = 0; done && element < model->mesh->element_count; element++) {
        int32_t weight = n.shells[holder_of(&n, element)].weight;
        solid->weights[element] *= weight;
        solid->has_cavities |= weight < 0;
    }
    ot_free(n.shells);
    ot_free(n.holders.items);
    ot_free(n.slots.items);
    ot_free(n.patch.areas.items);
    return done;
}
