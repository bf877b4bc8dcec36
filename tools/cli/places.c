#include "tools/cli/places.h"

#include "io/table/layout/choice.h"
#include "text/number.h"

/* An unwrapped track may circle the earth, but a larger number is an id, a time or metres. */
enum { MOST_LONGITUDE = 3600 };

/* Named columns say which is which, so places need not agree with another table on an order. */
void cli_ask_for_places(ot_table_request *request, ot_axes *axes)
{
    *axes = (ot_axes){OT_AXES_X_FIRST, .geographic = true};
    request->options.axes = request->options.columns ? NULL : axes;
    if (request->options.dim == 2)
        request->options.dim = 0;
    request->expected_dim = request->suggested_dim = 2;
    request->keep_lines = true;
}

ot_status cli_take_places(cli_table *table)
{
    const ot_table_layout *layout = &table->reader.layout;
    if (layout->width > 0 && layout->used != 2)
        return ot_fail(table->source.err, OT_EOPTION,
                       "--geographic takes two columns, longitude and latitude, not %zu",
                       layout->used);
    for (size_t row = 0; row < table->batch.rows; row++) {
        double *place = table->batch.values.items + 2 * row, first = place[0];
        if (layout->is_y_first)
            place[0] = place[1], place[1] = first;
        if (fabs(place[1]) > 90)
            return ot_table_reader_blame(
                &table->reader, &table->batch, row, "the latitude %s is beyond 90 degrees%s",
                ot_real_text(place[1]).text,
                cli_names_degrees(table) ? "" : "; longitude is first, unless -c says otherwise");
        if (fabs(place[0]) > MOST_LONGITUDE)
            return ot_table_reader_blame(&table->reader, &table->batch, row,
                                         "the longitude %s is beyond %d degrees",
                                         ot_real_text(place[0]).text, MOST_LONGITUDE);
    }
    return OT_OK;
}

bool cli_names_degrees(const cli_table *table)
{
    const ot_table_layout *layout = &table->reader.layout;
    size_t column = ot_column_with_role(layout, layout->is_y_first ? 0 : 1);
    size_t other = ot_column_with_role(layout, layout->is_y_first ? 1 : 0);
    return column < layout->names.count && other < layout->names.count &&
           ot_name_meaning(layout->names.items[column]) == OT_NAME_LAT &&
           ot_name_meaning(layout->names.items[other]) == OT_NAME_LON;
}
