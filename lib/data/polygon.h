/* Cutting a polygon, convex or not, into triangles. */
#ifndef OT_DATA_POLYGON_H
#define OT_DATA_POLYGON_H

#include <orthant/base.h>

/* Writes 3 * (count - 2) vertex numbers to `triangles`, keeping the polygon's orientation.
 * `ring` holds its `count` vertex numbers; `vertices` is x y z for each.
 * A convex polygon becomes a fan about its first vertex. False if memory runs out. */
bool ot_polygon_triangulate(uint32_t *triangles, const uint32_t *ring, size_t count,
                            const double *vertices);

#endif
