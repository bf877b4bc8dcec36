/* Calling the library and writing what it gives: a grid, or a row for each point. */
#include "cpt/arguments.h"
#include "data/frame.h"
#include "data/mesh.h"
#include "io/grid_writer.h"
#include "io/number.h"

enum { DEFAULT_SIZE = 128, BATCH_ROWS = 1 << 18 };

static const double PADDING = 0.1;

/* The prepared geometry, and what it points to. */
typedef struct {
    cli_context *cli;
    const cpt_arguments *args;
    ot_cpt *cpt;
    ot_cpt_step *steps;
    ot_table data;
    ot_column *columns;
    ot_number_text *data_names;
    const char *method;
    ot_grid_writer writer;
    ot_doubles renumbered;
} transform;

static double length_of(cpt_length length, double cell)
{
    return length.in_cells ? length.value * cell : length.value;
}

/* The columns of a table. On a grid too, their types tell which components are elements. */
static bool name_columns(transform *t, const cpt_input *input)
{
    static const char *const names[][3] = {
        [OT_CPT_DISTANCE] = {"distance"},
        [OT_CPT_POINT] = {"point_x", "point_y", "point_z"},
        [OT_CPT_GRADIENT] = {"gradient_x", "gradient_y", "gradient_z"},
        [OT_CPT_ELEMENT] = {"element"},
        [OT_CPT_COLOR] = {"color_r", "color_g", "color_b"},
    };
    ot_column *column = t->columns = ot_alloc(ot_cpt_components(t->cpt), sizeof *t->columns);
    t->data_names = ot_alloc(t->data.columns, sizeof *t->data_names);
    if (!t->columns || !t->data_names)
        return false;
    for (size_t i = 0; i < t->data.columns; i++)
        snprintf(t->data_names[i].text, OT_NUMBER_ROOM, t->data.columns > 1 ? "data_%zu" : "data",
                 i + 1);

    for (size_t i = 0; i < t->args->fields.count; i++) {
        ot_cpt_field field = t->args->fields.list[i];
        size_t dim = (size_t)input->mesh.dim, widths[] = {1, dim, dim, 1, 3, t->data.columns};
        for (size_t c = 0; c < widths[field]; c++)
            *column++ = (ot_column){field == OT_CPT_DATA ? t->data_names[c].text : names[field][c],
                                    field == OT_CPT_ELEMENT ? OT_WHOLE : OT_REAL};
    }
    return true;
}

static ot_status start(transform *t, const cpt_input *input, double cell, ot_run run)
{
    cli_context *cli = t->cli;
    const cpt_arguments *args = t->args;
    cli_enter(cli, CLI_COMPUTE);
    t->data = cli_table_values(&input->data);
    t->steps = ot_alloc(args->steps.count, sizeof *t->steps);
    if (!t->steps)
        return ot_fail_memory(&cli->error);
    for (size_t i = 0; i < args->steps.count; i++) {
        const cpt_step *step = &args->steps.items[i];
        t->steps[i] = (ot_cpt_step){step->operation, &step->mesh, length_of(step->offset, cell)};
    }
    ot_cpt_options options = {.method = cli->method,
                              .sign = args->sign,
                              .has_band = cli_given(cli, "band") != NULL,
                              .band = length_of(args->band, cell),
                              .clamp = args->clamp,
                              .fields = args->fields.list,
                              .field_count = args->fields.count,
                              .data = args->data ? &t->data : NULL,
                              .steps = t->steps,
                              .step_count = args->steps.count,
                              .run = run};
    ot_status status = ot_cpt_create(&t->cpt, &input->mesh, &options, &cli->error);
    return status == OT_OK && !name_columns(t, input) ? ot_fail_memory(&cli->error) : status;
}

static void finish(transform *t, const cpt_input *input)
{
    if (t->cpt) {
        cli_stat(t->cli, "method=%s", t->method ? t->method : ot_cpt_method_used(t->cpt, 0));
        cli_stat(t->cli, "elements=%zu", input->mesh.element_count);
    }
    ot_cpt_free(t->cpt);
    ot_grid_writer_close(&t->writer);
    ot_free(t->steps);
    ot_free(t->columns);
    ot_free(t->data_names);
    ot_free(t->renumbered.items);
}

static void apply_base(const transform *t, double *values, size_t rows)
{
    size_t width = ot_cpt_components(t->cpt);
    for (size_t column = 0; t->cli->base && column < width; column++)
        for (size_t row = 0; t->columns[column].type == OT_WHOLE && row < rows; row++)
            values[row * width + column] += values[row * width + column] >= 0;
}

/* Around the operands, each grown by the positive offsets after it, and padded. */
static ot_box3 default_domain(const cpt_arguments *args, const ot_mesh *first, double cell)
{
    ot_box3 box = ot_mesh_bounds(first);
    for (size_t i = 0; i < args->steps.count; i++) {
        const cpt_step *step = &args->steps.items[i];
        box = step->path ? ot_box3_join(box, ot_mesh_bounds(&step->mesh))
                         : ot_box3_grown(box, ot_max(length_of(step->offset, cell), 0));
    }
    double longest = ot_max_norm(ot_box3_sides(box));
    return ot_box3_grown(box, longest > 0 ? PADDING * longest : 1);
}

/* An offset in cells widens the domain, which may widen the cells; that soon settles. */
static ot_status choose_frame(cli_context *cli, const cpt_arguments *args, const cpt_input *input,
                              ot_frame *frame)
{
    enum { ROUNDS = 8 };
    cli_grid_defaults defaults = {
        .dim = input->mesh.dim, .size = DEFAULT_SIZE, .like = input->like};
    ot_status status = OT_OK;
    for (int round = 0; round < (args->steps.count ? ROUNDS : 1) && status == OT_OK; round++) {
        defaults.domain = default_domain(args, &input->mesh, round ? ot_frame_cell(frame) : 0);
        status = cli_choose_frame(cli, frame, &defaults);
    }
    return status;
}

static ot_status write_nodes(void *context, const double *values, size_t nodes)
{
    transform *t = context;
    cli_enter(t->cli, CLI_WRITE);
    ot_status status = OT_OK;
    size_t row = t->writer.frame.size[0], row_values = row * t->writer.components;
    if (!t->cli->base)
        status = ot_grid_writer_put(&t->writer, values, nodes);
    else if (!OT_RESERVE(&t->renumbered, row_values))
        status = ot_fail_memory(&t->cli->error);
    for (; t->cli->base && nodes > 0 && status == OT_OK; nodes -= row, values += row_values) {
        memcpy(t->renumbered.items, values, row_values * sizeof *values);
        apply_base(t, t->renumbered.items, row);
        status = ot_grid_writer_put(&t->writer, t->renumbered.items, row);
    }
    cli_enter(t->cli, CLI_COMPUTE);
    return status;
}

/* The grid is never held whole here, but one too large for memory is of no use to its reader, and
 * is far more likely a slip than a wish to fill the disk. */
static ot_status stream_grid(transform *t, const cpt_input *input, const ot_frame *frame)
{
    cli_context *cli = t->cli;
    size_t components = ot_cpt_components(t->cpt);
    ot_status status =
        ot_frame_check_fits(frame, components * (cli->write.float32 ? 4 : 8), &cli->error);
    for (size_t c = 0; status == OT_OK && c < components; c++)
        if (t->columns[c].type == OT_WHOLE && cli->write.float32 &&
            input->mesh.element_count >= 1 << 24)
            status = cli_usage_error(cli, "f32 cannot number so many elements; use --type f64");
    if (status == OT_OK)
        status = ot_grid_writer_open(&t->writer, &cli->output, frame, components, &cli->write);
    if (status == OT_OK)
        status = ot_cpt_stream(t->cpt, frame, write_nodes, t, &cli->error);
    cli_enter(cli, CLI_WRITE);
    t->method = ot_cpt_method_used(t->cpt, ot_frame_nodes(frame));
    cli_stat(cli, "nodes=%zu", ot_frame_nodes(frame));
    return status == OT_OK ? ot_grid_writer_finish(&t->writer) : status;
}

ot_status cpt_answer_grid(cli_context *cli, const cpt_arguments *args, cpt_input *input)
{
    transform t = {.cli = cli, .args = args};
    ot_frame frame;
    ot_status status = choose_frame(cli, args, input, &frame);
    if (status == OT_OK)
        status = start(&t, input, ot_frame_cell(&frame), cli->run);
    if (status == OT_OK)
        status = stream_grid(&t, input, &frame);
    finish(&t, input);
    return status;
}

static ot_status answer_batch(void *context, void *answers, cli_table *queries)
{
    transform *t = context;
    ot_table points = cli_table_values(queries);
    if (!t->method)
        t->method = ot_cpt_method_used(t->cpt, points.rows);
    ot_status status = ot_cpt_at_points(t->cpt, answers, &points, &t->cli->error);
    if (status == OT_OK)
        apply_base(t, answers, points.rows);
    else
        ot_error_locate(&t->cli->error, queries->source.name, 0);
    return status;
}

ot_status cpt_answer_points(cli_context *cli, const cpt_arguments *args, cpt_input *input)
{
    transform t = {.cli = cli, .args = args};
    ot_status status = start(&t, input, 0, (ot_run){.threads = cli->run.threads});
    if (status == OT_OK)
        status = cli_answer_rows(cli, &input->points, BATCH_ROWS, t.columns,
                                 ot_cpt_components(t.cpt), answer_batch, &t);
    cli_stat(cli, "points=%zu", input->points.reader.rows_read);
    finish(&t, input);
    return status;
}
