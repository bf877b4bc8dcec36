/* The exact surface of a combination of solids: the fragments of their faces that have the result
 * on one side only. */
#include <string.h>

#include "base/parallel.h"
#include "cpt/steps/fragments.h"
#include "cpt/steps/steps.h"

enum { SLOTS_PER_TASK = 1024 };

/* For the size of the whole: how far beside a fragment its sides are sampled. Thinner gaps, such as
 * single precision leaves between faces that were meant to coincide, count as closed. */
static const double BESIDE = 1e-6;

typedef struct {
    ot_origin first;
    ot_cutter cutter;
    OT_ARRAY(ot_origin) origins; /* of its fragments */
    ot_trimmings left_out;
} batch;

typedef struct {
    const ot_cpt *source;
    double beside;
    bool keeps_sheets; /* those in the air, which only a union leaves alone */
    OT_ARRAY(batch) batches;
    ot_cpt_job job;
} trimming;

static ot_vec3 normal_of(const ot_vec3 v[3], int dim)
{
    ot_vec3 side = ot_sub(v[1], v[0]);
    return dim == 2 ? ot_vec3_of(side.y, -side.x, 0) : ot_cross(side, ot_sub(v[2], v[0]));
}

static bool cut_element(const trimming *t, batch *b, ot_origin origin, ot_ids *near)
{
    const ot_cpt *source = t->source;
    ot_cutter *cutter = &b->cutter;
    cutter->element = source->operands[origin.operand].model.elements[origin.slot];
    if (source->dim == 3 && isnan(cutter->element.normal.x))
        return true;
    ot_box3 box = ot_box3_grown(ot_element_box(&cutter->element), cutter->tolerance);
    for (size_t i = 0; i < source->operand_count; i++) {
        const ot_model *model = &source->operands[i].model;
        near->count = 0;
        if (model->count > 0 && !model->kernels->collect(model, box, near))
            return false;
        for (size_t j = 0; j < near->count; j++)
            if (!ot_cutter_cross(cutter, &model->elements[near->items[j]]))
                return false;
    }
    bool done = ot_cutter_cut(cutter);
    while (done && 3 * b->origins.count < cutter->fragments.count)
        done = OT_PUSH(&b->origins, origin);
    return done;
}

/* `sides` has the field's sign in front of each fragment and behind it. */
static void keep_outer(const trimming *t, batch *b, const double *sides)
{
    size_t kept = 0;
    ot_vec3 *corners = b->cutter.fragments.items;
    for (size_t i = 0; i < b->origins.count; i++) {
        bool front = sides[2 * i] < 0, back = sides[2 * i + 1] < 0;
        ot_vec3 v[] = {corners[3 * i], corners[3 * i + 1], corners[3 * i + 2]};
        if (ot_max_norm(normal_of(v, t->source->dim)) == 0)
            continue;
        if (front == back && (front || !t->keeps_sheets)) {
            b->left_out.buried += front;
            continue;
        }
        corners[3 * kept] = v[front], corners[3 * kept + 1] = v[!front];
        corners[3 * kept + 2] = v[2];
        b->origins.items[kept++] = b->origins.items[i];
    }
    b->origins.count = kept;
}

static bool trim_batch(void *context, size_t task, int worker_index)
{
    const trimming *t = context;
    batch *b = &t->batches.items[task];
    ot_cpt_worker *worker = &t->job.workers[worker_index];
    size_t end = ot_size_min(b->first.slot + SLOTS_PER_TASK,
                             t->source->operands[b->first.operand].model.count);
    for (ot_origin origin = b->first; origin.slot < end; origin.slot++)
        if (!cut_element(t, b, origin, &worker->search.slots))
            return false;

    size_t count = 2 * b->origins.count;
    ot_vec3 *points = ot_alloc(count, sizeof *points);
    double *sides = ot_alloc(count, sizeof *sides);
    for (size_t i = 0; points && i < count; i++) {
        const ot_vec3 *v = b->cutter.fragments.items + 3 * (i / 2);
        ot_vec3 middle = ot_step(ot_step(v[0], 0.31, ot_sub(v[1], v[0])), 0.34, ot_sub(v[2], v[0]));
        points[i] =
            ot_step(middle, i % 2 ? -t->beside : t->beside, ot_unit(normal_of(v, t->source->dim)));
    }
    bool done =
        points && sides &&
        ot_cpt_sides(t->source, worker, &(ot_sites){.count = count, .points = points}, sides);
    if (done)
        keep_outer(t, b, sides);
    ot_free(points);
    ot_free(sides);
    return done;
}

static bool list_batches(trimming *t)
{
    const ot_cpt *source = t->source;
    ot_box3 box = ot_cpt_bounds(source);
    double rounding = 0x1p-50 * ot_max(ot_max_norm(box.lo), ot_max_norm(box.hi));
    t->beside = ot_max(BESIDE * ot_length(ot_box3_sides(box)), 16 * rounding);
    t->keeps_sheets = true;
    for (uint32_t i = 0; i < source->operand_count; i++) {
        t->keeps_sheets &= source->operands[i].takes_least && source->operands[i].factor > 0;
        for (uint32_t slot = 0; slot < source->operands[i].model.count; slot += SLOTS_PER_TASK)
            if (!OT_PUSH(&t->batches,
                         (batch){.first = {i, slot},
                                 .cutter = {.corners = source->dim, .tolerance = t->beside / 4}}))
                return false;
    }
    return true;
}

static bool gather(ot_surface *surface, ot_trimmings *left_out, const trimming *t)
{
    ot_mesh *mesh = &surface->mesh;
    size_t count = 0, corners = (size_t)t->source->dim;
    for (size_t i = 0; i < t->batches.count; i++)
        count += t->batches.items[i].origins.count;
    *mesh = (ot_mesh){.dim = t->source->dim,
                      .corners = t->source->dim,
                      .vertices = ot_alloc(count * corners, sizeof(ot_vec3)),
                      .elements = ot_alloc(count * corners, sizeof(uint32_t))};
    surface->origins = ot_alloc(count, sizeof *surface->origins);
    if (!mesh->vertices || !mesh->elements || !surface->origins || count > OT_MESH_LIMIT)
        return false;
    for (size_t task = 0; task < t->batches.count; task++) {
        const batch *b = &t->batches.items[task];
        left_out->buried += b->left_out.buried;
        for (size_t i = 0; i < b->origins.count; i++) {
            memcpy(mesh->vertices + 3 * mesh->vertex_count, b->cutter.fragments.items + 3 * i,
                   corners * sizeof(ot_vec3));
            mesh->vertex_count += corners;
            surface->origins[mesh->element_count++] = b->origins.items[i];
        }
    }
    for (uint32_t vertex = 0; vertex < mesh->vertex_count; vertex++)
        mesh->elements[vertex] = vertex;
    return true;
}

bool ot_surface_trim(ot_surface *surface, ot_trimmings *left_out)
{
    ot_cpt source = ot_cpt_view(&surface->source, INFINITY);
    trimming t = {.source = &source};
    bool done = ot_cpt_job_start(&t.job, &source, 0, ot_box3_empty()) && list_batches(&t) &&
                ot_parallel_for(t.job.threads, t.batches.count, trim_batch, &t) &&
                gather(surface, left_out, &t);
    for (size_t i = 0; i < t.batches.count; i++) {
        ot_cutter_free(&t.batches.items[i].cutter);
        ot_free(t.batches.items[i].origins.items);
    }
    ot_free(t.batches.items);
    ot_cpt_job_end(&t.job);
    return done;
}
