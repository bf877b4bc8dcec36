/* NRRD, the format that grids travel in between the tools. It is read attached or detached, with
 * its axes in any order and direction. What NRRD has no field for is kept as key:=value pairs. */
#include <limits.h>
#include <math.h>
#include <stdio.h>

#include "io/grid/format.h"
#include "stream/decoders.h"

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
    SPACE,
    SPACE_UNITS,
    UNITS,
    DATA_FILE,
    LINE_SKIP,
    BYTE_SKIP,
    FIELDS
} field;

/* Spaces in a field's name are optional. */
static const char *const field_names[FIELDS] = {
    "type",    "dimension",   "sizes",     "encoding",  "endian",           "kinds",
    "centers", "spacings",    "axis mins", "axis maxs", "space directions", "space origin",
    "space",   "space units", "units",     "data file", "line skip",        "byte skip"};

/* The other fields of the format, without their spaces. They say nothing that is needed here. */
static const char idle_fields[] =
    "content number blocksize thicknesses labels min max oldmin oldmax "
    "sampleunits spacedimension measurementframe";

typedef struct {
    ot_source *source;
    ot_bytes values[FIELDS];
    size_t lines[FIELDS];
    ot_stored_grid *stored;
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

static bool is_idle_field(ot_text name)
{
    char joined[32];
    size_t length = 0;
    for (; name.at < name.end && length < sizeof joined; name.at++)
        if (*name.at != ' ')
            joined[length++] = *name.at;
    return ot_text_is_among((ot_text){joined, joined + length}, idle_fields);
}

static ot_status read_pair(nrrd_header *header, ot_text key, ot_text value)
{
    ot_world *world = &header->stored->world;
    size_t code;
    if (ot_text_is(key, "crs") && !ot_world_set_crs(world, value.at, ot_text_length(value)))
        return ot_source_fail(header->source, "the coordinate system's text is too long");
    if (ot_text_is(key, "map axes")) {
        world->is_map = true;
        world->is_north_first = ot_text_is(value, "north east") || ot_text_is(value, "lat lon");
        world->is_geographic = ot_text_is(value, "lon lat") || ot_text_is(value, "lat lon");
    }
    if (ot_text_is(key, "nifti code") && ot_text_to_size(value, &code) && code <= INT16_MAX)
        world->nifti_code = (int)code;
    world->has_order |= ot_text_is(key, "node order");
    return OT_OK;
}

static ot_status read_field(nrrd_header *header, ot_text line)
{
    ot_text name = ot_text_trimmed(ot_text_take_until(&line, ':'));
    if (ot_text_starts_with(line, "="))
        return read_pair(header, name, ot_text_trimmed((ot_text){line.at + 1, line.end}));
    name = ot_text_is(name, "centerings") ? ot_text_of("centers") : name;
    field which = 0;
    while (which < FIELDS && !names_field(name, field_names[which]))
        which++;
    if (which == FIELDS) {
        bool is_pair = false; /* whose key holds a colon */
        for (const char *c = line.at; c + 1 < line.end; c++)
            is_pair |= c[0] == ':' && c[1] == '=';
        return is_pair || is_idle_field(name)
                   ? OT_OK
                   : ot_source_fail(header->source, "'%.*s' is no field of NRRD", OT_QUOTE(name));
    }
    line = ot_text_trimmed(line);
    header->lines[which] = header->source->line;
    header->values[which].count = 0;
    return ot_bytes_append(&header->values[which], line.at, ot_text_length(line))
               ? OT_OK
               : ot_source_fail_memory(header->source);
}

static ot_status read_fields(nrrd_header *header)
{
    ot_source *source = header->source;
    ot_text line;
    ot_source_line(source, &line);
    while (ot_source_line(source, &line) && !ot_text_is_empty(line)) {
        line = ot_text_trimmed(line);
        if (!ot_text_is_empty(line) && *line.at != '#')
            read_field(header, line);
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

static ot_status read_origin(ot_affine *affine, const nrrd_header *header)
{
    ot_text text = value_of(header, SPACE_ORIGIN);
    int length = header->lines[SPACE_ORIGIN] ? take_vector(&text, affine->start.at) : 0;
    if (length < 0)
        return fail_field(header, SPACE_ORIGIN);
    affine->space_dim = length > affine->space_dim ? length : affine->space_dim;
    if (!isnan(affine->start.x + affine->start.y + affine->start.z))
        return OT_OK;
    affine->start = ot_vec3_of(0, 0, 0);
    return ot_source_note(header->source, 0, "the origin is unknown, and taken to be 0");
}

static ot_status place_by_directions(ot_affine *affine, const nrrd_header *header)
{
    ot_stored_grid *stored = header->stored;
    ot_text text = value_of(header, SPACE_DIRECTIONS);
    for (int axis = 0; axis < stored->rank; axis++) {
        ot_vec3 step = {{0, 0, 0}};
        int length = take_vector(&text, step.at);
        bool is_components = length == 0 || (isnan(step.x) && isnan(step.at[length - 1]));
        if (length < 0 || (is_components ? affine->dim < axis : affine->dim == 3))
            return fail_field(header, SPACE_DIRECTIONS);
        stored->axes[axis].target = is_components ? OT_COMPONENT_AXIS : 0;
        if (!is_components)
            affine->steps[affine->dim++] = step;
        affine->space_dim = length > affine->space_dim ? length : affine->space_dim;
    }
    return read_origin(affine, header);
}

static bool has_kind(const nrrd_header *header, int axis)
{
    ot_text kind = word_for_axis(header, KINDS, axis);
    return !ot_text_is_empty(kind) && !ot_text_is_among(kind, "??? none");
}

/* The one whose kind says so, else the only one that has no spacing, else the first of four. -1 if
 * there is none. */
static int component_axis(const nrrd_header *header, int rank)
{
    int unspaced = -1, count = 0;
    for (int axis = 0; axis < rank; axis++) {
        ot_text kind = word_for_axis(header, KINDS, axis);
        if (has_kind(header, axis) &&
            !ot_text_is_among(kind, rank == MAX_RANK ? "domain space" : "domain space time"))
            return axis;
        if (!has_kind(header, axis) && ot_text_is(word_for_axis(header, SPACINGS, axis), "nan") &&
            (!header->lines[AXIS_MAXS] ||
             ot_text_is(word_for_axis(header, AXIS_MAXS, axis), "nan")))
            unspaced = axis, count++;
    }
    if (count == 1 && rank > 1)
        return unspaced;
    return rank == MAX_RANK && !has_kind(header, 0) ? 0 : -1;
}

/* Samples are the centres of cells unless the header says otherwise, but that moves them only if
 * it gives both ends of the axis. */
static ot_status place_axis(ot_affine *affine, const nrrd_header *header, int axis)
{
    double step, min, max;
    if (number_for_axis(header, SPACINGS, axis, &step) != OT_OK ||
        number_for_axis(header, AXIS_MINS, axis, &min) != OT_OK ||
        number_for_axis(header, AXIS_MAXS, axis, &max) != OT_OK)
        return ot_source_failure(header->source);
    ot_text centers = word_for_axis(header, CENTERS, axis);
    bool on_cells =
        ot_text_is(centers, "cell") || (!ot_text_is(centers, "node") && !isnan(max - min));
    if (isnan(step))
        step = (max - min) / (double)(header->stored->axes[axis].size - !on_cells);
    step = isfinite(step) ? step : 1;
    if (!isnan(min))
        affine->start.at[affine->dim] = min + (on_cells ? step / 2 : 0);
    affine->steps[affine->dim].at[affine->dim] = step;
    affine->dim++;
    return OT_OK;
}

static ot_status place_by_spacings(ot_affine *affine, const nrrd_header *header)
{
    ot_stored_grid *stored = header->stored;
    int components = component_axis(header, stored->rank);
    ot_status status = read_origin(affine, header);
    for (int axis = 0; axis < stored->rank && status == OT_OK; axis++) {
        stored->axes[axis].target = axis == components ? OT_COMPONENT_AXIS : 0;
        if (axis != components)
            status = affine->dim < 3 ? place_axis(affine, header, axis) : fail_field(header, KINDS);
    }
    affine->space_dim = affine->dim > affine->space_dim ? affine->dim : affine->space_dim;
    return status;
}

static void name_space(ot_world *world, const nrrd_header *header)
{
    static const char *const spaces[][2] = {{OT_SPACE_RAS, "RAS"},   {OT_SPACE_LAS, "LAS"},
                                            {OT_SPACE_LPS, "LPS"},   {"scanner-xyz", ""},
                                            {"3D-right-handed", ""}, {"3D-left-handed", ""}};
    ot_text given = value_of(header, SPACE);
    char name[sizeof world->space];
    snprintf(name, sizeof name, "%.*s", OT_QUOTE(given));
    for (char *c = name; (c = strchr(c, ' '));)
        *c = '-';
    for (size_t i = 0; i < OT_COUNT(spaces) && *name; i++)
        if (ot_text_is(ot_text_of(name), spaces[i][0]) || ot_text_is(given, spaces[i][1]))
            snprintf(world->space, sizeof world->space, "%s", spaces[i][0]);
}

/* The first that is not "". */
static void name_units(ot_world *world, const nrrd_header *header)
{
    ot_text rest = value_of(header, header->lines[SPACE_UNITS] ? SPACE_UNITS : UNITS);
    while (!*world->units && !ot_text_is_empty(rest)) {
        ot_text_take_until(&rest, '"');
        ot_text unit = ot_text_take_until(&rest, '"');
        if (!ot_text_has(unit, '\\'))
            snprintf(world->units, sizeof world->units, "%.*s", OT_QUOTE(unit));
    }
}

static ot_status read_geometry(ot_stored_grid *stored, const nrrd_header *header)
{
    size_t rank;
    if (!ot_text_to_size(value_of(header, DIMENSION), &rank) || rank < 1 || rank > MAX_RANK)
        return fail_field(header, DIMENSION);
    stored->rank = (int)rank;
    for (int axis = 0; axis < stored->rank; axis++)
        if (!ot_text_to_size(word_for_axis(header, SIZES, axis), &stored->axes[axis].size))
            return fail_field(header, SIZES);

    ot_affine affine = {0};
    ot_status status = header->lines[SPACE_DIRECTIONS] ? place_by_directions(&affine, header)
                                                       : place_by_spacings(&affine, header);
    if (affine.space_dim == 3)
        name_space(&stored->world, header);
    name_units(&stored->world, header);
    return status == OT_OK ? ot_stored_grid_place(stored, header->source, affine) : status;
}

static size_t decode_hex(void *state, ot_source *from, char *to, size_t room, bool at_end)
{
    static const char digits[] = "0123456789abcdef";
    int *half = state; /* the first digit of a byte, or -1 */
    size_t made = 0;
    (void)at_end;
    while (made < room && !ot_text_is_empty(from->unread)) {
        char c = ot_lower(*from->unread.at++);
        const char *digit = c ? strchr(digits, c) : NULL;
        if (digit && *half >= 0)
            to[made++] = (char)(*half << 4 | (int)(digit - digits));
        if (digit)
            *half = *half < 0 ? (int)(digit - digits) : -1;
        else if (!ot_is_space(c))
            (void)ot_source_fail_at(from, 0, "the data is not all hexadecimal digits");
    }
    return made;
}

static void start_hex(ot_source *data)
{
    int *half = ot_alloc(1, sizeof *half);
    if (!half) {
        (void)ot_source_fail_memory(data);
        return;
    }
    *half = -1;
    ot_source_push(data, (ot_decoder){decode_hex, ot_free, half});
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
    if (!is_gzip && !is_text && !ot_text_is_among(encoding, "raw hex"))
        return fail_field(header, ENCODING);
    if (!is_text && type.size > 1 && !type.big_endian && !ot_text_is(endian, "little"))
        return fail_field(header, ENDIAN);
    if (header->lines[LINE_SKIP] && !ot_text_to_size(value_of(header, LINE_SKIP), &lines))
        return fail_field(header, LINE_SKIP);

    while (lines > 0 && ot_source_line(data, &line))
        lines--;
    if (is_gzip)
        ot_decode_gzip(data);
    if (ot_text_is(encoding, "hex"))
        start_hex(data);
    ot_status status = skip_bytes(stored, header, data, type);
    return status == OT_OK ? ot_stored_grid_take(stored, data, is_text ? NULL : &type) : status;
}

static bool leaves_folder(ot_text name)
{
    bool leaves = *name.at == '/';
    while (!ot_text_is_empty(name))
        leaves |= ot_text_is(ot_text_take_until(&name, '/'), "..");
    return leaves;
}

/* A list of files, or a format such as "slice%03d.raw 1 40 1". */
static bool names_several(ot_text name)
{
    ot_text first = ot_text_take_word(&name);
    return ot_text_is(first, "LIST") ||
           (ot_text_has(first, '%') && ot_text_is_real(ot_text_take_word(&name)));
}

static ot_status read_detached(ot_stored_grid *stored, const nrrd_header *header)
{
    ot_text name = value_of(header, DATA_FILE);
    if (ot_text_is_empty(name) || names_several(name) || ot_text_length(name) >= PATH_MAX)
        return fail_field(header, DATA_FILE);
    if (leaves_folder(name) &&
        ot_source_note(header->source, 0,
                       "its values are read from %.*s, which is outside its folder",
                       (int)ot_text_length(name), name.at) != OT_OK)
        return OT_EINVAL;
    const char *beside = header->source->name, *slash = strrchr(beside, '/');
    char path[2 * PATH_MAX];
    snprintf(path, sizeof path, "%.*s%s%.*s",
             *name.at != '/' && slash ? (int)(slash + 1 - beside) : 0, beside,
             *name.at != '/' && !slash ? "./" : "", (int)ot_text_length(name), name.at);

    ot_source data;
    ot_status status = ot_source_open_plain(&data, path, header->source->err);
    if (status == OT_OK)
        status = read_values(stored, header, &data);
    ot_text more;
    if (status == OT_OK && ot_source_word(&data, &more))
        status = ot_source_note(header->source, 0,
                                "only the start of %s is read, as the header says", path);
    status = status == OT_OK ? data.status : status;
    ot_source_close(&data);
    return status;
}

ot_status ot_nrrd_read(ot_stored_grid *stored, ot_source *source)
{
    nrrd_header header = {.source = source, .stored = stored};
    ot_status status = read_fields(&header);
    if (status == OT_OK)
        status = read_geometry(stored, &header);
    if (status == OT_OK)
        status = header.lines[DATA_FILE] ? read_detached(stored, &header)
                                         : read_values(stored, &header, source);
    if (status == OT_OK && !header.lines[DATA_FILE])
        status = ot_scalars_expect_end(source);
    for (field which = 0; which < FIELDS; which++)
        ot_free(header.values[which].items);
    return status;
}
