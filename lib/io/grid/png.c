/* PNG through libpng: grey levels in, pictures out. */
#include "io/grid/format.h"

#ifdef OT_HAVE_PNG

#include <math.h>
#include <png.h>

#include "base/note.h"
#include "data/frame.h"
#include "render/legend.h"
#include "render/overlay.h"

enum { BEST_DEFLATE_RATIO = 1032 };

static void ignore_warning(png_structp png, png_const_charp message)
{
    (void)png, (void)message;
}

static void fail_reading(png_structp png, png_const_charp message)
{
    ot_source *source = png_get_error_ptr(png);
    (void)ot_source_fail_at(source, 0, "cannot read the PNG image: %s", message);
    png_longjmp(png, 1);
}

static void read_bytes(png_structp png, png_bytep to, size_t size)
{
    const char *bytes = ot_source_take(png_get_io_ptr(png), size);
    if (!bytes)
        png_error(png, "the file is truncated");
    memcpy(to, bytes, size);
}

/* Colour counts by its luma, and what is wholly transparent is no data. */
static double grey_of(const double *samples, int channels)
{
    if (channels % 2 == 0 && samples[channels - 1] == 0)
        return NAN;
    return channels < 3 ? samples[0]
                        : (299 * samples[0] + 587 * samples[1] + 114 * samples[2]) / 1000;
}

/* May jump out, so what it allocates belongs to the caller. */
static void read_image(ot_stored_grid *stored, ot_source *source, png_structp png, png_infop info,
                       ot_bytes *raster)
{
    ot_source_need(source, SIZE_MAX);
    size_t file_size = ot_text_length(source->unread), count;
    png_read_info(png, info);
    size_t width = png_get_image_width(png, info), height = png_get_image_height(png, info);
    if (png_get_rowbytes(png, info) * height > BEST_DEFLATE_RATIO * file_size)
        png_error(png, "the file is too short for its size");
    ot_stored_grid_as_image(stored, width, height);
    if (ot_stored_grid_count(stored, source, &count) != OT_OK)
        return;

    png_set_expand(png);
    int passes = png_set_interlace_handling(png);
    png_read_update_info(png, info);
    size_t row_size = png_get_rowbytes(png, info);
    if (!OT_RESERVE(raster, row_size * height) || !OT_RESERVE(&stored->values, count)) {
        (void)ot_source_fail_memory(source);
        return;
    }
    for (size_t row = 0; row < (size_t)passes * height; row++)
        png_read_row(png, (png_bytep)raster->items + row % height * row_size, NULL);
    png_read_end(png, NULL);

    int channels = png_get_channels(png, info);
    ot_scalar type = {'u', png_get_bit_depth(png, info) / 8, true};
    for (size_t pixel = 0; pixel < count; pixel++) {
        double samples[4];
        ot_scalars_decode(samples, raster->items + pixel * channels * type.size, channels, type);
        stored->values.items[stored->values.count++] = grey_of(samples, channels);
    }
}

static void try_reading(ot_stored_grid *stored, ot_source *source, png_structp png, png_infop info,
                        ot_bytes *raster)
{
    png_set_read_fn(png, source, read_bytes);
    if (setjmp(png_jmpbuf(png)) == 0)
        read_image(stored, source, png, info, raster);
}

static ot_status read_png(ot_stored_grid *stored, ot_source *source)
{
    ot_bytes raster = {0};
    png_structp png =
        png_create_read_struct(PNG_LIBPNG_VER_STRING, source, fail_reading, ignore_warning);
    png_infop info = png ? png_create_info_struct(png) : NULL;
    if (info)
        try_reading(stored, source, png, info, &raster);
    else
        (void)ot_source_fail_memory(source);
    png_destroy_read_struct(&png, &info, NULL);
    ot_free(raster.items);
    return source->status;
}

static void fail_writing(png_structp png, png_const_charp message)
{
    ot_sink_fail(png_get_error_ptr(png), OT_EIO, "cannot write the picture: %s", message);
    png_longjmp(png, 1);
}

static void write_bytes(png_structp png, png_bytep bytes, size_t size)
{
    ot_sink_write(png_get_io_ptr(png), bytes, size);
}

static void flush_nothing(png_structp png)
{
    (void)png;
}

/* Without a legend, the canvas holds just one row at a time. */
static void try_writing(const ot_overlay *overlay, const ot_canvas *canvas, png_structp png,
                        png_infop info)
{
    if (setjmp(png_jmpbuf(png)) != 0)
        return;
    const ot_picture *picture = overlay->picture;
    png_set_IHDR(png, info, (png_uint_32)canvas->width, (png_uint_32)canvas->height, 8,
                 PNG_COLOR_TYPE_RGB, PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT,
                 PNG_FILTER_TYPE_DEFAULT);
    png_write_info(png, info);
    for (size_t line = 0; line < canvas->height; line++) {
        png_bytep row = canvas->pixels + (canvas->top ? 3 * canvas->width * line : 0);
        size_t from_top = line - canvas->top;
        if (from_top < picture->height) {
            size_t y = picture->y_down ? from_top : picture->height - 1 - from_top;
            ot_picture_paint_row(picture, y, row + 3 * canvas->left);
            ot_overlay_paint_row(overlay, y, row + 3 * canvas->left);
        }
        png_write_row(png, row);
    }
    png_write_end(png, NULL);
}

static void begin(ot_grid_writer *writer)
{
    if (writer->options.legend && writer->world.is_oblique)
        writer->sink->status =
            ot_note(writer->options.notes, writer->sink->err,
                    "the grid is oblique, so the legend's ranges are along its own axes");
    if (writer->sink->status == OT_OK)
        ot_grid_begin_slice(writer);
}

static void end(ot_grid_writer *writer)
{
    ot_picture picture = ot_picture_of(&writer->slice, writer->options.y_down);
    int across = ot_grid_slice_axis(writer);
    ot_overlay overlay = {.picture = &picture,
                          .across = across,
                          .position =
                              ot_frame_coordinate(&writer->frame, across, writer->slice_layer)};
    bool is_drawn = ot_overlay_draw(&overlay, &writer->curves, &writer->marks);
    ot_canvas canvas = {.width = picture.width, .height = picture.height};
    if (writer->options.legend)
        ot_legend_draw(&canvas, &picture, across == 0 ? "yz" : across == 1 ? "xz" : "xy");
    else
        canvas.pixels = ot_alloc(picture.width, 3);
    png_structp png =
        png_create_write_struct(PNG_LIBPNG_VER_STRING, writer->sink, fail_writing, ignore_warning);
    png_infop info = png ? png_create_info_struct(png) : NULL;
    if (is_drawn && canvas.pixels && info) {
        png_set_write_fn(png, writer->sink, write_bytes, flush_nothing);
        try_writing(&overlay, &canvas, png, info);
    } else {
        ot_sink_fail_memory(writer->sink);
    }
    png_destroy_write_struct(&png, &info);
    ot_free(canvas.pixels);
    ot_overlay_free(&overlay);
}

#else

#define NO_PNG "this build has no PNG support; install libpng-dev and configure again"

static ot_status read_png(ot_stored_grid *stored, ot_source *source)
{
    (void)stored;
    return ot_source_fail_at(source, 0, NO_PNG);
}

static void begin(ot_grid_writer *writer)
{
    ot_sink_fail(writer->sink, OT_EIO, NO_PNG);
}

static void end(ot_grid_writer *writer)
{
    (void)writer;
}

#endif

const ot_grid_codec ot_png_grid = {.read = read_png,
                                   .begin = begin,
                                   .put = ot_grid_put_slice,
                                   .end = end,
                                   .is_binary = true,
                                   .shows_slice = true,
                                   .shows_component = true,
                                   .is_picture = true};
