/* Checking the geometry and the options, and making them ready for queries. */
#include "base/error.h"
#include "base/method.h"
#include "cpt/on_grid.h"
#include "cpt/steps/steps.h"

static bool takes_mesh(const ot_cpt_step *step)
{
    return step->operation >= OT_CPT_UNION && step->operation <= OT_CPT_SUBTRACT;
}

static bool combines_meshes(const ot_cpt_options *options)
{
    for (size_t i = 0; i < options->step_count; i++)
        if (takes_mesh(&options->steps[i]))
            return true;
    return false;
}

static ot_status check_mesh(const ot_mesh *mesh, int dim, ot_error *err)
{
    ot_status status = ot_mesh_check(mesh, err);
    if (status != OT_OK)
        return status;
    if (mesh->dim != dim)
        return ot_fail(err, OT_EINVAL, "%d-D and %d-D geometry cannot be combined", dim, mesh->dim);
    double largest = 0;
    for (size_t i = 0; i < 3 * mesh->vertex_count; i++)
        largest = ot_max(largest, fabs(mesh->vertices[i]));
    if (largest > OT_CPT_LARGEST || (largest > 0 && largest < OT_CPT_SMALLEST))
        return ot_fail(err, OT_EINVAL,
                       "the largest coordinate is %g; scale it to between %g and %g", largest,
                       OT_CPT_SMALLEST, OT_CPT_LARGEST);
    return OT_OK;
}

static ot_status check_field(const ot_cpt *cpt, ot_cpt_field field, const ot_mesh *mesh,
                             ot_error *err)
{
    const ot_table *data = cpt->options.data;
    if (field > OT_CPT_DATA)
        return ot_fail(err, OT_EOPTION, "there is no field %d", (int)field);
    if (field == OT_CPT_COLOR && !mesh->vertex_colors && !mesh->element_colors)
        return ot_fail(err, OT_EINVAL, "the field color needs a colour for every vertex or face");
    if (field != OT_CPT_DATA)
        return OT_OK;
    if (!data || combines_meshes(&cpt->options))
        return ot_fail(err, OT_EOPTION, "the field data needs `data`, and a single geometry");
    if (data->rows != mesh->vertex_count)
        return ot_fail(err, OT_EINVAL,
                       "the data has %zu row%s for %zu vertices; give one row a vertex", data->rows,
                       ot_plural(data->rows), mesh->vertex_count);
    return OT_OK;
}

static ot_status adopt_options(ot_cpt *cpt, const ot_cpt_options *given, ot_error *err)
{
    static const ot_cpt_field distance_alone = OT_CPT_DISTANCE;
    ot_cpt_options *options = &cpt->options;
    *options = *given;
    options->band = given->has_band ? given->band : INFINITY;
    if (options->field_count == 0)
        options->fields = &distance_alone, options->field_count = 1;
    if (!(options->band >= 0))
        return ot_fail(err, OT_EOPTION, "the band must not be negative");
    if ((options->has_weld && !(options->weld >= 0)) || !(options->resolution >= 0))
        return ot_fail(err, OT_EOPTION, "`weld` and `resolution` must not be negative");
    if (options->sign > OT_CPT_SIGN_NONE)
        return ot_fail(err, OT_EOPTION, "there is no sign rule %d", (int)options->sign);
    return ot_method_find(&cpt->method, ot_cpt_method, options->method, err);
}

static ot_status check_geometry(const ot_cpt *cpt, const ot_mesh *mesh, ot_error *err)
{
    ot_status status = check_mesh(mesh, cpt->dim, err);
    for (size_t field = 0; field < cpt->options.field_count && status == OT_OK; field++)
        status = check_field(cpt, cpt->options.fields[field], mesh, err);
    return status;
}

static ot_status check_step(const ot_cpt *cpt, size_t index, ot_error *err)
{
    const ot_cpt_step *step = &cpt->options.steps[index];
    if (step->operation > OT_CPT_SHELL ||
        (takes_mesh(step) ? !step->mesh : !(fabs(step->offset) <= OT_CPT_LARGEST)))
        return ot_fail(err, OT_EOPTION, "step %zu needs a mesh or an offset within %g", index,
                       OT_CPT_LARGEST);
    if (step->operation == OT_CPT_SHELL && step->offset <= 0)
        return ot_fail(err, OT_EOPTION, "the thickness of `shell` must be positive");
    return takes_mesh(step) ? check_geometry(cpt, step->mesh, err) : OT_OK;
}

ot_status ot_cpt_create(ot_cpt **out, const ot_mesh *mesh, const ot_cpt_options *options,
                        ot_error *err)
{
    ot_cpt *cpt = ot_alloc_zeroed(1, sizeof *cpt);
    *out = NULL;
    if (!cpt)
        return ot_fail_memory(err);
    cpt->dim = mesh->dim;

    ot_status status = adopt_options(cpt, options ? options : &(ot_cpt_options){0}, err);
    if (status == OT_OK)
        status = check_geometry(cpt, mesh, err);
    for (size_t i = 0; i < cpt->options.step_count && status == OT_OK; i++)
        status = check_step(cpt, i, err);
    for (size_t field = 0; field < cpt->options.field_count && status == OT_OK; field++) {
        cpt->components += ot_cpt_field_width(cpt, cpt->options.fields[field]);
        cpt->needs_closest |= field > 0 || cpt->options.fields[field] != OT_CPT_DISTANCE;
    }
    if (status == OT_OK)
        status = ot_cpt_take_steps(cpt, mesh, err);

    if (status == OT_OK)
        *out = cpt;
    else
        ot_cpt_free(cpt);
    return status;
}

ot_status ot_cpt_points(ot_table *out, const ot_mesh *mesh, const ot_table *points,
                        const ot_cpt_options *options, ot_error *err)
{
    ot_cpt *cpt;
    *out = (ot_table){0};
    ot_status status = ot_cpt_create(&cpt, mesh, options, err);
    if (status == OT_OK)
        status = ot_table_create(out, points->rows, cpt->components, err);
    if (status == OT_OK)
        status = ot_cpt_at_points(cpt, out->values, points, err);
    if (status != OT_OK)
        ot_table_free(out);
    ot_cpt_free(cpt);
    return status;
}

ot_status ot_cpt_grid(ot_grid *out, const ot_mesh *mesh, const ot_frame *frame,
                      const ot_cpt_options *options, ot_error *err)
{
    ot_cpt *cpt;
    *out = (ot_grid){0};
    ot_status status = ot_cpt_create(&cpt, mesh, options, err);
    if (status == OT_OK)
        status = ot_grid_create(out, frame, cpt->components, err);
    if (status == OT_OK)
        status = ot_cpt_fill(cpt, frame, out->values, err);
    if (status != OT_OK)
        ot_grid_free(out);
    ot_cpt_free(cpt);
    return status;
}
