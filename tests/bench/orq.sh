# shellcheck shell=sh
# Range queries beside Boost's R-tree and nanoflann, and the tables of the thesis.
# Cases: cube sphere clusters nearest threads scale repair thesis
# Packages: libboost-dev libnanoflann-dev
. tests/bench/common.sh

MILLION=1000000

# The side of the cube that holds ten of so many points in the unit cube.
side_for() {
    calc "(10 / $1) ^ (1 / 3)"
}

SIDE=$(side_for $MILLION)
RADIUS=$(calc "$SIDE * (3 / (4 * 3.141592653589793)) ^ (1 / 3)")

# input KIND COUNT: makes KIND.npy.
input() {
    orq_data "$1" "$2" "$1.npy"
}

# race LABEL SHAPE VALUE POINTS PEER...: they take turns, so that a slow spell hits all alike.
race() {
    label=$1 shape=$2 size=$3 points=$4 query=--$2=$3
    shift 4
    [ "$shape" != boxes ] || query=$size
    rm -f ./*.log
    orq "$points" "$query" -o pairs.npy
    for peer; do
        once "check_$peer" "orq_$peer" "$shape" "$size" "$points" pairs.npy
        agree "check_$peer" differs 0
    done
    for _ in $(seq "$RUNS"); do
        once ours orq -j 1 --stats -f raw "$points" "$query"
        for peer; do
            once "$peer" "orq_$peer" "$shape" "$size" "$points"
        done
    done
    hits=$(awk "BEGIN { printf \"%.1f\", $(median ours pairs) / $MILLION }")
    for peer; do
        compare "$label, $hits hits, $peer" ours "$peer"
    done
}

# ratio_row LABEL NAME KEY NAME KEY [MORE]: two times, and the first over the second.
ratio_row() {
    awk -v label="$1" -v a="$(median "$2" "$3")" -v b="$(median "$4" "$5")" -v more="${6:-}" \
        'BEGIN { printf "| %s | %.3g | %.3g | **%.2f** |%s\n", label, a, b, a / b, more }'
}

# two_threads LABEL ARGUMENT...
two_threads() {
    label=$1
    shift
    rm -f ./*.log
    for _ in $(seq "$RUNS"); do
        once one orq -j 1 --stats -f raw "$@"
        once two orq -j 2 --stats -f raw "$@"
    done
    ratio_row "$label" one compute_seconds two compute_seconds
}

scale() {
    orq_data cube $((10 * MILLION)) large.npy
    rm -f ./*.log
    for _ in $(seq "$RUNS"); do
        once small orq -j 1 --stats -f raw --around "$SIDE" cube.npy
        once large orq -j 1 --stats -f raw --around "$(side_for $((10 * MILLION)))" large.npy
    done
    rm large.npy
    printf '\n| | ten million, s | one million, s | ratio | index, bytes a point | peak, bytes a point |\n'
    echo '| --- | ---: | ---: | ---: | ---: | ---: |'
    ratio_row "uniform, cubes" large compute_seconds small compute_seconds \
        " $(($(median large index_bytes) / MILLION / 10)) | $(($(median large peak_kb) * 1024 / MILLION / 10)) |"
}

repair() {
    printf '\n| a million points move a hundredth of a query | build, s | repair, s | ratio |\n'
    echo '| --- | ---: | ---: | ---: |'
    for method in kdtree octree cells sparse-cells cells-forward cells-forward-keys; do
        measure moved orq_repair "$method" cube.npy "$SIDE" "$(calc "$SIDE / 100")"
        agree moved difference 0
        ratio_row "$method" moved build_seconds moved repair_seconds
    done
}

SIZES="100 1000 10000 100000 $MILLION"

is_too_slow() {
    case $1:$2 in
    scan:100000 | scan:1000000 | projection:1000000 | point-in-box:1000000) ;;
    *) return 1 ;;
    esac
}

# thesis_table TITLE KEY FORMAT METHOD...
thesis_table() {
    printf '\n| %s | 100 | 1,000 | 10,000 | 100,000 | 1,000,000 |\n' "$1"
    echo '| --- | ---: | ---: | ---: | ---: | ---: |'
    key=$2 format=$3
    shift 3
    for method; do
        printf '| %s |' "$method"
        for size in $SIZES; do
            if is_too_slow "$method" "$size"; then
                printf ' |'
            else
                awk "BEGIN { printf \" $format |\", $(median "$method-$size" "$key") }"
            fi
        done
        echo
    done
}

thesis() {
    # shellcheck disable=SC2046 # the names are single words
    set -- $(orq --method list)
    for size in $SIZES; do
        orq_data cube "$size" random.npy
        pairs=
        for method; do
            ! is_too_slow "$method" "$size" || continue
            measure "$method-$size" orq -j 1 -m "$method" --stats -f raw \
                --around "$(side_for "$size")" random.npy
            found=$(median "$method-$size" pairs)
            [ "${pairs:=$found}" = "$found" ] || die "$method finds $found pairs, not $pairs"
        done
    done
    thesis_table "Table 3.6, pairs" pairs %d kdtree
    thesis_table "Table 3.7, seconds" compute_seconds %.2g "$@"
    thesis_table "Table 3.8, bytes" index_bytes %d "$@"
}

input cube $MILLION
input sphere $MILLION
input clusters $MILLION
input boxes $MILLION

if wanted cube || wanted sphere || wanted clusters || wanted nearest; then
    heading "a million points and queries" orq peer
fi
if wanted cube; then
    race "uniform, cubes" around "$SIDE" cube.npy boost
    race "uniform, balls" radius "$RADIUS" cube.npy boost nanoflann
fi
if wanted sphere; then
    race "sphere, cubes" around 0.006 sphere.npy boost
    race "sphere, balls" radius 0.0037 sphere.npy boost nanoflann
fi
! wanted clusters || race "clusters, mixed boxes" boxes boxes.npy clusters.npy boost
! wanted nearest || race "uniform, nearest" nearest 10 cube.npy boost nanoflann
if wanted threads; then
    printf '\n| | one thread, s | two threads, s | ratio |\n| --- | ---: | ---: | ---: |\n'
    two_threads "uniform, cubes" --around "$SIDE" cube.npy
    two_threads "sphere, cubes" --around 0.006 sphere.npy
    two_threads "clusters, mixed boxes" clusters.npy boxes.npy
    two_threads "uniform, nearest" --nearest 10 cube.npy
fi
! wanted scale || scale
! wanted repair || repair
! wanted thesis || thesis
