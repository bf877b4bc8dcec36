/* A picture of a spline's mesh, y upward. Of 3-D it shows the layer just above the middle z;
 * in 1-D each level is a row of its own. */
#include <math.h>

#include "io/spline/format.h"
#include "text/number.h"

enum { LONGEST_SIDE = 800, SHORTEST_SIDE = 100, ROW_HEIGHT = 20, MARGIN = 4, DIGITS = 9 };

typedef struct {
    ot_sink *sink;
    const ot_spline *spline;
    double width, height;
} canvas;

static void put(ot_sink *sink, char command, double value)
{
    char text[1 + OT_NUMBER_ROOM] = {command};
    ot_sink_write(sink, text, (size_t)(ot_format_real(text + 1, value, DIGITS) - text));
}

/* Positions are in cells of `level`. A line runs `length` cells along `axis`. */
static void draw_line(const canvas *c, int64_t level, double x, double y, int axis, double length)
{
    bool has_rows = c->spline->dim == 1;
    double cell_width = c->width / (double)ot_spline_cells(c->spline, level, 0);
    double cell_height =
        has_rows ? ROW_HEIGHT : c->height / (double)ot_spline_cells(c->spline, level, 1);
    put(c->sink, 'M', x * cell_width);
    put(c->sink, ' ', c->height - y * cell_height);
    put(c->sink, "hv"[axis], length * (axis ? -cell_height : cell_width));
    ot_sink_write(c->sink, "\n", 1);
}

static void start_level(const canvas *c, int64_t level)
{
    ot_sink_printf(c->sink, "%s<path id=\"level%d\" stroke-width=\"", level ? "\"/>\n" : "",
                   (int)level);
    ot_sink_printf(c->sink, "%s\" d=\"\n",
                   ot_real_text(fmax(1 - 0.25 * (double)level, 0.125)).text);
}

static void draw_split(const canvas *c, const ot_spline_index *cell)
{
    double x = (double)cell->at[0], y = (double)cell->at[1];
    if (c->spline->dim == 1) {
        draw_line(c, cell->level, x, (double)cell->level + 2, 0, 1);
        for (int edge = 0; edge <= 2; edge++)
            draw_line(c, cell->level, x + edge / 2.0, (double)cell->level + 1, 1, 1);
    } else if (c->spline->dim == 2 ||
               cell->at[2] == ot_spline_cells(c->spline, cell->level, 2) / 2) {
        draw_line(c, cell->level, x, y + 0.5, 0, 1);
        draw_line(c, cell->level, x + 0.5, y, 1, 1);
    }
}

static canvas make_canvas(ot_sink *sink, const ot_spline *spline)
{
    if (spline->dim == 1) {
        int64_t rows = spline->split_count ? spline->splits[spline->split_count - 1].level + 2 : 1;
        return (canvas){sink, spline, LONGEST_SIDE, (double)rows * ROW_HEIGHT};
    }
    double width = spline->hi[0] - spline->lo[0], height = spline->hi[1] - spline->lo[1];
    double longest = fmax(width, height);
    return (canvas){sink, spline, fmax(round(width / longest * LONGEST_SIDE), SHORTEST_SIDE),
                    fmax(round(height / longest * LONGEST_SIDE), SHORTEST_SIDE)};
}

static ot_status write_mesh(ot_sink *sink, const ot_spline *spline, const ot_spline_info *info)
{
    (void)info;
    canvas c = make_canvas(sink, spline);
    int width = (int)c.width + 2 * MARGIN, height = (int)c.height + 2 * MARGIN;
    ot_sink_printf(sink,
                   "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\" "
                   "viewBox=\"%d %d %d %d\" fill=\"none\" stroke=\"black\">\n"
                   "<rect width=\"%d\" height=\"%d\" fill=\"white\" stroke=\"none\"/>\n",
                   width, height, -MARGIN, -MARGIN, width, height, (int)c.width, (int)c.height);
    int64_t level = 0;
    start_level(&c, level);
    size_t columns = spline->cells[0], rows = spline->dim > 1 ? spline->cells[1] : 1;
    for (size_t i = 0; i <= columns; i++)
        draw_line(&c, 0, (double)i, 0, 1, (double)rows);
    for (size_t j = 0; j <= rows; j++)
        draw_line(&c, 0, 0, (double)j, 0, (double)columns);
    for (size_t i = 0; i < spline->split_count; i++) {
        if (spline->splits[i].level == level)
            start_level(&c, ++level);
        draw_split(&c, &spline->splits[i]);
    }
    ot_sink_printf(sink, "\"/>\n</svg>\n");
    return sink->status;
}

const ot_spline_codec ot_svg_spline = {.write = write_mesh};
