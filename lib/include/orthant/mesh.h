/* Geometry made of elements of one kind: triangles, segments or points. */
#ifndef ORTHANT_MESH_H
#define ORTHANT_MESH_H

#include <orthant/base.h>

#ifdef __cplusplus
extern "C" {
#endif

/* To pass arrays of your own, fill this in and do not call ot_mesh_free(). */
typedef struct ot_mesh {
    int dim;     /* 2 or 3 */
    int corners; /* of an element: 3 for triangles, 2 for segments, 1 for points */
    size_t vertex_count;
    size_t element_count;
    double *vertices;   /* x y z of each vertex; z is 0 when dim is 2 */
    uint32_t *elements; /* `corners` vertex numbers for each element */

    /* Any of these may be NULL. */
    uint32_t *faces;        /* for each element, the file's polygon that it is part of */
    double *vertex_colors;  /* red, green and blue of each vertex, from 0 to 1 */
    double *element_colors; /* likewise of each element */
} ot_mesh;

/* Releases a mesh that the library made, and leaves it empty. */
void ot_mesh_free(ot_mesh *mesh);

#ifdef __cplusplus
}
#endif
#endif
