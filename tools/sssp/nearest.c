/* --from and --to: from a place to a vertex. */
#include <orthant/orq.h>

#include "base/box.h"
#include "tools/cli/places.h"
#include "tools/sssp/answers.h"

static ot_status keep_first(void *context, const ot_orq_batch *batch)
{
    *(uint32_t *)context = batch->ids[batch->spans->first];
    return OT_OK;
}

/* Farther outside the points' bounds than those are wide, as when two coordinates are swapped. */
static bool is_far_off(const ot_table *points, const double *place, bool is_geographic)
{
    int dim = (int)points->columns;
    double bounds[2 * OT_BOX_MAX_DIM] = {0};
    ot_row_clear(bounds, dim);
    for (const double *p = points->values; p < points->values + points->rows * points->columns;
         p += dim)
        ot_row_cover(bounds, p, p, dim);
    double girth = ot_row_girth(bounds, dim);
    bool is_far = false;
    for (int axis = 0; axis < dim; axis++) {
        double gap = place[axis] - (bounds[axis] + bounds[dim + axis]) / 2;
        is_far |= fabs(is_geographic && axis == 0 ? remainder(gap, 360) : gap) > 2 * girth;
    }
    return is_far && girth > 0;
}

static ot_status search(uint32_t *row, const sssp_network *network, const ot_table *points,
                        cli_numbers place, const char *option)
{
    cli_context *cli = network->cli;
    bool is_geographic = network->args->geographic;
    ot_table centre = {1, points->columns, place.at};
    ot_orq_queries query = {.shape = OT_ORQ_NEAREST, .rows = &centre, .nearest = 1};
    ot_orq_options options = {
        .method = "scan", .run.threads = cli->run.threads, .geographic = is_geographic};
    ot_orq_index *index;
    ot_status status = ot_orq_build(&index, points, &options, &cli->error);
    if (status == OT_OK)
        status = ot_orq_search(index, &query, &options.run, keep_first, row, &cli->error);
    ot_orq_free(index);
    if (status != OT_OK || !is_far_off(points, place.at, is_geographic))
        return status;
    return cli_note(cli, "%s %s lies far from all the points of %s; %s", option,
                    ot_point_text(place.at, place.count < 3 ? place.count : 3).text,
                    network->points.source.name,
                    is_geographic ? "longitude is first"
                                  : "it has their coordinates in their order");
}

ot_status sssp_nearest_vertex(uint32_t *vertex, const sssp_network *network,
                              const cli_numbers *place, const char *option)
{
    cli_context *cli = network->cli;
    const ot_table_batch *batch = &network->points.batch;
    ot_table all = cli_table_values(&network->points), whole;
    if (all.rows == batch->missing.count)
        return ot_fail(&cli->error, OT_EINVAL, "%s: there is no point for %s to be near",
                       network->points.source.name, option);
    if ((size_t)place->count != all.columns)
        return cli_usage_error(cli, "%s has %d number%s, but the points have %zu; -c chooses those",
                               option, place->count, ot_plural((size_t)place->count), all.columns);
    if (network->args->geographic && fabs(place->at[1]) > 90)
        return cli_usage_error(cli, "%s has a latitude beyond 90 degrees; longitude is first",
                               option);

    ot_status status =
        ot_table_create(&whole, all.rows - batch->missing.count, all.columns, &cli->error);
    for (size_t row = 0; row < whole.rows; row++)
        memcpy(whole.values + row * all.columns,
               all.values + ot_record_of_row(&batch->missing, row) * all.columns,
               all.columns * sizeof *all.values);
    uint32_t row = 0;
    if (status == OT_OK)
        status = search(&row, network, &whole, *place, option);
    *vertex = (uint32_t)ot_record_of_row(&batch->missing, row);
    ot_table_free(&whole);
    return status;
}
