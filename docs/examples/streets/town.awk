# A grid of streets as OSMnx exports one: table=nodes or table=edges, with `side` junctions a side.
# Blocks are 76 m by 111 m. A river runs from south to north, and only the middle street bridges it.

function id(i, j) {
    return 1000 + j * side + i
}

function street(from, to, name, metres) {
    print from "," to "," name "," metres
    print to "," from "," name "," metres
}

BEGIN {
    middle = int(side / 2)
    print table == "nodes" ? "osmid,y,x" : "u,v,name,length"
    for (j = 0; j < side; j++) {
        for (i = 0; i < side; i++) {
            if (table == "nodes") {
                print id(i, j) "," 46.9 + j / 1000 "," 7.4 + i / 1000
                continue
            }
            if (i + 1 < side && (i != middle || j == middle))
                street(id(i, j), id(i + 1, j), i == middle ? "Bridge" : "Street " j, 76)
            if (j + 1 < side)
                street(id(i, j), id(i, j + 1), "Avenue " i, 111)
        }
    }
}
