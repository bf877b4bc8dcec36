# shellcheck shell=sh
# cpt-mpi and eikonal-mpi against their twins, on this machine.
# Packages: libopenmpi-dev openmpi-bin python3-numpy
. tests/cli/lib.sh

# same_on RANKS EXTENSION TOOL ARGUMENT...: each of those numbers of ranks writes the twin's bytes.
same_on() {
    counts=$1 extension=$2 tool=$3
    shift 3
    "$tool" "$@" -o "alone.$extension"
    for ranks in $counts; do
        mpirun -n "$ranks" "$tool-mpi" "$@" -o "shared.$extension"
        cmp "alone.$extension" "shared.$extension" || fail "$tool $* differs on $ranks ranks"
    done
}

test_paths_with_a_colon_and_long_ones() {
    needs_mpi
    for folder in run-12:30 "$(printf '%0130d/%0130d' 0 0)"; do
        mkdir -p "$folder"
        echo 0 0 | cpt -n 9 --domain 1:2 -o "$folder/a:b.nrrd"
        mpirun -n 2 eikonal-mpi --order 1 --source 1,1 "$folder/a:b.nrrd" -o "$folder/time.nrrd"
        eikonal --order 1 --source 1,1 "$folder/a:b.nrrd" | cmp - "$folder/time.nrrd"
    done
}

test_cpt_writes_the_same_bytes() {
    needs_mpi
    knot knot.obj
    box -1 -1 -1 1 1 1 >box.obj
    printf '0 0\n4 0\n0 3\n0 0\n' >triangle.txt
    same_on '1 2 3 4' nrrd cpt -n 37,150,41 knot.obj
    same_on 4 npy cpt -n 40 --band 2h --subtract box.obj --fields element,point --base 1 knot.obj
    same_on 3 raw cpt -n 500 --curve --fields distance,gradient --type f32 -j 2 triangle.txt
    same_on 4 nrrd cpt -n 3 -m csc box.obj
    same_on 2 nrrd cpt -q -n 30 --union box.obj --offset 1h --shell 2h --negate knot.obj
}

test_eikonal_writes_the_same_bytes() {
    needs_mpi
    random_points 1 9 3 0.01 0.2 >sources.txt
    set -- eikonal --speed '(abs(x-0.5)>0.02 || y>0.8) * (1+x+9*y*y)'
    same_on '1 2 3 4' nrrd "$@" -n 150,140 --order 1 --source 0.1,0.1 --source 0.25,0.5
    same_on 4 npy "$@" -n 70,66,9 --stencil diagonal --sources sources.txt --labels --base 1
    same_on 3 nrrd "$@" -n 200,31 --order 1 --factor -m mcc --source 0.33,0.5 --max-time 0.2
    same_on 4 raw eikonal -n 3 --order 1 --cost --source 1,1 --type f32
    same_on 2 nrrd eikonal -n 200,200,8 --order 1 --source 0.5,0.5,0.5 -j 2
}

test_eikonal_starts_from_grids() {
    needs_mpi
    knot knot.obj
    cpt -n 48 --band 2h knot.obj -o band.nrrd
    cpt -n 80,72,12 knot.obj -o level.nrrd
    same_on '3 4' nrrd eikonal --stencil diagonal --init band.nrrd
    same_on 4 nrrd eikonal -m cells --level-set level.nrrd --contour 0.1 --speed '2+sin(9*x)'

    printf '%s\n' 0.1,0.2 0.9,0.3 0.5,0.8 | cpt -n 125,90 --offset 0.15 -o discs.nrrd
    same_on 3 nrrd eikonal --order 1 --level-set discs.nrrd

    # A front that crosses a whole face of the tiles at once is more news than fits a parcel.
    box -9 -9 -9 9 9 0 | cpt -n 80,80,81 --domain 0:1 --band 1h -o front.nrrd
    same_on 2 nrrd eikonal --order 1 --init front.nrrd
}

test_every_kind_of_array_is_read() {
    needs_mpi
    needs_python numpy
    "$PYTHON" - <<'END'
import numpy
speed = numpy.random.default_rng(1).integers(1, 9, (70, 66, 5))
numpy.save("c.npy", speed.astype("<f4"))
numpy.save("fortran.npy", numpy.asfortranarray(speed.astype(">i2")))
open("turned.raw", "wb").write(b"abc" + speed.astype("u1").tobytes())
open("turned.nhdr", "w").write("""NRRD0004\ntype: uchar\ndimension: 3\nsizes: 5 66 70
space dimension: 3\nspace directions: (0,0,1) (-1,0,0) (0,-2,0)\nspace origin: (9,9,0)
encoding: raw\nbyte skip: 3\ndata file: turned.raw\n""")
open("plan.pgm", "wb").write(b"P5 66 70 255\n" + speed[:, :, 0].astype("u1").tobytes())
END
    for file in c.npy fortran.npy; do
        same_on 4 nrrd eikonal --order 1 --source 3,3,3 "$file"
    done
    same_on 4 npy eikonal --order 1 --source 3,3,3 turned.nhdr
    same_on 3 nrrd eikonal --order 1 --source 3,3 --speed 'v+x' plan.pgm
}

test_eikonal_says_what_its_twin_does() {
    needs_mpi
    echo '0 0' | cpt -n 99 --domain 1:2 -o positive.nrrd
    for arguments in '-n 99 --source 0,0 --speed 1-2*(x>0.99)*(y>0.99)' \
        '-n 99 --source 1,1 --speed x<0.9' '--level-set positive.nrrd'; do
        set -f
        # shellcheck disable=SC2086 # a list of words
        set -- --order 1 $arguments -o a.nrrd
        eikonal "$@" 2>&1 | sed 's/^eikonal/&-mpi/' >expected.txt
        refuses 1 . mpirun -n 4 eikonal-mpi "$@"
        diff expected.txt message.out
    done
    set -- -n 99 --order 1 --source 0,0 --max-time 0.7 --stats -o a.nrrd
    eikonal "$@" 2>&1 | grep ^reached >expected.txt
    mpirun -n 4 eikonal-mpi "$@" 2>&1 | grep ^reached | diff expected.txt -
}

test_what_ranks_cannot_do_is_refused() {
    needs_mpi
    box 0 0 0 1 1 1 >box.obj
    mkdir out
    set -- mpirun -n 2 cpt-mpi
    refuses 2 '\--points cannot be shared among ranks; use cpt' "$@" --points box.obj box.obj
    refuses 2 'name it with -o' "$@" box.obj -o out/a.nrrd.gz
    refuses 2 'cannot share standard input' "$@" -o out/a.nrrd
    refuses 2 'cannot write vti together' "$@" box.obj -o out/a.vti
    "$@" --help >help.txt
    prints 1 grep -c '^Usage\|--points' help.txt

    cpt -n 5 box.obj -o a.nrrd.gz
    cpt -n 6 box.obj -o b.nrrd
    cpt -n 7 box.obj | tee c.nrrd | head -c -1 >cut.nrrd
    set -- mpirun -n 2 eikonal-mpi --source 0,0,0 -o out/a.nrrd
    refuses 2 'adjacent stencil.*--order 1' "$@" -n 5
    refuses 2 'fmm takes one node' "$@" -n 5 --order 1 -m fmm
    refuses 2 '\--each cannot be shared' "$@" --each
    refuses 1 'a.nrrd.gz: this cannot be read in parts' "$@" --order 1 a.nrrd.gz
    refuses 1 'cut.nrrd: .*truncated' "$@" --order 1 cut.nrrd
    refuses 1 'c.nrrd: the grids do not match' "$@" --order 1 --init b.nrrd c.nrrd
    rmdir out
}

# fails_alone RANK STEP TOOL ARGUMENT...: on that one of two ranks, every STEP-th allocation or
# write fails in turn. MPI_FAULT_STEP=1 tries them all.
fails_alone() {
    rank=$1 step=${MPI_FAULT_STEP:-$2} tool=$3
    shift 3
    "$tool" "$@" -o "$tool.nrrd"
    set -- "$BUILD/faulty/$tool-mpi" "$@" -o out/a.nrrd
    mkdir out
    for call in $(seq "$step" "$step" 2000); do
        status=0
        timeout 60 mpirun -n 1 env FAIL_AT=$((call * (1 - rank))) "$@" : \
            -n 1 env FAIL_AT=$((call * rank)) "$@" 2>said || status=$?
        if [ "$status" = 0 ]; then
            cmp "$tool.nrrd" out/a.nrrd && rm out/a.nrrd
        elif [ "$status" != 1 ] || [ "$(grep -c '' said)" != 1 ] || ! grep -q 'memory\|space' said; then
            fail "status $status when call $call failed on rank $rank: $(cat said)"
        fi
        rm failed 2>/dev/null || break
    done
    [ "$call" -gt "$step" ] || fail "nothing was made to fail"
    rmdir out
}

test_a_failure_on_one_rank_ends_all() {
    needs_mpi
    echo '0 0' >origin.txt
    fails_alone 1 7 cpt -n 99 origin.txt
    fails_alone 0 13 eikonal --stencil diagonal --source 0,0 --speed v+1 cpt.nrrd
    mkdir out
    refuses 1 'too large for f32' mpirun -n 3 cpt-mpi -n 2,99 --domain 0:1,0:3.5e38 --type f32 \
        origin.txt -o out/a.nrrd
    refuses 1 'a.nrrd: cannot write: File too large' mpirun -n 2 \
        sh -c 'ulimit -f 40000 && exec cpt-mpi -n 9999 origin.txt -o out/a.nrrd'
    rmdir out
}

test_a_killed_rank_leaves_no_file() {
    needs_mpi
    unset OMPI_MCA_odls_base_sigkill_timeout
    awk -f "$ROOT/docs/examples/trefoil.awk" >knot.obj
    mkdir out
    set -- cpt-mpi -n 200 -m brute --progress knot.obj -o out/a.nrrd
    # shellcheck disable=SC2016 # for the inner shell
    mpirun -n 1 sh -c 'echo $$ >first.pid && exec "$@"' sh "$@" : -n 1 "$@" 2>said &
    for _ in $(seq 300); do
        [ -z "$(find out -size +1)" ] || break
        sleep 0.1
    done
    sleep 0.5
    kill -KILL "$(cat first.pid)"
    wait $! && fail "it survived"
    rmdir out
}

test_the_examples_of_the_manual() {
    needs_mpi
    for page in "$ROOT"/man/*-mpi.1; do
        run_examples "$page"
    done
}

test_the_plain_tools_do_not_link_mpi() {
    needs_mpi
    ldd "$BUILD/bin/cpt-mpi" | grep -q libmpi
    ! ldd "$BUILD/bin/cpt" "$BUILD/bin/eikonal" | grep libmpi
}

run_tests
