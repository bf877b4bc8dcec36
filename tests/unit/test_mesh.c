/* The mesh formats. */
#include "support.h"

#include <orthant/io.h>

#include "data/mesh.h"

#define PLY_HEADER(format, end)                                                                    \
    "ply" end "format " format " 1.0" end "comment a square" end "element vertex 4" end            \
    "property float32 x" end "property float y" end "property short z" end                         \
    "property list uchar int8 extra" end "element face 1" end                                      \
    "property list ushort uint8 vertex_index" end "element other 1" end "property char a" end      \
    "end_header" end

#define STL_FACET(a, b, c)                                                                         \
    "facet normal 0 0 0\r\n outer loop\r\n  vertex " a "\r\n  vertex " b "\r\n  vertex " c         \
    "\r\n endloop\r\nendfacet\r\n"

static ot_mesh read_ok(const char *path, const ot_mesh_options *options)
{
    ot_mesh mesh;
    ot_error err;
    assert_ok(ot_mesh_read(&mesh, path, options, &err), err);
    assert_ok(ot_mesh_check(&mesh, &err), err);
    return mesh;
}

static void check_square(const char *path)
{
    const double vertices[] = {0, 0, 1, 2, 0, 1, 2, 2, 1, 0, 2, 1};
    const uint32_t triangles[] = {0, 1, 2, 0, 2, 3};
    ot_mesh mesh = read_ok(path, NULL);
    assert_true(mesh.corners == 3 && mesh.vertex_count == 4 && mesh.element_count == 2);
    assert_memory_equal(mesh.vertices, vertices, sizeof vertices);
    assert_memory_equal(mesh.elements, triangles, sizeof triangles);
    ot_mesh_free(&mesh);
}

static void text_formats_give_the_same_square(void **state)
{
    (void)state;
    const char *texts[] = {
        "v 0 0 1\nv 2 0 1\nv 2 2 1\nv 0 2 1\nf 1 2 3 4",
        "# c\nmtllib a1.mtl\no 2\nv 0 0 1 1\nv 2 0 1\nvn 0 0 1\nv 2 2 1\nf -3/1/1 -2//1 -1/2\n"
        "f 1 \\\n 3 4 # early\nv 0 2 1\nl 1 2\n",
        "OFF\n# c\n4 1 0\n0 0 1\n2 0 1\n\n2 2 1\n0 2 1\n4 0 1 2 3\n",
        "NOFF 4 2\n0 0 1 0 0 1\n2 0 1 0 0 1\n2 2 1 0 0 1\n0 2 1 0 0 1\n3 0 1 2 9\n3 0 2 3 # c\n",
        PLY_HEADER("ascii", "\n") "0 0 1 0\n2 0 1 2 7 7\n2 2 1 0\n0 2 1 0\n4 0 1 2 3\n5\n",
        "solid 1\r\n" STL_FACET("0 0 1", "2 0 1", "2 2 1") "endsolid\r\nSOLID b\r\n" STL_FACET(
            "-0 0 1", "2e0 2 1", "0 2 1") "endsolid b",
    };
    for (size_t i = 0; i < OT_COUNT(texts); i++)
        check_square(scratch_text(texts[i]));
}

static void check_square_and_its_cuts(const char *bytes, size_t size, size_t first_cut)
{
    check_square(scratch_bytes(bytes, size));
    for (size_t cut = first_cut; cut < size; cut++) {
        ot_mesh mesh;
        check_that(ot_mesh_read(&mesh, scratch_bytes(bytes, cut), NULL, NULL) == OT_EINVAL,
                   "cut at %zu", cut);
    }
}

static void binary_ply_is_read_in_both_orders_and_never_short(void **state)
{
    (void)state;
    const char little[] = PLY_HEADER("binary_little_endian", "\r\n") "\0\0\0\0\0\0\0\0\1\0\0"
                                                                     "\0\0\0\x40\0\0\0\0\1\0\1\n"
                                                                     "\0\0\0\x40\0\0\0\x40\1\0\0"
                                                                     "\0\0\0\0\0\0\0\x40\1\0\0"
                                                                     "\4\0\0\1\2\3\5";
    const char big[] = PLY_HEADER("binary_big_endian", "\n") "\0\0\0\0\0\0\0\0\0\1\0"
                                                             "\x40\0\0\0\0\0\0\0\0\1\0"
                                                             "\x40\0\0\0\x40\0\0\0\0\1\0"
                                                             "\0\0\0\0\x40\0\0\0\0\1\0"
                                                             "\0\4\0\1\2\3\5";
    check_square_and_its_cuts(little, sizeof little - 1, 0);
    check_square_and_its_cuts(big, sizeof big - 1, 0);
}

static void binary_stl_may_start_with_solid_and_is_never_short(void **state)
{
    (void)state;
    const float corners[2][9] = {{0, 0, 1, 2, 0, 1, 2, 2, 1}, {0, 0, 1, 2, 2, 1, 0, 2, 1}};
    char bytes[84 + 2 * 50] = "solid exported\n";
    bytes[80] = 2;
    memcpy(bytes + 96, corners[0], sizeof corners[0]);
    memcpy(bytes + 146, corners[1], sizeof corners[1]);
    check_square_and_its_cuts(bytes, sizeof bytes, 0);
}

static void colors_run_from_0_to_1(void **state)
{
    (void)state;
    const char *texts[] = {
        "v 0 0 0 1 0.2 0\nv 1 0 0 0 0 0\nv 0 1 0 0 0 0\nf 1 2 3\n",
        "COFF 3 1 0\n0 0 0 255 51 0 255\n1 0 0 0 0 0 255\n0 1 0 0 0 0 255\n3 0 1 2\n",
        "OFF 3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2 255 51 0\n",
        ("ply\nformat ascii 1.0\nelement vertex 1\nproperty float x\nproperty float y\n"
         "property uchar red\nproperty uchar green\nproperty uchar blue\nend_header\n0 0 255 51 "
         "0\n"),
    };
    for (size_t i = 0; i < OT_COUNT(texts); i++) {
        ot_mesh mesh = read_ok(scratch_text(texts[i]), NULL);
        const double *color = i == 2 ? mesh.element_colors : mesh.vertex_colors;
        assert_memory_equal(color, ((double[]){1, 0.2, 0}), 3 * sizeof *color);
        ot_mesh_free(&mesh);
    }
}

static void curves_end_at_blank_lines(void **state)
{
    (void)state;
    const uint32_t segments[] = {0, 1, 1, 2, 3, 4};
    const char *texts[] = {"x y\n\n0 0\n1 0\n# no break\n1 1\n\n\n5 5\n6 6\n\n",
                           "v 0 0\nv 1 0\nv 1 1\nv 5 5\nv 6 6\nl 1 2 3\nl 4 5\n"};
    for (size_t i = 0; i < OT_COUNT(texts); i++) {
        ot_mesh mesh = read_ok(scratch_text(texts[i]), &(ot_mesh_options){.curves = true});
        assert_true(mesh.dim == 2 && mesh.corners == 2 && mesh.element_count == 3);
        assert_memory_equal(mesh.elements, segments, sizeof segments);
        ot_mesh_free(&mesh);
    }
}

static void faults_name_their_line(void **state)
{
    (void)state;
    const char *cases[][2] = {
        {"v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 4\nf 1 2 3\n",
         "input:4: vertex number 4 is out of range"},
        {"v 0 0 0\nv 1 0 0\nv 0 1 0\nf 0 1 2\n", "input:4: vertex number 0"},
        {"v 0 0 0\nf -1 -2 -3\n", "input:2: vertex number -2"},
        {"v 0 0 0\nv 1 0 0\nf 1 2", "input:3: a face has 2 corners"},
        {"v 0 0 0\nv 1 nan 0\n", "input:2: vertex 2"},
        {"v 0 0 0\nv 1 0\n", "input:2: a vertex has 2"},
        {"v 0 0 0\nvn 1 0 0.1", "input:2: the file stops within a line"},
        {"v 0 0 0\nv 1 0 0\nv 0 1 0\nf 3//3 2//2 1", "input:4: the file stops within a line"},
        {"v 0 0 0\nv 1,5 0 0\n", "input:2: '1,5'"},
        {"v 0 0 0\n1 0 0\n", "input:2: '1' is not an OBJ"},
        {"OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n", "after 0 of 1 faces"},
        {"OFF\n99999999999999 1 0\n0 0 0\n", "after 1 of"},
        {"OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 3\n", "input:6: vertex number 3"},
        {"solid\n" STL_FACET("0 0 0", "1 0 0", "0 1 0"), "no 'endsolid'"},
        {"solid\n" STL_FACET("0 0 0", "1 0", "0 1 0") "endsolid\n", "input:5: "},
        {PLY_HEADER("ascii", "\n") "0 0 1 0\n2 0 1\n", "input:15: "},
        {"", "no faces"},
    };
    for (size_t i = 0; i < OT_COUNT(cases); i++) {
        ot_mesh mesh;
        ot_error err;
        assert_int_equal(ot_mesh_read(&mesh, scratch_text(cases[i][0]), NULL, &err), OT_EINVAL);
        assert_says(err, cases[i][1]);
        assert_null(mesh.vertices);
    }
}

static void real_meshes_have_their_published_face_counts(void **state)
{
    (void)state;
    const struct {
        const char *name;
        size_t faces;
    } meshes[] = {{"meshes/spot.obj.gz", 23062},      {"meshes/plane_holes.obj.gz", 16747},
                  {"meshes/kinova_arm.stl.gz", 8216}, {"meshes/multibody.stl.gz", 32},
                  {"meshes/hemisphere.off.gz", 3600}, {"meshes/octagonal_pocket.ply.gz", 3262}};
    for (size_t i = 0; i < OT_COUNT(meshes); i++) {
        ot_mesh mesh = read_ok(real_input(meshes[i].name), NULL);
        assert_int_equal(mesh.element_count, meshes[i].faces);
        ot_mesh_free(&mesh);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(text_formats_give_the_same_square),
        cmocka_unit_test(binary_ply_is_read_in_both_orders_and_never_short),
        cmocka_unit_test(binary_stl_may_start_with_solid_and_is_never_short),
        cmocka_unit_test(colors_run_from_0_to_1),
        cmocka_unit_test(curves_end_at_blank_lines),
        cmocka_unit_test(faults_name_their_line),
        cmocka_unit_test(real_meshes_have_their_published_face_counts),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
