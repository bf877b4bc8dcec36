#include "thb/sites.h"

#include "base/sort/sort.h"
#include "thb/box.h"

/* Thinning moves the border by at most a cube's diagonal, and a cube is this part of the distance.
 */
static const double CUBE_SHARE = 0.1;

static uint64_t key_of(const double *point, size_t dim, double side, const int64_t *shift)
{
    uint64_t key = 0;
    for (size_t axis = 0; axis < dim && axis < 3; axis++)
        key = ot_thb_scramble(key ^ ot_sort_key(floor(point[axis] / side) + (double)shift[axis]));
    return key;
}

static uint64_t *sort_by_cube(double *points, size_t count, size_t dim, double side)
{
    uint64_t *keys = ot_alloc(count, sizeof *keys);
    for (size_t i = 0; keys && i < count; i++)
        keys[i] = key_of(points + i * dim, dim, side, (int64_t[3]){0});
    if (keys && ot_sort_records(keys, points, count, dim * sizeof *points, 1))
        return keys;
    ot_free(keys);
    return NULL;
}

bool ot_thb_thin_sites(ot_table *points, double distance)
{
    size_t dim = points->columns, kept = 0;
    uint64_t *keys = sort_by_cube(points->values, points->rows, dim, CUBE_SHARE * distance);
    if (!keys)
        return false;
    for (size_t i = 0; i < points->rows; i++)
        if (i == 0 || keys[i] != keys[i - 1])
            memmove(points->values + dim * kept++, points->values + dim * i, dim * sizeof(double));
    points->rows = kept;
    ot_free(keys);
    return true;
}

bool ot_thb_sites_init(ot_thb_sites *sites, const ot_spline_info *info)
{
    size_t count = info->sites.rows, dim = info->sites.columns;
    *sites = (ot_thb_sites){info->max_distance, count, dim,
                            .points = ot_alloc(count, dim * sizeof(double))};
    if (!sites->points)
        return false;
    memcpy(sites->points, info->sites.values, count * dim * sizeof(double));
    sites->keys = sort_by_cube(sites->points, count, dim, sites->distance);
    return sites->keys != NULL;
}

void ot_thb_sites_free(ot_thb_sites *sites)
{
    ot_free(sites->keys);
    ot_free(sites->points);
}

static bool is_near_in_cube(const ot_thb_sites *sites, const double *point, const int64_t *shift)
{
    uint64_t key = key_of(point, sites->dim, sites->distance, shift);
    size_t first = 0;
    for (size_t end = sites->count; first < end;) {
        size_t middle = first + (end - first) / 2;
        if (sites->keys[middle] < key)
            first = middle + 1;
        else
            end = middle;
    }
    for (size_t i = first; i < sites->count && sites->keys[i] == key; i++) {
        double square = 0;
        for (size_t axis = 0; axis < sites->dim; axis++) {
            double step = (point[axis] - sites->points[i * sites->dim + axis]) / sites->distance;
            square += step * step;
        }
        if (square <= 1)
            return true;
    }
    return false;
}

bool ot_thb_is_near_site(const ot_thb_sites *sites, const double *point)
{
    static const int64_t shifts[] = {0, -1, 1}; /* the point's own cube first */
    ot_thb_box around = ot_thb_cube((int)sites->dim, 3);
    ot_spline_index at = around.lo;
    do {
        if (is_near_in_cube(sites, point,
                            (int64_t[]){shifts[at.at[0]], shifts[at.at[1]], shifts[at.at[2]]}))
            return true;
    } while (ot_thb_next(&at, &around));
    return false;
}
