/* Formats that another program turns into one of ours, and back, as gzip does for tar.
 *
 * It is started with no shell, and its output is held in an unnamed temporary file until it has
 * ended well, so that a converter that dies cannot pass for a shorter file. */
#ifndef OT_IO_CONVERT_CONVERTER_H
#define OT_IO_CONVERT_CONVERTER_H

#include "io/formats.h"
#include "stream/sink.h"

typedef struct ot_converter {
    const char *program;
    const char *package; /* that it is built with */
    unsigned reads;      /* 1 << kind for what it gives */
} ot_converter;

extern const ot_converter ot_gdal_rasters, ot_gdal_vectors, ot_assimp_scenes;

/* Fails with OT_EOPTION, naming the package, unless the format's converter is there. */
ot_status ot_converter_check(const ot_format *format, ot_error *err);

/* Makes a source in `format` one in the format called `to`. `band` is 0, or the one to keep. */
ot_status ot_convert_source(ot_source *source, const ot_format *format, const char *to, int band);

/* Appends to `sink` what `spool` holds, converted to `format`. */
void ot_convert_spool(ot_sink *sink, ot_sink *spool, const ot_format *format, bool float32);

/* What tells these formats apart. */
ot_probe ot_probe_netcdf, ot_probe_envi, ot_probe_shapefile, ot_probe_geojson, ot_probe_gltf,
    ot_probe_collada, ot_probe_3mf;

#endif
