/* The B-splines of a space, laid out for multigrid, and the energy of bending and stretching.
 *
 * A vector has a slot for each B-spline, by level, z, y and x, with a few empty slots after each
 * line along x. The neighbours of a B-spline within one line are then consecutive, so a row of a
 * matrix is `lines` short vectors of `width` numbers.
 *
 * A B-spline is inner if all the cells of its support exist on its level, and else a ghost. The
 * inner ones of all levels together span the space, with redundancy: a spline is a sum of
 * corrections, one a level. Its coefficients on a level are those of the sum up to that level. */
#ifndef OT_THB_DATA_LEVELS_H
#define OT_THB_DATA_LEVELS_H

#include "thb/space.h"

enum { OT_THB_WIDEST = 12, OT_THB_CLASSES = 4 * OT_SPLINE_MAX_DEGREE + 1 };

typedef struct {
    uint32_t first, end;
} ot_thb_range;

/* Runs that are relaxed in order. Strips of one colour do not touch, so they can go at once. */
typedef struct {
    ot_thb_range runs;
    int colour;
} ot_thb_strip;

typedef struct {
    ot_thb_range slots, strips, kinds;
    /* Along an axis, for each class of distance from its ends: the integrals of a B-spline times
     * its neighbours, and likewise of their first and second derivatives. */
    double along[3][OT_THB_CLASSES][3][OT_THB_WIDEST];
} ot_thb_level;

typedef struct {
    uint8_t classes[3];
} ot_thb_kind;

typedef struct {
    const ot_thb_space *space;
    size_t width, lines, row_size;
    size_t count; /* of levels */
    ot_thb_level *levels;
    OT_ARRAY(ot_thb_strip) strips;
    OT_ARRAY(ot_thb_range) runs; /* of inner slots, within a line */

    size_t size;        /* the slots */
    uint32_t *bsplines; /* by slot; OT_THB_NONE for an empty one */
    uint32_t *slots;    /* by B-spline */
    bool *is_inner;
    uint32_t *starts; /* for each inner slot, where its row's `lines` vectors start */

    /* The two-scale relation, in CSR: a slot's coefficient from those of the level before. */
    uint32_t *first_share, *parents;
    double *shares;

    /* Rows of the energy's matrix. B-splines of one level and kind have the same. */
    uint32_t *kind_of;
    OT_ARRAY(ot_thb_kind) kinds;
    double *stencils;
} ot_thb_levels;

/* Free the levels even if this fails. They hold while the space stays as it is. */
bool ot_thb_levels_init(ot_thb_levels *levels, const ot_thb_space *space, int threads);
void ot_thb_levels_free(ot_thb_levels *levels);

/* Sets the energy: `bending` times the integral of the squared second derivatives, plus
 * `stretching` times that of the first. The unit of length is a cell of level 0. */
void ot_thb_set_energy(ot_thb_levels *levels, double bending, double stretching);

/* Sets a level's slots from those of the level before. */
void ot_thb_prolong(const ot_thb_levels *levels, size_t level, double *vector);

/* Sets the ghosts' coefficients, in an array by B-spline, from those of the coarser levels. */
void ot_thb_inherit(const ot_thb_levels *levels, double *coefficients);

/* The transpose of prolonging: adds a level's slots of `in` to the level before, in `out`. */
void ot_thb_hand_down(const ot_thb_levels *levels, size_t level, double *out, const double *in);

#endif
