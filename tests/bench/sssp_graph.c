/* Prints one of the thesis's test graphs (section 4.1.1) as DIMACS.
 *
 * sssp_graph grid SIDE WEIGHTS | random VERTICES DEGREE WEIGHTS | complete VERTICES WEIGHTS
 *
 * WEIGHTS is the ratio of a uniform distribution, which may be inf, or "decades" for one whose
 * logarithm is uniform over nine. Weights are whole numbers up to a thousand million. */
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "text/number.h"

static const double HEAVIEST = 1e9;
static uint64_t state = 1;
static double ratio; /* 0 for decades */

static double random_fraction(void)
{
    state = state * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    return (double)(state >> 11) * 0x1p-53;
}

static void print_arc(size_t from, size_t to)
{
    double fraction = random_fraction();
    double weight =
        ratio == 0 ? pow(HEAVIEST, fraction) : HEAVIEST * (1 / ratio + (1 - 1 / ratio) * fraction);
    size_t numbers[] = {from + 1, to + 1, (size_t)weight};
    char line[4 * OT_NUMBER_ROOM] = "a", *at = line + 1;
    for (int i = 0; i < 3; i++) {
        *at++ = ' ';
        at = ot_format_unsigned(at, numbers[i]);
    }
    *at++ = '\n';
    fwrite(line, 1, (size_t)(at - line), stdout);
}

static void print_grid(size_t side)
{
    printf("p sp %zu %zu\n", side * side, 4 * side * side);
    for (size_t y = 0; y < side; y++) {
        for (size_t x = 0; x < side; x++) {
            print_arc(y * side + x, y * side + (x + 1) % side);
            print_arc(y * side + x, y * side + (x + side - 1) % side);
            print_arc(y * side + x, (y + 1) % side * side + x);
            print_arc(y * side + x, (y + side - 1) % side * side + x);
        }
    }
}

/* Shuffling the heads gives every vertex `degree` arcs in as well as out. */
static void print_random(size_t count, size_t degree)
{
    uint32_t *heads = calloc(count * degree + 1, sizeof *heads);
    if (!heads)
        exit(1);
    for (size_t i = 0; i < count * degree; i++) {
        size_t other = (size_t)(random_fraction() * (double)(i + 1));
        heads[i] = heads[other];
        heads[other] = (uint32_t)(i / degree);
    }
    printf("p sp %zu %zu\n", count, count * degree);
    for (size_t i = 0; i < count * degree; i++)
        print_arc(i / degree, heads[i]);
    free(heads);
}

static void print_complete(size_t count)
{
    printf("p sp %zu %zu\n", count, count * (count - 1));
    for (size_t from = 0; from < count; from++)
        for (size_t to = 0; to < count; to++)
            if (from != to)
                print_arc(from, to);
}

int main(int argc, char **argv)
{
    if (argc < 4)
        return 2;
    size_t size = strtoul(argv[2], NULL, 10);
    ratio = strtod(argv[argc - 1], NULL);
    if (strcmp(argv[1], "grid") == 0)
        print_grid(size);
    else if (strcmp(argv[1], "random") == 0)
        print_random(size, strtoul(argv[3], NULL, 10));
    else
        print_complete(size);
    return fflush(stdout) != 0;
}
