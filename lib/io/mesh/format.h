/* The mesh formats, and the builder that their parsers feed. */
#ifndef OT_IO_MESH_FORMAT_H
#define OT_IO_MESH_FORMAT_H

#include <orthant/mesh.h>
#include <orthant/world.h>

#include "io/formats.h"

typedef struct {
    const char *wanted; /* names between commas; NULL for everything */
    ot_bytes known;
    bool in_group, in_object; /* one that is wanted */
    ot_bytes faces, segments; /* for each, whether it is */
} ot_mesh_groups;

/* Failures stick to the source, and blame its current line unless `is_binary`. */
typedef struct {
    ot_source *source;
    ot_world *world; /* for a coordinate system that the file states; may be NULL */
    bool is_binary;
    bool is_plane;        /* the file says that its z is 0 and means nothing */
    size_t flat_vertices; /* how many came with only x and y */
    ot_doubles vertices, vertex_colors, face_colors;
    ot_ids corners, face_sizes; /* the polygons, end to end */
    ot_ids segments;
    size_t open_corners; /* of the polygon or line being added */

    /* A vertex may be used before it is given, so the highest number is checked at the end. */
    int64_t highest_index;
    size_t highest_line;
    int first_index; /* the file's number for its first vertex */

    ot_mesh_groups groups;
} ot_mesh_builder;

static inline size_t ot_builder_line(const ot_mesh_builder *builder)
{
    return builder->is_binary ? 0 : builder->source->line;
}

/* `color` is red, green and blue from 0 to 1, or NULL. Colours are kept if all have one. */
ot_status ot_builder_vertex(ot_mesh_builder *builder, const double xyz[3], const double *color);

/* Adds a corner, counted from 0; one of the next two then says what the corners were. */
ot_status ot_builder_corner(ot_mesh_builder *builder, int64_t vertex);
ot_status ot_builder_end_face(ot_mesh_builder *builder, const double *color);
ot_status ot_builder_end_line(ot_mesh_builder *builder);

/* What follows is in the groups that these words name, or in the object or solid of this name. */
ot_status ot_builder_group(ot_mesh_builder *builder, ot_text names, bool is_object);

/* Drops the elements of groups that are not wanted; the others keep their numbers. */
ot_status ot_builder_keep_groups(ot_mesh *mesh, const ot_mesh_builder *builder);

/* Makes the mesh, if `status` is OT_OK, and in any case releases the builder. */
ot_status ot_builder_finish(ot_mesh *out, ot_mesh_builder *builder, ot_status status,
                            bool prefer_lines);

/* Takes up to `room` numbers from a line of the source, stopping at its end or a comment.
 * Fails at a word that is no number. */
ot_status ot_take_numbers(ot_source *source, ot_text *line, double *values, size_t room,
                          size_t *count);

/* Brings colours that run to 255 into the range 0 to 1. */
void ot_colors_normalize(ot_doubles *colors);

struct ot_mesh_output;

/* Either half may be missing. */
typedef struct ot_mesh_codec {
    ot_status (*parse)(ot_mesh_builder *builder);

    void (*write)(const struct ot_mesh_output *output);
    bool holds_points, holds_curves, holds_triangles;
    bool holds_solids; /* its users expect a closed surface */
    bool is_binary, is_single;
} ot_mesh_codec;

extern const ot_mesh_codec ot_obj_mesh, ot_off_mesh, ot_ply_mesh, ot_stl_mesh, ot_geojson_mesh,
    ot_svg_mesh;
ot_line_probe ot_probe_obj, ot_probe_off, ot_probe_stl;
ot_probe ot_probe_ply, ot_probe_bare_off;

#endif
