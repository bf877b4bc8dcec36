#include "eikonal/update/batch.h"

/* In cells: a step beyond the ball in which a source makes its own offers. */
static const double NEAR_SOURCE = 5;

ot_cell_shape ot_cell_shape_of(const ot_medium *medium)
{
    ot_cell_shape shape = {0};
    for (int axis = 0; axis < 3; axis++) {
        double a = medium->h.at[axis];
        double b = medium->h.at[(axis + 1) % 3], c = medium->h.at[(axis + 2) % 3];
        double length = sqrt(b * b + c * c);
        shape.h[axis] = a;
        shape.sides[axis] = a / medium->h_min;
        shape.per_h[axis] = 1 / a;
        shape.diagonal[axis] = length;
        shape.rim[axis].per_length = 1 / length;
        shape.rim[axis].to_foot = b * b / length;
        shape.rim[axis].past_foot = c * c / length;
        shape.rim[axis].distance = sqrt(a * a + (b * c / length) * (b * c / length));
        shape.weight[axis] = 1 / (4 * a * a);
        shape.total_weight += shape.weight[axis];
    }
    shape.per_total_weight = 1 / shape.total_weight;
    for (int step = 0; step < OT_STEPS_3D; step++) {
        shape.step[step] = ot_step_vector(medium, step);
        shape.step_length[step] = ot_length(shape.step[step]);
    }
    return shape;
}

void ot_update_estimate(ot_update_batch *batch, const ot_scheme *scheme)
{
    const double *stretch = scheme->bricks->medium->stretch;
    for (size_t i = 0; stretch && i < batch->count; i++)
        batch->stretch[i] = stretch[ot_index_at(scheme->bricks, batch->place[i]).at[1]];
    scheme->estimate(scheme->bricks, &scheme->shape, batch);
    for (size_t i = 0; i < batch->count; i++)
        if (batch->state[i] & OT_OFFERED)
            batch->estimate[i] =
                ot_min(ot_bricks_offer(scheme->bricks, batch->place[i]).time, batch->estimate[i]);
}

/* With `is_plain`, the grid is whole and planar, which spares the default scheme some time. */
OT_INLINE void face_sources(bool is_plain, ot_update_batch *batch, const ot_bricks *bricks)
{
    const ot_point_source *sources = bricks->plan.sources->items;
    const ot_vec3 h = bricks->medium->h;
    for (size_t i = 0; i < batch->count; i++) {
        ot_index index = ot_index_at(bricks, batch->place[i]);
        ot_vec3 here = is_plain ? ot_vec3_of((double)index.at[0] * h.x, (double)index.at[1] * h.y,
                                             (double)index.at[2] * h.z)
                                : ot_position_of(bricks->medium, index);
        ot_point_source source = batch->label[i] >= 0
                                     ? sources[batch->label[i]]
                                     : (ot_point_source){.position = here, .stretch = 1};
        batch->ray[0][i] = here.x - source.position.x;
        batch->ray[1][i] = here.y - source.position.y;
        batch->ray[2][i] = here.z - source.position.z;
        batch->start[i] = source.start - bricks->epoch;
        batch->source_slowness[i] = source.slowness;
        if (is_plain)
            continue;
        batch->ray[0][i] *= source.stretch;
        batch->source_stretch[i] = source.stretch;
        batch->north[i] = batch->ray[1][i] - batch->ray[0][i] * batch->ray[0][i] * source.bend / 2;
    }
}

/* Among sources that lie close together, as along a line, a node's neighbours have their times from
 * different ones, and factoring about any of them goes wrong. There a straight ray from the source
 * that the neighbours name tells whether it could beat the offer. */
static bool beats_near_source(const ot_update_batch *batch, size_t i, const ot_bricks *bricks,
                              double time)
{
    double r = ot_length(ot_vec3_of(batch->ray[0][i], batch->ray[1][i], batch->ray[2][i]));
    double slowness = ot_max(batch->source_slowness[i], ot_state_slowness(batch->state[i]));
    return batch->label[i] >= 0 && r <= NEAR_SOURCE * bricks->medium->h_max &&
           time <= batch->start[i] + r * slowness * (1 + 1e-12);
}

/* The factored schemes keep the time that a node's own source offers: it is the more accurate. */
static void weigh_offer(ot_update_batch *batch, size_t i, const ot_bricks *bricks)
{
    ot_offer offer = ot_bricks_offer(bricks, batch->place[i]);
    int32_t label = batch->label[i];
    if (offer.time < batch->time[i] || (bricks->plan.factored && offer.label == label) ||
        (bricks->plan.factored && bricks->plan.is_default &&
         beats_near_source(batch, i, bricks, offer.time)) ||
        (offer.time == batch->time[i] &&
         (offer.label < label || offer.time == batch->estimate[i]))) {
        batch->time[i] = offer.time;
        batch->label[i] = offer.label;
    }
}

void ot_update_finish(ot_update_batch *batch, const ot_scheme *scheme)
{
    const ot_bricks *bricks = scheme->bricks;
    size_t count = batch->count;
    bool refines = bricks->plan.order == 2 || bricks->plan.factored;
    for (size_t i = 0; i < count && (refines || bricks->labels); i++) {
        batch->latest[i] = batch->estimate[i] - scheme->margin * ot_state_slowness(batch->state[i]);
        batch->label[i] =
            bricks->labels ? ot_bricks_inherit(bricks, batch->place[i], batch->latest[i]) : 0;
    }
    if (bricks->plan.factored && (bricks->medium->comm || bricks->medium->stretch))
        face_sources(false, batch, bricks);
    else if (bricks->plan.factored)
        face_sources(true, batch, bricks);
    if (refines)
        scheme->refine(bricks, &scheme->shape, batch);
    for (size_t i = 0; i < count; i++) {
        double time = batch->estimate[i];
        if (refines && batch->time[i] < INFINITY)
            time =
                ot_max(batch->time[i], time - scheme->slack * ot_state_slowness(batch->state[i]));
        batch->time[i] = time;
        if (batch->state[i] & OT_OFFERED) {
            batch->label[i] = refines || bricks->labels ? batch->label[i] : 0;
            weigh_offer(batch, i, bricks);
        }
    }
}
