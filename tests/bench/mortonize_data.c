/* mortonize_data uniform|clusters COUNT FILE: 3-D points in the unit cube. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <orthant/io.h>

enum { CLUSTERS = 100 };

/* Plummer spheres, whose density falls off as a star cluster's, with radii from 0.0005 to 0.02. */
static void in_clusters(ot_table *table)
{
    double centres[CLUSTERS][3], radii[CLUSTERS];
    for (int i = 0; i < CLUSTERS; i++) {
        radii[i] = 0.0005 * pow(40, drand48());
        for (int axis = 0; axis < 3; axis++)
            centres[i][axis] = drand48();
    }
    for (size_t row = 0; row < table->rows;) {
        int i = (int)(drand48() * CLUSTERS);
        double mass = cbrt(drand48()), r = radii[i] * mass / sqrt(1 - mass * mass);
        double z = 2 * drand48() - 1, turn = 2 * M_PI * drand48(), ring = sqrt(1 - z * z);
        double direction[3] = {ring * cos(turn), ring * sin(turn), z};
        bool is_inside = true;
        for (int axis = 0; axis < 3; axis++) {
            double x = table->values[3 * row + axis] = centres[i][axis] + r * direction[axis];
            is_inside &= x >= 0 && x <= 1;
        }
        row += is_inside;
    }
}

int main(int argc, char **argv)
{
    ot_table table;
    ot_error err;
    if (argc != 4 || ot_table_create(&table, strtoul(argv[2], NULL, 10), 3, &err) != OT_OK)
        return 2;
    srand48(1);
    if (strcmp(argv[1], "clusters") == 0)
        in_clusters(&table);
    else
        for (size_t i = 0; i < 3 * table.rows; i++)
            table.values[i] = drand48();
    ot_status status = ot_table_write(&table, argv[3], &(ot_write_options){.digits = 9}, &err);
    if (status != OT_OK)
        fprintf(stderr, "mortonize_data: %s\n", err.message);
    ot_table_free(&table);
    return status != OT_OK;
}
