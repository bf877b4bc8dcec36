# Prints the rows level_1 level_2 index_1 index_2 of the regular sparse grid, without boundary
# nodes, whose finest level is `finest`.

BEGIN {
    for (across = 1; across <= finest; across++)
        for (up = 1; across + up <= finest + 1; up++)
            for (i = 1; i < 2 ^ across; i += 2)
                for (j = 1; j < 2 ^ up; j += 2)
                    print across, up, i, j
}
