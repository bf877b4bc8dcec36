/* What the unit tests share: cmocka, seeded random numbers and scratch files. */
#ifndef TESTS_SUPPORT_H
#define TESTS_SUPPORT_H

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include <orthant/grid.h>

#include "base/memory.h"
#include "base/vec3.h"

/* cmocka's failures jump away, which the analyser cannot see; so it is told. */
#define check_that(condition, ...)                                                                 \
    do {                                                                                           \
        if (!(condition)) {                                                                        \
            fail_msg(__VA_ARGS__);                                                                 \
            abort();                                                                               \
        }                                                                                          \
    } while (0)

#define assert_ok(call, err) check_that((call) == OT_OK, "%s", (err).message)

#define assert_near(actual, expected, tolerance)                                                   \
    check_that(is_near(actual, expected, tolerance), "%.17g is not %.17g", (double)(actual),       \
               (double)(expected))

#define assert_says(err, text)                                                                     \
    check_that(strstr((err).message, text), "'%s' lacks '%s'", (err).message, text)

static inline bool is_near(double actual, double expected, double tolerance)
{
    return actual == expected || fabs(actual - expected) <= tolerance ||
           (isnan(actual) && isnan(expected));
}

/* Any number will do as the first state. */
uint64_t random_bits(uint64_t *state);
size_t random_below(uint64_t *state, size_t limit);
double random_between(uint64_t *state, double lo, double hi);

/* Nodes are counted with x fastest. */
ot_vec3 node_position(const ot_frame *frame, size_t node);

/* A path in a folder that is removed at exit. It stays valid for a few more calls. */
const char *scratch_path(const char *name);

/* Writes a scratch file and gives its path. */
const char *scratch_bytes(const void *bytes, size_t size);
const char *scratch_text(const char *text);

/* Release it with ot_free(bytes.items). A NUL follows the last byte. */
ot_bytes read_file(const char *path);

/* The path of a real input, valid until the next call. Skips the test if there are none. */
const char *real_input(const char *name);

#endif
