#include "base/simd.h"

#include <stdlib.h>
#include <string.h>

bool ot_simd_has_avx2(void)
{
#ifdef OT_HAVE_AVX2
    const char *forced = getenv("ORTHANT_SIMD");
    if (forced && strcmp(forced, "baseline") == 0)
        return false;
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
           __builtin_cpu_supports("bmi2");
#else
    return false;
#endif
}
