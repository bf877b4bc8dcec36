/* The grid formats. */
#include "support.h"

#include <orthant/io.h>

#define NRRD_2D "NRRD0004\n# c\ntype: unsigned char\ndimension: 2\nnote:=x: y\n"

static ot_grid read_ok(const char *path)
{
    ot_grid grid;
    ot_error err;
    assert_ok(ot_grid_read(&grid, path, &err), err);
    return grid;
}

/* Three by two nodes that hold 1 to 6, x fastest. */
static void check_six(const char *path, const double geometry[4])
{
    ot_grid grid = read_ok(path);
    assert_true(grid.frame.dim == 2 && grid.frame.size[0] == 3 && grid.frame.size[1] == 2);
    assert_memory_equal(grid.values, ((double[]){1, 2, 3, 4, 5, 6}), 6 * sizeof(double));
    for (int axis = 0; axis < 2; axis++) {
        assert_near(grid.frame.origin[axis], geometry[axis], 0);
        assert_near(grid.frame.spacing[axis], geometry[2 + axis], 0);
    }
    ot_grid_free(&grid);
}

static void geometry_is_read_however_it_is_said(void **state)
{
    (void)state;
    const char *texts[] = {
        NRRD_2D "sizes: 3 2\nspace dimension: 2\nspace directions: (2,0) (0, 4)\n"
                "space origin: (10,20)\nencoding: raw\n\n\1\2\3\4\5\6",
        NRRD_2D "sizes: 2 3\nspace: RAS\nspace directions: (0,-4,0) (2,0,0)\n"
                "space origin: (10,24,7)\nencoding: ascii\n\n4 1\n5 2 6 3\n",
        NRRD_2D "sizes: 3 2\r\nspacings: 2 4\r\naxis mins: 10 20\r\nbyte skip: 2\r\n"
                "encoding: raw\r\n\r\nxx\1\2\3\4\5\6",
        NRRD_2D "sizes: 3 2\naxismins: 9 20\naxis maxs: 15 24\ncenters: cell node\n"
                "byte skip: -1\nencoding: raw\n\npadding\1\2\3\4\5\6",
        "NCOLS 3\nnrows 2\nxllcorner 9\nYLLCENTER 20\ndx 2\ndy 4\n4 5\n6 1 2 3",
        "ncols 3\nnrows 2\nxllcorner 9,0\nyllcenter 20\ndx 0,2e1\ndy 4\n4,0 5 6\n1 2 0,3e1\n",
    };
    for (size_t i = 0; i < OT_COUNT(texts); i++)
        check_six(scratch_text(texts[i]), (double[]){10, 20, 2, 4});
}

static void images_have_their_bottom_row_first(void **state)
{
    (void)state;
    const double plain[] = {0, 0, 1, 1};
    const char wide[] = "P5 3 2 256\n\0\4\0\5\0\6\0\1\0\2\0\3";
    check_six(scratch_text("P2\n# c\n3 2\n9\n4 5 6\n1 2 3\n"), plain);
    check_six(scratch_text("P5 3 # c\n2 255\n\4\5\6\1\2\3"), plain);
    check_six(scratch_bytes(wide, sizeof wide - 1), plain);

    ot_grid spaces = read_ok(scratch_text("P5 2 1 255\r\n "));
    assert_true(spaces.values[0] == '\n' && spaces.values[1] == ' ');
    ot_grid_free(&spaces);
}

static void check_round_trip(const ot_grid *grid, const char *name, bool float32)
{
    ot_error err;
    const char *path = scratch_path(name);
    assert_ok(ot_grid_write(grid, path, &(ot_write_options){.float32 = float32}, &err), err);
    ot_grid back = read_ok(path);
    assert_int_equal(back.components, grid->components);
    assert_memory_equal(back.frame.size, grid->frame.size, sizeof back.frame.size);
    if (!strstr(name, "npy")) {
        assert_memory_equal(back.frame.origin, grid->frame.origin, sizeof back.frame.origin);
        assert_memory_equal(back.frame.spacing, grid->frame.spacing, sizeof back.frame.spacing);
    }
    for (size_t i = 0; i < ot_frame_nodes(&grid->frame) * grid->components; i++)
        assert_near(back.values[i], float32 ? (float)grid->values[i] : grid->values[i], 0);
    ot_grid_free(&back);
}

static void written_grids_read_back(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (int trial = 0; trial < 12; trial++) {
        ot_frame frame = {1 + trial % 3, {19, 4, 5}, {0.1, -1e6 / 3, 7}, {0.3, 1e-3, 2}};
        ot_grid grid;
        ot_error err;
        assert_ok(ot_grid_create(&grid, &frame, trial < 6 ? 1 : 3, &err), err);
        for (size_t i = 0; i < ot_frame_nodes(&frame) * grid.components; i++)
            grid.values[i] = i == 5 ? NAN : i == 6 ? -9999 : random_between(&seed, -1, 1);
        check_round_trip(&grid, "g.nrrd", trial % 2);
        check_round_trip(&grid, "g.nrrd.gz", trial % 2);
        if (grid.components == 1 || frame.dim == 3)
            check_round_trip(&grid, "g.npy", trial % 2);
        if (grid.components == 1 && frame.dim == 2)
            check_round_trip(&grid, "g.asc", false);
        ot_grid_free(&grid);
    }
}

static void faults_are_named(void **state)
{
    (void)state;
    const char *cases[][2] = {
        {NRRD_2D "sizes: 1 1\nspace directions: (1,1) (0,1)\nencoding: raw\n\n1", "oblique"},
        {NRRD_2D "sizes: 1 1\nencoding: bzip2\n\n1", "input:7: cannot use 'encoding: bzip2'"},
        {NRRD_2D "sizes: 1 1\ntype: short\nencoding: raw\n\n12", "no 'endian'"},
        {NRRD_2D "sizes: 1 1\nencoding: raw\n\n12", "more data"},
        {NRRD_2D "sizes: 4000000000 4000000000\nencoding: raw\n\n1", "too large"},
        {NRRD_2D "sizes: 1 1\nspacings: 0 1\nencoding: raw\n\n1", "not positive"},
        {"ncols 2\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 1\n1 x\n", "input:6: 'x'"},
        {"ncols 2\nnrows 1\nxllcorner 0\nyllcorner 0\n1 2\n", "no cellsize"},
        {"1 2 3\n", "plain text; grids are read from nrrd"},
    };
    for (size_t i = 0; i < OT_COUNT(cases); i++) {
        ot_grid grid;
        ot_error err;
        assert_int_equal(ot_grid_read(&grid, scratch_text(cases[i][0]), &err), OT_EINVAL);
        assert_says(err, cases[i][1]);
    }
}

static void real_grids_have_their_published_shapes_and_ranges(void **state)
{
    (void)state;
    const struct {
        const char *name;
        size_t size[2];
        double greatest;
    } grids[] = {{"grids/marmousi_vp.npy.gz", {1000, 300}, 4700},
                 {"grids/willow.pgm", {566, 608}, 254},
                 {"grids/srtm_front_range.asc", {240, 144}, 3286}};
    for (size_t i = 0; i < OT_COUNT(grids); i++) {
        ot_grid grid = read_ok(real_input(grids[i].name));
        assert_memory_equal(grid.frame.size, grids[i].size, sizeof grids[i].size);
        double greatest = 0;
        for (size_t node = 0; node < ot_frame_nodes(&grid.frame); node++)
            greatest = fmax(greatest, grid.values[node]);
        assert_near(greatest, grids[i].greatest, 1);
        ot_grid_free(&grid);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(geometry_is_read_however_it_is_said),
        cmocka_unit_test(images_have_their_bottom_row_first),
        cmocka_unit_test(written_grids_read_back),
        cmocka_unit_test(faults_are_named),
        cmocka_unit_test(real_grids_have_their_published_shapes_and_ranges),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
