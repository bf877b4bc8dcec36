/* Writing rows as GeoJSON points, their other columns as properties. Rows that are the vertices of
 * curves become a line for each curve, with its first row's properties. */
#include "io/json.h"
#include "io/points/format.h"
#include "text/number.h"

static void print_string(ot_sink *sink, ot_text cell)
{
    ot_sink_write(sink, "\"", 1);
    ot_json_escape(sink, cell, true);
    ot_sink_write(sink, "\"", 1);
}

/* Codes such as 01234, and ids too long for a double, keep their digits. */
static void print_value(ot_sink *sink, ot_text cell)
{
    double value;
    int64_t whole;
    bool is_code = ot_text_length(cell) > 1 && cell.at[0] == '0' && ot_is_digit(cell.at[1]);
    bool is_digits = !ot_text_is_empty(cell);
    for (const char *c = cell.at; c < cell.end; c++)
        is_digits &= ot_is_digit(*c);
    if (ot_text_is_empty(cell))
        ot_sink_printf(sink, "null");
    else if (is_code || !ot_text_to_real(cell, '.', &value))
        print_string(sink, cell);
    else if (is_digits)
        ot_sink_write(sink, cell.at, ot_text_length(cell));
    else if (ot_text_to_integer(cell, &whole))
        ot_sink_advance(sink, ot_format_integer(ot_sink_room(sink, OT_NUMBER_ROOM), whole));
    else
        ot_sink_printf(sink, "%s", isfinite(value) ? ot_real_text(value).text : "null");
}

static void open_feature(const ot_spooled_table *table, bool is_first)
{
    ot_sink *sink = table->sink;
    ot_sink_printf(sink, "%s\n{\"type\":\"Feature\",\"properties\":{", is_first ? "" : ",");
    for (size_t column = 0, printed = 0; column < table->names.count; column++) {
        if (ot_spooled_is_axis(table, column))
            continue;
        size_t namesakes = 0;
        for (size_t other = 0; other < column; other++)
            namesakes += ot_text_equal(table->names.items[other], table->names.items[column]);
        ot_sink_write(sink, ",", printed++ > 0);
        ot_sink_write(sink, "\"", 1);
        ot_json_escape(sink, table->names.items[column], true);
        if (namesakes > 0)
            ot_sink_printf(sink, "_%zu", namesakes + 1);
        ot_sink_write(sink, "\":", 2);
        print_value(sink, table->cells.items[column]);
    }
    ot_sink_printf(sink, "},\"geometry\":");
}

static void print_position(const ot_spooled_table *table, const double point[3])
{
    const ot_table_writer *writer = table->writer;
    size_t swap = !writer->style.echo && writer->style.world && writer->style.world->is_north_first;
    for (size_t axis = 0; axis < ot_size_min(writer->points.dim, 3); axis++)
        ot_sink_printf(table->sink, "%c%s", axis ? ',' : '[',
                       ot_real_text(point[axis < 2 ? axis ^ swap : axis]).text);
    ot_sink_write(table->sink, "]", 1);
}

static void print_points(ot_spooled_table *table)
{
    for (size_t row = 0; ot_spooled_next(table); row++) {
        double point[3];
        open_feature(table, row == 0);
        bool is_known = ot_spooled_point(table, point);
        ot_sink_printf(table->sink, is_known ? "{\"type\":\"Point\",\"coordinates\":" : "null");
        if (is_known)
            print_position(table, point);
        ot_sink_printf(table->sink, is_known ? "}}" : "}");
    }
}

/* Is the row the first of a curve? Columns before the coordinates hold ids, kept in `ids`. */
static bool starts_curve(const ot_spooled_table *table, double ids[2])
{
    bool starts = table->follows_blank;
    for (size_t i = 0; i < ot_size_min(table->writer->points.columns[0], 2); i++) {
        double id = 0;
        starts |= ot_text_to_real(table->cells.items[i], '.', &id) && id != ids[i];
        ids[i] = id;
    }
    return starts;
}

/* A line needs two positions, so a curve of one vertex repeats it. */
static void print_lines(ot_spooled_table *table)
{
    bool has_row = ot_spooled_next(table);
    for (size_t curve = 0; has_row; curve++) {
        double point[3];
        size_t count = 0;
        double ids[2] = {0};
        starts_curve(table, ids);
        open_feature(table, curve == 0);
        ot_sink_printf(table->sink, "{\"type\":\"LineString\",\"coordinates\":[");
        do {
            ot_spooled_point(table, point);
            ot_sink_write(table->sink, ",", count++ > 0);
            print_position(table, point);
        } while ((has_row = ot_spooled_next(table)) && !starts_curve(table, ids));
        if (count == 1) {
            ot_sink_write(table->sink, ",", 1);
            print_position(table, point);
        }
        ot_sink_printf(table->sink, "]}}");
    }
}

static void end(ot_table_writer *writer)
{
    ot_spooled_table table;
    ot_geojson_begin(writer->sink, writer->style.world);
    if (ot_spooled_open(&table, writer))
        (writer->style.is_curves ? print_lines : print_points)(&table);
    ot_spooled_close(&table);
    ot_geojson_end(writer->sink);
}

const ot_table_codec ot_geojson_table = {.begin = ot_points_begin, .end = end, .is_spooled = true};
