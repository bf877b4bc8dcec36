/* ASPRS LAS 1.0 to 1.4, point formats 0 to 10. Waveforms and extra bytes are passed over. */
#include "io/binary.h"
#include "io/points/format.h"

enum {
    MINOR_VERSION = 25,
    HEADER_SIZE = 94,
    DATA_OFFSET = 96,
    POINT_FORMAT = 104,
    RECORD_SIZE = 105,
    COUNT = 107,
    SCALES = 131,
    OFFSETS = 155,
    SHORTEST_HEADER = 227,
    WIDE_COUNT = 247, /* since 1.4 */
    FIRST_WIDE_FORMAT = 6
};

/* A format's size, and where it has these; 0 if it has none. */
static const struct {
    unsigned char size, time, color, infrared;
} point_formats[] = {{20, 0, 0, 0},    {28, 20, 0, 0},  {26, 0, 20, 0},  {34, 20, 28, 0},
                     {57, 20, 0, 0},   {63, 20, 28, 0}, {30, 22, 0, 0},  {36, 22, 30, 0},
                     {38, 22, 30, 36}, {59, 22, 0, 0},  {67, 22, 30, 36}};

#define BYTE(place)                                                                                \
    {                                                                                              \
        place, .type = { 'u', 1, false }                                                           \
    }
#define SHORT(place)                                                                               \
    {                                                                                              \
        place, .type = { 'u', 2, false }                                                           \
    }
#define BITS(place, first, count)                                                                  \
    {                                                                                              \
        place, {'u', 1, false}, .shift = (first), .bits = (count)                                  \
    }

/* In formats 0 to 5, and in the later ones. */
static const struct {
    const char *name;
    ot_record_field field[2];
} common_fields[] = {
    {"intensity", {SHORT(12), SHORT(12)}},
    {"return_number", {BITS(14, 0, 3), BITS(14, 0, 4)}},
    {"number_of_returns", {BITS(14, 3, 3), BITS(14, 4, 4)}},
    {"classification", {BITS(15, 0, 5), BYTE(16)}},
    {"scan_angle", {{16, .type = {'i', 1, false}}, {18, {'i', 2, false}, .divisor = 1 / 0.006}}},
    {"user_data", {BYTE(17), BYTE(17)}},
    {"point_source_id", {SHORT(18), SHORT(20)}},
};

static size_t whole_at(const char *bytes, unsigned char size)
{
    return (size_t)ot_min(ot_scalar_at(bytes, (ot_scalar){'u', size, false}), 0x1p62);
}

/* Dividing by 100, where the file says to multiply by 0.01, gives the decimal that was meant. */
static ot_status add_coordinates(ot_table_reader *reader, const char *header)
{
    const ot_scalar real = {'f', sizeof(double), false};
    for (size_t axis = 0; axis < 3; axis++) {
        double scale = ot_scalar_at(header + SCALES + axis * real.size, real), divisor = 1 / scale;
        if (fabs(divisor - round(divisor)) < 1e-15 * fabs(divisor))
            divisor = round(divisor);
        double offset = ot_scalar_at(header + OFFSETS + axis * real.size, real) * divisor;
        if (!isfinite(scale) || !isfinite(offset))
            return ot_source_fail_at(reader->source, 0,
                                     "the LAS header has no usable scale and offset");
        ot_records_add_field(
            reader, (char[]){"xyz"[axis], '\0'},
            (ot_record_field){4 * axis, {'i', 4, false}, .offset = offset, .divisor = divisor});
    }
    return reader->source->status;
}

static void add_attributes(ot_table_reader *reader, size_t format)
{
    static const char *const colors[] = {"red", "green", "blue"};
    for (size_t i = 0; i < OT_COUNT(common_fields); i++)
        ot_records_add_field(reader, common_fields[i].name,
                             common_fields[i].field[format >= FIRST_WIDE_FORMAT]);
    if (point_formats[format].time)
        ot_records_add_field(
            reader, "gps_time",
            (ot_record_field){point_formats[format].time, .type = {'f', 8, false}});
    for (size_t i = 0; point_formats[format].color && i < OT_COUNT(colors); i++)
        ot_records_add_field(reader, colors[i],
                             (ot_record_field)SHORT(point_formats[format].color + 2 * i));
    if (point_formats[format].infrared)
        ot_records_add_field(reader, "nir", (ot_record_field)SHORT(point_formats[format].infrared));
}

static ot_status open_las(ot_table_reader *reader, size_t *width)
{
    ot_source *source = reader->source;
    bool is_whole = ot_source_need(source, SHORTEST_HEADER);
    size_t header_size = is_whole ? whole_at(source->unread.at + HEADER_SIZE, 2) : 0;
    if (!is_whole || !ot_source_need(source, header_size))
        return ot_source_fail_at(source, 0, "the LAS header stops short; the file is truncated");
    const char *header = source->unread.at;
    size_t format = whole_at(header + POINT_FORMAT, 1), size = whole_at(header + RECORD_SIZE, 2);
    size_t count = whole_at(header + COUNT, 4), start = whole_at(header + DATA_OFFSET, 4);
    if (header[MINOR_VERSION] >= 4 && header_size >= WIDE_COUNT + 8 &&
        whole_at(header + WIDE_COUNT, 8) > 0)
        count = whole_at(header + WIDE_COUNT, 8);
    if (format >= OT_COUNT(point_formats) || size < point_formats[format].size ||
        start < SHORTEST_HEADER)
        return ot_source_fail_at(
            source, 0, "the LAS header is damaged: point format %zu, in %zu bytes from byte %zu",
            format, size, start);

    bool may_have_trailer = header[MINOR_VERSION] >= 3;
    if (add_coordinates(reader, header) == OT_OK)
        add_attributes(reader, format);
    if (!ot_source_drop(source, start))
        return ot_source_fail_at(source, 0, "the points are not there; the file is truncated");
    size_t left;
    if (!may_have_trailer && ot_source_size_left(source, &left) && left / size > count)
        ot_source_note(source, 0,
                       "the %zu points that the header counts are read, though %zu follow", count,
                       left / size);
    return ot_records_start(reader, count, size, width);
}

const ot_table_codec ot_las_table = {.open = open_las};
