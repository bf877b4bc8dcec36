/* A 2-D SEG-Y section or model: the traces run along x, and their samples along y. */
#include <math.h>

#include "io/binary.h"
#include "io/grid/format.h"

enum {
    TEXT_SIZE = 3200,
    HEADER_SIZE = 3600,
    TRACE_HEADER_SIZE = 240,

    /* Places in the file's header, */
    INTERVAL = 3216,
    SAMPLES = 3220,
    FORMAT = 3224,
    REVISION = 3500,
    MORE_TEXTS = 3504,
    MORE_TRACE_HEADERS = 3506,
    /* and in a trace's. */
    TRACE_SAMPLES = 114,
    INLINE = 188,
    CROSSLINE = 192,

    IBM_FLOAT = 1,
    UNCOUNTED = 0xffff
};

/* By the format's code. IBM's floats are first read as their bits. */
static const ot_scalar sample_types[] = {
    [IBM_FLOAT] = {'u', 4, false}, [2] = {'i', 4, false},  [3] = {'i', 2, false},
    [5] = {'f', 4, false},         [6] = {'f', 8, false},  [8] = {'i', 1, false},
    [9] = {'i', 8, false},         [10] = {'u', 4, false}, [11] = {'u', 2, false},
    [12] = {'u', 8, false},        [16] = {'u', 1, false}};

static size_t short_at(const char *bytes, bool big_endian)
{
    return (size_t)ot_scalar_at(bytes, (ot_scalar){'u', 2, big_endian});
}

/* The format's code is small, which tells the byte order. 0 if it is no code. */
static size_t format_code(const char *header, bool *big_endian)
{
    *big_endian = header[FORMAT] == 0;
    size_t code = short_at(header + FORMAT, *big_endian);
    return code < OT_COUNT(sample_types) ? code : 0;
}

/* There is no signature. The text at the start is blank, or in EBCDIC, or cards that start with C
 * and have no line ends. Only such a start, or the name, is worth waiting for the rest. */
static bool may_be_segy(ot_source *source)
{
    enum { UNBROKEN = 512 };
    if (ot_text_is_among(ot_path_extension(source->name), "sgy segy"))
        return true;
    ot_text line;
    if (!ot_source_need(source, 1) || !strchr("C\xc3 @", *source->unread.at) ||
        !ot_source_peek_line(source, &(size_t){0}, &line) || ot_text_length(line) < UNBROKEN)
        return false;
    return *line.at == 'C' || *line.at == '\xc3' || memcmp(line.at, line.at + 1, UNBROKEN - 1) == 0;
}

bool ot_probe_segy(ot_source *source)
{
    bool big_endian;
    return may_be_segy(source) && ot_source_need(source, HEADER_SIZE) &&
           format_code(source->unread.at, &big_endian);
}

/* A sign, a power of 16 in excess of 64, and a fraction of 24 bits. */
static double from_ibm(uint32_t bits)
{
    double size = ldexp(bits & 0xffffff, 4 * ((int)(bits >> 24 & 127) - 64) - 24);
    return bits >> 31 ? -size : size;
}

/* In a volume, both line numbers change, and one of them comes round again. */
typedef struct {
    char first[8];
    bool has_changed[2], has_returned;
} line_numbers;

static bool is_volume(line_numbers *lines, const char *trace, bool is_first)
{
    if (is_first)
        memcpy(lines->first, trace + INLINE, sizeof lines->first);
    for (size_t i = 0; i < 2; i++) {
        bool differs = memcmp(lines->first + 4 * i, trace + (i ? CROSSLINE : INLINE), 4) != 0;
        lines->has_returned |= lines->has_changed[i] && !differs;
        lines->has_changed[i] |= differs;
    }
    return lines->has_returned && lines->has_changed[0] && lines->has_changed[1];
}

/* Some writers leave the number of samples out of one header or the other. */
static ot_status read_traces(ot_stored_grid *stored, ot_source *source, ot_scalar type)
{
    size_t *samples = &stored->axes[0].size, *traces = &stored->axes[1].size, first_own = 0;
    line_numbers lines = {0};
    for (; ot_source_need(source, 1); ++*traces) {
        const char *trace = ot_source_take(source, TRACE_HEADER_SIZE);
        if (!trace)
            return ot_source_fail_at(source, 0, "trace %zu stops short; the file is truncated",
                                     *traces + 1);
        size_t own = short_at(trace + TRACE_SAMPLES, type.big_endian);
        first_own = *traces ? first_own : own;
        *samples = *samples ? *samples : own;
        if (own && first_own && own != first_own)
            return ot_source_fail_at(source, 0, "trace %zu has %zu samples, and the first %zu",
                                     *traces + 1, own, first_own);
        if (is_volume(&lines, trace, *traces == 0))
            return ot_source_fail_at(source, 0,
                                     "this is a 3-D SEG-Y volume, and only 2-D lines are "
                                     "read; save it as npy with segyio");
        if (ot_scalars_read(&stored->values, source, *samples, type) != OT_OK)
            break;
    }
    return source->status;
}

/* Before revision 1 the count's place was free for other uses, and yet segyio counts there under
 * revision 0. So the count holds, unless a trace plainly comes next. */
static ot_status drop_texts(ot_source *source, size_t count, size_t samples, bool big_endian)
{
    if (count == 0 || (samples > 0 && ot_source_need(source, TRACE_HEADER_SIZE) &&
                       short_at(source->unread.at + TRACE_SAMPLES, big_endian) == samples))
        return source->status;
    if (count == UNCOUNTED)
        return ot_source_fail_at(source, 0,
                                 "SEG-Y that does not count its text headers is not read");
    return ot_source_drop(source, count * TEXT_SIZE)
               ? OT_OK
               : ot_source_fail_at(source, 0, "the text headers stop short; the file is truncated");
}

static ot_status read_segy(ot_stored_grid *stored, ot_source *source)
{
    const char *header = ot_source_take(source, HEADER_SIZE);
    bool big_endian = true;
    size_t code = header ? format_code(header, &big_endian) : 0, count;
    ot_scalar type = sample_types[code];
    if (!header || !type.size)
        return ot_source_fail_at(source, 0, "SEG-Y's sample format %zu is not read", code);
    type.big_endian = big_endian;
    size_t interval = short_at(header + INTERVAL, big_endian);
    size_t texts = short_at(header + MORE_TEXTS, big_endian);
    if (header[REVISION] == 2 && memcmp(header + MORE_TRACE_HEADERS, (char[4]){0}, 4) != 0)
        return ot_source_fail_at(source, 0, "SEG-Y with several headers to a trace is not read");
    stored->rank = 2;
    stored->axes[0] = (ot_file_axis){short_at(header + SAMPLES, big_endian), 1, false};
    stored->frame = (ot_frame){.dim = 2, .spacing = {1, 1, 1}};

    ot_status status = drop_texts(source, texts, stored->axes[0].size, big_endian);
    if (status == OT_OK)
        status = read_traces(stored, source, type);
    if (status == OT_OK)
        status = ot_stored_grid_count(stored, source, &count);
    for (size_t i = 0; code == IBM_FLOAT && i < stored->values.count; i++)
        stored->values.items[i] = from_ibm((uint32_t)stored->values.items[i]);
    if (status != OT_OK || stored->options.has_spacing)
        return status;
    return ot_source_note(source, 0,
                          "traces and samples are taken to be 1 apart, as SEG-Y's interval (%zu) "
                          "has no sure unit; give `spacing`",
                          interval);
}

const ot_grid_codec ot_segy_grid = {.read = read_segy};
