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

test_cpt_writes_the_same_bytes() {
    needs_mpi
    knot knot.obj
    box -1 -1 -1 1 1 1 >box.obj
    printf '0 0\n4 0\n0 3\n0 0\n' >triangle.txt
    same_on '1 2 3 4' nrrd cpt -n 37,150,41 knot.obj
    same_on 4 npy cpt -n 40 --band 2h --subtract box.obj --fields element,point --base 1 knot.obj
    same_on 3 raw cpt -n 500 --curve --fields distance,gradient --type f32 -j 2 triangle.txt
    same_on 4 nrrd cpt -n 3 -m csc box.obj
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
    rmdir out
    "$@" --help >help.txt
    prints 1 grep -c '^Usage\|--points' help.txt
}

# fails_alone RANK STEP TOOL ARGUMENT...: on that one of two ranks, every STEP-th allocation or
# write fails in turn. MPI_FAULT_STEP=1 tries them all.
fails_alone() {
    rank=$1 step=${MPI_FAULT_STEP:-$2} tool=$3
    shift 3
    "$tool" "$@" -o whole.nrrd
    set -- "$BUILD/faulty/$tool-mpi" "$@" -o out/a.nrrd
    mkdir out
    for call in $(seq "$step" "$step" 2000); do
        status=0
        timeout 60 mpirun -n 1 env FAIL_AT=$((call * (1 - rank))) "$@" : \
            -n 1 env FAIL_AT=$((call * rank)) "$@" 2>said || status=$?
        if [ "$status" = 0 ]; then
            cmp whole.nrrd out/a.nrrd && rm out/a.nrrd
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
