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
    const char *speed, *init_path, *level_set_path;
    const char *at_path, *paths_path, *extend_path;
    cli_texts source_tables;
    point_list sources, path_starts;
    cli_length contour;
    bool is_cost, each;
    ot_eikonal_options options;
} eikonal_arguments;

extern const cli_option eikonal_options[];

/* Fails for options that do not go together. */
ot_status eikonal_check_options(cli_context *cli);
ot_eikonal_options eikonal_options_of(const cli_context *cli, const eikonal_arguments *args);
void eikonal_arguments_free(eikonal_arguments *args);

/* Everything that was read. `problem` points into it. */
typedef struct {
    ot_grid speed, init, level_set, quantity;
    OT_ARRAY(cli_table) source_tables;
    ot_doubles source_rows;
    ot_table sources;
    ot_eikonal_problem problem;

    /* Set by a rank, whose grids then have only the values of `share`. */
    ot_status (*read_share)(cli_context *cli, double *values, const ot_grid_location *location,
                            const ot_share *share);
    ot_share share;
} eikonal_inputs;

/* Free the inputs even if reading fails. */
ot_status eikonal_read(cli_context *cli, const eikonal_arguments *args, eikonal_inputs *in);
void eikonal_inputs_free(eikonal_inputs *in);

/* Reads the tables of --sources. */
ot_status eikonal_load_sources(cli_context *cli, const eikonal_arguments *args, eikonal_inputs *in);

/* By a header if it names x and y, else by the number of columns. */
bool eikonal_sources_have_z(const eikonal_inputs *in);

/* Joins the --source points and the rows of those tables. */
ot_status eikonal_list_sources(cli_context *cli, const eikonal_arguments *args, eikonal_inputs *in);

/* Fails unless the points of `option` have as many coordinates as the grid has axes. */
ot_status eikonal_check_dim(cli_context *cli, const point_list *points, const char *option,
                            int dim);

/* Fails, naming the line, if a point from this row of the table is outside the domain. */
ot_status eikonal_check_inside(cli_table *table, size_t row, const double *point,
                               const ot_frame *frame);

void eikonal_number_labels(const cli_context *cli, double *labels, size_t count);
void eikonal_add_stats(cli_context *cli, const ot_eikonal_report *report, const ot_frame *frame);

/* Solves, and writes what the arguments ask for. */
ot_status eikonal_answer(cli_context *cli, const eikonal_arguments *args, const eikonal_inputs *in);

#endif
