/* ESRI's ASCII grid. Its cells' centres are the nodes, and its first row is the top. */
#include <float.h>
#include <math.h>

#include "io/grid/format.h"
#include "text/number.h"

enum { NCOLS, NROWS, XCORNER, YCORNER, XCENTER, YCENTER, DX, DY, CELLSIZE, NODATA, KEYS };

static const double USUAL_NODATA = -9999;

static const char *const key_names[KEYS] = {"ncols",     "nrows",       "xllcorner", "yllcorner",
                                            "xllcenter", "yllcenter",   "dx",        "dy",
                                            "cellsize",  "nodata_value"};

ot_verdict ot_probe_asc(ot_text line, bool is_first)
{
    (void)is_first;
    ot_text key = ot_text_take_word(&line);
    if (ot_text_is_among(key, "ncols nrows") && ot_text_is_real(ot_text_take_word(&line)))
        return OT_PROBE_YES;
    for (int i = XCORNER; i < KEYS; i++)
        if (ot_text_is(key, key_names[i]))
            return OT_PROBE_LATER;
    return OT_PROBE_NO;
}

/* ArcGIS writes the decimal mark of its locale. */
static bool to_real(ot_text text, double *value)
{
    return ot_text_to_real(text, ot_text_has(text, ',') ? ',' : '.', value);
}

/* A key that the header lacks, and that has no default, is NaN. */
static ot_status read_header(double values[KEYS], ot_source *source)
{
    for (int key = 0; key < KEYS; key++)
        values[key] = key == NODATA ? USUAL_NODATA : NAN;
    ot_text line;
    for (size_t next = 0; ot_source_peek_line(source, &next, &line); next = 0) {
        ot_text name = ot_text_take_word(&line);
        double first_value;
        if (to_real(name, &first_value))
            break;
        ot_source_skip_lines(source, next, 1);
        if (ot_text_is_empty(name) || *name.at == '#')
            continue;
        int key = 0;
        while (key < KEYS && !ot_text_is(name, key_names[key]))
            key++;
        if (key == KEYS)
            return ot_source_fail(source, "'%.*s' is no keyword of an ESRI grid", OT_QUOTE(name));
        if (!to_real(ot_text_trimmed(line), &values[key]))
            return ot_source_fail(source, "%s needs a number", key_names[key]);
    }
    return source->status;
}

static bool is_size(double value)
{
    return value >= 1 && ot_is_exact_integer(value);
}

/* A raster of single precision states its no-data value with other digits than its cells have. */
static void clear_nodata(ot_doubles *values, double nodata)
{
    bool may_be_rounded = fabs(nodata) > 0x1p24 || nodata != floor(nodata);
    double slack = may_be_rounded && isfinite(nodata) ? fabs(nodata) * FLT_EPSILON : 0;
    for (size_t i = 0; i < values->count; i++)
        if (values->items[i] == nodata || fabs(values->items[i] - nodata) <= slack)
            values->items[i] = NAN;
}

/* On a pipe, GDAL lets the text of the .prj file follow the values. */
static ot_status read_trailer(ot_world *world, ot_source *source)
{
    while (ot_source_need(source, 1) && ot_is_space(*source->unread.at))
        source->unread.at++;
    ot_source_need(source, OT_CRS_SIZE);
    ot_text text = ot_text_trimmed(source->unread), rest = text;
    ot_text kind = ot_text_take_until(&rest, '[');
    if (!ot_text_is_among(kind, "projcs geogcs local_cs compd_cs projcrs geogcrs") ||
        !ot_text_ends_with(text, "]") || !ot_world_set_map(world, text.at, ot_text_length(text)))
        return ot_scalars_expect_end(source);
    return OT_OK;
}

static ot_status read_asc(ot_stored_grid *stored, ot_source *source)
{
    double header[KEYS];
    ot_status status = read_header(header, source);
    if (status != OT_OK)
        return status;
    if (!is_size(header[NCOLS]) || !is_size(header[NROWS]))
        return ot_source_fail_at(source, 0, "the header needs whole numbers for ncols and nrows");

    ot_stored_grid_as_image(stored, (size_t)header[NCOLS], (size_t)header[NROWS]);
    for (int axis = 0; axis < 2; axis++) {
        double spacing = isnan(header[DX + axis]) ? header[CELLSIZE] : header[DX + axis];
        double center = header[XCENTER + axis];
        stored->frame.spacing[axis] = spacing;
        stored->frame.origin[axis] = isnan(center) ? header[XCORNER + axis] + spacing / 2 : center;
        if (isnan(spacing) || isnan(stored->frame.origin[axis]))
            return ot_source_fail_at(source, 0, "the header has no %s",
                                     key_names[isnan(spacing) ? CELLSIZE : XCORNER + axis]);
    }
    stored->may_have_commas = true;
    status = ot_stored_grid_take(stored, source, NULL);
    clear_nodata(&stored->values, header[NODATA]);
    return status == OT_OK ? read_trailer(&stored->world, source) : status;
}

static void begin(ot_grid_writer *writer)
{
    if (writer->components > 1)
        ot_sink_fail(writer->sink, OT_EOPTION, "asc holds one value a node, not %zu; use nrrd",
                     writer->components);
    else if (writer->world.is_oblique)
        ot_sink_fail(writer->sink, OT_EOPTION, "asc cannot hold an oblique grid; use tif or nrrd");
    else if (writer->frame.size[2] > 1 && !writer->options.has_slice)
        ot_sink_fail(writer->sink, OT_EOPTION, "asc holds a 2-D grid; choose a layer with `slice`");
    else
        ot_grid_begin_slice(writer);
}

/* The customary -9999, with more nines if any value is that low. */
static double choose_nodata(const ot_grid *grid)
{
    double nodata = USUAL_NODATA;
    for (size_t i = 0; i < ot_frame_nodes(&grid->frame); i++)
        while (isfinite(grid->values[i]) && grid->values[i] < nodata / 2 && isfinite(10 * nodata))
            nodata = 10 * nodata - 9;
    return nodata;
}

static void print_key(ot_sink *sink, const char *name, double value)
{
    ot_sink_printf(sink, "%s %s\n", name, ot_real_text(value).text);
}

/* GDAL takes a grid without a decimal point for one of 32-bit integers. */
static char *format_cell(ot_grid_writer *writer, char *to, double value)
{
    char *end = ot_grid_format_value(writer, to, value);
    ot_text text = {to, end};
    if (fabs(value) > INT32_MAX && !ot_text_has(text, '.') && !ot_text_has(text, 'e'))
        end = stpcpy(end, ".0");
    return end;
}

static void end(ot_grid_writer *writer)
{
    ot_sink *sink = writer->sink;
    const ot_frame *frame = &writer->slice.frame;
    double nodata = choose_nodata(&writer->slice);
    ot_sink_printf(sink, "ncols %zu\nnrows %zu\n", frame->size[0], frame->size[1]);
    print_key(sink, "xllcenter", frame->origin[0]);
    print_key(sink, "yllcenter", frame->origin[1]);
    if (frame->spacing[0] == frame->spacing[1]) {
        print_key(sink, "cellsize", frame->spacing[0]);
    } else {
        print_key(sink, "dx", frame->spacing[0]);
        print_key(sink, "dy", frame->spacing[1]);
    }
    print_key(sink, "NODATA_value", nodata);

    for (size_t j = frame->size[1]; j-- > 0;) {
        const double *row = writer->slice.values + j * frame->size[0];
        for (size_t i = 0; i < frame->size[0]; i++) {
            char *to = ot_sink_room(sink, OT_NUMBER_ROOM);
            to = isfinite(row[i]) ? format_cell(writer, to, row[i]) : ot_format_real(to, nodata, 0);
            *to++ = i + 1 < frame->size[0] ? ' ' : '\n';
            ot_sink_advance(sink, to);
        }
    }
}

const ot_grid_codec ot_asc_grid = {.read = read_asc,
                                   .begin = begin,
                                   .put = ot_grid_put_slice,
                                   .end = end,
                                   .is_map = true,
                                   .shows_slice = true};
