/* First arrival times: the solution u of |grad u| f = 1 on a grid, for a speed f.
 *
 * The default scheme is of second order where the speed is smooth. Where it jumps, a node's value
 * holds for the cell around it, so a step pays half at each end, and only walls close a corner.
 * Naming a stencil, order 1 or no factoring gives a scheme of Mauch's thesis instead.
 *
 * Points have as many coordinates as the grid has axes. Options may be NULL. All functions are
 * reentrant, and those that take a const ot_arrivals may share it between threads. */
#ifndef ORTHANT_EIKONAL_H
#define ORTHANT_EIKONAL_H

#include <orthant/grid.h>
#include <orthant/mesh.h>
#include <orthant/table.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Along a meridian of the sphere that stands for the earth, of radius 6,371,008.8 m. */
#define OT_METRES_PER_DEGREE (6371008.8 * 3.14159265358979323846 / 180)

/* The medium, and where the front starts: at sources, known values or both, or at a level set.
 * All grids have one component and the same frame. */
typedef struct ot_eikonal_problem {
    const ot_grid *speed; /* 0 and NaN are walls */
    bool is_cost;         /* `speed` holds 1/f; infinity and NaN are walls, and 0 is free */
    /* A point in each row; one more column is its start time. */
    const ot_table *sources;
    /* Finite values are kept, inf is solved, -inf is solved on the negative side, NaN is a wall. */
    const ot_grid *init;
    /* The front is its zero contour, and the times take its sign. NaN is a wall. */
    const ot_grid *level_set;

    /* x and y are longitude and latitude in degrees, and lengths are metres on that sphere.
     * The diagonal stencil does not take this. */
    bool is_geographic;
    /* The domain reaches half a cell past the outer nodes, as that of a raster does. */
    bool has_outer_cells;
    /* A source or receiver in a wall is joined to the nearest open node within this length, by a
     * straight line at that node's speed. */
    double snap;
    /* Instead of a start: times that were saved, so that nothing is solved. `speed` may then be
     * NULL. The functions that solve for each source take a component for each. */
    const ot_grid *times;
} ot_eikonal_problem;

typedef enum ot_stencil { OT_STENCIL_DEFAULT, OT_STENCIL_ADJACENT, OT_STENCIL_DIAGONAL } ot_stencil;

/* Whether to take the singularity of point sources out of the differences. */
typedef enum ot_factoring {
    OT_FACTOR_DEFAULT, /* at order 2 */
    OT_FACTOR_YES,
    OT_FACTOR_NO
} ot_factoring;

typedef struct ot_eikonal_options {
    const char *method;
    ot_run run;
    ot_stencil stencil; /* by default diagonal at order 1 and for mcc and cells, else adjacent */
    int order;          /* 1 or 2; by default 2 */
    ot_factoring factoring;
    bool has_max_time; /* nodes that are reached later stay infinite */
    double max_time;
    bool labels; /* keep what ot_arrivals_labels() needs */
} ot_eikonal_options;

/* What a solve did. */
typedef struct ot_eikonal_report {
    const char *method;
    ot_stencil stencil;
    int order;
    bool factored;
    size_t reached; /* nodes with a finite time, over all solves */
} ot_eikonal_report;

/* A solution. It refers to the problem's grids, which must outlive it. */
typedef struct ot_arrivals ot_arrivals;

/* The index-th method, or NULL past the last. */
const ot_method *ot_eikonal_method(size_t index);

/* Release `*out` with ot_arrivals_free(). `report` may be NULL.
 *
 * Fails with OT_EINVAL for a negative or infinite speed, grids that do not match, a source outside
 * the domain or in a wall, or nothing to start from; with OT_EOPTION for options that do not go
 * together; or with OT_ENOMEM. `*out` is then NULL. */
ot_status ot_eikonal_solve(ot_arrivals **out, ot_eikonal_report *report,
                           const ot_eikonal_problem *problem, const ot_eikonal_options *options,
                           ot_error *err);
void ot_arrivals_free(ot_arrivals *arrivals);

/* The time at each node; infinite in walls and where nothing arrives. It belongs to `arrivals`. */
const ot_grid *ot_arrivals_times(const ot_arrivals *arrivals);

/* Fails with OT_EINVAL unless a point lies in a frame's domain, give or take rounding. */
ot_status ot_eikonal_check_point(const ot_frame *frame, const double *point, ot_error *err);

/* Likewise for the problem's own domain and a point in each row, which may have further columns.
 * `*row` is then the first that lies outside. */
ot_status ot_eikonal_check_points(size_t *row, const ot_eikonal_problem *problem,
                                  const ot_table *points, ot_error *err);

/* How many of those points lie in walls, with no open node within `snap`. */
size_t ot_eikonal_count_walled(const ot_eikonal_problem *problem, const ot_table *points);

/* Point sources that stand for a raster or for lines, in a problem that has its speed: rows of a
 * point and a name, which is no start time. The first lists the nodes that are finite and not 0,
 * named by their values. The second lists points along a mesh of segments, named by the number of
 * their polyline. What lies outside the domain or in walls is passed over; `notes` may be NULL.
 *
 * Release `out` with ot_table_free(). They fail with OT_EINVAL for another dimension or if no point
 * is left, or with OT_ENOMEM. */
ot_status ot_eikonal_raster_sources(ot_table *out, const ot_eikonal_problem *problem,
                                    const ot_grid *raster, const ot_notes *notes, ot_error *err);
ot_status ot_eikonal_line_sources(ot_table *out, const ot_eikonal_problem *problem,
                                  const ot_mesh *lines, const ot_notes *notes, ot_error *err);

/* The time at a point, interpolated without crossing walls. It is infinite where the nearest
 * node's is, and NaN outside the domain. */
double ot_arrivals_time_at(const ot_arrivals *arrivals, const double *point);

/* Likewise any grid of the same frame, such as an extension; a value for each of its components.
 * Where the time is not finite they are NaN. */
void ot_arrivals_sample(const ot_arrivals *arrivals, double *values, const ot_grid *grid,
                        const double *point);

/* The row of the source that arrives first, or -1. The option `labels` must have been set;
 * the second fails with OT_EOPTION if not, or with OT_ENOMEM. */
int64_t ot_arrivals_label_at(const ot_arrivals *arrivals, const double *point);
ot_status ot_arrivals_labels(ot_grid *out, const ot_arrivals *arrivals, ot_error *err);

/* The fastest path from a point to the start, as rows of a point and its time; one row with an
 * infinite time if there is none. Release `out` with ot_table_free().
 * Fails with OT_EINVAL for a point outside the domain, or with OT_ENOMEM. */
ot_status ot_arrivals_path(ot_table *out, const ot_arrivals *arrivals, const double *from,
                           ot_error *err);

/* That path as rows of a node's number and a length, by node, such that the lengths times the
 * nodes' slownesses add up to its time; no rows if there is no path. It fails likewise. */
ot_status ot_arrivals_sensitivity(ot_table *out, const ot_arrivals *arrivals, const double *from,
                                  ot_error *err);

/* Carries the values that `quantity` has on the front along the characteristics; NaN where
 * nothing arrives. It may have several components. Release `out` with ot_grid_free().
 * Fails with OT_EINVAL for another frame, or with OT_ENOMEM. */
ot_status ot_arrivals_extend(ot_grid *out, const ot_arrivals *arrivals, const ot_grid *quantity,
                             ot_error *err);

/* One solve for each source, in parallel; the problem may have no other start. The first gives a
 * component for each source. The second gives a row for each, with a column for each receiver.
 * They fail as ot_eikonal_solve() does, and `out` is then empty. */
ot_status ot_eikonal_each(ot_grid *out, ot_eikonal_report *report,
                          const ot_eikonal_problem *problem, const ot_eikonal_options *options,
                          ot_error *err);
ot_status ot_eikonal_each_at(ot_table *out, ot_eikonal_report *report,
                             const ot_eikonal_problem *problem, const ot_table *receivers,
                             const ot_eikonal_options *options, ot_error *err);

/* Likewise the rows of ot_arrivals_path() or ot_arrivals_sensitivity() for each source and receiver
 * in turn, each led by the numbers of those two. */
ot_status ot_eikonal_each_path(ot_table *out, ot_eikonal_report *report,
                               const ot_eikonal_problem *problem, const ot_table *receivers,
                               const ot_eikonal_options *options, ot_error *err);
ot_status ot_eikonal_each_sensitivity(ot_table *out, ot_eikonal_report *report,
                                      const ot_eikonal_problem *problem, const ot_table *receivers,
                                      const ot_eikonal_options *options, ot_error *err);

#ifdef __cplusplus
}
#endif
#endif
