/* Numbers of up to 256 bits, in decimal. */
#ifndef OT_TEXT_BIGINT_TEXT_H
#define OT_TEXT_BIGINT_TEXT_H

#include "base/bigint.h"
#include "text/text.h"

/* The leading word is formatted first, and 7 groups of 9 digits may follow its 20. */
enum { OT_BIGINT_ROOM = 96 };

/* False unless the text is only digits, and the number fits. */
bool ot_text_to_bigint(ot_text text, ot_bigint *value);

/* Needs OT_BIGINT_ROOM. Returns the end of what it wrote, and adds no NUL. */
char *ot_format_bigint(char *to, ot_bigint value);

#endif
