#include "tools/cpt/transform.h"

#include "data/frame.h"
#include "data/mesh.h"
#include "io/formats.h"

enum { DEFAULT_SIZE = 128 };

static const double PADDING = 0.1;

ot_cpt_step *cpt_library_steps(const cpt_arguments *args, double cell)
{
    ot_cpt_step *steps = ot_alloc(args->steps.count, sizeof *steps);
    for (size_t i = 0; steps && i < args->steps.count; i++) {
        const cpt_step *step = &args->steps.items[i];
        steps[i] = (ot_cpt_step){step->operation, &step->mesh, cpt_length(step->offset, cell)};
    }
    return steps;
}

static bool writes_contours(const cpt_transform *t)
{
    const ot_format *format;
    ot_error ignored;
    return !t->args->points &&
           ot_format_for_output(&format, OT_GRIDS, t->cli->write.format, t->cli->output_path,
                                &ignored) == OT_OK &&
           format->mesh;
}

static ot_column *name_field(ot_column *columns, ot_cpt_field field, size_t dim, size_t data_width)
{
    static const ot_column colors[] = {
        {"color_r", OT_REAL}, {"color_g", OT_REAL}, {"color_b", OT_REAL}};
    switch (field) {
    case OT_CPT_POINT:
        return cli_name_axes(columns, dim, "point_");
    case OT_CPT_GRADIENT:
        return cli_name_axes(columns, dim, "gradient_");
    case OT_CPT_DATA:
        return cli_name_components(columns, data_width, "data");
    case OT_CPT_COLOR:
        memcpy(columns, colors, sizeof colors);
        return columns + OT_COUNT(colors);
    case OT_CPT_ELEMENT:
        *columns = (ot_column){"element", OT_WHOLE};
        return columns + 1;
    default:
        return cli_name_components(columns, 1, "distance");
    }
}

/* The columns of a table. On a grid too, their types tell which components are elements. */
static bool name_columns(cpt_transform *t, const cpt_input *input)
{
    ot_column *next = t->columns = ot_alloc(ot_cpt_components(t->cpt), sizeof *t->columns);
    for (size_t i = 0; t->columns && i < t->args->fields.count; i++)
        next = name_field(next, t->args->fields.list[i], (size_t)input->mesh.dim, t->data.columns);
    return t->columns != NULL;
}

static ot_status start(cpt_transform *t, const cpt_input *input, double cell, ot_run run)
{
    cli_context *cli = t->cli;
    const cpt_arguments *args = t->args;
    cli_enter(cli, CLI_COMPUTE);
    t->data = cli_table_values(&input->data);
    t->steps = cpt_library_steps(args, cell);
    if (!t->steps)
        return ot_fail_memory(&cli->error);
    bool is_contoured = writes_contours(t), has_levels = cli->write.iso_count > 0;
    ot_cpt_options options = {.method = cli->method,
                              .sign = args->sign,
                              .has_band = cli_given(cli, "band") != NULL,
                              .band = cpt_length(args->band, cell),
                              .clamp = args->clamp,
                              .fields = args->fields.list,
                              .field_count = args->fields.count,
                              .data = args->data ? &t->data : NULL,
                              .steps = t->steps,
                              .step_count = args->steps.count,
                              .run = run,
                              .has_weld = cli_given(cli, "weld") != NULL,
                              .weld = cpt_length(args->weld, cell),
                              .notes = &cli->notes,
                              .outer = args->outer || (is_contoured && has_levels),
                              .is_for_surface = is_contoured && !has_levels,
                              .resolution = cell};
    ot_status status = ot_cpt_create(&t->cpt, &input->mesh, &options, &cli->error);
    return status == OT_OK && !name_columns(t, input) ? ot_fail_memory(&cli->error) : status;
}

void cpt_finish(cpt_transform *t, const cpt_input *input)
{
    if (t->cpt) {
        cli_stat(t->cli, "method=%s", t->method ? t->method : ot_cpt_method_used(t->cpt, 0));
        cli_stat(t->cli, "elements=%zu", input->mesh.element_count);
        ot_cpt_flaws flaws = ot_cpt_flaws_found(t->cpt);
        if (flaws.pieces > 0) {
            cli_stat(t->cli, "pieces=%zu", flaws.pieces);
            cli_stat(t->cli, "open_edges=%zu", flaws.open_edges);
            cli_stat(t->cli, "turned_faces=%zu", flaws.turned_faces);
        }
    }
    ot_cpt_free(t->cpt);
    ot_free(t->steps);
    ot_free(t->columns);

    ot_free(t->renumbered.items);
}

void cpt_apply_base(const cpt_transform *t, double *values, size_t rows)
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
    double outward = 1; /* after --negate, it is a negative offset that moves the surface out */
    for (size_t i = 0; i < args->steps.count; i++) {
        const cpt_step *step = &args->steps.items[i];
        double growth = step->operation == OT_CPT_SHELL ? -1 : 1;
        growth *= outward * cpt_length(step->offset, cell);
        outward *= step->operation == OT_CPT_NEGATE ? -1 : 1;
        box = step->path ? ot_box3_join(box, ot_mesh_bounds(&step->mesh))
                         : ot_box3_grown(box, ot_max(growth, 0));
    }
    double longest = ot_max_norm(ot_box3_sides(box));
    return ot_box3_grown(box, longest > 0 ? PADDING * longest : 1);
}

/* An offset in cells widens the domain, which may widen the cells; that soon settles. */
static ot_status choose_frame(cli_context *cli, const cpt_arguments *args, const cpt_input *input,
                              ot_frame *frame)
{
    enum { ROUNDS = 8 };
    ot_frame_defaults defaults = {
        .dim = input->mesh.dim, .size = DEFAULT_SIZE, .like = input->like};
    ot_status status = OT_OK;
    for (int round = 0; round < (args->steps.count ? ROUNDS : 1) && status == OT_OK; round++) {
        defaults.domain = default_domain(args, &input->mesh, round ? ot_frame_cell(frame) : 0);
        status = cli_choose_frame(cli, frame, &defaults);
    }
    return status;
}

ot_status cpt_write_nodes(void *context, const double *values, size_t nodes)
{
    cpt_transform *t = context;
    cli_enter(t->cli, CLI_WRITE);
    ot_status status = OT_OK;
    size_t row = t->frame.size[0], row_values = row * ot_cpt_components(t->cpt);
    if (!t->cli->base)
        status = t->write(t->write_context, values, nodes);
    else if (!OT_RESERVE(&t->renumbered, row_values))
        status = ot_fail_memory(&t->cli->error);
    for (; t->cli->base && nodes > 0 && status == OT_OK; nodes -= row, values += row_values) {
        memcpy(t->renumbered.items, values, row_values * sizeof *values);
        cpt_apply_base(t, t->renumbered.items, row);
        status = t->write(t->write_context, t->renumbered.items, row);
    }
    cli_enter(t->cli, CLI_COMPUTE);
    return status;
}

ot_status cpt_start_for_points(cpt_transform *t, const cpt_input *input)
{
    ot_status status =
        t->cli->grid.size.count ? choose_frame(t->cli, t->args, input, &t->frame) : OT_OK;
    if (status != OT_OK)
        return status;
    return start(t, input, t->frame.dim ? ot_frame_cell(&t->frame) : 0,
                 (ot_run){.threads = t->cli->run.threads});
}

/* Contours are found on the grid's own axes, which may be oblique. */
static ot_status sample_on_frame(const void *context, double *rows, const ot_table *points,
                                 ot_error *err)
{
    const cpt_transform *t = context;
    ot_sampler sampler = ot_cpt_sampler(t->cpt);
    ot_table turned;
    size_t dim = points->columns;
    ot_status status = ot_table_create(&turned, points->rows, dim, err);
    for (size_t row = 0; status == OT_OK && row < points->rows; row++) {
        memcpy(turned.values + row * dim, points->values + row * dim, dim * sizeof(double));
        ot_world_from_frame(&t->cli->world, turned.values + row * dim, (int)dim);
    }
    if (status == OT_OK)
        status = sampler.sample(sampler.context, rows, &turned, err);
    for (size_t row = 0; status == OT_OK && row < points->rows; row++)
        ot_world_to_frame(&t->cli->world, rows + row * (dim + 1) + 1, (int)dim);
    ot_table_free(&turned);
    return status;
}

ot_status cpt_start_for_grid(cpt_transform *t, const cpt_input *input)
{
    cli_context *cli = t->cli;
    if (cli->tool->comm && cli->world.is_oblique)
        return cli_usage_error(cli, "ranks cannot share an oblique grid; use cpt");
    ot_status status = choose_frame(cli, t->args, input, &t->frame);
    if (status == OT_OK)
        status = start(t, input, ot_frame_cell(&t->frame), cli->run);
    if (status != OT_OK)
        return status;
    for (size_t c = 0; c < ot_cpt_components(t->cpt); c++)
        if (t->columns[c].type == OT_WHOLE &&
            cli_expect_exact_numbers(cli, input->mesh.element_count, "elements") != OT_OK)
            return OT_EOPTION;
    t->sampler =
        cli->world.is_oblique ? (ot_sampler){sample_on_frame, t, NULL} : ot_cpt_sampler(t->cpt);
    if (t->args->fields.list[0] == OT_CPT_DISTANCE && cli->write.component <= 1)
        cli->write.sampler = &t->sampler;
    t->method = ot_cpt_method_used(t->cpt, ot_frame_nodes(&t->frame));
    cli_stat(cli, "nodes=%zu", ot_frame_nodes(&t->frame));
    return OT_OK;
}
