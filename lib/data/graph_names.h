/* The names of vertices, numbered in order of first appearance. */
#ifndef OT_DATA_GRAPH_NAMES_H
#define OT_DATA_GRAPH_NAMES_H

#include <orthant/graph.h>

typedef struct ot_names ot_names;

/* NULL if memory runs out. */
ot_names *ot_names_create(void);
void ot_names_free(ot_names *names);

size_t ot_names_count(const ot_names *names);
const char *ot_names_at(const ot_names *names, uint32_t number);

/* The name's number, or OT_NO_VERTEX. */
uint32_t ot_names_find(const ot_names *names, const char *name);

/* The name's number, a new one if need be; OT_NO_VERTEX if there is no room. */
uint32_t ot_names_add(ot_names *names, const char *name);

/* The same for several, which need not end in a zero and must hold none. False on failure. */
enum { OT_NAMES_AT_ONCE = 128 };
bool ot_names_add_all(ot_names *names, uint32_t *numbers, const char *const *texts,
                      const size_t *lengths, size_t count);

#endif
