# shellcheck shell=sh
# Sums and point location beside Boost's R-tree, and the experiments of the two papers.
# Cases: random2 random3 small locate graded threads scale papers
# Packages: libboost-dev
. tests/bench/common.sh

MILLION=1000000

# inputs KIND DIM COUNT
inputs() {
    boxeval_data "$1" "$2" "$3" terms.npy
    boxeval_data points "$2" "$3" points.npy
    rm -f ./*.log
}

# ours NAME OPTION...
ours() {
    log=$1
    shift
    once "$log" boxeval --stats -o answers.npy "$@" terms.npy points.npy
}

# race sum|locate KIND DIM COUNT PEER_RUNS: they take turns, so that a slow spell hits both alike.
race() {
    inputs "$2" "$3" "$4"
    option=--quiet
    [ "$1" = sum ] || option=--locate
    for run in $(seq "$RUNS"); do
        ours ours -j 1 "$option"
        [ "$run" -gt "$5" ] || once boost boxeval_boost "$1" terms.npy points.npy answers.npy
    done
    agree boost differs 1e-9
    compare "$1, $4 $2, $3-D, $(median ours method)" ours boost
}

# ratio_row LABEL NAME NAME: two times, the first over the second, and the first's memory.
ratio_row() {
    awk -v label="$1" -v a="$(median "$2" compute_seconds)" -v b="$(median "$3" compute_seconds)" \
        -v peak="$(median "$2" peak_kb)" \
        'BEGIN { printf "| %s | %.3g | %.3g | **%.2f** | %d |\n", label, a, b, a / b, peak / 1024 }'
}

ratio_heading() {
    printf '\n| %s | %s, s | %s, s | ratio | peak MB of the first |\n' "$1" "$2" "$3"
    echo '| --- | ---: | ---: | ---: | ---: |'
}

# two_threads KIND DIM COUNT OPTION
two_threads() {
    inputs "$1" "$2" "$3"
    for _ in $(seq "$RUNS"); do
        ours one -j 1 "$4"
        ours two -j 2 "$4"
    done
    ratio_row "$3 $1, $2-D" one two
}

if wanted random2 || wanted random3 || wanted small || wanted locate || wanted graded; then
    heading 'as many points as boxes' boxeval 'Boost R-tree'
fi
for dim in 2 3; do
    ! wanted "random$dim" || race sum random "$dim" 100000 1
    ! wanted small || race sum small "$dim" $MILLION "$RUNS"
    ! wanted locate || race locate tiles "$dim" $MILLION "$RUNS"
    ! wanted graded || race locate graded "$dim" $MILLION "$RUNS"
done

if wanted threads; then
    ratio_heading threads one two
    two_threads random 2 $MILLION --quiet
    two_threads random 3 100000 --quiet
    two_threads small 3 $MILLION --quiet
    two_threads tiles 3 $MILLION --locate
fi

if wanted scale; then
    ratio_heading 'random boxes and points' 'a million' 100,000
    inputs random 3 $MILLION
    boxeval_data random 3 100000 fewer_terms.npy
    boxeval_data points 3 100000 fewer_points.npy
    for _ in $(seq "$RUNS"); do
        ours more -j 1
        once fewer boxeval --stats -j 1 -f raw fewer_terms.npy fewer_points.npy
    done
    ratio_row 3-D more fewer
fi

! wanted papers || sh "$ROOT/docs/examples/boxeval-papers.sh"
