/* Random tables in many dialects give the clean table's numbers, or a note or a refusal. */
#include "support.h"

#include <orthant/io.h>

#include "io/table/reader.h"

enum { TABLES = 4000, MOST_ROWS = 12, MOST_COLUMNS = 8, CELL_ROOM = 48 };

typedef enum { FIRST, SECOND, WEIGHT, WORDS, NUMBERS, ID, INDEX } content;

typedef struct {
    uint64_t *seed;
    bool has_edges;
    size_t rows, width;
    content columns[MOST_COLUMNS];
    const char *names[MOST_COLUMNS];
    double values[MOST_ROWS][3];
    char separator;
    bool quotes_all, has_decimal_comma, lacks_index_name;
    bool is_clean; /* so that it must be read, and with no note */
    ot_bytes text;
} table;

#define PICK(made, ...)                                                                            \
    ((const char *[]){                                                                             \
        __VA_ARGS__})[random_below((made)->seed, OT_COUNT(((const char *[]){__VA_ARGS__})))]

static bool one_in(table *made, size_t count)
{
    return random_below(made->seed, count) == 0;
}

static void add(table *made, const char *text)
{
    assert_true(ot_bytes_append(&made->text, text, strlen(text)));
}

static void insert_column(table *made, size_t at, content column, const char *name)
{
    for (size_t i = made->width++; i > at; i--)
        made->columns[i] = made->columns[i - 1], made->names[i] = made->names[i - 1];
    made->columns[at] = column;
    made->names[at] = name;
}

static void insert_anywhere(table *made, content column, const char *name)
{
    insert_column(made, random_below(made->seed, made->width + 1), column, name);
}

static void choose_columns(table *made)
{
    static const char *const points[][2] = {{"p", "q"},
                                            {"x", "y"},
                                            {"X", "Y"},
                                            {"lon", "lat"},
                                            {"Longitude", "Latitude"},
                                            {"stop_lon", "stop_lat"},
                                            {"Easting (m)", "Northing (m)"},
                                            {"decimalLongitude", "decimalLatitude"}};
    static const char *const ends[][2] = {
        {"from", "to"}, {"Source", "Target"}, {"u", "v"}, {"from_node_id", "to_node_id"}};
    size_t pick = random_below(made->seed, made->has_edges ? OT_COUNT(ends) : OT_COUNT(points));
    const char *const *pair = made->has_edges ? ends[pick] : points[pick];
    made->is_clean = made->has_edges || pick > 0;
    insert_anywhere(made, FIRST, pair[0]);
    insert_anywhere(made, SECOND, pair[1]);
    if (made->has_edges)
        insert_anywhere(made, WEIGHT, PICK(made, "weight", "cost", "Length"));
    if (one_in(made, 2))
        insert_anywhere(made, WORDS, PICK(made, "name", "address", "kind"));
    if (one_in(made, 2))
        insert_anywhere(made, NUMBERS, PICK(made, "pop", "year", "score"));
    if (one_in(made, 3))
        insert_anywhere(made, ID, PICK(made, "id", "link_id", "FID"));
    if (one_in(made, 3))
        insert_column(made, 0, INDEX, PICK(made, "", "", "Unnamed: 0"));
}

/* As a correct writer does. One of tabs may not quote at all. */
static void add_cell(table *made, const char *cell, bool is_text)
{
    bool needs_quotes = strchr(cell, made->separator) || strchr(cell, '\n') ||
                        (made->separator == ' ' && (!*cell || strchr(cell, '#'))) ||
                        (strchr(cell, '"') && made->separator != '\t');
    bool is_quoted = needs_quotes || (made->quotes_all && is_text);
    made->is_clean &= is_quoted || (*cell != '#' && *cell != '"');
    made->is_clean &= !strchr(cell, '\n');
    add(made, is_quoted ? "\"" : "");
    for (; *cell; cell++)
        add(made, *cell == '"' && is_quoted ? "\"\"" : (char[]){*cell, '\0'});
    add(made, is_quoted ? "\"" : "");
}

static void add_value(table *made, size_t row, content column)
{
    char cell[CELL_ROOM];
    if (column == WORDS)
        snprintf(cell, sizeof cell, "%s",
                 PICK(made, "Ash", "Bay Road", "Route 66 #4", "#cats", "5\" pipe", "\"lder", "a, b",
                      "50;70;90", "two\nlines", "%off", "O'Hare", "x 3 \" y", ">5"));
    else if (column <= WEIGHT)
        snprintf(cell, sizeof cell, "%g", made->values[row][column]);
    else
        snprintf(cell, sizeof cell, "%zu",
                 column == NUMBERS ? 100 + random_below(made->seed, 9000) : row + 1);
    if (made->has_decimal_comma && column <= WEIGHT && strchr(cell, '.'))
        *strchr(cell, '.') = ',';
    add_cell(made, cell, column == WORDS || column == INDEX);
}

static void write_table(table *made)
{
    const char *end = PICK(made, "\n", "\r\n"), separator[] = {made->separator, '\0'};
    add(made, PICK(made, "", "", "\xef\xbb\xbf"));
    add(made,
        PICK(made, "", "", "", "Survey\n", "# made 2020, by a script\n", "% 1 2\n", "Survey\n\n"));
    for (size_t row = 0; row <= made->rows; row++) {
        for (size_t column = row == 0 && made->lacks_index_name; column < made->width; column++) {
            if (row == 0)
                add_cell(made, made->names[column], true);
            else
                add_value(made, row - 1, made->columns[column]);
            add(made, column + 1 < made->width ? separator : end);
        }
        add(made, one_in(made, 12) ? PICK(made, "\n", "# a remark, 1, 2\n") : "");
    }
}

/* The edges are a path through the vertices from 0. */
static table random_table(uint64_t *seed, bool has_edges)
{
    table made = {.seed = seed, .has_edges = has_edges};
    made.rows = 1 + random_below(seed, MOST_ROWS);
    for (size_t row = 0; row < made.rows; row++)
        for (size_t i = 0; i < 3; i++)
            made.values[row][i] =
                has_edges && i < 2 ? (double)(row + i) : (double)random_below(seed, 360) / 4;
    choose_columns(&made);
    made.separator = *PICK(&made, ",", ",", ";", "\t", " ");
    made.quotes_all = one_in(&made, 3);
    made.has_decimal_comma = made.separator == ';' && one_in(&made, 2);
    made.lacks_index_name = made.quotes_all && !made.names[0][0] && one_in(&made, 2);
    write_table(&made);
    return made;
}

static bool count_note(void *count, const char *note)
{
    (void)note;
    ++*(size_t *)count;
    return true;
}

/* Longitude is first, as it is beside an input that says so. */
static ot_status read_points(const table *made, const ot_notes *notes, bool *is_same, ot_error *err)
{
    ot_axes axes = {.order = OT_AXES_X_FIRST};
    ot_table_request request = {.options = {.notes = notes, .axes = &axes}};
    ot_source source;
    ot_table points = {0};
    ot_status status = ot_table_source_open(
        &source, scratch_bytes(made->text.items, made->text.count), &request.options, err);
    if (status == OT_OK)
        status = ot_table_read_from(&points, &source, &request);
    *is_same = points.rows == made->rows && points.columns == 2;
    for (size_t i = 0; *is_same && i < 2 * made->rows; i++)
        *is_same = points.values[i] == made->values[i / 2][i % 2];
    ot_table_free(&points);
    ot_source_close(&source);
    return status;
}

static ot_status read_edges(const table *made, const ot_notes *notes, bool *is_same, ot_error *err)
{
    ot_graph graph;
    ot_status status = ot_graph_read(&graph, scratch_bytes(made->text.items, made->text.count),
                                     &(ot_graph_options){.notes = notes}, err);
    *is_same =
        graph.arc_count == made->rows && graph.vertex_count == made->rows + 1 && !graph.names;
    for (size_t i = 0; *is_same && i < made->rows; i++)
        *is_same = graph.first[i] == i && graph.heads[i] == i + 1 &&
                   graph.weights[i] == made->values[i][WEIGHT];
    ot_graph_free(&graph);
    return status;
}

static void check_tables(bool has_edges)
{
    uint64_t seed = 16;
    size_t clean = 0;
    for (size_t i = 0; i < TABLES; i++) {
        table made = random_table(&seed, has_edges);
        size_t notes = 0;
        bool is_same;
        ot_error err = {""};
        ot_status status = (has_edges ? read_edges : read_points)(
            &made, &(ot_notes){count_note, &notes}, &is_same, &err);
        int length = (int)made.text.count;
        check_that(is_same || notes > 0 || status != OT_OK, "misread in silence:\n%.*s", length,
                   made.text.items);
        check_that(!made.is_clean || (is_same && notes == 0), "%zu notes, '%s':\n%.*s", notes,
                   err.message, length, made.text.items);
        clean += made.is_clean;
        ot_free(made.text.items);
    }
    assert_true(clean > TABLES / 2);
}

static void points_are_never_misread_in_silence(void **state)
{
    (void)state;
    check_tables(false);
}

static void edges_are_never_misread_in_silence(void **state)
{
    (void)state;
    check_tables(true);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(points_are_never_misread_in_silence),
        cmocka_unit_test(edges_are_never_misread_in_silence),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
