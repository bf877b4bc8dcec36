/* mortonize's own options, and what follows from them. */
#ifndef MORTONIZE_ARGUMENTS_H
#define MORTONIZE_ARGUMENTS_H

#include <orthant/morton.h>

#include "tools/cli/tables.h"

enum { MORTONIZE_NO_LEVEL = -1, MORTONIZE_BATCH_ROWS = 1 << 16 };

typedef struct {
    ot_morton_operation operation;
    const char *path;
} mortonize_step;

typedef OT_ARRAY(mortonize_step) mortonize_steps;

typedef struct {
    int level, parts;
    ot_morton_options options;
    bool sort, permutation, decode, parent, children, neighbors;
    const char *within, *receivers;
    mortonize_steps steps;
    int threshold, threshold_near, tree;
    ot_morton_list list;
} mortonize_arguments;

extern const cli_option mortonize_options[];

/* Refuses options that do not go together, and completes `args->options`. */
ot_status mortonize_check_arguments(cli_context *cli, mortonize_arguments *args);

/* No keys yet, of the level asked for or else the deepest that fits 64 bits. */
ot_status mortonize_choose_level(cli_context *cli, const mortonize_arguments *args, size_t dim,
                                 ot_morton_keys *keys);

/* --domain, or else the unit cube. */
ot_status mortonize_choose_domain(cli_context *cli, int dim, ot_morton_domain *domain);

/* Tells --stats what a second run needs to make the same keys. */
void mortonize_report_cube(cli_context *cli, const mortonize_arguments *args,
                           const ot_morton_domain *domain, int level);

#endif
