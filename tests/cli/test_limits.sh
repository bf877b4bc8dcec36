# shellcheck shell=sh
# The limits of orthant(7), and headers that claim more than follows. Refusal must not need the
# memory or the time that going on would.
. tests/cli/lib.sh

# refuses_at_once STATUS PATTERN TOOL ARGUMENT...: in $megabytes and five seconds of processor.
refuses_at_once() {
    needs_plain_build
    expected=$1 pattern=$2
    shift 2
    # shellcheck disable=SC2016 # for the inner shell
    refuses "$expected" "$pattern" sh -c 'ulimit -v $(($0 * 1024)) && ulimit -t 5 && exec "$@"' \
        "${megabytes:-60}" "$@" -j 1
}

# claim TEXT PATTERN TOOL ARGUMENT...
claim() {
    printf '%b' "$1" >claim
    pattern=$2
    shift 2
    refuses_at_once 1 "claim.*$pattern" "$@" claim
}

npy_of_shape() {
    printf '\\0223NUMPY\\01\\0\\0140\\0%-95s\\n\\0\\0\\0\\0\\0\\0\\0\\0' \
        "{'descr': '<f8', 'fortran_order': ${2:-False}, 'shape': ($1), }"
}

test_grids_that_claim_more() {
    set -- eikonal --source 0,0
    for side in 2000 2000000000; do
        short='truncated\|ends after\|stops'
        [ $side = 2000 ] || short='large'
        nrrd="NRRD0004\ntype: uchar\ndimension: 2\nsizes: $side $side\n"
        claim "${nrrd}encoding: raw\n\n1" "\($short\)" "$@"
        claim "${nrrd}encoding: text\n\n1" "\($short\)" "$@"
        claim "$(npy_of_shape "$side, $side")" "\($short\)" "$@"
        claim "P5 $side $side 255\n1" "\($short\)" "$@"
        claim "ncols $side\nnrows $side\nxllcorner 0\nyllcorner 0\ncellsize 1\n1" "\($short\)" "$@"
    done
}

test_a_png_that_claims_more() {
    needs_png
    header='\0211PNG\r\n\032\n\0\0\0\rIHDR\0\0\07\0320\0\0\07\0320\010\0\0\0\0\0277\0123\0233\0245'
    claim "$header\0\0\0\02IDATx\0234" 'too short' eikonal --source 0,0
}

test_meshes_and_tables_that_claim_more() {
    claim "$(printf %80s '')\0\0\0\0020$(printf %048d 1)\0\0" 'stops after 1 of' cpt
    claim 'OFF\n1000000000 1000000000 0\n0 0 0\n' truncated cpt
    for format in ascii binary_little_endian; do
        claim "ply\nformat $format 1.0\nelement vertex 1000000000\nproperty uchar x
property uchar y\nend_header\n1 2\n" truncated cpt
    done
    for order in False True; do
        claim "$(npy_of_shape '1000000000, 3' $order)" truncated mortonize --sort
        claim "$(npy_of_shape '1000000000, 3' $order)" truncated orq --nearest 1
        claim "$(npy_of_shape '1000000000, 3' $order)" truncated sssp -s 1
    done
}

test_graphs_and_splines_that_claim_more() {
    claim 'p sp 4000000000 4000000000\na 1 2 1\n' truncated sssp -s 1
    claim '%%MatrixMarket matrix coordinate real general\n9 9 4000000000\n1 2 1\n' truncated sssp -s 1
    top='orthant thb 1\ndim 1\ndegree 1\nbasis thb\ndomain 0 1\ncells'
    claim "$top 1\nsplits 4000000000\n0 0\n" 'cut short' thbfit --boxes
    claim "$top 1\nsplits 0\ncoefficients 4000000000\n0 0 1\n" 'cut short' thbfit --boxes
    claim "$top 16000000\nsplits 0\ncoefficients 1\n0 0 1\nend\n" 'coefficient\|function' thbfit --boxes
}

test_counts() {
    claim 'p sp 4294967296 0\n' vertices sssp -s 1
    claim '# orthant terms 1 dim=8 basis=tensor:31\n' coefficients boxeval -n 2
    refuses_at_once 2 cells thbfit -e 'x*y*z' --cells 9999
    refuses_at_once 2 'threads.*1 to 1024' cpt -j 1025
}

test_lines_and_columns() {
    megabytes=400
    head -c 70000000 /dev/zero | tr '\0' 1 | gzip -1 >long.gz
    refuses_at_once 1 'long.gz:1: .*line' mortonize long.gz
    (echo '1 "' && head -c 70000000 /dev/zero | tr '\0' '\n') | gzip -1 >quote.gz
    refuses_at_once 1 'quote.gz:1: .*quote' mortonize quote.gz
    yes 1 | head -n 1048577 | paste -s -d ' ' - >wide.txt
    refuses_at_once 1 'at most 1048576 columns' mortonize -d 2 wide.txt
}

# Every line of these might be a comment above the one that would name their format.
test_files_of_names_may_be_longer_than_a_line() {
    needs_plain_build
    name=$(printf 'c%04000d' 0)
    yes "$name 2 5" | head -n 17000 | prints "$name 0\n2 5" sssp -s "$name" -t 2
    echo 0.5 >point.txt
    yes "$name 0 1 2" | head -n 17000 | prints 34000 boxeval - point.txt
}

test_dimensions() {
    seq 17 | paste -s -d ' ' - >point.txt
    refuses_at_once 2 '1 to 16' mortonize -d 17 point.txt
    refuses_at_once 2 '256 bits' mortonize -d 16 -l 17 point.txt
    refuses_at_once 1 'at most 8' orq -d 9 --nearest 1 point.txt
    refuses_at_once 1 '1 to 8' boxeval -d 9 point.txt point.txt
    refuses_at_once 2 '1 to 3' eikonal -n 2,2,2,2 --source 0,0,0,0
}

test_nesting() {
    refuses_at_once 2 'too deep' thbfit -e "$(yes '(' | head -n 60000 | tr -d '\n')x"
    refuses_at_once 2 'too deep' eikonal -n 2 --source 0,0 --speed "$(yes -- - | head -n 60000 | tr -d '\n')x"
}

test_grid_sizes() {
    echo '0 0 0' >origin.txt
    echo '0 0 0 1 1 1 1' >terms.txt
    thbfit -e 'x*y*z' --cells 1 -o spline.thb
    for size in 2000 4000000000; do
        refuses_at_once 1 'use fewer nodes' cpt -n $size origin.txt
        refuses_at_once 1 'use fewer nodes' eikonal -n $size --source 0,0,0
        refuses_at_once 1 'use fewer nodes' boxeval -d 3 -n $size terms.txt
        refuses_at_once 1 'use fewer nodes' thbfit --eval -n $size spline.thb
    done
}

test_threads_that_cannot_start_leave_no_file() {
    needs_plain_build
    [ -n "$(configured OPENMP)" ] || skip "built without OpenMP"
    echo '0 0' >origin.txt
    mkdir out
    sh -c 'ulimit -c 0 && ulimit -v 200000 && exec cpt -j 1000 -n 999 origin.txt -o out/a.nrrd' 2>said &&
        fail "a thousand threads fit"
    rmdir out
}

run_tests
