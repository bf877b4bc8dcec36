/* The weights that turn the values on a restricted domain into one coefficient: a row of the
 * pseudo-inverse of the local least-squares problem. */
#ifndef OT_THB_PROJECTORS_WEIGHTS_H
#define OT_THB_PROJECTORS_WEIGHTS_H

#include "thb/projectors/domain.h"

/* How many weights a domain has. With smart nodes they are (steps + 1)^dim for each base cell,
 * a node that cells share counting in one of them; else (degree + 1)^dim for each leaf. */
size_t ot_thb_weight_count(const ot_thb_space *space, const ot_thb_domain *domain);

/* Gauss nodes count by their quadrature weights, unless `unweighted`. */
bool ot_thb_weights(double *weights, const ot_thb_space *space, const ot_thb_domain *domain,
                    uint32_t bspline, bool unweighted);

#endif
