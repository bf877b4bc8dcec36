/* Each cell is found on its own. It starts as a box; while some corner of it is nearer to another
 * point, the bisector with the neighbour in that direction cuts it. A convex cell whose corners all
 * belong to its point belongs to it whole. */
#include "cpt/csc/voronoi.h"

#include "base/parallel.h"
#include "cpt/search/kernels.h"

enum { GROUP_SIZE = 256, BOX_FACES = 6 };

typedef struct {
    ot_voronoi *voronoi;
    const ot_model *model;
    ot_box3 domain;
    double reach;
} diagram;

typedef struct {
    const ot_model *model;
    uint32_t neighbors[OT_MOST_PLANES];
    ot_polytope shape;
    ot_box3 corners; /* around those that have been found to belong */
} growing_cell;

static ot_vec3 point_in(const ot_model *model, uint32_t slot)
{
    return model->elements[slot].corners[0];
}

static void cut_by_bisector(ot_polytope *cell, ot_vec3 other)
{
    ot_vec3 towards = ot_sub(other, cell->anchor);
    ot_polytope_cut(cell, ot_scale(towards, 0.5), towards);
}

static uint32_t owner_of(const growing_cell *cell, ot_vec3 offset)
{
    ot_cpt_nearest nearest = {ot_dot(offset, offset) * (1 - 1e-9), OT_NO_SLOT};
    cell->model->kernels->search(cell->model, ot_add(cell->shape.anchor, offset), &nearest);
    return nearest.slot;
}

/* The point whose cell is entered first on the way to `offset`; OT_NO_SLOT if none is. Each owner's
 * bisector shortens the way, until its end belongs to the cell. */
static uint32_t neighbor_towards(const growing_cell *cell, ot_vec3 offset)
{
    uint32_t neighbor = OT_NO_SLOT;
    for (int step = 0; step < OT_MOST_PLANES; step++) {
        uint32_t owner = owner_of(cell, offset);
        if (owner == OT_NO_SLOT || owner == neighbor)
            break;
        ot_vec3 towards = ot_sub(point_in(cell->model, owner), cell->shape.anchor);
        if (!(ot_dot(towards, offset) > 0))
            break;
        offset = ot_scale(offset, ot_dot(towards, towards) / (2 * ot_dot(towards, offset)));
        neighbor = owner;
    }
    return neighbor;
}

/* True if the corner was cut away. Corners that lie a margin past a bisector already used stay. */
static bool cut_if_foreign(growing_cell *cell, ot_vec3 offset)
{
    uint32_t neighbor = neighbor_towards(cell, offset);
    int planes = cell->shape.count;
    bool is_new = neighbor != OT_NO_SLOT;
    for (int i = 0; i < planes; i++)
        is_new &= cell->neighbors[i] != neighbor;
    if (is_new)
        cut_by_bisector(&cell->shape, point_in(cell->model, neighbor));
    if (cell->shape.count == planes) {
        cell->corners = ot_box3_with(cell->corners, ot_add(cell->shape.anchor, offset));
        return false;
    }
    cell->neighbors[planes] = neighbor;
    return true;
}

/* The box's faces come first, then the bisectors'. True if the face was cut. */
static bool check_face(growing_cell *cell, int face)
{
    const ot_polytope *shape = &cell->shape;
    ot_section section;
    if (face < BOX_FACES)
        ot_polytope_slice(shape, face / 2, (face % 2 ? shape->box.hi : shape->box.lo).at[face / 2],
                          &section);
    else
        ot_polytope_face(shape, face - BOX_FACES, &section);

    ot_box3 before = cell->corners;
    for (int i = 0; i < section.count; i++) {
        if (cut_if_foreign(cell, section.corners[i])) {
            cell->corners = before;
            return true;
        }
    }
    return false;
}

static bool build_group(void *context, size_t group, int worker)
{
    (void)worker;
    const diagram *job = context;
    const ot_model *model = job->model;
    ot_ids *neighbors = &job->voronoi->neighbors[group];
    size_t end = ot_size_min((group + 1) * GROUP_SIZE, model->count);
    for (size_t slot = group * GROUP_SIZE; slot < end; slot++) {
        ot_vec3 point = point_in(model, (uint32_t)slot);
        ot_box3 box = ot_box3_meet(job->domain, ot_box3_grown((ot_box3){point, point}, job->reach));
        growing_cell cell = {.model = model, .corners = ot_box3_empty()};
        ot_polytope_start(&cell.shape, box, point);
        for (int face = 0; !ot_box3_is_empty(box) && face < BOX_FACES + cell.shape.count;)
            face += !check_face(&cell, face);

        job->voronoi->cells[slot] = (ot_voronoi_cell){
            ot_box3_is_empty(cell.corners) ? cell.corners
                                           : ot_box3_grown(cell.corners, cell.shape.margin),
            neighbors->count, cell.shape.count};
        for (int i = 0; i < cell.shape.count; i++)
            if (!OT_PUSH(neighbors, cell.neighbors[i]))
                return false;
    }
    return true;
}

bool ot_voronoi_build(ot_voronoi *voronoi, const ot_model *model, ot_box3 domain, double reach,
                      int threads)
{
    size_t groups = ot_pieces(model->count, GROUP_SIZE);
    *voronoi = (ot_voronoi){ot_alloc(model->count, sizeof *voronoi->cells),
                            ot_alloc_zeroed(groups, sizeof *voronoi->neighbors), groups};
    return voronoi->cells && voronoi->neighbors &&
           ot_parallel_for(threads, groups, build_group, &(diagram){voronoi, model, domain, reach});
}

void ot_voronoi_free(ot_voronoi *voronoi)
{
    for (size_t group = 0; voronoi->neighbors && group < voronoi->group_count; group++)
        ot_free(voronoi->neighbors[group].items);
    ot_free(voronoi->neighbors);
    ot_free(voronoi->cells);
    *voronoi = (ot_voronoi){0};
}

bool ot_voronoi_polytope(ot_polytope *polytope, const ot_voronoi *voronoi, const ot_model *model,
                         uint32_t slot, ot_box3 box)
{
    const ot_voronoi_cell *cell = &voronoi->cells[slot];
    if (!ot_box3_overlap(cell->box, box))
        return false;
    ot_polytope_start(polytope, ot_box3_meet(cell->box, box), point_in(model, slot));
    const ot_ids *neighbors = &voronoi->neighbors[slot / GROUP_SIZE];
    for (int i = 0; i < cell->neighbor_count; i++)
        cut_by_bisector(polytope, point_in(model, neighbors->items[cell->first_neighbor + i]));
    return true;
}
