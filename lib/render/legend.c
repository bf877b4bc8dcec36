#include "render/legend.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "data/frame.h"

/* In dots, each `scale` pixels wide. */
enum { GLYPH_WIDTH = 5, GLYPH_HEIGHT = 7, ADVANCE = 6, GAP = 5, BAR_WIDTH = 10, TICKS = 5 };
enum { LEAST_BAR = 2 * TICKS * GLYPH_HEIGHT, PIXELS_A_DOT = 400, INK = 24, PAPER = 255 };

static const char letters[] = "0123456789.-+exyz";
static const unsigned char glyphs[][GLYPH_HEIGHT] = {
    {14, 17, 17, 17, 17, 17, 14}, {4, 12, 4, 4, 4, 4, 14},    {14, 17, 1, 2, 4, 8, 31},
    {30, 1, 1, 14, 1, 1, 30},     {2, 6, 10, 18, 31, 2, 2},   {31, 16, 30, 1, 1, 17, 14},
    {6, 8, 16, 30, 17, 17, 14},   {31, 1, 2, 4, 8, 8, 8},     {14, 17, 17, 14, 17, 17, 14},
    {14, 17, 17, 15, 1, 2, 12},   {0, 0, 0, 0, 0, 12, 12},    {0, 0, 0, 14, 0, 0, 0},
    {0, 4, 4, 31, 4, 4, 0},       {0, 0, 14, 17, 31, 16, 14}, {0, 0, 17, 10, 4, 10, 17},
    {0, 0, 17, 17, 15, 1, 14},    {0, 0, 31, 2, 4, 8, 31}};

typedef struct {
    char text[32];
    size_t width; /* in dots */
} label;

typedef struct {
    ot_canvas *canvas;
    size_t scale;
} pen;

/* With the digits that tell it from its neighbours over this range, and whole numbers in full. */
static label label_of(double value, double range)
{
    label out;
    double ratio = range > 0 ? fabs(value) / range : 0;
    double digits = ot_max(4 + log10(ot_max(ratio, 1)),
                           fabs(value) < 1e9 ? 1 + log10(ot_max(fabs(value), 1)) : 0);
    snprintf(out.text, sizeof out.text, "%.*g", (int)ot_min(digits, 17),
             range > 0 && ratio < 1e-9 ? 0 : value);
    for (char *comma = out.text; (comma = strchr(comma, ','));) /* whatever the locale */
        *comma = '.';
    out.width = ADVANCE * strlen(out.text);
    return out;
}

static void fill(const ot_canvas *canvas, size_t x, size_t y, size_t width, size_t height,
                 const unsigned char color[3])
{
    for (size_t row = y; row < ot_size_min(y + height, canvas->height); row++)
        for (size_t column = x; column < ot_size_min(x + width, canvas->width); column++)
            memcpy(canvas->pixels + 3 * (row * canvas->width + column), color, 3);
}

static void print(pen with, size_t x, size_t y, const char *text)
{
    static const unsigned char ink[] = {INK, INK, INK};
    for (; *text; text++, x += ADVANCE * with.scale) {
        const char *letter = strchr(letters, *text);
        for (size_t dot = 0; letter && dot < (size_t)GLYPH_WIDTH * GLYPH_HEIGHT; dot++) {
            size_t row = dot / GLYPH_WIDTH, column = dot % GLYPH_WIDTH;
            if (glyphs[letter - letters][row] >> (GLYPH_WIDTH - 1 - column) & 1)
                fill(with.canvas, x + column * with.scale, y + row * with.scale, with.scale,
                     with.scale, ink);
        }
    }
}

static double value_at(const ot_picture *picture, double share)
{
    return picture->greatest * (1 - share) + picture->least * share;
}

static label tick_label(const ot_picture *picture, size_t tick)
{
    return label_of(value_at(picture, (double)tick / (TICKS - 1)),
                    picture->greatest - picture->least);
}

static void draw_bar(pen with, const ot_picture *picture, size_t x, size_t height)
{
    size_t top = with.canvas->top;
    for (size_t row = 0; row < height; row++) {
        unsigned char color[3];
        ot_picture_color(picture, value_at(picture, (double)row / (double)(height - 1)), color);
        fill(with.canvas, x, top + row, BAR_WIDTH * with.scale, 1, color);
    }
    for (size_t tick = 0; tick < TICKS; tick++) {
        size_t y = top + tick * (height - 1) / (TICKS - 1);
        fill(with.canvas, x + BAR_WIDTH * with.scale, y, 2 * with.scale, 1,
             (unsigned char[]){INK, INK, INK});
        print(with, x + (BAR_WIDTH + GAP) * with.scale, y - GLYPH_HEIGHT * with.scale / 2,
              tick_label(picture, tick).text);
    }
}

bool ot_legend_draw(ot_canvas *canvas, const ot_picture *picture, const char names[2])
{
    const ot_frame *frame = &picture->grid->frame;
    size_t dot = ot_pieces(ot_size_max(picture->width, picture->height), PIXELS_A_DOT),
           tick_width = 0;
    label ends[2][2];
    for (int axis = 0; axis < 2; axis++) {
        double lo = frame->origin[axis],
               hi = ot_frame_coordinate(frame, axis, frame->size[axis] - 1);
        ends[axis][0] = label_of(lo, hi - lo);
        ends[axis][1] = label_of(hi, hi - lo);
    }
    bool has_values = picture->least <= picture->greatest;
    for (size_t tick = 0; has_values && tick < TICKS; tick++)
        tick_width = ot_size_max(tick_width, tick_label(picture, tick).width);

    /* A thin picture still leaves room for its labels. */
    size_t width = ot_size_max(
        picture->width,
        (2 * ot_size_max(ends[0][0].width, ends[0][1].width) + (size_t)4 * ADVANCE) * dot);
    size_t height = ot_size_max(picture->height, LEAST_BAR * dot);
    *canvas = (ot_canvas){
        .left = (ot_size_max(ends[1][0].width, ends[1][1].width) + (size_t)2 * GAP) * dot,
        .top = dot * 2 * GAP};
    canvas->width = canvas->left + width + (tick_width + BAR_WIDTH + (size_t)4 * GAP) * dot;
    canvas->height = canvas->top + height + (GLYPH_HEIGHT + 2 * GAP) * dot;
    canvas->pixels = ot_alloc(canvas->width * canvas->height, 3);
    if (!canvas->pixels)
        return false;
    memset(canvas->pixels, PAPER, 3 * canvas->width * canvas->height);

    pen with = {canvas, dot};
    size_t line = GLYPH_HEIGHT * dot, side = ot_size_max(picture->height, 4 * line);
    size_t edge = canvas->left - GAP * dot, below = canvas->top + side + GAP * dot;
    const label *upper = &ends[1][!picture->y_down], *lower = &ends[1][picture->y_down];
    print(with, edge - upper->width * dot, canvas->top, upper->text);
    print(with, edge - ADVANCE * dot, canvas->top + (side - line) / 2, (char[]){names[1], '\0'});
    print(with, edge - lower->width * dot, canvas->top + side - line, lower->text);
    print(with, canvas->left, below, ends[0][0].text);
    print(with, canvas->left + width / 2, below, (char[]){names[0], '\0'});
    print(with, canvas->left + width - ends[0][1].width * dot, below, ends[0][1].text);
    if (has_values)
        draw_bar(with, picture, canvas->left + width + dot * 2 * GAP, height);
    return true;
}
