# shellcheck shell=sh
. tests/cli/lib.sh

SUMMING='auto tree sweep naive cells'

# 1 + x on [0,2) x [0,2), and 10 y on [1,3) x [1,3).
two_terms() {
    printf '0 0 2 2 1 1 0\n1 1 3 3 0 0 10\n' >terms.txt
    printf '0 0\n1.5 1.5\n2 2\n3 3\n-1 0\n' >points.txt
}

# grid ARGUMENT...: its values, four to a line.
grid() {
    boxeval -f text "$@" >grid.txt && paste -d ' ' - - - - <grid.txt
}

test_boxes_are_half_open_unless_closed() {
    two_terms
    for method in $SUMMING; do
        prints '1\n17.5\n20\n0\n0' boxeval -m "$method" terms.txt points.txt
        prints '1\n17.5\n20\n30\n0' boxeval -m "$method" --closed terms.txt <points.txt
        prints '1\n4.25\n5\n0\n0' boxeval -m "$method" --local - points.txt <terms.txt
        prints '1 1 0\n17.5 1 10\n20 0 10\n0 0 0\n0 0 0' \
            boxeval -m "$method" --gradient terms.txt points.txt
    done
}

test_a_file_of_version_1_is_read() {
    printf '1 0.5\n2 0\n4 0.3\n6 1\n6.5 1\n' >points.txt
    for method in $SUMMING skewer; do
        prints '10.0625\n0\n4\n16\n0' boxeval -m "$method" "$ROOT/tests/fixtures/terms-1.txt" points.txt
    done
}

test_the_terms_line_survives_a_spreadsheet() {
    printf 'My fit\r\n"# orthant terms 1 dim=1 basis=affine local";;;\r\n0;2;0,5;1\r\n' >terms.csv
    echo 1 | prints 1 boxeval terms.csv
    gzip terms.csv
    echo 1 | prints 1 boxeval terms.csv.gz
}

test_the_terms_line_is_binding() {
    echo 0.5 >points.txt
    printf '# orthant terms 1 dim=1 basis=affine\n0 1 2 3\n' >terms.txt
    prints 3.5 boxeval -d 1 --basis affine terms.txt points.txt
    for option in --local --closed --hats --basis=tensor:1 --dim=2; do
        refuses 2 'contradicts its terms line' boxeval "$option" terms.txt points.txt
    done
    for line in '2 dim=1 basis=const' '1 dim=9 basis=const' '1 dim=1' '1 dim=1 basis=const odd'; do
        printf '# orthant terms %s\n0 1 2\n' "$line" >terms.txt
        refuses 1 'terms.txt:1: expected' boxeval terms.txt points.txt
    done
}

test_bad_terms_say_what_was_expected() {
    two_terms
    printf '0 0 1 1 5\n\n0 2 1 2 5\n' >flat.txt
    refuses 1 'no length' boxeval --strict flat.txt points.txt
    echo '0 0 1 1 5 6' >six.txt
    refuses 1 'six.txt:1: expected 5 columns .* 2-D or 7 .* found 6' boxeval six.txt points.txt
    refuses 1 'expected 13 columns .* tensor:2, found 7' boxeval --basis tensor:2 terms.txt points.txt
    refuses 2 'expected const, affine or tensor:P' boxeval --basis cubic terms.txt points.txt
    refuses 1 'expected 4 columns for 2-D boxes' boxeval --locate six.txt points.txt
    printf '# orthant terms 1 dim=3 basis=const\n0 0 0 1 1 1 5\n' >cube.txt
    refuses 1 'points.txt.* 3' boxeval cube.txt points.txt
    echo '0 0 1 inf 5' >open.txt
    refuses 1 'finite length' boxeval --local open.txt points.txt
    echo '1 2 3 4 5 6 7 8 9' | refuses 1 'expected 1 to 8 dimensions' boxeval -d 9 terms.txt
}

test_options_that_do_not_go_together() {
    two_terms
    refuses 2 'expected TERMS' boxeval --local </dev/null
    refuses 2 'standard input' boxeval - </dev/null
    refuses 2 'asks for a grid' boxeval -n 4 terms.txt points.txt
    refuses 2 'give -d' boxeval -n 4 terms.txt
    refuses 2 'does not go with --locate' boxeval --locate --gradient terms.txt points.txt
    refuses 2 'sweep only sums' boxeval --locate -m sweep terms.txt points.txt
    refuses 2 'neither' boxeval --hats --local terms.txt points.txt
}

test_empty_inputs() {
    two_terms
    : >empty.txt
    refuses 1 'empty.txt: expected terms, found no rows' boxeval empty.txt points.txt
    echo '# orthant terms 1 dim=2 basis=const' >none.txt
    for method in $SUMMING skewer; do
        prints '0\n0\n0\n0\n0' boxeval -m "$method" none.txt points.txt
    done
    prints '-1\n-1\n-1\n-1\n-1' boxeval --locate none.txt points.txt
    boxeval terms.txt empty.txt >out.txt
    [ ! -s out.txt ] || fail "no points gave answers"
}

test_records_are_echoed_with_named_columns() {
    two_terms
    printf 'name,y,x\nA,1.5,0.5\n' >probes.csv
    prints 'name,y,x,value,gradient_x,gradient_y\nA,1.5,0.5,1.5,1,0' \
        boxeval -a --gradient terms.txt probes.csv
    echo '0 1 1 2' | prints 'box\n1' boxeval --locate --base 1 -H - probes.csv
}

# The hierarchical surpluses of x^2 are -4^-level, beside 1 for the right boundary hat.
test_hats_interpolate_a_parabola() {
    awk 'BEGIN {
        print 0, 1, 1
        for (level = 1; level <= 8; level++)
            for (i = 1; i < 2 ^ level; i += 2)
                printf "%d %d %.17g\n", level, i, -(4 ^ -level)
    }' >hats.txt
    printf '0\n0.375\n1\n1.5\n' >points.txt
    for method in $SUMMING; do
        prints '0\n0.140625\n1\n0' boxeval -m "$method" --hats hats.txt points.txt
    done
    printf '11\n14\n' | prints '0.0625\n1' boxeval --hats --domain 10:14 hats.txt
    prints '0\n0.25\n1' boxeval --hats -n 3 -f text hats.txt
    echo '2 5 1' | refuses 1 'index from 0 to 4' boxeval --hats - points.txt
    echo '1.5 1 1' | refuses 1 'whole level' boxeval --hats - points.txt
    echo '1 1 1 1 1' | refuses 1 'expected 3 columns for 1-D hats' boxeval --hats - points.txt
    echo '52 1 1' | refuses 1 'no width' boxeval --hats --domain 100:101 - points.txt
}

test_a_grid_has_the_values_at_its_nodes() {
    two_terms
    prints '1 2 0 0\n1 12 10 10\n0 20 20 20\n0 30 30 30' grid --closed -d 2 -n 4 <terms.txt
    boxeval -n 4,4 terms.txt -o first.nrrd
    boxeval --like first.nrrd terms.txt | cmp - first.nrrd
}

test_the_last_node_stays_on_a_closed_face() {
    echo '0.1 0.7 1' >terms.txt
    for size in $(seq 2 40); do
        boxeval --closed -d 1 -n "$size" -f text terms.txt | prints "$size" grep -c 1
    done
}

test_locating_names_boxes_and_overlaps() {
    two_terms
    printf '# two rooms\n0 0 2 2\n2 0 3 3\n' >rooms.txt
    for method in auto skewer cells naive; do
        prints '0\n0\n1\n-1\n-1' boxeval --locate -m "$method" rooms.txt points.txt
        prints '1\n1\n2\n2\n-1' boxeval --locate -m "$method" --closed --base 1 rooms.txt points.txt
        refuses 1 'boxes 0 and 1 overlap (lines 1 and 2)' \
            boxeval --locate -m "$method" terms.txt points.txt
    done
    refuses 1 'boxes 1 and 2 overlap' boxeval -m skewer --base 1 terms.txt points.txt
    prints '0 0 1 1\n0 0 1 1\n-1 -1 1 1\n-1 -1 1 1' grid --locate --closed -n 4,4 rooms.txt
}

# Traced through the paper's listings: three leaves under two nodes. Each interval is tested at the
# root and the node over [0,2); the first ends there, and the second goes on to [1,2) and [2,3).
test_the_tree_counts_as_the_paper_does() {
    printf '0 2 1\n1 3 1\n' >terms.txt
    echo 1.5 | boxeval -m tree --stats terms.txt 2>stats.txt
    prints 'Nadd=3\nNcontains=6\nNintscts=6\nNtotinsrt=3\nNnodes=5\nNeval=3\nNPcont=5' grep ^N stats.txt
}

test_the_papers_experiments_stay_within_their_bounds() {
    TREE_SIZES='120 1200' SKEWER_SIZES='60 500' sh "$ROOT/docs/examples/boxeval-papers.sh" >tables.md
    prints 18 grep -c '^| [0-9]' tables.md
}

# random_terms COUNT DIM SIDE: constant 1 on cubes with their low corners in the unit cube.
random_terms() {
    random_points 7 "$1" "$2" 0 1 |
        awk -v side="$3" '{ row = $0; for (i = 1; i <= NF; i++) row = row " " $i + side; print row, 1 }'
}

# chooses METHOD TERMS
chooses() {
    boxeval --stats "$2" points.txt 2>stats.txt >auto.out
    grep -qx "method=$1" stats.txt || fail "$2: $(grep method stats.txt)"
    boxeval -m naive "$2" points.txt | cmp - auto.out
}

test_auto_follows_the_boxes() {
    random_points 3 500 2 0 1 >points.txt
    random_terms 3000 2 0.01 >small.txt
    random_terms 3000 2 0.9 >large.txt
    awk 'BEGIN { for (i = 0; i < 400; i++) print 0.9 ^ (i + 1), 0, 0.9 ^ i, 1, i }' >graded.txt
    chooses cells small.txt
    chooses sweep large.txt
    chooses skewer graded.txt
}

test_vectors_and_threads_change_no_bit() {
    random_points 3 5000 3 0 1.5 >points.txt
    random_terms 2000 3 0.5 | awk '{ print $0, $2, -$3, $1 }' >terms.txt
    boxeval -m sweep -j 1 terms.txt points.txt >one.txt
    ORTHANT_SIMD=baseline boxeval -m sweep -j 3 terms.txt points.txt | cmp - one.txt
}

test_a_tree_too_large_is_refused_before_it_is_built() {
    needs_plain_build
    random_terms 20000 4 0.5 >terms.txt
    echo 0.5 0.5 0.5 0.5 >points.txt
    refuses 1 'would not fit .* --method sweep' \
        sh -c 'ulimit -v 400000 && exec boxeval -j 1 -d 4 -m tree terms.txt points.txt'
}

test_a_pointwise_method_serves_as_a_coprocess() {
    two_terms
    mkfifo questions answers
    timeout 20 boxeval -m tree terms.txt <questions >answers &
    exec 3>questions 4<answers
    echo 1.5 1.5 >&3
    read -r answer <&4
    exec 3>&-
    wait
    [ "$answer" = 17.5 ] || fail "it answered '$answer'"
}

test_nodes_of_hats() {
    printf '1 2 1 3\n0 3 1 1\n' >hats.txt
    prints 'x y\n0.5 0.75\n1 0.125' boxeval --nodes -H hats.txt
    echo 1 2 1 3 9 | prints '1 2 1 3 9 1 6' boxeval --nodes -a --domain 0:2,0:8
    printf '1 1\n1 3\n' | refuses 1 'stdin:2: .*index' boxeval --nodes
    refuses 2 'the hats are 2-D' boxeval --nodes -d 3 hats.txt
}

# Above level 0, the surplus of x^2 at level l is -4^-l; that of a product is the product.
test_surpluses_of_a_product_of_squares() {
    printf '%s\n' '3 5 -0.015625' '0 1 1' '2 3 -0.0625' '1 1 -0.25' '0 0 0' >line.txt
    awk '{ l[NR] = $1; i[NR] = $2; s[NR] = $3 }
        END { for (a in l) for (b in l) printf "%d %d %d %d %.17g\n", l[a], l[b], i[a], i[b], s[a] * s[b] }
    ' line.txt >expected.txt
    cut -d ' ' -f 1-4 expected.txt >hats.txt
    boxeval --nodes hats.txt | awk '{ printf "%.17g\n", ($1 * $2) ^ 2 }' >values.txt
    boxeval --surpluses hats.txt values.txt >found.txt
    same_numbers 1e-15 expected.txt found.txt
}

test_surpluses_interpolate_on_any_set_of_hats() {
    printf '%s\n' '3 1 2 3 1 1' '1 1 1 1 1 1' '2 0 2 1 1 1' '5 1 3 11 1 3' '2 1 1 1 1 1' >hats.txt
    random_points 3 5 1 -1 1 >values.txt
    boxeval --surpluses hats.txt <values.txt >fitted.txt
    boxeval --nodes fitted.txt | boxeval --hats fitted.txt >found.txt
    same_numbers 1e-14 values.txt found.txt
    echo 1 | refuses 1 '1 row for 5 hats' boxeval --surpluses hats.txt
    printf '1 1\n2 2\n' >even.txt
    seq 2 | refuses 1 'even.txt: index 2 of level 2 is even' boxeval --surpluses even.txt
    printf '2 1\n1 1\n2 1\n' >twice.txt
    seq 3 | refuses 1 'twice.txt: .* listed twice' boxeval --surpluses twice.txt
}

test_cells_that_differ_by_a_rounding_tile() {
    for digits in 17 6; do
        awk -v form="%.${digits}g" 'BEGIN { for (i = 0; i < 30; i++) {
            centre = sprintf(form, (i + 0.5) / 30)
            printf "%.17g %.17g\n", centre - 0.5 / 30, centre + 0.5 / 30 } }' >cells
        echo 0.51 | prints 15 boxeval -q --locate cells
        tr ' ' '\n' <cells | sed '$d' >faces
        boxeval -q --locate cells faces | awk '$1 < 0 { exit 1 }'
    done
}

test_innermost_and_records() {
    random_points 1 300 4 0 1 | awk '{ print $1, $2, $1 + $3 / 2, $2 + $4 / 2 }' >boxes
    random_points 2 300 2 0 1 >points
    awk 'NR == FNR { box[NR] = $0; next } { best = -1; least = 9
        for (i = 1; i in box; i++) { split(box[i], b); size = (b[3] - b[1]) * (b[4] - b[2])
            if (b[1] <= $1 && $1 < b[3] && b[2] <= $2 && $2 < b[4] && size < least) { least = size; best = i - 1 } }
        print best }' boxes points >expected
    boxeval --locate --innermost boxes points | cmp - expected
    printf 'xmin,xmax,name\n0,1,a\n1,1,none\n1,2,b\n' >cells.csv
    printf '1\n7\n' | prints 'xmin,xmax,name\n1,2,b\nnan,nan,nan' boxeval -q --locate --records cells.csv
    printf 'name;x\nMill;1,5\nFarm;7\nPond;\n' |
        prints 'name;x;xmin;xmax;name_2\nMill;1,5;1;2;b\nFarm;7;nan;nan;nan\nPond;;nan;nan;nan' \
            boxeval -q --locate --records --append --skip-missing cells.csv
}

test_empty_boxes_and_open_sides() {
    printf -- '-inf 0 1 inf 1 2 0\n0 0 0 5 9 9 9\n0 -inf inf inf 10 0 1\n' >terms
    printf -- '-1e6 3\n0.5 1e6\n2 -5\n-1 -1\n' >points
    for method in auto tree sweep cells naive; do
        prints_about 1e-6 '-1999999\n1000012\n5\n0' boxeval -q -m "$method" terms points
    done
}

test_hats_in_twenty_dimensions() {
    awk 'BEGIN { for (hat = 0; hat <= 20; hat++) for (at = 1; at <= (hat ? 3 : 1); at += 2) {
        for (a = 1; a <= 20; a++) printf "%d ", a == hat ? 2 : 1
        for (a = 1; a <= 20; a++) printf "%d ", a == hat ? at : 1
        print "" } }' >hats
    boxeval --nodes --domain 0:2 hats >nodes
    awk '{ print $1 + $20 * $20 }' nodes >values
    boxeval --surpluses hats values | boxeval --hats --domain 0:2 - nodes >sums
    same_numbers 1e-12 values sums
    echo 0 1 5 >hat
    echo 0.30000000000000004 | prints_about 1e-12 5 boxeval --hats --domain 0:0.3 hat
}

run_tests
