/* Sampling a level set in batches, and finding where it crosses edges. */
#include <string.h>

#include "base/note.h"
#include "contour/sharpen.h"

enum { MOST_ROUNDS = 24 };

/* In cells. */
static const double ON_LEVEL = 1e-9;

ot_status ot_level_set_probe(const ot_level_set *set, ot_probe_point *probes, size_t count)
{
    size_t dim = (size_t)set->dim;
    ot_table points = {count, dim, ot_alloc(count, dim * sizeof(double))};
    double *rows = ot_alloc(count, (dim + 1) * sizeof *rows);
    ot_status status = points.values && rows ? OT_OK : ot_fail_memory(set->err);
    for (size_t i = 0; status == OT_OK && i < count; i++)
        memcpy(points.values + i * dim, probes[i].point.at, dim * sizeof(double));
    if (status == OT_OK && count > 0)
        status = set->sampler.sample(set->sampler.context, rows, &points, set->err);
    for (size_t i = 0; status == OT_OK && i < count; i++) {
        const double *row = rows + i * (dim + 1);
        probes[i].value = row[0] - set->level;
        probes[i].gradient = ot_vec3_of(row[1], row[2], dim == 3 ? row[3] : 0);
    }
    ot_free(points.values);
    ot_free(rows);
    return status;
}

/* Newton's step along the edge if it stays in the bracket, and else bisection. */
static ot_vec3 next_guess(const ot_probe_point *probe, ot_vec3 bracket[2])
{
    bool is_outside = probe->value > 0;
    bracket[is_outside] = probe->point;
    ot_vec3 along = ot_sub(bracket[!is_outside], probe->point);
    double t = -probe->value / ot_dot(probe->gradient, along);
    return ot_step(probe->point, t > 0 && t <= 1 ? t : 0.5, along);
}

ot_status ot_level_set_solve(const ot_level_set *set, ot_probe_point *probes, ot_vec3 *brackets,
                             size_t count)
{
    ot_probe_point *batch = ot_alloc(count, sizeof *batch);
    uint32_t *owners = ot_alloc(count, sizeof *owners);
    ot_status status =
        batch && owners ? ot_level_set_probe(set, probes, count) : ot_fail_memory(set->err);
    for (int round = 0; status == OT_OK && round < MOST_ROUNDS; round++) {
        size_t open = 0;
        for (size_t i = 0; i < count; i++) {
            ot_vec3 *bracket = brackets + 2 * i;
            if (fabs(probes[i].value) > ON_LEVEL * set->cell &&
                !ot_vec3_equal(bracket[0], bracket[1])) {
                batch[open].point = next_guess(&probes[i], bracket);
                owners[open++] = (uint32_t)i;
            }
        }
        if (open == 0)
            break;
        status = ot_level_set_probe(set, batch, open);
        for (size_t i = 0; i < open; i++)
            probes[owners[i]] = batch[i];
    }
    ot_free(batch);
    ot_free(owners);
    return status;
}

/* Just past the surface is the other side; a cell on, a face that looks the other way has ended it.
 */
ot_status ot_level_set_check_thin(const ot_level_set *set, ot_probe_point *nodes, size_t count,
                                  const ot_notes *notes)
{
    const double opposite = -0.95, depths[] = {0.99, 0.001};
    ot_probe_point *beyond = ot_alloc(count, sizeof *beyond);
    ot_status status = beyond ? ot_level_set_probe(set, nodes, count) : ot_fail_memory(set->err);
    for (size_t step = 0; status == OT_OK && step < OT_COUNT(depths); step++) {
        for (size_t i = 0; i < count; i++)
            beyond[i].point =
                ot_step(nodes[i].point,
                        -nodes[i].value - copysign(depths[step] * set->cell, nodes[i].value),
                        nodes[i].gradient);
        status = ot_level_set_probe(set, beyond, count);
        size_t kept = 0;
        for (size_t i = 0; status == OT_OK && i < count; i++) {
            bool is_same_side = beyond[i].value * nodes[i].value > 0;
            if (step ? !is_same_side
                     : is_same_side && ot_dot(beyond[i].gradient, nodes[i].gradient) < opposite)
                nodes[kept++] = nodes[i];
        }
        count = kept;
    }
    ot_free(beyond);
    if (status != OT_OK || count == 0)
        return status;
    ot_vec3 at = ot_step(nodes->point, -nodes->value, nodes->gradient);
    return ot_note(
        notes, set->err,
        "a %s at %s is thinner than a cell, %.3g, and may be lost; a larger `size` keeps it",
        nodes->value > 0 ? "part" : "gap", ot_point_text(at.at, set->dim).text, set->cell);
}
