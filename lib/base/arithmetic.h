/* The lesser and the greater of two numbers, whole numbers, and arithmetic on sizes. */
#ifndef OT_BASE_ARITHMETIC_H
#define OT_BASE_ARITHMETIC_H

#include <math.h>

#include <orthant/base.h>

/* One instruction each, unlike fmin and fmax; they give `b` if either is NaN. */
static inline double ot_min(double a, double b)
{
    return a < b ? a : b;
}

static inline double ot_max(double a, double b)
{
    return a > b ? a : b;
}

static inline double ot_clamp(double value, double lo, double hi)
{
    return ot_min(ot_max(value, lo), hi);
}

/* A double holds every integer below this. */
#define OT_EXACT_INTEGERS 0x1p53

static inline bool ot_is_exact_integer(double value)
{
    return fabs(value) < OT_EXACT_INTEGERS && value == (double)(int64_t)value;
}

static inline int64_t ot_int_min(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

static inline int64_t ot_int_max(int64_t a, int64_t b)
{
    return a > b ? a : b;
}

/* The product, or SIZE_MAX if it overflows. */
static inline size_t ot_size_product(size_t a, size_t b)
{
    size_t product;
    return __builtin_mul_overflow(a, b, &product) ? SIZE_MAX : product;
}

static inline size_t ot_size_min(size_t a, size_t b)
{
    return a < b ? a : b;
}

static inline size_t ot_size_max(size_t a, size_t b)
{
    return a > b ? a : b;
}

/* How many pieces of `piece` items it takes to hold `count`. */
static inline size_t ot_pieces(size_t count, size_t piece)
{
    return count / piece + (count % piece != 0);
}

/* Where one of `parts` nearly equal parts of `count` items starts. */
static inline size_t ot_part_start(size_t count, size_t part, size_t parts)
{
    return (size_t)((uint64_t)count * part / parts);
}

#endif
