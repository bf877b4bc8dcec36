/* Paths over rough ground, where the gradient of the time would lead through slow cells. */
#ifndef OT_EIKONAL_ROUTE_H
#define OT_EIKONAL_ROUTE_H

#include "eikonal/arrivals.h"

/* In cells: how far a path keeps from a wall or a cell's side, so that rounding cannot put it
 * across. */
#define OT_CLEARANCE 1e-3

typedef OT_ARRAY(ot_vec3) ot_polyline;

/* side * time, which a path descends; infinite where one cannot go. */
double ot_height_at(const ot_arrivals *arrivals, double side, ot_index index);

typedef enum { OT_WALKING, OT_ARRIVED, OT_STUCK, OT_NO_MEMORY } ot_progress;

/* The way down from a position, which is its first point: to the start, or to a node on smooth
 * ground that lies below `height`. `end` is its last node. */
ot_progress ot_route(ot_polyline *out, ot_index *end, const ot_arrivals *arrivals, double side,
                     ot_vec3 from, double height);

#endif
