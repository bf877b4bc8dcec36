/* Where a spline has values: within some distance of a site. Sites are found by a spatial hash. */
#ifndef OT_THB_SITES_H
#define OT_THB_SITES_H

#include <orthant/spline.h>

/* Start from zero, which stands for everywhere. */
typedef struct {
    double distance;
    size_t count, dim;
    uint64_t *keys; /* ascending: of the cube, `distance` wide, that a site is in */
    double *points;
} ot_thb_sites;

/* Keeps one of the points in each small cube: enough to tell what is within about `distance`. */
bool ot_thb_thin_sites(ot_table *points, double distance);

/* Free the sites even if this fails. */
bool ot_thb_sites_init(ot_thb_sites *sites, const ot_spline_info *info);
void ot_thb_sites_free(ot_thb_sites *sites);

bool ot_thb_is_near_site(const ot_thb_sites *sites, const double *point);

#endif
