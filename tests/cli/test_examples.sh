# shellcheck shell=sh disable=SC2016 # the quotes hold awk
# The workflows of docs/examples, at small sizes, against formulas.
. tests/cli/lib.sh

# example NAME VARIABLE=VALUE...: makes its tables here, from a copy away from the sources.
example() {
    [ -d examples ] || cp -R "$ROOT/docs/examples" .
    makefile=examples/$1/Makefile
    shift
    MAKEFLAGS='' make -s -f "$makefile" tables "$@"
}

# The same with its pictures, if this build can draw them.
example_with_pictures() {
    if grep -q OT_HAVE_PNG "$BUILD/config.mk"; then
        example "$@" pictures
        for picture in *.png; do
            echo 0 0 | cpt --like "$picture" --spacing 100 -f raw >/dev/null
        done
    else
        example "$@"
    fi
}

# all_rows FILE CONDITION [FUNCTIONS]: there are rows of numbers, and it holds in each.
all_rows() {
    awk -F '[ ,]' "function near(a, b, by) { return a - b <= by && b - a <= by } ${3:-}"'
        $1 !~ /^[-0-9]/ { next }
        { rows++ }
        !('"$2"') { print FILENAME ":" FNR ": " $0; rows = 0; exit }
        END { exit !rows }' "$1" >&2 || fail "$1: not everywhere $2"
}

# Steiner: a cube of side 1, grown by r, has the volume 1 + 6 r + 3 pi r^2 + 4/3 pi r^3.
test_offset_of_a_cube() {
    box 0 0 0 1 1 1 >cube.obj
    example offset MESH=cube.obj GRID='-n 25 --domain -0.5:1.5' OFFSET=0.35
    all_rows gaps.csv 'near(sqrt(past($1) + past($2) + past($3)), $4, 1e-9) && near($4, 0.35, 0.02)' \
        'function past(x) { return x < 0 ? x * x : x > 1 ? (x - 1) ^ 2 : 0 }'
    awk '$1 == "v" { n++; x[n] = $2; y[n] = $3; z[n] = $4 }
        $1 == "f" { sum += (z[$2] + z[$3] + z[$4]) / 6 * \
            ((x[$3] - x[$2]) * (y[$4] - y[$2]) - (x[$4] - x[$2]) * (y[$3] - y[$2])) }
        END { print sum }' offset.obj >volume.txt
    prints_about 0.05 4.434 cat volume.txt
}

test_offset_of_the_knot() {
    example_with_pictures offset SIZE=32 OFFSET=0.4
    all_rows gaps.csv 'near($4, 0.4, 0.2)'
}

# Where the speed is 1500 + y, rays are circles about centres at y = -1500, and a receiver at the
# distance d is reached at 2 asinh(d / 3000).
test_seismic_in_a_constant_gradient() {
    example seismic SIZE=121 SPEED=1500+y SOURCES='3000 4500' RECEIVERS='0 9000 9000'
    all_rows times.csv 'NR <= 5 && near($3, time(3000 + 1500 * $1 - 9000 * $2), 0.005)' \
        'function time(d) { d = sqrt(d * d) / 3000; return 2 * log(d + sqrt(d * d + 1)) }'
    all_rows rays-3000.txt 'on_circle(1500, 2121.3) || on_circle(6000, 3354.1)' \
        'function on_circle(x, r) { return near(sqrt(($1 - x) ^ 2 + ($2 + 1500) ^ 2), r, 25) }'
}

test_seismic_times_are_reciprocal_across_the_salt() {
    example_with_pictures seismic SIZE=121 SOURCES=500 RECEIVERS='8500 1 8500'
    there=$(tail -n 1 times.csv | cut -d , -f 3)
    example seismic SIZE=121 SOURCES=8500 RECEIVERS='500 1 500'
    all_rows times.csv "near(\$3, $there, 0.02) && \$3 < 3.57" # 3.58 without the salt
    all_rows rays-8500.txt "\$3 <= $there + 0.02"
}

# A pillar of radius 1.5 and a RADIUS of 0.5, from 4 before its centre to 4 behind it: two tangents
# of sqrt(12) and an arc of 2 pi / 3, in all 9.02. Grazing the pillar would take 8.57.
test_route_around_a_pillar() {
    awk 'BEGIN {
        print "P2 101 101 255"
        for (j = -50; j <= 50; j++)
            for (i = -50; i <= 50; i++)
                print i * i + j * j < 15 * 15 ? 0 : 255
    }' >plan.pgm
    example route PLAN=plan.pgm PIXEL=0.1 FROM=1,5 TO=9,5 RADIUS=0.5 COMFORT=0.5
    all_rows route.txt 'NR > 1 || $1 == 1 && near($3, 9.02, 0.2)'
    all_rows clearances.txt '$4 > 0.42 && near(sqrt(($1 - 5) ^ 2 + ($2 - 5) ^ 2) - 1.5, $4, 0.08)'
    prints '9 5 0' tail -n 1 route.txt
}

# The wall at x = 6 has a slit at y = 2 and a door from 8.4 to 10.
test_route_takes_the_slit_only_if_it_fits() {
    example_with_pictures route SIZE=200
    all_rows route.txt '!near($1, 6.2, 0.2) || near($2, 9.2, 0.5)'
    prints '18 2 0' tail -n 1 route.txt
    example route SIZE=200 RADIUS=0.05 COMFORT=0.05
    all_rows route.txt '!near($1, 6.2, 0.2) || near($2, 2, 0.3)'
}

# On a ring of 60 points, each step is a chord of 2 sin(3 degrees).
test_cloud_on_a_ring() {
    awk 'BEGIN {
        print "step,north,east"
        for (i = 0; i < 60; i++)
            printf "%d,%.12f,%.12f\n", i, sin(i * atan2(1, 0) / 15), cos(i * atan2(1, 0) / 15)
    }' >ring.csv
    example cloud CLOUD=ring.csv AXES='-c east,north' NEIGHBOURS=2
    all_rows geodesic.csv 'near($4, ($1 < 30 ? $1 : 60 - $1) * 0.1046719125, 1e-8)'
    all_rows tree.txt 'near($3, 0.1046719125, 1e-8) && near($1 ^ 2 + $2 ^ 2, 1, 1e-9)'
    prints 118 grep -c . tree.txt
    prints '-1,-1\n1,-1\n-1,1\n1,1' quadrants sorted.txt
}

# The signs of north and east, in the order in which the rows pass through them.
quadrants() {
    awk -F , 'NR > 1 && $1 % 15 { print ($2 > 0) * 2 - 1 "," ($3 > 0) * 2 - 1 }' "$1" | uniq
}

# The band's inner edge is 23.7 long and its middle 27.6; straight across would be 3.5.
test_cloud_follows_the_spiral() {
    example_with_pictures cloud SIZE=800
    cut -d , -f 3 geodesic.csv | sort -g | tail -n 1 >farthest.txt
    all_rows farthest.txt '$1 > 23.7 && $1 < 27.6'
}

test_spline_of_the_distance_to_a_square() {
    printf '%s\n' '-1 -1' '1 -1' '1 1' '-1 1' '-1 -1' >square.txt
    example spline SHAPE=square.txt READ=--curve TOLERANCE=0.02 DEPTH=4 SIZE=16
    random_points 1 500 2 -1.2 1.2 | boxeval --append terms.txt >values.txt
    all_rows values.txt 'near($3, distance(sqrt($1 ^ 2) - 1, sqrt($2 ^ 2) - 1), 0.02)' \
        'function distance(x, y) { return x > 0 && y > 0 ? sqrt(x * x + y * y) : x > y ? x : y }'
    all_rows residuals.csv 'near($3, 0, 0.02)'
}

test_spline_of_the_flower() {
    example_with_pictures spline TOLERANCE=0.03 SIZE=16
    all_rows residuals.csv 'near($4, 0, 0.03)'
    echo 0 0 | prints_about 0.03 -0.7 boxeval terms.txt
}

# The swirl turns the circle of radius r by 0.2 (3 - 6 r); the bump starts at (0.5, 0.7).
test_advection_of_a_bump() {
    example_with_pictures advect SIZE=8 STEP=0.2
    random_points 1 500 2 0.1 0.9 | boxeval --hats --append stepped-hats.txt >values.txt
    all_rows values.txt 'near($3, bump(sqrt(($1 - 0.5) ^ 2 + ($2 - 0.5) ^ 2), atan2($1 - 0.5, $2 - 0.5)), 0.03)' \
        'function bump(r, from_north) {
            return exp(-90 * (r * r + 0.04 - 0.4 * r * cos(from_north + 0.2 * (3 - 6 * r))))
        }'
}

# Mirrored, the hat at 1/4 becomes that at 3/4.
test_advection_of_given_hats_by_a_given_flow() {
    printf '1 1 1 1 2\n2 1 1 1 5\n2 1 3 1 0\n' >hats.txt
    echo '{ print 1 - $1, $2 }' >mirror.awk
    example advect HATS=hats.txt FLOW=mirror.awk
    prints '1 1 1 1 2\n2 1 1 1 0\n2 1 3 1 5' cat stepped-hats.txt
    example advect clean
    [ -f hats.txt ] && [ ! -f stepped-hats.txt ]
}

# From corner to corner of 6 by 6 junctions: five blocks each way, one of them the bridge.
test_streets_of_a_grid() {
    example_with_pictures streets SIZE=6
    prints '10 935 1' awk -F , 'NR > 1 { sum += $4; bridges += $3 == "Bridge" } END { print NR - 1, sum, bridges }' streets.csv
    grep -q LineString route.geojson
}

# The length is SciPy's.
test_streets_of_osaka() {
    needs_data
    example streets NODES="$DATA/graphs/osaka_nodes.csv.gz" EDGES="$DATA/graphs/osaka_edges.csv.gz" \
        FROM=135.49,34.70 TO=135.505,34.708 route.csv
    prints_about 1e-6 2268.655575638 sh -c 'tail -n 1 route.csv | cut -d , -f 3'
}

# The ground and four crowns.
test_lidar_of_an_orchard() {
    example lidar SIZE=20
    prints '0\n1\n2\n3\n4' sh -c 'orq --radius 1 --clusters objects.ply | sort -u'
    prints 0 sh -c 'orq --radius 0.4 --no-self --count objects.ply | sort -u'
    grep -aq 'property.* cluster' objects.ply
}

run_tests
