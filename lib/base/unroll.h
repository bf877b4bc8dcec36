/* Making calls and short loops vanish. */
#ifndef OT_BASE_UNROLL_H
#define OT_BASE_UNROLL_H

#if defined __SANITIZE_ADDRESS__ || defined __SANITIZE_THREAD__
#define OT_SANITIZED
#elif defined __has_feature
#if __has_feature(address_sanitizer) || __has_feature(thread_sanitizer)
#define OT_SANITIZED
#endif
#endif

/* For the steps of a kernel, whose vectors must stay in registers. */
#define OT_INLINE static inline __attribute__((always_inline))

/* Calls an inline function, whose last argument is the dimension, with 2 and 3 as constants. */
#define OT_WITH_DIM(dim, function, ...)                                                            \
    ((dim) == 3   ? function(__VA_ARGS__, 3)                                                       \
     : (dim) == 2 ? function(__VA_ARGS__, 2)                                                       \
                  : function(__VA_ARGS__, dim))

/* Before a loop: write its body out `count` times, or wholly if it is known to be no longer.
 * Not under a sanitizer, whose checks in every copy take minutes to compile. */
#ifdef OT_SANITIZED
#define OT_UNROLL(count)
#else
#define OT_PRAGMA(text) _Pragma(#text)
#define OT_UNROLL(count) OT_PRAGMA(GCC unroll count)
#endif

/* For a loop of a constant length, up to the steps of a stencil. */
#define OT_UNROLL_ALL OT_UNROLL(18)

#endif
