/* Terms: functions that are simple on a box and zero outside it. */
#ifndef ORTHANT_TERMS_H
#define ORTHANT_TERMS_H

#include <orthant/io.h>

#ifdef __cplusplus
extern "C" {
#endif

enum { OT_TERMS_MAX_DIM = 8, OT_TERMS_MAX_DEGREE = 31 };

/* Hats alone may have more dimensions. */
enum { OT_HATS_MAX_DIM = 20 };

/* What follows a term's box. */
typedef enum ot_basis {
    OT_BASIS_NONE = 0, /* nothing: boxes to locate points in */
    OT_BASIS_CONST,    /* c0 */
    OT_BASIS_AFFINE,   /* c0 c1..cd */
    OT_BASIS_TENSOR,   /* (degree + 1)^d monomial coefficients, the first axis's power fastest */
    OT_BASIS_HAT       /* height peak_1..peak_d: on each axis 1 at the peak, falling linearly to 0
                          at the faces. The peak may lie on a face. */
} ot_basis;

/* A box with lo == hi on an axis holds nothing. A face may be infinite, unless the terms are local
 * or hats. To pass an array of your own, fill this in and do not call ot_terms_free(). */
typedef struct ot_terms {
    int dim;
    ot_basis basis;
    int degree;  /* of OT_BASIS_TENSOR */
    bool local;  /* polynomials are in (x - lo) / (hi - lo) */
    bool closed; /* boxes are [lo, hi), but for the top faces of the box around them all */
    size_t count;
    double *values; /* a row a term: lo_1..lo_d hi_1..hi_d, then what the basis says */
} ot_terms;

/* The numbers in a row; 0 if the dimension, basis or degree is out of range. */
size_t ot_terms_width(const ot_terms *terms);

/* Releases terms that the library made, and leaves them empty. */
void ot_terms_free(ot_terms *terms);

/* What a file's "# orthant terms" line would say. If it has one, what is set must agree. */
typedef struct ot_terms_options {
    int dim;
    const char *basis; /* "const", "affine" or "tensor:P"; NULL: by the number of columns */
    bool local, closed;
    bool boxes_suffice; /* rows may lack coefficients */
    bool hats;          /* rows are level_1..level_d index_1..index_d surplus */
    bool has_domain;    /* of the hats; else the unit cube */
    double domain_lo[OT_TERMS_MAX_DIM], domain_hi[OT_TERMS_MAX_DIM];
    ot_header header;
    ot_comments comments;
    const ot_notes *notes;
    ot_axes *axes; /* as in ot_table_options */
    /* With `has_domain`, in place of the two arrays above: one number for each of the hats' axes.
     */
    const double *wide_lo, *wide_hi;
} ot_terms_options;

/* Reads a table of terms, on the conditions of <orthant/io.h>; only one with a terms line may be
 * empty. Release it with ot_terms_free(). */
ot_status ot_terms_read(ot_terms *out, const char *path, const ot_terms_options *options,
                        ot_error *err);

#ifdef __cplusplus
}
#endif
#endif
