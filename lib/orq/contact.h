/* The faces of a contact search. */
#ifndef OT_ORQ_CONTACT_H
#define OT_ORQ_CONTACT_H

#include <orthant/mesh.h>

/* The elements that one of the file's polygons was cut into. */
typedef struct {
    size_t first, end;
} ot_orq_face;

/* Faces must be asked for in order; before the first, `last` is zero. */
ot_orq_face ot_orq_next_face(const ot_mesh *mesh, size_t number, ot_orq_face last);

bool ot_orq_face_has(const ot_mesh *mesh, ot_orq_face face, size_t vertex);

/* When the vertex first passes through any of them; infinite if it does not. */
double ot_orq_face_time(const ot_mesh *before, const ot_mesh *after, ot_orq_face face,
                        size_t vertex);

#endif
