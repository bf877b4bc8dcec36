#include "io/detect.h"

#include <math.h>

#include "stream/scalar.h"

enum { LINES_PROBED = 100, MARK_WINDOW = 1 << 16 };

static bool has_mark(ot_source *source, const char *mark)
{
    ot_source_need(source, MARK_WINDOW);
    ot_text window = ot_text_head(source->unread, MARK_WINDOW);
    while (!ot_text_is_empty(window) && !ot_text_starts_with(window, mark))
        window.at++;
    return !ot_text_is_empty(window);
}

static const ot_format *by_signature(ot_source *source)
{
    const ot_format *format;
    for (size_t i = 0; (format = ot_format_at(i)); i++)
        if ((format->magic || format->probe) &&
            (!format->magic || ot_source_starts_with(source, format->magic)) &&
            (!format->mark || has_mark(source, format->mark)) &&
            (!format->probe || format->probe(source)))
            break;
    return format;
}

/* NULL if the line settles nothing. A table may have any words above its first numbers. */
static const ot_format *by_line(ot_text line, bool is_first)
{
    bool may_be_title = false;
    const ot_format *format;
    for (size_t i = 0; (format = ot_format_at(i)); i++) {
        ot_verdict verdict = format->probe_line ? format->probe_line(line, is_first) : OT_PROBE_NO;
        if (verdict == OT_PROBE_YES)
            return format;
        may_be_title |= verdict == OT_PROBE_LATER;
    }
    for (; !may_be_title && !ot_text_is_empty(line); line.at++)
        if (ot_is_digit(*line.at))
            return ot_format_named("text");
    return NULL;
}

static const ot_format unknown_binary = {
    "binary", "binary data of no known format, or text with a NUL byte", .extensions = ""};

enum { STL_HEADER = 84, STL_TRIANGLE = 50, STL_NORMAL = 12, TRIANGLES_PROBED = 64 };

/* Other numbers, cut up as triangles, soon give a size that no model has. */
static bool are_triangles(const char *bytes, size_t count)
{
    bool has_size = false;
    for (; count > 0; count--, bytes += STL_TRIANGLE) {
        double corners[9];
        ot_scalars_decode(corners, bytes + STL_NORMAL, OT_COUNT(corners),
                          (ot_scalar){'f', 4, false});
        for (size_t i = 0; i < OT_COUNT(corners); i++) {
            if (corners[i] != 0 && !(fabs(corners[i]) > 1e-35 && fabs(corners[i]) < 1e12))
                return false;
            has_size |= corners[i] != 0;
        }
    }
    return has_size;
}

/* Binary STL has no signature. Its name, its length or its first triangles must speak for it. */
static bool is_binary_stl(ot_source *source)
{
    if (ot_text_is(ot_path_extension(source->name), "stl") ||
        ot_source_starts_with(source, "solid"))
        return true;
    bool is_long = ot_source_need(source, STL_HEADER + TRIANGLES_PROBED * STL_TRIANGLE);
    size_t length = ot_text_length(source->unread);
    if (length < STL_HEADER)
        return false;
    double claimed;
    ot_scalars_decode(&claimed, source->unread.at + STL_HEADER - 4, 1, (ot_scalar){'u', 4, false});
    size_t count = ot_size_min((length - STL_HEADER) / STL_TRIANGLE, TRIANGLES_PROBED);
    if (!is_long && (double)length == STL_HEADER + claimed * STL_TRIANGLE)
        return true;
    return are_triangles(source->unread.at + STL_HEADER, count);
}

const ot_format *ot_detect(ot_source *source)
{
    const ot_format *format = by_signature(source);
    if (format)
        return format;

    ot_text line;
    for (size_t offset = 0, judged = 0; !format && judged < LINES_PROBED;) {
        bool is_hopeless = ot_source_looks_binary(source) && *source->unread.at != 'P';
        if (is_hopeless || !ot_source_peek_line(source, &offset, &line))
            break;
        line = ot_text_trimmed(line);
        if (!ot_text_is_empty(line) && *line.at != '#')
            format = by_line(line, judged++ == 0);
    }
    /* PGM has binary values under a text header. */
    if (ot_source_looks_binary(source) && !(format && ot_format_is(format, "pgm")))
        return is_binary_stl(source) ? ot_format_named("stl") : &unknown_binary;
    return format ? format : ot_format_named("text");
}

ot_status ot_fail_format(ot_source *source, ot_data_kind expected)
{
    const ot_format *format = ot_detect(source);
    if (format->advice)
        return ot_source_fail_at(source, 0, "this is %s; %s", format->description, format->advice);
    if (format == &unknown_binary && (expected == OT_TABLES || expected == OT_MESHES))
        return ot_source_fail_at(source, 0, "this is %s; for numbers without a header, give `raw`",
                                 format->description);
    const char *what = ot_text_is_empty(source->unread) ? "empty" : format->description;
    return ot_source_fail_at(source, 0, "this is %s; %s are read from %s", what,
                             ot_data_kind_name(expected),
                             ot_formats_that(ot_format_reads, expected, ", ").text);
}
