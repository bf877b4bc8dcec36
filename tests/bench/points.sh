# shellcheck shell=sh
# orq and sssp beside SciPy on places, a periodic slab and pairs; Hilbert's curve beside Morton's.
# Packages: python3-numpy python3-scipy
. tests/bench/common.sh

PEER=$ROOT/tests/bench/points_peer.py
/usr/bin/python3 "$PEER" make

# nearest KIND POINTS CENTRES K LABEL OPTION...
nearest() {
    kind=$1 points=$2 centres=$3 count=$4 label=$5
    shift 5
    measure ours orq -j 1 --stats --nearest "$count" --distance "$@" "$points" "$centres" -o ours.npy
    measure theirs /usr/bin/python3 "$PEER" "$kind" "$points" "$centres" "$count" ours.npy
    agree theirs difference 1e-6
    compare "$label" ours theirs
}

heading "one thread" Orthant SciPy
if wanted places; then
    nearest places places.npy sites.npy 1 "the nearest of 1M places to each of 1M" --geographic
    nearest places places.npy sites.npy 10 "the nearest 10" --geographic
fi
if wanted slab; then
    nearest slab slab.npy probes.npy 10 "periodic slab of 1M, the nearest 10 to 100,000 probes" \
        --periodic --domain 0:1
    nearest slab slab.npy slab.npy 10 "to its own points" --periodic --domain 0:1
fi
if wanted pairs; then
    measure ours sssp -j 1 --stats --pairs pairs.npy planar.npy -o ours.npy
    measure theirs /usr/bin/python3 "$PEER" pairs planar.npy pairs.npy ours.npy
    agree theirs difference 0
    compare "200 pairs, Delaunay graph of 100,000" ours theirs
fi

if wanted hilbert; then
    heading "mortonize --permutation, 1M points" Morton Hilbert
    for points in square cube; do
        for curve in morton hilbert; do
            measure "$curve" mortonize -j 1 --stats --curve "$curve" --permutation "$points.npy" -o order.npy
        done
        compare "in a $points" morton hilbert
    done
fi
