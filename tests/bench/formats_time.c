/* formats_time las|surface FILE: times reading a cloud's coordinates, or contouring a grid. */
#include <stdio.h>
#include <string.h>

#include <orthant/contour.h>
#include <orthant/io.h>

#include "base/parallel.h"

static ot_status time_las(const char *path, ot_error *err)
{
    ot_table table;
    double start = ot_seconds(), sum = 0;
    ot_status status = ot_table_read(&table, path, &(ot_table_options){.columns = "x,y,z"}, err);
    fprintf(stderr, "compute_seconds=%g\n", ot_seconds() - start);
    for (size_t i = 0; i < 3 * table.rows; i++)
        sum += table.values[i];
    fprintf(stderr, "checksum=%.6f\n", sum / (double)(3 * table.rows));
    ot_table_free(&table);
    return status;
}

static ot_status time_surface(const char *path, ot_error *err)
{
    ot_grid grid;
    ot_mesh mesh = {0};
    ot_status status = ot_grid_read(&grid, path, err);
    double start = ot_seconds();
    if (status == OT_OK)
        status = ot_contour(&mesh, &grid, NULL, err);
    fprintf(stderr, "compute_seconds=%g\ntriangles=%zu\n", ot_seconds() - start,
            mesh.element_count);
    ot_mesh_free(&mesh);
    ot_grid_free(&grid);
    return status;
}

int main(int argc, char **argv)
{
    ot_error err = {"give las or surface, and a file"};
    if (argc == 3 &&
        (strcmp(argv[1], "las") == 0 ? time_las : time_surface)(argv[2], &err) == OT_OK)
        return 0;
    fprintf(stderr, "formats_time: %s\n", err.message);
    return 1;
}
