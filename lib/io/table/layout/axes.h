/* Coordinates by name, in an order that the inputs of a run agree on. */
#ifndef OT_IO_TABLE_LAYOUT_AXES_H
#define OT_IO_TABLE_LAYOUT_AXES_H

#include "io/table/layout/choice.h"

/* Takes at most `most` columns that are named as coordinates, or one of points in well-known
 * text, and gives their meaning: that of the x. OT_NAME_UNKNOWN if there are none. */
ot_meaning ot_take_axes(ot_choice *choice, size_t most);

/* Takes the lows and highs of a box, if they are named. */
bool ot_take_faces(ot_choice *choice);

/* Tells the other inputs the order of the axes that were taken, however that was. */
void ot_share_axes(ot_choice *choice);

#endif
