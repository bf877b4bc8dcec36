/* From a site's distance and element to the values that were asked for. */
#include "cpt/closest.h"
#include "cpt/plan.h"

/* Nearer than this, for the size of its coordinates, rounding hides which side a point is on. */
static const double ON_SURFACE = 0x1p-46;

size_t ot_cpt_field_width(const ot_cpt *cpt, ot_cpt_field field)
{
    switch (field) {
    case OT_CPT_POINT:
    case OT_CPT_GRADIENT:
        return (size_t)cpt->dim;
    case OT_CPT_COLOR:
        return 3;
    case OT_CPT_DATA:
        return cpt->options.data->columns;
    default:
        return 1;
    }
}

static double value_beyond(const ot_cpt *cpt)
{
    return cpt->options.clamp ? cpt->options.band : INFINITY;
}

static double *write_beyond(const ot_cpt *cpt, double side, double *to)
{
    for (size_t i = 0; i < cpt->options.field_count; i++) {
        ot_cpt_field field = cpt->options.fields[i];
        for (size_t c = ot_cpt_field_width(cpt, field); c > 0; c--)
            *to++ = field == OT_CPT_DISTANCE  ? copysign(value_beyond(cpt), side) + 0
                    : field == OT_CPT_ELEMENT ? -1
                                              : NAN;
    }
    return to;
}

void ot_cpt_write_beyond(const ot_cpt *cpt, size_t count, double *to)
{
    if (!cpt->needs_closest)
        cpt->operands[0].model.kernels->fill(to, count, value_beyond(cpt));
    else
        while (count-- > 0)
            to = write_beyond(cpt, 1, to);
}

static ot_vec3 outward_normal(const ot_operand *operand, uint32_t element)
{
    const ot_mesh *mesh = operand->model.mesh;
    bool is_turned = operand->solid.weights && operand->solid.weights[element] < 0;
    return ot_scale(ot_unit(ot_mesh_normal(mesh, element)), is_turned ? -1 : 1);
}

static ot_vec3 gradient_at(const ot_operand *operand, const ot_closest *closest, double distance)
{
    const ot_mesh *mesh = operand->model.mesh;
    double size =
        ot_max(ot_max_norm(closest->point), ot_max_norm(ot_mesh_corner(mesh, closest->element, 0)));
    if (mesh->corners == mesh->dim && ot_max_norm(closest->away) <= ON_SURFACE * size)
        return ot_scale(outward_normal(operand, closest->element), operand->factor);
    return ot_scale(ot_unit(closest->away), distance + operand->later_offset < 0 ? -1 : 1);
}

/* Equal values stay exactly that, and a corner with no share does not count, even if it is NaN. */
static double *interpolate(double *to, const ot_mesh *mesh, const ot_closest *closest,
                           const double *rows, size_t width)
{
    int main = ot_main_axis(ot_vec3_load(closest->shares));
    for (size_t column = 0; column < width; column++, to++) {
        double base = rows[ot_mesh_corner_id(mesh, closest->element, main) * width + column];
        *to = base;
        for (int corner = 0; corner < 3; corner++) {
            double value = rows[ot_mesh_corner_id(mesh, closest->element, corner) * width + column];
            if (closest->shares[corner] > 0 && value != base)
                *to += isfinite(base) ? closest->shares[corner] * (value - base) : value;
        }
    }
    return to;
}

/* Adding 0 turns -0 into 0. */
static double *write_vector(double *to, ot_vec3 vector, int dim)
{
    for (int axis = 0; axis < dim; axis++)
        *to++ = vector.at[axis] + 0;
    return to;
}

/* From a surface that the steps made to the caller's mesh. */
static const ot_mesh *trace_back(const ot_operand *operand, ot_closest *closest)
{
    while (operand->surface && operand->surface->origins) {
        ot_origin origin = operand->surface->origins[closest->element];
        operand = &operand->surface->source.operands[origin.operand];
        *closest = ot_closest_on(&operand->model, origin.slot, closest->point);
    }
    return operand->model.mesh;
}

static double *write_site(const ot_cpt *cpt, const ot_operand *operand, const ot_closest *closest,
                          double distance, double *to)
{
    ot_closest given = *closest;
    const ot_mesh *mesh = trace_back(operand, &given);
    const ot_table *data = cpt->options.data;
    for (size_t i = 0; i < cpt->options.field_count; i++) {
        switch (cpt->options.fields[i]) {
        case OT_CPT_DISTANCE:
            *to++ = distance;
            break;
        case OT_CPT_POINT:
            to = write_vector(to,
                              operand->later_offset == 0
                                  ? closest->point
                                  : ot_step(closest->point, operand->later_offset,
                                            gradient_at(operand, closest, distance)),
                              cpt->dim);
            break;
        case OT_CPT_GRADIENT:
            to = write_vector(to, gradient_at(operand, closest, distance), cpt->dim);
            break;
        case OT_CPT_ELEMENT:
            *to++ = (double)ot_mesh_face(mesh, given.element);
            break;
        case OT_CPT_COLOR:
            to = mesh->vertex_colors
                     ? interpolate(to, mesh, &given, mesh->vertex_colors, 3)
                     : write_vector(
                           to, ot_vec3_load(mesh->element_colors + 3 * (size_t)given.element), 3);
            break;
        case OT_CPT_DATA:
            to = interpolate(to, mesh, &given, data->values, data->columns);
            break;
        }
    }
    return to;
}

void ot_cpt_write_fields(const ot_cpt *cpt, const ot_cpt_worker *worker, const ot_sites *sites,
                         size_t first, size_t count, double *to)
{
    const double *distances = worker->distances.items;
    if (!cpt->needs_closest) {
        cpt->operands[0].model.kernels->cut_off(to, distances + first, count, cpt->options.band,
                                                value_beyond(cpt));
        return;
    }
    for (size_t site = first; site < first + count; site++) {
        if (fabs(distances[site]) > cpt->options.band || isinf(distances[site])) {
            to = write_beyond(cpt, distances[site], to);
            continue;
        }
        const ot_operand *operand = &cpt->operands[worker->deciders.items[site]];
        ot_closest closest = ot_closest_on(&operand->model, worker->winners.items[site],
                                           ot_sites_position(sites, site));
        to = write_site(cpt, operand, &closest, distances[site], to);
    }
}
