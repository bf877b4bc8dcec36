# shellcheck shell=sh
# thbfit beside scipy, one thread each. CASES: fit eval samples soundings.
# Packages: python3-scipy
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

if wanted soundings; then
    needs_data
    "$PYTHON" "$PEER" split "$DATA/scattered/baja-bathymetry.xyz.gz"
    measure ours thbfit --stats --domain 245:255,20:30 train.npy -o baja.thb
    thbfit --eval baja.thb -d 2 test.npy -o ours.npy
    measure theirs "$PYTHON" "$PEER" griddata
    agree theirs rms_ratio 1.35
    heading 'Baja soundings' thbfit 'linear griddata'
    compare "$(printf 'held-out RMS error %.1f m against %.1f m' "$(median theirs our_rms)" \
        "$(median theirs their_rms)")" ours theirs
fi
