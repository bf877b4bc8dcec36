#include "io/detect.h"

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
    /* PGM has binary values under a text header, and binary STL has no signature at all. */
    if (ot_source_looks_binary(source) && !(format && ot_format_is(format, "pgm")))
        return ot_format_named("stl");
    return format ? format : ot_format_named("text");
}

ot_status ot_fail_format(ot_source *source, ot_data_kind expected)
{
    const ot_format *format = ot_detect(source);
    if (format->advice)
        return ot_source_fail_at(source, 0, "this is %s; %s", format->description, format->advice);
    bool is_unknown = ot_format_is(format, "stl") && ot_source_looks_binary(source);
    const char *what = ot_text_is_empty(source->unread) ? "empty"
                       : is_unknown                     ? "binary data"
                                                        : format->description;
    return ot_source_fail_at(source, 0, "this is %s; %s are read from %s", what,
                             ot_data_kind_name(expected),
                             ot_formats_that(ot_format_reads, expected, ", ").text);
}
