/* Reading back a table that was spooled as CSV, to write its rows as points. */
#include <stdio.h>

#include "io/points/format.h"
#include "io/table/cell.h"
#include "stream/decoders.h"

static const ot_dialect dialect = {.separator = ',', .mark = '.'};

static void find_in_input(ot_table_writer *writer, const ot_table_layout *layout)
{
    size_t dim = layout->named_dim ? layout->named_dim : layout->used;
    for (size_t column = 0; column < layout->width && dim <= 3; column++) {
        int role = layout->roles[column];
        if (role == OT_COLUMN_POINT)
            writer->points.is_wkt = true, writer->points.columns[0] = column,
            writer->points.dim = dim;
        if (role < 0 || (size_t)role >= dim)
            continue;
        writer->points.columns[role] = column;
        writer->points.dim++;
    }
    size_t *columns = writer->points.columns, first = columns[0];
    if (writer->points.dim >= 2 && layout->is_y_first && !writer->points.is_wkt)
        columns[0] = columns[1], columns[1] = first;
}

/* Columns named for the axes, as x or point_x. */
static void find_in_results(ot_table_writer *writer, size_t before)
{
    const ot_table_style *style = &writer->style;
    writer->points.dim = 0;
    for (size_t column = 0; column < style->column_count && writer->points.dim < 3; column++) {
        char axis = "xyz"[writer->points.dim], names[32];
        snprintf(names, sizeof names, "%c point_%c", axis, axis);
        bool is_unnamed = !style->columns[0].name[0];
        if (is_unnamed || ot_text_is_among(ot_text_of(style->columns[column].name), names))
            writer->points.columns[writer->points.dim++] = before + column;
    }
}

void ot_points_begin(ot_table_writer *writer)
{
    const ot_table_reader *echo = writer->style.echo;
    if (echo)
        find_in_input(writer, &echo->layout);
    if (writer->points.dim < 2)
        find_in_results(writer, echo ? echo->layout.width : 0);
    if (writer->points.dim < 2 && !(echo && echo->layout.width == 0))
        ot_sink_fail(writer->sink, OT_EOPTION,
                     "%s holds points, and these rows have no coordinates; "
                     "`append` puts the input's before them",
                     writer->format->name);
}

static bool next_record(ot_spooled_table *table, ot_text *record)
{
    table->follows_blank = false;
    for (ot_record_place place = {0}; ot_peek_record(&table->source, &place, record, &dialect);
         place = (ot_record_place){0}) {
        ot_source_skip_lines(&table->source, place.offset, place.lines);
        if (!ot_text_is_empty(*record))
            return true;
        table->follows_blank = true;
    }
    return false;
}

/* Results without names have no header, and are called column1 and so on. */
static bool read_names(ot_spooled_table *table)
{
    const ot_table_style *style = &table->writer->style;
    ot_text record = ot_text_of("");
    bool is_unnamed = style->column_count > 0 && !style->columns[0].name[0], done = true;
    for (size_t column = 0; is_unnamed && done && column < style->column_count; column++) {
        char name[32];
        int length = snprintf(name, sizeof name, "%scolumn%zu", column ? "," : "", column + 1);
        done = ot_bytes_append(&table->header, name, (size_t)length);
    }
    if (!is_unnamed && next_record(table, &record))
        done = ot_bytes_append(&table->header, record.at, ot_text_length(record));
    if (!done || !OT_LENGTHEN(&table->header, table->header.count + OT_SOURCE_PADDING))
        return false;
    record = (ot_text){table->header.items,
                       table->header.items + table->header.count - OT_SOURCE_PADDING};
    return ot_record_split(&table->names, record, &dialect);
}

bool ot_spooled_open(ot_spooled_table *table, ot_table_writer *writer)
{
    *table = (ot_spooled_table){.sink = writer->sink, .writer = writer};
    ot_source_open_spool(&table->source, &writer->points.spool);
    if (!read_names(table))
        (void)ot_source_fail_memory(&table->source);
    return table->source.status == OT_OK;
}

void ot_spooled_close(ot_spooled_table *table)
{
    if (table->sink->status == OT_OK)
        table->sink->status = table->source.status;
    ot_source_close(&table->source);
    ot_free(table->names.items);
    ot_free(table->cells.items);
    ot_free(table->header.items);
}

bool ot_spooled_next(ot_spooled_table *table)
{
    ot_text record;
    if (table->sink->status != OT_OK || !next_record(table, &record))
        return false;
    if (!ot_record_split(&table->cells, record, &dialect))
        (void)ot_source_fail_memory(&table->source);
    else if (table->cells.count > table->names.count)
        ot_sink_fail(table->sink, OT_EINVAL,
                     "points cannot hold rows of differing lengths; use text");
    while (table->source.status == OT_OK && table->cells.count < table->names.count)
        if (!OT_PUSH(&table->cells, ot_text_of("")))
            (void)ot_source_fail_memory(&table->source);
    return table->source.status == OT_OK && table->sink->status == OT_OK;
}

bool ot_spooled_point(const ot_spooled_table *table, double point[3])
{
    const ot_table_writer *writer = table->writer;
    const size_t *columns = writer->points.columns;
    memset(point, 0, 3 * sizeof *point);
    if (writer->points.is_wkt)
        return ot_cell_to_point(table->cells.items[columns[0]], point) > 0;
    bool is_known = true;
    for (size_t axis = 0; axis < writer->points.dim; axis++)
        is_known &= ot_text_to_real(table->cells.items[columns[axis]], '.', &point[axis]) &&
                    isfinite(point[axis]);
    return is_known;
}

bool ot_spooled_is_axis(const ot_spooled_table *table, size_t column)
{
    const ot_table_writer *writer = table->writer;
    bool is_axis = false;
    for (size_t axis = 0; axis < (writer->points.is_wkt ? 1 : writer->points.dim); axis++)
        is_axis |= writer->points.columns[axis] == column;
    return is_axis;
}
