/* Numbers of up to 256 bits, in decimal. */
#ifndef OT_TEXT_BIGINT_TEXT_H
#define OT_TEXT_BIGINT_TEXT_H

#include "base/bigint.h"
#include "text/text.h"

/* The leading word is formatted first, and 7 groups of 9 digits may follow its 20. */
enum { OT_WIDE_ROOM = 96 };

/* False unless the text is only digits, and the number fits. */
bool ot_text_to_wide(ot_text text, ot_wide *value);

/* Needs OT_WIDE_ROOM. Returns the end of what it wrote, and adds no NUL. */
char *ot_format_wide(char *to, ot_wide value);

#endif
