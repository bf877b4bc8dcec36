# shellcheck shell=sh
# sssp beside Boost and LEMON.
# CASES: grid random4 dense-2 dense-100 dense-inf dense-decades vermont matrices each ratios
# Packages: libboost-graph-dev liblemon-dev
. tests/bench/common.sh

# same_sum NAME SUM: stops unless the measurement NAME reported this sum.
same_sum() {
    awk -v a="$(median "$1" sum)" -v b="$2" 'BEGIN { exit !(a != "" && (a - b) ^ 2 <= (1e-12 * b) ^ 2) }' ||
        die "the answers differ: $1 has $(median "$1" sum), sssp has $2"
}

# paths LABEL GRAPH: a row beside the faster peer. The programs take turns, so that a slow spell of
# the machine falls on all of them.
paths() {
    rm -f ours.log boost.log lemon.log
    for _ in $(seq "$RUNS"); do
        once ours sssp -j 1 --stats -s 1 -o tree.txt "$2"
        once boost sssp_peers boost "$2"
        once lemon sssp_peers lemon "$2"
    done
    sum=$(awk '$2 != "inf" { sum += $2 } END { printf "%.17g", sum }' tree.txt)
    same_sum boost "$sum"
    same_sum lemon "$sum"
    if [ "$(calc "$(median boost compute_seconds) < $(median lemon compute_seconds)")" = 1 ]; then
        compare "$1 (Boost)" ours boost
    else
        compare "$1 (LEMON)" ours lemon
    fi
}

# forest LABEL GRAPH
forest() {
    rm -f spanned.log kruskal.log
    for _ in $(seq "$RUNS"); do
        once spanned sssp -j 1 --stats --mst "$2"
        once kruskal sssp_peers kruskal "$2"
    done
    same_sum kruskal "$(median spanned weight)"
    compare "$1" spanned kruskal >>forests.md
}

# reading LABEL GRAPH: a row about the last run of `paths`.
reading() {
    start=$(date +%s.%N)
    wc -l "$2" >/dev/null
    awk -v label="$1" -v wc="$(calc "$(date +%s.%N) - $start")" -v bytes="$(wc -c <"$2")" \
        -v seconds="$(median ours read_seconds)" -v peak="$(median ours peak_kb)" \
        -v vertices="$(median ours vertices)" -v arcs="$(median ours arcs)" 'BEGIN {
        printf "| %s | %d | %d | %d | %d |\n", label, bytes / seconds / 1e6, bytes / wc / 1e6,
            peak / 1024, (32 * arcs + 48 * vertices + 32e6) / 2 ^ 20
    }' >>reading.md
}

# generated LABEL WEIGHTS KIND SIZE...
generated() {
    label=$1 weights=$2
    shift 2
    sssp_graph "$@" "$weights" >graph.gr
    case $weights in
    decades) paths "$label, nine decades" graph.gr ;;
    *) paths "$label, ratio $weights" graph.gr ;;
    esac
    if [ "$weights" = 100 ]; then
        reading "$label" graph.gr
        forest "$label" graph.gr
    fi
}

heading "shortest paths" sssp "faster peer"
for weights in 2 100 inf decades; do
    ! wanted grid || generated "1000x1000 grid" $weights grid 1000
done
for weights in 2 100 inf decades; do
    ! wanted random4 || generated "1M vertices, 4 edges" $weights random 1000000 4
done
for weights in 2 100 inf decades; do
    ! wanted "dense-$weights" || generated "1M vertices, 32 edges" $weights random 1000000 32
done
if wanted vermont; then
    needs_data
    paths "Vermont roads" "$DATA/graphs/vermont_roads.gr.gz"
    forest "Vermont roads" "$DATA/graphs/vermont_roads.gr.gz"
fi

if [ -e forests.md ]; then
    heading "spanning forest" sssp "LEMON's Kruskal"
    cat forests.md
fi
if [ -e reading.md ]; then
    printf '\n| DIMACS text | sssp, MB/s | wc -l, MB/s | peak MB | budget MB |\n'
    echo '| --- | ---: | ---: | ---: | ---: |'
    cat reading.md
fi

if wanted matrices; then
    needs_data
    for matrix in karate zenios; do
        sssp_peers all-pairs "$DATA/graphs/$matrix.mtx.gz" >theirs.txt
        sssp -s 1 "$DATA/graphs/$matrix.mtx.gz" | cut -d ' ' -f 1 >vertices.txt
        sssp --each --sources vertices.txt "$DATA/graphs/$matrix.mtx.gz" | awk '$3 != "inf" { printf "%d %d %.17g\n", $1, $2, $3 }' |
            cmp - theirs.txt || die "the distances in $matrix differ from Boost's"
    done
    printf '\nAll distances in karate and zenios, from every source, equal those of Boost.\n'
fi

if wanted each; then
    heading "--each, 16 sources" "two threads" "one"
    seq 1 60000 960000 >sources.txt
    for graph in "grid 1000" "random 1000000 4"; do
        # shellcheck disable=SC2086 # the graph is several words
        sssp_graph $graph 100 >graph.gr
        rm -f one.log two.log
        for _ in $(seq "$RUNS"); do
            once one sssp -j 1 --stats --each --sources sources.txt -f raw graph.gr
            once two sssp -j 2 --stats --each --sources sources.txt -f raw graph.gr
        done
        compare "$graph" two one
    done
fi

if wanted ratios; then
    printf '\n| determined ratio | weight ratio | level 0 | 1 | 2 | 3 | 4 | 5 |\n'
    echo '| --- | ---: | ---: | ---: | ---: | ---: | ---: | ---: |'
    for graph in "grid 100" "random 10000 4" "random 10000 32" "complete 300"; do
        for weights in 2 100; do
            # shellcheck disable=SC2086 # the graph is several words
            sssp_graph $graph $weights >graph.gr
            printf '| %s | %s |' "$graph" $weights
            for level in 0 1 2 3 4 5; do
                RUNS=1 measure mcc sssp -j 1 -s 1 --level $level --stats graph.gr
                printf ' %.3f |' "$(median mcc determined_ratio)"
            done
            echo
        done
    done
fi
