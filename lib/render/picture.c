#include "render/picture.h"

#include "base/memory.h"
#include "base/vec3.h"

enum { LEAST_PIXELS = 800, MOST_PIXELS = 4096, CONTOURS = 20 };

/* A sign with less than this share of the range is taken for noise about zero. */
static const double LEAST_SIGN_SHARE = 1e-3;

typedef ot_vec3 color;

/* With both signs, inside is blue and outside orange; with one, dark to light. */
static const color negative_ramp[] = {{{214, 232, 245}}, {{96, 160, 210}}, {{20, 62, 130}}};
static const color positive_ramp[] = {{{253, 238, 214}}, {{242, 160, 84}}, {{160, 58, 24}}};
static const color plain_ramp[] = {
    {{48, 44, 118}}, {{42, 116, 152}}, {{54, 172, 132}}, {{166, 212, 84}}, {{252, 238, 150}}};
static const color ink = {{24, 24, 28}}, beyond = {{244, 244, 244}},
                   beyond_inside = {{176, 186, 200}}, unknown = {{128, 128, 128}};

/* The least of 1, 2 and 5 times a power of ten that is at least `rough`. */
static double round_step(double rough)
{
    double power = pow(10, floor(log10(rough))), leading = rough / power;
    return power * (leading <= 1 ? 1 : leading <= 2 ? 2 : leading <= 5 ? 5 : 10);
}

ot_picture ot_picture_of(const ot_grid *grid, bool y_down)
{
    const ot_frame *frame = &grid->frame;
    ot_picture picture = {.grid = grid, .least = INFINITY, .greatest = -INFINITY, .y_down = y_down};
    for (size_t node = 0; node < ot_frame_nodes(frame); node++) {
        if (isfinite(grid->values[node])) {
            picture.least = ot_min(picture.least, grid->values[node]);
            picture.greatest = ot_max(picture.greatest, grid->values[node]);
        }
    }
    double range = picture.greatest - picture.least;
    picture.contour_step = range > 0 ? round_step(range / CONTOURS) : 0;

    double width = (double)frame->size[0] * frame->spacing[0];
    double height = (double)frame->size[1] * frame->spacing[1];
    double nodes = (double)ot_size_max(frame->size[0], frame->size[1]);
    double scale = ot_clamp(nodes, LEAST_PIXELS, MOST_PIXELS) / ot_max(width, height);
    picture.width = (size_t)ot_clamp(round(width * scale), 1, MOST_PIXELS);
    picture.height = (size_t)ot_clamp(round(height * scale), 1, MOST_PIXELS);
    return picture;
}

/* Between which two nodes a pixel lies on one axis. */
typedef struct {
    size_t low, high;
    double fraction, nodes_per_pixel;
} span;

static span span_of(size_t pixel, size_t pixels, size_t nodes)
{
    double rate = (double)nodes / (double)pixels;
    double position = ot_clamp(((double)pixel + 0.5) * rate - 0.5, 0, (double)(nodes - 1));
    size_t low = (size_t)position;
    return (span){low, ot_size_min(low + 1, nodes - 1), position - (double)low, rate};
}

/* Bilinear, with its change over one pixel; beside a value that is not finite, the nearest. */
static double sample(const ot_grid *grid, span x, span y, double *slope)
{
    const double *below = grid->values + y.low * grid->frame.size[0];
    const double *above = grid->values + y.high * grid->frame.size[0];
    double rise_below = below[x.high] - below[x.low], rise_above = above[x.high] - above[x.low];
    double bottom = below[x.low] + x.fraction * rise_below;
    double top = above[x.low] + x.fraction * rise_above;
    if (!isfinite(top - bottom)) {
        *slope = 0;
        return (y.fraction < 0.5 ? below : above)[x.fraction < 0.5 ? x.low : x.high];
    }
    *slope = hypot((rise_below + y.fraction * (rise_above - rise_below)) * x.nodes_per_pixel,
                   (top - bottom) * y.nodes_per_pixel);
    return bottom + y.fraction * (top - bottom);
}

static color mix(color from, color to, double fraction)
{
    return ot_step(from, ot_clamp(fraction, 0, 1), ot_sub(to, from));
}

static color along_ramp(const color *ramp, size_t count, double fraction)
{
    double position = ot_clamp(fraction, 0, 1) * (double)(count - 1);
    size_t stop = ot_size_min((size_t)position, count - 2);
    return mix(ramp[stop], ramp[stop + 1], position - (double)stop);
}

static color shade(const ot_picture *picture, double value, double slope)
{
    if (!isfinite(value))
        return isnan(value) ? unknown : value > 0 ? beyond : beyond_inside;
    double noise = LEAST_SIGN_SHARE * (picture->greatest - picture->least);
    bool has_both_signs = picture->least < -noise && picture->greatest > noise;
    color fill =
        !has_both_signs
            ? along_ramp(plain_ramp, OT_COUNT(plain_ramp),
                         (value - picture->least) / (picture->greatest - picture->least))
        : value < 0 ? along_ramp(negative_ramp, OT_COUNT(negative_ramp), value / picture->least)
                    : along_ramp(positive_ramp, OT_COUNT(positive_ramp), value / picture->greatest);
    if (!(slope > 0 && picture->contour_step > 0))
        return fill;

    double level = round(value / picture->contour_step) * picture->contour_step;
    double pixels_away = fabs(value - level) / slope;
    if (level == 0)
        return has_both_signs ? mix(fill, ink, 1.5 - pixels_away) : fill;
    return mix(fill, ink, 0.4 * (1 - pixels_away));
}

static void store(unsigned char pixel[3], color painted)
{
    for (int channel = 0; channel < 3; channel++)
        pixel[channel] = (unsigned char)(painted.at[channel] + 0.5);
}

void ot_picture_color(const ot_picture *picture, double value, unsigned char pixel[3])
{
    store(pixel, shade(picture, value, 0));
}

void ot_picture_paint_row(const ot_picture *picture, size_t row, unsigned char *pixels)
{
    const size_t *size = picture->grid->frame.size;
    span y = span_of(row, picture->height, size[1]);
    for (size_t column = 0; column < picture->width; column++) {
        double slope;
        double value = sample(picture->grid, span_of(column, picture->width, size[0]), y, &slope);
        store(pixels + 3 * column, shade(picture, value, slope));
    }
}
