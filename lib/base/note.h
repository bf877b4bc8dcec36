/* The one way to tell of a guess or a doubt. A note is worded as an error is (see base/error.h):
 * it says what was taken, and which setting decides it. */
#ifndef OT_BASE_NOTE_H
#define OT_BASE_NOTE_H

#include "base/error.h"

/* Fails with OT_EINVAL, and the note as its message, if the hearer will not have it. */
OT_PRINTF(3, 4) ot_status ot_note(const ot_notes *notes, ot_error *err, const char *format, ...);

#endif
