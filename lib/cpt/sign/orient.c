/* Turning each piece to face outward.
 *
 * The outside of an open piece is the side that can be seen from far away. Where that tells
 * nothing, it stays as the file has it, if the file is right wherever that can be checked. If not,
 * a piece that stands alone goes by its volume, with any holes capped, and a patch of some larger
 * surface by the parity of the faces before it. */
#include <stdlib.h>

#include "cpt/search/kernels.h"
#include "cpt/sign/crossing.h"
#include "cpt/sign/intersect.h"
#include "cpt/sign/sight.h"
#include "cpt/sign/solid.h"

/* Probes spread over a piece; odd, so that a vote has no tie. */
enum { SAMPLES = 7 };

/* Lines of sight: for the whole mesh, shared out by area, and the least and most for a piece. */
enum { ALL_LINES = 8192, LEAST_LINES = 1, MOST_LINES = 256, LINES_TO_TURN = 24 };

/* A border edge is sewn if another open piece comes this close to its middle, for its length. */
static const double CRACK_WIDTH = 0.05;

/* A piece is shallow if its normals add up to this much of its area; a hemisphere's make half. */
static const double SHALLOW = 0.6;

/* The file is not trusted if more of the area in sight than this faces against the rest. */
static const double STRAY_AREA = 0.1;

typedef struct {
    ot_vec3 border_sum;
    size_t border_edges, border_seen, samples, sewn_samples;
    double area, volume;
    ot_sight sight;
    bool is_shallow;
    int way; /* 1 to keep it, -1 to turn it, 0 while that is not known */
} piece_facts;

typedef struct {
    ot_topology *topology;
    const ot_model *model;
    piece_facts *facts;
    ot_patch patch;
    ot_ids slots;
    int usual_way;
    bool is_trusted, is_proven, has_cavities;
} turning;

static bool collect(turning *t, ot_box3 box)
{
    t->slots.count = 0;
    return t->model->kernels->collect(t->model, box, &t->slots);
}

static bool is_open(const turning *t, size_t piece)
{
    return t->topology->pieces.items[piece].is_open && t->topology->pieces.items[piece].count > 0;
}

static bool select_piece(turning *t, size_t index)
{
    const ot_piece *piece = &t->topology->pieces.items[index];
    return ot_patch_set(&t->patch, t->topology->members + piece->first, piece->count);
}

static void measure_piece(turning *t, size_t index)
{
    const ot_mesh *mesh = t->model->mesh;
    const ot_piece *piece = &t->topology->pieces.items[index];
    const uint32_t *members = t->topology->members + piece->first;
    piece_facts *facts = &t->facts[index];
    ot_vec3 apex = ot_scale(facts->border_sum, 1 / (double)facts->border_edges), sum = {{0, 0, 0}};
    for (size_t i = 0; i < piece->count; i++) {
        ot_vec3 normal =
            ot_scale(ot_mesh_normal(mesh, members[i]), t->topology->weights[members[i]]);
        facts->volume += ot_dot(ot_sub(ot_mesh_corner(mesh, members[i], 0), apex), normal);
        facts->area += ot_length(normal);
        sum = ot_add(sum, normal);
    }
    facts->is_shallow = ot_length(sum) >= SHALLOW * facts->area;
}

/* A cup's inside gets up to half the light of its outside, so it takes more than that. */
static int way_seen(ot_sight sight)
{
    return (sight.front > 3 * sight.back) - (sight.back > 3 * sight.front);
}

/* A first look tells how the file is turned as a whole. */
static bool glance(turning *t)
{
    size_t count = t->topology->pieces.count;
    double whole = 0, areas[3] = {0};
    for (size_t piece = 0; piece < count; piece++) {
        if (is_open(t, piece))
            measure_piece(t, piece);
        whole += t->facts[piece].area;
    }
    for (size_t piece = 0; piece < count; piece++) {
        piece_facts *facts = &t->facts[piece];
        if (!(facts->area > 0))
            continue;
        if (!select_piece(t, piece))
            return false;
        ot_look(&facts->sight, t->model, &t->patch,
                (int)ot_clamp(ALL_LINES * facts->area / whole, LEAST_LINES, MOST_LINES));
        areas[1 + way_seen(facts->sight)] += facts->area;
    }
    t->usual_way = areas[0] > areas[2] ? -1 : 1;
    t->is_trusted = ot_min(areas[0], areas[2]) <= STRAY_AREA * (areas[0] + areas[2]);
    t->is_proven = t->is_trusted && areas[0] + areas[2] > 0;
    return true;
}

/* A ray or two may slip through a crack, so it takes several to go against the file. */
static bool look_closely(turning *t, size_t piece)
{
    piece_facts *facts = &t->facts[piece];
    ot_sight *sight = &facts->sight;
    bool is_plain = t->is_trusted && (t->usual_way > 0 ? sight->back : sight->front) == 0;
    if (!is_plain && !select_piece(t, piece))
        return false;
    while (!is_plain && sight->lines < LINES_TO_TURN &&
           (sight->front + sight->back < 4 || way_seen(*sight) == 0))
        ot_look(sight, t->model, &t->patch, sight->lines + 1);
    int seen = sight->front + sight->back;
    bool is_in_sight = 8 * seen >= sight->lines && (is_plain || seen >= 3);
    facts->way = is_in_sight ? way_seen(*sight) : 0;
    t->topology->pieces.items[piece].is_in_sight = is_in_sight;
    return true;
}

static bool sample_seam(turning *t, ot_boundary_edge edge)
{
    const ot_model *model = t->model;
    ot_vec3 from = ot_mesh_vertex(model->mesh, edge.from);
    ot_vec3 along = ot_sub(ot_mesh_vertex(model->mesh, edge.to), from);
    ot_vec3 middle = ot_step(from, 0.5, along);
    double width = CRACK_WIDTH * ot_length(along);
    if (!collect(t, ot_box3_grown((ot_box3){middle, middle}, width)))
        return false;

    ot_cpt_nearest other = ot_nearest_within(width);
    for (size_t i = 0; i < t->slots.count && other.slot == OT_NO_SLOT; i++) {
        uint32_t slot = t->slots.items[i], piece = t->topology->piece_of[model->ids[slot]];
        if (piece != edge.piece && is_open(t, piece))
            model->kernels->measure_run(model, middle, slot, slot + 1, &other);
    }
    t->facts[edge.piece].samples++;
    t->facts[edge.piece].sewn_samples += other.slot != OT_NO_SLOT;
    return true;
}

static bool find_seams(turning *t)
{
    const ot_boundary_edges *boundary = &t->topology->boundary;
    for (size_t i = 0; i < boundary->count; i++) {
        piece_facts *facts = &t->facts[boundary->items[i].piece];
        if (facts->way == 0 && !facts->is_shallow &&
            facts->border_seen++ % ot_pieces(facts->border_edges, SAMPLES) == 0 &&
            !sample_seam(t, boundary->items[i]))
            return false;
    }
    return true;
}

/* Votes by parity: positive if an even number of faces lies before the selected piece's front, and
 * an odd one behind. Its own count only `with_own`; without, both are odd if it is enclosed. */
static bool count_parities(turning *t, size_t piece, bool with_own, int *front_odd, int *back_odd)
{
    const ot_topology *topology = t->topology;
    *front_odd = *back_odd = 0;
    for (int i = 0; i < SAMPLES; i++) {
        ot_patch_sample sample = ot_patch_draw(&t->patch, i);
        int axis = ot_main_axis(sample.normal), counts[2] = {0};
        ot_box3 line = ot_ray_to(sample.point, axis);
        line.hi.at[axis] = INFINITY;
        if (!collect(t, line))
            return false;
        for (size_t j = 0; j < t->slots.count; j++) {
            uint32_t slot = t->slots.items[j], other = t->model->ids[slot];
            double at = 0;
            if (other != sample.element && topology->weights[other] != 0 &&
                (with_own || topology->piece_of[other] != piece) &&
                ot_cross_slot(t->model, slot, sample.point, axis, &at))
                counts[(at - sample.point.at[axis]) * sample.normal.at[axis] > 0]++;
        }
        *front_odd += counts[1] & 1;
        *back_odd += counts[0] & 1;
    }
    return true;
}

static bool touches_others(turning *t, size_t piece, bool *touches)
{
    const ot_model *model = t->model;
    *touches = false;
    for (size_t i = 0; i < t->patch.areas.count && !*touches; i++) {
        ot_vec3 corners[3];
        for (int corner = 0; corner < 3; corner++)
            corners[corner] = ot_mesh_corner(model->mesh, t->patch.members[i], corner);
        if (!collect(t, ot_box3_around(corners, 3)))
            return false;
        for (size_t j = 0; j < t->slots.count && !*touches; j++) {
            uint32_t slot = t->slots.items[j], other = model->ids[slot];
            *touches = t->topology->piece_of[other] != piece && t->topology->weights[other] != 0 &&
                       ot_elements_meet(corners, model->elements[slot].corners, 3) != OT_APART;
        }
    }
    return true;
}

/* For a piece of which the light tells nothing. */
static bool infer_way(turning *t, size_t piece)
{
    piece_facts *facts = &t->facts[piece];
    bool is_patch = facts->is_shallow || 2 * facts->sewn_samples > facts->samples;
    bool is_in_sight = t->topology->pieces.items[piece].is_in_sight;
    int outward = facts->volume < 0 ? -1 : 1;
    bool looks_outward = is_in_sight && outward * (facts->sight.front - facts->sight.back) > 0;
    facts->way = is_patch || (t->is_proven && !looks_outward) ? t->usual_way : outward;
    t->has_cavities |= !is_patch && facts->way != outward;
    if (is_in_sight || (is_patch ? t->is_trusted : facts->way != outward))
        return true;

    int front_odd, back_odd;
    if (!select_piece(t, piece) || !count_parities(t, piece, is_patch, &front_odd, &back_odd))
        return false;
    if (is_patch) {
        facts->way = abs(back_odd - front_odd) <= SAMPLES / 2 ? facts->way
                     : back_odd > front_odd                   ? 1
                                                              : -1;
        return true;
    }
    bool touches = true;
    if (front_odd + back_odd > 3 * SAMPLES / 2 && !touches_others(t, piece, &touches))
        return false;
    facts->way *= touches ? 1 : -1; /* else it is the wall of a cavity */
    t->has_cavities |= !touches;
    return true;
}

static bool decide_all(turning *t)
{
    const ot_topology *topology = t->topology;
    for (size_t i = 0; i < topology->boundary.count; i++) {
        ot_boundary_edge edge = topology->boundary.items[i];
        piece_facts *facts = &t->facts[edge.piece];
        facts->border_sum = ot_add(facts->border_sum, ot_mesh_vertex(t->model->mesh, edge.from));
        facts->border_edges++;
    }
    bool done = glance(t);
    for (size_t piece = 0; done && piece < topology->pieces.count; piece++)
        done = !(t->facts[piece].area > 0) || look_closely(t, piece);
    done = done && find_seams(t);
    for (size_t piece = 0; done && piece < topology->pieces.count; piece++)
        done = !(t->facts[piece].area > 0) || t->facts[piece].way != 0 || infer_way(t, piece);
    return done;
}

bool ot_orient_open_pieces(ot_topology *topology, const ot_model *model, bool *has_cavities)
{
    turning t = {topology, model, ot_alloc_zeroed(topology->pieces.count, sizeof *t.facts),
                 .patch = {.mesh = model->mesh, .weights = topology->weights}};
    bool done = t.facts && decide_all(&t);
    for (size_t element = 0; done && element < model->mesh->element_count; element++)
        topology->weights[element] *= t.facts[topology->piece_of[element]].way < 0 ? -1 : 1;
    *has_cavities = t.has_cavities;
    ot_free(t.facts);
    ot_free(t.patch.areas.items);
    ot_free(t.slots.items);
    return done;
}
