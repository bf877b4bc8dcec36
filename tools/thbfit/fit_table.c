/* A spline from a table of samples. */
#include "io/table/layout/choice.h"
#include "tools/thbfit/fit.h"

/* Remembers the axes' names, unless they are x, y and z, which say nothing new. */
static void take_names(ot_spline_info *info, const ot_table_layout *layout, const ot_axes *axes,
                       size_t dim)
{
    bool is_plain = true;
    size_t named = 0;
    for (size_t column = 0; column < layout->names.count && column < layout->width; column++) {
        ot_text name = ot_text_trimmed(layout->names.items[column]);
        size_t axis = (size_t)layout->roles[column], size = (size_t)(name.end - name.at);
        if (layout->roles[column] < 0 || axis >= dim || size == 0 || size >= sizeof *info->names)
            continue;
        memcpy(info->names[axis], name.at, size);
        is_plain &= size == 1 && (*name.at | ' ') == 'x' + (int)axis;
        named++;
    }
    if (is_plain || named < dim)
        memset(info->names, 0, sizeof info->names);
    bool is_x = *info->names[0] && ot_name_meaning(ot_text_of(info->names[0])) == OT_NAME_X;
    if (dim > 1 && axes->order != OT_AXES_UNNAMED && !(is_plain && named == dim) && !is_x) {
        info->world.is_map = true;
        info->world.is_north_first = axes->order == OT_AXES_Y_FIRST;
        info->world.is_geographic = axes->geographic;
    }
}

/* Moves the rows together as coordinates and a value, and their weights to `weights`, if there are
 * such. Only the value may be missing, unless the row is to be passed over. */
static ot_status gather(ot_table *samples, double *weights, cli_context *cli,
                        ot_table_reader *reader, const ot_table_batch *batch)
{
    size_t width = reader->layout.used, columns = width - (weights != NULL), skipped = 0;
    *samples = (ot_table){0, columns, batch->values.items};
    for (size_t i = 0; i < batch->rows; i++) {
        const double *row = batch->values.items + i * width;
        double weight = weights && !isnan(row[columns - 1]) ? row[columns] : 1;
        bool lacks = isnan(weight);
        for (size_t axis = 0; axis + 1 < columns; axis++)
            lacks |= isnan(row[axis]);
        if (lacks && !cli->table.skip_missing)
            return ot_table_reader_blame(reader, batch, i,
                                         "a %s is missing; `skip_missing` passes over such rows",
                                         isnan(weight) ? "weight" : "coordinate");
        if (weight < 0)
            return ot_table_reader_blame(reader, batch, i, "the weight %g is negative", weight);
        skipped += lacks;
        if (lacks)
            continue;
        if (weights)
            weights[samples->rows] = weight;
        memmove(samples->values + samples->rows++ * columns, row, columns * sizeof *row);
    }
    return skipped ? cli_note(cli, "passed over %zu row%s with a missing coordinate or weight",
                              skipped, ot_plural(skipped))
                   : OT_OK;
}

static ot_status expect_a_value(ot_table_reader *reader, const ot_table_batch *batch, size_t role)
{
    const ot_table_layout *layout = &reader->layout;
    for (size_t i = 0; i < batch->rows; i++)
        if (!isnan(batch->values.items[i * layout->used + role]))
            return OT_OK;
    size_t column = ot_column_with_role(layout, role);
    ot_text name =
        column < layout->names.count ? layout->names.items[column] : ot_text_of("the value");
    return ot_table_reader_blame(reader, batch, 0,
                                 "column %zu is empty (%.*s), here and in every row", column + 1,
                                 OT_QUOTE(name));
}

static ot_status fit_rows(thbfit_job *job, ot_table_reader *reader, const ot_table_batch *batch)
{
    cli_context *cli = job->cli;
    size_t columns = reader->layout.used - (job->args->weights && reader->layout.used);
    if (batch->rows == 0 || columns < 2 || columns > 4)
        return ot_source_fail_at(reader->source, 0,
                                 "expected rows x [y [z]] value, not %zu of %zu column%s; "
                                 "-c chooses columns",
                                 batch->rows, columns, ot_plural(columns));
    if (expect_a_value(reader, batch, columns - 1) != OT_OK)
        return OT_EINVAL;
    double *weights = job->args->weights ? ot_alloc(batch->rows, sizeof *weights) : NULL;
    if (job->args->weights && !weights)
        return ot_fail_memory(&cli->error);
    ot_table samples;
    take_names(&job->info, &reader->layout, &cli->axes, columns - 1);
    ot_status status = gather(&samples, weights, cli, reader, batch);
    if (status == OT_OK)
        status = thbfit_settle_options(job, (int)columns - 1, true);
    job->args->options.weights = weights;
    job->is_data = true;
    if (status == OT_OK)
        status = ot_thb_fit_points(&job->spline, &samples, &job->args->options, &job->report,
                                   &cli->error);
    job->args->options.weights = NULL;
    ot_free(weights);
    return status;
}

/* The value is one more column than -d or -c would count for points. */
ot_status thbfit_fit_table(thbfit_job *job, ot_source *source)
{
    cli_context *cli = job->cli;
    ot_table_request request = {
        .options = cli->table, .kind = OT_ROWS_SAMPLES, .allow_nan = true, .keep_lines = true};
    request.options.weights = job->args->weights;
    request.options.dim += request.options.dim > 0;
    ot_status status = cli_refuse(cli, "size spacing origin like", "scattered data");
    if (status != OT_OK)
        return status;
    ot_table_reader reader;
    ot_table_batch batch = {0};
    status = ot_table_reader_open(&reader, source, &request);
    if (status == OT_OK)
        status = ot_table_reader_next(&reader, &batch, OT_ALL_ROWS);
    if (status == OT_OK)
        status = fit_rows(job, &reader, &batch);
    ot_table_batch_free(&batch);
    ot_table_reader_close(&reader);
    return status;
}
