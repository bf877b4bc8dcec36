/* Numbers as text, against the C library. */
#include <errno.h>
#include <math.h>

#include "target.h"
#include "text/bigint_text.h"
#include "text/number.h"

static bool same(double a, double b)
{
    return (a == b && signbit(a) == signbit(b)) || (isnan(a) && isnan(b));
}

static void check_formats(double value, int digits)
{
    char ours[OT_NUMBER_ROOM + 1], theirs[OT_NUMBER_ROOM];
    *ot_format_real(ours, value, 0) = '\0';
    EXPECT(strtod(ours, NULL) == value || isnan(value));
    *ot_format_real(ours, value, digits) = '\0';
    snprintf(theirs, sizeof theirs, "%.*g", digits, value);
    EXPECT(strtod(ours, NULL) == strtod(theirs, NULL) || isnan(value));
}

static void check_real(const uint8_t *data, size_t size)
{
    const char *text = (const char *)data;
    double value;
    const char *end = ot_parse_real(text, text + size, '.', &value);
    if (!end)
        return;
    char *number = fuzz_string(data, (size_t)(end - text)), *their_end;
    char *fortran = strpbrk(number, "dD");
    if (fortran)
        *fortran = 'e';
    EXPECT(same(value, strtod(number, &their_end)) || isnan(value));
    EXPECT(*their_end == '\0');
    free(number);
    check_formats(value, 1 + (int)(size % OT_MAX_DIGITS));
}

static void check_integers(const uint8_t *data, size_t size)
{
    const char *text = (const char *)data;
    char *string = fuzz_string(data, size), *their_end, again[OT_BIGINT_ROOM + 1];
    int64_t value;
    const char *end = ot_parse_integer(text, text + size, &value);
    errno = 0;
    if (end)
        EXPECT(strtoll(string, &their_end, 10) == value && errno == 0 &&
               their_end - string == end - text);
    ot_bigint wide;
    if (ot_text_to_bigint((ot_text){text, text + size}, &wide)) {
        *ot_format_bigint(again, wide) = '\0';
        EXPECT(strcmp(again + strspn(again, "0"), string + strspn(string, "0")) == 0);
    }
    free(string);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    check_real(data, size);
    check_integers(data, size);
    double bits = 0;
    memcpy(&bits, data, size < sizeof bits ? size : sizeof bits);
    check_formats(bits, 1 + (int)(size % OT_MAX_DIGITS));
    return 0;
}
