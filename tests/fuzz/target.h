/* What the libFuzzer targets, fuzz_*.c, share. */
#ifndef FUZZ_TARGET_H
#define FUZZ_TARGET_H

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <orthant/base.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* The path of a file that holds the input until the next call. */
const char *fuzz_file(const uint8_t *data, size_t size);

/* The input with a NUL after it, for the caller to free(). */
char *fuzz_string(const uint8_t *data, size_t size);

/* Whether a call succeeded. If not, its message must be one line without control characters. */
bool fuzz_accepted(ot_status status, const ot_error *err);

#define EXPECT(condition)                                                                          \
    ((condition) ? (void)0                                                                         \
                 : (fprintf(stderr, "%s:%d: not %s\n", __FILE__, __LINE__, #condition), abort()))

#endif
