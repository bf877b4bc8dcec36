/* text_numbers read|write ours|libc DIGITS: times two million seeded numbers of so many digits,
 * and prints a checksum of what was read, or of what reads back. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/parallel.h"
#include "text/number.h"

enum { COUNT = 2000000, LONGEST = 26 };

static char *write_all(char *text, const double *values, bool ours, int digits)
{
    for (size_t i = 0; i < COUNT; i++) {
        text = ours ? ot_format_real(text, values[i], 0)
                    : text + snprintf(text, LONGEST, "%.*g", digits, values[i]);
        *text++ = '\n';
    }
    *text = '\0';
    return text;
}

static void read_all(double *values, char *text, const char *end, bool ours)
{
    for (size_t i = 0; i < COUNT; i++, text++) {
        if (ours)
            text += ot_parse_real(text, end, '.', &values[i]) - text;
        else
            values[i] = strtod(text, &text);
    }
}

int main(int argc, char **argv)
{
    double *values = ot_alloc(COUNT, sizeof *values);
    char *text = ot_alloc_zeroed(COUNT, LONGEST);
    if (argc != 4 || !values || !text)
        return 1;
    bool reads = strcmp(argv[1], "read") == 0, ours = strcmp(argv[2], "ours") == 0;

    for (size_t i = 0; i < COUNT; i++)
        values[i] = 200 * drand48() - 100;
    char *end = write_all(text, values, false, (int)strtol(argv[3], NULL, 10));
    read_all(values, text, end, false);

    double start = ot_seconds();
    if (reads)
        read_all(values, text, end, ours);
    else
        end = write_all(text, values, ours, OT_MAX_DIGITS);
    fprintf(stderr, "compute_seconds=%.6f\n", ot_seconds() - start);

    if (!reads)
        read_all(values, text, end, false);
    uint64_t checksum = 0;
    for (size_t i = 0; i < COUNT; i++) {
        uint64_t bits;
        memcpy(&bits, &values[i], sizeof bits);
        checksum = checksum * 31 + bits;
    }
    fprintf(stderr, "checksum=%" PRIu64 "\n", checksum);
    ot_free(values);
    ot_free(text);
    return 0;
}
