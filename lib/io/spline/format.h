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

typedef struct ot_spline_codec {
    ot_status (*read)(ot_spline *out, ot_source *source); /* may be NULL */
    ot_status (*write)(ot_sink *sink, const ot_spline *spline);
} ot_spline_codec;

extern const ot_spline_codec ot_thb_spline, ot_gismo_spline, ot_svg_spline;

#endif
