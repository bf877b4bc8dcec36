/* From tables of points to their keys. */
#ifndef MORTONIZE_POINTS_H
#define MORTONIZE_POINTS_H

#include "io/table/store.h"
#include "tools/mortonize/arguments.h"

/* It points into itself, so it must not be moved. */
typedef struct {
    cli_table table;
    ot_table_store store;
    ot_morton_keys keys;
    size_t capacity;        /* of the keys' memory, in words */
    bool needs_sorted_keys; /* and not just their order */
    uint32_t *order;        /* once sorted; it follows the keys in their memory */
} mortonize_points;

/* Start from zero, with the first two set. */
typedef struct {
    cli_context *cli;
    const mortonize_arguments *args;
    ot_morton_domain domain;
    mortonize_points sources, receivers;
} mortonize_cloud;

static inline bool mortonize_has_domain(const cli_context *cli)
{
    return cli->grid.domain.lo.count > 0;
}

/* Opens the tables, and settles the dimension, the level and any --domain. */
ot_status mortonize_cloud_open(mortonize_cloud *cloud);

/* Reads all the points and makes their keys. */
ot_status mortonize_cloud_load(mortonize_cloud *cloud);

/* Likewise for the sources alone, which stay in the table's batch with any rows that lack a value.
 */
ot_status mortonize_cloud_load_whole(mortonize_cloud *cloud);

/* Encodes the table's batch in --domain, blaming the line of a point outside it. */
ot_status mortonize_encode_batch(const mortonize_cloud *cloud, cli_table *table, uint64_t *words);

ot_status mortonize_sort(cli_context *cli, mortonize_points *points);

/* Also reports the cube. */
void mortonize_cloud_close(mortonize_cloud *cloud);

#endif
