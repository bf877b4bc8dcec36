/* Choosing among the builds of a vector kernel.
 *
 * A file named *.simd.c is compiled once for each instruction set, with the types of
 * base/lanes.h at that set's width. It names what it exports OT_SIMD(name). Its header says
 * OT_SIMD_DECLARE(type, name), and callers take OT_SIMD_PICK(name), once, outside their loops. */
#ifndef OT_BASE_SIMD_H
#define OT_BASE_SIMD_H

#include <orthant/base.h>

#include "base/unroll.h"

#ifndef OT_SIMD_LEVEL
#define OT_SIMD_LEVEL baseline
#endif

#define OT_SIMD_PASTE(name, level) name##_##level
#define OT_SIMD_EXPAND(name, level) OT_SIMD_PASTE(name, level)
#define OT_SIMD(name) OT_SIMD_EXPAND(name, OT_SIMD_LEVEL)

#define OT_SIMD_DECLARE(type, name) extern type name##_baseline, name##_avx2

#ifdef OT_HAVE_AVX2
#define OT_SIMD_PICK(name) (ot_simd_has_avx2() ? &name##_avx2 : &name##_baseline)
#else
#define OT_SIMD_PICK(name) (&name##_baseline)
#endif

/* True if the processor has AVX2, FMA and BMI2, unless ORTHANT_SIMD is "baseline". */
bool ot_simd_has_avx2(void);

#endif
