/* Rows as text. Threads format chunks of rows side by side, and the chunks go out in order. */
#include <stdalign.h>
#include <stdio.h>

#include "base/parallel.h"
#include "base/unroll.h"
#include "io/table/format.h"
#include "text/bigint_text.h"
#include "text/number.h"

enum { CHUNK_VALUES = 1 << 14, CHUNKS_PER_THREAD = 2 };

/* Every cell is followed by a separator; ending the row turns the last into a newline. */
typedef struct ot_text_chunk {
    alignas(OT_CACHE_LINE) ot_bytes text;
    ot_cells cells; /* scratch */
} chunk;

static bool put_cell(ot_bytes *text, ot_text cell, char separator)
{
    return ot_put_cell(text, cell, separator, true);
}

static bool end_row(ot_bytes *text, size_t row_start)
{
    text->count -= text->count > row_start;
    return OT_PUSH(text, '\n');
}

static void change_mark(char *at, const char *end, char from, char to)
{
    for (; at < end; at++)
        if (*at == from)
            *at = to;
}

/* Needs OT_BIGINT_ROOM, and returns the end of the separator. */
OT_INLINE char *format_value(char *start, ot_dialect dialect, int digits, ot_value value,
                             ot_column_type type)
{
    char *end = type == OT_REAL      ? ot_format_real(start, value.real, digits)
                : type == OT_WHOLE   ? ot_format_integer(start, (int64_t)value.real)
                : type == OT_KEY     ? ot_format_unsigned(start, value.key)
                : type == OT_INTEGER ? ot_format_integer(start, value.integer)
                                     : ot_format_bigint(start, *value.wide_key);
    if (dialect.mark == ',')
        change_mark(start, end, '.', ',');
    *end = dialect.separator;
    return end + 1;
}

static inline void put_value(ot_bytes *text, const ot_table_writer *writer, ot_value value,
                             ot_column_type type)
{
    char *end =
        format_value(text->items + text->count, writer->dialect, writer->style.digits, value, type);
    text->count = (size_t)(end - text->items);
}

/* Results go after the last cell, not after a comment or a stray separator. */
static bool put_verbatim(chunk *out, const ot_table_writer *writer, ot_text record)
{
    char separator = writer->dialect.separator;
    size_t width = writer->style.echo->layout.width;
    if (writer->style.column_count > 0 && !ot_text_is_empty(record) &&
        (ot_text_has(record, '#') || record.end[-1] == separator)) {
        if (!ot_record_split(&out->cells, record, &writer->style.echo->layout.dialect))
            return false;
        ot_text last = out->cells.items[ot_size_min(width, out->cells.count) - 1];
        record.end = last.end + (last.end < record.end && *last.end == '"');
    }
    return ot_bytes_append(&out->text, record.at, ot_text_length(record)) &&
           OT_PUSH(&out->text, separator);
}

static bool put_converted(chunk *out, const ot_table_writer *writer, ot_text record)
{
    const ot_table_layout *layout = &writer->style.echo->layout;
    char separator = writer->dialect.separator;
    bool done = ot_record_split(&out->cells, record, &layout->dialect);
    for (size_t i = 0; done && i < ot_size_min(layout->width, out->cells.count); i++) {
        ot_text cell = out->cells.items[i];
        double value;
        char mark;
        if (!ot_cell_to_real(cell, layout->dialect.separator, &value, &mark)) {
            done = put_cell(&out->text, cell, separator);
            continue;
        }
        cell = ot_text_trimmed(cell);
        size_t start = out->text.count;
        done = ot_bytes_append(&out->text, cell.at, ot_text_length(cell));
        change_mark(out->text.items + start, out->text.items + out->text.count, ',', '.');
        done = done && OT_PUSH(&out->text, separator);
    }
    return done;
}

static bool put_echo(chunk *out, const ot_table_writer *writer, const ot_table_batch *batch,
                     size_t row)
{
    const ot_table_reader *input = writer->style.echo;
    if (input->is_text)
        return writer->echoes_verbatim
                   ? put_verbatim(out, writer, ot_table_batch_record(batch, row))
                   : put_converted(out, writer, ot_table_batch_record(batch, row));
    size_t width = input->layout.width;
    if (!OT_RESERVE(&out->text, width * OT_NUMBER_ROOM))
        return false;
    for (size_t column = 0; column < width; column++) {
        char *start = out->text.items + out->text.count;
        char *end = ot_format_real(start, batch->whole_rows.items[row * width + column], 0);
        *end++ = writer->dialect.separator;
        out->text.count += (size_t)(end - start);
    }
    return true;
}

typedef struct {
    const ot_table_writer *writer;
    const void *values;
    const ot_echo *echo;
    size_t first_row, end_row, rows_per_chunk;
} round_of_chunks;

static bool holds_only_numbers(const round_of_chunks *job)
{
    const ot_table_style *style = &job->writer->style;
    bool has_names = false;
    for (size_t column = 0; column < style->column_count; column++)
        has_names |= style->columns[column].type == OT_NAME;
    return style->column_count > 0 && !has_names && !job->echo && !job->writer->gaps;
}

/* The common case, whose place in the text stays in a register. */
static bool format_numbers(ot_bytes *text, const round_of_chunks *job, size_t first, size_t end)
{
    const ot_table_style style = job->writer->style;
    const ot_dialect dialect = job->writer->dialect;
    const void *values = job->values;
    if (!OT_RESERVE(text, (end - first) * style.column_count * OT_BIGINT_ROOM))
        return false;
    char *to = text->items + text->count;
    for (size_t i = first * style.column_count; i < end * style.column_count; to[-1] = '\n')
        for (size_t column = 0; column < style.column_count; column++)
            to = format_value(to, dialect, style.digits, ot_value_at(values, i++),
                              style.columns[column].type);
    text->count = (size_t)(to - text->items);
    return true;
}

static bool format_chunk(void *context, size_t index, int worker)
{
    (void)worker;
    const round_of_chunks *job = context;
    const ot_table_writer *writer = job->writer;
    const ot_column *columns = writer->style.columns;
    size_t width = writer->style.column_count;
    size_t first = job->first_row + index * job->rows_per_chunk;
    size_t end = ot_size_min(first + job->rows_per_chunk, job->end_row);
    chunk *out = &writer->chunks[index];
    if (holds_only_numbers(job))
        return format_numbers(&out->text, job, first, end);

    for (size_t row = first; row < end; row++) {
        size_t start = out->text.count;
        if (job->echo && !put_echo(out, writer, job->echo->batch, ot_echo_pick(job->echo, row)))
            return false;
        if (!OT_RESERVE(&out->text, width * OT_BIGINT_ROOM))
            return false;
        bool is_gap = writer->gaps && ot_table_batch_lacks(writer->gaps, row);
        for (size_t column = 0; column < width; column++) {
            ot_value value = ot_value_at(job->values, row * width + column);
            if (is_gap && columns[column].type != OT_REAL)
                put_value(&out->text, writer, (ot_value){.integer = -1}, OT_INTEGER);
            else if (columns[column].type != OT_NAME)
                put_value(&out->text, writer, value, columns[column].type);
            else if (!ot_put_cell(&out->text, ot_text_of(value.name), writer->dialect.separator,
                                  false) ||
                     !OT_RESERVE(&out->text, width * OT_BIGINT_ROOM))
                return false;
        }
        if (!end_row(&out->text, start))
            return false;
    }
    return true;
}

static void send(ot_table_writer *writer, size_t chunks, bool is_whole)
{
    if (!is_whole)
        ot_sink_fail_memory(writer->sink);
    for (size_t i = 0; i < chunks; i++) {
        ot_sink_write(writer->sink, writer->chunks[i].text.items, writer->chunks[i].text.count);
        writer->chunks[i].text.count = 0;
    }
}

static void put(ot_table_writer *writer, const void *values, size_t rows, const ot_echo *echo)
{
    round_of_chunks job = {.writer = writer, .values = values, .echo = echo};
    job.rows_per_chunk = ot_pieces(CHUNK_VALUES, writer->style.column_count + 1);
    while (job.end_row < rows && writer->sink->status == OT_OK) {
        job.first_row = job.end_row;
        job.end_row = ot_size_min(rows, job.first_row + writer->chunk_count * job.rows_per_chunk);
        size_t chunks = ot_pieces(job.end_row - job.first_row, job.rows_per_chunk);
        send(writer, chunks, ot_parallel_for(writer->style.threads, chunks, format_chunk, &job));
    }
}

void ot_text_output_list(ot_table_writer *writer, const void *values, size_t count,
                         ot_column_type type)
{
    ot_bytes *text = &writer->chunks[0].text;
    bool done = true;
    for (size_t i = 0; i < count && (done = OT_RESERVE(text, OT_BIGINT_ROOM)); i++)
        put_value(text, writer, ot_value_at(values, i), type);
    send(writer, 1, done && end_row(text, 0));
}

/* Without a header, coordinates are named for their axes and other columns by number. */
static bool put_echo_names(chunk *out, const ot_table_writer *writer)
{
    const ot_table_layout *layout = &writer->style.echo->layout;
    if (writer->echoes_verbatim && layout->header.count > 0) {
        ot_text header = {layout->header.items, layout->header.items + layout->header.count};
        if (ot_guess_separator(header) == writer->dialect.separator)
            return put_verbatim(out, writer, header);
    }
    bool done = true;
    for (size_t column = 0; done && column < layout->width; column++) {
        char name[OT_NUMBER_ROOM];
        if (!layout->names.count && layout->roles[column] >= 0 && layout->used <= 3)
            snprintf(name, sizeof name, "%c", "xyz"[layout->roles[column]]);
        else
            snprintf(name, sizeof name, "column%zu", column + 1);
        ot_text cell = layout->names.count ? layout->names.items[column] : ot_text_of(name);
        done = put_cell(&out->text, cell, writer->dialect.separator);
    }
    return done;
}

static bool wants_header(const ot_table_writer *writer)
{
    const ot_table_style *style = &writer->style;
    if (style->is_continuation || (style->column_count > 0 && !style->columns[0].name[0]))
        return false;
    return style->header || writer->format->table->separator != ' ' ||
           (writer->echoes_verbatim && style->echo->layout.header.count > 0);
}

static void begin(ot_table_writer *writer)
{
    size_t chunk_count = (size_t)writer->style.threads * CHUNKS_PER_THREAD;
    writer->chunks = ot_alloc_zeroed(chunk_count, sizeof *writer->chunks);
    if (!writer->chunks) {
        send(writer, 0, false);
        return;
    }
    writer->chunk_count = chunk_count;
    if (!wants_header(writer))
        return;

    chunk *out = writer->chunks;
    bool done = !writer->style.echo || put_echo_names(out, writer);
    for (size_t column = 0; done && column < writer->style.column_count; column++)
        done = put_cell(&out->text, ot_text_of(writer->style.columns[column].name),
                        writer->dialect.separator);
    send(writer, 1, done && end_row(&out->text, 0));
}

void ot_text_output_free(ot_table_writer *writer)
{
    for (size_t i = 0; i < writer->chunk_count; i++) {
        ot_free(writer->chunks[i].text.items);
        ot_free(writer->chunks[i].cells.items);
    }
    ot_free(writer->chunks);
}

const ot_table_codec ot_text_table = {.separator = ' ', .begin = begin, .put = put};
const ot_table_codec ot_csv_table = {.separator = ',', .begin = begin, .put = put};
const ot_table_codec ot_tsv_table = {.separator = '\t', .begin = begin, .put = put};
