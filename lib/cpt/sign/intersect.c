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

/* For segments whose boxes have `common` in common. */
static ot_meeting segments_meet(const ot_vec3 a[2], const ot_vec3 b[2], ot_box3 common)
{
    double sides[4];
    for (int end = 0; end < 2; end++) {
        sides[end] = ot_cross(ot_sub(a[1], a[0]), ot_sub(b[end], a[0])).z;
        sides[2 + end] = ot_cross(ot_sub(b[1], b[0]), ot_sub(a[end], b[0])).z;
    }
    if (sides[0] == 0 && sides[1] == 0)
        return ot_vec3_equal(common.lo, common.hi) ? OT_GRAZING : OT_MEETING;
    if (!straddle(sides[0], sides[1]) || !straddle(sides[2], sides[3]))
        return OT_APART;
    return sides[0] == 0 || sides[1] == 0 || sides[2] == 0 || sides[3] == 0 ? OT_GRAZING
                                                                            : OT_MEETING;
}

ot_meeting ot_elements_meet(const ot_vec3 a[3], const ot_vec3 b[3], int corners)
{
    ot_box3 common = ot_box3_meet(ot_box3_around(a, 3), ot_box3_around(b, 3));
    if (ot_box3_is_empty(common))
        return OT_APART;
    if (corners == 2)
        return segments_meet(a, b, common);
    for (int i = 0; i < 3; i++)
        if (segment_meets_triangle(a[i], a[(i + 1) % 3], b) ||
            segment_meets_triangle(b[i], b[(i + 1) % 3], a))
            return OT_MEETING;
    return OT_APART;
}
