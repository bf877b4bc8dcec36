# shellcheck shell=sh
# Packages: python3-numpy python3-scipy time
. tests/cli/lib.sh

square() {
    printf '0 0\n3 0\n0 4\n3 4\n' >square.txt
}

# all_methods_agree ARGUMENT...: with scan, whose output is left in scan.out.
all_methods_agree() {
    orq -m scan "$@" >scan.out
    for method in auto $(orq --method list | sed 1d); do
        orq -m "$method" "$@" | cmp - scan.out || fail "$method differs on $*"
    done
}

test_the_methods_are_those_of_the_thesis() {
    prints 'scan\nprojection\npoint-in-box\nkdtree\nkdtree-domain\noctree\ncells\nsparse-cells
cells-binary\ncells-forward\ncells-forward-keys' orq --method list
}

test_boxes_are_closed_and_may_be_open_or_flat() {
    square
    printf '0 0 3 0\n1 1 2 2\n3 -inf inf inf\n0 4 0 4\n' >boxes.txt
    prints '0 0\n0 1\n2 1\n2 3\n3 2' orq square.txt boxes.txt
    prints '2\n0\n2\n1' orq --count square.txt <boxes.txt
    prints '1 2\n\n2 4\n3' orq --list --base 1 - boxes.txt <square.txt
    prints '0 0 3 0 2\n1 1 2 2 0\n3 -inf inf inf 2\n0 4 0 4 1' orq -a --count square.txt boxes.txt
    all_methods_agree square.txt boxes.txt
}

test_centres() {
    square
    echo 3 4 >centre.txt
    prints 'query,point,distance\n0,1,4\n0,2,3\n0,3,0' \
        orq --radius 4 --distance -f csv square.txt centre.txt
    prints '3 2 1 0' orq --nearest 9 --list square.txt centre.txt
    prints '3 4 0\n0 4 3' orq --nearest 2 --records --distance square.txt centre.txt
    prints '0 1\n1 0\n2 3\n3 2' orq --around 6,0 --no-self <square.txt
    prints '0 0 3\n3 0 3\n0 4 3\n3 4 3' orq --radius 5 --no-self --count -a square.txt
    echo 1.5 2 | prints '0 1 2' orq --nearest 3 --list square.txt -
}

test_all_methods_print_the_same_bytes() {
    random_points 1 600 3 0 1 >points.txt
    random_points 2 100 3 -0.2 1.2 >centres.txt
    all_methods_agree --around 0.2,0.1,0.3 points.txt
    all_methods_agree --nearest 7 --distance --periodic --domain 0:1 points.txt centres.txt
    all_methods_agree --radius 0.15 --distance --periodic --domain 0.1:0.9 points.txt
    [ "$(wc -l <scan.out)" -gt 6000 ] || fail "too few pairs to tell"
    orq -j 3 --radius 0.15 --distance --periodic --domain 0.1:0.9 points.txt | cmp - scan.out
}

test_scipy_agrees() {
    needs_python scipy
    random_points 3 2000 4 0 1 >points.txt
    "$PYTHON" - <<'PYTHON'
import numpy
from scipy.spatial import cKDTree
points = numpy.loadtxt("points.txt")
tree = cKDTree(points, boxsize=1)
with open("balls.txt", "w") as out:
    for ids in tree.query_ball_point(points, 0.2, return_sorted=True):
        print(*ids, file=out)
numpy.savetxt("nearest.txt", tree.query(points, 6)[1], fmt="%d")
PYTHON
    orq -d 4 --periodic --domain 0:1 --radius 0.2 --list points.txt | cmp - balls.txt
    orq -d 4 --periodic --domain 0:1 --nearest 6 --list points.txt -o nearest.npy
    head -c 128 nearest.npy | grep -aq "'<i8'.*(2000, 6)"
    orq -d 4 --periodic --domain 0:1 --nearest 6 --list points.txt | cmp - nearest.txt
}

test_points_just_outside_a_periodic_domain_are_wrapped() {
    printf '%s\n' -1e-20 10 10.25 9.75 5 >line.txt
    echo -0.25 0.25 >box.txt
    prints '0 1 2 3' orq --periodic --domain 0:10 --list line.txt box.txt
    all_methods_agree --periodic --domain 0:10 --radius 0.25 --count line.txt
    prints '4\n4\n3\n3\n1' cat scan.out
    prints '5\n5\n5\n5\n5' orq --periodic --domain 0:10 --radius 70 --count line.txt
}

test_a_million_identical_points() {
    needs_plain_build
    head -c 2000000 /dev/zero >zeros.raw
    printf '0 0 0 0\n0 1 1 1\n' >boxes.txt
    all_methods_agree --raw u8:2 --count zeros.raw boxes.txt
    prints '1000000\n0' cat scan.out
}

test_no_points_or_no_boxes() {
    square
    : >empty.txt
    echo 0 0 1 1 >box.txt
    all_methods_agree --count empty.txt box.txt
    prints 0 cat scan.out
    all_methods_agree square.txt empty.txt
    [ ! -s scan.out ]
    prints 'query point' orq -H --around 1,2 empty.txt
    prints '\n\n\n' orq --nearest 2 --list empty.txt square.txt
}

test_cities_come_with_their_names() {
    needs_data
    cities=$DATA/points/us_cities_2014.csv.gz
    echo 40 -75 41 -73 | orq -c lat,lon --records "$cities" >found.csv
    gzip -dc "$cities" | tr -d '\r' |
        awk -F, 'NR == 1 || ($3 >= 40 && $3 <= 41 && $4 >= -75 && $4 <= -73)' | cmp - found.csv
    grep -q '^Jersey City' found.csv
}

test_wide_points_take_their_dimension_from_the_boxes() {
    printf '1 1 1 70 80\n2 2 2 70 80\n' >scan.txt
    echo 0 0 0 1 1 1 | prints '0 0' orq scan.txt
    box 0 0 0 1 1 1 >cube.obj
    echo 1 0 1 1 1 1 | prints '5 6' orq --list cube.obj
    echo 1 0 1 0 | prints '1 5' orq --list -d 2 cube.obj
}

# A unit square, and a triangle whose lowest corner falls from 1 above it to 0.5.
test_contact() {
    for low in 1 0.5; do
        printf 'v %s\n' '0 0 0' '1 0 0' '1 1 0' '0 1 0' ".5 .5 $low" '.5 .5 3' '.6 .5 3' >"at$low.obj"
        printf 'f 1 2 3 4\nf 5 6 7\n' >>"at$low.obj"
    done
    prints '0 1 2 3\n4 5 6' orq --contact --list at1.obj
    prints '0\n0' orq --contact --no-self --count at1.obj at0.5.obj
    prints 'face vertex\n0 4\n1 0\n1 1\n1 2\n1 3' orq --contact --no-self -H --margin 0.5 at0.5.obj
    prints '0 4' orq --contact --no-self at0.5.obj at1.obj
    printf 'v 0 0\nv 1 0\nv 0.5 0.05\nv 3 3\nl 1 2\nl 3 4\n' >plane.obj
    prints '0 2\n1 1' orq --contact --no-self --margin 0.1 plane.obj
    knot knot.obj
    all_methods_agree --contact --margin 0.1 knot.obj
    refuses 1 '7 vertices' orq --contact at1.obj knot.obj
    square
    refuses 1 'needs a mesh' orq --contact square.txt
}

test_bad_input_gets_one_line() {
    square
    printf '0 0 1 1\n# next\n0 2 1 1\n' | refuses 1 'stdin:3: lo > hi on axis 2' orq square.txt
    printf '0 0 1 1\n0 nan 1 1\n' | refuses 1 'stdin:2: ' orq square.txt
    printf '0 0\n1 nan\n' | refuses 1 'stdin:2: ' orq --radius 1
    printf '0 0\n1 inf\n' | refuses 1 'stdin:2: ' orq --radius 1 square.txt -
    echo 0 0 0 1 1 1 | refuses 1 'boxes are 3-D, but the points of square.txt are 2-D' orq square.txt
    echo 0 1 | refuses 1 'boxes are 1-D' orq square.txt
    printf '0 N/A 1 1\n' | refuses 1 'stdin:1: column 2 is not a number' orq square.txt
    printf '0 N/A\n' | refuses 1 'stdin:1: column 2 is not a number' orq --radius 1 - square.txt
    echo 0 1 2 | refuses 1 'has 3 numbers' orq square.txt
    echo 0 1 2 | refuses 1 'centres are 3-D' orq --radius 1 square.txt -
    echo 1 2 3 4 5 6 7 8 9 | refuses 1 'at most 8' orq -d 9 --radius 1
    echo 1e200 | refuses 1 'too large' orq --nearest 1
    echo 0 1 1 0 | refuses 1 'lo > hi' orq square.txt -o out.txt
    [ ! -e out.txt ]
}

test_usage_errors() {
    square
    refuses 2 'standard input' orq - </dev/null
    refuses 2 'does not go with' orq --radius 1 --around 1 square.txt
    refuses 2 'does not go with' orq --radius 1 --count --distance square.txt
    refuses 2 'needs --around' orq --distance square.txt square.txt
    refuses 2 'one table' orq --no-self --radius 1 square.txt square.txt
    refuses 2 'needs --domain' orq --periodic --radius 1 square.txt
    refuses 2 'needs --periodic' orq --domain 0:1 --radius 1 square.txt
    refuses 2 'positive' orq --periodic --domain 1:1 --radius 1 square.txt
    refuses 2 'has 3 axes' orq --around 1,2,3 square.txt
    refuses 2 'differing lengths' orq --radius 1 --list -o lists.npy square.txt
}

test_stats() {
    square
    orq --stats -m cells --radius 3 square.txt 2>stats.txt >/dev/null
    for line in method=cells pairs=8 'index_bytes=[1-9][0-9]*'; do
        grep -qx "$line" stats.txt
    done
}

test_serves_as_a_coprocess() {
    square
    mkfifo questions answers
    orq --count square.txt <questions >answers &
    exec 3>questions 4<answers
    for top in 0:2 4:4; do
        echo 0 0 3 "${top%:*}" >&3
        prints "${top#*:}" timeout 20 head -n 1 <&4
    done
    exec 3>&-
    wait
}

# 64 million pairs would take 256 MB as ids alone.
test_memory_does_not_grow_with_the_pairs() {
    needs_plain_build
    needs_command /usr/bin/time
    seq 8000 >line.txt
    /usr/bin/time -o peak.txt -f %M orq -j 2 --stats --around 16000 -f raw line.txt 2>stats.txt >/dev/null
    grep -qx pairs=64000000 stats.txt
    [ "$(cat peak.txt)" -lt 100000 ] || fail "it took $(cat peak.txt) kB"
}

test_a_header_names_the_faces_of_boxes() {
    printf '1 5\n3 5\n1 9\n' >points.txt
    printf 'xmin,xmax,ymin,ymax\n0,2,4,6\n' | prints '0 0' orq points.txt
}

run_tests
