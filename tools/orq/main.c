/* orq: the points in boxes or balls, or nearest to places. */
#include "tools/orq/request.h"

static ot_status set_sides(cli_context *cli, void *field, const char *text)
{
    const cli_numbers *sides = field;
    ot_status status = cli_set_numbers(cli, field, text);
    for (int i = 0; status == OT_OK && i < sides->count; i++)
        if (sides->at[i] < 0)
            status = cli_usage_error(cli, "expected numbers, 0 or more");
    return status;
}

#define FIELD(name) .offset = offsetof(orq_arguments, name)

static const cli_option options[] = {
    {"--around", "SIDE[,...]", "a box with these sides about each centre", set_sides,
     FIELD(around)},
    {"--radius", "R", "a ball about each centre", cli_set_nonnegative, FIELD(radius)},
    {"--nearest", "K", "the K points nearest each centre, nearest first", cli_set_count,
     FIELD(nearest)},
    {"--no-self", NULL, "a point does not find itself, nor a face its vertices", cli_set_flag,
     FIELD(no_self)},
    {"--periodic", NULL, "space wraps about --domain", cli_set_flag, FIELD(periodic)},
    {"--contact", NULL, "the vertices in each face's capture box", cli_set_flag, FIELD(contact)},
    {"--margin", "D", "widen the capture boxes (0)", cli_set_nonnegative, FIELD(margin)},
    {"--count", NULL, "print one count per query", cli_set_flag, FIELD(count)},
    {"--list", NULL, "print one line of ids per query", cli_set_flag, FIELD(list)},
    {"--records", NULL, "print the matching records of POINTS", cli_set_flag, FIELD(records)},
    {"--distance", NULL, "add the distance from the centre", cli_set_flag, FIELD(distance)},
    {"--leaf-size", "N", "points in a leaf of a tree (chosen)", cli_set_count, FIELD(leaf_size)},
    {"--cell-size", "H", "side of a cell (chosen)", cli_set_positive, FIELD(cell_size)},
    {0},
};

static const cli_tool tool = {
    .name = "orq",
    .usage = "orq [options] POINTS [BOXES]\n"
             "orq (--around SIDE | --radius R | --nearest K) [options] POINTS [CENTRES]\n"
             "orq --contact [options] BEFORE [AFTER]\n",
    .summary = "Finds the points in each box, and prints `query point` pairs. A box is a row\n"
               "lo_1..lo_d hi_1..hi_d, closed; inf leaves a side open. Without CENTRES, every\n"
               "point is a centre.\n",
    .examples = "echo 40 -75 41 -73 | orq -c lat,lon --records cities.csv\n"
                "orq --radius 0.05 --distance cloud.xyz | sssp -s 0\n"
                "orq --nearest 10 --list cloud.ply probes.txt -o nearest.npy\n"
                "orq --radius 2.5 --periodic --domain 0:40 --no-self --count atoms.txt\n",
    .options = options,
    .shared = CLI_TABLES | CLI_POINTS | CLI_APPEND | CLI_BASE | CLI_DOMAIN,
    .methods = ot_orq_method,
    .most_files = 2,
    .run = orq_run,
};

int main(int argc, char **argv)
{
    return cli_main(&tool, &(orq_arguments){0}, argc, argv);
}
