# shellcheck shell=sh
# Arrival times beside scikit-fmm. The speed is 1 + 2 * (the last coordinate) in the unit box, and
# the source is at its centre. Cases: 2d 3d threads contrast reach scale-2d scale-3d accuracy rough
# rates
# Packages: python3-numpy python3-scikit-fmm python3-scipy python3-skimage
. tests/bench/common.sh
PYTHON=/usr/bin/python3
PEER=$ROOT/tests/bench/eikonal_peer.py

# gradient NAME DIM N OPTION...: one run.
gradient() {
    label=$1 dim=$2 size=$3
    shift 3
    if [ "$dim" = 2 ]; then
        set -- --speed '1+2*y' --source 0.5,0.5 "$@"
    else
        set -- --speed '1+2*z' --source 0.5,0.5,0.5 "$@"
    fi
    once "$label" eikonal --stats -j 1 -n "$size" -f raw "$@"
}

# Empties the logs, and lists the rounds. The two sides of a ratio take turns, so that a change in
# the machine's load falls on both.
rounds() {
    rm -f ./*.log
    seq "$RUNS"
}

# ratio LABEL FIRST SECOND: a row for the time per node of two measurements.
ratio() {
    awk -v label="$1" -v a="$(calc "$(median "$2" compute_seconds) / $(median "$2" nodes)")" \
        -v b="$(calc "$(median "$3" compute_seconds) / $(median "$3" nodes)")" \
        'BEGIN { printf "| %s | %.0f | %.0f | **%.2f** |\n", label, a * 1e9, b * 1e9, a / b }'
}

ratio_heading() {
    printf '\n| ns a node | %s | %s | ratio |\n| --- | ---: | ---: | ---: |\n' "$1" "$2"
}

beside_peer() {
    heading "$2^$1" eikonal scikit-fmm
    for order in 2 1; do
        for _ in $(rounds); do
            gradient ours "$1" "$2" --order "$order" -f npy -o ours.npy
            once peer "$PYTHON" "$PEER" time "$1" "$2" "$order" ours.npy
        done
        agree peer difference_in_cells 1
        compare "order $order" ours peer
    done
}

scale() {
    ratio_heading "$3^$1" "$2^$1"
    for order in 2 1; do
        for _ in $(rounds); do
            gradient small "$1" "$2" --order "$order"
            gradient large "$1" "$3" --order "$order"
        done
        bytes=$(calc "$(median large peak_kb) * 1024 / $(median large nodes)")
        ratio "$(printf 'order %s (%.1f bytes a node)' "$order" "$bytes")" large small
    done
}

if wanted 2d; then beside_peer 2 2001; fi
if wanted 3d; then beside_peer 3 201; fi

if wanted threads; then
    ratio_heading "one thread" "two threads"
    random_sources='0.2 0.3\n0.7 0.1\n0.4 0.9\n0.9 0.6\n0.1 0.8\n0.6 0.4\n0.3 0.2\n'
    printf '%b' "$random_sources" >points
    for _ in $(rounds); do
        gradient solve1 3 201 --order 1
        gradient solve2 3 201 --order 1 -j 2
        gradient each1 2 1001 --each --sources points --at points
        gradient each2 2 1001 --each --sources points --at points -j 2
    done
    ratio "201^3, order 1" solve1 solve2
    ratio "1001^2, \`--each\`, 8 sources" each1 each2
fi

if wanted contrast; then
    ratio_heading "R = 1e6" "R = 4"
    for order in 2 1; do
        for _ in $(rounds); do
            for range in 4 1e6; do
                gradient "range$range" 2 2001 --order "$order" \
                    --speed "1+($range-1)/2*(1+sin(6*pi*(x+y)))"
            done
        done
        ratio "sinusoid, 2001^2, order $order" range1e6 range4
    done
fi

if wanted reach; then
    ratio_heading "whole grid" "\`--max-time 0.05\`"
    for _ in $(rounds); do
        gradient whole 2 2001
        gradient part 2 2001 --max-time 0.05
    done
    ratio "2001^2, $(median part reached) nodes reached" whole part
fi

if wanted scale-2d; then scale 2 1000 10000; fi
if wanted scale-3d; then scale 3 100 465; fi

if wanted accuracy; then
    needs_data
    "$PYTHON" "$PEER" accuracy "$DATA/grids/marmousi_vp.npy.gz"
fi

if wanted rough; then
    "$PYTHON" -B "$ROOT/tests/bench/eikonal_rough.py" errors
    "$PYTHON" -B "$ROOT/tests/bench/eikonal_rough.py" times
fi

if wanted rates; then "$PYTHON" "$ROOT/tests/bench/eikonal_rates.py" 640 100 0.1; fi
