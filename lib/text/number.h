/* Numbers as text. The locale changes nothing here. */
#ifndef OT_TEXT_NUMBER_H
#define OT_TEXT_NUMBER_H

#include <orthant/base.h>

/* Reads the decimal number that starts at `text`, correctly rounded, and returns where it ends,
 * or NULL if there is none. Nothing is read at or past `limit`, but it is faster when that is
 * some way past the number. `mark` is the decimal mark. Also reads 1.0D+03, inf and nan;
 * what is too large becomes infinite. */
const char *ot_parse_real(const char *text, const char *limit, char mark, double *value);

/* Likewise for a whole number; NULL also if it does not fit. */
const char *ot_parse_integer(const char *text, const char *limit, int64_t *value);

/* The room that the functions below need; they may scribble on all of it.
 * Each returns the end of what it wrote, and adds no NUL. */
enum { OT_NUMBER_ROOM = 48, OT_MAX_DIGITS = 17 };

/* The shortest text that reads back as `value`; or, for `digits` from 1 to 17, as %g has it. */
char *ot_format_real(char *to, double value, int digits);

/* The shortest text that reads back as `value` in single precision. */
char *ot_format_float(char *to, float value);

char *ot_format_integer(char *to, int64_t value);
char *ot_format_unsigned(char *to, uint64_t value);

/* For messages and headers: printf("%s", ot_real_text(x).text). */
typedef struct {
    char text[OT_NUMBER_ROOM];
} ot_number_text;
ot_number_text ot_real_text(double value);

#endif
