/* Drawing small samples, by which a method is tuned. They are the same in every run. */
#ifndef OT_BASE_SAMPLE_H
#define OT_BASE_SAMPLE_H

#include <orthant/base.h>

/* 32 bits from a linear congruential generator. Any state will do to start from. */
static inline uint64_t ot_random_bits(uint64_t *state)
{
    *state = *state * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    return *state >> 32;
}

static inline size_t ot_random_place(uint64_t *state, size_t count)
{
    return (size_t)(ot_random_bits(state) * count >> 32);
}

/* The index-th of some places below `count` that are spread evenly, but with no period. */
static inline size_t ot_sample_place(uint32_t index, size_t count)
{
    uint32_t golden_fraction = index * 0x9e3779b9;
    return (size_t)((uint64_t)golden_fraction * count >> 32);
}

/* By insertion: a sample is too short to be worth keys, ids and a way to fail. */
static inline void ot_sort_sample(double *values, size_t count)
{
    for (size_t i = 1; i < count; i++) {
        double value = values[i];
        size_t to = i;
        for (; to > 0 && values[to - 1] > value; to--)
            values[to] = values[to - 1];
        values[to] = value;
    }
}

#endif
