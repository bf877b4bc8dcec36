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
        model->kernels->search(model, point, &nearest);
        record(search, site, nearest);
        last = nearest.slot;
    }
    return true;
}
