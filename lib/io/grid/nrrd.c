/* NRRD, the format that grids travel in between the tools. It is read attached or detached, with
 * its axes along those of space in any order. */
#include <limits.h>
#include <math.h>
#include <stdio.h>

#include "io/grid/format.h"
#include "stream/decoders.h"
#include "text/number.h"

enum { MAX_RANK = 4 };

typedef enum {
    TYPE,
    DIMENSION,
    SIZES,
    ENCODING,
    ENDIAN,
    KINDS,
    CENTERS,
    SPACINGS,
    AXIS_MINS,
    AXIS_MAXS,
    SPACE_DIRECTIONS,
    SPACE_ORIGIN,
    DATA_FILE,
    LINE_SKIP,
    BYTE_SKIP,
    FIELDS
} field;

/* Spaces in a field's name are optional. */
static const char *const field_names[FIELDS] = {
    "type",      "dimension", "sizes",     "encoding",  "endian",           "kinds",
    "centers",   "spacings",  "axis mins", "axis maxs", "space directions", "space origin",
    "data file", "line skip", "byte skip"};

typedef struct {
    ot_source *source;
    ot_bytes values[FIELDS];
    size_t lines[FIELDS];
    double step[MAX_RANK], start[MAX_RANK]; /* along each of the file's axes; the step is signed */
} nrrd_header;

static bool names_field(ot_text name, const char *wanted)
{
    for (; *wanted; wanted++) {
        if (!ot_text_is_empty(name) && ot_lower(*name.at) == *wanted)
            name.at++;
        else if (*wanted != ' ')
            return false;
    }
    return ot_text_is_empty(name);
}

static ot_status read_fields(nrrd_header *header)
{
    ot_source *source = header->source;
    ot_text line;
    ot_source_line(source, &line);
    while (ot_source_line(source, &line) && !ot_text_is_empty(line)) {
        ot_text name = ot_text_trimmed(ot_text_take_until(&line, ':'));
        if (ot_text_starts_with(line, "="))
            continue;
        name = ot_text_is(name, "centerings") ? ot_text_of("centers") : name;
        line = ot_text_trimmed(line);
        for (field which = 0; which < FIELDS; which++) {
            if (!names_field(name, field_names[which]))
                continue;
            header->lines[which] = source->line;
            header->values[which].count = 0;
            if (!ot_bytes_append(&header->values[which], line.at, ot_text_length(line)))
                return ot_source_fail_memory(source);
        }
    }
    return source->status;
}

static ot_text value_of(const nrrd_header *header, field which)
{
    const ot_bytes *value = &header->values[which];
    return value->count ? (ot_text){value->items, value->items + value->count} : ot_text_of("");
}

static ot_status fail_field(const nrrd_header *header, field which)
{
    if (!header->lines[which])
        return ot_source_fail_at(header->source, 0, "the NRRD header has no '%s'",
                                 field_names[which]);
    return ot_source_fail_at(header->source, header->lines[which], "cannot use '%s: %.*s'",
                             field_names[which], OT_QUOTE(value_of(header, which)));
}

static ot_text word_for_axis(const nrrd_header *header, field which, int axis)
{
    ot_text rest = value_of(header, which), word = ot_text_take_word(&rest);
    while (axis-- > 0)
        word = ot_text_take_word(&rest);
    return word;
}

/* NaN if the header has no such field. */
static ot_status number_for_axis(const nrrd_header *header, field which, int axis, double *value)
{
    *value = NAN;
    if (header->lines[which] && !ot_text_to_real(word_for_axis(header, which, axis), '.', value))
        return fail_field(header, which);
    return OT_OK;
}

/* Takes "(1,0,0)", or "none", which has length 0. Returns the length, or -1. */
static int take_vector(ot_text *rest, double vector[3])
{
    ot_text_skip_spaces(rest);
    if (!ot_text_starts_with(*rest, "("))
        return ot_text_is(ot_text_take_word(rest), "none") ? 0 : -1;
    rest->at++;
    int length = 0;
    for (ot_text items = ot_text_take_until(rest, ')'); !ot_text_is_empty(items); length++)
        if (length == 3 || !ot_text_to_real(ot_text_trimmed(ot_text_take_until(&items, ',')), '.',
                                            &vector[length]))
            return -1;
    return length;
}

/* The axis of space that a step runs along; -1 if it is oblique or nothing. */
static int axis_of_step(const double step[3])
{
    const double rounding = 1e-12;
    for (int axis = 0; axis < 3; axis++)
        if (fabs(step[(axis + 1) % 3]) + fabs(step[(axis + 2) % 3]) < rounding * fabs(step[axis]))
            return axis;
    return -1;
}

static ot_status place_by_directions(ot_stored_grid *stored, nrrd_header *header)
{
    double origin[3] = {0};
    ot_text text = value_of(header, SPACE_ORIGIN);
    if (header->lines[SPACE_ORIGIN] && take_vector(&text, origin) < 0)
        return fail_field(header, SPACE_ORIGIN);

    unsigned taken = 0;
    text = value_of(header, SPACE_DIRECTIONS);
    for (int axis = 0; axis < stored->rank; axis++) {
        double step[3] = {0};
        int length = take_vector(&text, step);
        int target = length == 0 ? OT_COMPONENT_AXIS : axis_of_step(step);
        if (length > 0 && target < 0)
            return ot_source_fail_at(header->source, header->lines[SPACE_DIRECTIONS],
                                     "the grid is oblique; resample it along the axes");
        if (length < 0 || taken & 1U << target)
            return fail_field(header, SPACE_DIRECTIONS);
        taken |= 1U << target;
        stored->axes[axis].target = target;
        if (target != OT_COMPONENT_AXIS)
            header->step[axis] = step[target], header->start[axis] = origin[target];
    }
    /* A slice of a volume keeps the volume's space; close the gap that its axis left. */
    for (int axis = 0; axis < stored->rank; axis++) {
        int *target = &stored->axes[axis].target;
        if (*target != OT_COMPONENT_AXIS)
            *target = __builtin_popcount(taken & ((1U << *target) - 1));
    }
    return OT_OK;
}

static bool holds_components(const nrrd_header *header, int axis, int rank)
{
    ot_text kind = word_for_axis(header, KINDS, axis);
    if (ot_text_is_empty(kind) || ot_text_is_among(kind, "??? none"))
        return axis == 0 && rank == MAX_RANK;
    return !ot_text_is_among(kind, "domain space time");
}

static ot_status place_by_spacings(ot_stored_grid *stored, nrrd_header *header)
{
    int dim = 0;
    for (int axis = 0; axis < stored->rank; axis++) {
        bool is_components = holds_components(header, axis, stored->rank);
        if (is_components ? dim < axis : dim == 3)
            return fail_field(header, KINDS);
        stored->axes[axis].target = is_components ? OT_COMPONENT_AXIS : dim++;

        double step, min, max;
        if (number_for_axis(header, SPACINGS, axis, &step) != OT_OK ||
            number_for_axis(header, AXIS_MINS, axis, &min) != OT_OK ||
            number_for_axis(header, AXIS_MAXS, axis, &max) != OT_OK)
            return ot_source_failure(header->source);
        bool on_cells = ot_text_is(word_for_axis(header, CENTERS, axis), "cell");
        if (isnan(step))
            step = (max - min) / (double)(stored->axes[axis].size - !on_cells);
        header->step[axis] = isfinite(step) ? step : 1;
        header->start[axis] = isnan(min) ? 0 : min + (on_cells ? header->step[axis] / 2 : 0);
    }
    return OT_OK;
}

static ot_status read_geometry(ot_stored_grid *stored, nrrd_header *header)
{
    size_t rank;
    if (!ot_text_to_size(value_of(header, DIMENSION), &rank) || rank < 1 || rank > MAX_RANK)
        return fail_field(header, DIMENSION);
    stored->rank = (int)rank;
    for (int axis = 0; axis < stored->rank; axis++)
        if (!ot_text_to_size(word_for_axis(header, SIZES, axis), &stored->axes[axis].size))
            return fail_field(header, SIZES);

    ot_status status = header->lines[SPACE_DIRECTIONS] ? place_by_directions(stored, header)
                                                       : place_by_spacings(stored, header);
    for (int axis = 0; axis < stored->rank && status == OT_OK; axis++) {
        int target = stored->axes[axis].target;
        double step = header->step[axis], span = step * (double)(stored->axes[axis].size - 1);
        if (target == OT_COMPONENT_AXIS)
            continue;
        stored->frame.dim++;
        stored->axes[axis].reversed = step < 0;
        stored->frame.spacing[target] = fabs(step);
        stored->frame.origin[target] = header->start[axis] + (step < 0 ? span : 0);
    }
    return status;
}

/* A byte skip of -1 puts the values at the very end. */
static ot_status skip_bytes(const ot_stored_grid *stored, const nrrd_header *header,
                            ot_source *data, ot_scalar type)
{
    int64_t bytes = 0;
    size_t count;
    if (header->lines[BYTE_SKIP] &&
        (!ot_text_to_integer(value_of(header, BYTE_SKIP), &bytes) || bytes < -1))
        return fail_field(header, BYTE_SKIP);
    if (bytes == -1 && ot_stored_grid_count(stored, data, &count) == OT_OK) {
        ot_source_need(data, SIZE_MAX);
        size_t length = ot_text_length(data->unread);
        bytes = (int64_t)(length - ot_size_min(length, count * type.size));
    }
    ot_source_drop(data, (size_t)bytes);
    return data->status;
}

static ot_status read_values(ot_stored_grid *stored, const nrrd_header *header, ot_source *data)
{
    ot_text encoding = value_of(header, ENCODING), endian = value_of(header, ENDIAN), line;
    bool is_gzip = ot_text_is_among(encoding, "gzip gz");
    bool is_text = ot_text_is_among(encoding, "ascii text txt");
    ot_scalar type = {.big_endian = ot_text_is(endian, "big")};
    size_t lines = 0;
    if (!ot_scalar_from_name(&type, value_of(header, TYPE)))
        return fail_field(header, TYPE);
    if (!is_gzip && !is_text && !ot_text_is(encoding, "raw"))
        return fail_field(header, ENCODING);
    if (!is_text && type.size > 1 && !type.big_endian && !ot_text_is(endian, "little"))
        return fail_field(header, ENDIAN);
    if (header->lines[LINE_SKIP] && !ot_text_to_size(value_of(header, LINE_SKIP), &lines))
        return fail_field(header, LINE_SKIP);

    while (lines > 0 && ot_source_line(data, &line))
        lines--;
    if (is_gzip)
        ot_decode_gzip(data);
    ot_status status = skip_bytes(stored, header, data, type);
    return status == OT_OK ? ot_stored_grid_read(stored, data, is_text ? NULL : &type) : status;
}

static ot_status read_detached(ot_stored_grid *stored, const nrrd_header *header)
{
    ot_text name = value_of(header, DATA_FILE);
    if (ot_text_is_empty(name) || ot_text_starts_with(name, "LIST") || ot_text_has(name, '%') ||
        ot_text_length(name) >= PATH_MAX)
        return fail_field(header, DATA_FILE);
    const char *beside = header->source->name, *slash = strrchr(beside, '/');
    char path[2 * PATH_MAX];
    snprintf(path, sizeof path, "%.*s%s%.*s",
             *name.at != '/' && slash ? (int)(slash + 1 - beside) : 0, beside,
             *name.at != '/' && !slash ? "./" : "", (int)ot_text_length(name), name.at);

    ot_source data;
    ot_status status = ot_source_open_plain(&data, path, header->source->err);
    if (status == OT_OK)
        status = read_values(stored, header, &data);
    ot_source_close(&data);
    return status;
}

static ot_status read_nrrd(ot_stored_grid *stored, ot_source *source)
{
    nrrd_header header = {.source = source};
    ot_status status = read_fields(&header);
    if (status == OT_OK)
        status = read_geometry(stored, &header);
    if (status == OT_OK)
        status = header.lines[DATA_FILE] ? read_detached(stored, &header)
                                         : read_values(stored, &header, source);
    for (field which = 0; which < FIELDS; which++)
        ot_free(header.values[which].items);
    return status;
}

static void print_vector(ot_sink *sink, const double *values, int dim)
{
    for (int axis = 0; axis < dim; axis++)
        ot_sink_printf(sink, "%s%s", axis ? "," : " (", ot_real_text(values[axis]).text);
    ot_sink_printf(sink, ")");
}

static void begin(ot_grid_writer *writer)
{
    ot_sink *sink = writer->sink;
    const ot_frame *frame = &writer->frame;
    bool has_components = writer->components > 1;
    ot_sink_printf(sink, "NRRD0004\ntype: %s\ndimension: %d\nsizes:",
                   writer->options.float32 ? "float" : "double", frame->dim + has_components);
    if (has_components)
        ot_sink_printf(sink, " %zu", writer->components);
    for (int axis = 0; axis < frame->dim; axis++)
        ot_sink_printf(sink, " %zu", frame->size[axis]);

    /* After the sizes, or VTK takes it for their number. */
    ot_sink_printf(sink, "\nspace dimension: %d", frame->dim);
    ot_sink_printf(sink, "\nspace directions:%s", has_components ? " none" : "");
    for (int axis = 0; axis < frame->dim; axis++) {
        double step[3] = {0};
        step[axis] = frame->spacing[axis];
        print_vector(sink, step, frame->dim);
    }
    ot_sink_printf(sink, "\nkinds:%s", has_components ? " vector" : "");
    for (int axis = 0; axis < frame->dim; axis++)
        ot_sink_printf(sink, " domain");
    ot_sink_printf(sink, "\nspace origin:");
    print_vector(sink, frame->origin, frame->dim);
    ot_sink_printf(sink, "\nendian: little\nencoding: raw\n\n");
}

const ot_grid_codec ot_nrrd_grid = {.read = read_nrrd,
                                    .may_be_located = true,
                                    .begin = begin,
                                    .put = ot_grid_put_binary,
                                    .is_binary = true,
                                    .is_plain = true};
