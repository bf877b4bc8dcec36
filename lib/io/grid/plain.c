/* A grid's values with no header: as text, a node a line, or as raw bytes. */
#include "io/grid/format.h"
#include "text/number.h"

static void put_text(ot_grid_writer *writer, const double *values, size_t nodes)
{
    for (size_t node = 0; node < nodes && writer->sink->status == OT_OK; node++) {
        for (size_t c = 0; c < writer->components; c++) {
            char *room = ot_sink_room(writer->sink, OT_NUMBER_ROOM);
            char *end = ot_grid_format_value(writer, room, *values++);
            *end++ = c + 1 < writer->components ? ' ' : '\n';
            ot_sink_advance(writer->sink, end);
        }
    }
}

const ot_grid_codec ot_text_grid = {.put = put_text};
const ot_grid_codec ot_raw_grid = {.put = ot_grid_put_binary, .is_binary = true, .is_plain = true};
