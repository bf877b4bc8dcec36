/* A hierarchical spline as plain data, and its files. <orthant/thb.h> makes and evaluates one. */
#ifndef ORTHANT_SPLINE_H
#define ORTHANT_SPLINE_H

#include <orthant/table.h>
#include <orthant/world.h>

#ifdef __cplusplus
extern "C" {
#endif

enum { OT_SPLINE_MAX_DEGREE = 5, OT_SPLINE_MAX_DEPTH = 48 };

/* Hierarchical B-splines, truncated or not. Both span the same space. */
typedef enum ot_spline_basis { OT_SPLINE_THB = 0, OT_SPLINE_HB } ot_spline_basis;

/* A cell or a B-spline. Level l has cells[a] * 2^l equal cells along axis a, and clamped knots:
 * B-spline i lives on those of the cells i - degree to i that there are. */
typedef struct ot_spline_index {
    int64_t level;
    int64_t at[3]; /* 0 past the dimension */
} ot_spline_index;

/* Both lists ascend by level, then by z, y and x. */
typedef struct ot_spline {
    int dim;    /* 1, 2 or 3 */
    int degree; /* 1 to OT_SPLINE_MAX_DEGREE */
    ot_spline_basis basis;
    double lo[3], hi[3];
    size_t cells[3]; /* of level 0 */

    size_t split_count;
    ot_spline_index *splits; /* the cells that are halved along every axis */

    size_t count;
    ot_spline_index *functions; /* the active B-splines */
    double *coefficients;
} ot_spline;

enum { OT_SPLINE_NAME_SIZE = 64 };

/* What is known of a spline beside its values. Zero says nothing. */
typedef struct ot_spline_info {
    char names[3][OT_SPLINE_NAME_SIZE]; /* of all the axes, or of none */
    ot_world world; /* its space, units and coordinate system count, and how a map's axes run */
    /* If positive, the spline has no value farther than this from every one of the sites. */
    double max_distance;
    ot_table sites;
} ot_spline_info;

/* Releases sites that the library made, and leaves the info empty. */
void ot_spline_info_free(ot_spline_info *info);

/* Releases a spline that the library made, and leaves it empty. */
void ot_spline_free(ot_spline *spline);

/* Reads a .thb file; NULL or "-" is standard input. Fails with OT_EINVAL, OT_EIO or OT_ENOMEM;
 * `out` is then empty. That the functions suit the mesh is checked by ot_thb_prepare(). */
ot_status ot_spline_read(ot_spline *out, const char *path, ot_error *err);

/* `format` is "thb", "xml" (G+Smo's) or "svg" (the mesh); NULL goes by the extension.
 * Fails with OT_EOPTION, OT_EINVAL, OT_EIO, OT_EPIPE or OT_ENOMEM. */
ot_status ot_spline_write(const ot_spline *spline, const char *path, const char *format,
                          ot_error *err);

/* The same two with an info, which may be NULL. Release one that was read with
 * ot_spline_info_free(). Only .thb stores it, as version 2 unless it says nothing. */
ot_status ot_spline_read_with(ot_spline *out, ot_spline_info *info, const char *path,
                              ot_error *err);
ot_status ot_spline_write_with(const ot_spline *spline, const ot_spline_info *info,
                               const char *path, const char *format, ot_error *err);

/* Exchanges x and y in a spline of 2 or 3 dimensions, and in its info unless that is NULL. Fails
 * with OT_EINVAL or OT_ENOMEM, and then changes nothing. */
ot_status ot_spline_transpose(ot_spline *spline, ot_spline_info *info, ot_error *err);

#ifdef __cplusplus
}
#endif
#endif
