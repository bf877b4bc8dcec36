/* The zero contour of a 3-D grid as an OBJ mesh, by marching tetrahedra, two layers at a time.
 *
 * A cell's corners are numbered by their bits, x the lowest. Every cell is cut the same way into
 * six tetrahedra about its diagonal, so neighbours agree on their faces and no cracks open. */
#include <math.h>

#include "data/frame.h"
#include "io/grid/format.h"
#include "text/number.h"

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
    size_t vertices[CORNERS - 1]; /* on the edges to the other corners of its cell; 0 until made */
} node;

typedef struct {
    size_t vertex_count;
    node layers[]; /* an even one, then an odd one */
} contour;

typedef struct {
    ot_grid_writer *writer;
    size_t index[3];
    node *corners[CORNERS];
} cell;

static node *node_at(const ot_grid_writer *writer, size_t i, size_t j, size_t k)
{
    const size_t *size = writer->frame.size;
    return ((contour *)writer->held)->layers + (k % 2 * size[1] + j) * size[0] + i;
}

static void begin(ot_grid_writer *writer)
{
    size_t layer = writer->frame.size[0] * writer->frame.size[1];
    if (writer->frame.dim != 3) {
        ot_sink_fail(writer->sink, OT_EOPTION, "obj needs a 3-D grid");
        return;
    }
    writer->held = ot_alloc_zeroed(layer + 1, 2 * sizeof(node));
    if (!writer->held)
        ot_sink_fail_memory(writer->sink);
}

/* The number of the vertex between two corners, which is written when it is first needed. */
static size_t vertex_between(const cell *c, unsigned a, unsigned b)
{
    unsigned low = a & b, high = a | b;
    size_t *vertex = &c->corners[low]->vertices[(a ^ b) - 1];
    if (*vertex)
        return *vertex;
    double from = c->corners[low]->value, to = c->corners[high]->value;
    double t = isfinite(from - to) ? from / (from - to) : 0.5;
    char *text = ot_sink_room(c->writer->sink, (size_t)4 * OT_NUMBER_ROOM);
    *text++ = 'v';
    for (int axis = 0; axis < 3; axis++) {
        double index = (double)c->index[axis] + (low >> axis & 1 ? 1 : high >> axis & 1 ? t : 0);
        *text++ = ' ';
        text = ot_grid_format_value(c->writer, text,
                                    ot_frame_position(&c->writer->frame, axis, index));
    }
    *text++ = '\n';
    ot_sink_advance(c->writer->sink, text);
    return *vertex = ++((contour *)c->writer->held)->vertex_count;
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
    for (int i = 1; i + 1 < count; i++)
        ot_sink_printf(c->writer->sink, "f %zu %zu %zu\n", vertices[0], vertices[i + is_mirrored],
                       vertices[i + 1 - is_mirrored]);
}

static void cut_cell(ot_grid_writer *writer, size_t i, size_t j, size_t k)
{
    cell c = {.writer = writer, .index = {i, j, k}};
    int inside = 0;
    for (size_t corner = 0; corner < CORNERS; corner++) {
        c.corners[corner] =
            node_at(writer, i + (corner & 1), j + (corner >> 1 & 1), k + (corner >> 2));
        inside += c.corners[corner]->value < 0;
    }
    for (size_t t = 0; inside % CORNERS != 0 && t < OT_COUNT(tetrahedra); t++)
        cut_tetrahedron(&c, tetrahedra[t]);
}

/* Each node completes the cell of which it is the last corner. */
static void put(ot_grid_writer *writer, const double *values, size_t nodes)
{
    const size_t *size = writer->frame.size;
    values += ot_grid_shown_component(writer);
    for (size_t done = 0; done < nodes && writer->sink->status == OT_OK; done += size[0]) {
        size_t row = (writer->nodes_written + done) / size[0], j = row % size[1], k = row / size[1];
        for (size_t i = 0; i < size[0]; i++) {
            *node_at(writer, i, j, k) = (node){.value = values[(done + i) * writer->components]};
            if (i > 0 && j > 0 && k > 0)
                cut_cell(writer, i - 1, j - 1, k - 1);
        }
    }
}

static void end(ot_grid_writer *writer)
{
    if (((contour *)writer->held)->vertex_count == 0)
        ot_sink_fail(writer->sink, OT_EINVAL,
                     "obj holds the zero contour, but no cell of this grid has both signs");
}

const ot_grid_format ot_obj_format = {"obj", false, begin, put, end};
