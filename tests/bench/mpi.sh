# shellcheck shell=sh
# cpt-mpi and eikonal-mpi on this machine: memory on 1 and 4 ranks, and speed on 1 and 2.
# CASES may list some of: memory speed.
# Packages: libopenmpi-dev openmpi-bin
. tests/bench/common.sh
. "$ROOT/tests/local_mpi.sh"
command -v cpt-mpi >/dev/null || die "configure found no MPI"

awk -f "$ROOT/docs/examples/trefoil.awk" >knot.obj
CPT='cpt knot.obj --type f32'
EIKONAL='eikonal --speed 1+2*z --source 0.5,0.5,0.5 --order 1'
set -f

# peak RANKS TOOL ARGUMENT...: the largest rank's, in kB.
peak() {
    ranks=$1 tool=$2
    shift 2
    rm -f peaks out.nrrd
    mpirun -n "$ranks" /usr/bin/time -a -o peaks -f %M "$tool-mpi" "$@" -o out.nrrd
    sort -n peaks | tail -n 1
}

# memory LABEL SIZE TOOL ARGUMENT...: MPI's own is what the same run takes on two nodes an axis.
memory() {
    label=$1 size=$2
    shift 2
    awk -v label="$label" -v one="$(peak 1 "$@" -n "$size")" -v own_one="$(peak 1 "$@" -n 2)" \
        -v four="$(peak 4 "$@" -n "$size")" -v own_four="$(peak 4 "$@" -n 2)" 'BEGIN {
        printf "| %s | %.1f | %.1f | **%.0f%%** | %.0f |\n", label, (one - own_one) / 1024,
            (four - own_four) / 1024, 100 * (four - own_four) / (one - own_one), own_four / 1024
    }'
}

# speed LABEL TOOL ARGUMENT...
speed() {
    label=$1 tool=$2
    shift 2
    rm -f plain.log 1.log 2.log
    for _ in $(seq "$RUNS"); do
        once plain "$tool" -j 1 --stats "$@" -o plain.nrrd
        for ranks in 1 2; do
            once $ranks mpirun -n $ranks "$tool-mpi" --stats "$@" -o out.nrrd
            cmp plain.nrrd out.nrrd || die "the answers differ"
        done
    done
    awk -v label="$label" -v plain="$(median plain compute_seconds)" \
        -v one="$(median 1 compute_seconds)" -v two="$(median 2 compute_seconds)" \
        -v whole_one="$(median 1 whole_seconds)" -v whole_two="$(median 2 whole_seconds)" 'BEGIN {
        printf "| %s | %.2f | %.2f | %.2f | **%.2f** | %.2f / %.2f |\n", label, plain, one, two,
            one / two, whole_one, whole_two
    }'
}

# shellcheck disable=SC2086 # lists of words
if wanted memory; then
    printf '\n| MB a rank | 1 rank | 4 ranks | ratio | MPI'\''s own |\n'
    echo '| --- | ---: | ---: | ---: | ---: |'
    memory 'cpt, band, 1024 nodes long' 1024 $CPT --band 3h
    memory 'eikonal, 301^3, order 1' 301 $EIKONAL
    memory 'eikonal, 301^3, order 2' 301 $EIKONAL --order 2 --stencil diagonal
fi

# shellcheck disable=SC2086
if wanted speed; then
    printf '\n| compute, s | plain tool | 1 rank | 2 ranks | speed-up | whole command, 1 / 2 |\n'
    echo '| --- | ---: | ---: | ---: | ---: | ---: |'
    speed 'cpt, full, 384 nodes long' $CPT -n 384
    speed 'eikonal, 301^3' $EIKONAL -n 301
    speed 'eikonal, 4001^2' eikonal --speed '1+2*y' --source 0.5,0.5 --order 1 -n 4001
fi
