/* The chemists' XYZ: frames, each a count, a comment and a row for each atom. In extended XYZ the
 * comment holds key=value pairs, which give the cell and name the columns. */
#include <stdio.h>

#include "io/points/counted.h"

enum { MOST_VALUES = 1 << 16 };

/* Takes a word, or what stands between quotes or brackets. */
static ot_text take_token(ot_text *rest)
{
    ot_text_skip_spaces(rest);
    char opening = ot_text_is_empty(*rest) ? ' ' : *rest->at;
    if (opening == '"' || opening == '\'' || opening == '{') {
        rest->at++;
        return ot_text_take_until(rest, (char)(opening == '{' ? '}' : opening));
    }
    ot_text token = {rest->at, rest->at};
    for (int depth = 0;
         token.end < rest->end && (depth > 0 || (!ot_is_space(*token.end) && *token.end != '='));
         token.end++)
        depth += (*token.end == '[') - (*token.end == ']');
    rest->at = token.end;
    return token;
}

/* Empty if the comment has no such key. */
static ot_text value_of(ot_text comment, const char *key)
{
    while (!ot_text_is_empty(comment)) {
        ot_text name = take_token(&comment);
        ot_text_skip_spaces(&comment);
        if (!ot_text_starts_with(comment, "="))
            continue;
        comment.at++;
        ot_text value = take_token(&comment);
        if (ot_text_is(name, key))
            return value;
    }
    return ot_text_of("");
}

bool ot_probe_xyz(ot_source *source)
{
    ot_text lines[2];
    if (!ot_peek_counted(source, lines))
        return false;
    ot_text atom = lines[1];
    ot_text_take_word(&atom);
    bool has_position = true;
    for (int axis = 0; axis < 3; axis++)
        has_position &= ot_text_is_real(ot_text_take_word(&atom));
    return has_position || ot_text_has(value_of(lines[0], "Properties"), ':');
}

/* The next item of "1 2 3" or "[[1, 2], [3, 4]]". */
static ot_text take_item(ot_text *list)
{
    while (!ot_text_is_empty(*list) && strchr(" \t,[]", *list->at))
        list->at++;
    ot_text item = {list->at, list->at};
    while (item.end < list->end && !strchr(" \t,[]", *item.end))
        item.end++;
    list->at = item.end;
    return item;
}

static void read_cell(ot_periodic_cell *cell, ot_source *source, ot_text comment)
{
    ot_text lattice = value_of(comment, "Lattice"), origin = value_of(comment, "Origin"),
            pbc = value_of(comment, "pbc");
    if (ot_text_is_empty(lattice))
        return;
    bool is_read = true, has_origin = !ot_text_is_empty(origin);
    for (int axis = 0; axis < 3; axis++) {
        for (int i = 0; i < 3; i++)
            is_read &= ot_text_to_real(take_item(&lattice), '.', &cell->sides[axis][i]);
        is_read &= !has_origin || ot_text_to_real(take_item(&origin), '.', &cell->origin[axis]);
        cell->is_periodic[axis] = !ot_text_is_among(take_item(&pbc), "F false 0");
    }
    if (!is_read)
        (void)ot_source_fail(source, "Lattice needs nine numbers, and Origin three");
    ot_periodic_cell_finish(cell);
}

/* From name:type:count triples. Gives the number of columns. */
static size_t name_properties(ot_rewrite *table, ot_text properties)
{
    size_t width = 0;
    for (size_t count; !ot_text_is_empty(properties); width += count) {
        ot_text name = ot_text_trimmed(ot_text_take_until(&properties, ':'));
        ot_text_take_until(&properties, ':');
        if (!ot_text_to_size(ot_text_take_until(&properties, ':'), &count) || count > MOST_VALUES ||
            width > MOST_VALUES) {
            (void)ot_source_fail(table->source, "Properties needs name:type:count for each");
            break;
        }
        for (size_t i = 0; i < count; i++) {
            char column[64];
            if (ot_text_is_among(name, "pos positions") && i < 3)
                snprintf(column, sizeof column, "%c", "xyz"[i]);
            else if (count > 1)
                snprintf(column, sizeof column, "%.*s_%zu", OT_QUOTE(name), i + 1);
            else /* Z is the atomic number */
                snprintf(column, sizeof column, "%.*s%s", OT_QUOTE(name),
                         ot_text_is(name, "Z") ? "number" : "");
            ot_rewrite_word(table, ot_text_of(column));
        }
    }
    ot_rewrite_end_row(table);
    return width;
}

static void read_frame(ot_table_reader *reader, ot_rewrite *table)
{
    ot_source *source = reader->source;
    size_t count, width = 0;
    ot_text line;
    if (!ot_take_count(source, &count, "atoms"))
        return;
    if (!ot_source_line(source, &line))
        line = ot_text_of("");
    if (table && ot_text_has(value_of(line, "Properties"), ':'))
        width = name_properties(table, value_of(line, "Properties"));
    if (table)
        read_cell(&reader->cell, source, line);
    for (size_t done = 0; done < count && ot_counted_line(source, &line, done, count, "atoms");
         done++) {
        if (!table)
            continue;
        if (!width) {
            width = ot_size_max(
                ot_count_words(ot_text_take_until(&(ot_text){line.at, line.end}, '#')), 4);
            ot_rewrite_word(table, ot_text_of("species x y z"));
            ot_rewrite_end_header(table, 4, width);
        }
        ot_rewrite_words(table, line, width);
        ot_rewrite_end_row(table);
    }
    if (table && ot_has_more_lines(source) && ot_source_peek_line(source, &(size_t){0}, &line) &&
        ot_count_words(line) == width)
        (void)ot_source_fail_at(source, source->line + 1,
                                "there are more atoms than the %zu that are counted", count);
}

static ot_status open_xyz(ot_table_reader *reader, size_t *width)
{
    *width = 0;
    reader->is_text = true;
    return ot_rewrite_frame(reader, read_frame);
}

const ot_table_codec ot_xyz_table = {.open = open_xyz};
