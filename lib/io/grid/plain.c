/* A grid as text, a node a line: its values alone, or as a table that has its coordinates too. */
#include "data/frame.h"
#include "io/grid/format.h"
#include "text/number.h"

static const double *put_node(ot_grid_writer *writer, const double *values, char separator)
{
    for (size_t c = 0; c < writer->components; c++) {
        char *room = ot_sink_room(writer->sink, OT_NUMBER_ROOM);
        char *end = ot_grid_format_value(writer, room, *values++);
        *end++ = (char)(c + 1 < writer->components ? separator : '\n');
        ot_sink_advance(writer->sink, end);
    }
    return values;
}

static void put_text(ot_grid_writer *writer, const double *values, size_t nodes)
{
    for (size_t node = 0; node < nodes && writer->sink->status == OT_OK; node++)
        values = put_node(writer, values, ' ');
}

const ot_grid_codec ot_text_grid = {.put = put_text};

static char separator_of(const ot_grid_writer *writer)
{
    return writer->format->grid == &ot_tsv_grid ? '\t' : ',';
}

static void begin_rows(ot_grid_writer *writer)
{
    char separator = separator_of(writer);
    for (int axis = 0; axis < writer->frame.dim; axis++)
        ot_sink_printf(writer->sink, "%c%c", 'x' + axis, separator);
    for (size_t c = 1; c < writer->components; c++)
        ot_sink_printf(writer->sink, "value_%zu%c", c, separator);
    if (writer->components > 1)
        ot_sink_printf(writer->sink, "value_%zu\n", writer->components);
    else
        ot_sink_printf(writer->sink, "value\n");
}

static void put_rows(ot_grid_writer *writer, const double *values, size_t nodes)
{
    const ot_frame *frame = &writer->frame;
    char separator = separator_of(writer);
    for (size_t done = 0; done < nodes && writer->sink->status == OT_OK; done++) {
        double point[3];
        size_t rest = writer->nodes_written + done;
        for (int axis = 0; axis < frame->dim; rest /= frame->size[axis++])
            point[axis] = ot_frame_coordinate(frame, axis, rest % frame->size[axis]);
        ot_world_from_frame(&writer->world, point, frame->dim);
        for (int axis = 0; axis < frame->dim; axis++) {
            char *end = ot_format_real(ot_sink_room(writer->sink, OT_NUMBER_ROOM), point[axis], 0);
            *end++ = separator;
            ot_sink_advance(writer->sink, end);
        }
        values = put_node(writer, values, separator);
    }
}

const ot_grid_codec ot_csv_grid = {.begin = begin_rows, .put = put_rows};
const ot_grid_codec ot_tsv_grid = {.begin = begin_rows, .put = put_rows};
