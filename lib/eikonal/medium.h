/* The speeds and the geometry of their grid. Positions here are relative to the first node.
 * Indices and nodes count those that are held, which for one rank of several are not all. */
#ifndef OT_EIKONAL_MEDIUM_H
#define OT_EIKONAL_MEDIUM_H

#include <orthant/eikonal.h>

#include "base/comm.h"
#include "base/memory.h"
#include "base/vec3.h"
#include "data/share.h"

/* A slowness must stay within these to fit a state. Anything slower is a wall. */
#define OT_WALL_SLOWNESS 1e38
#define OT_LEAST_SLOWNESS 1e-38

typedef struct {
    ot_frame whole; /* padded to three axes */
    ot_frame frame; /* the same, but for its sizes, which are the share's */
    ot_share share;
    ot_comm *comm; /* may be NULL */
    int dim;       /* of the stencil: 2 or 3 */
    ot_vec3 h;     /* the spacing; along an axis of one node, the least of the others */
    double h_min, h_max;
    const double *values;
    bool is_cost, has_walls;
    double least_slowness; /* of those above 0 */
    bool has_free_cells;   /* whose cost is 0 */
    uint8_t *ground;       /* see ground.h; NULL for the schemes that treat all ground as smooth */

    bool has_outer_cells; /* the domain reaches half a cell past the outer nodes */
    double snap;
    ot_vec3 unit; /* of the user's coordinates */
    /* On a sphere, h.x holds for the row nearest to the equator. This is each row's share of that;
     * NULL on a plane. `h_min` then allows for it. */
    double *stretch;
    double widest; /* the cosine of that row's latitude; 0 on a plane */
} ot_medium;

typedef struct {
    ptrdiff_t at[3];
} ot_index;

/* Checks every speed. `share` and `comm` are NULL for a whole grid. Start from zero, and close the
 * medium even if this fails. */
ot_status ot_medium_open(ot_medium *medium, const ot_eikonal_problem *problem,
                         const ot_share *share, ot_comm *comm, int threads, ot_error *err);
void ot_medium_close(ot_medium *medium);

/* The problem's geometry and speeds, unchecked and not ready for a march. It needs no closing. */
ot_medium ot_medium_outline(const ot_eikonal_problem *problem);

/* From `whole` and `unit`, sets the dimension and the spacings. */
void ot_medium_measure(ot_medium *medium);

/* Fails unless the grid, which messages call `name`, has the medium's frame. */
ot_status ot_medium_check_frame(const ot_medium *medium, const ot_grid *grid, const char *name,
                                ot_error *err);

static inline double ot_slowness_of(const ot_medium *medium, double value)
{
    return medium->is_cost ? fabs(value) : 1 / fabs(value);
}

static inline double ot_slowness(const ot_medium *medium, size_t node)
{
    return ot_slowness_of(medium, medium->values[node]);
}

static inline bool ot_is_wall(const ot_medium *medium, size_t node)
{
    return !(ot_slowness(medium, node) < OT_WALL_SLOWNESS);
}

static inline size_t ot_node_of(const ot_medium *medium, ot_index index)
{
    const size_t *size = medium->frame.size;
    return (size_t)index.at[0] + size[0] * ((size_t)index.at[1] + size[1] * (size_t)index.at[2]);
}

static inline ot_index ot_index_of(const ot_medium *medium, size_t node)
{
    const size_t *size = medium->frame.size;
    return (ot_index){{node % size[0], node / size[0] % size[1], node / size[0] / size[1]}};
}

static inline ot_index ot_index_moved(ot_index index, int axis, ptrdiff_t by)
{
    index.at[axis] += by;
    return index;
}

/* To the next index of a box, x fastest. False past the last. */
static inline bool ot_index_advance(ot_index *index, ot_index lo, ot_index hi)
{
    for (int axis = 0; axis < 3; axis++) {
        if (++index->at[axis] <= hi.at[axis])
            return true;
        index->at[axis] = lo.at[axis];
    }
    return false;
}

static inline bool ot_is_inside(const ot_medium *medium, ot_index index)
{
    const size_t *size = medium->frame.size;
    return (size_t)index.at[0] < size[0] && (size_t)index.at[1] < size[1] &&
           (size_t)index.at[2] < size[2];
}

static inline size_t ot_depth_in_halo(const ot_medium *medium, ot_index index)
{
    size_t depth = 0;
    for (int axis = 0; medium->comm && axis < 3; axis++)
        depth =
            ot_size_max(depth, ot_halo_depth(&medium->share.axes[axis], (size_t)index.at[axis]));
    return depth;
}

static inline ot_vec3 ot_position_of(const ot_medium *medium, ot_index index)
{
    const ot_axis_share *axes = medium->share.axes;
    return ot_vec3_of(
        (double)(ptrdiff_t)ot_whole_index(axes, (size_t)index.at[0]) * medium->h.x,
        (double)(ptrdiff_t)ot_whole_index(axes + 1, (size_t)index.at[1]) * medium->h.y,
        (double)(ptrdiff_t)ot_whole_index(axes + 2, (size_t)index.at[2]) * medium->h.z);
}

/* ot_stretch_at() and ot_span() on a sphere. */
double ot_sphere_stretch(const ot_medium *medium, double y);
double ot_sphere_span(const ot_medium *medium, ot_vec3 a, ot_vec3 b);

/* The curvature of a parallel, positive where it bends to the north. */
double ot_sphere_bend(const ot_medium *medium, double y);

/* How much longer a move along x is at a position than its coordinates say. */
static inline double ot_stretch_at(const ot_medium *medium, ot_vec3 position)
{
    return medium->widest > 0 ? ot_sphere_stretch(medium, position.y) : 1;
}

/* The distance between two positions. */
static inline double ot_span(const ot_medium *medium, ot_vec3 a, ot_vec3 b)
{
    return medium->widest > 0 ? ot_sphere_span(medium, a, b) : ot_length(ot_sub(b, a));
}

/* The stencil's steps. Steps 2k and 2k + 1 are opposite; 2-D has the first eight. */
enum { OT_STEPS_2D = 8, OT_STEPS_3D = 18 };
static const int OT_STEPS[OT_STEPS_3D][3] = {
    {1, 0, 0},  {-1, 0, 0}, {0, 1, 0}, {0, -1, 0},  {1, 1, 0},  {-1, -1, 0},
    {1, -1, 0}, {-1, 1, 0}, {0, 0, 1}, {0, 0, -1},  {1, 0, 1},  {-1, 0, -1},
    {1, 0, -1}, {-1, 0, 1}, {0, 1, 1}, {0, -1, -1}, {0, 1, -1}, {0, -1, 1}};

static inline int ot_step_count(int dim)
{
    return dim == 3 ? OT_STEPS_3D : OT_STEPS_2D;
}

static inline ot_index ot_index_stepped(ot_index index, int step)
{
    const int *by = OT_STEPS[step];
    return (ot_index){{index.at[0] + by[0], index.at[1] + by[1], index.at[2] + by[2]}};
}

static inline ot_vec3 ot_step_vector(const ot_medium *medium, int step)
{
    const int *by = OT_STEPS[step];
    return ot_vec3_of(by[0] * medium->h.x, by[1] * medium->h.y, by[2] * medium->h.z);
}

/* Whether a step ends inside the grid without passing between two walls. */
bool ot_step_is_open(const ot_medium *medium, ot_index from, int step);

#endif
