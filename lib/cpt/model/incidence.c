#include "cpt/model/incidence.h"

/* An element with a repeated corner is listed there once. */
static bool is_first_at_corner(const ot_incidence *incidence, size_t element, int corner)
{
    return ot_incidence_find(incidence, element, ot_incidence_corner(incidence, element, corner)) ==
           corner;
}

bool ot_incidence_build(ot_incidence *incidence, const ot_mesh *mesh)
{
    *incidence = (ot_incidence){
        .mesh = mesh,
        .welded = ot_weld(mesh->vertices, mesh->vertex_count),
        .starts = ot_alloc_zeroed(mesh->vertex_count + 1, sizeof(uint32_t)),
        .elements = ot_alloc(mesh->element_count, (size_t)mesh->corners * sizeof(uint32_t))};
    uint32_t *starts = incidence->starts;
    if (!incidence->welded || !starts || !incidence->elements)
        return false;

    for (size_t element = 0; element < mesh->element_count; element++)
        for (int corner = 0; corner < mesh->corners; corner++)
            starts[ot_incidence_corner(incidence, element, corner)] +=
                is_first_at_corner(incidence, element, corner);
    for (size_t vertex = 0; vertex < mesh->vertex_count; vertex++)
        starts[vertex + 1] += starts[vertex];
    for (size_t element = mesh->element_count; element-- > 0;)
        for (int corner = 0; corner < mesh->corners; corner++)
            if (is_first_at_corner(incidence, element, corner))
                incidence->elements[--starts[ot_incidence_corner(incidence, element, corner)]] =
                    (uint32_t)element;
    return true;
}

void ot_incidence_free(ot_incidence *incidence)
{
    ot_free(incidence->welded);
    ot_free(incidence->starts);
    ot_free(incidence->elements);
    *incidence = (ot_incidence){0};
}
