/* Splines on open streams. Messages go to the stream's ot_error. */
#ifndef OT_IO_SPLINE_FORMAT_H
#define OT_IO_SPLINE_FORMAT_H

#include "data/spline.h"
#include "stream/sink.h"
#include "stream/source.h"

#define OT_SPLINE_SIGNATURE "orthant thb"
enum { OT_SPLINE_VERSION = 2 };

bool ot_is_spline(ot_source *source);

/* Here and below, `info` may be NULL. */
ot_status ot_spline_read_from(ot_spline *out, ot_spline_info *info, ot_source *source);

/* The lines of version 2: thb_info.c. The last two need an info. */
bool ot_spline_info_is_empty(const ot_spline_info *info);
ot_status ot_spline_info_read_line(ot_spline_info *info, ot_source *source, int dim, ot_text line);
void ot_spline_info_write(ot_sink *sink, const ot_spline_info *info, int dim);

typedef struct ot_spline_codec {
    ot_status (*read)(ot_spline *out, ot_spline_info *info, ot_source *source); /* may be NULL */
    ot_status (*write)(ot_sink *sink, const ot_spline *spline, const ot_spline_info *info);
} ot_spline_codec;

extern const ot_spline_codec ot_thb_spline, ot_gismo_spline, ot_svg_spline;

#endif
