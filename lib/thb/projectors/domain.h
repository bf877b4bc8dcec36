/* The restricted domain of a B-spline: the leaves on which its coefficient is fitted. */
#ifndef OT_THB_PROJECTORS_DOMAIN_H
#define OT_THB_PROJECTORS_DOMAIN_H

#include "thb/space.h"

/* Start from zero; each use recycles the memory of the last. */
typedef struct {
    ot_thb_box base; /* the cells around it, at the level of its coarsest leaf */
    int64_t finest_level;
    ot_ids base_cells, leaves;
    ot_bytes tree; /* a letter for each cell in and under the base, in preorder */
    bool is_whole; /* the leaves fill the base */
    bool is_too_large;
    /* With smart sampling, the intervals between nodes along a base cell: 2 or 4.
     * 0 stands for the Gauss nodes of the leaves. */
    int steps;
} ot_thb_domain;

/* The bounding box of a B-spline's support and those of the coarser active ones around it. */
ot_thb_box ot_thb_extended_support(const ot_thb_space *space, uint32_t bspline);

/* The leaves that overlap a box. It stops, as too large, beyond `most_leaves`. */
bool ot_thb_cover(ot_thb_domain *domain, const ot_thb_space *space, const ot_thb_box *box,
                  size_t most_leaves);

/* The domain for a coefficient in `basis`. It has smart nodes if they are `wanted` and suffice. */
bool ot_thb_domain_of(ot_thb_domain *domain, const ot_thb_space *space, uint32_t bspline,
                      ot_spline_basis basis, bool wanted);

/* Takes the base cells of a smart domain for its leaves. */
void ot_thb_flatten(ot_thb_domain *domain);

void ot_thb_domain_free(ot_thb_domain *domain);

#endif
