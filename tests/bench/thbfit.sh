# shellcheck shell=sh
# thbfit beside scipy and GMT, one thread each. CASES: fit eval samples soundings terrain noise.
# Packages: python3-scipy gmt
. tests/bench/common.sh

OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1
export OMP_NUM_THREADS OPENBLAS_NUM_THREADS
PYTHON=/usr/bin/python3
PEER=$ROOT/tests/bench/thbfit_peer.py
EXAMPLE_1='1-tanh((sqrt(x^2+y^2)-0.3)/(0.05*sqrt(2)))'

# holds SPLINE TOLERANCE
holds() {
    thbfit --eval "$1" points.npy -o values.npy
    once "$1" "$PYTHON" "$PEER" error values.npy
    agree "$1" error "$(calc "1.05 * $2")"
}

"$PYTHON" "$PEER" points
heading 'Example 1' thbfit scipy

if wanted fit; then
    nodes=$("$PYTHON" "$PEER" size 1e-6)
    measure ours thbfit --stats -e "$EXAMPLE_1" --tolerance 1e-6 -o fine.thb
    measure theirs "$PYTHON" "$PEER" fit "$nodes"
    holds fine.thb 1e-6
    count=$(median ours coefficients)
    share=$(printf %.2f "$(calc "100 * $count / $nodes ^ 2")")
    compare "fit to 1e-6: $count coefficients, $share% of $nodes x $nodes" ours theirs
fi

if wanted eval; then
    nodes=$("$PYTHON" "$PEER" size 1e-4)
    thbfit -e "$EXAMPLE_1" --tolerance 1e-4 -o coarse.thb
    measure ours thbfit --stats --eval coarse.thb points.npy -f raw
    measure theirs "$PYTHON" "$PEER" eval "$nodes"
    holds coarse.thb 1e-4
    agree theirs error 1.05e-4
    compare "a million values at 1e-4, against $nodes x $nodes" ours theirs
fi

if wanted samples; then
    printf '\n| Example 1 at 1e-6 | coefficients | evaluations each: fit | check | s |\n'
    echo '| --- | ---: | ---: | ---: | ---: |'
    for options in '-m local' '-m local --nodes gauss' '-m local --basis hb' '-m tensor' '-m sms'; do
        : >run.log
        # shellcheck disable=SC2086
        once run thbfit --stats -e "$EXAMPLE_1" --tolerance 1e-6 $options
        count=$(median run coefficients)
        printf '| %s | %d | %.1f | %.1f | %.2f |\n' "$options" "$count" \
            "$(calc "$(median run fit_evaluations) / $count")" \
            "$(calc "$(median run check_evaluations) / $count")" "$(median run compute_seconds)"
    done
fi

# held_out NAME DOMAIN REGION SPACING MOST_RATIO: fits train.npy, and predicts test.npy
held_out() {
    rm -f ours.log theirs.log surface.log
    measure ours thbfit --stats --domain "$2" train.npy -o data.thb
    thbfit --eval data.thb -d 2 test.npy -o ours.npy
    measure theirs "$PYTHON" "$PEER" griddata
    agree theirs rms_ratio "$5"
    measure surface "$PYTHON" "$PEER" surface "$3 $4"
    heading "$1" thbfit peer
    errors=$(printf 'RMS error %.1f m against' "$(median theirs our_rms)")
    compare "$errors $(printf %.1f "$(median theirs their_rms)") m of linear griddata" ours theirs
    compare "$errors $(printf %.1f "$(median surface their_rms)") m of GMT surface" ours surface
}

if wanted soundings; then
    needs_data
    "$PYTHON" "$PEER" split "$DATA/scattered/baja-bathymetry.xyz.gz"
    held_out 'Baja soundings' 245:255,20:30 -R245/255/20/30 -I1m 1.2
fi

if wanted terrain; then
    needs_data
    "$PYTHON" "$PEER" fifth "$DATA/grids/srtm_front_range.asc"
    held_out 'a fifth of an elevation model' 0:239,0:143 -R0/239/0/143 -I1 1
fi

if wanted noise; then
    printf '\n| samples | noise | RMS error | s |\n| ---: | ---: | ---: | ---: |\n'
    for run in '10000 0 0.001' '10000 0.1 0.02' '100000 0.1 0.01' '1000000 0.1 0.004'; do
        # shellcheck disable=SC2086
        set -- $run
        rm -f run.log error.log
        "$PYTHON" "$PEER" bump "$1 $2"
        measure run thbfit --stats --domain 0:1 train.npy -o data.thb
        thbfit --eval data.thb -d 2 test.npy -o ours.npy
        once error "$PYTHON" "$PEER" rms
        agree error our_rms "$3"
        printf '| %s | %s | %.2g | %.2f |\n' "$1" "$2" "$(median error our_rms)" "$(median run compute_seconds)"
    done
fi
