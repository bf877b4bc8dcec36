/* cpt's own options, and what they and the files become. */
#ifndef CPT_ARGUMENTS_H
#define CPT_ARGUMENTS_H

#include <orthant/cpt.h>

#include "tools/cli/grids.h"
#include "tools/cli/tables.h"

enum { CPT_MOST_FIELDS = 16 };

typedef struct {
    ot_cpt_operation operation;
    const char *path;
    cli_length offset;
    ot_mesh mesh; /* once it is read */
} cpt_step;

typedef OT_ARRAY(cpt_step) cpt_steps;

typedef struct {
    const char *points, *data, *inside, *groups;
    bool curves, clamp, outer;
    cli_length band, weld;
    ot_cpt_sign sign;
    struct cpt_fields {
        ot_cpt_field list[CPT_MOST_FIELDS];
        size_t count;
    } fields;
    cpt_steps steps;
} cpt_arguments;

extern const cli_option cpt_options[];

/* Fails for options that do not go together. */
ot_status cpt_check_arguments(cli_context *cli, const cpt_arguments *args);

typedef struct {
    ot_mesh mesh;
    ot_grid mask; /* in its place, if the geometry is a grid */
    ot_frame like;
    cli_table points, data;
} cpt_input;

/* Reads the geometry, the steps' too, and the data, and opens the points.
 * Close the input even if this fails. */
ot_status cpt_read_input(cli_context *cli, cpt_arguments *args, cpt_input *input);
void cpt_close_input(cpt_arguments *args, cpt_input *input);

/* These compute and write. */
ot_status cpt_answer_grid(cli_context *cli, const cpt_arguments *args, cpt_input *input);
ot_status cpt_answer_points(cli_context *cli, const cpt_arguments *args, cpt_input *input);
ot_status cpt_answer_mask(cli_context *cli, const cpt_arguments *args, cpt_input *input);

#endif
