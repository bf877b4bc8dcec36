/* The geometry made ready for queries, as the arguments ask. */
#ifndef CPT_TRANSFORM_H
#define CPT_TRANSFORM_H

#include "tools/cpt/arguments.h"

typedef struct {
    cli_context *cli;
    const cpt_arguments *args;
    ot_cpt *cpt;
    ot_column *columns;
    const char *method; /* for --stats */

    /* What those point to. */
    ot_cpt_step *steps;
    ot_table data;

    /* For a grid. */
    ot_frame frame;
    ot_cpt_receiver *write;
    void *write_context;
    ot_doubles renumbered;
    ot_sampler sampler;
} cpt_transform;

static inline double cpt_length(cli_length length, double cell)
{
    return length.in_cells ? length.value * cell : length.value;
}

/* NULL if memory runs out. Release them with ot_free(). */
ot_cpt_step *cpt_library_steps(const cpt_arguments *args, double cell);

/* Set `cli` and `args` first, and finish the transform even if these fail. */
ot_status cpt_start_for_points(cpt_transform *t, const cpt_input *input);
ot_status cpt_start_for_grid(cpt_transform *t, const cpt_input *input);
void cpt_finish(cpt_transform *t, const cpt_input *input);

/* Numbers the elements in some rows of results from --base. */
void cpt_apply_base(const cpt_transform *t, double *values, size_t rows);

/* Does that to a grid's nodes, and passes them to `write`. Its context is the transform. */
ot_cpt_receiver cpt_write_nodes;

#endif
