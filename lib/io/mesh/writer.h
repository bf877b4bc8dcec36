/* Writing meshes and curves. A writer's failures stick to its sink. */
#ifndef OT_IO_MESH_WRITER_H
#define OT_IO_MESH_WRITER_H

#include <orthant/io.h>

#include "io/mesh/format.h"
#include "stream/sink.h"

/* Meshes of one kind, for one file. Some may be empty. */
typedef struct ot_mesh_output {
    ot_sink *sink;
    const ot_write_options *options;
    const ot_world *world;
    const ot_mesh *parts;
    const double *levels; /* of the parts, if they are contours; else NULL */
    size_t count;
} ot_mesh_output;

/* ot_mesh_write() on an open sink. */
ot_status ot_mesh_write_to(ot_sink *sink, const ot_mesh *mesh, const ot_write_options *options);

/* The parts' dimension, corners and summed counts, without their arrays. */
ot_mesh ot_mesh_output_totals(const ot_mesh_output *output);

/* Prints coordinates in the precision that was asked for, with `separator` between them. */
void ot_print_point(const ot_mesh_output *output, const double *point, int dim, char separator);

/* Where the curve ends that starts at segment `first`: its segments follow one another. */
size_t ot_curve_end(const ot_mesh *mesh, size_t first);

/* Vertex i of that curve, which has one more of them than segments. */
static inline uint32_t ot_curve_vertex(const ot_mesh *mesh, size_t first, size_t i)
{
    return mesh->elements[i ? 2 * (first + i) - 1 : 2 * first];
}

void ot_write_ply(const ot_mesh_output *output);

#endif
