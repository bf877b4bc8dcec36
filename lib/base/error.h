/* The one way to report an error: `return ot_fail(err, OT_EINVAL, "what is wrong", ...)`.
 *
 * A message names a setting as its field in the options, between backquotes and perhaps with a
 * value: `max_depth`, `method=sweep`. The tools put their own flags in its place. */
#ifndef OT_BASE_ERROR_H
#define OT_BASE_ERROR_H

#include <stdarg.h>

#include <orthant/base.h>

#define OT_PRINTF(string, first) __attribute__((format(printf, string, first)))

/* These are macros so that the compiler and the analyser see which status comes back. */
#define ot_fail(err, status, ...) (ot_error_set(err, __VA_ARGS__), (status))
#define ot_fail_memory(err) ot_fail(err, OT_ENOMEM, "out of memory")

OT_PRINTF(2, 3) void ot_error_set(ot_error *err, const char *format, ...);
OT_PRINTF(2, 0) void ot_error_vset(ot_error *err, const char *format, va_list arguments);

/* Puts "name:line: " before the message, or "name: " if `line` is 0. */
void ot_error_locate(ot_error *err, const char *name, size_t line);

/* The ending of a plural noun. */
static inline const char *ot_plural(size_t count)
{
    return count == 1 ? "" : "s";
}

/* A point of up to three coordinates: "(0.5, 2)". */
typedef struct {
    char text[96];
} ot_point_label;
ot_point_label ot_point_text(const double *point, int dim);

/* The length of a message without the clause that advises the setting at `backquote`, for a program
 * that has no such option. The whole length if that backquote is not in a last clause of advice. */
size_t ot_length_without_advice(const char *message, const char *backquote);

#endif
