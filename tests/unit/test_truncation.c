/* A binary or compressed file that is cut at any byte is an error, never a shorter result. */
#include "support.h"

#include <orthant/spline.h>
#include <orthant/terms.h>

#include "stream/sink.h"

typedef ot_status reader(const char *path, ot_error *err);

static ot_status read_table(const char *path, ot_error *err)
{
    ot_table table;
    ot_status status = ot_table_read(&table, path, NULL, err);
    ot_table_free(&table);
    return status;
}

static ot_status read_grid(const char *path, ot_error *err)
{
    ot_grid grid;
    ot_status status = ot_grid_read(&grid, path, err);
    ot_grid_free(&grid);
    return status;
}

static ot_status read_mesh(const char *path, ot_error *err)
{
    ot_mesh mesh;
    ot_status status = ot_mesh_read(&mesh, path, NULL, err);
    ot_mesh_free(&mesh);
    return status;
}

static ot_status read_graph(const char *path, ot_error *err)
{
    ot_graph graph;
    ot_status status = ot_graph_read(&graph, path, NULL, err);
    ot_graph_free(&graph);
    return status;
}

static ot_status read_terms(const char *path, ot_error *err)
{
    ot_terms terms;
    ot_status status = ot_terms_read(&terms, path, &(ot_terms_options){.dim = 1}, err);
    ot_terms_free(&terms);
    return status;
}

static ot_status read_spline(const char *path, ot_error *err)
{
    ot_spline spline;
    ot_status status = ot_spline_read(&spline, path, err);
    ot_spline_free(&spline);
    return status;
}

/* No bytes at all are a table without rows. */
static void check_cuts(reader *read, const char *path)
{
    ot_error err;
    assert_ok(read(path, &err), err);
    ot_bytes whole = read_file(path);
    for (size_t size = read == read_table; size < whole.count; size++)
        check_that(read(scratch_bytes(whole.items, size), &err) == OT_EINVAL,
                   "a file of %zu bytes that starts '%.8s' may be cut at %zu", whole.count,
                   whole.items, size);
    ot_free(whole.items);
}

static void check_gzip_cuts(reader *read, const char *bytes, size_t size)
{
    const char *path = scratch_path("whole.gz");
    ot_error err;
    ot_sink sink;
    assert_ok(ot_sink_open(&sink, path, &err), err);
    ot_sink_write(&sink, bytes, size);
    assert_ok(ot_sink_commit(&sink), err);
    ot_sink_close(&sink);
    check_cuts(read, path);
}

static void check_both_cuts(reader *read, const char *path)
{
    ot_bytes whole = read_file(path);
    check_cuts(read, path);
    check_gzip_cuts(read, whole.items, whole.count);
    ot_free(whole.items);
}

static void compressed_text(void **state)
{
    (void)state;
    const struct {
        reader *read;
        const char *text;
    } files[] = {
        {read_table, "1 2\n3 4\n"},
        {read_grid, "ncols 2\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 1\n1 22\n"},
        {read_grid, "NRRD0004\ntype: int\ndimension: 1\nsizes: 2\nencoding: text\n\n1 22\n"},
        {read_grid, "P2 2 1 99\n1 22\n"},
        {read_mesh, "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\nf 3 2 1\n"},
        {read_mesh, "OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n"},
        {read_mesh, "solid\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1 0 0\n"
                    "vertex 0 1 0\nendloop\nendfacet\nendsolid\n"},
        {read_graph, "p sp 2 1\na 1 2 33\n"},
        {read_graph, "%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 33\n"},
        {read_graph, "a b 1\nb c 22\n"},
        {read_terms, "# orthant terms 1 dim=1 basis=const\n0 1 22\n"},
        {read_spline, "orthant thb 1\ndim 1\ndegree 1\nbasis thb\ndomain 0 1\ncells 1\nsplits 0\n"
                      "coefficients 2\n0 0 1\n0 1 2\nend\n"},
    };
    for (size_t i = 0; i < OT_COUNT(files); i++)
        check_gzip_cuts(files[i].read, files[i].text, strlen(files[i].text));
}

static void npy_tables(void **state)
{
    (void)state;
    double values[] = {0, 1, 2, 1, 2, 3};
    reader *readers[] = {read_table, read_grid, read_mesh, read_graph, read_terms};
    for (size_t i = 0; i < OT_COUNT(readers); i++) {
        ot_error err;
        const char *path = scratch_path("whole.npy");
        assert_ok(ot_table_write(&(ot_table){2, 3, values}, path, NULL, &err), err);
        check_both_cuts(readers[i], path);
    }
}

static void binary_grids(void **state)
{
    (void)state;
    const char *names[] = {
        "whole.nrrd",
        "whole.nii",
#ifdef OT_HAVE_PNG
        "whole.png",
#endif
    };
    double values[] = {1, 1, 1, 1};
    for (size_t i = 0; i < OT_COUNT(names); i++) {
        ot_grid grid = {{2, {4, 1}, {0}, {1, 1e-9}}, 1, values};
        ot_error err;
        const char *path = scratch_path(names[i]);
        assert_ok(ot_grid_write(&grid, path, NULL, &err), err);
        check_both_cuts(read_grid, path);
    }
    check_both_cuts(read_grid, scratch_text("P5 2 1 999\n\1\2\3\4"));

    const char inner_gzip[] = "NRRD0004\ntype: uchar\ndimension: 1\nsizes: 2\nencoding: gzip\n\n"
                              "\x1f\x8b\x08\0\0\0\0\0\0\x03KL\x02\0mH\x83\x9e\x02\0\0\0";
    check_both_cuts(read_grid, scratch_bytes(inner_gzip, sizeof inner_gzip - 1));
}

static void binary_meshes(void **state)
{
    (void)state;
    enum { HEADER = 84, TRIANGLE = 50, SECOND_X = 24, THIRD_Y = 40 };
    char stl[HEADER + 2 * TRIANGLE] = {'s', 'o', 'l', 'i', 'd', [HEADER - 4] = 2};
    for (char *triangle = stl + HEADER; triangle < stl + sizeof stl; triangle += TRIANGLE)
        triangle[SECOND_X + 3] = triangle[THIRD_Y + 3] = 0x40; /* the last byte of 2.0f */
    check_both_cuts(read_mesh, scratch_bytes(stl, sizeof stl));

    const char ply[] = "ply\nformat binary_little_endian 1.0\nelement vertex 3\nproperty uchar x\n"
                       "property uchar y\nproperty uchar z\nelement face 2\n"
                       "property list uchar uchar vertex_indices\nend_header\n"
                       "\0\0\0\1\0\0\0\1\0\3\0\1\2\3\2\1\0";
    check_both_cuts(read_mesh, scratch_bytes(ply, sizeof ply - 1));
}

static void point_formats(void **state)
{
    (void)state;
    enum { HEADER = 227, RECORD = 20 };
    char las[HEADER + 2 * RECORD] = {'L',
                                     'A',
                                     'S',
                                     'F',
                                     [94] = (char)HEADER,
                                     [96] = (char)HEADER,
                                     [105] = RECORD,
                                     [107] = 2,
                                     [138] = 0x40,
                                     [146] = 0x40,
                                     [154] = 0x40};
    check_both_cuts(read_mesh, scratch_bytes(las, sizeof las));

#define PCD "VERSION .7\nFIELDS x y\nSIZE 1 1\nTYPE U U\nPOINTS 2\nDATA "
    const char packed[] = PCD "binary_compressed\n\5\0\0\0\4\0\0\0\3wxyz";
    check_both_cuts(read_mesh, scratch_text(PCD "binary\nwxyz"));
    check_both_cuts(read_mesh, scratch_bytes(packed, sizeof packed - 1));

    /* In text, only a cut within the last number cannot be seen. */
    check_both_cuts(read_mesh, scratch_text(PCD "ascii\n1 2\n3 4"));
    check_both_cuts(read_mesh, scratch_text("2\n1 2 3\n4 5 6"));
    check_both_cuts(read_mesh, scratch_text("2\nwater\nO 1 2 3\nH 4 5 6"));
    check_both_cuts(read_mesh, scratch_text("ITEM: NUMBER OF ATOMS\n2\nITEM: ATOMS x y\n1 2\n3 4"));
    const char tntp[] = "<NUMBER OF LINKS> 2\n1 2 3 ;\n2 1 4 ;\n";
    check_gzip_cuts(read_graph, tntp, strlen(tntp));
}

/* It does not count its traces, so this has one. */
static void segy(void **state)
{
    (void)state;
    char file[3600 + 240 + 8] = {'C', [3221] = 2, [3225] = 5};
    check_cuts(read_grid, scratch_bytes(file, sizeof file));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(compressed_text), cmocka_unit_test(npy_tables),
        cmocka_unit_test(binary_grids),    cmocka_unit_test(binary_meshes),
        cmocka_unit_test(point_formats),   cmocka_unit_test(segy),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
