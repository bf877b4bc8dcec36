/* A LAMMPS dump in text. Where it has only unwrapped or scaled positions, x, y and z are added as
 * last columns. */
#include "io/points/format.h"

#define ITEM "ITEM:"

enum { NO_COLUMN = -1 };

/* The columns that give the position, if they are not x, y and z themselves. */
typedef struct {
    ptrdiff_t columns[3];
    int dim;
    bool is_scaled;
} position_columns;

static bool take_numbers(ot_source *source, double *values, size_t count)
{
    ot_text line;
    bool is_read = ot_source_line(source, &line);
    for (size_t i = 0; i < count && is_read; i++)
        is_read = ot_text_to_real(ot_text_take_word(&line), '.', &values[i]);
    if (!is_read)
        (void)ot_source_fail(source, "expected %zu number%s", count, ot_plural(count));
    return is_read;
}

/* A triclinic box is given by the bounds around it, and its tilts xy, xz and yz. */
static void from_bounds(ot_periodic_cell *cell, double rows[3][4])
{
    double xy = rows[0][2], xz = rows[1][2], yz = rows[2][2];
    double below[] = {ot_min(xy, 0) + ot_min(xz, 0), ot_min(yz, 0), 0};
    double above[] = {ot_max(xy, 0) + ot_max(xz, 0), ot_max(yz, 0), 0};
    for (int axis = 0; axis < 3; axis++) {
        cell->origin[axis] = rows[axis][0] - below[axis];
        cell->sides[axis][axis] = rows[axis][1] - above[axis] - cell->origin[axis];
    }
    cell->sides[1][0] = xy, cell->sides[2][0] = xz, cell->sides[2][1] = yz;
}

/* `style` is "pp pp ff", perhaps after "xy xz yz" or "abc origin". */
static void read_box(ot_periodic_cell *cell, ot_source *source, ot_text style)
{
    *cell = (ot_periodic_cell){.is_periodic = {true, true, true}};
    size_t width = 2, sides = 0;
    for (ot_text word; word = ot_text_take_word(&style), !ot_text_is_empty(word);) {
        if (ot_text_is_among(word, "xy xz yz abc origin"))
            width = ot_text_length(word) == 2 ? 3 : 4;
        else if (sides < 3)
            cell->is_periodic[sides++] = ot_text_is(word, "pp");
    }
    double rows[3][4] = {{0}};
    for (int axis = 0; axis < 3; axis++)
        take_numbers(source, rows[axis], width);
    for (int axis = 0; axis < 3 && width == 4; axis++) {
        memcpy(cell->sides[axis], rows[axis], sizeof cell->sides[axis]);
        cell->origin[axis] = rows[axis][3];
    }
    if (width < 4)
        from_bounds(cell, rows);
    ot_periodic_cell_finish(cell);
}

static ptrdiff_t column_of(ot_text names, char axis, const char *ending)
{
    for (ptrdiff_t column = 0; !ot_text_is_empty(names); column++) {
        ot_text name = ot_text_take_word(&names);
        if (!ot_text_is_empty(name) && *name.at++ == axis && ot_text_is(name, ending))
            return column;
    }
    return NO_COLUMN;
}

static position_columns find_position(ot_text names)
{
    static const char *const endings[] = {"", "u", "s", "su"};
    for (size_t i = 0; i < OT_COUNT(endings); i++) {
        position_columns found = {.is_scaled = *endings[i] == 's'};
        while (found.dim < 3 && (found.columns[found.dim] =
                                     column_of(names, "xyz"[found.dim], endings[i])) != NO_COLUMN)
            found.dim++;
        if (found.dim >= 2)
            return i > 0 ? found : (position_columns){0};
    }
    return (position_columns){0};
}

static void add_position(ot_rewrite *table, ot_text line, const position_columns *position,
                         const ot_periodic_cell *cell)
{
    double given[3] = {0};
    for (ptrdiff_t column = 0; !ot_text_is_empty(line); column++) {
        ot_text word = ot_text_take_word(&line);
        for (int axis = 0; axis < position->dim; axis++)
            if (column == position->columns[axis] && !ot_text_to_real(word, '.', &given[axis]))
                (void)ot_source_fail(table->source, "'%.*s' is not a number", OT_QUOTE(word));
    }
    for (int axis = 0; axis < position->dim; axis++) {
        double within = 0;
        for (int side = 0; side < 3; side++)
            within += given[side] * cell->sides[side][axis];
        ot_rewrite_number(table, position->is_scaled ? cell->origin[axis] + within : given[axis]);
    }
}

/* The oldest dumps do not name their columns. */
static void read_atoms(ot_table_reader *reader, ot_rewrite *table, ot_text names, size_t count)
{
    ot_source *source = reader->source;
    names = ot_text_is_empty(names) ? ot_text_of("id type xs ys zs") : names;
    position_columns position = find_position(names);
    size_t width = ot_count_words(names);
    if (position.is_scaled && !reader->cell.is_stated)
        (void)ot_source_fail(source, "the positions are scaled, but there are no BOX BOUNDS");
    if (table) {
        ot_rewrite_words(table, names, width);
        for (int axis = 0; axis < position.dim; axis++)
            ot_rewrite_word(table, ot_text_of((char[]){"xyz"[axis], '\0'}));
        ot_rewrite_end_row(table);
        table->first_line++;
    }
    ot_text line;
    for (size_t done = 0; done < count && ot_counted_line(source, &line, done, count, "atoms");
         done++) {
        if (!table)
            continue;
        ot_rewrite_words(table, line, width);
        if (position.dim > 0)
            add_position(table, line, &position, &reader->cell);
        ot_rewrite_end_row(table);
    }
    if (ot_has_more_lines(source) && !ot_source_starts_with(source, ITEM))
        (void)ot_source_fail_at(source, source->line + 1,
                                "there are more atoms than the %zu that are counted", count);
}

static bool take_title(ot_text *line, const char *title)
{
    if (!ot_text_starts_with(*line, title))
        return false;
    *line = ot_text_trimmed((ot_text){line->at + strlen(title), line->end});
    return true;
}

static void read_frame(ot_table_reader *reader, ot_rewrite *table)
{
    ot_source *source = reader->source;
    double count = -1;
    for (ot_text line; ot_source_line(source, &line);) {
        if (take_title(&line, ITEM " NUMBER OF ATOMS")) {
            take_numbers(source, &count, 1);
        } else if (take_title(&line, ITEM " BOX BOUNDS")) {
            read_box(&reader->cell, source, line);
        } else if (take_title(&line, ITEM " ATOMS") && count >= 0 && ot_is_exact_integer(count)) {
            read_atoms(reader, table, line, (size_t)count);
            return;
        }
    }
    (void)ot_source_fail(
        source, "a frame lacks its NUMBER OF ATOMS or its ATOMS; the file may be truncated");
}

static ot_status open_lammps(ot_table_reader *reader, size_t *width)
{
    *width = 0;
    reader->is_text = true;
    return ot_rewrite_frame(reader, read_frame);
}

const ot_table_codec ot_lammps_table = {.open = open_lammps};
