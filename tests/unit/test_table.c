/* Tables as people save them. */
#include "support.h"

#include "io/table/reader.h"

static const double expected[] = {1.5, -2, 1000, 4, 5.25, 6};

static ot_status read_points(ot_table *table, const char *path, ot_table_request request,
                             ot_error *err)
{
    ot_source source;
    *table = (ot_table){0};
    ot_status status = ot_table_source_open(&source, path, &request.options, err);
    if (status == OT_OK)
        status = ot_table_read_from(table, &source, &request);
    ot_source_close(&source);
    return status;
}

static void check_reads(const char *path, ot_table_request request, const char *label)
{
    ot_table table;
    ot_error err;
    check_that(read_points(&table, path, request, &err) == OT_OK, "%s: %s", label, err.message);
    check_that(table.rows == 2 && table.columns == 3, "%s: %zu x %zu", label, table.rows,
               table.columns);
    for (size_t i = 0; i < OT_COUNT(expected); i++)
        check_that(table.values[i] == expected[i], "%s: value %zu", label, i);
    ot_table_free(&table);
}

static void check_refuses(const char *text, ot_table_request request, const char *message)
{
    ot_table table;
    ot_error err;
    check_that(read_points(&table, scratch_text(text), request, &err) != OT_OK, "read %s", text);
    assert_says(err, message);
    assert_null(table.values);
}

static void ordinary_files_give_the_same_numbers(void **state)
{
    (void)state;
    const char *texts[] = {
        "1.5 -2 1000\n4 5.25 6\n",
        "  1.5   -2\t1e3  \r\n\r\n\t4 5.25 +6",
        "1.5 -2 1.0D+03\r4 5.25 6\r",
        "1.5\t-2\t1000\n4\t\t5.25\t6\t\n",
        "1.5,\t-2,\t1000\n4, 5.25 ,6\n",
        "1.5,-2,1000,\n,,,\n4,5.25,6,\n",
        "1,5;-2;1000\n4;5,25;6\n",
        "1.5;-2;1000\n4;5.25;6\n",
        "x\ty\tz\n1,5\t-2\t1000\n4\t5,25\t6\n",
        "\"1.5\",\"-2\",\"1000\"\n\"4\",\"5.25\",\"6\"\n",
        "\xef\xbb\xbf# made by hand\n1.5 -2 1000 # first\n# more\n4 5.25 6 #2\n\x1a",
        "1.5,-2,1000 # first, of two\n4,5.25,6\n",
        ("1.5,\xe2\x88\x92"
         "2,1000\xc2\xa0\n4,5.25,6\n"),
        "sep=;\nSurvey of 2024;;\n\neast;north;up\nm;m;m\n1,5;-2;1000\n4;5,25;6\n",
        "Survey 2024\nid, Z ,Y,x\n7,1000,-2,1.5\n8,6,5.25,4\n",
        ",x,y,z\n0,1.5,-2,1000\n1,4,5.25,6\n",
        "\"x\" \"y\" \"z\"\n\"1\" 1.5 -2 1000\n\"2\" 4 5.25 6\n",
        "# id x y z\n7 1.5 -2 1000\n8 4 5.25 6\n",
        "name,a,b,c\nNew York ,1.5,-2,1000\n\"Two\nlines, \"\"quoted\"\"\",4,5.25,6\n",
        "A 1.5 -2 1000\n\"B c\" 4 5.25 6\n",
        "2024-01-02,1.5,-2,1000\n2024-01-03,4,5.25,6\n",
        "Pier #2,1.5,-2,1000\n5\" pipe,4,5.25,6\n",
        "v 1.5 -2 1000\nv 4 5.25 6\n",
    };
    for (size_t i = 0; i < OT_COUNT(texts); i++) {
        check_reads(scratch_text(texts[i]), (ot_table_request){0}, texts[i]);
        check_reads(scratch_text(texts[i]), (ot_table_request){.expected_dim = 3}, texts[i]);
    }
}

static void utf16_is_read_in_both_orders(void **state)
{
    (void)state;
    const uint16_t units[] = u"\ufeff\U0001F30D\ty\tz\r\n1.5\t-2\t1000\r\n4\t5.25\t6\r\n";
    for (int big_endian = 0; big_endian < 2; big_endian++) {
        char bytes[sizeof units];
        for (size_t i = 0; i < sizeof units; i++)
            bytes[i] = (char)(units[i / 2] >> 8 * ((i + (size_t)big_endian) % 2));
        ot_table_request named = {.options.columns = "\xf0\x9f\x8c\x8d,y,z"};
        check_reads(scratch_bytes(bytes, sizeof bytes - 2), named, "with a mark");
        check_reads(scratch_bytes(bytes + 18, sizeof bytes - 20), (ot_table_request){0}, "without");
    }
}

static void columns_are_chosen_by_name_number_or_count(void **state)
{
    (void)state;
    const char *text = "c,name,B,a,w\n1000,p,-2,1.5,\n6,7,5.25,4,9\n";
    check_reads(scratch_text(text), (ot_table_request){.options.columns = "a,b,c"}, "names");
    check_reads(scratch_text(text), (ot_table_request){.options.columns = "4,3,1"}, "numbers");
    check_reads(scratch_text("1.5 -2 1000 8 a\n4 5.25 6 9 1\n"),
                (ot_table_request){.options.dim = 3}, "count");
    check_reads(scratch_text("0,1,2\n1.5,-2,1000\n4,5.25,6\n"),
                (ot_table_request){.options.header = OT_HEADER_YES}, "numeric header");

    check_refuses(text, (ot_table_request){.options.columns = "a,q"}, "no column is named 'q'");
    check_refuses(text, (ot_table_request){.options.columns = "1,6"}, "no column 6");
    check_refuses("x y\n1 2\n", (ot_table_request){.options.header = OT_HEADER_NO}, "input:1: ");
}

static void boxes_are_put_in_order_by_their_names(void **state)
{
    (void)state;
    const char *texts[] = {"xmin,xmax,ymin,ymax,c\n1,3,2,4,5\n",
                           "c,maxY,maxX,minY,minX\n5,4,3,2,1\n",
                           "x0 x1 y0 y1 c\n1 3 2 4 5\n",
                           "x_1;x_2;y_1;y_2;c\n1;3;2;4;5\n",
                           "name,North,South,East,West,c\na,4,2,3,1,5\n",
                           "lo_1,hi_1,lo_2,hi_2,c0\n1,3,2,4,5\n",
                           "X low,X high,Y low,Y high,c\n1,3,2,4,5\n",
                           "xmin,b,ymin,d,c\n1,2,3,4,5\n",
                           "x1,x2,x3,y1,y2\n1,2,3,4,5\n",
                           "xmin,xmax,zmin,zmax,c\n1,3,2,4,5\n"};
    for (size_t i = 0; i < OT_COUNT(texts); i++) {
        ot_table table;
        ot_error err;
        ot_table_request request = {.kind = OT_ROWS_TERMS};
        assert_ok(read_points(&table, scratch_text(texts[i]), request, &err), err);
        for (size_t column = 0; column < 5; column++)
            check_that(table.values[column] == (double)column + 1, "%s", texts[i]);
        ot_table_free(&table);
    }
}

static void a_row_of_totals_is_no_record(void **state)
{
    (void)state;
    ot_table_request any = {0};
    check_refuses("n,x,y\na,1.5,2\nb,2.004,3\nTotal,3.5,5\n", any, "input:4: the row 'Total' adds");
    check_refuses("x;y;n\n1,5;2;a\n2;3;b\n3,5;5;\"SUMME\"\n", any, "input:4: the row 'SUMME' adds");
    check_reads(scratch_text("Shell,1.5,-2,1000\nTotal,4,5.25,6\n"), any, "a name");
}

static void faults_name_their_line(void **state)
{
    (void)state;
    const char *cases[][2] = {
        {"1 2 3\n\n4 5\n", "input:3: this row has 2 columns"},
        {"1 2\n3 4 5\n6 7 8\n", "has 2"},
        {"1,2,3\n4,,6\n", "input:2: column 2 is empty"},
        {"1\t2\t3\n4\t\t6\n", "input:2: column 2 is empty"},
        {"1,,3\n4,5,6\n", "input:1: column 2"},
        {"1 2 x\n4 5 6\n", "input:1: column 3"},
        {"x 2 3\n4 5 6\n", "input:1: column 1"},
        {"a,b\n1,2\nn/a,4\n", "input:3: 'n/a' in column 1 is not a number"},
        {"1,2\n#N/A,4\n", "input:2: '#N/A'"},
        {"1 2\n3 nan\n", "input:2: 'nan' in column 2 is not a finite"},
        {"1 2\n3 1e999\n", "input:2: '1e999'"},
        {"1 2\n3 4m\n", "input:2: '4m'"},
        {"1,5 2,5 3,5\n", "input:1: "},
        {"1,5;2\n1.234;3\n", "input:2: '1.234' has '.'"},
        {"1,234\t2\n", "decimals or thousands"},
        {"\"1,234.5\",2,3\n", "input:1: '1,234.5'"},
        {"1,2\n\"3,4\n5,6\n", "input:2: a quote"},
        {"1 2 3 4\n", "`dim` or `columns`"},
        {"some words\nmore words\n", "input:2: expected numbers"},
        {"PK\3\4", "zip archive"},
    };
    for (size_t i = 0; i < OT_COUNT(cases); i++)
        check_refuses(cases[i][0], (ot_table_request){0}, cases[i][1]);
    check_refuses("1 2\n3 4\n", (ot_table_request){.expected_dim = 3}, "expected 3 numbers");
    check_refuses("1 2 x\n4 5 6\n", (ot_table_request){.expected_dim = 3}, "column 3 holds 'x'");
}

static void no_rows_is_an_empty_table(void **state)
{
    (void)state;
    const char *texts[] = {"", "\n\n", "# nothing\n", "x,y,z\n"};
    for (size_t i = 0; i < OT_COUNT(texts); i++) {
        ot_table table;
        ot_error err;
        assert_ok(ot_table_read(&table, scratch_text(texts[i]), NULL, &err), err);
        assert_int_equal(table.rows, 0);
        ot_table_free(&table);
    }
}

/* Long enough for rows and line ends to straddle the reader's buffer many times. */
static void every_format_round_trips(void **state)
{
    (void)state;
    const char *names[] = {"t.txt", "t.csv", "t.tsv.gz", "t.npy", "t.npy.gz", "t.raw"};
    uint64_t seed = 1;
    ot_table table, back;
    ot_error err;
    assert_ok(ot_table_create(&table, 30000, 5, &err), err);
    for (size_t i = 0; i < table.rows * table.columns; i++)
        table.values[i] = ldexp(random_between(&seed, -1, 1), (int)random_below(&seed, 80) - 40);

    for (size_t i = 0; i < OT_COUNT(names); i++) {
        const char *path = scratch_path(names[i]);
        ot_table_options options = {.raw = strstr(names[i], "raw") ? "f64:5" : NULL};
        assert_ok(ot_table_write(&table, path, NULL, &err), err);
        assert_ok(ot_table_read(&back, path, &options, &err), err);
        assert_true(back.rows == table.rows && back.columns == table.columns);
        assert_memory_equal(back.values, table.values, table.rows * table.columns * sizeof(double));
        ot_table_free(&back);
    }
    ot_table_free(&table);
}

static void line_numbers_survive_buffer_ends(void **state)
{
    (void)state;
    enum { ROWS = 70000 };
    for (int shift = 0; shift < 5; shift++) {
        char *text = ot_alloc(ROWS + 4, 5), *at = text + sprintf(text, "%*s", shift, "");
        for (int row = 0; row < ROWS; row++)
            at = stpcpy(at, "1 2\r\n");
        stpcpy(at, "x 2\r\n");
        check_refuses(text, (ot_table_request){0}, "input:70001: ");
        ot_free(text);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ordinary_files_give_the_same_numbers),
        cmocka_unit_test(utf16_is_read_in_both_orders),
        cmocka_unit_test(columns_are_chosen_by_name_number_or_count),
        cmocka_unit_test(boxes_are_put_in_order_by_their_names),
        cmocka_unit_test(a_row_of_totals_is_no_record),
        cmocka_unit_test(faults_name_their_line),
        cmocka_unit_test(no_rows_is_an_empty_table),
        cmocka_unit_test(every_format_round_trips),
        cmocka_unit_test(line_numbers_survive_buffer_ends),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
