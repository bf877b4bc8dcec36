/* The sign, on everything that breaks other tools. Each case names the solid that a person would
 * see, as boxes or as a clean mesh whose winding number a plain sum gives. */
#include "shapes.h"

#include <orthant/cpt.h>
#include <orthant/io.h>

/* Its rows run through the boxes' vertices and edges, and lie in their faces. */
static const ot_frame lattice = {3, {21, 21, 21}, {-1, -1, -1}, {0.5, 0.5, 0.5}};
static const ot_box3 around_blobs = {{{-1.2, -1.2, -1.2}}, {{1.2, 1.2, 1.2}}};
static const ot_vec3 origin = {{0, 0, 0}};

static ot_mesh no_triangles(void)
{
    return (ot_mesh){.dim = 3, .corners = 3};
}

static void add_cube(ot_mesh *mesh, double lo, double hi)
{
    add_box(mesh, ot_vec3_of(lo, lo, lo), ot_vec3_of(hi, hi, hi));
}

static ot_mesh cube(double lo, double hi)
{
    ot_mesh mesh = no_triangles();
    add_cube(&mesh, lo, hi);
    return mesh;
}

static void turn_from(ot_mesh *mesh, size_t first)
{
    for (size_t element = first; element < mesh->element_count; element++)
        turn_element(mesh, element);
}

static ot_mesh copy_of(const ot_mesh *mesh)
{
    ot_mesh copy = {.dim = mesh->dim, .corners = mesh->corners};
    for (size_t vertex = 0; vertex < mesh->vertex_count; vertex++)
        add_vertex(&copy, ot_mesh_vertex(mesh, vertex));
    for (size_t e = 0; e < mesh->element_count; e++)
        add_element(&copy, ot_mesh_corner_id(mesh, e, 0), ot_mesh_corner_id(mesh, e, 1),
                    ot_mesh_corner_id(mesh, e, 2));
    return copy;
}

static void remove_element(ot_mesh *mesh, size_t element)
{
    memmove(mesh->elements + 3 * element, mesh->elements + 3 * --mesh->element_count,
            3 * sizeof(uint32_t));
}

/* On the grid, in a band of it, and at the same points one by one. Nodes within `slack` of the
 * solid's surface may have either sign. */
static void check_signs(const ot_mesh *mesh, const ot_mesh *solid, const ot_frame *frame,
                        ot_cpt_sign sign, double slack)
{
    ot_error err;
    ot_grid full, band;
    ot_cpt *cpt;
    ot_cpt_options options = {.sign = sign};
    assert_ok(ot_cpt_grid(&full, mesh, frame, &options, &err), err);
    options.has_band = true;
    assert_ok(ot_cpt_grid(&band, mesh, frame, &options, &err), err);
    assert_ok(ot_cpt_create(&cpt, mesh, &options, &err), err);

    for (size_t node = 0; node < ot_frame_nodes(frame); node++) {
        ot_vec3 at = node_position(frame, node);
        double alone, winding = plain_winding(solid, at);
        assert_ok(ot_cpt_at_points(cpt, &alone, &(ot_table){1, (size_t)frame->dim, at.at}, &err),
                  err);
        assert_false(isnan(full.values[node]) ||
                     (full.values[node] == 0 && signbit(full.values[node])));
        if (fabs(full.values[node]) < 1e-13 || fabs(winding - 0.5) < 1e-7 ||
            (slack > 0 && plain_distance(solid, at) < slack))
            continue;
        bool inside = winding > 0.5;
        check_that((full.values[node] < 0) == inside && (band.values[node] < 0) == inside &&
                       (alone < 0) == inside,
                   "(%g, %g, %g) winds %g, but has %g, %g and %g", at.x, at.y, at.z, winding,
                   full.values[node], band.values[node], alone);
    }
    ot_cpt_free(cpt);
    ot_grid_free(&full);
    ot_grid_free(&band);
}

/* The mesh is the solid: as it is, turned wholly round, and turned at random. */
static void check_any_way_round(ot_mesh *solid, const ot_frame *frame)
{
    uint64_t seed = 1;
    ot_mesh mesh = copy_of(solid);
    check_signs(&mesh, solid, frame, OT_CPT_SIGN_AUTO, 0);
    turn_from(&mesh, 0);
    check_signs(&mesh, solid, frame, OT_CPT_SIGN_AUTO, 0);
    for (size_t element = 0; element < mesh.element_count; element++)
        if (random_below(&seed, 2))
            turn_element(&mesh, element);
    check_signs(&mesh, solid, frame, OT_CPT_SIGN_AUTO, 0);
    ot_mesh_free(&mesh);
    ot_mesh_free(solid);
}

static void check_and_free(ot_mesh *mesh, ot_mesh *solid, double slack)
{
    check_signs(mesh, solid, &lattice, OT_CPT_SIGN_AUTO, slack);
    ot_mesh_free(mesh);
    ot_mesh_free(solid);
}

static void rows_through_edges_and_vertices(void **state)
{
    (void)state;
    ot_mesh box = cube(0, 4), octahedron = no_triangles();
    check_any_way_round(&box, &lattice);
    for (int i = 0; i < 6; i++) {
        ot_vec3 tip = {{3, 3, 3}};
        tip.at[i / 2] += i % 2 ? 3 : -3;
        add_vertex(&octahedron, tip);
    }
    for (uint32_t i = 0; i < 8; i++) {
        add_element(&octahedron, i & 1, 2 + (i >> 1 & 1), 4 + (i >> 2));
        if (__builtin_parity(i) == 0)
            turn_element(&octahedron, i);
    }
    assert_near(plain_winding(&octahedron, ot_vec3_of(3, 3, 3)), 1, 1e-12);
    check_any_way_round(&octahedron, &lattice);
}

static void all_rules_agree_on_rough_closed_shapes(void **state)
{
    (void)state;
    for (uint64_t trial = 0, seed = 2; trial < 6; trial++) {
        ot_mesh blob = {.dim = 2 + trial % 2, .corners = 2 + trial % 2};
        ot_frame frame = frame_around(around_blobs, blob.dim, blob.dim == 2 ? 50 : 14);
        add_blob(&blob, &seed, origin, 1, 0.18 * (double)trial, blob.dim == 2 ? 30 : 6);
        check_signs(&blob, &blob, &frame, OT_CPT_SIGN_NORMAL, 0);
        check_signs(&blob, &blob, &frame, OT_CPT_SIGN_WINDING, 0);
        check_any_way_round(&blob, &frame);
    }
}

static void sharp_fins_of_slivers(void **state)
{
    (void)state;
    uint64_t seed = 3;
    ot_mesh fin = no_triangles();
    add_blob(&fin, &seed, origin, 1, 0.6, 7);
    for (size_t vertex = 0; vertex < fin.vertex_count; vertex++) {
        double *at = fin.vertices + 3 * vertex;
        at[2] = 1e-7 * at[2] + at[0] / 2;
    }
    check_any_way_round(&fin, &(ot_frame){3, {17, 33, 33}, {-1, -1, -1}, {0.125, 0.0625, 0.0625}});
}

static void collapsed_repeated_and_opposite_faces(void **state)
{
    (void)state;
    for (int variant = 0; variant < 4; variant++) {
        ot_mesh mesh = cube(0, 4), solid = cube(0, 4);
        add_element(&mesh, 0, 0, 1);
        add_element(&mesh, 7, 7, 7);
        add_element(&mesh, 0, add_vertex(&mesh, ot_vec3_of(1, 0, 0)), 1);
        add_element(&mesh, 2, add_vertex(&mesh, ot_mesh_vertex(&mesh, 2)), 3);
        for (size_t e = 0; e < (variant < 2 ? 3 : 12); e++) {
            add_element(&mesh, solid.elements[3 * e], solid.elements[3 * e + 1],
                        solid.elements[3 * e + 2]);
            if (variant % 2)
                turn_element(&mesh, mesh.element_count - 1);
        }
        check_and_free(&mesh, &solid, 0);
    }
}

static void shells_within_shells_alternate(void **state)
{
    (void)state;
    for (int has_hole = 0; has_hole < 2; has_hole++) {
        ot_mesh solid = cube(1, 7);
        turn_from(&solid, 0);
        add_cube(&solid, 3, 5);
        add_cube(&solid, 0, 8);
        if (has_hole)
            remove_element(&solid, solid.element_count - 1);
        check_any_way_round(&solid, &lattice);
    }

    uint64_t seed = 4;
    ot_mesh ring = {.dim = 2, .corners = 2};
    ot_frame frame = frame_around(around_blobs, 2, 40);
    add_blob(&ring, &seed, origin, 0.6, 0.2, 9);
    turn_from(&ring, 0);
    add_blob(&ring, &seed, origin, 1, 0.2, 9);
    add_blob(&ring, &seed, ot_vec3_of(0.7, 0, 0), 0.45, 0.2, 9);
    check_any_way_round(&ring, &frame);
}

static void shells_that_cross_or_touch_unite(void **state)
{
    (void)state;
    const ot_box3 others[] = {
        {{{2, 2, 2}}, {{6, 6, 6}}},  /* overlapping */
        {{{-1, 1, 1}}, {{6, 2, 2}}}, /* right through, no vertex inside */
        {{{1, 1, 0}}, {{3, 3, 3}}},  /* inside, but flush with a face */
        {{{4, 4, 0}}, {{6, 6, 4}}},  /* along an edge */
        {{{4, 4, 4}}, {{6, 6, 6}}},  /* at a vertex */
        {{{4, 0, 0}}, {{7, 4, 4}}},  /* face to face */
    };
    for (size_t i = 0; i < OT_COUNT(others); i++) {
        ot_mesh solid = cube(0, 4);
        add_box(&solid, others[i].lo, others[i].hi);
        check_any_way_round(&solid, &lattice);
    }
}

static void solids_that_share_a_face_unite(void **state)
{
    (void)state;
    ot_mesh blocks = no_triangles(), solid = cube(0, 6);
    ot_frame corners = {3, {3, 3, 3}, {0, 0, 0}, {2, 2, 2}};
    for (size_t i = 0; i < 27; i++)
        add_box(&blocks, node_position(&corners, i),
                ot_add(node_position(&corners, i), ot_vec3_of(2, 2, 2)));
    check_and_free(&blocks, &solid, 0);

    ot_mesh on_one_base = cube(0, 4), taller = no_triangles();
    add_box(&on_one_base, origin, ot_vec3_of(4, 4, 7));
    add_box(&taller, origin, ot_vec3_of(4, 4, 7));
    check_and_free(&on_one_base, &taller, 0);
}

/* All the bar's vertices are inside the other piece, but it spans a gap in it. */
static void a_bar_across_a_notch_is_no_cavity(void **state)
{
    (void)state;
    const double outlines[][2] = {{0, 0}, {8, 0}, {8, 8}, {5, 8}, {5, 2}, {3, 2},
                                  {3, 8}, {0, 8}, {1, 4}, {7, 4}, {7, 6}, {1, 6}};
    ot_mesh mesh = {.dim = 2, .corners = 2};
    for (uint32_t i = 0; i < OT_COUNT(outlines); i++) {
        add_vertex(&mesh, ot_vec3_of(outlines[i][0], outlines[i][1], 0));
        add_element(&mesh, i, i == 7 ? 0 : i == 11 ? 8 : i + 1, 0);
    }
    check_any_way_round(&mesh, &(ot_frame){2, {21, 21}, {-1, -1}, {0.5, 0.5}});
}

static void open_surfaces_enclose_by_their_winding_number(void **state)
{
    (void)state;
    for (size_t missing = 0; missing < 12; missing += 3) {
        ot_mesh box = cube(0, 6);
        remove_element(&box, missing + 1);
        remove_element(&box, missing);
        check_any_way_round(&box, &lattice);
    }
    for (uint64_t trial = 0, seed = 5; trial < 3; trial++) {
        ot_mesh sieve = no_triangles();
        ot_frame frame = frame_around(around_blobs, 3, 15);
        add_blob(&sieve, &seed, origin, 1, 0.2, 10);
        for (size_t e = sieve.element_count; e-- > 0;)
            if (trial == 0 ? e >= 250 : random_below(&seed, 12 / trial) == 0)
                remove_element(&sieve, e);
        check_signs(&sieve, &sieve, &frame, OT_CPT_SIGN_WINDING, 0);
        check_signs(&sieve, &sieve, &frame, OT_CPT_SIGN_AUTO, 0);
        ot_mesh_free(&sieve);
    }
}

/* Its own volume would turn the dent round. */
static void a_loose_dent_keeps_facing_out_of_the_solid(void **state)
{
    (void)state;
    ot_mesh mesh = cube(0, 8);
    mesh.element_count -= 2;
    uint32_t bottom = add_vertex(&mesh, ot_vec3_of(4, 4, 7));
    const double rim[][2] = {{1, 1}, {7, 1}, {7, 7}, {1, 7}};
    for (uint32_t i = 0; i < 4; i++) {
        add_vertex(&mesh, ot_vec3_of(rim[i][0], rim[i][1], 8));
        add_element(&mesh, bottom, bottom + 1 + i, bottom + 1 + (i + 1) % 4);
    }
    ot_mesh solid = copy_of(&mesh);
    check_signs(&mesh, &solid, &lattice, OT_CPT_SIGN_AUTO, 0);
    turn_from(&mesh, 10);
    check_and_free(&mesh, &solid, 0);
}

static void a_flat_mesh_has_no_inside(void **state)
{
    (void)state;
    for (size_t face = 0; face < 12; face += 4) {
        ot_mesh sheet = cube(0, 4), nothing = no_triangles();
        memmove(sheet.elements, sheet.elements + 3 * face, 6 * sizeof(uint32_t));
        sheet.element_count = 2;
        check_and_free(&sheet, &nothing, 0);
    }
}

/* Each triangle is shrunk a little, so that none shares a vertex. */
static void cracked_patches_are_turned_together(void **state)
{
    (void)state;
    for (uint64_t variant = 0, seed = 6; variant < 3; variant++) {
        ot_mesh solid = no_triangles(), mesh = no_triangles();
        add_blob(&solid, &seed, ot_vec3_of(4, 4, 4), 4, 0.15, 6);
        for (uint32_t e = 0; e < solid.element_count; e++) {
            for (int corner = 0; corner < 3; corner++) {
                ot_vec3 at = ot_mesh_corner(&solid, e, corner);
                add_vertex(&mesh, ot_step(at, 1e-5,
                                          ot_sub(ot_mesh_corner(&solid, e, (corner + 1) % 3), at)));
            }
            add_element(&mesh, 3 * e, 3 * e + 1, 3 * e + 2);
            if (variant == 1 || (variant == 2 && random_below(&seed, 4) == 0))
                turn_element(&mesh, e);
        }
        check_and_free(&mesh, &solid, 1e-3);
    }
}

static void the_real_meshes(void **state)
{
    (void)state;
    const char *names[] = {"meshes/spot.obj.gz", "meshes/plane_holes.obj.gz",
                           "meshes/kinova_arm.stl.gz", "meshes/hemisphere.off.gz",
                           "meshes/octagonal_pocket.ply.gz"};
    for (size_t i = 0; i < OT_COUNT(names); i++) {
        ot_mesh mesh;
        ot_error err;
        assert_ok(ot_mesh_read(&mesh, real_input(names[i]), NULL, &err), err);
        ot_frame frame = frame_around(ot_mesh_bounds(&mesh), 3, 8);
        check_signs(&mesh, &mesh, &frame, OT_CPT_SIGN_AUTO, 0);
        ot_mesh_free(&mesh);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rows_through_edges_and_vertices),
        cmocka_unit_test(all_rules_agree_on_rough_closed_shapes),
        cmocka_unit_test(sharp_fins_of_slivers),
        cmocka_unit_test(collapsed_repeated_and_opposite_faces),
        cmocka_unit_test(shells_within_shells_alternate),
        cmocka_unit_test(shells_that_cross_or_touch_unite),
        cmocka_unit_test(solids_that_share_a_face_unite),
        cmocka_unit_test(a_bar_across_a_notch_is_no_cavity),
        cmocka_unit_test(open_surfaces_enclose_by_their_winding_number),
        cmocka_unit_test(a_loose_dent_keeps_facing_out_of_the_solid),
        cmocka_unit_test(a_flat_mesh_has_no_inside),
        cmocka_unit_test(cracked_patches_are_turned_together),
        cmocka_unit_test(the_real_meshes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
