/* The rows of a text table that have nothing unusual about them. */
#ifndef OT_IO_TABLE_PLAIN_ROWS_H
#define OT_IO_TABLE_PLAIN_ROWS_H

#include <strings.h>

#include "base/simd.h"
#include "stream/blocks.h"

/* Its syntax is an ot_table_layout, and its items are the rows' values. */
OT_SIMD_DECLARE(ot_block_parser, ot_parse_plain_rows);

/* In English, or as it starts in French, German, Spanish and others. Reads up to the buffer's
 * zeros. */
static inline bool ot_starts_like_a_total(const char *at)
{
    static const char *const labels[] = {"total", "sum", "som", "grand total", "gesamt"};
    for (size_t i = 0; i < OT_COUNT(labels); i++)
        if (ot_lower(*at) == *labels[i] && strncasecmp(at, labels[i], strlen(labels[i])) == 0)
            return true;
    return false;
}

#endif
