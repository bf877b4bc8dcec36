# shellcheck shell=sh disable=SC2016
# Flawed meshes, steps, meshes as results, groups and masks. The expected values are those of boxes
# and balls.
. tests/cli/lib.sh

# at POINTS OPTION...
at() {
    points=$1
    shift
    printf '%b\n' "$points" | cpt --points - "$@"
}

# sides POINTS OPTION...: a line of + and -.
sides() {
    at "$@" -q | awk '{ printf "%s", $1 ~ /^-/ ? "-" : "+" } END { print "" }'
}

# ball RADIUS RINGS FIRST_RING NOISE: loose triangles, from that ring down.
ball() {
    awk -v r="$1" -v n="$2" -v first="$3" -v noise="$4" '
        function shake() { state = state * 48271 % 2147483647; return noise * (state / 2147483647 - 0.5) }
        function v(i, j,  s) {
            s = i % n ? r * sin(pi * i / n) : 0; j = pi * (j % (2 * n)) / n
            printf "v %.17g %.17g %.17g\n", s * cos(j) + shake(), s * sin(j) + shake(), r * cos(pi * i / n) + shake()
        }
        BEGIN {
            pi = atan2(0, -1); state = 1
            for (i = first; i < n; i++) for (j = 0; j < 2 * n; j++) {
                if (i < n - 1) { v(i, j); v(i + 1, j); v(i + 1, j + 1); print "f -3 -2 -1" }
                if (i > 0) { v(i, j); v(i + 1, j + 1); v(i, j + 1); print "f -3 -2 -1" }
            }
        }'
}

turned() {
    awk '$1 == "f" { printf "f"; for (i = NF; i > 1; i--) printf " %s", $i; print ""; next } 1'
}

# stat NAME FILE OPTION...
stat() {
    key=$1
    shift
    at '0 0 0' -q --stats "$@" 2>&1 | tr ' ' '\n' | sed -n "s/^$key=//p"
}

# row VALUE...: a grid with nodes at x = 0, 1, ...
row() {
    printf 'ncols %s\nnrows 1\nxllcenter 0\nyllcenter 0\ncellsize 1\nNODATA_value -9\n%s\n' $# "$*"
}

test_bowls_and_cavities_with_holes_however_turned() {
    for way in cat turned; do
        { ball 1 8 4 0 && ball 0.8 8 4 0 | $way; } >bowl.obj
        prints '++-' sides '0 0 -0.3\n0 0 0.2\n0.1 0 -0.88' bowl.obj
        { ball 1 6 0 0 && ball 0.6 6 0 0 | $way | sed '$d'; } >hollow.obj
        prints '+-+' sides '0 0 0\n0 0.1 0.75\n0 0 2' hollow.obj
    done
}

test_double_faces_mirrored_parts_and_a_block_in_a_cavity() {
    { box 0 0 0 1 1 1 && box 0 0 0 1 1 1 | turned; } >double.obj
    prints '-+' sides '.5 .5 .5\n2 .5 .5' double.obj
    { box 0 0 0 1 1 1 && { box 0 0 1 1 1 2 && box 0 1 0 1 2 1; } | turned; } >mirrored.obj
    prints '----+' sides '.5 .9 .9\n.5 .5 1.01\n.5 1.01 .5\n.5 .5 .5\n.5 1.5 1.5' mirrored.obj
    { box 0 0 0 6 6 6 && box 1 1 1 5 5 5 && box 2 2 1 4 4 3; } >block.obj
    prints '-+-' sides '3 3 2\n3 3 4\n3 3 0.5' block.obj
}

test_double_sided_solids_that_share_a_face() {
    box 0 0 0 1 1 1 >one.obj
    box 1 0 0 2 1 1 >other.obj
    { cat one.obj other.obj && turned <other.obj; } >half.obj
    { cat half.obj && turned <one.obj; } >both.obj
    for file in half.obj both.obj; do
        prints '--++' sides '.5 .4 .3\n1.5 .4 .3\n2.5 .4 .3\n-1 .4 .3' $file
    done
}

test_many_copies_of_faces_and_segments() {
    for _ in $(seq 20); do box 0 0 0 2 2 2; done >copies.obj
    { cat copies.obj && turned <copies.obj; } >cancelled.obj
    for _ in $(seq 20); do printf '0 0\n2 0\n2 2\n0 2\n0 0\n\n'; done >rings.txt
    for method in bvh blocks csc; do
        box 0 0 0 2 2 2 | cpt -n 7 --fields distance,element -f text >expected.txt
        cpt -m $method -n 7 --fields distance,element -f text copies.obj >actual.txt
        same_numbers 1e-12 expected.txt actual.txt
        prints '-0.5 0\n1 1' at '1 .5\n3 1' -m $method --curve --fields distance,element rings.txt
    done
    prints '-+' sides '1 1 .5\n3 1 1' --sign winding copies.obj
    prints '++' sides '1 1 .5\n3 1 1' --sign winding cancelled.obj
}

test_a_repeated_ring_is_ignored_but_an_enclave_fills_a_hole() {
    printf '0 0\n4 0\n4 4\n0 4\n0 0\n\n1 1\n1 3\n3 3\n3 1\n1 1\n\n' >land.txt
    cat land.txt land.txt >twice.txt
    prints '-++' sides '.5 2\n2 2\n5 2' --curve twice.txt
    { cat land.txt && printf '1 1\n3 1\n3 3\n1 3\n1 1\n'; } >enclave.txt
    prints '--+' sides '.5 2\n2 2\n5 2' --curve enclave.txt
}

test_an_offset_tells_of_holes() {
    ball 1 4 0 0 | sed '$d' >holed.obj
    refuses 1 'has holes' at '0 0 0' --strict --shell 0.1 holed.obj
    ball 1 4 0 1e-4 >cracked.obj
    at '0 0 0' --strict --offset 0.1 cracked.obj >/dev/null
}

test_welding_and_what_stats_tell_of_it() {
    ball 1 6 0 1e-6 | turned >soup.obj
    prints 1 stat pieces soup.obj
    prints 0 stat open_edges soup.obj
    prints 120 stat turned_faces soup.obj
    prints 360 stat open_edges --weld 0 soup.obj
    printf '0 0\n4 0\n0 4\n1e-15 0\n' >loop.txt
    prints_about 1e-12 '-1' at '1 1' --curve loop.txt
    prints_about 1e-12 '1' at '1 1' -q --curve --weld 0 loop.txt
    refuses 1 'ends miss.*--weld' at '1 1' --strict --curve --weld 0 loop.txt
}

test_a_soup_has_the_sides_of_its_ball() {
    ball 1 16 0 4e-3 >soup.obj
    echo 0 0 0 | cpt -n 33 --domain -1.5:1.5 --offset 1 -f text >ball.txt
    for band in 9 1h; do
        cpt -n 33 --domain -1.5:1.5 --band $band -f text soup.obj | paste - ball.txt >both.txt
        prints 0 awk '$2 * $2 > 0.03 ^ 2 { n += ($1 ~ /^-/) != ($2 < 0) } END { print n }' both.txt
    done
}

test_a_sheet_gets_a_note_and_a_small_hole_none() {
    printf 'v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n' >sheet.obj
    refuses 1 '3 open edges.*doubt.*--sign none' at '0 0 1' --strict sheet.obj
    ball 1 8 0 0 | sed '$d' >holed.obj
    prints 1 at '0 0 2' --strict holed.obj
}

test_a_ring_that_grazes_its_outline_is_a_hole_unless_it_leaves() {
    printf '0 0\n4 0\n4 4\n0 4\n0 0\n\n' >square.txt
    { cat square.txt && printf '0 2\n2 3\n2 1\n0 2\n'; } >hole.txt
    prints '+-' sides '1.5 2\n3 2' --curve hole.txt
    { cat square.txt && printf '1 2\n0 3\n-1 2\n0 1\n1 2\n'; } >across.txt
    prints '--' sides '0.5 2\n-0.5 2' --curve across.txt
}

test_deep_nests_alternate() {
    for i in $(seq 60); do box "-$i" "-$i" "-$i" "$i" "$i" "$i"; done >nest.obj
    prints '+-+-+' sides '0.5 0 0\n1.5 0 0\n0 30.5 0\n0 0 59.5\n61 0 0' nest.obj
}

test_buried_faces() {
    { box 0 0 0 2 2 2 && box 1.9 0 0 4 2 2; } >two.obj
    prints_about 1e-12 '-1 -1' sh -c 'printf "1.95 1 1\n2 1 1\n" | cpt --points - --outer two.obj | xargs'
    prints_about 1e-12 '-0.7' at '1.95 1 1' -q --offset -0.3 two.obj
    refuses 1 'buried.*--outer' at '1 1 1' --strict --offset -0.3 two.obj
    prints '-0.25 7' at '3 1 1.75' --outer --fields distance,element two.obj
    printf '0 0\n2 0\n2 2\n0 2\n0 0\n\n1 -1\n5 -1\n5 3\n1 3\n1 -1\n' >plane.txt
    prints '-2' at '3 1' --curve --outer plane.txt
}

test_offsets_are_of_the_solid_so_far() {
    box 0 0 0 4 4 4 >a.obj
    box 2 -1 -1 5 5 5 >cut.obj
    box 4.5 0 0 8 4 4 >b.obj
    prints '4 2.6 4.8 2' at '5 8 2' --strict a.obj --subtract cut.obj --offset 1 --fields distance,point --digits 9
    prints 'inf' at '4.2 2 2' -q a.obj --intersect b.obj --offset 1
    prints '-' sides '4.25 2 2' -n 40 a.obj --union b.obj --offset 0.6 --offset -0.6
    refuses 1 'spacing.*-n' at '0 0 0' --strict a.obj --offset 1 --offset -1
    # Opening rounds the corner at the origin, about (1, 1, 1).
    prints_about 0.01 0.732 at '0 0 0' -q -n 40 a.obj --offset -1 --offset 1
    printf '0 0\n4 0\n4 4\n0 4\n0 0\n' >square.txt
    prints_about 0.001 0.414 at '0 0' -q --curve square.txt --offset -1 --offset 1
}

test_shell_and_negate() {
    box 0 0 0 10 10 10 >a.obj
    prints '1 0 0 1\n1 0 0 -1' at '5 5 3\n5 5 -1' --shell 2 --fields distance,gradient a.obj
    prints '3\n-0.5\n1' at '5 5 5\n5 5 1.5\n5 5 -1' --shell 2 a.obj
    prints '2 0 0 1\n-1 0 0 1' at '5 5 2\n5 5 -1' --negate --fields distance,gradient a.obj
    prints '-inf\n-inf' cpt -n 2,1,1 --domain 50:51,50:50,50:50 --band 1 --negate -f text a.obj
    refuses 2 '--shell must be positive' at '0 0 0' --shell 0 a.obj
    refuses 2 '--shell needs a solid' at '0 0 0' --sign none --shell 1 a.obj
}

test_meshes_come_back_closed_and_sharp() {
    box 0 0 0 3 2 1 | awk '$1 == "v" { x = 0.8 * $2 + 0.6 * $3; $3 = 0.8 * $3 - 0.6 * $2
        $2 = 0.96 * x + 0.28 * $4; $4 = 0.96 * $4 - 0.28 * x } 1' >tilted.obj
    cpt --strict -n 30 tilted.obj -o back.stl
    prints 0 stat open_edges --weld 0 back.stl
    prints_about 0.015 '0\n0\n0\n0\n0\n0\n0\n0' cpt --sign none --points tilted.obj back.stl
    cpt --sign none --points back.stl tilted.obj >gaps.txt
    prints 0 awk '{ n += $1 > 0.002 } END { print n }' gaps.txt

    box 0 0 0 9 9 9 | cpt --strict -n 24 --shell 2 -o hollow.ply
    prints 2 stat pieces hollow.ply
    prints_about 0.005 '0\n2.5' at '2 2 2\n4.5 4.5 4.5' hollow.ply
    printf '0 0\n4 1\n1 3\n0 0\n' >triangle.txt
    cpt --curve -n 20 triangle.txt -o outline.obj
    prints_about 1e-9 '0\n0\n0\n0' cpt --sign none --points triangle.txt outline.obj
    { box 0 0 0 50 50 0.3 && box 0 0 0 9 9 9; } >plate.obj
    refuses 1 'thinner than a cell' cpt --strict -n 40 plate.obj -o plate.stl
    { box 0 0 0 9 9 9 && box 9.05 0 0 20 9 9; } >slit.obj
    refuses 1 'a gap at.*thinner' cpt --strict -n 40 slit.obj -o slit.stl
}

test_groups() {
    printf 'v 0 0 0\nv 9 0 0\nv 0 9 0\nv 0 0 9\ng inlet\nf 1 3 4\ng wall floor\nf 1 2 3\n' >duct.obj
    prints '3 1' at '1 1 3' --sign none --group wall --fields distance,element duct.obj
    prints '1' at '1 1 3' --sign none --group floor,inlet duct.obj
    refuses 1 "no group 'walls'; it has inlet, wall, floor" at '0 0 0' --group walls duct.obj
    for z in 1 2; do
        printf 'solid level %s\nfacet normal 0 0 1\nouter loop\n' $z
        printf 'vertex %s %s\n' '0 0' $z '1 0' $z '0 1' $z
        printf 'endloop\nendfacet\nendsolid\n'
    done >levels.stl
    prints 2 at '0 0 0' --sign none --group 'level 2' levels.stl
}

test_skipped_rows_keep_their_numbers() {
    printf 'x,y\n0,0\n,1\nNA,2\n5,5\n' >sites.csv
    prints '3' at '5 4' -q --skip-missing --fields element sites.csv
}

test_stray_and_repeated_points_change_no_answer() {
    random_points 1 3000 3 4400000 4400010 >scan.txt
    random_points 2 200 3 4400000 4400010 >probes.txt
    cpt -m brute --points probes.txt --fields distance,element scan.txt >plain.txt
    { cat scan.txt scan.txt && echo 0 0 0; } | cpt --points probes.txt --fields distance,element | cmp - plain.txt
}

test_a_large_polygon_is_cut_within_its_outline() {
    awk 'BEGIN { for (i = 0; i < 4000; i++) { t = i * atan2(0, -1) / 2000; r = 1 + sin(40 * t) / 3
        printf "%.17g %.17g\n", r * cos(t), r * sin(t) } }' >outline.txt
    { sed 's/.*/v & 0/' outline.txt && echo "f $(seq 4000 | xargs)"; } >face.obj
    { cat outline.txt && head -n 1 outline.txt; } | cpt --curve -n 40,40 --domain -1.4:1.4 -f text |
        sed 's/^-.*/0/' >expected.txt
    cpt --sign none -n 40,40,1 --domain -1.4:1.4,-1.4:1.4,0:0 -f text face.obj >actual.txt
    same_numbers 1e-12 expected.txt actual.txt
}

test_masks() {
    row 0 0 5 5 7 -9 >mask.asc
    prints '2\n1\n-1\n-2\n-1\n1' cpt -f text mask.asc
    prints '2 5\n1 5\n0 5\n0 5\n0 7\n1 7' cpt --sign none --fields distance,element -f text mask.asc
    prints 'inf\ninf\n2\n1\n-1\n1' cpt --inside 'v==7' --band 2 -f text mask.asc
    row 0 0 0 1 0 1 0 0 0 >gap.asc
    prints '3\n2\n0\n-1\n-2\n-1\n0\n2\n3' cpt -q --offset 1 --offset -1 -f text gap.asc
    refuses 1 'no node of the mask is inside; --inside' cpt --inside 'v>9' mask.asc
    refuses 1 'every node' cpt --inside 'v>=0' gap.asc
    refuses 2 '--points.*mask' at '0 0' mask.asc
}

run_tests
