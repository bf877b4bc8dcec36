/* Leica's PTS: scans, each a count and that many rows of x y z, an intensity and a colour. */
#include "io/points/counted.h"

bool ot_probe_pts(ot_source *source)
{
    ot_text lines[2];
    if (!ot_peek_counted(source, lines))
        return false;
    size_t width = ot_count_numbers(lines[0]);
    return width >= 2 && (ot_count_words(lines[1]) <= 1 || ot_count_numbers(lines[1]) == width);
}

static void name_columns(ot_rewrite *table, size_t width)
{
    ot_text names = ot_text_of(width == 6   ? "x y z red green blue"
                               : width == 5 ? "x y z"
                                            : "x y z intensity red green blue");
    size_t named = 0;
    for (; named < width && !ot_text_is_empty(names); named++)
        ot_rewrite_word(table, ot_text_take_word(&names));
    ot_rewrite_end_header(table, named, width);
}

static ot_status open_pts(ot_table_reader *reader, size_t *width)
{
    ot_source *source = reader->source;
    ot_rewrite table = {.source = source};
    ot_text line;
    for (size_t count; ot_has_more_lines(source) && ot_take_count(source, &count, "points");) {
        for (size_t done = 0; done < count && ot_counted_line(source, &line, done, count, "points");
             done++) {
            if (!*width)
                name_columns(&table, *width = ot_count_words(line));
            ot_rewrite_words(&table, line, *width);
            ot_rewrite_end_row(&table);
        }
    }
    reader->is_text = true;
    return ot_rewrite_finish(&table);
}

const ot_table_codec ot_pts_table = {.open = open_pts};
