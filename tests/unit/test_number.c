/* Numbers as text, against libc. */
#include "support.h"

#include <float.h>
#include <inttypes.h>

#include "text/number.h"

enum { MANY = 1000000 };

static uint64_t bits_of(double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

/* Any finite bit pattern, an everyday magnitude, or a short decimal. */
static double random_double(uint64_t *seed)
{
    uint64_t bits = random_bits(seed);
    double value;
    memcpy(&value, &bits, sizeof value);
    switch (random_below(seed, 3)) {
    case 0:
        return isfinite(value) ? value : 1;
    case 1:
        return random_between(seed, -1, 1) * pow(10, (double)random_below(seed, 26) - 7);
    default:
        return (double)random_below(seed, 2000000) / pow(10, (double)random_below(seed, 9));
    }
}

static void check_parse(const char *text)
{
    char *expected_end;
    double expected = strtod(text, &expected_end), value = 0;
    const char *end = ot_parse_real(text, text + strlen(text), '.', &value);
    check_that(end == expected_end && bits_of(value) == bits_of(expected), "%s read as %.17g", text,
               value);
}

static void reading_matches_strtod_on_printed_doubles(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (int i = 0; i < MANY; i++) {
        char text[64];
        snprintf(text, sizeof text, "%.*g", 1 + (int)random_below(&seed, 22), random_double(&seed));
        check_parse(text);
    }
}

static void reading_matches_strtod_on_random_digits(void **state)
{
    (void)state;
    uint64_t seed = 2;
    for (int i = 0; i < MANY; i++) {
        char text[64], *at = text;
        size_t length = 1 + random_below(&seed, 30), mark = random_below(&seed, length + 1);
        for (size_t digit = 0; digit < length; digit++) {
            if (digit == mark)
                *at++ = '.';
            *at++ = "01234567890099"[random_below(&seed, 14)];
        }
        snprintf(at, 16, "e%d", (int)random_below(&seed, 700) - 360);
        check_parse(text);
    }
}

static void reading_rounds_midpoints_to_even(void **state)
{
    (void)state;
    uint64_t seed = 3;
    for (int i = 0; i < 20000; i++) {
        double value = fabs(random_double(&seed));
        long double midpoint = ((long double)value + nextafter(value, 0)) / 2;
        char text[1000];
        snprintf(text, sizeof text, "%.800Le", midpoint);
        check_parse(text);
        strchr(text, 'e')[-1] = '1'; /* a hair above it */
        check_parse(text);
        snprintf(text, sizeof text, "%" PRIu64, (random_bits(&seed) >> (i % 12) | 1) << (i % 5));
        check_parse(text);
    }
}

static void reading_handles_the_edges(void **state)
{
    (void)state;
    const char *texts[] = {"0",
                           "-0",
                           "+.5",
                           "5.",
                           "1e",
                           "1e+",
                           "1e400",
                           "-1e400",
                           "1e-400",
                           "inf",
                           "-Infinity",
                           "4.9e-324",
                           "2.4703282292062327e-324",
                           "2.4703282292062328e-324",
                           "2.2250738585072011e-308",
                           "1.7976931348623158e308",
                           "1.7976931348623159e308",
                           "9007199254740993",
                           "1e23",
                           "0e999999999999",
                           "1e-99999999999999999999",
                           "1.5x",
                           "1.2.3",
                           "0.000000000000000000000000000001",
                           "00000000000000000000000000012.5"};
    for (size_t i = 0; i < OT_COUNT(texts); i++)
        check_parse(texts[i]);

    double value;
    const char *fortran = "1.5D+03", *comma = "-2,25", *words[] = {"", "-", ".", "e5", "x"};
    assert_ptr_equal(ot_parse_real(fortran, fortran + 7, '.', &value), fortran + 7);
    assert_near(value, 1500, 0);
    assert_ptr_equal(ot_parse_real(comma, comma + 5, ',', &value), comma + 5);
    assert_near(value, -2.25, 0);
    for (size_t i = 0; i < OT_COUNT(words); i++)
        assert_null(ot_parse_real(words[i], words[i] + strlen(words[i]), '.', &value));
}

static int significant_digits(const char *text)
{
    int count = 0, zeros = 0;
    for (; *text && *text != 'e'; text++) {
        if (*text == '0') {
            zeros += count > 0;
        } else if (*text >= '1' && *text <= '9') {
            count += zeros + 1;
            zeros = 0;
        }
    }
    return count;
}

/* It reads back; one digit fewer does not; and it is the nearest of its length. */
static void check_shortest(double value)
{
    char other[400];
    ot_number_text written = ot_real_text(value);
    int digits = significant_digits(written.text);
    check_that(bits_of(strtod(written.text, NULL)) == bits_of(value), "%.17g written as %s", value,
               written.text);
    snprintf(other, sizeof other, "%.*g", digits - 1, value);
    check_that(digits <= 1 || strtod(other, NULL) != value, "%s beats %s", other, written.text);
    snprintf(other, sizeof other, "%.*g", digits, value);
    check_that(strtod(other, NULL) != value || strtold(other, NULL) == strtold(written.text, NULL),
               "%s is nearer than %s", other, written.text);
}

static void writing_is_shortest_and_reads_back(void **state)
{
    (void)state;
    uint64_t seed = 4;
    for (int i = 0; i < MANY; i++)
        check_shortest(random_double(&seed));
    for (int exponent = -1074; exponent < 1024; exponent++) {
        check_shortest(ldexp(1, exponent));
        check_shortest(nextafter(ldexp(1, exponent), 0));
    }
    for (int i = 1; i < 2000; i++)
        check_shortest(i * DBL_TRUE_MIN);
}

static void writing_floats_is_shortest_and_reads_back(void **state)
{
    (void)state;
    for (uint32_t bits = 1; bits < 0x7f800000; bits += 4099) {
        float value;
        char text[OT_NUMBER_ROOM], shorter[400];
        memcpy(&value, &bits, sizeof value);
        *ot_format_float(text, value) = '\0';
        int digits = significant_digits(text);
        snprintf(shorter, sizeof shorter, "%.*g", digits - 1, value);
        check_that(strtof(text, NULL) == value && (digits == 1 || strtof(shorter, NULL) != value),
                   "%.9g written as %s", value, text);
    }
}

static void writing_with_digits_matches_printf(void **state)
{
    (void)state;
    uint64_t seed = 5;
    for (int i = 0; i < MANY; i++) {
        char text[OT_NUMBER_ROOM], expected[64];
        double value = random_double(&seed);
        int digits = 1 + i % OT_MAX_DIGITS;
        *ot_format_real(text, value, digits) = '\0';
        snprintf(expected, sizeof expected, "%.*g", digits, value);
        assert_string_equal(text, expected);
    }
}

static void writing_has_one_spelling(void **state)
{
    (void)state;
    const char *texts[] = {"0",
                           "-0",
                           "inf",
                           "-inf",
                           "nan",
                           "1",
                           "100",
                           "0.1",
                           "0.0001",
                           "1e-05",
                           "1000000000000000",
                           "1e+16",
                           "1.5e+300",
                           "-123.456",
                           "5e-324"};
    for (size_t i = 0; i < OT_COUNT(texts); i++)
        assert_string_equal(ot_real_text(strtod(texts[i], NULL)).text, texts[i]);
}

static void integers_match_printf_and_read_back(void **state)
{
    (void)state;
    uint64_t seed = 6;
    for (int i = 0; i < MANY / 10; i++) {
        char text[OT_NUMBER_ROOM], expected[32];
        int64_t value = i ? (int64_t)random_bits(&seed) >> i % 64 : INT64_MIN, back;
        char *end = ot_format_integer(text, value);
        *end = '\0';
        snprintf(expected, sizeof expected, "%" PRId64, value);
        assert_string_equal(text, expected);
        assert_ptr_equal(ot_parse_integer(text, end, &back), end);
        assert_int_equal(back, value);
        *ot_format_unsigned(text, (uint64_t)value) = '\0';
        snprintf(expected, sizeof expected, "%" PRIu64, (uint64_t)value);
        assert_string_equal(text, expected);
    }
    int64_t value;
    const char *too_large[] = {"9223372036854775808", "-9223372036854775809",
                               "18446744073709551617"};
    for (size_t i = 0; i < OT_COUNT(too_large); i++)
        assert_null(ot_parse_integer(too_large[i], too_large[i] + strlen(too_large[i]), &value));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reading_matches_strtod_on_printed_doubles),
        cmocka_unit_test(reading_matches_strtod_on_random_digits),
        cmocka_unit_test(reading_rounds_midpoints_to_even),
        cmocka_unit_test(reading_handles_the_edges),
        cmocka_unit_test(writing_is_shortest_and_reads_back),
        cmocka_unit_test(writing_floats_is_shortest_and_reads_back),
        cmocka_unit_test(writing_with_digits_matches_printf),
        cmocka_unit_test(writing_has_one_spelling),
        cmocka_unit_test(integers_match_printf_and_read_back),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
