/* The box around many points, a vector of them at a time. */
#include "base/lanes.h"
#include "morton/codec.h"

/* The fetch is 2 KB ahead, to cross page ends, where the processor's own stops. */
enum { LANES = OT_F64_LANES, FETCH_AHEAD = 256 };

/* Adding zero makes the two zeros one, whichever came first. */
static void include(ot_morton_domain *domain, size_t axis, double lo, double hi)
{
    domain->lo[axis] = lo < domain->lo[axis] ? lo + 0.0 : domain->lo[axis];
    domain->hi[axis] = hi > domain->hi[axis] ? hi + 0.0 : domain->hi[axis];
}

/* The coordinates of LANES points fill `dim` vectors, whose lanes keep their axes. */
OT_INLINE void bound(ot_morton_domain *domain, const double *points, size_t count, size_t dim)
{
    ot_f64v lo[OT_MORTON_MAX_DIM], hi[OT_MORTON_MAX_DIM];
    for (size_t v = 0; v < dim; v++)
        lo[v] = ot_f64v_all(INFINITY), hi[v] = ot_f64v_all(-INFINITY);
    for (; count >= LANES; count -= LANES) {
        OT_UNROLL(3)
        for (size_t v = 0; v < dim; v++, points += LANES) {
            __builtin_prefetch(points + FETCH_AHEAD);
            lo[v] = ot_f64v_min(ot_f64v_load(points), lo[v]);
            hi[v] = ot_f64v_max(ot_f64v_load(points), hi[v]);
        }
    }
    for (size_t v = 0; v < dim; v++)
        for (size_t lane = 0; lane < LANES; lane++)
            include(domain, (v * LANES + lane) % dim, lo[v][lane], hi[v][lane]);
    for (; count > 0; count--)
        for (size_t axis = 0; axis < dim; axis++, points++)
            include(domain, axis, *points, *points);
}

void OT_SIMD(ot_morton_bound)(ot_morton_domain *domain, const double *points, size_t count)
{
    OT_WITH_DIM((size_t)domain->dim, bound, domain, points, count);
}
