/* Using a spline: its values at points or on a grid, its integral, and its terms. */
#include "data/frame.h"
#include "io/table/format.h"
#include "io/table/layout/choice.h"
#include "io/terms/line.h"
#include "tools/thbfit/thbfit_tool.h"

enum { BATCH = 1 << 16, GRID_SIZE = 128, MOST_COLUMNS = 10 };

/* In cells: a node so far past the domain is meant to lie on its face. */
static const double ROUNDING = 1e-9;

typedef struct {
    cli_context *cli;
    const thbfit_arguments *args;
    ot_thb_eval_options options;
    ot_spline spline;
    ot_spline_info info;
    ot_frame like;
    ot_thb_pieces *pieces;
    bool is_turned; /* the derivatives go east first, though the spline has north first */
} loaded_spline;

ot_status thbfit_prepare(ot_thb_pieces **pieces, const ot_spline *spline,
                         const ot_spline_info *info, const ot_source *source)
{
    ot_status status = ot_thb_prepare_with(pieces, spline, info, source->err);
    if (status != OT_OK)
        ot_error_locate(source->err, source->name, 0);
    return status;
}

typedef struct {
    char text[12 * OT_NUMBER_ROOM];
} complaint;

static complaint describe_outside(const ot_spline *spline, const double *point)
{
    complaint c;
    char *to = stpcpy(c.text, "(");
    for (int axis = 0; axis < spline->dim; axis++)
        to = ot_format_real(stpcpy(to, axis ? ", " : ""), point[axis], 0);
    to = stpcpy(to, ") is outside the spline's domain ");
    for (int axis = 0; axis < spline->dim; axis++) {
        to = ot_format_real(stpcpy(to, axis ? "," : ""), spline->lo[axis], 0);
        to = ot_format_real(stpcpy(to, ":"), spline->hi[axis], 0);
    }
    *to = '\0';
    return c;
}

static size_t width_of(const loaded_spline *s)
{
    return ot_thb_eval_width(s->pieces, &s->options);
}

static void exchange(double *a, double *b)
{
    double kept = *a;
    *a = *b;
    *b = kept;
}

/* Exchanges x and y among a row's derivatives. */
static void turn(const loaded_spline *s, double *row)
{
    int dim = s->spline.dim;
    double *hessian = row + 1 + (s->options.gradient ? dim : 0);
    if (s->options.gradient)
        exchange(row + 1, row + 2);
    if (s->options.hessian)
        exchange(hessian, hessian + dim);
    if (s->options.hessian && dim == 3)
        exchange(hessian + 2, hessian + 4);
}

/* True if the points' header leads one to expect that x is east, where the spline has it north. */
static bool has_east_as_x(const loaded_spline *s, const ot_table_layout *layout)
{
    if (!s->info.world.is_north_first || s->spline.dim < 2 || s->cli->table.columns)
        return false;
    size_t north = ot_column_with_role(layout, 0), east = ot_column_with_role(layout, 1);
    return east < layout->names.count &&
           (east < north || ot_name_meaning(layout->names.items[east]) == OT_NAME_X);
}

static ot_status answer(void *context, void *answers, cli_table *queries)
{
    const loaded_spline *s = context;
    ot_table points = cli_table_values(queries);
    if (points.columns != (size_t)s->spline.dim)
        return ot_source_fail_at(&queries->source, 0,
                                 "the points are %zu-D, but the spline is %d-D", points.columns,
                                 s->spline.dim);
    size_t outside = ot_thb_eval_with(s->pieces, answers, &points, &s->options);
    for (size_t row = 0; s->is_turned && row < points.rows; row++)
        turn(s, (double *)answers + row * width_of(s));
    if (outside == points.rows || s->args->outside != THBFIT_ERROR)
        return OT_OK;
    return ot_table_reader_blame(
        &queries->reader, &queries->batch, outside, "the point %s; see `outside`",
        describe_outside(&s->spline, points.values + outside * points.columns).text);
}

static const ot_column hessian_columns[3][3] = {
    {{"hessian_xx", OT_REAL}, {"hessian_xy", OT_REAL}, {"hessian_xz", OT_REAL}},
    {[1] = {"hessian_yy", OT_REAL}, {"hessian_yz", OT_REAL}},
    {[2] = {"hessian_zz", OT_REAL}}};

static ot_status eval_points(loaded_spline *s)
{
    ot_column columns[MOST_COLUMNS] = {{"value", OT_REAL}}, *next = columns + 1;
    if (s->options.gradient)
        next = cli_name_axes(next, (size_t)s->spline.dim, "gradient_");
    for (int first = 0; first < s->spline.dim; first++)
        for (int second = first; second < s->spline.dim; second++)
            *next++ = hessian_columns[first][second];
    const char *names[] = {s->info.names[0], s->info.names[1], s->info.names[2]};
    ot_table_request request = cli_points_request(s->cli, s->spline.dim);
    request.keep_lines = true;
    request.options.axis_names = *names[0] ? names : NULL;
    cli_table queries;
    ot_status status = cli_table_open(s->cli, &queries, s->cli->files[1], &request);
    s->is_turned = status == OT_OK && has_east_as_x(s, &queries.reader.layout);
    if (status == OT_OK)
        status = cli_answer_rows(s->cli, &queries, BATCH, columns, width_of(s), answer, s);
    cli_table_close(&queries);
    return status;
}

/* The nodes of the default domain stay within it: where cubic cells would pass its end, they are
 * narrowed to fit, or with --spacing the last is left out. */
static ot_status choose_frame(const loaded_spline *s, ot_frame *frame)
{
    cli_context *cli = s->cli;
    ot_frame_defaults defaults = {.dim = s->spline.dim, .size = GRID_SIZE, .like = s->like};
    for (int axis = 0; axis < s->spline.dim; axis++) {
        defaults.domain.lo.at[axis] = s->spline.lo[axis];
        defaults.domain.hi.at[axis] = s->spline.hi[axis];
    }
    ot_status status = cli_choose_frame(cli, frame, &defaults);
    bool is_fixed = cli->grid.like || (cli->grid.size.count && cli->grid.spacing.count);
    for (int axis = 0; status == OT_OK && !is_fixed && axis < frame->dim; axis++) {
        size_t last = frame->size[axis] - 1;
        double hi = s->spline.hi[axis], past = ot_frame_coordinate(frame, axis, last) - hi;
        bool was_asked =
            cli->grid.domain.hi.count && cli_number_for_axis(&cli->grid.domain.hi, axis) > hi;
        if (was_asked || last == 0 || past <= ROUNDING * frame->spacing[axis])
            continue;
        if (cli->grid.spacing.count)
            frame->size[axis]--;
        else if (frame->origin[axis] < hi)
            frame->spacing[axis] = (hi - frame->origin[axis]) / (double)last;
    }
    return status;
}

static ot_status answer_nodes(void *context, double *answers, const ot_table *nodes)
{
    const loaded_spline *s = context;
    size_t outside = ot_thb_eval_with(s->pieces, answers, nodes, &s->options);
    if (outside == nodes->rows || s->args->outside != THBFIT_ERROR)
        return OT_OK;
    return ot_fail(&s->cli->error, OT_EINVAL, "the grid's node %s; see `outside`",
                   describe_outside(&s->spline, nodes->values + outside * nodes->columns).text);
}

static ot_status eval_grid(loaded_spline *s)
{
    cli_sampling sampling = {
        .components = width_of(s), .batch = BATCH, .answer = answer_nodes, .context = s};
    const ot_frame *frame = &sampling.frame;
    ot_status status = choose_frame(s, &sampling.frame);
    if (status != OT_OK)
        return status;
    for (int axis = 0; axis < frame->dim; axis++) {
        double last = ot_frame_coordinate(frame, axis, frame->size[axis] - 1),
               hi = s->spline.hi[axis];
        sampling.last.at[axis] =
            last - hi <= ROUNDING * frame->spacing[axis] ? ot_min(last, hi) : last;
    }
    return cli_answer_nodes(s->cli, &sampling);
}

static ot_status print_terms(const loaded_spline *s)
{
    ot_table terms = ot_thb_terms(s->pieces);
    ot_column *columns = ot_alloc_zeroed(terms.columns, sizeof *columns);
    if (!columns)
        return ot_fail_memory(&s->cli->error);
    ot_table_style style = cli_table_style(s->cli, columns, terms.columns);
    style.format = "text";
    ot_terms_line_write(&s->cli->output, &(ot_terms){.dim = s->spline.dim,
                                                     .basis = OT_BASIS_TENSOR,
                                                     .degree = s->spline.degree,
                                                     .local = true,
                                                     .closed = true});
    ot_status status = cli_write_table(s->cli, style, terms.values, terms.rows, NULL);
    ot_free(columns);
    return status;
}

static ot_status print_integral(const loaded_spline *s)
{
    cli_context *cli = s->cli;
    const cli_domain *domain = &cli->grid.domain;
    double lo[3] = {0}, hi[3] = {0}, integral = 0;
    for (int axis = 0; axis < s->spline.dim; axis++) {
        lo[axis] = domain->lo.count ? cli_number_for_axis(&domain->lo, axis) : s->spline.lo[axis];
        hi[axis] = domain->lo.count ? cli_number_for_axis(&domain->hi, axis) : s->spline.hi[axis];
    }
    ot_status status = cli_expect_axes(cli, "--domain", &domain->lo, s->spline.dim);
    if (status == OT_OK)
        status = ot_thb_integral(&integral, s->pieces, lo, hi, &cli->error);
    static const ot_column column = {"integral", OT_REAL};
    return status == OT_OK
               ? cli_write_table(cli, cli_table_style(cli, &column, 1), &integral, 1, NULL)
               : status;
}

static ot_status check_integral(cli_context *cli)
{
    ot_status status = cli_refuse(cli,
                                  "size spacing origin like " CLI_GRID_OUTPUT_NAMES
                                  " eval gradient hessian outside append columns dim raw first-id",
                                  "--integral");
    if (status == OT_OK && cli->file_count > 1)
        return cli_usage_error(cli, "--integral takes one spline");
    return status == OT_OK ? cli_expect_table_output(cli) : status;
}

static ot_status check_boxes(cli_context *cli)
{
    const ot_format *format = NULL;
    ot_status status =
        cli_refuse(cli,
                   CLI_GRID_OPTION_NAMES
                   " eval integral gradient hessian outside append header columns dim raw first-id",
                   "--boxes");
    if (status == OT_OK)
        status = cli_output_format(cli, &format, OT_TABLES);
    if (status == OT_OK && format->table != &ot_text_table)
        return cli_usage_error(cli, "--boxes writes text only");
    if (status == OT_OK && cli->file_count > 1)
        return cli_usage_error(cli, "--boxes takes one spline");
    return status;
}

static ot_status check_eval(cli_context *cli, bool on_grid)
{
    if (on_grid && cli->file_count > 1)
        return cli_refuse(cli, CLI_GRID_OPTION_NAMES, "a table of points");
    ot_status status = on_grid ? cli_refuse(cli, "append header columns raw", "a grid") : OT_OK;
    if (status == OT_OK && !on_grid && cli->file_count < 2)
        status = cli_will_read(cli, NULL);
    if (status == OT_OK)
        status = on_grid ? cli_expect_grid_output(cli) : cli_expect_table_output(cli);
    return status;
}

/* Without points, a format that only grids have asks for the default grid. */
static bool wants_grid(const cli_context *cli)
{
    const ot_format *format = NULL;
    return cli_given(cli, CLI_GRID_OPTION_NAMES) ||
           (cli->file_count < 2 && ot_format_for_output(&format, OT_TABLES, cli->write.format,
                                                        cli->output_path, NULL) != OT_OK);
}

/* The spline's place becomes the run's. On a map whose axes run the other way, it is transposed. */
static ot_status take_place(loaded_spline *s, const char *path)
{
    cli_context *cli = s->cli;
    const ot_world *own = &s->info.world;
    ot_status status = cli_read_like(cli, &s->like);
    if (status == OT_OK && own->is_map && cli->world.is_map &&
        own->is_north_first != cli->world.is_north_first)
        status = ot_spline_transpose(&s->spline, &s->info, &cli->error);
    return status == OT_OK && !ot_spline_info_is_empty(&s->info) ? cli_adopt_world(cli, own, path)
                                                                 : status;
}

static ot_status load(loaded_spline *s)
{
    cli_context *cli = s->cli;
    ot_source source;
    ot_status status = ot_source_open(&source, cli->files[0], &cli->error);
    if (status == OT_OK)
        status = ot_spline_read_from(&s->spline, &s->info, &source);
    if (status == OT_OK)
        status = take_place(s, cli->files[0]);
    cli_enter(cli, CLI_COMPUTE);
    if (status == OT_OK)
        status = thbfit_prepare(&s->pieces, &s->spline, &s->info, &source);
    ot_source_close(&source);
    cli_enter(cli, CLI_READ);
    if (status == OT_OK && s->args->boxes && s->info.world.is_north_first)
        status =
            cli_note(cli, "the terms have north first, as the spline's data had, and no names; "
                          "give boxeval its points in that order");
    if (status == OT_OK && !s->args->eval && s->info.max_distance > 0)
        return cli_note(
            cli, "this also takes in the parts where `max_distance` left the spline no value");
    return status;
}

ot_status thbfit_use(cli_context *cli, const thbfit_arguments *args)
{
    bool on_grid = wants_grid(cli);
    ot_status status = cli_refuse(cli, THBFIT_FIT_OPTION_NAMES,
                                  args->boxes      ? "--boxes"
                                  : args->integral ? "--integral"
                                                   : "--eval");
    if (status == OT_OK && cli->file_count == 0)
        status = cli_will_read(cli, NULL);
    if (status == OT_OK)
        status = args->boxes      ? check_boxes(cli)
                 : args->integral ? check_integral(cli)
                                  : check_eval(cli, on_grid);
    if (status != OT_OK)
        return status;

    loaded_spline s = {cli, args,
                       .options = {args->gradient,
                                   args->hessian,
                                   args->outside == THBFIT_NEAREST,
                                   {.threads = cli->run.threads}}};
    status = load(&s);
    cli_stat(cli, "method=horner");
    if (status == OT_OK)
        status = args->boxes      ? print_terms(&s)
                 : args->integral ? print_integral(&s)
                 : on_grid        ? eval_grid(&s)
                                  : eval_points(&s);
    ot_thb_pieces_free(s.pieces);
    ot_spline_free(&s.spline);
    ot_spline_info_free(&s.info);
    return status;
}
