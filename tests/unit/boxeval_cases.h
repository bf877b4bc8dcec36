/* Seeded terms and points for boxeval, and an oracle that shares no code with it. */
#ifndef TESTS_BOXEVAL_CASES_H
#define TESTS_BOXEVAL_CASES_H

#include <orthant/boxeval.h>

#include "support.h"

typedef enum {
    BOXES_RANDOM,
    BOXES_LATTICE, /* shared faces, and many repeated */
    BOXES_SMALL,
    BOXES_NESTED, /* down to 2^-20 wide, about a point far from 0 */
    BOXES_TILES,  /* disjoint, with gaps */
    BOX_KINDS
} box_kind;

/* Fills the values of terms whose other fields are set. One term in 16 is huge. Hats reach down to
 * level 20, and have no kinds. */
void make_terms(ot_terms *terms, box_kind kind, uint64_t *state);

/* Inside boxes, on their faces, at peaks, and outside. */
ot_table make_points(const ot_terms *terms, size_t count, uint64_t *state);

/* A row a point: the value and the gradient, then the summed magnitudes of each, then the last box
 * that holds it or -1. */
ot_table expected_answers(const ot_terms *terms, const ot_table *points);

#endif
