/* Finding an algorithm in a family's table. */
#ifndef OT_BASE_METHOD_H
#define OT_BASE_METHOD_H

#include <orthant/base.h>

/* The index-th method of a family, or NULL past the last. */
typedef const ot_method *ot_method_list(size_t index);

enum { OT_METHOD_AUTO = -1 };

/* The index of the method called `name`; OT_METHOD_AUTO for NULL or "auto".
 * Fails with OT_EOPTION, naming the choices. */
ot_status ot_method_find(int *index, ot_method_list *list, const char *name, ot_error *err);

#endif
