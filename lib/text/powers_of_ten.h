/* What turning decimals into doubles, and back, both multiply by. */
#ifndef OT_TEXT_POWERS_OF_TEN_H
#define OT_TEXT_POWERS_OF_TEN_H

#include <stdint.h>

__extension__ typedef unsigned __int128 ot_uint128;

enum { OT_LEAST_POWER = -342, OT_GREATEST_POWER = 324 };

/* The leading 128 bits of a power of ten, rounded down. */
typedef struct {
    uint64_t high, low;
} ot_wide_power;

extern const ot_wide_power ot_wide_powers[OT_GREATEST_POWER - OT_LEAST_POWER + 1];

/* 10^0 to 10^19. */
extern const uint64_t ot_integer_powers[20];

/* floor(log2(10^power)), over the table's range. */
static inline int ot_binary_exponent_of_power(int power)
{
    return (power * 1741647) >> 19;
}

#endif
