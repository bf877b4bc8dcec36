/* Every method against brute force, and brute force against a plain twin. */
#include "shapes.h"

#include <orthant/cpt.h>
#include <orthant/io.h>

static const ot_box3 unit_cube = {{{-1, -1, -1}}, {{1, 1, 1}}};
static const ot_cpt_field fields[] = {OT_CPT_DISTANCE, OT_CPT_ELEMENT, OT_CPT_POINT};

static double size_of(const ot_mesh *mesh, const ot_table *points)
{
    ot_box3 box = ot_mesh_bounds(mesh);
    for (size_t row = 0; row < points->rows; row++) {
        const double *at = points->values + row * points->columns;
        box = ot_box3_with(box, ot_vec3_of(at[0], at[1], mesh->dim == 3 ? at[2] : 0));
    }
    return ot_max_norm(ot_box3_sides(box));
}

static ot_table nodes_of(const ot_frame *frame)
{
    ot_table nodes;
    ot_error err;
    assert_ok(ot_table_create(&nodes, ot_frame_nodes(frame), (size_t)frame->dim, &err), err);
    for (size_t row = 0; row < nodes.rows; row++)
        memcpy(nodes.values + row * nodes.columns, node_position(frame, row).at,
               nodes.columns * sizeof(double));
    return nodes;
}

/* The distance is right; the element and the point are at that distance, the one on the other. */
static void check_against_twin(const ot_mesh *mesh, const ot_grid *grid, double size, size_t stride)
{
    for (size_t node = 0; node < ot_frame_nodes(&grid->frame); node += stride) {
        const double *values = grid->values + node * grid->components;
        ot_vec3 at = node_position(&grid->frame, node);
        ot_vec3 closest = {{values[2], values[3], mesh->dim == 3 ? values[4] : 0}};
        double distance = plain_distance(mesh, at), coarse = 1e-15 * ot_max_norm(at) + 1e-12 * size;
        assert_near(fabs(values[0]), distance, 1e-13 * size);
        assert_near(ot_length(ot_sub(closest, at)), distance, coarse);
        if (!mesh->faces) {
            assert_near(plain_distance_to(mesh, (size_t)values[1], at), distance, 1e-13 * size);
            assert_near(plain_distance_to(mesh, (size_t)values[1], closest), 0, coarse);
        }
    }
}

static void check_same(const double *values, size_t width, const ot_grid *expected, double band,
                       double tolerance, const char *method)
{
    for (size_t node = 0; node < ot_frame_nodes(&expected->frame); node++, values += width) {
        const double *right = expected->values + node * expected->components;
        bool is_beyond = fabs(right[0]) > band;
        check_that(is_near(values[0], is_beyond ? right[0] * INFINITY : right[0], tolerance),
                   "%s, node %zu: %.17g is not %.17g", method, node, values[0], right[0]);
        check_that(width == 1 || tolerance > 0 || values[1] == (is_beyond ? -1 : right[1]),
                   "%s, node %zu: element %g is not %g", method, node, values[1], right[1]);
    }
}

/* csc leaves out features that only rounding makes nearest, so it may differ in the last bits. */
static void check_methods(const ot_mesh *mesh, const ot_frame *frame, double band, size_t stride)
{
    ot_error err;
    ot_grid expected, grid;
    ot_table nodes = nodes_of(frame), rows;
    double size = size_of(mesh, &nodes);
    ot_cpt_options options = {.method = "brute", .fields = fields, .field_count = 3};
    assert_ok(ot_cpt_grid(&expected, mesh, frame, &options, &err), err);
    check_against_twin(mesh, &expected, size, stride);

    for (size_t i = 0; strcmp(options.method = ot_cpt_method(i)->name, "brute") != 0; i++) {
        double tolerance = strcmp(options.method, "csc") == 0 ? 1e-14 * size : 0;
        for (int variant = 0; variant < 2; variant++) {
            options.has_band = variant;
            options.band = variant ? band : INFINITY;
            options.field_count = (variant + i) % 2 ? 1 : 2;
            options.run.threads = 1 + variant;
            assert_ok(ot_cpt_grid(&grid, mesh, frame, &options, &err), err);
            check_same(grid.values, grid.components, &expected, options.band, tolerance,
                       options.method);
            options.field_count = 3 - options.field_count;
            assert_ok(ot_cpt_points(&rows, mesh, &nodes, &options, &err), err);
            check_same(rows.values, rows.columns, &expected, options.band, tolerance,
                       options.method);
            ot_grid_free(&grid);
            ot_table_free(&rows);
        }
    }
    ot_grid_free(&expected);
    ot_table_free(&nodes);
}

static void check_and_free(ot_mesh *mesh, ot_box3 box, size_t size)
{
    ot_frame frame = frame_around(box, mesh->dim, size);
    check_methods(mesh, &frame, 2.1 * ot_frame_cell(&frame), 1);
    ot_mesh_free(mesh);
}

static void rough_closed_shapes(void **state)
{
    (void)state;
    for (uint64_t trial = 0, seed = 1; trial < 12; trial++) {
        ot_mesh mesh = {.dim = 2 + trial % 2, .corners = 2 + trial % 2};
        add_blob(&mesh, &seed, ot_vec3_of(0.1, 0, 0), 0.8, 0.07 * (double)trial,
                 mesh.dim == 2 ? 60 : 7);
        check_and_free(&mesh, unit_cube, mesh.dim == 2 ? 70 : 18);
    }
}

static void add_random_element(ot_mesh *mesh, uint64_t *seed)
{
    ot_box3 box = unit_cube;
    box.lo.z = box.hi.z = mesh->dim == 3;
    box.lo.z *= -1;
    ot_vec3 a = random_point(seed, box), b = ot_step(a, 0.4, random_point(seed, box));
    double thinness = pow(10, -(double)random_below(seed, 19));
    ot_vec3 c = ot_step(ot_step(a, random_between(seed, -0.5, 1.5), ot_sub(b, a)), thinness,
                        random_point(seed, box));
    uint32_t first = add_vertex(mesh, a);
    add_vertex(mesh, random_below(seed, 9) ? b : a);
    add_vertex(mesh, random_below(seed, 3) ? c : ot_step(b, thinness, random_point(seed, box)));
    add_element(mesh, first, first + 1, first + 2);
    if (random_below(seed, 9) == 0)
        add_element(mesh, first, first + 1, first + 2);
}

/* With slivers, needles, collapsed elements and repeats. */
static void soups_of_triangles_segments_and_points(void **state)
{
    (void)state;
    for (uint64_t trial = 0, seed = 2; trial < 15; trial++) {
        ot_mesh mesh = {.dim = trial % 5 < 3 ? 3 : 2, .corners = 1 + (int)(trial % 5 % 3)};
        for (uint64_t i = 0; i < 1 + trial * trial; i++)
            add_random_element(&mesh, &seed);
        check_and_free(&mesh, ot_box3_grown(unit_cube, trial % 2 ? 0.3 : -0.3),
                       mesh.dim == 2 ? 50 : 14);
    }
}

static void ties_go_to_the_lowest_element(void **state)
{
    (void)state;
    ot_mesh lattice = {.dim = 3, .corners = 1}, cube = {.dim = 3, .corners = 3};
    ot_frame points = {3, {3, 3, 3}, {-1, -1, -1}, {1, 1, 1}};
    ot_frame frame = {3, {17, 17, 17}, {-2, -2, -2}, {0.25, 0.25, 0.25}};
    for (size_t i = 0; i < 54; i++)
        add_element(&lattice, add_vertex(&lattice, node_position(&points, i * 5 % 27)), 0, 0);
    add_box(&cube, unit_cube.lo, unit_cube.hi);

    for (int which = 0; which < 2; which++) {
        const ot_mesh *mesh = which ? &cube : &lattice;
        for (size_t i = 0; ot_cpt_method(i); i++) {
            ot_grid grid;
            ot_error err;
            ot_cpt_options options = {ot_cpt_method(i)->name, .fields = fields + 1,
                                      .field_count = 1};
            assert_ok(ot_cpt_grid(&grid, mesh, &frame, &options, &err), err);
            for (size_t node = 0; node < ot_frame_nodes(&frame); node++) {
                ot_vec3 at = node_position(&frame, node);
                double least = plain_distance(mesh, at);
                size_t lowest = 0;
                while (plain_distance_to(mesh, lowest, at) > least + 1e-15)
                    lowest++;
                assert_int_equal(grid.values[node], lowest);
            }
            ot_grid_free(&grid);
        }
    }
    ot_mesh_free(&lattice);
    ot_mesh_free(&cube);
}

static void far_from_the_origin_and_from_the_grid(void **state)
{
    (void)state;
    const struct {
        ot_vec3 center;
        double radius, grid_offset, grid_radius;
    } cases[] = {
        {{{800000, -800000, 300}}, 0.004, 0, 0.005}, /* millimetres on a map */
        {{{0, 0, 0}}, 1, 1, 0.5},                    /* partly outside */
        {{{0, 0, 0}}, 1, 1000, 1},                   /* wholly outside */
        {{{0, 0, 0}}, 1, 0.5, 1e-7},                 /* a magnified corner */
        {{{0, 0, 0}}, 1e-20, 0, 1},                  /* a speck */
        {{{0, 0, 0}}, 1e50, 0, 1e50},
        {{{0, 0, 0}}, 1e-50, 0, 1e-50},
    };
    for (uint64_t i = 0, seed = 3; i < OT_COUNT(cases); i++) {
        ot_mesh mesh = {.dim = 3, .corners = 3};
        add_blob(&mesh, &seed, cases[i].center, cases[i].radius, 0.3, 6);
        ot_vec3 middle = ot_step(cases[i].center, cases[i].grid_offset, unit_cube.hi);
        check_and_free(&mesh, ot_box3_grown((ot_box3){middle, middle}, cases[i].grid_radius), 12);
    }
}

/* The cells and the band are about as small as single precision's error in the proxies. */
static void a_magnified_band_loses_no_node(void **state)
{
    (void)state;
    for (uint64_t trial = 0, seed = 6; trial < 10; trial++) {
        ot_mesh mesh = {.dim = 3, .corners = 3};
        add_blob(&mesh, &seed, ot_vec3_of(0, 0, 0), 1, 0.3, 5);
        size_t face = random_below(&seed, mesh.element_count);
        ot_vec3 a = ot_mesh_corner(&mesh, face, 0), b = ot_mesh_corner(&mesh, face, 1);
        ot_vec3 middle = ot_step(a, trial % 2 ? 0.4 : 0, ot_sub(b, a));
        check_and_free(
            &mesh, ot_box3_grown((ot_box3){middle, middle}, pow(10, -4 - 0.5 * (double)trial)), 16);
    }
}

static void grids_of_any_proportions(void **state)
{
    (void)state;
    const size_t sizes[][3] = {{1, 1, 1},   {300, 1, 1}, {1, 1, 90},
                               {1, 70, 35}, {70, 1, 9},  {3, 150, 2}};
    uint64_t seed = 4;
    ot_mesh mesh = {.dim = 3, .corners = 3};
    add_blob(&mesh, &seed, ot_vec3_of(0, 0, 0), 0.9, 0.3, 5);
    for (size_t i = 0; i < OT_COUNT(sizes); i++) {
        ot_frame frame = {.dim = 3};
        for (int axis = 0; axis < 3; axis++) {
            frame.size[axis] = sizes[i][axis];
            frame.spacing[axis] = 2 / (double)sizes[i][axis];
            frame.origin[axis] = frame.spacing[axis] / 2 - 1;
        }
        check_methods(&mesh, &frame, 0.1, 1);
    }
    ot_mesh_free(&mesh);
}

typedef struct {
    const double *next;
} comparison;

static ot_status compare_nodes(void *context, const double *values, size_t nodes)
{
    comparison *whole = context;
    assert_true(memcmp(values, whole->next, nodes * sizeof *values) == 0);
    whole->next += nodes;
    return OT_OK;
}

/* Large enough for many slabs, whose memory is blank, then used, then blank again. */
static void a_streamed_band_is_the_full_grid_cut_off(void **state)
{
    (void)state;
    uint64_t seed = 5;
    ot_mesh mesh = {.dim = 3, .corners = 3};
    add_blob(&mesh, &seed, ot_vec3_of(0, 0, 0), 0.4, 0.3, 30);
    ot_frame frame = {3, {24, 200, 120}, {-0.12, -1, -0.6}, {0.01, 0.01, 0.01}};
    ot_cpt_options options = {.has_band = true, .band = 0.03, .clamp = true, .run.threads = 1};
    ot_grid full;
    ot_cpt *cpt;
    ot_error err;
    assert_ok(ot_cpt_grid(&full, &mesh, &frame, NULL, &err), err);
    for (size_t node = 0; node < ot_frame_nodes(&frame); node++)
        full.values[node] = ot_clamp(full.values[node], -options.band, options.band);

    comparison whole = {full.values};
    assert_ok(ot_cpt_create(&cpt, &mesh, &options, &err), err);
    assert_ok(ot_cpt_stream(cpt, &frame, compare_nodes, &whole, &err), err);
    assert_ptr_equal(whole.next, full.values + ot_frame_nodes(&frame));
    ot_cpt_free(cpt);
    ot_grid_free(&full);
    ot_mesh_free(&mesh);
}

static void the_real_meshes(void **state)
{
    (void)state;
    const char *names[] = {"meshes/spot.obj.gz",       "meshes/plane_holes.obj.gz",
                           "meshes/kinova_arm.stl.gz", "meshes/multibody.stl.gz",
                           "meshes/hemisphere.off.gz", "meshes/octagonal_pocket.ply.gz"};
    for (size_t i = 0; i < OT_COUNT(names); i++) {
        ot_mesh mesh;
        ot_error err;
        assert_ok(ot_mesh_read(&mesh, real_input(names[i]), NULL, &err), err);
        ot_box3 box = ot_mesh_bounds(&mesh);
        ot_frame frame =
            frame_around(ot_box3_grown(box, 0.01 * ot_length(ot_box3_sides(box))), 3, 9);
        check_methods(&mesh, &frame, 0.4 * ot_frame_cell(&frame), 13);
        ot_mesh_free(&mesh);
    }
}

static void bad_arguments_are_refused(void **state)
{
    (void)state;
    double vertices[] = {0, 0, 0, 1, 0, 0, 0, 1, 0};
    uint32_t elements[] = {0, 1, 2};
    ot_mesh mesh = {3, 3, 3, 1, vertices, elements, NULL, NULL, NULL};
    ot_frame frame = frame_around(unit_cube, 3, 2), flat = frame_around(unit_cube, 2, 2);
    ot_frame huge = frame_around(unit_cube, 3, 1 << 30);
    ot_grid grid;
    ot_error err;
    assert_int_equal(ot_cpt_grid(&grid, &mesh, &flat, NULL, &err), OT_EINVAL);
    assert_int_equal(ot_cpt_grid(&grid, &mesh, &huge, NULL, &err), OT_ENOMEM);
    assert_int_equal(ot_cpt_grid(&grid, &mesh, &frame, &(ot_cpt_options){.method = "x"}, NULL),
                     OT_EOPTION);
    assert_int_equal(ot_cpt_grid(&grid, &(ot_mesh){0}, &frame, NULL, &err), OT_EINVAL);
    elements[2] = 3;
    assert_int_equal(ot_cpt_grid(&grid, &mesh, &frame, NULL, &err), OT_EINVAL);
    elements[2] = 2, vertices[4] = NAN;
    assert_int_equal(ot_cpt_grid(&grid, &mesh, &frame, NULL, &err), OT_EINVAL);
    vertices[4] = 1e200;
    assert_int_equal(ot_cpt_grid(&grid, &mesh, &frame, NULL, &err), OT_EINVAL);
    assert_null(grid.values);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rough_closed_shapes),
        cmocka_unit_test(soups_of_triangles_segments_and_points),
        cmocka_unit_test(ties_go_to_the_lowest_element),
        cmocka_unit_test(far_from_the_origin_and_from_the_grid),
        cmocka_unit_test(a_magnified_band_loses_no_node),
        cmocka_unit_test(grids_of_any_proportions),
        cmocka_unit_test(a_streamed_band_is_the_full_grid_cut_off),
        cmocka_unit_test(the_real_meshes),
        cmocka_unit_test(bad_arguments_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
