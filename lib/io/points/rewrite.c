/* Putting a plain table in the place of a source. */
#include <stdio.h>

#include "io/points/format.h"
#include "stream/decoders.h"
#include "text/number.h"

void ot_rewrite_word(ot_rewrite *table, ot_text word)
{
    if (!ot_bytes_append(&table->text, word.at, ot_text_length(word)) ||
        !OT_PUSH(&table->text, ' '))
        (void)ot_source_fail_memory(table->source);
}

void ot_rewrite_number(ot_rewrite *table, double value)
{
    char text[OT_NUMBER_ROOM];
    ot_rewrite_word(table, (ot_text){text, ot_format_real(text, value, 0)});
}

void ot_rewrite_end_row(ot_rewrite *table)
{
    if (table->text.count > 0)
        table->text.items[table->text.count - 1] = '\n';
}

size_t ot_count_words(ot_text line)
{
    size_t count = 0;
    while (!ot_text_is_empty(ot_text_take_word(&line)))
        count++;
    return count;
}

void ot_rewrite_words(ot_rewrite *table, ot_text line, size_t width)
{
    size_t count = 0;
    for (ot_text word; word = ot_text_take_word(&line), !ot_text_is_empty(word) && *word.at != '#';
         count++)
        ot_rewrite_word(table, word);
    if (count != width)
        (void)ot_source_fail(table->source, "this row has %zu value%s, not %zu", count,
                             ot_plural(count), width);
    if (!table->first_line)
        table->first_line = table->source->line;
}

void ot_rewrite_end_header(ot_rewrite *table, size_t named, size_t width)
{
    for (size_t column = named; column < width; column++) {
        char name[OT_NUMBER_ROOM];
        snprintf(name, sizeof name, "column%zu", column + 1);
        ot_rewrite_word(table, ot_text_of(name));
    }
    ot_rewrite_end_row(table);
}

bool ot_counted_line(ot_source *source, ot_text *line, size_t done, size_t count,
                     const char *things)
{
    if (ot_has_more_lines(source) && ot_source_line(source, line))
        return true;
    (void)ot_source_fail(source, "the file stops after %zu of %zu %s; it is truncated", done, count,
                         things);
    return false;
}

bool ot_has_more_lines(ot_source *source)
{
    ot_text line;
    for (size_t next = 0; ot_source_peek_line(source, &next, &line); next = 0) {
        if (!ot_text_is_empty(ot_text_trimmed(line)))
            return true;
        ot_source_skip_lines(source, next, 1);
    }
    return false;
}

ot_status ot_rewrite_finish(ot_rewrite *table)
{
    ot_source_replace(table->source, &table->text);
    table->source->line = table->first_line > 2 ? table->first_line - 2 : 0;
    return table->source->status;
}

ot_status ot_rewrite_frame(ot_table_reader *reader, ot_frame_reader *read_frame)
{
    ot_source *source = reader->source;
    int asked = reader->request.options.frame;
    for (int frame = 1; frame < asked && source->status == OT_OK; frame++) {
        read_frame(reader, NULL);
        if (!ot_has_more_lines(source))
            return ot_source_fail_at(source, 0, "`frame` is %d, but there %s only %d", asked,
                                     frame == 1 ? "is" : "are", frame);
    }
    ot_rewrite table = {.source = source};
    read_frame(reader, &table);
    if (!asked && ot_has_more_lines(source))
        ot_source_note(source, 0,
                       "the first frame of a trajectory is read; `frame` chooses another");
    return ot_rewrite_finish(&table);
}

void ot_periodic_cell_finish(ot_periodic_cell *cell)
{
    const double rounding = 1e-9;
    cell->is_stated = true;
    for (int axis = 0; axis < 3; axis++) {
        const double *side = cell->sides[axis];
        cell->is_skewed |=
            fabs(side[(axis + 1) % 3]) + fabs(side[(axis + 2) % 3]) > rounding * fabs(side[axis]);
    }
}
