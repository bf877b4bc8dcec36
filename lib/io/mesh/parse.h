/* A mesh from a stream in any of the mesh formats. */
#ifndef OT_IO_MESH_PARSE_H
#define OT_IO_MESH_PARSE_H

#include <orthant/io.h>

#include "stream/source.h"

/* Does the stream seem to be in one of these formats? */
bool ot_is_mesh(ot_source *source);

/* Reads one to its end. The elements are its faces; without those, or with `curves`, its
 * lines; without those, its vertices. */
ot_status ot_mesh_parse_as(ot_mesh *out, ot_source *source, const ot_mesh_options *options);

static inline ot_status ot_mesh_parse(ot_mesh *out, ot_source *source, bool prefer_lines)
{
    return ot_mesh_parse_as(out, source, &(ot_mesh_options){.curves = prefer_lines});
}

#endif
