/* What version 2 of .thb adds: lines about the spline's axes and place, each of which may be
 * absent. */
#include "io/spline/format.h"
#include "io/table/csv.h"
#include "text/number.h"

static const char *const map_axes[2][2] = {{"east north", "north east"}, {"lon lat", "lat lon"}};

bool ot_spline_info_is_empty(const ot_spline_info *info)
{
    if (!info)
        return true;
    const ot_world *world = &info->world;
    return !*info->names[0] && !world->is_map && !*world->space && !world->nifti_code &&
           !*world->units && !*world->crs && !(info->max_distance > 0);
}

static bool take_text(char *to, size_t room, ot_text text)
{
    size_t size = (size_t)(text.end - text.at);
    if (*to || size == 0 || size >= room || memchr(text.at, '\0', size))
        return false;
    memcpy(to, text.at, size);
    return true;
}

static bool take_name(ot_spline_info *info, int dim, ot_text name)
{
    int axis = 0;
    while (axis < dim && *info->names[axis])
        axis++;
    return axis < dim && take_text(info->names[axis], sizeof info->names[axis], name);
}

static bool take_map(ot_world *world, ot_text text)
{
    for (int i = 0; i < 4 && !world->is_map; i++) {
        world->is_geographic = i / 2;
        world->is_north_first = i % 2;
        world->is_map = ot_text_is(text, map_axes[i / 2][i % 2]);
    }
    return world->is_map;
}

static bool take_number(ot_text *line, double *value)
{
    return ot_text_to_real(ot_text_take_word(line), '.', value) && isfinite(*value);
}

/* The line is `within DISTANCE COUNT`. */
static bool take_sites(ot_spline_info *info, ot_source *source, int dim, ot_text line)
{
    size_t count = 0;
    ot_doubles points = {0};
    if (info->sites.values || !take_number(&line, &info->max_distance) ||
        !(info->max_distance > 0) || !ot_text_to_size(ot_text_take_word(&line), &count) ||
        count == 0 || !ot_text_is_empty(line))
        return false;
    bool is_sound = true;
    for (size_t row = 0; is_sound && row < count; row++) {
        is_sound = ot_next_data_line(source, &line);
        if (is_sound && !OT_RESERVE(&points, (size_t)dim)) {
            ot_source_fail_memory(source);
            is_sound = false;
        }
        for (int axis = 0; is_sound && axis < dim; axis++)
            is_sound = take_number(&line, &points.items[points.count++]);
        is_sound = is_sound && ot_text_is_empty(line);
    }
    info->sites = (ot_table){count, (size_t)dim, points.items};
    return is_sound;
}

ot_status ot_spline_info_read_line(ot_spline_info *info, ot_source *source, int dim, ot_text line)
{
    ot_world *world = &info->world;
    ot_text key = ot_text_take_word(&line), rest = ot_text_trimmed(line);
    size_t code = 0;
    bool is_sound = false;
    if (ot_text_is(key, "axis"))
        is_sound = take_name(info, dim, rest);
    else if (ot_text_is(key, "map"))
        is_sound = dim > 1 && take_map(world, rest);
    else if (ot_text_is(key, "space"))
        is_sound = take_text(world->space, sizeof world->space, rest);
    else if (ot_text_is(key, "units"))
        is_sound = take_text(world->units, sizeof world->units, rest);
    else if (ot_text_is(key, "crs"))
        is_sound = take_text(world->crs, sizeof world->crs, rest);
    else if (ot_text_is(key, "within"))
        is_sound = take_sites(info, source, dim, rest);
    else if (ot_text_is(key, "nifti") &&
             (is_sound = ot_text_to_size(rest, &code) && code <= INT16_MAX))
        world->nifti_code = (int)code;
    return is_sound ? OT_OK
                    : ot_source_fail(source, "the spline is damaged: expected a valid line about "
                                             "its axes, its sites, or 'splits'");
}

/* A line break would end the value early. */
static void write_text(ot_sink *sink, const char *key, const char *text)
{
    if (!*text)
        return;
    ot_sink_printf(sink, "%s ", key);
    for (; *text; text++)
        ot_sink_printf(sink, "%c", *text == '\n' || *text == '\r' ? ' ' : *text);
    ot_sink_printf(sink, "\n");
}

void ot_spline_info_write(ot_sink *sink, const ot_spline_info *info, int dim)
{
    const ot_world *world = &info->world;
    for (int axis = 0; axis < dim; axis++)
        write_text(sink, "axis", info->names[axis]);
    if (world->is_map && dim > 1)
        write_text(sink, "map", map_axes[world->is_geographic][world->is_north_first]);
    write_text(sink, "space", world->space);
    if (world->nifti_code)
        ot_sink_printf(sink, "nifti %d\n", world->nifti_code);
    write_text(sink, "units", world->units);
    write_text(sink, "crs", world->crs);
    if (!(info->max_distance > 0))
        return;
    ot_sink_printf(sink, "within %s %zu\n", ot_real_text(info->max_distance).text,
                   info->sites.rows);
    for (size_t i = 0; i < info->sites.rows * (size_t)dim; i++)
        ot_sink_printf(sink, "%s%c", ot_real_text(info->sites.values[i]).text,
                       (i + 1) % (size_t)dim ? ' ' : '\n');
}
