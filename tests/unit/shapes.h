/* Geometry for tests, and slow, plain twins of what cpt computes. */
#ifndef TESTS_SHAPES_H
#define TESTS_SHAPES_H

#include "support.h"

#include "data/frame.h"
#include "data/mesh.h"

/* Grows as vertices and elements are added. Start it as {.dim = 3, .corners = 3} or the like. */
uint32_t add_vertex(ot_mesh *mesh, ot_vec3 point);
void add_element(ot_mesh *mesh, uint32_t a, uint32_t b, uint32_t c);
void turn_element(ot_mesh *mesh, size_t element);

/* Twelve triangles facing outward: two each for -x, +x, -y, +y, -z and +z. */
void add_box(ot_mesh *mesh, ot_vec3 lo, ot_vec3 hi);

/* A closed, star-shaped surface, or curve in 2-D, facing outward. Its radius varies at random by
 * the fraction `roughness`, which makes saddles. */
void add_blob(ot_mesh *mesh, uint64_t *seed, ot_vec3 center, double radius, double roughness,
              uint32_t rings);

ot_vec3 random_point(uint64_t *seed, ot_box3 box);

/* In long double, by minimising over each element's parameters. */
double plain_distance_to(const ot_mesh *mesh, size_t element, ot_vec3 point);
double plain_distance(const ot_mesh *mesh, ot_vec3 point);

/* The sum of the elements' angles or solid angles, in turns. */
double plain_winding(const ot_mesh *mesh, ot_vec3 point);

/* About `size` nodes along each axis of a box, with unequal spacing. */
ot_frame frame_around(ot_box3 box, int dim, size_t size);

#endif
