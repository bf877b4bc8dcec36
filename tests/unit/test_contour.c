/* Isosurfaces and isolines of hostile grids: noise, and many nodes exactly at the level. */
#include "support.h"

#include <orthant/contour.h>

#include "data/mesh.h"

enum { SIZE = 9, TRIALS = 60 };

/* By turns: real noise, -1, 0 and 1, and those with rounding errors and holes. */
static void fill(double *values, size_t count, unsigned trial)
{
    uint64_t state = trial + 1;
    for (size_t i = 0; i < count; i++) {
        state = state * 6364136223846793005U + 1442695040888963407U;
        double real = (double)(state >> 40) / (1 << 23) - 1,
               whole = (double)((state >> 33) % 3) - 1;
        values[i] = trial % 3 == 0   ? real
                    : trial % 3 == 1 ? whole
                    : real > 0.95    ? NAN
                                     : whole + 1e-16 * real;
    }
}

static int compare_keys(const void *a, const void *b)
{
    return memcmp(a, b, sizeof(uint64_t));
}

/* Each side occurs once in each direction, and the triangles at a vertex form one fan. */
static void check_closed_manifold(const ot_mesh *mesh)
{
    size_t count = 3 * mesh->element_count;
    struct side {
        uint32_t from, to, next, unused;
    } *sides = ot_alloc(count, sizeof *sides);
    for (size_t i = 0; i < count; i++) {
        const uint32_t *triangle = mesh->elements + i / 3 * 3;
        sides[i] = (struct side){triangle[i % 3], triangle[(i + 1) % 3], triangle[(i + 2) % 3], 0};
    }
    qsort(sides, count, sizeof *sides, compare_keys);
    size_t vertices = 0;
    for (size_t first = 0, end = 0; first < count; first = end, vertices++) {
        for (; end < count && sides[end].from == sides[first].from; end++)
            assert_true(end == first || sides[end].to != sides[end - 1].to);
        const struct side *at = &sides[first];
        for (size_t steps = end - first; steps-- > 0;) {
            at = bsearch(&(struct side){at->from, at->next, 0, 0}, sides, count, sizeof *sides,
                         compare_keys);
            assert_non_null(at);
            assert_true((at == &sides[first]) == (steps == 0));
        }
    }
    assert_int_equal(vertices, mesh->vertex_count);
    ot_free(sides);
}

static void check_not_degenerate(const ot_mesh *mesh)
{
    for (size_t i = 0; i < mesh->element_count; i++)
        assert_true(ot_length(ot_mesh_normal(mesh, i)) > 1e-8);
    for (size_t i = 0; i < 3 * mesh->vertex_count; i++)
        mesh->vertices[i] = (float)mesh->vertices[i];
    uint32_t *firsts = ot_weld(mesh->vertices, mesh->vertex_count);
    for (size_t i = 0; i < mesh->vertex_count; i++)
        assert_int_equal(firsts[i], i);
    ot_free(firsts);
}

static double volume_of(const ot_mesh *mesh)
{
    double sum = 0;
    for (size_t i = 0; i < mesh->element_count; i++)
        sum += ot_dot(ot_mesh_corner(mesh, i, 0), ot_mesh_normal(mesh, i));
    return sum / 6;
}

static void any_surface_is_a_closed_manifold(void **state)
{
    (void)state;
    double values[SIZE * SIZE * (SIZE + 2)];
    ot_grid grid = {{3, {SIZE + 2, SIZE, SIZE}, {-3, 5, 0}, {1, 1, 1}}, 1, values};
    for (unsigned trial = 0; trial < TRIALS; trial++) {
        fill(values, OT_COUNT(values), trial);
        ot_mesh mesh;
        ot_error err;
        assert_ok(ot_contour(&mesh, &grid,
                             &(ot_contour_options){.is_capped = true, .is_single = true}, &err),
                  err);
        check_closed_manifold(&mesh);
        assert_true(volume_of(&mesh) > 0 && volume_of(&mesh) < SIZE * SIZE * (SIZE + 2));
        check_not_degenerate(&mesh);
        ot_mesh_free(&mesh);
    }
}

static void a_cube_whose_faces_hold_nodes_keeps_its_volume(void **state)
{
    (void)state;
    double values[SIZE * SIZE * SIZE];
    ot_grid grid = {{3, {SIZE, SIZE, SIZE}, {0}, {1, 1, 1}}, 1, values};
    for (int i = 0; i < SIZE * SIZE * SIZE; i++) {
        int x = i % SIZE, y = i / SIZE % SIZE, z = i / SIZE / SIZE;
        values[i] = ot_max_norm(ot_vec3_of(x - 4, y - 4, z - 4));
    }
    ot_mesh mesh;
    ot_error err;
    assert_ok(ot_contour(&mesh, &grid, &(ot_contour_options){.level = 2}, &err), err);
    check_closed_manifold(&mesh);
    assert_true(fabs(volume_of(&mesh) - 64) < 0.05);
    check_not_degenerate(&mesh);
    ot_mesh_free(&mesh);
}

/* With a rim of outside nodes, every curve closes, and winds once round each inside node. */
static void curves_enclose_the_inside_nodes(void **state)
{
    (void)state;
    double values[SIZE * SIZE];
    ot_grid grid = {{2, {SIZE, SIZE}, {0}, {1, 1}}, 1, values};
    for (unsigned trial = 0; trial < TRIALS; trial += 3) {
        fill(values, OT_COUNT(values), trial);
        for (size_t i = 0; i < SIZE; i++)
            values[i] = values[i * SIZE] = values[i * SIZE + SIZE - 1] =
                values[(size_t)SIZE * (SIZE - 1) + i] = 1;
        ot_mesh mesh;
        ot_error err;
        assert_ok(ot_contour(&mesh, &grid, NULL, &err), err);
        assert_int_equal(mesh.vertex_count, mesh.element_count);
        for (int node = 0; node < SIZE * SIZE; node++) {
            div_t index = div(node, SIZE);
            ot_vec3 point = ot_vec3_of(index.rem, index.quot, 0);
            double angle = 0;
            for (size_t i = 0; i < mesh.element_count; i++) {
                ot_vec3 a = ot_sub(ot_mesh_corner(&mesh, i, 0), point),
                        b = ot_sub(ot_mesh_corner(&mesh, i, 1), point);
                angle += atan2(ot_cross(a, b).z, ot_dot(a, b));
            }
            assert_true(fabs(angle / (2 * M_PI) - (values[node] < 0)) < 1e-9);
        }
        ot_mesh_free(&mesh);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_surface_is_a_closed_manifold),
        cmocka_unit_test(a_cube_whose_faces_hold_nodes_keeps_its_volume),
        cmocka_unit_test(curves_enclose_the_inside_nodes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
