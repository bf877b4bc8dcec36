/* The encodings that a source undoes. A failure sticks to the source. */
#ifndef OT_STREAM_DECODERS_H
#define OT_STREAM_DECODERS_H

#include "stream/source.h"

void ot_decode_gzip(ot_source *source);
void ot_decode_if_gzip(ot_source *source);

/* Drops a byte-order mark, and turns UTF-16 into UTF-8. */
void ot_decode_if_unicode(ot_source *source);

#endif
