#include "cpt/sign/solid.h"

bool ot_solid_build(ot_solid *solid, const ot_model *model, ot_topology *topology, bool as_given)
{
    *solid = (ot_solid){.weights = topology->weights};
    const ot_mesh *mesh = model->mesh;
    if (mesh->corners == 2) { /* an open curve encloses nothing */
        for (size_t element = 0; element < mesh->element_count; element++)
            solid->weights[element] *= !topology->pieces.items[topology->piece_of[element]].is_open;
        topology->boundary.count = 0;
    }

    double *volumes = ot_alloc(topology->pieces.count, sizeof *volumes);
    bool done = volumes && (as_given || ot_orient_outward(topology, model, volumes)) &&
                ot_boundary_build(&solid->boundary, mesh, &topology->boundary) &&
                (as_given || ot_find_cavities(solid, topology, model, volumes));
    ot_free(volumes);
    topology->weights = NULL;
    return done;
}

void ot_solid_free(ot_solid *solid)
{
    ot_free(solid->weights);
    ot_boundary_free(&solid->boundary);
    *solid = (ot_solid){0};
}
