#include "orq/keys.h"

/* If bit `bit` of `byte` is set, puts its number in front of those of the higher bits. */
#define PREPEND(byte, bit, higher)                                                                 \
    ((higher) << 4 * ((byte) >> (bit)&1) | ((byte) >> (bit)&1) * (bit))
#define FROM_6(b) PREPEND(b, 6, PREPEND(b, 7, 0U))
#define FROM_4(b) PREPEND(b, 4, PREPEND(b, 5, FROM_6(b)))
#define FROM_2(b) PREPEND(b, 2, PREPEND(b, 3, FROM_4(b)))
#define ENTRY(b) PREPEND(b, 0, PREPEND(b, 1, FROM_2(b)))

#define FOUR(b) ENTRY(b), ENTRY((b) + 1), ENTRY((b) + 2), ENTRY((b) + 3)
#define SIXTEEN(b) FOUR(b), FOUR((b) + 4), FOUR((b) + 8), FOUR((b) + 12)
#define SIXTY_FOUR(b) SIXTEEN(b), SIXTEEN((b) + 16), SIXTEEN((b) + 32), SIXTEEN((b) + 48)

const uint32_t ot_orq_set_bits[256] = {SIXTY_FOUR(0), SIXTY_FOUR(64), SIXTY_FOUR(128),
                                       SIXTY_FOUR(192)};
