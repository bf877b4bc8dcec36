/* Whether two elements cross or touch. */
#ifndef OT_CPT_SIGN_INTERSECT_H
#define OT_CPT_SIGN_INTERSECT_H

#include "base/vec3.h"

/* Segments graze if they have one point in common, and it is an end of one. */
typedef enum { OT_APART, OT_GRAZING, OT_MEETING } ot_meeting;

/* For triangles, or with `corners` 2 for segments in the plane. Triangles that lie in one plane do
 * not count: where closed surfaces touch like that, some of their other triangles touch too. */
ot_meeting ot_elements_meet(const ot_vec3 a[3], const ot_vec3 b[3], int corners);

#endif
