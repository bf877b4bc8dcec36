/* The Point Cloud Library's PCD, in its three encodings. A point that was not measured is NaN. */
#include <stdio.h>

#include "io/binary.h"
#include "io/points/format.h"
#include "stream/decoders.h"

typedef enum { FIELDS, SIZE, TYPE, COUNT, WIDTH, HEIGHT, POINTS, DATA, KEYS } key;

static const char *const key_names[KEYS] = {"FIELDS COLUMNS", "SIZE",   "TYPE",   "COUNT",
                                            "WIDTH",          "HEIGHT", "POINTS", "DATA"};

/* At most 264 bytes come of 3. */
enum { BEST_LZF_RATIO = 88, MOST_VALUES = 1 << 16 };

typedef struct {
    ot_table_reader *reader;
    ot_bytes lines[KEYS]; /* what follows each keyword */
    ot_sizes field_sizes; /* in bytes */
    size_t points, record_size;
} pcd_file;

/* Its first line that is no comment is VERSION or FIELDS, and DATA comes soon after. */
bool ot_probe_pcd(ot_source *source)
{
    enum { LINES_PROBED = 30 };
    bool may_be = ot_source_starts_with(source, "#") || ot_source_starts_with(source, "VERSION") ||
                  ot_source_starts_with(source, "FIELDS");
    ot_text line;
    for (size_t offset = 0, i = 0;
         may_be && i < LINES_PROBED && ot_source_peek_line(source, &offset, &line); i++) {
        ot_text word = ot_text_take_word(&line);
        if (ot_text_is(word, "DATA"))
            return ot_text_is_among(ot_text_trimmed(line), "ascii binary binary_compressed");
        may_be = ot_text_is_empty(word) || *word.at == '#' ||
                 ot_text_is_among(
                     word, "version fields columns size type count width height viewpoint points");
    }
    return false;
}

static ot_text value_of(const pcd_file *pcd, key which)
{
    const ot_bytes *line = &pcd->lines[which];
    return line->count ? ot_text_trimmed((ot_text){line->items, line->items + line->count})
                       : ot_text_of("");
}

static ot_status read_header(pcd_file *pcd)
{
    ot_source *source = pcd->reader->source;
    for (ot_text line; !pcd->lines[DATA].count;) {
        if (!ot_source_line(source, &line))
            return ot_source_fail(source, "the PCD header has no DATA; the file is truncated");
        ot_text word = ot_text_take_word(&line);
        for (key which = 0; which < KEYS; which++)
            if (ot_text_is_among(word, key_names[which]) &&
                !ot_bytes_append(&pcd->lines[which], line.at, ot_text_length(line)))
                return ot_source_fail_memory(source);
    }
    size_t width, height = 1;
    if (ot_text_to_size(value_of(pcd, POINTS), &pcd->points))
        return OT_OK;
    if (!ot_text_to_size(value_of(pcd, WIDTH), &width) ||
        (pcd->lines[HEIGHT].count && !ot_text_to_size(value_of(pcd, HEIGHT), &height)))
        return ot_source_fail_at(source, 0, "the PCD header does not count its points");
    pcd->points = ot_size_product(width, height);
    return OT_OK;
}

/* A field of several values gives columns name_1 and so on. In binary, "_" is padding, and a colour
 * is four bytes that only pretend to be a float. */
static void add_columns(pcd_file *pcd, ot_text name, ot_scalar type, size_t count, bool is_text)
{
    if (ot_text_is_among(name, "rgb rgba") && type.size == 4)
        type.kind = 'u';
    for (size_t i = 0; i < count && (is_text || !ot_text_is(name, "_")); i++) {
        char column[64];
        int length = snprintf(column, sizeof column, "%.*s", OT_QUOTE(name));
        if (count > 1)
            snprintf(column + length, sizeof column - (size_t)length, "_%zu", i + 1);
        ot_records_add_field(pcd->reader, column,
                             (ot_record_field){pcd->record_size + i * type.size, .type = type});
    }
}

static ot_status declare_fields(pcd_file *pcd, bool is_text)
{
    ot_source *source = pcd->reader->source;
    ot_text names = value_of(pcd, FIELDS), sizes = value_of(pcd, SIZE), types = value_of(pcd, TYPE),
            counts = value_of(pcd, COUNT);
    while (source->status == OT_OK && !ot_text_is_empty(names)) {
        ot_text name = ot_text_take_word(&names), kind = ot_text_take_word(&types);
        size_t size = sizeof(float), count = 1;
        bool is_read =
            (!pcd->lines[SIZE].count || ot_text_to_size(ot_text_take_word(&sizes), &size)) &&
            (!pcd->lines[COUNT].count || ot_text_to_size(ot_text_take_word(&counts), &count));
        ot_scalar type = {(char)(ot_text_is_empty(kind) ? 'f' : ot_lower(*kind.at)),
                          (unsigned char)ot_size_min(size, UINT8_MAX), false};
        if (!is_read || !ot_scalar_is_valid(type) || count > MOST_VALUES ||
            pcd->reader->fields.count > MOST_VALUES)
            return ot_source_fail_at(source, 0,
                                     "the PCD field '%.*s' has no usable SIZE, TYPE and COUNT",
                                     OT_QUOTE(name));
        add_columns(pcd, name, type, count, is_text);
        pcd->record_size += count * size;
        if (!OT_PUSH(&pcd->field_sizes, count * size))
            return ot_source_fail_memory(source);
    }
    return pcd->reader->fields.count > 0
               ? source->status
               : ot_source_fail_at(source, 0, "the PCD header has no FIELDS");
}

static ot_status rewrite_text(pcd_file *pcd)
{
    ot_table_reader *reader = pcd->reader;
    ot_source *source = reader->source;
    ot_rewrite table = {.source = source};
    ot_bytes *names = &reader->layout.header;
    for (ot_text rest = {names->items, names->items + names->count}; !ot_text_is_empty(rest);)
        ot_rewrite_word(&table, ot_text_take_until(&rest, '\n'));
    ot_rewrite_end_row(&table);
    ot_free(names->items);
    *names = (ot_bytes){0};
    ot_text line;
    for (size_t done = 0;
         done < pcd->points && ot_counted_line(source, &line, done, pcd->points, "points");
         done++) {
        ot_rewrite_words(&table, line, reader->fields.count);
        ot_rewrite_end_row(&table);
    }
    ot_scalars_expect_end(source);
    reader->is_text = true;
    return ot_rewrite_finish(&table);
}

/* Lehmann's LZF: a control byte starts a run of literal bytes, or a copy of earlier ones. */
static bool expand_lzf(char *to, size_t size, const unsigned char *from, const unsigned char *end)
{
    size_t made = 0;
    while (from < end) {
        size_t control = *from++, length = control >> 5;
        if (length == 0) {
            if (control >= (size_t)(end - from) || control >= size - made)
                return false;
            memcpy(to + made, from, control + 1);
            made += control + 1, from += control + 1;
            continue;
        }
        if (end - from < 1 + (length == 7))
            return false;
        length += 2 + (length == 7 ? *from++ : 0);
        size_t back = ((control & 31) << 8 | *from++) + 1;
        if (back > made || length > size - made)
            return false;
        for (; length > 0; length--, made++)
            to[made] = to[made - back];
    }
    return made == size;
}

/* What is compressed is one field after another; they are dealt back into records. */
static ot_status expand(pcd_file *pcd)
{
    const ot_scalar word = {'u', 4, false};
    ot_source *source = pcd->reader->source;
    const char *bytes = ot_source_take(source, 2 * (size_t)word.size);
    size_t packed = bytes ? (size_t)ot_scalar_at(bytes, word) : 0;
    size_t size = bytes ? (size_t)ot_scalar_at(bytes + word.size, word) : 0;
    if (!bytes || !(bytes = ot_source_take(source, packed)))
        return ot_source_fail_at(source, 0,
                                 "the compressed data stops short; the file is truncated");
    if (size != ot_size_product(pcd->points, pcd->record_size) || size > BEST_LZF_RATIO * packed)
        return ot_source_fail_at(
            source, 0, "the compressed data does not hold the header's %zu points", pcd->points);

    ot_bytes records = {ot_alloc(size, 1), 0, size};
    char *fields = ot_alloc(size, 1);
    if (!fields || !records.items) {
        (void)ot_source_fail_memory(source);
    } else if (!expand_lzf(fields, size, (const unsigned char *)bytes,
                           (const unsigned char *)bytes + packed)) {
        (void)ot_source_fail_at(source, 0, "the compressed data is damaged");
    } else {
        for (size_t i = 0, at = 0; i < pcd->field_sizes.count; at += pcd->field_sizes.items[i++])
            for (size_t point = 0, length = pcd->field_sizes.items[i]; point < pcd->points; point++)
                memcpy(records.items + point * pcd->record_size + at,
                       fields + at * pcd->points + point * length, length);
        records.count = size;
    }
    ot_free(fields);
    return ot_source_replace(source, &records);
}

static ot_status open_pcd(ot_table_reader *reader, size_t *width)
{
    pcd_file pcd = {.reader = reader};
    reader->request.options.skip_missing = true;
    ot_status status = read_header(&pcd);
    bool is_text = ot_text_is(value_of(&pcd, DATA), "ascii");
    if (status == OT_OK)
        status = declare_fields(&pcd, is_text);
    if (status == OT_OK && ot_text_is(value_of(&pcd, DATA), "binary_compressed"))
        status = expand(&pcd);
    if (status == OT_OK)
        status = is_text ? rewrite_text(&pcd)
                         : ot_records_start(reader, pcd.points, pcd.record_size, width);
    for (key which = 0; which < KEYS; which++)
        ot_free(pcd.lines[which].items);
    ot_free(pcd.field_sizes.items);
    return status;
}

const ot_table_codec ot_pcd_table = {.open = open_pcd};
