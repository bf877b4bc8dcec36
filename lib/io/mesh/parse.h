/* A mesh from a stream in any of the mesh formats. */
#ifndef OT_IO_MESH_PARSE_H
#define OT_IO_MESH_PARSE_H

#include <orthant/mesh.h>
#include <orthant/world.h>

#include "stream/source.h"

/* Does the stream seem to be in one of these formats? */
bool ot_is_mesh(ot_source *source);

/* Reads one to its end. The elements are its faces; without those, or with `prefer_lines`, its
 * lines; without those, its vertices. `world`, unless NULL, gets its coordinate system. */
ot_status ot_mesh_parse_placed(ot_mesh *out, ot_world *world, ot_source *source, bool prefer_lines);

static inline ot_status ot_mesh_parse(ot_mesh *out, ot_source *source, bool prefer_lines)
{
    return ot_mesh_parse_placed(out, NULL, source, prefer_lines);
}

#endif
