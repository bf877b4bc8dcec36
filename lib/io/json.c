#include "io/json.h"

#include "data/world.h"

enum { WGS84 = 4326 };

/* The length of the character at the start; 0 if it is not UTF-8. */
static size_t character_length(ot_text text)
{
    unsigned char lead = (unsigned char)*text.at;
    size_t length = lead < 0x80   ? 1
                    : lead < 0xc2 ? 0
                    : lead < 0xe0 ? 2
                    : lead < 0xf0 ? 3
                    : lead < 0xf5 ? 4
                                  : 0;
    for (size_t i = 1; i < length; i++)
        if (i >= ot_text_length(text) || (text.at[i] & 0xc0) != 0x80)
            return 0;
    return length;
}

void ot_json_escape(ot_sink *sink, ot_text text, bool is_cell)
{
    while (!ot_text_is_empty(text)) {
        size_t length = character_length(text);
        unsigned char lead = (unsigned char)*text.at;
        if (length == 0 || lead < ' ')
            ot_sink_printf(sink, "\\u%04x", lead);
        else if (lead == '"' || lead == '\\')
            ot_sink_printf(sink, "\\%c", lead);
        else
            ot_sink_write(sink, text.at, length);
        text.at += is_cell && ot_text_starts_with(text, "\"\"") ? 2 : length ? length : 1;
    }
}

/* RFC 7946 knows only longitude and latitude, but GDAL and QGIS still obey the older "crs". */
void ot_geojson_begin(ot_sink *sink, const ot_world *world)
{
    long code = world ? ot_world_epsg(world) : 0;
    ot_sink_printf(sink, "{\"type\":\"FeatureCollection\",");
    if (world && *world->crs && code != WGS84) {
        ot_sink_printf(sink, "\"crs\":{\"type\":\"name\",\"properties\":{\"name\":\"");
        if (code)
            ot_sink_printf(sink, "urn:ogc:def:crs:EPSG::%ld", code);
        else
            ot_json_escape(sink, ot_text_of(world->crs), false);
        ot_sink_printf(sink, "\"}},");
    }
    ot_sink_printf(sink, "\"features\":[");
}

void ot_geojson_end(ot_sink *sink)
{
    ot_sink_printf(sink, "\n]}\n");
}
