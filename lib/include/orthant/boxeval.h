/* The sum of many terms at many points, and the box that holds a point. After Hiptmair, Phillips
 * and Sinha, "Multiple point evaluation on combined tensor product supports", and "Rectangular
 * point location in d dimensions with applications", The Computer Journal 29(1).
 *
 * A term is never subtracted, so rounding errors come only from the terms that hold the point,
 * and a point in no box gets exactly 0. */
#ifndef ORTHANT_BOXEVAL_H
#define ORTHANT_BOXEVAL_H

#include <orthant/terms.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct ot_boxeval ot_boxeval;

typedef struct ot_boxeval_options {
    const char *method; /* NULL: chosen from the terms */
    ot_run run;
    bool gradient;   /* a row of answers is the value and then its d derivatives */
    bool locate;     /* it is the number of the box that holds the point, or -1 */
    size_t *overlap; /* if not NULL, gets two numbers when boxes are refused for overlapping */
    bool innermost;  /* with `locate`: boxes may overlap; the smallest wins, and of equals the first
                      */
    const ot_notes *notes;
} ot_boxeval_options;

/* The index-th method, or NULL past the last. */
const ot_method *ot_boxeval_method(size_t index);

/* Prepares fewer than 2^30 terms. Their values are not copied, and must stay as they are until
 * ot_boxeval_free(). `options` may be NULL. For locating, and in boxes that tile, faces that differ
 * by a rounding count as one.
 *
 * Fails with OT_EINVAL for a coefficient that is not finite, for lo > hi, or for boxes that overlap
 * under `locate` or "skewer"; with OT_EOPTION or OT_ENOMEM. `*out` is then NULL. */
ot_status ot_boxeval_create(ot_boxeval **out, const ot_terms *terms,
                            const ot_boxeval_options *options, ot_error *err);

/* NULL will do. */
void ot_boxeval_free(ot_boxeval *function);

typedef struct ot_boxeval_summary {
    const char *method;
    size_t components; /* in a row of answers */
    bool pointwise; /* else the points should come all at once, and affect each other's rounding */
    double lo[OT_TERMS_MAX_DIM], hi[OT_TERMS_MAX_DIM]; /* around the boxes; 0 without any */
    /* Those are of the first axes only, and an open side ends somewhere beyond the other faces. */
    size_t bytes; /* stored, without the caller's terms */
} ot_boxeval_summary;

ot_boxeval_summary ot_boxeval_describe(const ot_boxeval *function);

/* Writes a row of `answers` for each of fewer than 2^31 finite points. Any number of threads
 * may ask one function at once.
 *
 * Fails with OT_EINVAL for points that are not finite or of another dimension, or OT_ENOMEM. */
ot_status ot_boxeval_at(const ot_boxeval *function, double *answers, const ot_table *points,
                        ot_error *err);

/* Hierarchises a sparse grid. A row of `hats` is level_1..level_d index_1..index_d and the value
 * at that node, which is replaced by the surplus with which the hats' sum takes all the values.
 * Any set of hats will do, in any order, if none is repeated and indices above level 0 are odd.
 *
 * `run` may be NULL. Fails with OT_EINVAL or OT_ENOMEM; the last column is then of no use. */
ot_status ot_boxeval_hierarchize(ot_table *hats, const ot_run *run, ot_error *err);

#ifdef __cplusplus
}
#endif
#endif
