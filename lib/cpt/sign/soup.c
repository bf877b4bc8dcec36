/* Which sites are inside a surface that has too many open edges to sum over.
 *
 * The winding number is harmonic away from the faces. So where it is nearly whole at some point,
 * Harnack's inequality keeps it on that side of 1/2 in much of the empty ball around the point, and
 * one sum settles a block of nodes. */
#include "cpt/search/kernels.h"
#include "cpt/sign/solid.h"

/* In proxy space: nearer to a face than this, single precision loses its solid angle. */
static const double CLOSE = 1e-4;

/* Ever finer sums, and what each may be off by. The last is taken as it is, which bounds the work.
 */
static const struct {
    float ratio;
    double error;
} passes[] = {{2, 0.06}, {3.5, 0.008}, {8, 0.0005}, {16, 0}};

/* With so few, the last sum can afford double precision throughout. */
enum { FEW_FACES = 4096 };

double ot_soup_winding(const ot_solid *solid, const ot_model *model, ot_vec3 point, double distance)
{
    double winding = 0;
    for (size_t pass = 0; pass < OT_COUNT(passes); pass++) {
        bool is_exact = passes[pass].error == 0 && model->count <= FEW_FACES;
        float close = is_exact ? INFINITY : distance * model->scale < CLOSE ? (float)CLOSE : 0;
        winding = solid->dipoles.kernels->winding(&solid->dipoles, model, point, passes[pass].ratio,
                                                  close);
        if (fabs(ot_solid_excess(solid, winding)) >= passes[pass].error)
            break;
    }
    return winding;
}

typedef struct {
    const ot_solid *solid;
    const ot_model *model;
    const ot_sites *sites;
    double *distances;
} signing;

/* The distance from a site to the faces, or `enough` if it is more. */
static double clearance(const signing *s, size_t site, ot_vec3 point, double enough)
{
    if (isfinite(s->distances[site]))
        return ot_min(s->distances[site], enough);
    ot_cpt_nearest nearest = ot_nearest_within(enough);
    s->model->kernels->search(s->model, point, &nearest);
    return nearest.slot == OT_NO_SLOT ? enough : ot_min(sqrt(nearest.square), enough);
}

/* Does the side hold within the fraction `reach` of the empty ball? Nearer to 1/2, the bound on the
 * slope of a harmonic function between 0 and 1 is the better one. */
static bool holds_within(const ot_solid *solid, double winding, double reach)
{
    double margin = ot_min(fabs(ot_solid_excess(solid, winding)), 0.5) - 0.02;
    return (0.5 - margin) * (1 + reach) < 0.5 * (1 - reach) * (1 - reach) ||
           margin * (1 - reach * reach) > 0.75 * reach;
}

static void negate_block(const signing *s, const size_t lo[3], const size_t hi[3])
{
    for (size_t k = lo[2]; k <= hi[2]; k++) {
        for (size_t j = lo[1]; j <= hi[1]; j++) {
            double *row = s->distances + ot_sites_index(s->sites, (size_t[]){0, j, k});
            for (size_t i = lo[0]; i <= hi[0]; i++)
                row[i] = 0 - row[i];
        }
    }
}

/* `guess` is the winding number last found nearby, which spares sums that would settle nothing. */
static void sign_block(const signing *s, const size_t lo[3], const size_t hi[3], double guess)
{
    const double ample = 8;
    size_t middle[] = {(lo[0] + hi[0] + 1) / 2, (lo[1] + hi[1] + 1) / 2, (lo[2] + hi[2] + 1) / 2};
    ot_box3 box = ot_sites_box(s->sites, lo, hi), half = ot_sites_box(s->sites, lo, middle);
    double radius = ot_length(ot_box3_sides(half));
    double distance = clearance(s, ot_sites_index(s->sites, middle), half.hi,
                                ot_max(ample * radius, 2 * CLOSE / s->model->scale));
    if (radius == 0 || (radius < distance && holds_within(s->solid, guess, radius / distance))) {
        double winding = guess = ot_soup_winding(s->solid, s->model, half.hi, distance);
        if (radius == 0 || holds_within(s->solid, winding, radius / distance)) {
            if (ot_solid_excess(s->solid, winding) > 0)
                negate_block(s, lo, hi);
            return;
        }
    }
    int axis = ot_main_axis(ot_box3_sides(box));
    size_t lower_hi[] = {hi[0], hi[1], hi[2]}, upper_lo[] = {lo[0], lo[1], lo[2]};
    lower_hi[axis] = middle[axis] - 1;
    upper_lo[axis] = middle[axis];
    sign_block(s, lo, lower_hi, guess);
    sign_block(s, upper_lo, hi, guess);
}

void ot_soup_sign(const ot_solid *solid, const ot_model *model, const ot_sites *sites,
                  double *distances)
{
    signing s = {solid, model, sites, distances};
    if (!sites->points)
        sign_block(&s, (size_t[3]){0},
                   (size_t[]){sites->size[0] - 1, sites->size[1] - 1, sites->size[2] - 1}, 0);
    for (size_t site = 0; sites->points && site < sites->count; site++) {
        ot_vec3 point = sites->points[site];
        double distance = clearance(&s, site, point, 2 * CLOSE / model->scale);
        if (ot_solid_excess(solid, ot_soup_winding(solid, model, point, distance)) > 0)
            distances[site] = 0 - distances[site];
    }
}
