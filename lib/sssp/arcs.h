/* The inner loops of a scan, which take arcs in groups of a vector's worth. */
#ifndef OT_SSSP_ARCS_H
#define OT_SSSP_ARCS_H

#include "base/simd.h"
#include "sssp/march.h"

/* Ends the vertices' pending state, and adds the arcs of those that had it to `groups`. */
OT_SIMD_DECLARE(ot_arc_claimer, ot_arcs_claim);

/* Moves to the front the groups with an arc that beats or ties its head's label, and returns how
 * many they are. It only reads the march, so threads may share it. */
typedef size_t ot_arc_sifter(const ot_sssp_march *march, ot_arc_group *groups, size_t count);
OT_SIMD_DECLARE(ot_arc_sifter, ot_arcs_sift);

/* Labels the heads of `groups`, and adds to `improved` and `changes`. */
OT_SIMD_DECLARE(ot_arc_relaxer, ot_arcs_relax);

#endif
