#include "cpt/sign/solid.h"

#include <string.h>

#include "cpt/sign/sight.h"

/* The sum over the boundary is the faster while that has few edges, or few for so many faces. */
enum { FEW_OPEN_EDGES = 64, FACES_PER_OPEN_EDGE = 200 };

enum { DOUBT_SAMPLES = 100, RIM_SAMPLES = 16 };

/* Takes over the vertices. */
static bool copy_for_signs(ot_solid *solid, const ot_mesh *mesh, double *vertices)
{
    ot_welded *copy = solid->welded = vertices ? ot_alloc_zeroed(1, sizeof *copy) : NULL;
    if (!copy) {
        ot_free(vertices);
        return false;
    }
    copy->mesh = *mesh;
    copy->mesh.vertices = vertices;
    return ot_model_build_with_repeats(&copy->model, &copy->mesh);
}

static double *vertices_of(const ot_mesh *mesh)
{
    double *vertices = ot_alloc(mesh->vertex_count, 3 * sizeof *vertices);
    return vertices ? memcpy(vertices, mesh->vertices, mesh->vertex_count * 3 * sizeof *vertices)
                    : NULL;
}

/* Only the ends of open edges are looked at, so a closed mesh costs nothing. */
static bool weld_borders(ot_solid *solid, const ot_mesh *mesh, ot_topology *topology, bool as_given,
                         double tolerance)
{
    bool *is_loose = ot_alloc_zeroed(mesh->vertex_count, sizeof *is_loose);
    double *vertices = vertices_of(mesh);
    size_t moved = 0;
    bool done = is_loose && vertices;
    if (done) {
        for (size_t i = 0; i < topology->boundary.count; i++)
            is_loose[topology->boundary.items[i].from] = true;
        for (size_t vertex = 0; vertex < mesh->vertex_count; vertex++)
            is_loose[vertex] |= is_loose[ot_topology_welded(topology, vertex)];
        done = ot_weld_near(vertices, is_loose, mesh->vertex_count, tolerance, &moved);
    }
    ot_free(is_loose);
    if (!done || moved == 0) {
        ot_free(vertices);
        return done;
    }
    ot_topology_free(topology);
    return copy_for_signs(solid, mesh, vertices) &&
           ot_topology_find(topology, &solid->welded->mesh, as_given);
}

/* Is the winding number far from a whole one? Those count alike, so no ray is needed: the
 * boundary's share tells. */
static bool is_in_doubt(const ot_solid *solid, const ot_model *model, ot_vec3 point)
{
    double winding =
        solid->dipoles.nodes
            ? ot_soup_winding(solid, model, point, 0)
            : ot_boundary_winding(&solid->boundary, (ot_box3){point, point}, 1e-4).value;
    return fabs(winding - round(winding)) > 0.2;
}

/* Around the rim of a hole the winding number takes every fraction, as far out as the hole is wide;
 * around a crack it is whole. */
static void measure_holes(ot_solid *solid, const ot_model *model, const ot_boundary_edges *border)
{
    for (size_t i = 0; i < border->count; i += ot_pieces(border->count, RIM_SAMPLES)) {
        ot_vec3 from = ot_mesh_vertex(model->mesh, border->items[i].from);
        ot_vec3 along = ot_sub(ot_mesh_vertex(model->mesh, border->items[i].to), from);
        ot_vec3 middle = ot_step(from, 0.5, along);
        ot_vec3 u = ot_unit(ot_cross(along, ot_vec3_of(0.53, 0.31, 0.79)));
        ot_vec3 v = ot_unit(ot_cross(along, u));
        ot_vec3 ways[] = {u, v, ot_scale(u, -1), ot_scale(v, -1)};
        double radius = ot_max(0.05 * ot_length(along), 2 * solid->hole);
        for (size_t way = 0; way < OT_COUNT(ways) && radius * model->scale < 2;) {
            if (is_in_doubt(solid, model, ot_step(middle, radius, ways[way++]))) {
                solid->hole = radius;
                radius *= 2;
                way = 0;
            }
        }
    }
}

static bool measure_doubt(ot_solid *solid, const ot_model *model, const ot_topology *topology)
{
    size_t count = 0;
    for (size_t piece = 0; piece < topology->pieces.count; piece++)
        count += topology->pieces.items[piece].count;
    ot_patch all = {.mesh = model->mesh, .weights = solid->weights};
    bool done = ot_patch_set(&all, topology->members, count);
    for (int i = 0; done && i < DOUBT_SAMPLES; i++) {
        ot_patch_sample sample = ot_patch_draw(&all, i);
        ot_vec3 point = ot_step(sample.point, 1e-2 / model->scale, sample.normal);
        solid->doubt += is_in_doubt(solid, model, point) / (double)DOUBT_SAMPLES;
    }
    ot_free(all.areas.items);
    measure_holes(solid, model, &topology->boundary);
    return done;
}

static void count_flaws(ot_solid *solid, const ot_topology *topology, const ot_mesh *mesh)
{
    for (size_t piece = 0; piece < topology->pieces.count; piece++)
        solid->flaws.pieces += topology->pieces.items[piece].count > 0;
    for (size_t element = 0, last = SIZE_MAX; element < mesh->element_count; element++) {
        if (solid->weights[element] < 0 && ot_mesh_face(mesh, element) != last) {
            last = ot_mesh_face(mesh, element);
            solid->flaws.turned_faces++;
        }
    }
}

static bool measure_gaps(ot_solid *solid, const ot_mesh *mesh, const ot_topology *topology)
{
    const double nearly = 0.01;                                             /* of its length */
    uint32_t *ends = ot_alloc_zeroed(topology->pieces.count, sizeof *ends); /* 1 + the first */
    for (size_t i = 0; ends && i < topology->boundary.count; i++) {
        ot_boundary_edge end = topology->boundary.items[i];
        ot_piece piece = topology->pieces.items[end.piece];
        uint32_t other = ends[end.piece];
        ends[end.piece] = other ? UINT32_MAX : 1 + end.from;
        if (other == 0 || other == UINT32_MAX)
            continue;
        double length = 0;
        for (size_t j = piece.first; j < piece.first + piece.count; j++)
            length += ot_length(ot_mesh_normal(mesh, topology->members[j]));
        double gap =
            ot_length(ot_sub(ot_mesh_vertex(mesh, end.from), ot_mesh_vertex(mesh, other - 1)));
        solid->gap = gap < nearly * length ? ot_max(solid->gap, gap) : solid->gap;
    }
    ot_free(ends);
    return ends != NULL;
}

static bool weigh(ot_solid *solid, const ot_model *model, ot_topology *topology, bool as_given)
{
    const ot_mesh *mesh = model->mesh;
    ot_boundary_edges *border = &topology->boundary;
    if (border->count > 0 && !as_given && mesh->corners == 3 &&
        !ot_orient_open_pieces(topology, model, &solid->has_cavities))
        return false;
    if (border->count > 0 && !ot_topology_join(topology))
        return false;
    solid->flaws.open_edges = border->count;
    if (mesh->corners == 2) { /* an open curve encloses nothing */
        if (!measure_gaps(solid, mesh, topology))
            return false;
        for (size_t element = 0; element < mesh->element_count; element++)
            solid->weights[element] *= !topology->pieces.items[topology->piece_of[element]].is_open;
        border->count = 0;
    }
    bool is_soup = border->count > FEW_OPEN_EDGES + model->count / FACES_PER_OPEN_EDGE;
    return ot_boundary_build(&solid->boundary, mesh, border) &&
           (as_given || ot_weigh_closed_pieces(solid, topology, model)) &&
           (!is_soup || ot_dipoles_build(&solid->dipoles, model, solid->weights)) &&
           (border->count == 0 || measure_doubt(solid, model, topology));
}

bool ot_solid_build(ot_solid *solid, const ot_model *model, ot_topology *topology, bool as_given,
                    double weld)
{
    *solid = (ot_solid){0};
    if (topology->boundary.count > 0 && weld > 0 &&
        !weld_borders(solid, model->mesh, topology, as_given, weld))
        return false;
    bool counts_repeats = as_given || model->mesh->corners == 2;
    if (counts_repeats && !solid->welded && model->count < model->mesh->element_count &&
        !copy_for_signs(solid, model->mesh, vertices_of(model->mesh)))
        return false;
    solid->weights = topology->weights;
    bool done = weigh(solid, solid->welded ? &solid->welded->model : model, topology, as_given);
    if (done)
        count_flaws(solid, topology, model->mesh);
    topology->weights = NULL;
    return done;
}

void ot_solid_free(ot_solid *solid)
{
    if (solid->welded) {
        ot_free(solid->welded->mesh.vertices);
        ot_model_free(&solid->welded->model);
    }
    ot_free(solid->welded);
    ot_free(solid->weights);
    ot_boundary_free(&solid->boundary);
    ot_dipoles_free(&solid->dipoles);
    *solid = (ot_solid){0};
}
