#include "cpt/sign/intersect.h"

/* Positive if `d` lies on the side of the triangle's normal. */
static double height_over(ot_vec3 a, ot_vec3 b, ot_vec3 c, ot_vec3 d)
{
    return ot_dot(ot_cross(ot_sub(b, a), ot_sub(c, a)), ot_sub(d, a));
}

static bool straddle(double one, double other)
{
    return ot_min(one, other) <= 0 && ot_max(one, other) >= 0 && one != other;
}

static bool segment_meets_triangle(ot_vec3 p, ot_vec3 q, const ot_vec3 t[3])
{
    if (!straddle(height_over(t[0], t[1], t[2], p), height_over(t[0], t[1], t[2], q)))
        return false;
    double least = INFINITY, greatest = -INFINITY;
    for (int i = 0; i < 3; i++) {
        double side = height_over(p, q, t[i], t[(i + 1) % 3]);
        least = ot_min(least, side);
        greatest = ot_max(greatest, side);
    }
    return least >= 0 || greatest <= 0;
}

static bool line_separates(const ot_vec3 line[2], const ot_vec3 ends[2])
{
    ot_vec3 along = ot_sub(line[1], line[0]);
    return straddle(ot_cross(along, ot_sub(ends[0], line[0])).z,
                    ot_cross(along, ot_sub(ends[1], line[0])).z);
}

bool ot_elements_intersect(const ot_vec3 a[3], const ot_vec3 b[3], int corners)
{
    if (!ot_box3_overlap(ot_box3_around(a, 3), ot_box3_around(b, 3)))
        return false;
    if (corners == 2)
        return line_separates(a, b) && line_separates(b, a);
    for (int i = 0; i < 3; i++)
        if (segment_meets_triangle(a[i], a[(i + 1) % 3], b) ||
            segment_meets_triangle(b[i], b[(i + 1) % 3], a))
            return true;
    return false;
}
