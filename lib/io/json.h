/* The pieces of JSON that the GeoJSON writers share. */
#ifndef OT_IO_JSON_H
#define OT_IO_JSON_H

#include <orthant/world.h>

#include "stream/sink.h"

/* What goes between a string's quotes. Bytes that are not UTF-8 are taken for Latin-1. A table's
 * cell has its own quotes doubled. */
void ot_json_escape(ot_sink *sink, ot_text text, bool is_cell);

/* What comes before and after the features. `world` may be NULL. */
void ot_geojson_begin(ot_sink *sink, const ot_world *world);
void ot_geojson_end(ot_sink *sink);

#endif
