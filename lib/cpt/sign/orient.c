/* Turning each piece to face outward.
 *
 * A piece on its own faces outward if its volume is positive, with any holes capped. That says
 * nothing of a patch of some larger surface: one that is shallow, or sewn to others across cracks
 * as CAD programs write them, where it may be the wall of a pocket. A patch asks lines through it
 * which of its sides is the outside. */
#include "cpt/search/kernels.h"
#include "cpt/sign/crossing.h"
#include "cpt/sign/solid.h"

/* Probes spread over a piece; odd, so that a vote has no tie. */
enum { SAMPLES = 7 };

/* A border edge is sewn if another open piece comes this close to its middle, for its length. */
static const double CRACK_WIDTH = 0.05;

/* A piece is shallow if its normals add up to this much of its area; a hemisphere's make half. */
static const double SHALLOW = 0.6;

typedef struct {
    ot_vec3 boundary_sum;
    size_t boundary_edges, boundary_seen, samples, sewn_samples;
    bool is_shallow, must_turn;
} piece_facts;

typedef struct {
    ot_topology *topology;
    const ot_model *model;
    piece_facts *facts;
    ot_ids slots;
} turning;

static bool collect(turning *t, ot_box3 box)
{
    t->slots.count = 0;
    return t->model->kernels->collect(t->model, box, &t->slots);
}

static bool is_in_open_piece(const ot_topology *topology, uint32_t element)
{
    return topology->weights[element] != 0 &&
           topology->pieces.items[topology->piece_of[element]].is_open;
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
        uint32_t slot = t->slots.items[i], element = model->ids[slot];
        if (is_in_open_piece(t->topology, element) && t->topology->piece_of[element] != edge.piece)
            model->kernels->measure_run(model, middle, slot, slot + 1, &other);
    }
    t->facts[edge.piece].samples++;
    t->facts[edge.piece].sewn_samples += other.slot != OT_NO_SLOT;
    return true;
}

static bool study_rims(turning *t)
{
    const ot_boundary_edges *boundary = &t->topology->boundary;
    for (size_t i = 0; i < boundary->count; i++) {
        piece_facts *facts = &t->facts[boundary->items[i].piece];
        facts->boundary_sum =
            ot_add(facts->boundary_sum, ot_mesh_vertex(t->model->mesh, boundary->items[i].from));
        facts->boundary_edges++;
    }
    for (size_t i = 0; i < boundary->count; i++) {
        piece_facts *facts = &t->facts[boundary->items[i].piece];
        if (facts->boundary_seen++ % ot_pieces(facts->boundary_edges, SAMPLES) == 0 &&
            !sample_seam(t, boundary->items[i]))
            return false;
    }
    return true;
}

/* Returns the volume, up to a constant factor. */
static double measure_piece(turning *t, size_t index)
{
    const ot_mesh *mesh = t->model->mesh;
    const ot_piece *piece = &t->topology->pieces.items[index];
    const uint32_t *members = t->topology->members + piece->first;
    piece_facts *facts = &t->facts[index];
    ot_vec3 apex = facts->boundary_edges
                       ? ot_scale(facts->boundary_sum, 1 / (double)facts->boundary_edges)
                       : ot_mesh_corner(mesh, members[0], 0);
    double volume = 0, area = 0;
    ot_vec3 normals = {{0, 0, 0}};
    for (size_t i = 0; i < piece->count; i++) {
        ot_vec3 normal =
            ot_scale(ot_mesh_normal(mesh, members[i]), t->topology->weights[members[i]]);
        volume += ot_dot(ot_sub(ot_mesh_corner(mesh, members[i], 0), apex), normal);
        normals = ot_add(normals, normal);
        area += piece->is_open ? ot_length(normal) : 0;
    }
    facts->is_shallow = piece->is_open && ot_length(normals) > SHALLOW * area;
    return volume;
}

/* 1 if the line through an element's middle says that it faces outward, -1 inward, else 0. */
static bool ask_line(turning *t, uint32_t element, int *vote)
{
    const ot_model *model = t->model;
    const int32_t *weights = t->topology->weights;
    ot_vec3 normal = ot_scale(ot_mesh_normal(model->mesh, element), weights[element]);
    ot_vec3 first = ot_mesh_corner(model->mesh, element, 0), middle = first;
    for (int corner = 1; corner < 3; corner++) /* off the lines of symmetry, where cracks lie */
        middle = ot_step(middle, 0.23 + 0.06 * corner,
                         ot_sub(ot_mesh_corner(model->mesh, element, corner), first));
    int axis = ot_main_axis(normal), forward = normal.at[axis] > 0 ? 1 : -1;
    ot_box3 line = ot_ray_to(middle, axis);
    line.hi.at[axis] = INFINITY;
    if (!collect(t, line))
        return false;

    int in_front = 0, behind = 0; /* winding numbers, each counted from its own end of the line */
    for (size_t i = 0; i < t->slots.count; i++) {
        uint32_t slot = t->slots.items[i], other = model->ids[slot];
        double at = 0;
        if (other == element || !is_in_open_piece(t->topology, other))
            continue;
        int entering = forward * weights[other] * ot_cross_slot(model, slot, middle, axis, &at);
        if (forward * (at - middle.at[axis]) > 0)
            in_front -= entering;
        else
            behind += entering;
    }
    /* Parity holds however the other patches are turned, but not where solids overlap. */
    bool is_right_as_it_is = in_front >= 0 && behind == in_front + 1;
    *vote = is_right_as_it_is ? 1 : (behind & 1) - (in_front & 1);
    return true;
}

static bool decide(turning *t, size_t index, double *volume)
{
    const ot_piece *piece = &t->topology->pieces.items[index];
    piece_facts *facts = &t->facts[index];
    *volume = piece->count > 0 ? measure_piece(t, index) : 0;

    int votes = 0;
    bool is_patch = facts->is_shallow || 2 * facts->sewn_samples > facts->samples;
    for (size_t i = 0; is_patch && i < piece->count; i += ot_pieces(piece->count, SAMPLES)) {
        int vote;
        if (!ask_line(t, t->topology->members[piece->first + i], &vote))
            return false;
        votes += vote;
    }
    facts->must_turn = is_patch ? votes < 0 : *volume < 0;
    *volume = fabs(*volume);
    return true;
}

bool ot_orient_outward(ot_topology *topology, const ot_model *model, double *volumes)
{
    turning t = {topology, model, ot_alloc_zeroed(topology->pieces.count, sizeof *t.facts), {0}};
    bool done = t.facts && study_rims(&t);
    for (size_t piece = 0; done && piece < topology->pieces.count; piece++)
        done = decide(&t, piece, &volumes[piece]);

    for (size_t element = 0; done && element < model->count; element++)
        topology->weights[element] *= t.facts[topology->piece_of[element]].must_turn ? -1 : 1;
    for (size_t i = 0; done && i < topology->boundary.count; i++) {
        ot_boundary_edge *edge = &topology->boundary.items[i];
        if (t.facts[edge->piece].must_turn)
            *edge = (ot_boundary_edge){edge->to, edge->from, edge->piece};
    }
    ot_free(t.facts);
    ot_free(t.slots.items);
    return done;
}
