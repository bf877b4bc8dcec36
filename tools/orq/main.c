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

/* What starts as a number is one, perhaps with a unit; anything else names a column. */
static ot_status set_radius(cli_context *cli, void *field, const char *text)
{
    orq_radius *radius = field;
    *radius = (orq_radius){0};
    ot_text number = ot_text_of(text);
    if (!strchr("0123456789+-.", *text) && !ot_text_is_real(number)) {
        radius->column = text;
        return OT_OK;
    }
    bool is_km = ot_text_ends_with(number, "km");
    radius->has_unit = ot_text_ends_with(number, "m");
    number.end -= radius->has_unit + is_km;
    bool is_real = ot_text_to_real(ot_text_trimmed(number), '.', &radius->value);
    radius->value *= is_km ? 1000 : 1;
    return is_real && radius->value >= 0 && isfinite(radius->value)
               ? OT_OK
               : cli_usage_error(cli, "expected a number, 0 or more, or a column's name");
}

/* As the other tools' --domain, but an axis may be open: -inf:inf, or just inf. */
static ot_status set_domain(cli_context *cli, void *field, const char *text)
{
    cli_domain *domain = field;
    ot_text rest = ot_text_of(text);
    bool is_valid = !ot_text_is_empty(rest) && !ot_text_ends_with(rest, ",");
    for (*domain = (cli_domain){0}; is_valid && !ot_text_is_empty(rest);) {
        ot_text high = ot_text_trimmed(ot_text_take_until(&rest, ','));
        ot_text low = ot_text_is(high, "inf") ? ot_text_of("-inf") : ot_text_take_until(&high, ':');
        int axis = domain->hi.count = domain->lo.count;
        is_valid = axis < CLI_MOST_AXES &&
                   ot_text_to_real(ot_text_trimmed(low), '.', &domain->lo.at[axis]) &&
                   ot_text_to_real(ot_text_trimmed(high), '.', &domain->hi.at[axis]) &&
                   domain->lo.at[axis] <= domain->hi.at[axis];
        domain->hi.count = ++domain->lo.count;
    }
    return is_valid ? OT_OK : cli_usage_error(cli, "expected LO:HI[,LO:HI...], with LO below HI");
}

#define FIELD(name) .offset = offsetof(orq_arguments, name)

static const cli_option options[] = {
    {"--around", "SIDE[,...]", "a box with these sides about each centre", set_sides,
     FIELD(around)},
    {"--radius", "R|COLUMN", "a ball about each centre; with --nearest, a limit", set_radius,
     FIELD(radius)},
    {"--nearest", "K", "the K points nearest each centre, nearest first", cli_set_count,
     FIELD(nearest)},
    {"--no-self", NULL, "a point does not find itself, nor a face its vertices", cli_set_flag,
     FIELD(no_self)},
    {"--periodic", NULL, "space wraps about --domain, or the file's cell", cli_set_flag,
     FIELD(periodic)},
    {"--domain", "LO:HI[,...]", "one range serves all axes; -inf:inf is open", set_domain,
     FIELD(domain)},
    {"--geographic", NULL, "longitude and latitude; metres, or R in km", cli_set_flag,
     FIELD(geographic)},
    {"--planar", NULL, "plain coordinates, whatever their names", cli_set_flag, FIELD(planar)},
    {"--query-columns", "LIST", "-c for the second table alone", cli_set_text,
     FIELD(query_columns)},
    {"--clusters", NULL, "label the groups that --radius connects", cli_set_flag, FIELD(clusters)},
    {"--thin", NULL, "print the records, no two within --radius", cli_set_flag, FIELD(thin)},
    {"--contact", NULL, "the vertices in each face's capture box", cli_set_flag, FIELD(contact)},
    {"--margin", "D", "widen the capture boxes (0)", cli_set_nonnegative, FIELD(margin)},
    {"--penetration", NULL, "only those that pass through it, and when", cli_set_flag,
     FIELD(penetration)},
    {"--count", NULL, "print one count per query", cli_set_flag, FIELD(count)},
    {"--list", NULL, "print one line of ids per query", cli_set_flag, FIELD(list)},
    {"--records", NULL, "print the records found; with -a, a join", cli_set_flag, FIELD(records)},
    {"--distance", NULL, "add the distance from the centre", cli_set_flag, FIELD(distance)},
    {"--leaf-size", "N", "points in a leaf of a tree (chosen)", cli_set_count, FIELD(leaf_size)},
    {"--cell-size", "H", "side of a cell (chosen)", cli_set_positive, FIELD(cell_size)},
    {0},
};

static const cli_tool tool = {
    .name = "orq",
    .usage = "orq [options] POINTS [BOXES]\n"
             "orq (--around SIDE | --radius R | --nearest K) [options] POINTS [CENTRES]\n"
             "orq (--clusters | --thin) --radius R [options] POINTS\n"
             "orq --contact [options] BEFORE [AFTER]\n",
    .summary = "Finds the points in each box, and prints `query point` pairs. A box is a row\n"
               "lo_1..lo_d hi_1..hi_d, closed; inf leaves a side open. Without CENTRES, every\n"
               "point is a centre.\n",
    .examples = "echo 40 -75 41 -73 | orq -c lat,lon --records cities.csv\n"
                "orq --radius 0.05 --distance cloud.xyz | sssp -s 0\n"
                "orq --geographic --nearest 1 -a --records --distance airports.csv towns.csv\n"
                "orq --nearest 10 --list cloud.ply probes.txt -o nearest.npy\n"
                "orq --radius 2.5 --periodic --domain 0:40 --no-self --count atoms.txt\n",
    .options = options,
    .shared = CLI_TABLES | CLI_POINTS | CLI_APPEND | CLI_BASE,
    .methods = ot_orq_method,
    .most_files = 2,
    .run = orq_run,
};

int main(int argc, char **argv)
{
    return cli_main(&tool, &(orq_arguments){0}, argc, argv);
}
