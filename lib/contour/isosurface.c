/* Marching tetrahedra (Doi and Koide 1991), two layers at a time.
 *
 * A cell's corners are numbered by their bits, x the lowest. Every cell is cut the same way into
 * six tetrahedra about its diagonal, so neighbours agree on their faces and no cracks open. */
#include "contour/isosurface.h"

#include <math.h>

#include "base/memory.h"
#include "data/frame.h"

enum { CORNERS = 8 };

/* Each has a positive volume. */
static const unsigned char tetrahedra[6][4] = {{0, 1, 3, 7}, {0, 2, 6, 7}, {0, 4, 5, 7},
                                               {0, 5, 1, 7}, {0, 3, 2, 7}, {0, 6, 4, 7}};

/* With 1, 2 or 3 corners inside and listed first: the edges that the contour crosses, in the
 * order that faces outward. */
static const unsigned char crossings[3][4][2] = {
    {{0, 1}, {0, 2}, {0, 3}}, {{0, 2}, {0, 3}, {1, 3}, {1, 2}}, {{0, 3}, {1, 3}, {2, 3}}};

typedef struct {
    double value;
    size_t vertices[CORNERS - 1]; /* on the edges to the other corners of its cell, from 1; or 0 */
} node;

struct ot_isosurface {
    ot_frame frame;
    ot_surface_receiver receiver;
    size_t rows, vertex_count;
    node layers[]; /* an even one, then an odd one */
};

typedef struct {
    ot_isosurface *surface;
    size_t index[3];
    node *corners[CORNERS];
} cell;

static node *node_at(ot_isosurface *surface, size_t i, size_t j, size_t k)
{
    const size_t *size = surface->frame.size;
    return surface->layers + (k % 2 * size[1] + j) * size[0] + i;
}

ot_isosurface *ot_isosurface_create(const ot_frame *frame, ot_surface_receiver receiver)
{
    size_t layer = frame->size[0] * frame->size[1];
    ot_isosurface *surface =
        ot_alloc_zeroed(layer + ot_pieces(sizeof *surface, sizeof(node)), 2 * sizeof(node));
    if (surface) {
        surface->frame = *frame;
        surface->receiver = receiver;
    }
    return surface;
}

size_t ot_isosurface_vertex_count(const ot_isosurface *surface)
{
    return surface->vertex_count;
}

/* The vertex between two corners, which is handed over when it is first needed. */
static size_t vertex_between(const cell *c, unsigned a, unsigned b)
{
    ot_isosurface *surface = c->surface;
    unsigned low = a & b, high = a | b;
    size_t *vertex = &c->corners[low]->vertices[(a ^ b) - 1];
    if (!*vertex) {
        double from = c->corners[low]->value, to = c->corners[high]->value;
        double t = isfinite(from - to) ? from / (from - to) : 0.5, position[3];
        for (int axis = 0; axis < 3; axis++) {
            double step = low >> axis & 1 ? 1 : high >> axis & 1 ? t : 0;
            position[axis] =
                ot_frame_position(&surface->frame, axis, (double)c->index[axis] + step);
        }
        surface->receiver.vertex(surface->receiver.context, position);
        *vertex = ++surface->vertex_count;
    }
    return *vertex - 1;
}

static void cut_tetrahedron(const cell *c, const unsigned char corners[4])
{
    unsigned char sorted[4] = {0};
    int inside = 0, swaps = 0;
    for (int i = 0; i < 4; i++) {
        sorted[i] = corners[i];
        if (c->corners[corners[i]]->value < 0) {
            swaps += i != inside;
            sorted[i] = sorted[inside];
            sorted[inside++] = corners[i];
        }
    }
    if (inside == 0 || inside == 4)
        return;
    size_t vertices[4] = {0};
    int count = inside == 2 ? 4 : 3, is_mirrored = swaps % 2;
    for (int i = 0; i < count; i++) {
        const unsigned char *edge = crossings[inside - 1][i];
        vertices[i] = vertex_between(c, sorted[edge[0]], sorted[edge[1]]);
    }
    const ot_surface_receiver *to = &c->surface->receiver;
    for (int i = 1; i + 1 < count; i++)
        to->triangle(to->context, (size_t[]){vertices[0], vertices[i + is_mirrored],
                                             vertices[i + 1 - is_mirrored]});
}

static void cut_cell(ot_isosurface *surface, size_t i, size_t j, size_t k)
{
    cell c = {.surface = surface, .index = {i, j, k}};
    int inside = 0;
    for (size_t corner = 0; corner < CORNERS; corner++) {
        c.corners[corner] =
            node_at(surface, i + (corner & 1), j + (corner >> 1 & 1), k + (corner >> 2));
        inside += c.corners[corner]->value < 0;
    }
    for (size_t t = 0; inside % CORNERS != 0 && t < OT_COUNT(tetrahedra); t++)
        cut_tetrahedron(&c, tetrahedra[t]);
}

/* Each node completes the cell of which it is the last corner. */
void ot_isosurface_add_row(ot_isosurface *surface, const double *values, size_t stride)
{
    const size_t *size = surface->frame.size;
    size_t j = surface->rows % size[1], k = surface->rows / size[1];
    for (size_t i = 0; i < size[0]; i++) {
        *node_at(surface, i, j, k) = (node){.value = values[i * stride]};
        if (i > 0 && j > 0 && k > 0)
            cut_cell(surface, i - 1, j - 1, k - 1);
    }
    surface->rows++;
}
