/* Contact of a mesh with itself. */
#ifndef OT_ORQ_CONTACT_H
#define OT_ORQ_CONTACT_H

#include <orthant/mesh.h>

/* Copies the vertices that are no corners of `face`, and counts them. Faces must be asked for in
 * order; `*element`, 0 at first, keeps the place among the mesh's elements. */
size_t ot_orq_drop_own_vertices(uint32_t *kept, const uint32_t *vertices, size_t count,
                                const ot_mesh *mesh, size_t face, size_t *element);

#endif
