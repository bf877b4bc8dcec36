/* The encodings that a source undoes. A failure sticks to the source. */
#ifndef OT_STREAM_DECODERS_H
#define OT_STREAM_DECODERS_H

#include "stream/sink.h"
#include "stream/source.h"

void ot_decode_gzip(ot_source *source);
void ot_decode_if_gzip(ot_source *source);

/* Drops a byte-order mark, and turns UTF-16 into UTF-8. */
void ot_decode_if_unicode(ot_source *source);

/* Drops the rest of the source, and has it give these bytes instead. It takes them over, also on
 * failure. */
ot_status ot_source_replace(ot_source *source, ot_bytes *bytes);

/* Reads a spool from its start. Close the source even if this fails. */
ot_status ot_source_open_spool(ot_source *source, ot_sink *spool);

#endif
