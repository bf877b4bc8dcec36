# Prints a rippled tube around a trefoil knot as an OBJ mesh of 2 * along * around triangles.
#   awk -v along=240 -v around=32 -f trefoil.awk >knot.obj

function center(t, p) {
    p[1] = sin(t) + 2 * sin(2 * t)
    p[2] = cos(t) - 2 * cos(2 * t)
    p[3] = -0.8 * sin(3 * t)
}

function unit_cross(a, b, result,    size, i) {
    result[1] = a[2] * b[3] - a[3] * b[2]
    result[2] = a[3] * b[1] - a[1] * b[3]
    result[3] = a[1] * b[2] - a[2] * b[1]
    size = sqrt(result[1] ^ 2 + result[2] ^ 2 + result[3] ^ 2)
    for (i = 1; i <= 3; i++)
        result[i] /= size
}

function print_ring(t,    i, j, angle, radius) {
    center(t, here)
    center(t + 1e-6, ahead)
    for (i = 1; i <= 3; i++)
        tangent[i] = ahead[i] - here[i]
    unit_cross(tangent, up, side)
    unit_cross(tangent, side, over)
    for (j = 0; j < around; j++) {
        angle = tau * j / around
        radius = 0.52 + 0.04 * sin(3 * angle + 12 * t)
        printf "v"
        for (i = 1; i <= 3; i++)
            printf " %.7f", here[i] + radius * (cos(angle) * side[i] + sin(angle) * over[i])
        printf "\n"
    }
}

function vertex(ring, j) {
    return 1 + ring % along * around + j % around
}

BEGIN {
    along = along ? along : 240
    around = around ? around : 32
    tau = 8 * atan2(1, 1)
    up[3] = 1
    for (ring = 0; ring < along; ring++)
        print_ring(tau * ring / along)
    for (ring = 0; ring < along; ring++)
        for (j = 0; j < around; j++) {
            print "f", vertex(ring, j), vertex(ring, j + 1), vertex(ring + 1, j + 1)
            print "f", vertex(ring, j), vertex(ring + 1, j + 1), vertex(ring + 1, j)
        }
}
