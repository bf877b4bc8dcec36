/* Splines on open streams. Messages go to the stream's ot_error. */
#ifndef OT_IO_SPLINE_FORMAT_H
#define OT_IO_SPLINE_FORMAT_H

#include "data/spline.h"
#include "stream/sink.h"
#include "stream/source.h"

#define OT_SPLINE_SIGNATURE "orthant thb"
enum { OT_SPLINE_VERSION = 1 };

bool ot_is_spline(ot_source *source);
ot_status ot_spline_read_from(ot_spline *out, ot_source *source);

typedef ot_status ot_spline_writer(ot_sink *sink, const ot_spline *spline);
ot_spline_writer ot_write_gismo, ot_write_mesh_svg;

/* The writer that a name, or else a path, asks for. Fails with OT_EOPTION. */
ot_status ot_spline_writer_find(ot_spline_writer **writer, const char *name, const char *path,
                                ot_error *err);

#endif
