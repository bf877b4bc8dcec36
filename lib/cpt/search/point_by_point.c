/* The two methods that take the sites one at a time. */
#include "cpt/search/methods.h"

static void record(const ot_cpt_search *search, size_t site, ot_cpt_nearest nearest)
{
    if (nearest.slot == OT_NO_SLOT)
        return;
    search->distances[site] = sqrt(nearest.square);
    if (search->winners)
        search->winners[site] = nearest.slot;
}

bool ot_search_brute(const ot_cpt_search *search)
{
    const ot_model *model = search->model;
    for (size_t site = 0; site < search->sites->count; site++) {
        ot_cpt_nearest nearest = ot_nearest_within(search->band);
        model->kernels->measure_run(model, ot_sites_position(search->sites, site), 0, model->count,
                                    &nearest);
        record(search, site, nearest);
    }
    return true;
}

/* The search of crowded geometry. The margin keeps ties, whose distances round otherwise. */
static void search_finely(const ot_model *model, uint32_t index, ot_vec3 point,
                          ot_cpt_nearest *nearest)
{
    const ot_bvh_node *node = &model->nodes.items[index];
    double bounds[OT_PACKET];
    for (int child = 0; child < OT_PACKET; child++) {
        const ot_box3 *box = &model->fine_boxes[index][child];
        ot_vec3 gap;
        for (int axis = 0; axis < 3; axis++)
            gap.at[axis] = ot_max(
                ot_max(box->lo.at[axis] - point.at[axis], point.at[axis] - box->hi.at[axis]), 0);
        bounds[child] = ot_dot(gap, gap) * (1 - 0x1p-30);
    }
    for (;;) {
        int next = 0;
        for (int child = 1; child < OT_PACKET; child++)
            next = bounds[child] < bounds[next] ? child : next;
        if (isinf(bounds[next]) || bounds[next] > nearest->square)
            return;
        bounds[next] = INFINITY;
        if (node->count[next] == 0)
            search_finely(model, node->first[next], point, nearest);
        else
            model->kernels->measure_run(model, point, node->first[next],
                                        node->first[next] + node->count[next], nearest);
    }
}

/* Consecutive sites are neighbours, so the last one's element gives a good first upper bound. */
bool ot_search_bvh(const ot_cpt_search *search)
{
    const ot_model *model = search->model;
    uint32_t last = OT_NO_SLOT;
    for (size_t site = 0; site < search->sites->count; site++) {
        ot_vec3 point = ot_sites_position(search->sites, site);
        ot_cpt_nearest nearest = ot_nearest_within(search->band);
        if (last != OT_NO_SLOT)
            model->kernels->measure_run(model, point, last, last + 1, &nearest);
        if (model->fine_boxes)
            search_finely(model, 0, point, &nearest);
        else
            model->kernels->search(model, point, &nearest);
        record(search, site, nearest);
        last = nearest.slot;
    }
    return true;
}
