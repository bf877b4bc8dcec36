#include "eikonal/update/batch.h"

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

static ot_offer offer_at(const ot_lattice *lattice, uint32_t place)
{
    ot_offer offer = *ot_sources_offer(lattice->plan.sources, ot_node_at(lattice, place));
    offer.time -= lattice->epoch;
    return offer;
}

void ot_trial_estimate(ot_trial *trial, const ot_scheme *scheme)
{
    scheme->estimate(scheme->lattice, &scheme->shape, trial);
    for (size_t i = 0; i < trial->count; i++)
        if (trial->slot[i] & OT_OFFERED)
            trial->estimate[i] =
                ot_min(offer_at(scheme->lattice, trial->place[i]).time, trial->estimate[i]);
}

static void face_sources(ot_trial *trial, const ot_lattice *lattice)
{
    const ot_point_source *sources = lattice->plan.sources->items;
    for (size_t i = 0; i < trial->count; i++) {
        ot_vec3 here = ot_position_of(lattice->medium, ot_index_at(lattice, trial->place[i]));
        ot_point_source source =
            trial->label[i] >= 0 ? sources[trial->label[i]] : (ot_point_source){.position = here};
        trial->ray[0][i] = here.x - source.position.x;
        trial->ray[1][i] = here.y - source.position.y;
        trial->ray[2][i] = here.z - source.position.z;
        trial->start[i] = source.start - lattice->epoch;
        trial->source_slowness[i] = source.slowness;
    }
}

/* The factored schemes keep the time that a node's own source offers: it is the more accurate. */
static void weigh_offer(ot_trial *trial, size_t i, const ot_lattice *lattice)
{
    ot_offer offer = offer_at(lattice, trial->place[i]);
    int32_t label = trial->label[i];
    if (offer.time < trial->time[i] || (lattice->plan.factored && offer.label == label) ||
        (offer.time == trial->time[i] &&
         (offer.label < label || offer.time == trial->estimate[i]))) {
        trial->time[i] = offer.time;
        trial->label[i] = offer.label;
    }
}

void ot_trial_finish(ot_trial *trial, const ot_scheme *scheme)
{
    const ot_lattice *lattice = scheme->lattice;
    size_t count = trial->count;
    bool refines = lattice->plan.order == 2 || lattice->plan.factored;
    for (size_t i = 0; i < count && (refines || lattice->labels); i++) {
        trial->latest[i] = trial->estimate[i] - scheme->margin * ot_slot_slowness(trial->slot[i]);
        trial->label[i] =
            lattice->labels ? ot_lattice_inherit(lattice, trial->place[i], trial->latest[i]) : 0;
    }
    if (lattice->plan.factored)
        face_sources(trial, lattice);
    if (refines)
        scheme->refine(lattice, &scheme->shape, trial);
    for (size_t i = 0; i < count; i++) {
        double time = trial->estimate[i];
        if (refines && trial->time[i] < INFINITY)
            time = ot_max(trial->time[i], time - scheme->slack * ot_slot_slowness(trial->slot[i]));
        trial->time[i] = time;
        if (trial->slot[i] & OT_OFFERED) {
            trial->label[i] = refines || lattice->labels ? trial->label[i] : 0;
            weigh_offer(trial, i, lattice);
        }
    }
}
