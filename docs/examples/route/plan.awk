# Prints a floor of 20 by 12 metres as a PGM image, `width` pixels wide, with black walls.
#   awk -v width=400 -f plan.awk >plan.pgm

function wall(x0, y0, x1, y1) {
    walls++
    left[walls] = x0; bottom[walls] = y0; right[walls] = x1; top[walls] = y1
}

function is_wall(x, y,    i) {
    for (i = 1; i <= walls; i++)
        if (x >= left[i] && x <= right[i] && y >= bottom[i] && y <= top[i])
            return 1
    return (x - 10) ^ 2 + (y - 8.6) ^ 2 < 1.2 ^ 2 # a round table
}

BEGIN {
    wall(0, 0, 20, 0.3); wall(0, 11.7, 20, 12); wall(0, 0, 0.3, 12); wall(19.7, 0, 20, 12)
    # The short way leads through a slit of 0.4 m; the doors are wider.
    wall(6, 0, 6.4, 1.8); wall(6, 2.2, 6.4, 8.4); wall(6, 10, 6.4, 12)
    wall(0, 5, 3.4, 5.4); wall(5, 5, 11, 5.4); wall(12.6, 5, 17, 5.4); wall(18.6, 5, 20, 5.4)
    wall(14, 0, 14.4, 1); wall(14, 2.6, 14.4, 12)
    wall(1.6, 8, 3.6, 10); wall(8.4, 1.6, 11, 3); wall(16, 8, 18, 10)

    width = width ? width : 400
    height = int(width * 12 / 20)
    print "P2", width, height, 255
    for (row = height - 1; row >= 0; row--)
        for (column = 0; column < width; column++)
            print is_wall(column * 20 / width, row * 20 / width) ? 0 : 255
}
