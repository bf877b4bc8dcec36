/* Marching cubes over a grid, two layers at a time. When a layer is whole, each crossed edge in it
 * and below it gets its vertex, and then each cube below it its triangles (see cube.c). Most nodes
 * are far from the surface, so they are passed over eight at a time.
 *
 * To cap the surface, the grid is wrapped in a layer of outside nodes, and the edges to those are
 * crossed at their inner ends. Until the end, positions are in cells of that larger grid. */
#include "contour/isosurface.h"

#include <float.h>
#include <string.h>

#include "base/error.h"
#include "base/memory.h"
#include "contour/crossing.h"
#include "contour/cube.h"
#include "contour/sharpen.h"
#include "contour/spread.h"
#include "data/frame.h"
#include "data/mesh.h"

/* In cells. Less would leave slivers that other programs weld shut; more would show. */
static const double LEAST_MARGIN = 0x1p-11, MOST_MARGIN = 0.25;

enum { WORD = sizeof(uint64_t) };

typedef struct {
    double *values;        /* counted from the level */
    unsigned char *inside; /* with a word to spare */
    uint32_t *vertices[3]; /* on the edge from each node along an axis, where that is crossed */
} layer;

struct ot_isosurface {
    ot_frame frame;
    double level, margin;
    size_t wrap, size[3]; /* 1 if it is capped; the sizes with that */
    size_t rows;
    layer layers[2]; /* the even one and the odd one */
    bool has_failed, meets_faces, has_below, has_rest;
    ot_doubles vertices;
    OT_ARRAY(ot_grid_edge) edges;
    ot_ids triangles;

    /* Only with a sampler. */
    ot_level_set set;
    const ot_notes *notes;
    ot_ids rings;                        /* as ot_sharpen_surface() takes them */
    OT_ARRAY(ot_probe_point) near_nodes; /* within half a cell of the level */
};

static double margin_for(const ot_frame *frame, double precision)
{
    double margin = LEAST_MARGIN, reach = 0;
    for (int axis = 0; axis < 3; axis++)
        reach = ot_max(reach, ot_max(fabs(frame->origin[axis]),
                                     fabs(ot_frame_coordinate(frame, axis, frame->size[axis]))));
    for (int axis = 0; axis < 3; axis++)
        margin = ot_max(margin, 4 * precision * reach / frame->spacing[axis]);
    return margin;
}

static void clear_layer(const ot_isosurface *surface, layer *to)
{
    size_t nodes = surface->size[0] * surface->size[1];
    memset(to->inside, 0, nodes);
    for (size_t node = 0; node < nodes; node++)
        to->values[node] = INFINITY;
}

static bool make_layer(const ot_isosurface *surface, layer *to)
{
    size_t nodes = ot_size_product(surface->size[0], surface->size[1]);
    to->values = ot_alloc(nodes, sizeof *to->values);
    to->inside = to->values ? ot_alloc_zeroed(nodes + WORD, 1) : NULL;
    to->vertices[0] = ot_alloc(nodes, 3 * sizeof(uint32_t));
    if (!to->inside || !to->vertices[0])
        return false;
    to->vertices[1] = to->vertices[0] + nodes;
    to->vertices[2] = to->vertices[1] + nodes;
    clear_layer(surface, to);
    return true;
}

ot_status ot_isosurface_create(ot_isosurface **out, const ot_frame *frame,
                               const ot_contour_options *options, ot_error *err)
{
    double margin = margin_for(frame, options->is_single ? FLT_EPSILON : DBL_EPSILON);
    *out = NULL;
    if (margin > MOST_MARGIN)
        return ot_fail(err, OT_EINVAL,
                       "%s precision cannot tell these nodes apart, so far from the origin",
                       options->is_single ? "single" : "double");
    ot_isosurface *surface = ot_alloc(1, sizeof *surface);
    if (!surface)
        return ot_fail_memory(err);
    *surface = (ot_isosurface){*frame, options->level, margin, .wrap = options->is_capped};
    if (options->sampler)
        surface->set =
            (ot_level_set){*options->sampler, 3, options->level, ot_frame_cell(frame), err};
    surface->notes = options->notes;
    for (int axis = 0; axis < 3; axis++)
        surface->size[axis] = frame->size[axis] + 2 * surface->wrap;
    if (!make_layer(surface, &surface->layers[0]) || !make_layer(surface, &surface->layers[1])) {
        ot_isosurface_free(surface);
        return ot_fail_memory(err);
    }
    *out = surface;
    return OT_OK;
}

void ot_isosurface_free(ot_isosurface *surface)
{
    if (!surface)
        return;
    for (int i = 0; i < 2; i++) {
        ot_free(surface->layers[i].values);
        ot_free(surface->layers[i].inside);
        ot_free(surface->layers[i].vertices[0]);
    }
    ot_free(surface->vertices.items);
    ot_free(surface->edges.items);
    ot_free(surface->triangles.items);
    ot_free(surface->rings.items);
    ot_free(surface->near_nodes.items);
    ot_free(surface);
}

static uint32_t add_vertex(ot_isosurface *surface, ot_vec3 position, ot_grid_edge edge)
{
    surface->has_failed |= surface->edges.count == OT_MESH_LIMIT ||
                           !OT_RESERVE(&surface->vertices, 3) || !OT_PUSH(&surface->edges, edge);
    if (surface->has_failed)
        return 0;
    memcpy(surface->vertices.items + surface->vertices.count, position.at, sizeof position.at);
    surface->vertices.count += 3;
    return (uint32_t)surface->edges.count - 1;
}

static uint64_t word_at(const unsigned char *flags)
{
    uint64_t word;
    memcpy(&word, flags, sizeof word);
    return word;
}

/* The edges along `axis` from row j of layer k. */
static void cross_edges(ot_isosurface *surface, size_t j, size_t k, uint32_t axis)
{
    size_t width = surface->size[0], count = width - (axis == 0);
    size_t row = j * width, far_row = row + (axis == 0 ? 1 : axis == 1 ? width : 0);
    layer *near = &surface->layers[k % 2], *far = &surface->layers[(k + (axis == 2)) % 2];
    for (size_t i = 0; i < count; i++) {
        while (i + WORD < count &&
               word_at(near->inside + row + i) == word_at(far->inside + far_row + i))
            i += WORD;
        if (near->inside[row + i] == far->inside[far_row + i])
            continue;
        ot_grid_edge edge = {{(uint32_t)i, (uint32_t)j, (uint32_t)k}, axis, near->inside[row + i]};
        ot_vec3 position = ot_vec3_of((double)i, (double)j, (double)k);
        if (surface->wrap && edge.from[axis] == 0)
            position.at[axis] = 1;
        else if (!surface->wrap || edge.from[axis] + 2 < surface->size[axis])
            position.at[axis] += ot_crossing(near->values[row + i], far->values[far_row + i]);
        near->vertices[axis][row + i] = add_vertex(surface, position, edge);
    }
}

static uint32_t vertex_on(const ot_isosurface *surface, size_t node, size_t k, unsigned edge)
{
    unsigned axis = edge / 4, corner = (edge & 1) << (axis + 1) % 3 | (edge >> 1 & 1)
                                                                          << (axis + 2) % 3;
    return surface->layers[(k + (corner >> 2)) % 2]
        .vertices[axis][node + (corner & 1) + (corner >> 1 & 1) * surface->size[0]];
}

static void add_triangle(ot_ids *triangles, uint32_t a, uint32_t b, uint32_t c)
{
    memcpy(triangles->items + triangles->count, (uint32_t[]){a, b, c}, 3 * sizeof a);
    triangles->count += 3;
}

static void keep_ring(ot_isosurface *surface, const uint32_t *ids, int count, int triangles,
                      const size_t cube[3])
{
    const size_t words[] = {(size_t)count, (size_t)triangles, cube[0], cube[1], cube[2]};
    for (size_t i = 0; surface->set.sampler.sample && i < OT_COUNT(words) + (size_t)count; i++)
        surface->has_failed |= !OT_PUSH(
            &surface->rings, i < OT_COUNT(words) ? (uint32_t)words[i] : ids[i - OT_COUNT(words)]);
}

/* A ring that cannot be cut by diagonals becomes a fan about its centre. */
static void fill_ring(ot_isosurface *surface, const ot_cube_ring *ring, size_t node, size_t k)
{
    uint32_t ids[OT_CUBE_EDGES] = {0};
    ot_vec3 points[OT_CUBE_EDGES], centre = {{0, 0, 0}};
    unsigned char cuts[OT_CUBE_EDGES][3];
    ot_ids *triangles = &surface->triangles;
    surface->has_failed |= !OT_RESERVE(triangles, (size_t)3 * OT_CUBE_EDGES);
    if (surface->has_failed)
        return;
    for (int i = 0; i < ring->count; i++) {
        ids[i] = vertex_on(surface, node, k, ring->edges[i]);
        points[i] = ot_vec3_load(surface->vertices.items + 3 * (size_t)ids[i]);
    }
    size_t cube[] = {node % surface->size[0], node / surface->size[0], k};
    bool is_cut = ot_cube_triangulate(cuts, ring, points);
    keep_ring(surface, ids, ring->count, is_cut ? ring->count - 2 : ring->count, cube);
    if (is_cut) {
        for (int i = 0; i < ring->count - 2; i++)
            add_triangle(triangles, ids[cuts[i][0]], ids[cuts[i][1]], ids[cuts[i][2]]);
        return;
    }
    for (int i = 0; i < ring->count; i++)
        centre = ot_step(centre, 1.0 / ring->count, points[i]);
    for (int axis = 0; axis < 3; axis++) /* well clear of the faces, where the ring's sides are */
        centre.at[axis] = ot_clamp(centre.at[axis], (double)cube[axis] + MOST_MARGIN,
                                   (double)cube[axis] + 1 - MOST_MARGIN);
    uint32_t hub = add_vertex(surface, centre, (ot_grid_edge){.axis = OT_WITHIN_CUBE});
    for (int i = 0; i < ring->count; i++)
        add_triangle(triangles, hub, ids[i], ids[(i + 1) % ring->count]);
}

static void fill_cube(ot_isosurface *surface, size_t node, size_t k)
{
    double values[OT_CUBE_CORNERS];
    for (size_t corner = 0; corner < OT_CUBE_CORNERS; corner++)
        values[corner] = surface->layers[(k + (corner >> 2)) % 2]
                             .values[node + (corner & 1) + (corner >> 1 & 1) * surface->size[0]];
    ot_cube_ring rings[4];
    for (int i = 0, count = ot_cube_rings(rings, values); i < count; i++)
        fill_ring(surface, &rings[i], node, k);
}

/* The cubes whose first corners are in row j of layer k. */
static void fill_cubes(ot_isosurface *surface, size_t j, size_t k)
{
    size_t width = surface->size[0];
    const unsigned char *low = surface->layers[k % 2].inside + j * width;
    const unsigned char *high = surface->layers[(k + 1) % 2].inside + j * width;
    for (size_t first = 0; first + 1 < width; first += WORD) {
        const unsigned char *rows[] = {low + first, low + first + width, high + first,
                                       high + first + width};
        uint64_t own = word_at(rows[0]), differ = 0;
        for (size_t i = 0; i < OT_COUNT(rows); i++)
            differ |= (own ^ word_at(rows[i])) | (own ^ word_at(rows[i] + 1));
        unsigned char is_crossed[WORD];
        memcpy(is_crossed, &differ, sizeof differ);
        for (size_t i = 0; differ && i < WORD && first + i + 1 < width; i++)
            if (is_crossed[i])
                fill_cube(surface, j * width + first + i, k);
    }
}

static void finish_layer(ot_isosurface *surface, size_t k)
{
    size_t rows = surface->size[1];
    for (size_t j = 0; j < rows; j++) {
        cross_edges(surface, j, k, 0);
        if (j + 1 < rows)
            cross_edges(surface, j, k, 1);
        if (k > 0)
            cross_edges(surface, j, k - 1, 2);
    }
    for (size_t j = 0; k > 0 && j + 1 < rows; j++)
        fill_cubes(surface, j, k - 1);
}

static void keep_near_nodes(ot_isosurface *surface, const double *row, size_t j, size_t k)
{
    const ot_frame *frame = &surface->frame;
    for (size_t i = 0; i < frame->size[0]; i++)
        if (row[i] != 0 && fabs(row[i]) <= surface->set.cell / 2)
            surface->has_failed |=
                !OT_PUSH(&surface->near_nodes,
                         (ot_probe_point){.point = {{ot_frame_coordinate(frame, 0, i),
                                                     ot_frame_coordinate(frame, 1, j),
                                                     ot_frame_coordinate(frame, 2, k)}}});
}

void ot_isosurface_add_row(ot_isosurface *surface, const double *values, size_t stride)
{
    const size_t *size = surface->frame.size, wrap = surface->wrap, width = size[0];
    size_t j = surface->rows % size[1], k = surface->rows / size[1], inside_count = 0;
    size_t start = (j + wrap) * surface->size[0] + wrap;
    double *restrict kept = surface->layers[(k + wrap) % 2].values + start, level = surface->level;
    unsigned char *restrict inside = surface->layers[(k + wrap) % 2].inside + start;
    for (size_t i = 0; i < width; i++) {
        kept[i] = values[i * stride] - level;
        inside_count += inside[i] = kept[i] <= 0;
    }
    for (size_t i = 0; i < width && inside_count > 0 && !surface->has_below; i++)
        surface->has_below = kept[i] < 0;
    if (surface->set.sampler.sample)
        keep_near_nodes(surface, kept, j, k);
    surface->has_rest |= inside_count < width;
    bool is_on_face = j == 0 || k == 0 || j + 1 == size[1] || k + 1 == size[2];
    surface->meets_faces |= is_on_face ? inside_count > 0 : inside[0] || inside[width - 1];
    surface->rows++;
    if (j + 1 == size[1])
        finish_layer(surface, k + wrap);
}

static ot_vec3 from_cells(const ot_isosurface *surface, ot_vec3 cells)
{
    for (int axis = 0; axis < 3; axis++)
        cells.at[axis] =
            ot_frame_position(&surface->frame, axis, cells.at[axis] - (double)surface->wrap);
    return cells;
}

static bool is_on_cap(const ot_isosurface *surface, ot_grid_edge edge)
{
    return edge.axis != OT_WITHIN_CUBE && surface->wrap &&
           (edge.from[edge.axis] == 0 || edge.from[edge.axis] + 2 == surface->size[edge.axis]);
}

/* Moves the vertices along their edges to the true level. Each probe gets the tangent plane there.
 */
static ot_status find_crossings(ot_isosurface *surface, ot_probe_point *probes, size_t count)
{
    ot_vec3 *brackets = ot_alloc(count, 2 * sizeof *brackets);
    if (!brackets)
        return ot_fail_memory(surface->set.err);
    for (size_t v = 0; v < count; v++) {
        ot_grid_edge edge = surface->edges.items[v];
        ot_vec3 cells = ot_vec3_load(surface->vertices.items + 3 * v);
        probes[v].point = from_cells(surface, cells);
        for (uint32_t end = 0; end < 2; end++) {
            if (edge.axis != OT_WITHIN_CUBE && !is_on_cap(surface, edge))
                cells.at[edge.axis] = edge.from[edge.axis] + end;
            brackets[2 * v + (end == edge.starts_inside)] = from_cells(surface, cells);
        }
    }
    ot_status status = ot_level_set_solve(&surface->set, probes, brackets, count);
    for (size_t v = 0; status == OT_OK && v < count; v++) {
        ot_grid_edge edge = surface->edges.items[v];
        uint32_t axis = edge.axis;
        if (is_on_cap(surface, edge)) {
            probes[v] = (ot_probe_point){.point = probes[v].point};
            probes[v].gradient.at[axis] = edge.starts_inside ? 1 : -1;
        } else if (axis != OT_WITHIN_CUBE) {
            double cells = (probes[v].point.at[axis] - surface->frame.origin[axis]) /
                           surface->frame.spacing[axis];
            surface->vertices.items[3 * v + axis] =
                ot_clamp(cells + (double)surface->wrap, edge.from[axis], edge.from[axis] + 1.0);
        }
    }
    ot_free(brackets);
    return status;
}

static ot_status sharpen(ot_isosurface *surface, ot_mesh *mesh, ot_probe_point *probes)
{
    ot_frame cubes = surface->frame;
    memcpy(cubes.origin, from_cells(surface, ot_vec3_of(0, 0, 0)).at, sizeof cubes.origin);
    for (size_t v = 0; v < mesh->vertex_count; v++) { /* it may have been spread */
        ot_vec3 point = ot_mesh_vertex(mesh, v);
        probes[v].value += ot_dot(probes[v].gradient, ot_sub(point, probes[v].point));
        probes[v].point = point;
    }
    const ot_level_set *set = &surface->set;
    if (mesh->element_count == 0)
        return OT_OK;
    ot_status status =
        ot_sharpen_surface(mesh, set, &cubes, &surface->rings, probes, surface->margin);
    if (status != OT_OK || !set->sampler.mend || set->level != 0)
        return status;
    return set->sampler.mend(set->sampler.context, mesh, &surface->frame, set->err);
}

static ot_status place_vertices(ot_isosurface *surface, ot_mesh *mesh, ot_probe_point *probes,
                                ot_error *err)
{
    ot_status status = probes ? ot_level_set_check_thin(&surface->set, surface->near_nodes.items,
                                                        surface->near_nodes.count, surface->notes)
                              : OT_OK;
    if (status == OT_OK && probes)
        status = find_crossings(surface, probes, mesh->vertex_count);
    if (status == OT_OK && !ot_spread_vertices(mesh, surface->edges.items, surface->margin))
        status = ot_fail_memory(err);
    for (size_t v = 0; v < mesh->vertex_count; v++)
        memcpy(mesh->vertices + 3 * v, from_cells(surface, ot_mesh_vertex(mesh, v)).at,
               sizeof(ot_vec3));
    surface->vertices = (ot_doubles){0};
    surface->triangles = (ot_ids){0};
    return status == OT_OK && probes ? sharpen(surface, mesh, probes) : status;
}

ot_status ot_isosurface_finish(ot_isosurface *surface, ot_mesh *out, ot_error *err)
{
    *out = (ot_mesh){0};
    if (surface->wrap) {
        clear_layer(surface, &surface->layers[(surface->size[2] - 1) % 2]);
        finish_layer(surface, surface->size[2] - 1);
    }
    size_t triangles = surface->triangles.count / 3;
    ot_mesh mesh = {3,
                    3,
                    triangles ? surface->edges.count : 0,
                    triangles,
                    .vertices = surface->vertices.items,
                    .elements = surface->triangles.items};
    if (surface->has_failed || triangles > OT_MESH_LIMIT)
        return ot_fail_memory(err);
    ot_probe_point *probes = NULL;
    if (surface->set.sampler.sample && !(probes = ot_alloc(mesh.vertex_count, sizeof *probes)))
        return ot_fail_memory(err);
    surface->set.err = err;
    ot_status status = place_vertices(surface, &mesh, probes, err);
    ot_free(probes);
    if (status != OT_OK)
        ot_mesh_free(&mesh);
    *out = mesh;
    return status;
}

bool ot_isosurface_meets_faces(const ot_isosurface *surface)
{
    return surface->meets_faces;
}

bool ot_isosurface_has_both_sides(const ot_isosurface *surface)
{
    return surface->has_below && surface->has_rest;
}
