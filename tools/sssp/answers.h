/* sssp's own options, and its two kinds of answer. */
#ifndef SSSP_ANSWERS_H
#define SSSP_ANSWERS_H

#include <orthant/sssp.h>

#include "tools/sssp/places.h"

typedef struct {
    cli_texts sources, source_tables;
    const char *target, *columns, *points;
    int dim;
    bool each, undirected, reverse, mst;
    ot_sssp_options sssp;
} sssp_arguments;

/* Both compute and write: the vertices' ids, or with `places` their points. */
ot_status sssp_print_paths(cli_context *cli, const sssp_arguments *args, const ot_graph *graph,
                           sssp_places *places);
ot_status sssp_print_forest(cli_context *cli, const ot_graph *graph, sssp_places *places);

#endif
