/* Distance on the nodes of a mask or a label image: what is inside, the steps, and the fields. */
#include <string.h>

#include <orthant/cpt.h>

#include "base/memory.h"
#include "base/note.h"
#include "base/parallel.h"
#include "base/vec3.h"
#include "cpt/mask/edt.h"
#include "data/frame.h"

typedef struct {
    ot_cpt_mask_options options;
    ot_frame frame;
    size_t nodes;
    double *distances;
    uint32_t *nearest;
    ot_error *err;
} masking;

static ot_vec3 position_of(const masking *m, size_t node)
{
    ot_vec3 point;
    for (int axis = 0; axis < 3; node /= m->frame.size[axis++])
        point.at[axis] = ot_frame_coordinate(&m->frame, axis, node % m->frame.size[axis]);
    ot_world_from_frame(m->options.world, point.at, m->frame.dim);
    return point;
}

/* Sets the distances to -1 inside and 1 outside, and counts the former. They may be the labels. */
static size_t classify(const masking *m, const double *labels)
{
    enum { BATCH = 512 };
    const ot_expr *rule = m->options.inside;
    bool is_placed =
        rule && (ot_expr_uses(rule, 0) || ot_expr_uses(rule, 1) || ot_expr_uses(rule, 2));
    double variables[BATCH][4] = {{0}}, results[BATCH];
    size_t inside = 0;
    for (size_t first = 0; first < m->nodes; first += BATCH) {
        size_t count = ot_size_min(BATCH, m->nodes - first);
        for (size_t i = 0; rule && i < count; i++) {
            if (is_placed)
                memcpy(variables[i], position_of(m, first + i).at, sizeof(ot_vec3));
            variables[i][3] = labels[first + i];
        }
        if (rule)
            ot_expr_eval(rule, results, variables[0], 4, count);
        const double *truths = rule ? results : labels + first;
        for (size_t i = 0; i < count; i++) {
            int is_inside = (fabs(truths[i]) > 0) & !isnan(labels[first + i]);
            inside += (size_t)is_inside;
            m->distances[first + i] = 1 - 2 * is_inside;
        }
    }
    return inside;
}

static ot_status transform(const masking *m)
{
    return ot_edt(m->distances, m->nearest, &m->frame, !m->options.is_unsigned,
                  ot_run_threads(&m->options.run))
               ? OT_OK
               : ot_fail_memory(m->err);
}

/* As in morphology, growing takes in the nodes at just that distance, and shrinking gives them up.
 * `moved` is the way that the surface last went. */
static ot_status transform_again(const masking *m, int moved)
{
    for (size_t node = 0; node < m->nodes; node++)
        m->distances[node] =
            m->distances[node] < 0 || (m->distances[node] == 0 && moved > 0) ? -1 : 1;
    ot_status status = ot_note(m->options.notes, m->err,
                               "the solid so far is made a distance again on the mask's own nodes");
    return status == OT_OK ? transform(m) : status;
}

static ot_status take_steps(const masking *m)
{
    int moved = 0;
    for (size_t i = 0; i < m->options.step_count; i++) {
        ot_cpt_operation operation = m->options.steps[i].operation;
        double d = m->options.steps[i].offset;
        int way = operation == OT_CPT_NEGATE  ? 0
                  : operation == OT_CPT_SHELL ? -1
                                              : (d > 0) - (d < 0);
        ot_status status = way * moved < 0 ? transform_again(m, moved) : OT_OK;
        if (status != OT_OK)
            return status;
        for (double *v = m->distances; v < m->distances + m->nodes; v++)
            *v = operation == OT_CPT_NEGATE  ? 0 - *v
                 : operation == OT_CPT_SHELL ? ot_max(*v, 0 - *v - d)
                                             : *v - d;
        moved = operation == OT_CPT_NEGATE  ? -moved
                : operation == OT_CPT_SHELL ? 1
                : way                       ? way
                                            : moved;
    }
    return OT_OK;
}

static double cut_off(const ot_cpt_mask_options *options, double distance)
{
    return fabs(distance) > options->band
               ? copysign(options->clamp ? options->band : INFINITY, distance) + 0
               : distance;
}

static double *write_node(const masking *m, const double *labels, size_t node, double *to)
{
    double distance = m->distances[node];
    bool is_beyond = fabs(distance) > m->options.band;
    size_t nearest = distance == 0 || is_beyond ? node : m->nearest[node];
    for (size_t i = 0; i < m->options.field_count; i++) {
        ot_cpt_field field = m->options.fields[i];
        if (field == OT_CPT_DISTANCE || field == OT_CPT_ELEMENT) {
            *to++ = field == OT_CPT_DISTANCE ? cut_off(&m->options, distance)
                    : is_beyond              ? -1
                                             : labels[distance > 0 ? nearest : node];
            continue;
        }
        ot_vec3 vector = position_of(m, nearest);
        if (field == OT_CPT_GRADIENT)
            vector = ot_scale(ot_unit(ot_sub(position_of(m, node), vector)), copysign(1, distance));
        for (int axis = 0; axis < m->frame.dim; axis++)
            *to++ = is_beyond ? NAN : vector.at[axis] + 0;
    }
    return to;
}

static ot_status check_options(const masking *m, size_t *components)
{
    const ot_cpt_mask_options *options = &m->options;
    bool needs_nearest = options->field_count > 0;
    *components = !needs_nearest;
    if (!(options->band >= 0))
        return ot_fail(m->err, OT_EOPTION, "the band must not be negative");
    for (size_t i = 0; i < options->field_count; i++) {
        ot_cpt_field field = options->fields[i];
        if (field > OT_CPT_ELEMENT)
            return ot_fail(m->err, OT_EOPTION,
                           "a mask has no colours or data; use the field element");
        *components += field == OT_CPT_POINT || field == OT_CPT_GRADIENT ? (size_t)m->frame.dim : 1;
    }
    for (size_t i = 0; i < options->step_count; i++) {
        const ot_cpt_step *step = &options->steps[i];
        if (step->operation != OT_CPT_OFFSET && step->operation != OT_CPT_NEGATE &&
            (step->operation != OT_CPT_SHELL || !(step->offset > 0)))
            return ot_fail(m->err, OT_EOPTION,
                           "a mask takes only `offset`, `negate` and `shell` as steps");
        if (needs_nearest || options->is_unsigned)
            return ot_fail(m->err, OT_EOPTION, "steps on a mask give the signed distance alone");
    }
    if (needs_nearest && m->nodes > UINT32_MAX)
        return ot_fail(m->err, OT_EINVAL, "so large a mask gives the distance alone");
    return OT_OK;
}

static ot_status find_distances(const masking *m, const double *labels)
{
    size_t inside = classify(m, labels);
    if (inside == 0 || (inside == m->nodes && !m->options.is_unsigned))
        return ot_fail(m->err, OT_EINVAL, "%s node of the mask is inside; `inside` says which are",
                       inside ? "every" : "no");
    ot_status status = transform(m);
    return status == OT_OK ? take_steps(m) : status;
}

static ot_status find_fields(masking *m, ot_grid *grid, size_t components)
{
    ot_grid out = {0};
    m->distances = ot_alloc(m->nodes, sizeof *m->distances);
    m->nearest = ot_alloc(m->nodes, sizeof *m->nearest);
    ot_status status =
        m->distances && m->nearest ? find_distances(m, grid->values) : ot_fail_memory(m->err);
    if (status == OT_OK)
        status = ot_grid_create(&out, &grid->frame, components, m->err);
    double *to = out.values;
    for (size_t node = 0; status == OT_OK && node < m->nodes; node++)
        to = write_node(m, grid->values, node, to);
    if (status == OT_OK) {
        ot_grid_free(grid);
        *grid = out;
    }
    ot_free(m->distances);
    ot_free(m->nearest);
    return status;
}

ot_status ot_cpt_mask(ot_grid *grid, const ot_cpt_mask_options *options, ot_error *err)
{
    ot_status status = ot_frame_check(&grid->frame, err);
    if (status != OT_OK)
        return status;
    if (grid->components != 1)
        return ot_fail(err, OT_EINVAL, "a mask has one value a node, not %zu", grid->components);
    masking m = {.options = options ? *options : (ot_cpt_mask_options){0},
                 .frame = ot_frame_padded(&grid->frame),
                 .nodes = ot_frame_nodes(&grid->frame),
                 .distances = grid->values,
                 .err = err};
    m.options.band = m.options.has_band ? m.options.band : INFINITY;
    if (m.options.field_count == 1 && m.options.fields[0] == OT_CPT_DISTANCE)
        m.options.field_count = 0;
    size_t components;
    status = check_options(&m, &components);
    if (status != OT_OK || m.options.field_count > 0)
        return status != OT_OK ? status : find_fields(&m, grid, components);
    status = find_distances(&m, grid->values);
    for (size_t node = 0; status == OT_OK && m.options.has_band && node < m.nodes; node++)
        grid->values[node] = cut_off(&m.options, grid->values[node]);
    return status;
}
