/* Telling apart the formats that converters read. */
#include <limits.h>
#include <stdio.h>
#include <unistd.h>

#include "io/convert/converter.h"

static bool holds(ot_text text, const char *mark)
{
    while (!ot_text_is_empty(text) && !ot_text_starts_with(text, mark))
        text.at++;
    return !ot_text_is_empty(text);
}

static ot_text window_of(ot_source *source)
{
    enum { WINDOW = 1 << 16 };
    ot_source_need(source, WINDOW);
    return ot_text_head(source->unread, WINDOW);
}

/* Empty unless the text starts with `opening`, after any spaces. */
static ot_text document(ot_source *source, char opening)
{
    ot_source_need(source, 1);
    ot_text start = source->unread;
    ot_text_skip_spaces(&start);
    return !ot_text_is_empty(start) && *start.at == opening ? window_of(source) : ot_text_of("");
}

/* Its fourth version is an HDF5 file. */
bool ot_probe_netcdf(ot_source *source)
{
    if (ot_source_starts_with(source, "\x89HDF"))
        return holds(window_of(source), "_NCProperties") ||
               holds(window_of(source), "DIMENSION_SCALE") ||
               ot_text_is_among(ot_path_extension(source->name), "nc nc4 grd");
    return ot_source_starts_with(source, "CDF\1") || ot_source_starts_with(source, "CDF\2") ||
           ot_source_starts_with(source, "CDF\5");
}

static bool is_envi_header(const char *name, size_t length)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%.*s.hdr", (int)length, name);
    if (access(path, R_OK) != 0)
        return false;
    ot_source header;
    ot_source_open_plain(&header, path, NULL);
    bool is_envi = ot_source_starts_with(&header, "ENVI");
    ot_source_close(&header);
    return is_envi;
}

/* Its values are raw, and only the header beside them tells. Small 16-bit values look like UTF-16,
 * so what was being decoded starts again. */
bool ot_probe_envi(ot_source *source)
{
    const char *name = source->name;
    const char *dot = strrchr(ot_path_file_name(name), '.');
    if (source->is_standard ||
        (dot && !ot_text_is_among(ot_text_of(dot + 1), "envi img bil bip bsq dat bin raw")))
        return false;
    if (!is_envi_header(name, strlen(name)) && !(dot && is_envi_header(name, (size_t)(dot - name))))
        return false;
    return !source->inner || ot_source_reopen_plain(source) == OT_OK;
}

bool ot_probe_shapefile(ot_source *source)
{
    static const char code[8] = {0, 0, 0x27, 0x0a};
    return ot_source_looks_binary(source) && ot_source_need(source, sizeof code) &&
           memcmp(source->unread.at, code, sizeof code) == 0;
}

bool ot_probe_geojson(ot_source *source)
{
    ot_text text = document(source, '{');
    return holds(text, "\"FeatureCollection\"") || holds(text, "\"coordinates\"") ||
           holds(text, "\"features\"");
}

bool ot_probe_gltf(ot_source *source)
{
    ot_text text = document(source, '{');
    return holds(text, "\"asset\"") || holds(text, "\"bufferView");
}

bool ot_probe_collada(ot_source *source)
{
    return holds(document(source, '<'), "<COLLADA");
}

/* A zip archive. A thumbnail may come before the model. */
bool ot_probe_3mf(ot_source *source)
{
    ot_text start = window_of(source);
    return holds(start, "3D/") || holds(start, "Metadata/") ||
           ot_text_is(ot_path_extension(source->name), "3mf");
}
