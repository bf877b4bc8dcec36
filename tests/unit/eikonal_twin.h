/* The slow twin of the default scheme. */
#ifndef TESTS_EIKONAL_TWIN_H
#define TESTS_EIKONAL_TWIN_H

#include "eikonal_support.h"

/* The times from one source, whose cell must have no wall at a corner. */
ot_grid march_by_heap(const ot_grid *speed, ot_vec3 source);

#endif
