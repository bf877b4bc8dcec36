/* XYZ and PTS both start with a line that holds only a count, as a list of keys does too. So their
 * probes look no further than what has arrived, unless the file's name promises more. */
#ifndef OT_IO_POINTS_COUNTED_H
#define OT_IO_POINTS_COUNTED_H

#include "io/points/format.h"

/* Gives the two lines after such a count. The second is empty if there is none. */
static inline bool ot_peek_counted(ot_source *source, ot_text lines[2])
{
    enum { LONGEST_COUNT = 80, WINDOW = 1 << 16 };
    ot_source_need(
        source, ot_text_is_among(ot_path_extension(source->name), "xyz extxyz pts") ? WINDOW : 1);
    ot_text rest = ot_text_head(source->unread, WINDOW);
    char ending = ot_text_has(rest, '\n') ? '\n' : '\r';
    ot_text first = ot_text_take_until(&rest, ending);
    size_t count;
    lines[0] = ot_text_trimmed(ot_text_take_until(&rest, ending));
    lines[1] = ot_text_trimmed(ot_text_take_until(&rest, ending));
    return ot_text_length(first) < LONGEST_COUNT && ot_text_to_size(ot_text_trimmed(first), &count);
}

/* How many words the line has, if all are numbers; else 0. */
static inline size_t ot_count_numbers(ot_text line)
{
    size_t count = 0;
    for (ot_text word; word = ot_text_take_word(&line), !ot_text_is_empty(word); count++)
        if (!ot_text_is_real(word))
            return 0;
    return count;
}

static inline bool ot_take_count(ot_source *source, size_t *count, const char *things)
{
    ot_text line;
    if (ot_source_line(source, &line) && ot_text_to_size(ot_text_trimmed(line), count))
        return true;
    (void)ot_source_fail(source, "expected the number of %s; the count above may be too low",
                         things);
    return false;
}

#endif
