#include "base/method.h"

#include <stdio.h>
#include <string.h>

#include "base/error.h"

ot_status ot_method_find(int *index, ot_method_list *list, const char *name, ot_error *err)
{
    *index = OT_METHOD_AUTO;
    if (!name || strcmp(name, "auto") == 0)
        return OT_OK;

    char choices[512] = "auto";
    for (size_t i = 0; list(i); i++) {
        if (strcmp(name, list(i)->name) == 0) {
            *index = (int)i;
            return OT_OK;
        }
        size_t used = strlen(choices);
        snprintf(choices + used, sizeof choices - used, ", %s", list(i)->name);
    }
    return ot_fail(err, OT_EOPTION, "unknown method '%s'; choose from %s", name, choices);
}
