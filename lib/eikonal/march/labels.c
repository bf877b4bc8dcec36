/* Which source's wave reaches a node. */
#include "eikonal/march/bricks.h"

/* A wave whose mean slowness is this close to the local one is taken to have come straight. */
static const double STRAIGHT = 0.02;

/* Times this close, relatively, are equal, and the lower label wins. */
static const double TIE = 1e-12;

/* How long a neighbour's wave would take to get here. A step's length overestimates that, and would
 * bend the borders between sources towards the stencil's directions; a straight wave does better.
 */
static double time_to_cross(const ot_bricks *bricks, ot_index index, int step, double time,
                            int32_t label)
{
    const ot_medium *medium = bricks->medium;
    double slowness = ot_slowness(medium, ot_node_of(medium, index));
    ot_vec3 along = ot_step_vector(medium, step);
    ot_vec3 here = ot_position_of(medium, index), other = ot_add(here, along);
    double length = medium->stretch ? ot_span(medium, here, other) : ot_length(along);
    if (label == OT_NO_LABEL)
        return slowness * length;
    const ot_point_source *source = &bricks->plan.sources->items[label];
    double start = source->start - bricks->epoch;
    ot_vec3 ray = ot_sub(here, source->position);
    double there = slowness * (medium->stretch ? ot_span(medium, source->position, other)
                                               : ot_length(ot_add(ray, along)));
    if (fabs(time - start - there) <= STRAIGHT * there + slowness * medium->h_max)
        return start + slowness * ot_span(medium, source->position, here) - time;
    return slowness * length;
}

int32_t ot_bricks_inherit(const ot_bricks *bricks, uint32_t place, double latest)
{
    int steps[OT_STEPS_3D], count = 0;
    int32_t best = OT_NO_LABEL;
    bool all_agree = true;
    for (int step = 0; step < ot_step_count(bricks->medium->dim); step++) {
        uint32_t other = ot_place_stepped(ot_hops_at(bricks, place), place, step);
        if (ot_peek(bricks->states + other) > ot_state_of_time(latest))
            continue;
        all_agree &= count == 0 || bricks->labels[other] == best;
        best = bricks->labels[other];
        steps[count++] = step;
    }
    if (all_agree)
        return best;

    ot_index index = ot_index_at(bricks, place);
    double earliest = INFINITY;
    for (int i = 0; i < count; i++) {
        if (!ot_step_is_open(bricks->medium, index, steps[i]))
            continue;
        uint32_t other = ot_place_stepped(ot_hops_at(bricks, place), place, steps[i]);
        int32_t label = bricks->labels[other];
        double time = ot_state_time(bricks->states[other]);
        time += time_to_cross(bricks, index, steps[i], time, label);
        if (fabs(time - earliest) <= TIE * fabs(time) ? label < best : time < earliest) {
            earliest = time;
            best = label;
        }
    }
    return best;
}
