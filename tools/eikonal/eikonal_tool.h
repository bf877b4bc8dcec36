/* What the parts of the eikonal tool share. */
#ifndef EIKONAL_TOOL_H
#define EIKONAL_TOOL_H

#include <orthant/eikonal.h>

#include "data/share.h"
#include "io/grid/read.h"
#include "tools/cli/grids.h"
#include "tools/cli/tables.h"

/* The points of a repeated option. */
typedef struct {
    int dim;
    ot_doubles coordinates;
} point_list;

typedef struct {
    const char *speed, *init_path, *level_set_path, *times_path;
    const char *at_path, *paths_path, *extend_path;
    cli_texts source_tables;
    point_list sources, path_starts;
    cli_length contour, snap;
    bool is_cost, is_geographic, is_planar, each, path_ids, sensitivity;
    ot_eikonal_options options;
} eikonal_arguments;

static inline bool eikonal_wants_paths(const eikonal_arguments *args)
{
    return args->paths_path || args->path_starts.dim;
}

extern const cli_option eikonal_options[];

/* Fails for options that do not go together. */
ot_status eikonal_check_options(cli_context *cli);
ot_eikonal_options eikonal_options_of(const cli_context *cli, const eikonal_arguments *args);
void eikonal_arguments_free(eikonal_arguments *args);

/* What a file of sources holds instead of a table: at most one of these. */
typedef struct {
    ot_grid raster;
    ot_mesh lines;
    ot_table points; /* the vertices of a mesh */
} eikonal_shape;

static inline bool eikonal_is_shape(const eikonal_shape *shape)
{
    return shape->raster.values || shape->lines.vertices || shape->points.values;
}

/* Everything that was read. `problem` points into it. */
typedef struct {
    ot_grid speed, init, level_set, quantity, times;
    bool has_raster; /* the grid was read, so its outer cells are whole */
    OT_ARRAY(cli_table) source_tables;
    OT_ARRAY(eikonal_shape) source_shapes; /* one for each of those */
    ot_doubles source_rows;
    ot_doubles source_names; /* what --labels prints for each row */
    size_t numbered_sources; /* how many of them are points or lines */
    ot_table sources;
    ot_eikonal_problem problem;

    /* Set by a rank, whose grids then have only the values of `share`. */
    ot_status (*read_share)(cli_context *cli, double *values, const ot_grid_location *location,
                            const ot_share *share);
    ot_share share;
} eikonal_inputs;

static inline const ot_frame *eikonal_frame(const eikonal_inputs *in)
{
    return in->speed.values ? &in->speed.frame : &in->times.frame;
}

/* Free the inputs even if reading fails. */
ot_status eikonal_read(cli_context *cli, const eikonal_arguments *args, eikonal_inputs *in);
void eikonal_inputs_free(eikonal_inputs *in);

/* Reads the tables of --sources. */
ot_status eikonal_load_sources(cli_context *cli, const eikonal_arguments *args, eikonal_inputs *in);

/* Reads one of those files into `table` or `shape`. Release both even if this fails. */
ot_status eikonal_load_source_file(cli_context *cli, cli_table *table, eikonal_shape *shape,
                                   const char *path, const ot_table_request *request);
void eikonal_shape_free(eikonal_shape *shape);

/* Adds the points that stand for a shape to the sources, and releases it. */
ot_status eikonal_add_shape(cli_context *cli, eikonal_inputs *in, eikonal_shape *shape,
                            const char *name);

/* Numbers the sources that have no name yet. */
ot_status eikonal_name_sources(cli_context *cli, eikonal_inputs *in);

/* By a header if it names x and y, else by the number of columns. */
bool eikonal_sources_have_z(const eikonal_inputs *in);

/* Joins the --source points and the rows of those tables. */
ot_status eikonal_list_sources(cli_context *cli, const eikonal_arguments *args, eikonal_inputs *in);

/* Fails unless the points of `option` have as many coordinates as the grid has axes. */
ot_status eikonal_check_dim(cli_context *cli, const point_list *points, const char *option,
                            int dim);

/* Fails, naming the line, if a point from this row of the table is outside the domain. */
ot_status eikonal_check_inside(cli_table *table, size_t row, double *point,
                               const ot_eikonal_problem *problem);

void eikonal_name_labels(const eikonal_inputs *in, double *labels, size_t count);
void eikonal_add_stats(cli_context *cli, const ot_eikonal_report *report, const ot_frame *frame);

/* Solves, and writes what the arguments ask for. */
ot_status eikonal_answer(cli_context *cli, const eikonal_arguments *args, const eikonal_inputs *in);

#endif
