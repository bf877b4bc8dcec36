/* The speeds around a position, for a rank that holds only a share of them. */
#ifndef OT_EIKONAL_RANKS_WINDOW_H
#define OT_EIKONAL_RANKS_WINDOW_H

#include "eikonal/medium.h"

/* Makes `window` hold the nodes within `reach` of a position and a layer more, from whichever ranks
 * own them. All must ask at once. The values last until `storage` is used again. */
ot_status ot_window_gather(ot_medium *window, ot_doubles *storage, const ot_medium *medium,
                           ot_vec3 position, ot_vec3 reach, ot_error *err);

/* The rank's own node for one of such a window; SIZE_MAX if it is another's. */
size_t ot_window_own_node(const ot_medium *window, const ot_medium *medium, size_t node);

#endif
