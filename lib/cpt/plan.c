#include "cpt/plan.h"

#include "base/error.h"
#include "base/method.h"
#include "base/parallel.h"

enum { CSC, BLOCKS, BVH, BRUTE };

static const struct {
    ot_method about;
    ot_search_method *search;
} methods[] = {
    [CSC] = {{"csc", "scan conversion of characteristic polyhedra; for bands"}, ot_search_csc},
    [BLOCKS] = {{"blocks", "candidate lists down an octree of the nodes"}, ot_search_blocks},
    [BVH] = {{"bvh", "a search of a tree of boxes for each node"}, ot_search_bvh},
    [BRUTE] = {{"brute", "every element for every node"}, ot_search_brute},
};

/* With fewer sites than this for each element, blocks of them share too little. */
static const double DENSE_SITES = 2;

const ot_method *ot_cpt_method(size_t index)
{
    return index < OT_COUNT(methods) ? &methods[index].about : NULL;
}

static int choose_method(const ot_cpt *cpt, size_t site_count)
{
    if (cpt->method != OT_METHOD_AUTO)
        return cpt->method;
    double elements = (double)cpt->operands[0].model.count;
    return (double)site_count < DENSE_SITES * elements ? BVH : BLOCKS;
}

ot_search_method *ot_cpt_choose_search(const ot_cpt *cpt, size_t site_count)
{
    return methods[choose_method(cpt, site_count)].search;
}

const char *ot_cpt_method_used(const ot_cpt *cpt, size_t site_count)
{
    return methods[choose_method(cpt, site_count)].about.name;
}

size_t ot_cpt_components(const ot_cpt *cpt)
{
    return cpt->components;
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
    if (!data || cpt->operand_count > 1)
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
    if (options->sign > OT_CPT_SIGN_NONE)
        return ot_fail(err, OT_EOPTION, "there is no sign rule %d", (int)options->sign);
    return ot_method_find(&cpt->method, ot_cpt_method, options->method, err);
}

/* An offset shifts both sides of a minimum or maximum alike, so each operand can take those that
 * follow it before they are combined. */
static ot_status list_operands(ot_cpt *cpt, const ot_mesh *mesh, ot_error *err)
{
    cpt->operands[cpt->operand_count++] =
        (ot_operand){.operation = OT_CPT_UNION, .model.mesh = mesh};
    for (size_t i = 0; i < cpt->options.step_count; i++) {
        const ot_cpt_step *step = &cpt->options.steps[i];
        if (step->operation == OT_CPT_OFFSET ? !(fabs(step->offset) <= OT_CPT_LARGEST)
                                             : step->operation > OT_CPT_SUBTRACT || !step->mesh)
            return ot_fail(err, OT_EOPTION, "step %zu needs a mesh or an offset within %g", i,
                           OT_CPT_LARGEST);
        if (step->operation != OT_CPT_OFFSET)
            cpt->operands[cpt->operand_count++] =
                (ot_operand){.operation = step->operation, .model.mesh = step->mesh};
        else
            for (size_t earlier = 0; earlier < cpt->operand_count; earlier++)
                cpt->operands[earlier].later_offset += step->offset;
    }
    return OT_OK;
}

static ot_status check_operands(ot_cpt *cpt, ot_error *err)
{
    ot_status status = OT_OK;
    for (size_t i = 0; i < cpt->operand_count && status == OT_OK; i++) {
        const ot_mesh *mesh = cpt->operands[i].model.mesh;
        status = check_mesh(mesh, cpt->dim, err);
        for (size_t field = 0; field < cpt->options.field_count && status == OT_OK; field++)
            status = check_field(cpt, cpt->options.fields[field], mesh, err);
    }
    for (size_t field = 0; field < cpt->options.field_count && status == OT_OK; field++) {
        cpt->components += ot_cpt_field_width(cpt, cpt->options.fields[field]);
        cpt->needs_closest |= field > 0 || cpt->options.fields[field] != OT_CPT_DISTANCE;
    }
    return status;
}

typedef struct {
    ot_operand *operand;
    const ot_mesh *mesh;
    ot_topology topology;
} preparation;

/* The two take about as long, and need nothing of each other. */
static bool build_model_or_topology(void *context, size_t task, int worker)
{
    (void)worker;
    preparation *p = context;
    return task == 0
               ? ot_model_build(&p->operand->model, p->mesh, 1)
               : ot_topology_find(&p->topology, p->mesh, p->operand->sign == OT_CPT_SIGN_WINDING);
}

static bool prepare(const ot_cpt *cpt, ot_operand *operand)
{
    const ot_mesh *mesh = operand->model.mesh;
    int threads = ot_run_threads(&cpt->options.run);
    operand->sign = mesh->corners == mesh->dim ? cpt->options.sign : OT_CPT_SIGN_NONE;
    if ((operand->sign == OT_CPT_SIGN_NORMAL || (cpt->method == CSC && mesh->corners > 1)) &&
        !ot_incidence_build(&operand->incidence, mesh))
        return false;
    if (operand->sign == OT_CPT_SIGN_NORMAL || operand->sign == OT_CPT_SIGN_NONE)
        return ot_model_build(&operand->model, mesh, threads);

    preparation p = {.operand = operand, .mesh = mesh};
    bool done = ot_parallel_for(threads, 2, build_model_or_topology, &p) &&
                ot_solid_build(&operand->solid, &operand->model, &p.topology,
                               operand->sign == OT_CPT_SIGN_WINDING, 8e-6 / operand->model.scale);
    ot_topology_free(&p.topology);
    return done;
}

ot_status ot_cpt_create(ot_cpt **out, const ot_mesh *mesh, const ot_cpt_options *options,
                        ot_error *err)
{
    ot_cpt_options given = options ? *options : (ot_cpt_options){0};
    ot_cpt *cpt = ot_alloc_zeroed(1, sizeof *cpt + (given.step_count + 1) * sizeof *cpt->operands);
    *out = NULL;
    if (!cpt)
        return ot_fail_memory(err);
    cpt->dim = mesh->dim;

    ot_status status = adopt_options(cpt, &given, err);
    if (status == OT_OK)
        status = list_operands(cpt, mesh, err);
    if (status == OT_OK)
        status = check_operands(cpt, err);
    for (size_t i = 0; i < cpt->operand_count && status == OT_OK; i++)
        if (!prepare(cpt, &cpt->operands[i]))
            status = ot_fail_memory(err);

    if (status == OT_OK)
        *out = cpt;
    else
        ot_cpt_free(cpt);
    return status;
}

void ot_cpt_free(ot_cpt *cpt)
{
    for (size_t i = 0; cpt && i < cpt->operand_count; i++) {
        ot_model_free(&cpt->operands[i].model);
        ot_solid_free(&cpt->operands[i].solid);
        ot_incidence_free(&cpt->operands[i].incidence);
    }
    ot_free(cpt);
}
