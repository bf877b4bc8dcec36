/* One task's sites: search each operand, give its distances their signs, and combine them. */
#include <string.h>

#include "base/parallel.h"
#include "cpt/closest.h"
#include "cpt/plan.h"

/* A sign by normals needs the closest point, however far away that is. */
double ot_operand_reach(const ot_cpt *cpt, const ot_operand *operand)
{
    if (operand->sign == OT_CPT_SIGN_NORMAL)
        return INFINITY;
    return (cpt->options.band + fabs(operand->later_offset)) * (1 + 0x1p-50);
}

bool ot_cpt_job_start(ot_cpt_job *job, const ot_cpt *cpt, size_t site_count, ot_box3 domain)
{
    int threads = ot_run_threads(&cpt->options.run);
    *job = (ot_cpt_job){cpt, ot_cpt_choose_search(cpt, site_count), threads,
                        ot_alloc_zeroed((size_t)threads, sizeof *job->workers),
                        ot_alloc_zeroed(cpt->operand_count, sizeof *job->cells)};
    bool done = job->workers && job->cells;
    for (size_t i = 0; done && i < cpt->operand_count; i++) {
        const ot_operand *operand = &cpt->operands[i];
        if (job->search == ot_search_csc && operand->model.mesh->corners == 1)
            done = ot_voronoi_build(&job->cells[i], &operand->model, domain,
                                    ot_operand_reach(cpt, operand), threads);
    }
    return done;
}

void ot_cpt_job_end(ot_cpt_job *job)
{
    for (int i = 0; job->workers && i < job->threads; i++) {
        ot_cpt_worker *worker = &job->workers[i];
        ot_free(worker->distances.items);
        ot_free(worker->winners.items);
        ot_free(worker->deciders.items);
        ot_free(worker->other_distances.items);
        ot_free(worker->other_winners.items);
        ot_search_scratch_free(&worker->search);
        ot_inside_scratch_free(&worker->side);
    }
    for (size_t i = 0; job->cells && i < job->cpt->operand_count; i++)
        ot_voronoi_free(&job->cells[i]);
    ot_free(job->workers);
    ot_free(job->cells);
}

static void sign_by_normals(const ot_operand *operand, const ot_cpt_search *search)
{
    for (size_t site = 0; site < search->sites->count; site++) {
        ot_closest closest = ot_closest_on(&operand->model, search->winners[site],
                                           ot_sites_position(search->sites, site));
        if (ot_dot(closest.away, ot_pseudonormal(&operand->incidence, &closest)) < 0)
            search->distances[site] = 0 - search->distances[site];
    }
}

/* Negates the values inside an operand. */
static bool sign_operand(const ot_operand *operand, ot_cpt_worker *worker, const ot_sites *sites,
                         double *values)
{
    if (!operand->surface)
        return !operand->solid.weights ||
               ot_solid_sign(&operand->solid, &operand->model, sites, &worker->side, values);
    double *sides = ot_alloc(sites->count, sizeof *sides);
    bool done = sides && ot_cpt_sides(&operand->surface->source, worker, sites, sides);
    for (size_t site = 0; done && site < sites->count; site++)
        values[site] = sides[site] < 0 ? 0 - values[site] : values[site];
    ot_free(sides);
    return done;
}

/* An operand's term of the field. Without a method, its sign alone. */
static bool find_term(const ot_operand *operand, ot_search_method *method, ot_cpt_search search,
                      ot_cpt_worker *worker)
{
    size_t count = search.sites->count;
    search.model = &operand->model;
    search.incidence = &operand->incidence;
    search.scratch = &worker->search;
    operand->model.kernels->fill(search.distances, count, INFINITY);
    if (search.winners)
        memset(search.winners, 0xff, count * sizeof *search.winners);
    if (method && operand->model.count > 0 && !method(&search))
        return false;

    if (operand->sign == OT_CPT_SIGN_NORMAL && search.winners)
        sign_by_normals(operand, &search);
    else if (!sign_operand(operand, worker, search.sites, search.distances))
        return false;

    double factor = operand->factor, shift = 0 - operand->later_offset;
    for (size_t site = 0; (factor != 1 || shift != 0) && site < count; site++)
        search.distances[site] = factor * search.distances[site] + shift;
    return true;
}

bool ot_cpt_sides(const ot_cpt *cpt, ot_cpt_worker *worker, const ot_sites *sites, double *sides)
{
    double *others = ot_alloc(sites->count, sizeof *others);
    uint32_t *winners = ot_alloc(sites->count, sizeof *winners);
    ot_cpt signs = ot_cpt_view(cpt, 0);
    bool done = others && winners;
    for (size_t i = 0; done && i < cpt->operand_count; i++) {
        const ot_operand *operand = &cpt->operands[i];
        ot_cpt_search search = {.sites = sites,
                                .band = ot_operand_reach(&signs, operand),
                                .distances = i == 0 ? sides : others,
                                .winners = operand->sign == OT_CPT_SIGN_NORMAL ? winners : NULL};
        ot_search_method *method = sites->points ? ot_search_bvh : ot_search_blocks;
        done = find_term(operand, search.band > 0 ? method : NULL, search, worker);
        for (size_t site = 0; done && i > 0 && site < sites->count; site++)
            sides[site] = operand->takes_least ? ot_min(sides[site], others[site])
                                               : ot_max(sides[site], others[site]);
    }
    ot_free(others);
    ot_free(winners);
    return done;
}

static bool answer_operand(const ot_cpt_job *job, size_t index, ot_cpt_worker *worker,
                           const ot_sites *sites, ot_doubles *distances, ot_ids *winners)
{
    const ot_operand *operand = &job->cpt->operands[index];
    bool needs_winners = job->cpt->needs_closest || operand->sign == OT_CPT_SIGN_NORMAL;
    if (!OT_RESERVE(distances, sites->count) ||
        (needs_winners && !OT_RESERVE(winners, sites->count)))
        return false;
    ot_cpt_search search = {.voronoi = &job->cells[index],
                            .sites = sites,
                            .band = ot_operand_reach(job->cpt, operand),
                            .distances = distances->items,
                            .winners = needs_winners ? winners->items : NULL};
    return find_term(operand, job->search, search, worker);
}

/* Ties stay with the earlier operand. */
static void combine(const ot_cpt *cpt, size_t index, ot_cpt_worker *worker, size_t count)
{
    bool takes_least = cpt->operands[index].takes_least;
    double *distances = worker->distances.items;
    const double *others = worker->other_distances.items;
    for (size_t site = 0; site < count; site++) {
        if (takes_least ? others[site] >= distances[site] : others[site] <= distances[site])
            continue;
        distances[site] = others[site];
        if (cpt->needs_closest) {
            worker->winners.items[site] = worker->other_winners.items[site];
            worker->deciders.items[site] = (uint32_t)index;
        }
    }
}

bool ot_cpt_answer(const ot_cpt_job *job, ot_cpt_worker *worker, const ot_sites *sites)
{
    const ot_cpt *cpt = job->cpt;
    if (cpt->needs_closest) {
        if (!OT_RESERVE(&worker->deciders, sites->count))
            return false;
        memset(worker->deciders.items, 0, sites->count * sizeof *worker->deciders.items);
    }
    if (!answer_operand(job, 0, worker, sites, &worker->distances, &worker->winners))
        return false;
    for (size_t index = 1; index < cpt->operand_count; index++) {
        if (!answer_operand(job, index, worker, sites, &worker->other_distances,
                            &worker->other_winners))
            return false;
        combine(cpt, index, worker, sites->count);
    }
    return true;
}
