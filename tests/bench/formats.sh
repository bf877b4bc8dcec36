# shellcheck shell=sh
# Reading LAS, making isosurfaces, and starting up.
# Packages: python3-numpy python3-skimage
. tests/bench/common.sh

peer() {
    /usr/bin/python3 "$ROOT/tests/bench/formats_peer.py" "$@"
}

if wanted las; then
    peer las cloud.las 10000000
    measure las formats_time las cloud.las
    measure numpy /usr/bin/python3 "$ROOT/tests/bench/formats_peer.py" read cloud.las
    [ "$(median las checksum)" = "$(median numpy checksum)" ] || die "the points differ"
    heading "reading LAS" Orthant NumPy
    compare "ten million points, format 3" las numpy
fi

if wanted surfaces; then
    heading "isosurface at 256^3" Orthant scikit-image
    for shape in sphere gyroid; do
        peer "$shape" field.npy
        measure ours formats_time surface field.npy
        measure theirs /usr/bin/python3 "$ROOT/tests/bench/formats_peer.py" surface field.npy
        compare "$shape, $(median ours triangles) / $(median theirs triangles) triangles" ours theirs
    done
fi

if wanted start; then
    echo 0 0 >point
    # shellcheck disable=SC2016 # the inner shell's
    measure start sh -c 'for i in $(seq 1000); do cpt -j 1 --points point point; done'
    printf '\nA run of cpt on one point takes %s ms.\n' "$(median start whole_seconds)"
fi
