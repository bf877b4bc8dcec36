/* Geometry from a mesh file or a table. */
#ifndef OT_IO_MESH_READ_H
#define OT_IO_MESH_READ_H

#include <orthant/io.h>

#include "stream/source.h"

/* ot_mesh_read() on an open source. `expected_dim`, unless 0, is what other input suggests. */
ot_status ot_mesh_read_from(ot_mesh *out, ot_source *source, const ot_mesh_options *options,
                            int expected_dim);

#endif
