# An orchard from the air, `side` metres square: level ground, and a round crown every 10 m.
BEGIN {
    print "x,y,z,intensity"
    for (y = 0; y < side; y += 0.25) {
        for (x = 0; x < side; x += 0.25) {
            square = (x % 10 - 5) ^ 2 + (y % 10 - 5) ^ 2
            print x "," y "," (square < 6 ? 4 + sqrt(9 - square) ",90" : "0,30")
        }
    }
}
