/* The normal equations of a global least-squares fit in the THB basis.
 *
 * Each leaf adds to a matrix M over the B-splines of its own level. A B-spline that reaches into
 * coarser cells is no unknown: it inherits its coefficient, by a sparse map P. Conjugate gradients
 * then solve P'MP without forming it. */
#ifndef OT_THB_PROJECTORS_SYSTEM_H
#define OT_THB_PROJECTORS_SYSTEM_H

#include "thb/space.h"

typedef struct {
    uint32_t heir, from;
    double share;
} ot_thb_bequest;

typedef struct {
    const ot_thb_space *space;
    size_t size;  /* the B-splines of the space */
    size_t width; /* of a row of M: (2 degree + 1)^dim */
    double *entries;
    uint32_t *columns;
    double *right_side;
    OT_ARRAY(ot_thb_bequest) bequests; /* P, coarser heirs first */

    /* The leaf that is being added: the lower triangle of its matrix, and its right side. */
    double *cell_matrix;
    double cell_side[OT_THB_TENSOR];
} ot_thb_system;

/* Free the system even if this fails. */
bool ot_thb_system_init(ot_thb_system *system, const ot_thb_space *space);
void ot_thb_system_free(ot_thb_system *system);

/* Adds weight * (s(t) - value)^2 to what is minimised on the leaf. */
void ot_thb_add_point(ot_thb_system *system, uint32_t leaf, const double *t, double value,
                      double weight);

/* Call this after the additions of each leaf. */
void ot_thb_finish_leaf(ot_thb_system *system, uint32_t leaf);

/* Carries the last solution, from a mesh of `cell_count` cells, over to the present one. */
void ot_thb_carry_over(const ot_thb_space *space, double *thb, size_t cell_count);

/* The solver stops as soon as one of these says so. */
typedef struct {
    int most_steps;
    double precision; /* no Jacobi step would move a coefficient by more */
    double misfit;    /* the sum of squares at the start, or 0: steps hardly lower what is left */
} ot_thb_stopping;

/* Improves `thb`, and sets its inherited coefficients. */
bool ot_thb_solve(const ot_thb_system *system, double *thb, ot_thb_stopping stop, int threads);

#endif
