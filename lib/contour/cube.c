/* Marching cubes (Lorensen and Cline 1987) without a table of cases: each face of the cube is
 * contoured as a square, and the segments link up into rings.
 *
 * Invariant: a face's segments depend on its four values alone, so the two cubes that share it have
 * the same ones, in opposite directions. No other side of a triangle lies in a face. Hence every
 * side belongs to exactly two triangles. */
#include "contour/cube.h"

#include <string.h>

#include "contour/crossing.h"

enum { FACES = 6, NONE = 0xff };

/* Counterclockwise from outside the cube; edge i follows corner i. Face 2 a + s is at s on axis a.
 */
static const unsigned char face_corners[FACES][4] = {{0, 4, 6, 2}, {1, 3, 7, 5}, {0, 1, 5, 4},
                                                     {2, 6, 7, 3}, {0, 2, 3, 1}, {4, 5, 7, 6}};
static const unsigned char face_edges[FACES][4] = {{8, 5, 10, 4},  {6, 11, 7, 9}, {0, 9, 2, 8},
                                                   {10, 3, 11, 1}, {4, 1, 6, 0},  {2, 7, 3, 5}};

/* Going round a face, a segment leads from where the inside starts to where it ends. */
static void link_face(unsigned char next[OT_CUBE_EDGES], int face, const double *values,
                      unsigned inside)
{
    const unsigned char *corners = face_corners[face];
    unsigned around = 0;
    for (int i = 0; i < 4; i++)
        around |= (inside >> corners[i] & 1) << i;
    around *= 0x11; /* twice round, to look ahead */
    for (unsigned starts = ~around & around >> 1 & 0xf; starts; starts &= starts - 1) {
        int start = __builtin_ctz(starts), end = start + __builtin_ctz(~around >> (start + 1));
        if ((around == 0x55 || around == 0xaa) &&
            ot_saddle_joins(values[corners[(start + 1) % 4]], values[corners[(start + 3) % 4]],
                            values[corners[start]], values[corners[(start + 2) % 4]]))
            end = start + 3;
        next[face_edges[face][start]] = face_edges[face][end % 4];
    }
}

int ot_cube_rings(ot_cube_ring rings[4], const double values[OT_CUBE_CORNERS])
{
    unsigned inside = 0;
    for (int corner = 0; corner < OT_CUBE_CORNERS; corner++)
        inside |= (unsigned)(values[corner] <= 0) << corner;
    unsigned char next[OT_CUBE_EDGES];
    memset(next, NONE, sizeof next);
    for (int face = 0; face < FACES; face++)
        link_face(next, face, values, inside);

    int count = 0;
    for (int first = 0; first < OT_CUBE_EDGES; first++) {
        if (next[first] == NONE)
            continue;
        ot_cube_ring *ring = &rings[count++];
        ring->count = 0;
        for (unsigned char edge = (unsigned char)first, after; next[edge] != NONE; edge = after) {
            ring->edges[ring->count++] = edge;
            after = next[edge];
            next[edge] = NONE;
        }
    }
    return count;
}

/* A bit for each of the two faces that an edge lies in. */
static unsigned faces_of(unsigned edge)
{
    unsigned axis = edge / 4;
    return 1U << ((axis + 1) % 3 * 2 + (edge & 1)) | 1U << ((axis + 2) % 3 * 2 + (edge >> 1 & 1));
}

typedef unsigned char apexes[OT_CUBE_EDGES][OT_CUBE_EDGES];

static int list_triangles(unsigned char triangles[][3], apexes apex, int first, int last)
{
    if (last - first < 2)
        return 0;
    int middle = apex[first][last];
    triangles[0][0] = (unsigned char)first;
    triangles[0][1] = (unsigned char)middle;
    triangles[0][2] = (unsigned char)last;
    int count = 1 + list_triangles(triangles + 1, apex, first, middle);
    return count + list_triangles(triangles + count, apex, middle, last);
}

/* The shortest diagonals, by dynamic programming over the stretches of the ring. */
bool ot_cube_triangulate(unsigned char triangles[][3], const ot_cube_ring *ring,
                         const ot_vec3 *points)
{
    int count = ring->count;
    double costs[OT_CUBE_EDGES][OT_CUBE_EDGES];
    apexes apex = {{0}};
    for (int span = 1; span < count; span++) {
        for (int first = 0, last = span; last < count; first++, last++) {
            double best = span == 1 ? 0 : INFINITY;
            for (int middle = first + 1; middle < last; middle++) {
                double cost = costs[first][middle] + costs[middle][last];
                if (cost < best)
                    best = cost, apex[first][last] = (unsigned char)middle;
            }
            if (span > 1 && span < count - 1) {
                ot_vec3 diagonal = ot_sub(points[last], points[first]);
                bool is_in_face = faces_of(ring->edges[first]) & faces_of(ring->edges[last]);
                best += is_in_face ? INFINITY : ot_dot(diagonal, diagonal);
            }
            costs[first][last] = best;
            if (span == count - 1)
                return isfinite(best) && list_triangles(triangles, apex, 0, last);
        }
    }
    return false;
}
