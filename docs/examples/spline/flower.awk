# Prints the closed curve r = 1 + 0.3 cos(5 angle) as an OBJ line.

BEGIN {
    count = 400
    tau = 8 * atan2(1, 1)
    for (i = 0; i < count; i++) {
        r = 1 + 0.3 * cos(5 * tau * i / count)
        printf "v %.7f %.7f\n", r * cos(tau * i / count), r * sin(tau * i / count)
    }
    printf "l"
    for (i = 0; i <= count; i++)
        printf " %d", i % count + 1
    printf "\n"
}
