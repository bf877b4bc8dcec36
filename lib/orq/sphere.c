#include "orq/sphere.h"

#include "base/error.h"
#include "base/parallel.h"
#include "base/vec3.h"
#include "orq/index.h"

static const double PI = 3.14159265358979323846, DIAMETER = 2 * OT_ORQ_EARTH_RADIUS;

/* Past this squared chord, some 130 km from the antipode, the chord hardly grows any more. */
static const double NEARLY_OPPOSITE = 3.9996;

typedef struct {
    double cos, sin;
} direction;

/* Quarter turns are taken off exactly, so 180 is -180, and a pole is one point. */
static direction direction_of(double degrees)
{
    if (fabs(degrees) > 360)
        degrees = fmod(degrees, 360);
    int quarters = (int)floor(degrees / 90 + 0.5);
    double angle = (degrees - 90 * quarters) * (PI / 180), c = cos(angle), s = sin(angle);
    const direction turned[] = {{c, s}, {-s, c}, {-c, -s}, {s, -c}};
    return turned[(quarters + 4) % 4];
}

static bool is_place(const double *place)
{
    return isfinite(place[0]) && fabs(place[1]) <= 90;
}

typedef struct {
    const ot_table *places;
    double *vectors;
} conversion;

static bool convert_piece(void *context, size_t task, int worker)
{
    (void)worker;
    const conversion *job = context;
    for (size_t i = task * OT_ORQ_PIECE; i < ot_orq_piece_end(task, job->places->rows); i++) {
        const double *place = job->places->values + 2 * i;
        if (!is_place(place))
            return false;
        direction lon = direction_of(place[0]), lat = direction_of(place[1]);
        job->vectors[3 * i] = lat.cos * lon.cos;
        job->vectors[3 * i + 1] = lat.cos * lon.sin;
        job->vectors[3 * i + 2] = lat.sin;
    }
    return true;
}

ot_status ot_orq_unit_vectors(ot_table *out, const ot_table *places, const char *noun, int threads,
                              ot_error *err)
{
    *out = (ot_table){0};
    if (places->rows > 0 && places->columns != 2)
        return ot_fail(err, OT_EINVAL, "a place is a longitude and a latitude, not %zu number%s",
                       places->columns, ot_plural(places->columns));
    ot_status status = ot_table_create(out, places->rows, 3, err);
    if (status != OT_OK || ot_parallel_for(threads, ot_pieces(places->rows, OT_ORQ_PIECE),
                                           convert_piece, &(conversion){places, out->values}))
        return status;
    ot_table_free(out);
    size_t culprit = 0;
    while (is_place(places->values + 2 * culprit))
        culprit++;
    return ot_fail(err, OT_EINVAL, "%s %zu is not finite, or has a latitude beyond 90", noun,
                   culprit);
}

static double arc_of(double square)
{
    return DIAMETER * asin(sqrt(square) / 2);
}

double ot_orq_great_circle(const double *a, const double *b, double square)
{
    if (square <= NEARLY_OPPOSITE)
        return arc_of(square);
    return DIAMETER * atan2(sqrt(square), ot_length(ot_add(ot_vec3_load(a), ot_vec3_load(b))));
}

double ot_orq_chord_limit(double metres)
{
    if (metres >= DIAMETER * PI / 2)
        return 5; /* more than any rounding of 4 */
    double chord = 2 * sin(metres / DIAMETER), limit = chord * chord;
    while (arc_of(limit) > metres)
        limit = nextafter(limit, 0);
    while (limit < 4 && arc_of(nextafter(limit, 4)) <= metres)
        limit = nextafter(limit, 4);
    return limit;
}

ot_status ot_orq_lift(ot_orq_lifted *out, const ot_orq_queries *queries, int threads, ot_error *err)
{
    *out = (ot_orq_lifted){.queries = *queries};
    if (queries->shape != OT_ORQ_BALLS && queries->shape != OT_ORQ_NEAREST)
        return ot_fail(err, OT_EOPTION, "a sphere has balls and nearest points, but no boxes");
    if (queries->radius > 0 && isfinite(queries->radius))
        out->queries.radius = sqrt(ot_orq_chord_limit(queries->radius));
    if (!queries->rows)
        return OT_OK;
    out->queries.rows = &out->rows;
    return ot_orq_unit_vectors(&out->rows, queries->rows, "centre", threads, err);
}
