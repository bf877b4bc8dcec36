/* The options that mean the same in every tool. */
#include <math.h>

#include "base/parallel.h"
#include "text/number.h"
#include "tools/cli/cli.h"

static ot_status set_slice(cli_context *cli, void *field, const char *text)
{
    ot_write_options *write = field;
    write->has_slice = true;
    write->slice_axis = ot_lower(text[0]) - 'x';
    if (write->slice_axis < 0 || write->slice_axis > 2 || text[1] != '=')
        return cli_usage_error(cli, "expected an axis and a position, such as z=0.3");
    return cli_set_real(cli, &write->slice_position, text + 2);
}

static ot_status set_levels(cli_context *cli, void *field, const char *text)
{
    cli_levels *levels = field;
    ot_text rest = ot_text_of(text);
    levels->count = 0;
    do {
        if (levels->count == OT_COUNT(levels->at))
            return cli_usage_error(cli, "at most %zu levels", levels->count);
        double *level = &levels->at[levels->count++];
        if (!ot_text_to_real(ot_text_trimmed(ot_text_take_until(&rest, ',')), '.', level) ||
            !isfinite(*level))
            return cli_usage_error(cli, "expected numbers between commas");
    } while (!ot_text_is_empty(rest));
    cli->write.iso = levels->at;
    cli->write.iso_count = levels->count;
    return OT_OK;
}

#define FIELD(name) .offset = offsetof(cli_context, name)

const cli_shared_option cli_shared_options[] = {
    {CLI_GRIDS,
     {"-n, --size", "N[,N[,N]]", "nodes per axis; one number counts the longest axis",
      cli_set_sizes, FIELD(grid.size)}},
    {CLI_GRIDS | CLI_DOMAIN,
     {"--domain", "LO:HI[,...]", "first and last position; one range serves all axes",
      cli_set_domain, FIELD(grid.domain)}},
    {CLI_GRIDS,
     {"--spacing", "H[,H[,H]]", "distance between nodes", cli_set_lengths, FIELD(grid.spacing)}},
    {CLI_GRIDS,
     {"--origin", "X,Y[,Z]", "position of the first node", cli_set_numbers, FIELD(grid.origin)}},
    {CLI_GRIDS,
     {"--like", "GRID", "take the geometry of another grid", cli_set_input, FIELD(grid.like)}},
    {CLI_GRIDS,
     {"--raw-grid", "TYPE[:AXES]", "a grid is headerless binary, such as f32:yx; give -n",
      cli_set_text, FIELD(grid.raw)}},
    {CLI_GRIDS,
     {"--band-number", "N", "read only this band of a raster", cli_set_count, FIELD(grid.band)}},
    {CLI_GRIDS,
     {"--iso", "C[,C...]", "the levels that a mesh or curves show (0)", set_levels,
      FIELD(grid.iso)}},
    {CLI_GRIDS,
     {"--type", "f64|f32", "stored precision of a grid (f64)", cli_set_second,
      FIELD(write.float32)}},
    {CLI_GRIDS,
     {"--slice", "AXIS=AT", "the layer that a picture shows (the middle z)", set_slice,
      FIELD(write)}},
    {CLI_GRIDS,
     {"--component", "N", "the component that it shows (1)", cli_set_count,
      FIELD(write.component)}},
    {CLI_GRIDS,
     {"--draw", "FILE", "draw these curves over it", cli_set_input, FIELD(write.curves)}},
    {CLI_GRIDS, {"--mark", "FILE", "mark these points on it", cli_set_input, FIELD(write.marks)}},
    {CLI_GRIDS,
     {"--y-down", NULL, "turn it over, as for depth", cli_set_flag, FIELD(write.y_down)}},
    {CLI_GRIDS,
     {"--legend", NULL, "add a colour bar and the axes' ranges", cli_set_flag,
      FIELD(write.legend)}},

    {CLI_POINTS,
     {"-c, --columns", "LIST", "coordinate columns, by name or number from 1", cli_set_text,
      FIELD(table.columns)}},
    {CLI_POINTS,
     {"-d, --dim", "D", "the first D numeric columns are coordinates", cli_set_integer,
      FIELD(table.dim), .least = 1, .most = CLI_MOST_AXES}},
    {CLI_POINTS,
     {"--raw", "TYPE:N", "the points are headerless binary, such as f64:3", cli_set_text,
      FIELD(table.raw)}},
    {CLI_POINTS,
     {"--frame", "N", "the frame of a trajectory, from 1 (1)", cli_set_count, FIELD(table.frame)}},
    {CLI_TABLES,
     {"--input-header", "yes|no", "whether a table's first line is a header (guessed)",
      cli_set_choice, FIELD(table.header), .least = OT_HEADER_YES}},
    {CLI_TABLES,
     {"--comments", "yes|no", "whether # starts a comment in a table (guessed)", cli_set_choice,
      FIELD(table.comments), .least = OT_COMMENTS_YES}},
    {CLI_TABLES,
     {"--skip-missing", NULL, "pass over rows with an empty, NA or NaN coordinate", cli_set_flag,
      FIELD(table.skip_missing)}},
    {CLI_APPEND,
     {"-a, --append", NULL, "print each input record before its results", cli_set_flag,
      FIELD(append)}},
    {CLI_TABLES, {"-H, --header", NULL, "name the output columns", cli_set_flag, FIELD(header)}},
    {CLI_TABLES | CLI_GRIDS,
     {"--digits", "N", "significant digits (the fewest that read back)", cli_set_integer,
      FIELD(write.digits), .least = 1, .most = OT_MAX_DIGITS}},
    {CLI_BASE,
     {"--base", "0|1", "number records from this (0)", cli_set_integer, FIELD(base), .least = 0,
      .most = 1}},
    {CLI_TABLES,
     {"--first-id", "N", "the queries are a piece of a table, from record N on", cli_set_id,
      FIELD(first_id)}},

    {CLI_COMMON,
     {"-o, --output", "FILE", "write here; the extension tells the format", cli_set_text,
      FIELD(output_path)}},
    {CLI_COMMON,
     {"-f, --format", "NAME", "the output format; 'list' prints the names", cli_set_text,
      FIELD(write.format)}},
    {CLI_COMMON,
     {"-m, --method", "NAME", "the algorithm (auto); 'list' prints the names", cli_set_text,
      FIELD(method)}},
    {CLI_COMMON,
     {"-j, --threads", "N", "threads (OMP_NUM_THREADS, else all cores)", cli_set_integer,
      FIELD(run.threads), .least = 1, .most = OT_MAX_THREADS}},
    {CLI_COMMON,
     {"--stats", NULL, "print key=value statistics on stderr", cli_set_flag, FIELD(stats)}},
    {CLI_COMMON,
     {"-q, --quiet", NULL, "show no notes and no progress bar", cli_set_flag, FIELD(quiet)}},
    {CLI_COMMON, {"--strict", NULL, "make the first note an error", cli_set_flag, FIELD(strict)}},
    {CLI_COMMON, {"--progress", NULL, "always show the bar", cli_set_flag, FIELD(progress)}},
    {CLI_COMMON, {"-h, --help", NULL, "print this help", .set = NULL}},
    {CLI_COMMON, {"-V, --version", NULL, "print the version", .set = NULL}},
    {0},
};
