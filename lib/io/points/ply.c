/* Writing rows as the vertices of a binary PLY file, their other columns of numbers as properties.
 * A first pass counts the points and finds each column's type. */
#include "base/note.h"
#include "io/binary.h"
#include "io/points/format.h"
#include "io/table/cell.h"

/* From the narrowest. Only colours are stored as integers, since viewers expect that of them. */
typedef enum { BYTE, SHORT, REAL, LEFT_OUT } column_type;

static const struct {
    const char *name;
    ot_scalar scalar;
} types[] = {{"uchar", {'u', 1, false}}, {"ushort", {'u', 2, false}}, {"double", {'f', 8, false}}};

static double value_of(ot_text cell)
{
    double value;
    return ot_text_to_real(cell, '.', &value) ? value : NAN;
}

static column_type type_for(ot_text cell)
{
    ot_cell_kind kind = ot_cell_kind_of(cell, ',');
    double value = value_of(cell);
    bool is_long_id = ot_text_length(cell) > 15 && !ot_text_has(cell, '.') &&
                      !ot_text_has(cell, 'e') && fabs(value) > OT_EXACT_INTEGERS;
    if ((kind != OT_CELL_NUMBER && kind != OT_CELL_MISSING) || is_long_id)
        return LEFT_OUT;
    return !(value >= 0 && value <= UINT16_MAX && value == floor(value)) ? REAL
           : value > UINT8_MAX                                           ? SHORT
                                                                         : BYTE;
}

static size_t survey(column_type *columns, ot_spooled_table *table)
{
    const ot_cells *names = &table->names;
    for (size_t i = 0; i < names->count; i++)
        columns[i] = ot_spooled_is_axis(table, i)                                ? LEFT_OUT
                     : ot_text_is_among(names->items[i], "red green blue alpha") ? BYTE
                                                                                 : REAL;
    size_t count = 0;
    for (double point[3]; ot_spooled_next(table); count += ot_spooled_point(table, point)) {
        for (size_t i = 0; i < names->count; i++) {
            column_type type = columns[i] == LEFT_OUT ? LEFT_OUT : type_for(table->cells.items[i]);
            columns[i] = type > columns[i] ? type : columns[i];
        }
    }
    return count;
}

static void print_name(const ot_spooled_table *table, size_t column)
{
    ot_text name = table->names.items[column];
    for (const char *c = name.at; c < name.end; c++)
        ot_sink_write(table->sink, *c > ' ' && *c <= '~' ? c : "_", 1);
    bool is_taken = ot_text_is_empty(name) || ot_text_is_among(name, "x y z");
    for (size_t other = 0; other < column; other++)
        is_taken |= ot_text_equal(table->names.items[other], name);
    if (is_taken)
        ot_sink_printf(table->sink, "_%zu", column + 1);
}

static void write_header(const ot_spooled_table *table, const column_type *columns, size_t count)
{
    ot_sink *sink = table->sink;
    ot_sink_printf(sink,
                   "ply\nformat binary_little_endian 1.0\nelement vertex %zu\n"
                   "property double x\nproperty double y\nproperty double z\n",
                   count);
    for (size_t i = 0; i < table->names.count && sink->status == OT_OK; i++) {
        if (columns[i] != LEFT_OUT) {
            ot_sink_printf(sink, "property %s ", types[columns[i]].name);
            print_name(table, i);
            ot_sink_printf(sink, "\n");
        } else if (!ot_spooled_is_axis(table, i)) {
            sink->status = ot_note(table->writer->style.notes, sink->err,
                                   "ply holds only numbers, so the column '%.*s' is left out",
                                   OT_QUOTE(table->names.items[i]));
        }
    }
    ot_sink_printf(sink, "end_header\n");
}

static void write_points(ot_spooled_table *table, const column_type *columns)
{
    for (double point[3]; ot_spooled_next(table);) {
        if (!ot_spooled_point(table, point))
            continue;
        ot_scalars_write(table->sink, point, 3, sizeof *point);
        for (size_t i = 0; i < table->names.count; i++) {
            if (columns[i] == LEFT_OUT)
                continue;
            char *to = ot_sink_room(table->sink, sizeof(double));
            ot_scalar_store(to, types[columns[i]].scalar, value_of(table->cells.items[i]));
            ot_sink_advance(table->sink, to + types[columns[i]].scalar.size);
        }
    }
}

static void begin(ot_table_writer *writer)
{
    ot_sink_expect_binary(writer->sink, writer->format->name);
    ot_points_begin(writer);
}

static void end(ot_table_writer *writer)
{
    ot_spooled_table table;
    column_type *columns = ot_spooled_open(&table, writer)
                               ? ot_alloc_zeroed(table.names.count, sizeof *columns)
                               : NULL;
    size_t count = columns ? survey(columns, &table) : 0;
    if (!columns)
        (void)ot_source_fail_memory(&table.source);
    else if (table.source.status == OT_OK)
        write_header(&table, columns, count);
    ot_spooled_close(&table);
    if (columns && writer->sink->status == OT_OK) {
        if (ot_spooled_open(&table, writer))
            write_points(&table, columns);
        ot_spooled_close(&table);
    }
    ot_free(columns);
}

const ot_table_codec ot_ply_table = {.begin = begin, .end = end, .is_spooled = true};
