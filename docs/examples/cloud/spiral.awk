# Prints `count` points on a band of width 0.5 about the spiral r = angle / (2 pi), from r = 0.5
# to r = 3. The first lies at the inner end.
#   awk -v count=2500 -f spiral.awk >cloud.txt

function random() {
    seed = seed * 48271 % 2147483647
    return seed / 2147483647
}

BEGIN {
    count = count ? count : 2500
    seed = 20011
    tau = 8 * atan2(1, 1)
    for (i = 0; i < count; i++) {
        turns = sqrt(0.5 ^ 2 + (3 ^ 2 - 0.5 ^ 2) * i / (count - 1))
        r = turns + 0.5 * (random() - 0.5)
        printf "%.6f %.6f\n", r * cos(tau * turns), r * sin(tau * turns)
    }
}
