#include "stream/decoders.h"

ot_status ot_source_open(ot_source *source, const char *path, ot_error *err)
{
    ot_source_open_plain(source, path, err);
    ot_decode_if_gzip(source);
    ot_decode_if_unicode(source);
    return source->status;
}
