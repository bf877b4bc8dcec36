/* Vectors as wide as the instruction set that this file is compiled for (see base/simd.h).
 *
 * Arithmetic and comparisons are the compiler's own; here is what it has no operator for.
 * A comparison gives a mask: all ones in the lanes where it holds. */
#ifndef OT_BASE_LANES_H
#define OT_BASE_LANES_H

#include <math.h>
#include <string.h>

#include "base/simd.h"

#if defined __AVX2__
#include <immintrin.h>
#define OT_VECTOR_BYTES 32
#define OT_X86(operation) _mm256_##operation
#elif defined __SSE2__
#include <emmintrin.h>
#define OT_VECTOR_BYTES 16
#define OT_X86(operation) _mm_##operation
#else
#define OT_VECTOR_BYTES 16
#endif

enum { OT_F64_LANES = OT_VECTOR_BYTES / 8, OT_F32_LANES = OT_VECTOR_BYTES / 4 };

typedef double ot_f64v __attribute__((vector_size(OT_VECTOR_BYTES)));
typedef int64_t ot_i64v __attribute__((vector_size(OT_VECTOR_BYTES)));
typedef float ot_f32v __attribute__((vector_size(OT_VECTOR_BYTES)));
typedef int32_t ot_i32v __attribute__((vector_size(OT_VECTOR_BYTES)));

/* Double precision. */

OT_INLINE ot_f64v ot_f64v_all(double value)
{
    return value - (ot_f64v){0};
}

OT_INLINE ot_f64v ot_f64v_load(const double *from)
{
    ot_f64v v;
    memcpy(&v, from, sizeof v);
    return v;
}

OT_INLINE void ot_f64v_store(double *to, ot_f64v v)
{
    memcpy(to, &v, sizeof v);
}

/* from[indices[lane]] in each lane. */
OT_INLINE ot_f64v ot_f64v_gather(const double *from, const uint32_t *indices)
{
#ifdef __AVX2__
    return (ot_f64v){from[indices[0]], from[indices[1]], from[indices[2]], from[indices[3]]};
#else
    return (ot_f64v){from[indices[0]], from[indices[1]]};
#endif
}

/* rows[lane][column] in the lanes of `first`, and the column after it in those of `second`. */
OT_INLINE void ot_f64v_gather_two(ot_f64v *first, ot_f64v *second, const double *const *rows,
                                  int column)
{
#ifdef __AVX2__
    ot_f64v even = _mm256_loadu2_m128d(rows[2] + column, rows[0] + column);
    ot_f64v odd = _mm256_loadu2_m128d(rows[3] + column, rows[1] + column);
    *first = _mm256_unpacklo_pd(even, odd);
    *second = _mm256_unpackhi_pd(even, odd);
#else
    *first = (ot_f64v){rows[0][column], rows[1][column]};
    *second = (ot_f64v){rows[0][column + 1], rows[1][column + 1]};
#endif
}

OT_INLINE ot_f64v ot_f64v_select(ot_i64v mask, ot_f64v yes, ot_f64v no)
{
#ifdef __AVX2__
    return _mm256_blendv_pd(no, yes, (ot_f64v)mask);
#else
    return (ot_f64v)((mask & (ot_i64v)yes) | (~mask & (ot_i64v)no));
#endif
}

/* The minima and maxima give `b` where either is NaN. */
OT_INLINE ot_f64v ot_f64v_min(ot_f64v a, ot_f64v b)
{
#ifdef OT_X86
    return OT_X86(min_pd)(a, b);
#else
    return ot_f64v_select(a < b, a, b);
#endif
}

OT_INLINE ot_f64v ot_f64v_max(ot_f64v a, ot_f64v b)
{
#ifdef OT_X86
    return OT_X86(max_pd)(a, b);
#else
    return ot_f64v_select(a > b, a, b);
#endif
}

OT_INLINE ot_f64v ot_f64v_abs(ot_f64v v)
{
    return (ot_f64v)((ot_i64v)v & INT64_MAX);
}

OT_INLINE ot_f64v ot_f64v_sqrt(ot_f64v v)
{
#ifdef OT_X86
    return OT_X86(sqrt_pd)(v);
#else
    for (int lane = 0; lane < OT_F64_LANES; lane++)
        v[lane] = sqrt(v[lane]);
    return v;
#endif
}

/* A mask as one bit a lane. */
OT_INLINE unsigned ot_i64v_bits(ot_i64v mask)
{
#ifdef OT_X86
    return (unsigned)OT_X86(movemask_pd)((ot_f64v)mask);
#else
    return (unsigned)((mask[0] & 1) | (mask[1] & 2));
#endif
}

/* Single precision. */

OT_INLINE ot_f32v ot_f32v_all(float value)
{
    return value - (ot_f32v){0};
}

OT_INLINE ot_f32v ot_f32v_load(const float *from)
{
    ot_f32v v;
    memcpy(&v, from, sizeof v);
    return v;
}

OT_INLINE void ot_f32v_store(float *to, ot_f32v v)
{
    memcpy(to, &v, sizeof v);
}

OT_INLINE ot_f32v ot_f32v_select(ot_i32v mask, ot_f32v yes, ot_f32v no)
{
#ifdef __AVX2__
    return _mm256_blendv_ps(no, yes, (ot_f32v)mask);
#else
    return (ot_f32v)((mask & (ot_i32v)yes) | (~mask & (ot_i32v)no));
#endif
}

OT_INLINE ot_f32v ot_f32v_min(ot_f32v a, ot_f32v b)
{
#ifdef OT_X86
    return OT_X86(min_ps)(a, b);
#else
    return ot_f32v_select(a < b, a, b);
#endif
}

OT_INLINE ot_f32v ot_f32v_max(ot_f32v a, ot_f32v b)
{
#ifdef OT_X86
    return OT_X86(max_ps)(a, b);
#else
    return ot_f32v_select(a > b, a, b);
#endif
}

OT_INLINE ot_f32v ot_f32v_abs(ot_f32v v)
{
    return (ot_f32v)((ot_i32v)v & INT32_MAX);
}

OT_INLINE ot_f32v ot_f32v_sqrt(ot_f32v v)
{
#ifdef OT_X86
    return OT_X86(sqrt_ps)(v);
#else
    for (int lane = 0; lane < OT_F32_LANES; lane++)
        v[lane] = sqrtf(v[lane]);
    return v;
#endif
}

/* a * b + c, fused where the processor can. The last bit then depends on the machine, so this
 * is for bounds and estimates, never for results. */
OT_INLINE ot_f32v ot_f32v_fma(ot_f32v a, ot_f32v b, ot_f32v c)
{
#if defined __AVX2__ && defined __FMA__
    return _mm256_fmadd_ps(a, b, c);
#else
    return a * b + c;
#endif
}

OT_INLINE unsigned ot_i32v_bits(ot_i32v mask)
{
#ifdef OT_X86
    return (unsigned)OT_X86(movemask_ps)((ot_f32v)mask);
#else
    return (unsigned)((mask[0] & 1) | (mask[1] & 2) | (mask[2] & 4) | (mask[3] & 8));
#endif
}

/* Copies those of eight numbers whose byte in `flags` is odd, and returns how many.
 * It may write all eight places. */
OT_INLINE size_t ot_compress_eight(uint32_t *to, const uint32_t *from, uint64_t flags)
{
    flags &= UINT64_C(0x0101010101010101);
#if defined __AVX2__ && defined __BMI2__
    uint64_t order = _pext_u64(0x0706050403020100, flags * 0xff);
    __m256i lanes = _mm256_cvtepu8_epi32(_mm_cvtsi64_si128((int64_t)order));
    __m256i numbers = _mm256_loadu_si256((const __m256i *)from);
    _mm256_storeu_si256((__m256i *)to, _mm256_permutevar8x32_epi32(numbers, lanes));
    return (size_t)__builtin_popcountll(flags);
#else
    unsigned char bytes[sizeof flags];
    memcpy(bytes, &flags, sizeof flags);
    size_t count = 0;
    for (size_t i = 0; i < sizeof flags; count += bytes[i++])
        to[count] = from[i];
    return count;
#endif
}

#endif
