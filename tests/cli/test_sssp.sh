# shellcheck shell=sh
# Packages: python3-numpy time
. tests/cli/lib.sh

# on TEXT ARGUMENT...: runs sssp on this text.
on() {
    text=$1
    shift
    printf '%b' "$text" | sssp "$@"
}

DIAMOND='0 2 1\n0 1 1\n2 3 1\n1 3 1\n3 4 0.5\n5 0 1\n'

reached_and_sum() {
    sssp "$@" | awk '$2 != "inf" { n++; sum += $2 } END { printf "%d %.17g\n", n, sum }'
}

test_ties_go_to_the_lowest_vertex() {
    for method in auto dijkstra mcc cells; do
        prints '0 0 -1\n1 1 0\n2 1 0\n3 2 1\n4 2.5 3\n5 inf -1' on "$DIAMOND" -s 0 -m $method
    done
}

test_zero_cycles_loops_and_parallel_edges() {
    prints '1 1 2\n2 1 3\n3 1 9\n9 0 -1' on '9 3 5\n9 3 1\n3 3 0\n3 2 0\n2 1 0\n1 2 0\n1 3 0\n' -s 9
}

test_small_and_large_weights() {
    prints '0 0 -1\n1 1e-300 0\n2 4000000000 1\n3 8000000001 2' \
        on '0 1 1e-300\n1 2 4000000000\n2 3 4000000001\n' -s 0
    refuses 1 'too large' on '0 1 1e308\n1 2 1e308\n' -s 0
}

test_directions_and_limits() {
    prints '1 0 -1\n2 inf -1\n3 5 1' on '2 1 4\n1 3 5\n' -s 1
    prints '1 0 -1\n2 4 1\n3 inf -1' on '2 1 4\n1 3 5\n' -s 1 --reverse
    prints '1 0 -1\n2 4 1\n3 5 1' on '2 1 4\n1 3 5\n' -s 1 -u
    prints '1 0 -1\n2 4 1\n3 inf -1' on '2 1 4\n1 3 5\n' -s 1 -u --max-distance 4
}

test_paths() {
    prints '0 0\n1 1\n3 2' on "$DIAMOND" -s 0 -t 3
    prints '3 0' on "$DIAMOND" -s 3 -t 3
    prints 'source,vertex,distance\n2,2,0\n2,3,1\n1,1,0\n1,3,1' \
        on "$DIAMOND" -s 2 -s 1 --each -t 3 -f csv
    refuses 1 '5 cannot be reached from 0$' on "$DIAMOND" -s 0 -t 5 -o path.txt
    [ ! -e path.txt ]
    refuses 1 'within --max-distance' on "$DIAMOND" -s 0 -t 4 --max-distance 2
}

test_many_sources() {
    printf 'source\n# the far end\n3\n' >sources.csv
    prints '0 0 -1\n1 1 0\n2 1 3\n3 0 -1' on '0 1\n1 2\n2 3\n' -u -s 0 --sources sources.csv
    prints '1 0 2 1\n1 1 0 -1\n0 0 0 -1\n0 1 2 0' on '0 1 2\n' -u -s 1 -s 0 --each
    printf '1\n7\n' >sources.txt
    refuses 1 "sources.txt:2: the graph has no vertex '7'" on '0 1\n' --sources sources.txt
    refuses 2 'standard input' on '0 1\n' --sources -
}

test_integer_ids_are_kept() {
    prints '5 0 -1\n4294967295 2 9223372036854775807\n9223372036854775807 1 5' \
        on '5 9223372036854775807\n9223372036854775807 4294967295\n' -s 5
    prints '7 1 999999999\n999999999 0 -1' on '999999999 7\n' -s 999999999
    prints '1 0 -1\n2 0.5 1\n10 1.5 2' on '1.0e+00 2.0e+00 5e-01\n2 1.0e+01 1\n' -s 1
    refuses 1 'above 2^53' on '1 9007199254740993\n' -s 1 -o out.npy
}

test_names() {
    prints 'vertex,distance,predecessor\nNew York,0,-\n"Washington, DC",3.5,New York\n"a""b",4.5,"Washington, DC"' \
        on 'From,To,km\nNew York,"Washington, DC",3.5\n"Washington, DC","a""b",1\n' -s 'New York' -f csv
    prints '9 0 -\n3 1 9\nx 2 3' on '9 3\n3 x\n' -s 9
    prints '007 0 -\n7 1 007' on '007 7\n' -s 007
    prints '2e5 0 -\n-1 1 2e5' on '2e5 -1\n' -s 2e5
    prints 'c 0 -\np 1 c' on 'c p\n' -s c
    refuses 1 'names' on 'a b\n' -s a -o out.npy
}

test_headers_and_columns() {
    prints 'a 0 -\nb 1 a' on 'source target\na b\n' -s a
    prints 'x 0 -\ny 1 x\nz 2 y' on 'x y\ny z\n' -s x
    prints 'y 0 -\nz 1 y' on 'x y\ny z\n' -s y --input-header yes
    prints 'from 0 -\nto 1 from' on 'from to\n' -s from --input-header no
    prints '1 0 -1\n2 2.5 1' on 'Rail lines\nTarget;Source;Type;Weight\r\n2;1;fast;2,5\r\n' -s 1
    prints '1 0 -1\n2 7 1' on 'a,b,km,minutes\n1,2,3,7\n' -s 1 -c a,b,minutes
    prints '1 0 -1\n2 1 1' on '% sym\n1 2 3 7\n' -s 1 -c 1,2
    refuses 1 'say which hold the edges' on 'cost,a,b\n5,1,2\n' -s 1 --input-header yes
    refuses 1 'stdin:1: there are 4 columns' on '1 2 3 4\n' -s 1
    prints '1 0 -1\n2 3 1' on 'a b c\n1 2 3\n' -s 1
    refuses 1 "no column is named 'hours'" on 'a,b,km\n1,2,3\n' -s 1 -c a,b,hours
}

test_bad_tables() {
    refuses 1 'stdin:3: the weight -2 is negative' on '0 1 1\n1 2 1\n2 3 -2\n' -s 0
    refuses 1 "stdin:2: the weight 'nan' is not a finite" on '0 1 1\n1 2 nan\n' -s 0
    refuses 1 'stdin:2: this row has 2 columns, line 1 has 3' on '0 1 1\n1 2\n' -s 0
    refuses 1 'stdin:2: column 2 is empty' on 'a,b,1\nb,,1\n' -s a
    refuses 1 'stdin:2: the weight is missing' on 'a,b,1\nb,c,\n' -s a
    refuses 1 'stdin:1: the weight is missing' on 'a,b,\nb,c,1\n' -s a
    refuses 1 'decimals or thousands' on '0;1;1,5\n1;2;1.500\n' -s 0
    refuses 1 'decimals or thousands' on '0\t1\t1,500\n' -s 0
    refuses 1 'no edges' on '' -s 0
    refuses 1 'this is an OBJ mesh' on 'v 0 0 0\n' -s 0
    refuses 1 "no vertex '2'; its ids lie from 1 to 3" on '1 3\n' -s 2
}

test_dimacs() {
    prints '1 0 -1\n2 7 1\n3 inf -1' on 'c 2006 roads\np sp 3 2\nc x\na 1 2 9\r\na  1\t2 7' -s 1
    prints '1 1 2\n2 0 -1' on 'p edge 2 1\ne 1 2\n' -s 2
    refuses 1 'stdin:2: there is no vertex 4; .* 1 to 3' on 'p sp 3 1\na 1 4 1\n' -s 1
    refuses 1 'stdin:2: there is no vertex 0' on 'p sp 3 1\na 0 1 1\n' -s 1
    refuses 1 'stdin:2: the weight -1 is negative' on 'p sp 3 1\na 1 2 -1\n' -s 1
    refuses 1 'truncated' on 'p sp 3 99999999999\na 1 2 1\n' -s 1
    refuses 1 'stdin:3: there are more edges' on 'p sp 3 1\na 1 2 1\na 2 3 1\n' -s 1
    refuses 1 'at most' on 'p sp 99999999999 0\n' -s 1
    refuses 1 "expected 'p sp" on 'p max 2 1\na 1 2 1\n' -s 1
    refuses 1 'no vertex' on 'p sp 0 0\n' -s 1
}

test_matrix_market() {
    banner='%%MatrixMarket matrix coordinate'
    prints '1 0 -1\n2 1 1\n3 2 2' on "$banner pattern symmetric\n%\n3 3 2\n2 1\n3 2\n" -s 1
    prints '1 0 -1\n2 0 1\n3 inf -1' on "$banner real general\n3 3 2\n1 2 0\n3 1 .5\n" -s 1
    refuses 1 'stdin:2: the matrix is 2 by 3' on "$banner real general\n2 3 0\n" -s 1
    refuses 1 "found 'complex'" on "$banner complex general\n2 2 0\n" -s 1
    refuses 1 "found 'skew-symmetric'" on "$banner real skew-symmetric\n2 2 0\n" -s 1
    refuses 1 'stdin:3: there is no vertex 3' on "$banner pattern general\n2 2 1\n1 3\n" -s 1
}

test_npy() {
    needs_python numpy
    "$PYTHON" -c '
import numpy as np
big = 2**62 + 1
np.save("big.npy", np.asfortranarray(np.array([[1, big, 2], [big, 3, 4]], ">i8")))
np.save("real.npy", np.array([[1, 2, 0.5]], "f4"))
np.save("half.npy", np.array([[1, 2.5]]))
np.save("sources.npy", np.array([1]))'
    prints '1 0 -1\n3 6 4611686018427387905\n4611686018427387905 2 1' sssp -s 1 big.npy
    sssp --sources sources.npy real.npy -o out.npy
    prints '[[1.0, 0.0, -1.0], [2.0, 0.5, 1.0]]' \
        "$PYTHON" -c 'import numpy; print(numpy.load("out.npy").tolist())'
    refuses 1 'record 0: a vertex must be a whole number' sssp -s 1 half.npy
    head -c 150 big.npy >short.npy
    refuses 1 truncated sssp -s 1 short.npy
}

test_forests() {
    for method in auto kruskal prim boruvka greedier; do
        prints '0 1 1\n0 2 1\n7 8 3' on '2 1 1\n2 0 1\n1 0 1\n8 7 3\n7 8 4\n9 9 0\n' --mst -m $method
    done
    prints 'from,to,weight\nb,a,2' on 'b a 2\n' --mst -f csv
}

test_usage() {
    refuses 2 'name a source' on "$DIAMOND"
    refuses 2 'needs --mst' on "$DIAMOND" -s 0 -m prim
    refuses 2 'does not go with --mst' on "$DIAMOND" --mst -m cells
    refuses 2 'source does not go with --mst' on "$DIAMOND" --mst -s 0
    refuses 2 'level does not go with' on "$DIAMOND" -s 0 --level 2 -m cells
    refuses 2 'only one target' on "$DIAMOND" -s 0 -t 1 -t 2
    on "$DIAMOND" -s 0 --level 2 --stats 2>&1 | grep -q '^determined_ratio=1$'
}

test_vermont() {
    needs_data
    roads=$DATA/graphs/vermont_roads.gr.gz
    for method in dijkstra mcc cells; do
        prints '95672 8940491929' reached_and_sum -s 1 -m $method "$roads"
    done
    sssp -s 1 -t 97975 "$roads" | tail -n 1 | grep -q '^97975 129866$'
    for method in kruskal prim boruvka greedier; do # the weight is LEMON's
        sssp --mst -m $method --stats "$roads" 2>&1 >/dev/null | grep -q '^weight=22622956$'
    done
}

test_geodesics_on_a_point_cloud() {
    awk 'BEGIN { for (i = 0; i < 1000; i++) print cos(i * atan2(0, -1) / 500), sin(i * atan2(0, -1) / 500) }' >circle.txt
    orq --radius 0.02 --distance circle.txt | sssp -s 0 | awk '$1 == 500 { print $2 }' >half.txt
    prints_about 1e-4 3.14159 cat half.txt
}

test_memory_stays_within_its_budget() {
    needs_plain_build
    needs_command /usr/bin/time
    awk 'BEGIN { for (i = 0; i < 3000000; i++) print i % 10007, i % 9973, i % 97 }' >edges.txt
    for job in '-s 0' '-s 0 -u' --mst; do
        # shellcheck disable=SC2086 # the job is several words
        /usr/bin/time -f %M -o peak.txt sssp $job edges.txt >/dev/null
        [ "$(cat peak.txt)" -le $(((32 * 3000000 + 48 * 10007 + 32000000) / 1024)) ] ||
            fail "$job takes $(cat peak.txt) kB"
    done
}

test_vertices_as_points() {
    printf 'name,north,east\na,0,0\nb,4,3\nalone,9,9\nd,0,6\n' >places.csv
    printf '0 1 5\n1 3 5\n0 3 11\n' >edges.txt
    set -- --points places.csv -c east,north
    prints '0 0 0\n3 4 5\n9 9 inf\n6 0 10' sssp -s 0 "$@" edges.txt
    prints 'x y distance\n6 0 0\n3 4 5\n0 0 10' sssp -u -s 3 -t 0 -H "$@" edges.txt
    prints '0 0 5\n3 4 5\n\n3 4 5\n6 0 5' sssp --mst "$@" edges.txt
    prints 'name,north,east,distance\nb,4,3,0\nd,0,6,5' sssp -s 1 -t 3 -a "$@" edges.txt
    printf '1 2 3 4\n5 6 7 8\n' >wide.txt
    echo 0 1 9 | prints 'x1 x2 x3 x4 distance\n1 2 3 4 0\n5 6 7 8 9' sssp -s 0 --points wide.txt -d 4 -H
    echo 4 1 7 >from-one.txt
    prints '6 0 0\n0 0 7' sssp -s 4 -t 1 --base 1 "$@" from-one.txt
    refuses 1 'points 0 to 3, but .* vertices 1 to 4' sssp -s 4 "$@" from-one.txt
    refuses 1 'points 1 to 4, but .* vertices 0 to 3' sssp -s 0 --base 1 "$@" edges.txt
    echo a b 1 | refuses 1 'are names' sssp -s a "$@"
    refuses 2 'append needs --points' sssp -s 0 -a edges.txt
    refuses 2 'each does not go' sssp -s 0 --each "$@" edges.txt
}

run_tests
