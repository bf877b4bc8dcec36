#include "io/table/join.h"

#include <stdio.h>

#include "text/number.h"

bool ot_table_batch_split(ot_split_record *out, const ot_table_reader *reader,
                          const ot_table_batch *batch, size_t row)
{
    size_t width = reader->layout.width;
    bool done = true;
    out->cells.count = 0;
    if (reader->is_text) {
        done = ot_record_split(&out->cells, ot_table_batch_record(batch, row),
                               &reader->layout.dialect);
        out->cells.count = ot_size_min(out->cells.count, width);
        while (done && out->cells.count < width)
            done = OT_PUSH(&out->cells, ot_text_of(""));
        return done;
    }
    done = OT_RESERVE(&out->digits, width * OT_NUMBER_ROOM);
    for (size_t column = 0; done && column < width; column++) {
        char *start = out->digits.items + column * OT_NUMBER_ROOM;
        char *end = ot_format_real(start, batch->whole_rows.items[row * width + column], 0);
        done = OT_PUSH(&out->cells, (ot_text){start, end});
    }
    return done;
}

void ot_split_record_free(ot_split_record *record)
{
    ot_free(record->cells.items);
    ot_free(record->digits.items);
    *record = (ot_split_record){0};
}

static bool put_number(ot_bytes *text, ot_text number, const ot_dialect *dialect)
{
    if (!OT_RESERVE(text, ot_text_length(number) + 1))
        return false;
    for (const char *c = number.at; c < number.end; c++)
        text->items[text->count++] = (char)(*c == '.' || *c == ',' ? dialect->mark : *c);
    text->items[text->count++] = dialect->separator;
    return true;
}

static bool put_record(ot_table_join *join, ot_bytes *text, const ot_table_reader *reader,
                       const ot_table_batch *batch, size_t row)
{
    const ot_dialect *from = &reader->layout.dialect, *to = &join->joined->layout.dialect;
    if (reader->is_text && from->separator == to->separator && from->mark == to->mark) {
        ot_text record = ot_table_batch_record(batch, row);
        if (!ot_text_is_empty(record) && !ot_text_has(record, '#') &&
            record.end[-1] != to->separator)
            return ot_bytes_append(text, record.at, ot_text_length(record)) &&
                   OT_PUSH(text, to->separator);
    }
    bool done = ot_table_batch_split(&join->scratch, reader, batch, row);
    for (size_t column = 0; done && column < reader->layout.width; column++) {
        ot_text cell = join->scratch.cells.items[column];
        done = !reader->is_text || ot_cell_is_real(cell, from->separator)
                   ? put_number(text, cell, to)
                   : ot_put_cell(text, cell, to->separator, true);
    }
    return done;
}

bool ot_table_join_add(ot_table_join *join, ot_table_batch *out, const ot_table_batch *left,
                       size_t left_row, const ot_table_batch *right, size_t right_row)
{
    if (!put_record(join, &out->text, join->left, left, left_row) ||
        !put_record(join, &out->text, join->right, right, right_row) ||
        !OT_PUSH(&out->text_ends, --out->text.count))
        return false;
    out->rows++;
    return true;
}

static bool has_name(const ot_cells *names, ot_text name)
{
    for (size_t column = 0; column < names->count; column++)
        if (ot_text_equal(names->items[column], name))
            return true;
    return false;
}

/* The name is the `length` bytes at `name`, and has OT_NUMBER_ROOM after it. */
static size_t make_unique(char *name, size_t length, const ot_cells *taken, const ot_cells *later)
{
    size_t end = length;
    for (size_t copy = 2; has_name(taken, (ot_text){name, name + end}) ||
                          (end > length && has_name(later, (ot_text){name, name + end}));
         copy++)
        end = length + (size_t)snprintf(name + length, OT_NUMBER_ROOM, "_%zu", copy);
    return end;
}

void ot_table_join_rename(const ot_table_join *join, char *name, size_t room)
{
    char unique[2 * OT_NUMBER_ROOM];
    const ot_cells *names = &join->joined->layout.names;
    snprintf(unique, OT_NUMBER_ROOM, "%s", name);
    size_t length = make_unique(unique, strlen(unique), names, names);
    snprintf(name, room, "%.*s", (int)length, unique);
}

/* Columns without names are called as a writer calls them. `text` has room. */
static void add_names(ot_cells *names, ot_bytes *text, const ot_table_layout *side, bool is_right)
{
    for (size_t column = 0; column < side->width; column++) {
        char *name = text->items + text->count;
        size_t length;
        if (column < side->names.count) {
            length = ot_text_length(side->names.items[column]);
            memcpy(name, side->names.items[column].at, length);
        } else if (side->roles[column] >= 0 && side->used <= 3) {
            length = (size_t)snprintf(name, OT_NUMBER_ROOM, "%c", "xyz"[side->roles[column]]);
        } else {
            length = (size_t)snprintf(name, OT_NUMBER_ROOM, "column%zu", column + 1);
        }
        if (is_right)
            length = make_unique(name, length, names, &side->names);
        names->items[names->count++] = (ot_text){name, name + length};
        text->count += length;
    }
}

static bool has_header(const ot_table_reader *reader)
{
    return reader->is_text && reader->layout.header.count > 0;
}

/* The names lie in the header's memory, beyond the room for the header itself. */
static bool make_header(ot_table_join *join)
{
    const ot_table_layout *left = &join->left->layout, *right = &join->right->layout;
    ot_table_layout *layout = &join->joined->layout;
    size_t most = left->header.count + right->header.count + 2 * OT_NUMBER_ROOM * layout->width;
    if (!OT_RESERVE(&layout->header, 3 * most + OT_SOURCE_PADDING) ||
        !OT_RESERVE(&layout->names, layout->width + 1) || !layout->header.items ||
        !layout->names.items)
        return false;
    ot_bytes names = {layout->header.items + 2 * most, 0, most};
    add_names(&layout->names, &names, left, false);
    add_names(&layout->names, &names, right, true);
    if (layout->width == 0 || !(has_header(join->left) || has_header(join->right)))
        return true;
    for (size_t column = 0; column < layout->width; column++)
        ot_put_cell(&layout->header, layout->names.items[column], layout->dialect.separator, true);
    layout->header.count--;
    return true;
}

bool ot_table_join_open(ot_table_join *join)
{
    const ot_table_reader *left = join->left, *right = join->right;
    bool is_right_leading = !left->is_text || (!has_header(left) && has_header(right));
    const ot_table_reader *leader = is_right_leading ? right : left;
    ot_table_layout *layout = &join->joined->layout;
    join->joined->is_text = true;
    *layout = (ot_table_layout){.width = left->layout.width + right->layout.width,
                                .used = left->layout.used,
                                .named_dim = left->layout.named_dim,
                                .is_y_first = left->layout.is_y_first,
                                .dialect = {.separator = ' ', .mark = '.'}};
    if (leader->is_text && leader->layout.width > 0) {
        const ot_table_layout *lead = &leader->layout;
        layout->dialect.separator = lead->dialect.separator;
        layout->dialect.mark = (char)(lead->dialect.mark ? lead->dialect.mark : lead->first_mark);
    }
    layout->first_mark = layout->dialect.mark;
    layout->roles = ot_alloc(layout->width, sizeof *layout->roles);
    for (size_t column = 0; layout->roles && column < layout->width; column++)
        layout->roles[column] =
            column < left->layout.width ? left->layout.roles[column] : OT_COLUMN_IGNORED;
    return layout->roles && make_header(join);
}
