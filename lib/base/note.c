#include "base/note.h"

ot_status ot_note(const ot_notes *notes, ot_error *err, const char *format, ...)
{
    if (!notes || !notes->hear)
        return OT_OK;
    ot_error note;
    va_list arguments;
    va_start(arguments, format);
    ot_error_vset(&note, format, arguments);
    va_end(arguments);
    return notes->hear(notes->context, note.message) ? OT_OK
                                                     : ot_fail(err, OT_EINVAL, "%s", note.message);
}
