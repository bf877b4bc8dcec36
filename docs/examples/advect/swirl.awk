# A vortex about the middle of the unit square, turning by 3 - 6 r radians in unit time out to
# r = 1/2. Prints where each point x y was a time `step` earlier.

{
    x = $1 - 0.5
    y = $2 - 0.5
    r = sqrt(x * x + y * y)
    angle = r < 0.5 ? -step * (3 - 6 * r) : 0
    printf "%.17g %.17g\n", 0.5 + x * cos(angle) - y * sin(angle), 0.5 + x * sin(angle) + y * cos(angle)
}
