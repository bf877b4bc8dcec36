/* Single numbers at known places in a binary header. */
#ifndef OT_IO_BINARY_H
#define OT_IO_BINARY_H

#include "stream/scalar.h"

static inline double ot_scalar_at(const char *bytes, ot_scalar type)
{
    double value;
    ot_scalars_decode(&value, bytes, 1, type);
    return value;
}

/* Little-endian. The value must fit the type. */
static inline void ot_scalar_store(char *bytes, ot_scalar type, double value)
{
    union {
        float narrow;
        double wide;
        uint32_t narrow_bits;
        uint64_t bits;
    } as = {.wide = value};
    uint64_t bits = type.kind == 'f' ? as.bits : (uint64_t)(int64_t)value;
    if (type.kind == 'f' && type.size == sizeof(float)) {
        as.narrow = (float)value;
        bits = as.narrow_bits;
    }
    for (int i = 0; i < type.size; i++)
        bytes[i] = (char)(bits >> 8 * i);
}

#endif
