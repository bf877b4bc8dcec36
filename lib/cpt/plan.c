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

/* For the diagonal: some thirty roundings to single precision, or those of six digits. */
static const double USUAL_WELD = 4e-6;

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

ot_cpt_flaws ot_cpt_flaws_found(const ot_cpt *cpt)
{
    return cpt->flaws;
}

ot_cpt ot_cpt_view(const ot_cpt *cpt, double band)
{
    static const ot_cpt_field distance_alone = OT_CPT_DISTANCE;
    ot_cpt view = *cpt;
    view.options.band = band, view.options.clamp = false;
    view.options.fields = &distance_alone, view.options.field_count = 1;
    view.options.run.progress = NULL;
    view.method = OT_METHOD_AUTO;
    view.components = 1;
    view.needs_closest = false;
    return view;
}

ot_box3 ot_cpt_bounds(const ot_cpt *cpt)
{
    ot_box3 box = ot_box3_empty();
    for (size_t i = 0; i < cpt->operand_count; i++) {
        const ot_operand *operand = &cpt->operands[i];
        double growth = operand->factor * operand->later_offset;
        if (operand->model.count > 0)
            box = ot_box3_join(
                box, ot_box3_grown(operand->model.bounds, operand->sign == OT_CPT_SIGN_NORMAL
                                                              ? fabs(growth)
                                                              : ot_max(growth, 0)));
    }
    return box;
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

/* The size of crowded geometry says nothing of its detail. */
static double weld_for(const ot_cpt *cpt, const ot_model *model)
{
    if (cpt->options.has_weld)
        return cpt->options.weld;
    return model->fine_boxes ? 0 : USUAL_WELD * ot_length(ot_box3_sides(model->bounds));
}

bool ot_operand_prepare(const ot_cpt *cpt, ot_operand *operand, const ot_mesh *mesh)
{
    int threads = ot_run_threads(&cpt->options.run);
    operand->sign = operand->surface             ? OT_CPT_SIGN_AUTO
                    : mesh->corners == mesh->dim ? cpt->options.sign
                                                 : OT_CPT_SIGN_NONE;
    if (mesh->element_count == 0) {
        operand->model = (ot_model){.mesh = mesh, .kernels = OT_SIMD_PICK(ot_cpt_kernels)};
        return true;
    }
    if ((operand->sign == OT_CPT_SIGN_NORMAL || (cpt->method == CSC && mesh->corners > 1)) &&
        !ot_incidence_build(&operand->incidence, mesh))
        return false;
    if (operand->surface || operand->sign == OT_CPT_SIGN_NORMAL ||
        operand->sign == OT_CPT_SIGN_NONE)
        return ot_model_build(&operand->model, mesh, threads);

    preparation p = {.operand = operand, .mesh = mesh};
    bool done =
        ot_parallel_for(threads, 2, build_model_or_topology, &p) &&
        ot_solid_build(&operand->solid, &operand->model, &p.topology,
                       operand->sign == OT_CPT_SIGN_WINDING, weld_for(cpt, &operand->model));
    ot_topology_free(&p.topology);
    return done;
}

static void free_operands(ot_cpt *cpt)
{
    for (size_t i = 0; i < cpt->operand_count; i++) {
        ot_operand *operand = &cpt->operands[i];
        if (operand->is_copy)
            continue;
        ot_model_free(&operand->model);
        ot_solid_free(&operand->solid);
        ot_incidence_free(&operand->incidence);
        ot_surface_free(operand->surface);
    }
    ot_free(cpt->operands);
}

void ot_surface_free(ot_surface *surface)
{
    if (!surface)
        return;
    free_operands(&surface->source);
    ot_mesh_free(&surface->mesh);
    ot_free(surface->origins);
    ot_free(surface);
}

void ot_cpt_free(ot_cpt *cpt)
{
    if (cpt)
        free_operands(cpt);
    ot_free(cpt);
}
