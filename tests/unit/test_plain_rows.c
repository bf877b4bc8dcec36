/* The vector parser of short decimals, against strtod. */
#include <stdlib.h>

#include "io/table/plain_rows.h"
#include "io/table/request.h"
#include "support.h"

enum { WIDTH = 9, LONGEST = 18 };

/* Mostly digits, with signs, marks and exponents anywhere. */
static char *put_random_cell(char *to, uint64_t *seed)
{
    static const char alphabet[] = "01234567890123456789012345678901234567890123456789...--e+";
    for (size_t left = 1 + random_below(seed, LONGEST); left > 0; left--)
        *to++ = alphabet[random_below(seed, sizeof alphabet - 1)];
    return to;
}

static bool is_number(const char *cell, const char *end, double *value)
{
    char *stop;
    *value = strtod(cell, &stop);
    return stop == end && isfinite(*value);
}

static void rows_are_read_as_strtod_reads_them_or_left(void **unused)
{
    (void)unused;
    int roles[WIDTH] = {0, 1, 2, 3, 4, 5, 6, 7, 8};
    ot_table_layout layout = {
        .width = WIDTH, .used = WIDTH, .roles = roles, .dialect = {.separator = ',', .mark = '.'}};
    ot_text_block block = {.most_lines = 1};
    uint64_t seed = 1;
    for (int trial = 0; trial < 20000; trial++) {
        char text[WIDTH * (LONGEST + 1) + OT_SOURCE_PADDING] = "", *to = text;
        double expected[WIDTH];
        size_t unchecked = random_below(&seed, WIDTH);
        bool is_plain = true;
        for (size_t column = 0; column < WIDTH; column++) {
            char *cell = to;
            bool is_sound;
            do {
                *(to = put_random_cell(cell, &seed)) = '\0';
                is_sound = is_number(cell, to, &expected[column]);
            } while (!is_sound && column != unchecked);
            is_plain &= is_sound;
            *to++ = column + 1 < WIDTH ? ',' : '\n';
        }
        memset(to, 0, (size_t)(text + sizeof text - to));
        block.text = (ot_text){text, to};
        block.ends.count = 0;
        assert_true(OT_SIMD_PICK(ot_parse_plain_rows)(&block, &layout));
        assert_int_equal(block.ends.count, is_plain);
        if (is_plain)
            assert_memory_equal(block.items.items, expected, sizeof expected);
    }
    ot_free(block.items.items);
    ot_free(block.ends.items);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rows_are_read_as_strtod_reads_them_or_left),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
