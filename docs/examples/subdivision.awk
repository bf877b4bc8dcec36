# awk -v dim=D -v count=N -v seed=S -f subdivision.awk
# A random subdivision of the unit cube into about N boxes, by the algorithm in section 3 of
# "Rectangular point location in d dimensions with applications". Boxes lie on a lattice, which
# keeps them from getting too thin.

function random_below(limit) {
    seed = seed * 48271 % 2147483647
    return int(seed / 2147483647 * limit)
}

# Does the box meet the new one on every axis but `skip`?
function meets(box, skip,    a) {
    for (a = 1; a <= dim; a++)
        if (a != skip && (hi[box, a] <= from[a] || lo[box, a] >= to[a]))
            return 0
    return 1
}

function is_free(    a, box) {
    for (a = 1; a <= dim; a++)
        to[a] = from[a] + 1
    for (box = 0; box < boxes; box++)
        if (meets(box, 0))
            return 0
    return 1
}

# Each edge in turn gets a random length, or as much of it as there is room for.
function add_box(    a, b, box, corner) {
    for (a = 1; a <= dim; a++) {
        to[a] = from[a] + SHORTEST + random_below(LONGEST - SHORTEST + 1)
        if (to[a] > side - SHORTEST / 2)
            to[a] = side
        for (box = 0; box < boxes; box++)
            if (lo[box, a] > from[a] && lo[box, a] < to[a] && meets(box, a))
                to[a] = lo[box, a]
    }
    for (a = 1; a <= dim; a++) {
        lo[boxes, a] = from[a]
        hi[boxes, a] = to[a]
        corner = ""
        for (b = 1; b <= dim; b++)
            corner = corner " " (a == b ? to[b] : from[b])
        if (to[a] < side)
            starts[waiting++] = corner
    }
    boxes++
}

BEGIN {
    SHORTEST = 2
    LONGEST = 6
    seed = seed * 7919 + 1000003
    side = int(count ^ (1 / dim) * (3.9 - 0.25 * dim) + 0.5)
    boxes = 0
    waiting = 1
    for (a = 1; a <= dim; a++)
        starts[0] = starts[0] " 0"
    while (waiting > 0) {
        pick = random_below(waiting)
        split(starts[pick], from, " ")
        starts[pick] = starts[--waiting]
        if (is_free())
            add_box()
    }
    for (box = 0; box < boxes; box++)
        for (a = 0; a < 2 * dim; a++)
            printf "%.17g%s", (a < dim ? lo[box, a + 1] : hi[box, a - dim + 1]) / side,
                a + 1 < 2 * dim ? " " : "\n"
}
