/* The ways to find what is nearest to each of some sites. */
#ifndef OT_CPT_SEARCH_METHODS_H
#define OT_CPT_SEARCH_METHODS_H

#include "cpt/csc/voronoi.h"
#include "cpt/model/incidence.h"
#include "cpt/search/kernels.h"
#include "cpt/sites.h"

/* A worker's memory, kept from task to task. Start from zero. */
typedef struct {
    ot_ids slots;
    OT_ARRAY(uint8_t) masks;
    ot_candidate_bound *candidate_bounds;
    size_t bound_capacity;
} ot_search_scratch;

void ot_search_scratch_free(ot_search_scratch *scratch);

typedef struct {
    const ot_model *model;
    const ot_incidence *incidence; /* for csc */
    const ot_voronoi *voronoi;     /* for csc on points */
    const ot_sites *sites;
    double band; /* may be infinite */
    ot_search_scratch *scratch;

    /* Results, one a site. They start as infinity and OT_NO_SLOT, and may stay so beyond the band.
     * `winners` is NULL if the caller has no use for slots. */
    double *distances;
    uint32_t *winners;
} ot_cpt_search;

/* False if memory runs out. */
typedef bool ot_search_method(const ot_cpt_search *search);
ot_search_method ot_search_csc, ot_search_blocks, ot_search_bvh, ot_search_brute;

#endif
