/* A corner that pokes into a cell without holding any of its nodes escapes contouring. But the
 * geometry's own vertices are known, so the mesh is drawn to those on the surface that it misses:
 * a vertex moves there if no triangle folds, or else an edge is split there. */
#include <string.h>

#include "base/error.h"
#include "base/parallel.h"
#include "cpt/closest.h"
#include "cpt/steps/steps.h"

enum { MOST_ROUNDS = 8 };

/* In cells: a miss that is too small to mend, one that is too large, and the width of a sliver. */
static const double LEAST_MISS = 0.1, MOST_MISS = 1.5, SLIVER = 0.01;

typedef struct {
    ot_mesh *mesh; /* the model and the incidence are of it as the round began */
    double cell;
    OT_ARRAY(ot_vec3) corners;
    ot_model model;
    ot_incidence incidence;
    ot_bytes is_pinned; /* for each vertex: it is on a corner */
    bool *has_changed;  /* for each triangle, in this round */
    ot_doubles new_vertices;
    ot_ids new_triangles;
    size_t mended;
} drawing;

static bool list_vertices(drawing *d, const ot_cpt *cpt, ot_box3 domain)
{
    for (const ot_operand *o = cpt->operands; o < cpt->operands + cpt->operand_count; o++) {
        const ot_mesh *mesh = o->model.mesh;
        if (o->later_offset != 0 || mesh->element_count == 0)
            continue;
        for (size_t v = 0; v < mesh->vertex_count; v++) {
            ot_vec3 point = ot_mesh_vertex(mesh, v);
            if (ot_box3_overlap(domain, (ot_box3){point, point}) && !OT_PUSH(&d->corners, point))
                return false;
        }
    }
    return true;
}

/* Two that nearly coincide would pinch the mesh once it is rounded. */
static bool drop_repeats(drawing *d)
{
    size_t count = d->corners.count, moved;
    double *points = (double *)d->corners.items;
    uint32_t *firsts =
        ot_weld_near(points, NULL, count, SLIVER * d->cell, &moved) ? ot_weld(points, count) : NULL;
    d->corners.count = 0;
    for (size_t i = 0; firsts && i < count; i++)
        if (firsts[i] == i)
            d->corners.items[d->corners.count++] = d->corners.items[i];
    ot_free(firsts);
    return firsts != NULL;
}

static ot_status keep_those_on_surface(drawing *d, const ot_cpt *cpt, ot_error *err)
{
    size_t count = d->corners.count;
    ot_cpt view = ot_cpt_view(cpt, SLIVER * d->cell);
    double *values = ot_alloc(count, sizeof *values);
    ot_status status =
        values ? ot_cpt_at_points(&view, values, &(ot_table){count, 3, (double *)d->corners.items},
                                  err)
               : ot_fail_memory(err);
    d->corners.count = 0;
    for (size_t i = 0; status == OT_OK && i < count; i++)
        if (isfinite(values[i]))
            d->corners.items[d->corners.count++] = d->corners.items[i];
    ot_free(values);
    return status == OT_OK && !drop_repeats(d) ? ot_fail_memory(err) : status;
}

/* The cosine of the angle by which a triangle turns if one of its vertices goes to `point`; -2 if
 * it would be a sliver. */
static double turn_of(const drawing *d, uint32_t triangle, uint32_t vertex, ot_vec3 point)
{
    ot_vec3 v[3];
    for (int i = 0; i < 3; i++)
        v[i] = ot_mesh_corner_id(d->mesh, triangle, i) == vertex
                   ? point
                   : ot_mesh_corner(d->mesh, triangle, i);
    ot_vec3 normal = ot_cross(ot_sub(v[1], v[0]), ot_sub(v[2], v[0]));
    ot_vec3 before = ot_mesh_normal(d->mesh, triangle);
    double least = SLIVER * d->cell * ot_max_norm(ot_box3_sides(ot_box3_around(v, 3)));
    if (ot_length(normal) <= ot_min(least, ot_length(before) / 2))
        return -2;
    return ot_dot(ot_unit(normal), ot_unit(before));
}

static bool try_move(drawing *d, uint32_t vertex, ot_vec3 point)
{
    ot_star star = ot_incidence_star(&d->incidence, vertex);
    if (d->is_pinned.items[vertex] || star.first == star.end)
        return false;
    for (const uint32_t *triangle = star.first; triangle < star.end; triangle++)
        if (d->has_changed[*triangle] || turn_of(d, *triangle, vertex, point) < 0.3)
            return false;
    for (const uint32_t *triangle = star.first; triangle < star.end; triangle++)
        d->has_changed[*triangle] = true;
    memcpy(d->mesh->vertices + 3 * (size_t)vertex, point.at, sizeof point.at);
    d->is_pinned.items[vertex] = true;
    d->mended++;
    return true;
}

/* The worst turn among the four triangles of a split; `pair` gets the two that it would replace. */
static double rate_split(const drawing *d, uint32_t pair[2], const uint32_t ends[2], ot_vec3 point)
{
    ot_star star = ot_incidence_star(&d->incidence, ends[0]);
    double worst = 1;
    int count = 0;
    for (const uint32_t *triangle = star.first; triangle < star.end && count < 2; triangle++) {
        /* One that has changed may have a vertex that the incidence does not know. */
        if (d->has_changed[*triangle] || ot_incidence_find(&d->incidence, *triangle, ends[1]) < 0)
            continue;
        pair[count++] = *triangle;
        for (int end = 0; end < 2; end++)
            worst = ot_min(worst, turn_of(d, *triangle, ends[end], point));
    }
    return count == 2 ? worst : -2;
}

static bool split(drawing *d, const uint32_t pair[2], const uint32_t ends[2], ot_vec3 point)
{
    uint32_t added = (uint32_t)d->is_pinned.count;
    bool done = OT_PUSH(&d->is_pinned, 1);
    for (int i = 0; done && i < 3; i++)
        done = OT_PUSH(&d->new_vertices, point.at[i]);
    for (int i = 0; done && i < 6; i++) {
        uint32_t *id = &d->mesh->elements[3 * (size_t)pair[i / 3] + i % 3];
        done = OT_PUSH(&d->new_triangles, *id == ends[0] ? added : *id);
        *id = *id == ends[1] ? added : *id;
        d->has_changed[pair[i / 3]] = true;
    }
    d->mended++;
    return done;
}

static bool try_split(drawing *d, const uint32_t ids[3], ot_vec3 point)
{
    uint32_t pairs[3][2] = {{0}}, ends[3][2];
    double best = -0.5;
    int chosen = -1;
    for (int side = 0; side < 3; side++) {
        ends[side][0] = ids[side], ends[side][1] = ids[(side + 1) % 3];
        double rating = rate_split(d, pairs[side], ends[side], point);
        if (rating > best)
            best = rating, chosen = side;
    }
    return chosen < 0 || split(d, pairs[chosen], ends[chosen], point);
}

static bool draw_to(drawing *d, ot_vec3 corner)
{
    ot_cpt_nearest nearest = ot_nearest_within(MOST_MISS * d->cell);
    d->model.kernels->search(&d->model, corner, &nearest);
    if (nearest.slot == OT_NO_SLOT || sqrt(nearest.square) <= LEAST_MISS * d->cell ||
        d->has_changed[d->model.ids[nearest.slot]])
        return true;
    ot_closest closest = ot_closest_on(&d->model, nearest.slot, corner);
    uint32_t ids[3];
    memcpy(ids, d->mesh->elements + 3 * (size_t)closest.element, sizeof ids);
    int main = ot_main_axis(ot_vec3_load(closest.shares));
    return (closest.shares[main] > 0.75 && try_move(d, ids[main], corner)) ||
           try_split(d, ids, corner);
}

/* NULL if memory runs out; `old` is then kept. */
static void *extended(void *old, size_t size, const void *tail, size_t tail_size)
{
    char *whole = ot_alloc(size + tail_size, 1);
    if (whole) {
        memcpy(whole, old, size);
        memcpy(whole + size, tail, tail_size);
        ot_free(old);
    }
    return whole;
}

static bool add_new(drawing *d)
{
    ot_mesh *mesh = d->mesh;
    double *vertices = extended(mesh->vertices, mesh->vertex_count * sizeof(ot_vec3),
                                d->new_vertices.items, d->new_vertices.count * sizeof(double));
    mesh->vertices = vertices ? vertices : mesh->vertices;
    uint32_t *elements =
        extended(mesh->elements, 3 * mesh->element_count * sizeof(uint32_t), d->new_triangles.items,
                 d->new_triangles.count * sizeof(uint32_t));
    mesh->elements = elements ? elements : mesh->elements;
    mesh->vertex_count += d->new_vertices.count / 3;
    mesh->element_count += d->new_triangles.count / 3;
    return vertices && elements;
}

static bool draw_once(drawing *d, int threads)
{
    d->mended = d->new_vertices.count = d->new_triangles.count = 0;
    d->has_changed = ot_alloc_zeroed(d->mesh->element_count, sizeof *d->has_changed);
    bool done = d->has_changed && ot_model_build(&d->model, d->mesh, threads) &&
                ot_incidence_build(&d->incidence, d->mesh);
    for (size_t i = 0; done && i < d->corners.count; i++)
        done = draw_to(d, d->corners.items[i]);
    ot_free(d->has_changed);
    ot_model_free(&d->model);
    ot_incidence_free(&d->incidence);
    return done && (d->new_vertices.count == 0 || add_new(d));
}

ot_status ot_draw_to_corners(const void *context, ot_mesh *mesh, const ot_frame *frame,
                             ot_error *err)
{
    const ot_cpt *cpt = context;
    drawing d = {.mesh = mesh, .cell = ot_frame_cell(frame)};
    ot_box3 domain =
        ot_sites_box(&(ot_sites){.frame = frame}, (size_t[3]){0},
                     (size_t[]){frame->size[0] - 1, frame->size[1] - 1, frame->size[2] - 1});
    ot_status status =
        list_vertices(&d, cpt, domain) && OT_LENGTHEN(&d.is_pinned, mesh->vertex_count)
            ? keep_those_on_surface(&d, cpt, err)
            : ot_fail_memory(err);
    for (int round = 0; status == OT_OK && d.corners.count > 0 && round < MOST_ROUNDS; round++) {
        if (!draw_once(&d, ot_run_threads(&cpt->options.run)))
            status = ot_fail_memory(err);
        if (d.mended == 0)
            break;
    }
    ot_free(d.corners.items);
    ot_free(d.is_pinned.items);
    ot_free(d.new_vertices.items);
    ot_free(d.new_triangles.items);
    return status;
}
