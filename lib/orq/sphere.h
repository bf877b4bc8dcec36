/* Longitude and latitude. Places are indexed as unit vectors: the chord between two grows with
 * their great-circle distance, so every method serves, and the poles and the date line are
 * places like any other. */
#ifndef OT_ORQ_SPHERE_H
#define OT_ORQ_SPHERE_H

#include <orthant/orq.h>

/* Makes the unit vectors of rows of longitude and latitude; release them with ot_table_free().
 * `noun` is what a message calls a row. */
ot_status ot_orq_unit_vectors(ot_table *out, const ot_table *places, const char *noun, int threads,
                              ot_error *err);

/* The distance in metres between two unit vectors, whose squared chord is `square`. */
double ot_orq_great_circle(const double *a, const double *b, double square);

/* The greatest squared chord whose great-circle distance is at most `metres`. */
double ot_orq_chord_limit(double metres);

/* Queries about places, restated for their unit vectors. It points into itself. */
typedef struct {
    ot_orq_queries queries; /* `radius` is a chord; `radii` are still metres */
    ot_table rows;          /* release them with ot_table_free(), even after a failure */
} ot_orq_lifted;

ot_status ot_orq_lift(ot_orq_lifted *out, const ot_orq_queries *queries, int threads,
                      ot_error *err);

#endif
