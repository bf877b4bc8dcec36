/* The pieces of JSON that the GeoJSON writers share. */
#ifndef OT_IO_JSON_H
#define OT_IO_JSON_H

#include <orthant/world.h>

#include "stream/sink.h"

/* With its quotes. Bytes that are not UTF-8 are taken for Latin-1. */
void ot_json_string(ot_sink *sink, ot_text text);

/* What comes before and after the features. `world` may be NULL. */
void ot_geojson_begin(ot_sink *sink, const ot_world *world);
void ot_geojson_end(ot_sink *sink);

#endif
