/* How the elements of a mesh or of plane curves hang together. */
#ifndef OT_CPT_SIGN_TOPOLOGY_H
#define OT_CPT_SIGN_TOPOLOGY_H

#include "cpt/sign/winding.h"

typedef struct {
    uint32_t first, count; /* among the members */
    bool is_open;
    bool is_in_sight; /* for the caller to set, before the pieces are joined */
} ot_piece;

/* A piece is what is joined across ridges that exactly two elements share. A ridge is an edge of
 * a triangle or an end of a segment. Each piece is turned consistently, as most of it was given. */
typedef struct {
    /* For each element: 1 to keep it as given, -1 to turn it, 0 if it bounds nothing, being
     * collapsed, a repeat, or a double wall between two solids. */
    int32_t *weights;
    uint32_t *piece_of;
    uint32_t *members; /* the elements of weight other than 0, piece by piece */
    OT_ARRAY(ot_piece) pieces;
    ot_boundary_edges boundary; /* for curves, `from` is the loose end */
    struct ot_analysis *analysis;
} ot_topology;

/* With `as_given`, no triangle is turned and no repeat left out. False if memory runs out; free it
 * even then. */
bool ot_topology_find(ot_topology *topology, const ot_mesh *mesh, bool as_given);

/* The vertex that stands for all at the place of this one. */
uint32_t ot_topology_welded(const ot_topology *topology, size_t vertex);

/* Once the open pieces are turned: makes one piece of those that close each other's borders, and
 * finds the borders anew. False if memory runs out. */
bool ot_topology_join(ot_topology *topology);

void ot_topology_free(ot_topology *topology);

#endif
