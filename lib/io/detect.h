/* Telling a format from the start of a stream, without consuming it. */
#ifndef OT_IO_DETECT_H
#define OT_IO_DETECT_H

#include "io/formats.h"

/* Waits for nothing beyond the first line that holds a number, so a coprocess is not stalled.
 * Text that no format claims, and an empty stream, are "text". */
const ot_format *ot_detect(ot_source *source);

static inline bool ot_format_is(const ot_format *format, const char *name)
{
    return strcmp(format->name, name) == 0;
}

/* Text that has no reader of its own. Once its columns are named, it is a table like any other. */
static inline bool ot_format_is_other_text(const ot_format *format)
{
    return format->probe_line && !format->grid && !format->mesh && !format->graph;
}

/* Fails, saying what the stream is, and what to do about it or what was expected. */
ot_status ot_fail_format(ot_source *source, ot_data_kind expected);

#endif
