# shellcheck shell=sh
# cpt beside OpenVDB, Embree and SciPy, and checked against CGAL. Embree alone takes a quarter of an hour.
# CASES may list some of: band full points threads masks cgal. MESHES: spot arm knot.
# Packages: libopenvdb-dev libembree-dev libcgal-dev libtbb-dev libboost-dev python3-scipy
. tests/bench/common.sh
needs_data

: "${MESHES:=spot arm knot}"
PYTHON=/usr/bin/python3
gzip -dc "$DATA/meshes/spot.obj.gz" >spot
gzip -dc "$DATA/meshes/kinova_arm.stl.gz" >arm
gzip -dc "$DATA/meshes/multibody.stl.gz" >multibody
awk -v along=1000 -v around=250 -f "$ROOT/docs/examples/trefoil.awk" >knot

# Sets x, y, z and side to a cube about a mesh, a fifth wider than its longest side.
find_cube() {
    cpt --points "$1" --fields point "$1" | awk '
        { for (i = 1; i <= 3; i++) {
              if (NR == 1 || $i < lo[i]) lo[i] = $i
              if (NR == 1 || $i > hi[i]) hi[i] = $i
              if (hi[i] - lo[i] > side) side = hi[i] - lo[i] } }
        END { for (i = 1; i <= 3; i++) printf "%.17g ", (lo[i] + hi[i] - 1.2 * side) / 2
              printf "%.17g\n", 1.2 * side }' >cube
    read -r x y z side <cube
}

# scatter COUNT: seeded points in the cube, as points.npy.
scatter() {
    awk -v count="$1" -v x="$x" -v y="$y" -v z="$z" -v side="$side" 'BEGIN {
        srand(1)
        while (count-- > 0)
            printf "%.9g %.9g %.9g\n", x + side * rand(), y + side * rand(), z + side * rand()
    }' >points.txt
    cpt points.txt --points points.txt --fields point -o points.npy
}

# on_grid COMMAND NAME N OPTION...: cpt on N^3 nodes of the cube, by `once` or `measure`.
on_grid() {
    h=$(calc "$side / ($3 - 1)") command=$1 label=$2 n=$3
    shift 3
    "$command" "$label" cpt --stats "$mesh" -n "$n,$n,$n" --origin "$x,$y,$z" --spacing "$h" "$@"
}

# with_check PEER...: as `measure peer`; the last run, given cpt's answers, also checks them.
with_check() {
    : >peer.log
    for _ in $(seq 2 "$RUNS"); do
        once peer "$@"
    done
    once peer "$@" answers
}

if wanted band; then
    heading "band of 3 cells" cpt OpenVDB
    for mesh in $MESHES; do
        find_cube "$mesh"
        for size in 256 512; do
            on_grid measure ours "$size" -j 1 --band 3h
            on_grid once kept "$size" --band 3h --type f32 -o answers
            with_check cpt_openvdb "$mesh" "$x" "$y" "$z" "$h"
            agree peer mean_difference 0.02
            compare "$mesh, $size^3" ours peer
        done
    done
fi

if wanted full; then
    heading "full grid" cpt Embree
    for mesh in $MESHES; do
        find_cube "$mesh"
        on_grid measure ours 256 -j 1
        on_grid once kept 256 -o answers
        with_check cpt_embree "$mesh" "$x" "$y" "$z" "$h" 256
        agree peer worst_difference "$(calc "1e-4 * $side")"
        compare "$mesh, 256^3" ours peer
    done
fi

if wanted points; then
    heading "a million points" cpt Embree
    for mesh in $MESHES; do
        find_cube "$mesh"
        scatter 1000000
        measure ours cpt --stats -j 1 "$mesh" --points points.npy -f npy
        cpt "$mesh" --points points.npy -f npy -o answers
        with_check cpt_embree "$mesh" points.npy
        agree peer worst_difference "$(calc "1e-4 * $side")"
        compare "$mesh" ours peer
    done
fi

if wanted threads; then
    heading "threads" two one
    for mesh in $MESHES; do
        find_cube "$mesh"
        scatter 1000000
        for threads in 1 2; do
            on_grid measure "band$threads" 512 -j "$threads" --band 3h
            on_grid measure "full$threads" 256 -j "$threads"
            measure "points$threads" cpt --stats -j "$threads" "$mesh" --points points.npy -f npy
        done
        compare "$mesh, band, 512^3" band2 band1
        compare "$mesh, full, 256^3" full2 full1
        compare "$mesh, points" points2 points1
    done
fi

if wanted masks; then
    heading "a mask, 256^3" cpt SciPy
    "$PYTHON" "$ROOT/tests/bench/cpt_scipy.py" mask.npy
    for sign in none auto; do
        set -- -j 1 --sign "$sign" --spacing 2.5,0.7,1 mask.npy -f npy
        cpt "$@" -o answers
        measure ours cpt --stats "$@"
        measure peer "$PYTHON" "$ROOT/tests/bench/cpt_scipy.py" mask.npy "$sign" answers
        agree peer worst_difference 1e-11
        compare "--sign $sign" ours peer
    done
fi

if wanted cgal; then
    printf '\n| 100,000 points | greatest difference from CGAL, over the size |\n| --- | ---: |\n'
    for mesh in spot arm multibody; do
        find_cube "$mesh"
        scatter 100000
        cpt "$mesh" --points points.npy -f npy -o answers
        once "$mesh" cpt_cgal "$mesh" points.npy answers
        agree "$mesh" worst_difference 1e-12
        echo "| $mesh | $(median "$mesh" worst_difference) |"
    done
fi
