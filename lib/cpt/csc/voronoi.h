/* The Voronoi cells of a set of points, within a box. */
#ifndef OT_CPT_CSC_VORONOI_H
#define OT_CPT_CSC_VORONOI_H

#include "cpt/csc/polytope.h"
#include "cpt/model/model.h"

typedef struct {
    ot_box3 box; /* empty if the cell misses the domain */
    size_t first_neighbor;
    int neighbor_count;
} ot_voronoi_cell;

typedef struct {
    ot_voronoi_cell *cells; /* one a slot */
    ot_ids *neighbors;      /* the slots whose bisectors bound the cells; a list for each group */
    size_t group_count;
} ot_voronoi;

/* The cells of a model of points, as far as they lie in `domain` and within `reach` of their
 * point. False if memory runs out; free it even then. */
bool ot_voronoi_build(ot_voronoi *voronoi, const ot_model *model, ot_box3 domain, double reach,
                      int threads);
void ot_voronoi_free(ot_voronoi *voronoi);

/* The part of a slot's cell that lies in `box`. False if the boxes show that there is none. */
bool ot_voronoi_polytope(ot_polytope *polytope, const ot_voronoi *voronoi, const ot_model *model,
                         uint32_t slot, ot_box3 box);

#endif
