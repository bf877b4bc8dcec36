#include "render/overlay.h"

#include <limits.h>

#include "base/memory.h"
#include "data/mesh.h"

/* A core with a rim, which sets it off from any colour behind it. Radii are in pixels. */
typedef struct {
    double core_radius, rim_radius, rim_opacity;
    ot_vec3 core, rim;
} pen;

static const pen curve_pen = {0.9, 1.8, 0.7, {{204, 20, 60}}, {{255, 255, 255}}};
static const pen mark_pen = {3, 4.5, 1, {{255, 255, 255}}, {{24, 24, 28}}};

/* Pixels have their centres at whole numbers, and the picture ends half a cell past the nodes. */
static ot_vec3 to_pixels(const ot_overlay *overlay, ot_vec3 point)
{
    const ot_picture *picture = overlay->picture;
    const ot_frame *frame = &picture->grid->frame;
    ot_vec3 pixel = {{0, 0, 0}};
    for (int axis = 0; axis < 2; axis++) {
        double along = point.at[axis + (axis >= overlay->across)];
        double node = (along - frame->origin[axis]) / frame->spacing[axis];
        double pixels = (double)(axis ? picture->height : picture->width);
        pixel.at[axis] = (node + 0.5) * pixels / (double)frame->size[axis] - 0.5;
    }
    return pixel;
}

/* Nearness falls from UCHAR_MAX on a line to 0 this far from it. */
static double reach_of(const pen *with)
{
    return with->rim_radius + 0.5;
}

static size_t first_pixel_from(double position, size_t pixels)
{
    return (size_t)ot_clamp(ceil(position), 0, (double)pixels);
}

static void stroke(const ot_overlay *overlay, unsigned char *nearness, const pen *with,
                   ot_vec3 from, ot_vec3 to)
{
    size_t width = overlay->picture->width, height = overlay->picture->height;
    ot_vec3 a = to_pixels(overlay, from), b = to_pixels(overlay, to), along = ot_sub(b, a);
    double reach = reach_of(with), square = ot_dot(along, along);
    if (!isfinite(square))
        return;
    size_t end_row = first_pixel_from(ot_max(a.y, b.y) + reach, height);
    for (size_t row = first_pixel_from(ot_min(a.y, b.y) - reach, height); row < end_row; row++) {
        /* The part of the segment that is within reach of this row. */
        double rise = (double)row - a.y;
        double x0 = along.y != 0 ? a.x + along.x * ot_clamp((rise - reach) / along.y, 0, 1) : a.x;
        double x1 = along.y != 0 ? a.x + along.x * ot_clamp((rise + reach) / along.y, 0, 1) : b.x;
        size_t end = first_pixel_from(ot_max(x0, x1) + reach, width);
        for (size_t column = first_pixel_from(ot_min(x0, x1) - reach, width); column < end;
             column++) {
            ot_vec3 offset = ot_vec3_of((double)column - a.x, rise, 0);
            double t = square > 0 ? ot_clamp(ot_dot(offset, along) / square, 0, 1) : 0;
            double near = UCHAR_MAX * (1 - ot_length(ot_step(offset, -t, along)) / reach);
            unsigned char *pixel = &nearness[row * width + column];
            *pixel = near > *pixel ? (unsigned char)near : *pixel;
        }
    }
}

/* Finds the segment in which the picture's plane cuts a triangle, if it does. */
static bool cut(const ot_overlay *overlay, const ot_mesh *mesh, size_t triangle, ot_vec3 ends[2])
{
    int found = 0;
    for (int corner = 0; corner < 3; corner++) {
        ot_vec3 a = ot_mesh_corner(mesh, triangle, corner),
                b = ot_mesh_corner(mesh, triangle, (corner + 1) % 3);
        double above_a = a.at[overlay->across] - overlay->position,
               above_b = b.at[overlay->across] - overlay->position;
        if ((above_a > 0) != (above_b > 0))
            ends[found++ % 2] = ot_step(a, above_a / (above_a - above_b), ot_sub(b, a));
    }
    return found == 2;
}

bool ot_overlay_draw(ot_overlay *overlay, const ot_mesh *curves, const ot_mesh *marks)
{
    size_t width = overlay->picture->width, height = overlay->picture->height;
    if (curves->element_count && !(overlay->near_curve = ot_alloc_zeroed(height, width)))
        return false;
    if (marks->vertex_count && !(overlay->near_mark = ot_alloc_zeroed(height, width)))
        return false;
    for (size_t i = 0; i < curves->element_count; i++) {
        ot_vec3 ends[2] = {ot_mesh_corner(curves, i, 0), ot_mesh_corner(curves, i, 1)};
        if (curves->corners < 3 || cut(overlay, curves, i, ends))
            stroke(overlay, overlay->near_curve, &curve_pen, ends[0], ends[1]);
    }
    for (size_t i = 0; i < marks->vertex_count; i++)
        stroke(overlay, overlay->near_mark, &mark_pen, ot_mesh_vertex(marks, i),
               ot_mesh_vertex(marks, i));
    return true;
}

void ot_overlay_free(ot_overlay *overlay)
{
    ot_free(overlay->near_curve);
    ot_free(overlay->near_mark);
}

static void paint(unsigned char *pixels, const unsigned char *nearness, size_t count,
                  const pen *with)
{
    for (size_t i = 0; i < count; i++, pixels += 3) {
        double distance = reach_of(with) * (1 - (double)nearness[i] / UCHAR_MAX);
        double rim = with->rim_opacity * ot_clamp(with->rim_radius + 0.5 - distance, 0, 1);
        double core = ot_clamp(with->core_radius + 0.5 - distance, 0, 1);
        for (int channel = 0; channel < 3; channel++) {
            double under = pixels[channel] + rim * (with->rim.at[channel] - pixels[channel]);
            pixels[channel] =
                (unsigned char)lround(under + core * (with->core.at[channel] - under));
        }
    }
}

void ot_overlay_paint_row(const ot_overlay *overlay, size_t row, unsigned char *pixels)
{
    size_t width = overlay->picture->width;
    if (overlay->near_curve)
        paint(pixels, overlay->near_curve + row * width, width, &curve_pen);
    if (overlay->near_mark)
        paint(pixels, overlay->near_mark + row * width, width, &mark_pen);
}
