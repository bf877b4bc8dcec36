/* orq_data cube|sphere|clusters|boxes COUNT FILE: the inputs of the benchmark. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <orthant/io.h>

enum { CLUSTERS = 100 };

static double uniform(void)
{
    return drand48();
}

static double normal(void)
{
    return sqrt(-2 * log(1 - uniform())) * cos(2 * M_PI * uniform());
}

static double log_uniform(double lo, double hi)
{
    return lo * pow(hi / lo, uniform());
}

static void on_sphere(double *row)
{
    double x = normal(), y = normal(), z = normal(), length = sqrt(x * x + y * y + z * z);
    row[0] = x / length, row[1] = y / length, row[2] = z / length;
}

/* Gaussian clusters of widths from 0.002 to 0.05. A box lies about a point drawn like the others;
 * its size is from 0.01 to 0.8 of its cluster's width, and each side within twice that. */
static void in_clusters(ot_table *table)
{
    double clusters[CLUSTERS][4];
    for (int i = 0; i < CLUSTERS; i++)
        for (int j = 0; j < 4; j++)
            clusters[i][j] = j < 3 ? uniform() : log_uniform(0.002, 0.05);
    bool is_boxes = table->columns == 6;
    srand48((long)table->columns);
    for (size_t i = 0; i < table->rows; i++) {
        const double *cluster = clusters[(int)(uniform() * CLUSTERS)];
        double *row = table->values + i * table->columns;
        double size = cluster[3] * log_uniform(0.01, 0.8);
        for (int axis = 0; axis < 3; axis++) {
            row[axis] = cluster[axis] + cluster[3] * normal();
            if (is_boxes) {
                double half = size * log_uniform(0.5, 2) / 2;
                row[3 + axis] = row[axis] + half;
                row[axis] -= half;
            }
        }
    }
}

int main(int argc, char **argv)
{
    ot_table table;
    ot_error err;
    if (argc != 4 || ot_table_create(&table, strtoul(argv[2], NULL, 10),
                                     strcmp(argv[1], "boxes") == 0 ? 6 : 3, &err) != OT_OK)
        return 2;
    srand48(1);
    if (strcmp(argv[1], "cube") == 0)
        for (size_t i = 0; i < 3 * table.rows; i++)
            table.values[i] = uniform();
    else if (strcmp(argv[1], "sphere") == 0)
        for (size_t i = 0; i < table.rows; i++)
            on_sphere(table.values + 3 * i);
    else
        in_clusters(&table);
    ot_status status = ot_table_write(&table, argv[3], NULL, &err);
    if (status != OT_OK)
        fprintf(stderr, "orq_data: %s\n", err.message);
    ot_table_free(&table);
    return status != OT_OK;
}
