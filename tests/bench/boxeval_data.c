/* boxeval_data KIND DIM COUNT FILE: the inputs of the benchmark, in the unit cube.
 *   points   uniform
 *   random   affine terms whose ends are uniform on each axis
 *   small    affine terms of like sizes, ten over an average point
 *   tiles    a subdivision by random cuts into boxes of like volumes, shuffled
 *   graded   the same, with volumes that spread over many orders of magnitude */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <orthant/io.h>

enum { SMALL_DEPTH = 10 };

static void make_term(double *row, size_t dim, double mean_side)
{
    for (size_t axis = 0; axis < dim; axis++) {
        double a = drand48(), b = drand48(), half = mean_side * (0.5 + b) / 2;
        row[axis] = mean_side ? a - half : fmin(a, b);
        row[dim + axis] = mean_side ? a + half : fmax(a, b);
    }
    for (size_t i = 2 * dim; i <= 3 * dim; i++)
        row[i] = 2 * drand48() - 1;
}

/* Cuts the first row's box across its longest side, until there are `count`. */
static void subdivide(double *box, size_t dim, size_t count, bool is_graded)
{
    if (count < 2)
        return;
    size_t axis = 0, below = (size_t)lround((double)count * (0.3 + 0.4 * drand48()));
    for (size_t other = 1; other < dim; other++)
        if (box[dim + other] - box[other] > box[dim + axis] - box[axis])
            axis = other;
    double share =
        is_graded ? 0.1 + 0.8 * drand48() : ((double)below + 0.6 * drand48() - 0.3) / (double)count;
    double *rest = memcpy(box + below * 2 * dim, box, 2 * dim * sizeof *box);
    rest[axis] = box[dim + axis] = box[axis] + share * (box[dim + axis] - box[axis]);
    subdivide(box, dim, below, is_graded);
    subdivide(rest, dim, count - below, is_graded);
}

static void make_tiles(ot_table *table, size_t dim, bool is_graded)
{
    for (size_t i = 0; i < 2 * dim; i++)
        table->values[i] = i >= dim;
    subdivide(table->values, dim, table->rows, is_graded);
    for (size_t i = table->rows; i > 1; i--) {
        double *a = table->values + (i - 1) * 2 * dim;
        double *b = table->values + (size_t)(drand48() * (double)i) * 2 * dim;
        for (size_t k = 0; k < 2 * dim; k++) {
            double kept = a[k];
            a[k] = b[k];
            b[k] = kept;
        }
    }
}

int main(int argc, char **argv)
{
    if (argc != 5)
        return 2;
    size_t dim = strtoul(argv[2], NULL, 10), count = strtoul(argv[3], NULL, 10);
    bool are_points = strcmp(argv[1], "points") == 0, is_graded = strcmp(argv[1], "graded") == 0;
    bool are_tiles = is_graded || strcmp(argv[1], "tiles") == 0;
    double side =
        strcmp(argv[1], "small") == 0 ? pow(SMALL_DEPTH / (double)count, 1 / (double)dim) : 0;
    ot_table table;
    ot_error err;
    size_t columns = are_points ? dim : are_tiles ? 2 * dim : 3 * dim + 1;
    if (count == 0 || ot_table_create(&table, count, columns, &err) != OT_OK)
        return 2;

    srand48((long)columns);
    for (size_t i = 0; are_points && i < count * dim; i++)
        table.values[i] = drand48();
    for (size_t i = 0; !are_points && !are_tiles && i < count; i++)
        make_term(table.values + i * columns, dim, side);
    if (are_tiles)
        make_tiles(&table, dim, is_graded);

    ot_status status = ot_table_write(&table, argv[4], NULL, &err);
    if (status != OT_OK)
        fprintf(stderr, "boxeval_data: %s\n", err.message);
    ot_table_free(&table);
    return status != OT_OK;
}
