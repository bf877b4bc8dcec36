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

# Marks the new box's lattice cells. Those of the axes above `axis` have led to number `cell`.
function take(axis, cell,    at) {
    if (axis == 0)
        taken[cell] = 1
    else
        for (at = from[axis]; at < to[axis]; at++)
            take(axis - 1, cell * side + at)
}

# Each edge in turn gets a random length, or as much of it as there is room for.
function add_box(cell,    a, box) {
    for (a = 1; a <= dim; a++) {
        from[a] = int(cell / side ^ (a - 1)) % side
        to[a] = from[a] + 1
    }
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
        if (to[a] < side)
            starts[waiting++] = cell + (to[a] - from[a]) * side ^ (a - 1)
    }
    take(dim, 0)
    boxes++
}

BEGIN {
    SHORTEST = 2
    LONGEST = 6
    seed = seed * 7919 + 1000003
    side = int(count ^ (1 / dim) * (3.8 - 0.33 * dim) + 0.5)
    boxes = waiting = 0
    # Beyond two dimensions the corners can run out early; the lowest free cell then starts anew.
    for (lowest = 0; lowest < side ^ dim; lowest++)
        for (starts[waiting++] = lowest; waiting > 0; ) {
            pick = random_below(waiting)
            start = starts[pick]
            starts[pick] = starts[--waiting]
            if (!(start in taken))
                add_box(start)
        }
    for (box = 0; box < boxes; box++)
        for (a = 0; a < 2 * dim; a++)
            printf "%.17g%s", (a < dim ? lo[box, a + 1] : hi[box, a - dim + 1]) / side,
                a + 1 < 2 * dim ? " " : "\n"
}
