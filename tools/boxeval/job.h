/* A run of boxeval: its arguments, its inputs, and the function that it evaluates. */
#ifndef BOXEVAL_JOB_H
#define BOXEVAL_JOB_H

#include <orthant/boxeval.h>

#include "base/parallel.h"
#include "boxeval/counts.h"
#include "io/terms/read.h"
#include "tools/cli/grids.h"
#include "tools/cli/tables.h"

typedef struct {
    ot_terms_options terms;
    bool gradient, locate, innermost, records, nodes, surpluses;
} boxeval_arguments;

typedef struct {
    double lo[OT_HATS_MAX_DIM], hi[OT_HATS_MAX_DIM];
} boxeval_domain;

typedef struct {
    cli_context *cli;
    const boxeval_arguments *args;
    bool on_grid;
    ot_terms_reader terms;
    cli_table points;
    ot_frame like;
    boxeval_domain hat_domain;

    ot_boxeval *function;
    ot_boxeval_summary summary;
    ot_boxeval_work work;
    size_t answered;
} boxeval_job;

/* Where the hats live: on any --domain, else on the unit cube. */
ot_status boxeval_take_hat_domain(cli_context *cli, boxeval_domain *domain);

/* Reads the terms, and opens the points. */
ot_status boxeval_read(boxeval_job *job);

ot_status boxeval_answer_points(boxeval_job *job);
ot_status boxeval_print_records(boxeval_job *job);
ot_status boxeval_answer_grid(boxeval_job *job);

/* The whole of a run with --nodes or --surpluses. */
ot_status boxeval_run_sparse_grid(cli_context *cli, const boxeval_arguments *args);

#endif
