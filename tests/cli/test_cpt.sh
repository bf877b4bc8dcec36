# shellcheck shell=sh
# cpt's own options. The expected values are those of boxes, circles and triangles.
. tests/cli/lib.sh

# at POINTS OPTION...
at() {
    points=$1
    shift
    printf '%b\n' "$points" | cpt --points - "$@"
}

test_fields_of_a_box() {
    box 0 0 0 2 2 2 >box.obj
    prints '-0.5 1 1 0 0 0 -1 0\n5 2 2 1 0.6 0.8 0 3\n0 1 1 2 0 0 1 1' \
        at '1 1 0.5\n5 6 1\n1 1 2' --fields distance,point,gradient,element box.obj
    prints 'element distance\n4 5' at '5 6 1' -H --base 1 --fields element,distance box.obj
}

test_on_the_surface_the_gradient_points_out_however_faces_turn() {
    box 2 0 0 0 2 2 >inward.obj
    prints '0 0 0 1' at '1 1.5 2' --fields distance,gradient inward.obj
    echo '1 1 1' >point.txt
    prints '0 0 0 0' at '1 1 1' --fields distance,gradient point.txt
}

test_beyond_the_band() {
    box 0 0 0 8 8 8 >box.obj
    prints '-inf -1 nan nan nan\n1 2 4 4 8\ninf -1 nan nan nan' \
        at '4 4 4\n4 4 9\n4 4 9.1' --band 1 --base 1 --fields distance,element,point box.obj
    prints '-1.5\n-1.5\n0\n1.5\n1.5' \
        cpt -n 5,1,1 --domain 4:12,4:4,4:4 --band 0.75h --clamp -f text box.obj
}

test_sign_rules() {
    box 2 0 0 0 2 2 >inward.obj
    prints '-1\n1' at '1 1 1\n3 1 1' inward.obj
    prints '-1\n1' at '1 1 1\n3 1 1' --sign winding inward.obj
    prints '1\n-1' at '1 1 1\n3 1 1' --sign normal inward.obj
    prints 'inf\n-inf' at '1 1 1\n3 1 1' --sign normal --band 0.5 inward.obj
    prints '1\n1' at '1 1 1\n3 1 1' --sign none inward.obj
}

test_curves_are_signed_only_when_closed_and_plane() {
    printf '0 0\n0 4\n4 4\n4 0\n0 0\n\n9 0\n9 4\n' >plane.txt
    prints '-1 0\n1 4\n1 4' at '1 2\n8 2\n10 2' --curve --fields distance,element plane.txt
    prints '-1\n1' at '8 2\n10 2' --curve --sign normal plane.txt
    printf 'v 0 0 0\nv 0 4 0\nv 4 4 0\nv 4 0 0\nl 1 2 3 4 1\n' >loop.obj
    prints 1 at '1 2 0' loop.obj
    prints 1 at '1 2 0 9' loop.obj
    prints -1 at '1 2' loop.obj
    prints -1 at '1 2 0' -d 2 loop.obj
}

test_concave_polygons_keep_their_notch_and_number() {
    printf 'v %s 0\n' '0 0' '4 0' '4 4' '2 1' '0 4' '9 9' >notched.obj
    printf 'f 6 6 6\nf 3 4 5 1 2\n' >>notched.obj
    prints_about 1e-15 '1 1\n1.1094003924504583 1' at '2 0.5 1\n2 3 0' --fields distance,element notched.obj
}

test_colour_and_data_are_interpolated() {
    printf 'v 0 0 0 1 0 0\nv 4 0 0 0 1 0\nv 0 4 0 0 0 1\nf 1 2 3\n' >triangle.obj
    printf 'heat,load\n0,7\n40,7\n400,nan\n' >data.csv
    prints 'color_r,color_g,color_b,data_1,data_2\n0.25,0.25,0.5,210,nan\n0.5,0.5,0,20,7' \
        at '1 2 5\n2 -3 0' --fields color,data --data data.csv -f csv triangle.obj
    box 0 0 0 1 1 1 >box.obj
    refuses 1 'data.csv: 3 rows for 8 vertices' at '0 0 0' --fields data --data data.csv box.obj
    refuses 1 colour at '0 0 0' --fields color box.obj
}

test_operations_act_in_order_and_the_band_last() {
    box 0 0 0 8 8 8 >a.obj
    box 6 -8 -8 20 16 16 >b.obj
    line='1 4 4\n5 4 4\n7.5 4 4\n22 4 4'
    prints '-1\n-3\n-1.5\n2' at "$line" a.obj --union b.obj
    prints '5\n1\n-0.5\n14' at "$line" a.obj --intersect b.obj
    prints '-1 -1 0 0\n-1 1 0 0\n1.5 1 0 0\n14 1 0 0' \
        at "$line" a.obj --subtract b.obj --fields distance,gradient
    prints '-3\n-1\n1.5\n12' at "$line" a.obj --offset 2 --subtract b.obj
    prints '-3\n-3\n-0.5\n14' at "$line" a.obj --subtract b.obj --offset 2
    prints '-inf\n-inf\n-inf\n1' at "$line" a.obj --offset 13 --band 1
    prints '-1.5 -0.5 4 4' at '1 4 4' a.obj --offset 0.5 --fields distance,point
}

test_the_default_domain_holds_operands_and_offsets() {
    box 0 0 0 4 2 2 >a.obj
    box 4 0 0 8 2 2 >b.obj
    cpt a.obj --union b.obj --offset 1 -n 13 -o field.nrrd
    prints 'sizes: 13 7 7\nspace directions: (1,0,0) (0,1,0) (0,0,1)\nspace origin: (-2,-2,-2)' \
        grep -a -e ^sizes -e '^space [do][ir][ri]' field.nrrd
    cpt a.obj -o field.nrrd
    prints 'sizes: 128 76 76' grep -a ^sizes field.nrrd
}

test_either_table_can_give_the_dimension() {
    printf '0 0 7 7 7\n' >wide.txt
    printf '3 4\n' >narrow.txt
    prints 5 cpt --points wide.txt narrow.txt
    prints 5 cpt --points narrow.txt wide.txt
    refuses 2 '5 numeric columns' cpt wide.txt
    box 0 0 0 1 1 1 >box.obj
    refuses 1 'narrow.txt:1: expected 3' cpt --points narrow.txt box.obj
    refuses 1 'narrow.txt:1: expected 3' cpt box.obj --union narrow.txt
}

test_bytes_depend_on_neither_threads_nor_vectors_nor_method() {
    knot knot.obj
    random_points 1 9000 3 -3 3 >points.txt
    for options in '-n 40' '-n 50 --band 2h --fields element,gradient' '--points points.txt'; do
        # shellcheck disable=SC2086 # a list of words
        set -- $options knot.obj
        cpt -j 1 "$@" >one
        cpt -j 3 "$@" | cmp - one
        cpt -m bvh "$@" | cmp - one
        ORTHANT_SIMD=baseline cpt "$@" | cmp - one
        ORTHANT_SIMD=baseline cpt -m bvh "$@" | cmp - one
    done
}

test_bad_input_leaves_the_output_as_it_was() {
    box 0 0 0 1 1 1 >box.obj
    sed '$s/-3/9/' box.obj >range.obj
    sed '2s/1/nan/' box.obj >nan.obj
    gzip -c box.obj | head -c 50 >cut.obj.gz
    mkdir out
    echo precious >out/field.nrrd
    refuses 1 '^cpt: range.obj:14: vertex number 9 is out of range' cpt range.obj -o out/field.nrrd
    refuses 1 '^cpt: nan.obj:2: vertex 2' cpt nan.obj -o out/field.nrrd
    refuses 1 '^cpt: cut.obj.gz: .*truncated' cpt cut.obj.gz -o out/field.nrrd
    refuses 1 '^cpt: none.obj: cannot open' cpt none.obj -o out/field.nrrd
    refuses 1 'GB of memory' cpt -n 100000 box.obj -o out/field.nrrd
    refuses 1 'GB of memory' cpt --spacing 1e-300 box.obj -o out/field.nrrd
    prints 'field.nrrd' ls -A out
    prints precious cat out/field.nrrd
}

test_options_that_do_not_go_together() {
    box 0 0 0 1 1 1 >box.obj
    refuses 2 'needs --band' cpt --clamp box.obj
    refuses 2 'negative' cpt --band -1 box.obj
    refuses 2 'expected one of' cpt --fields distance,size box.obj
    refuses 2 'go together' cpt --fields data box.obj
    refuses 2 'no cells' cpt --points box.obj --band 3h box.obj
    refuses 2 'size does not go with --points' cpt --points box.obj -n 9 box.obj
    refuses 2 'needs --points' cpt --append box.obj
}

test_memory_stays_within_its_bound() {
    needs_plain_build
    needs_command /usr/bin/time
    awk -v along=500 -v around=100 -f "$ROOT/docs/examples/trefoil.awk" >knot.obj
    /usr/bin/time -o peak -f %M cpt -j 2 -n 64,64,64 --type f32 knot.obj >/dev/null
    [ "$(cat peak)" -le $(((5 * 64 * 64 * 64 + 600 * 100000 + 32000000) / 1024)) ] ||
        fail "$(cat peak) kB"
}

test_the_misoriented_real_bodies_are_solid() {
    needs_data
    gzip -dc "$DATA/meshes/multibody.stl.gz" | awk '
        $1 == "vertex" { count++; for (i = 2; i <= 4; i++) sum[i] += $i }
        $1 == "endsolid" { print sum[2] / count, sum[3] / count, sum[4] / count; count = 0; split("", sum) }
    ' >centres.txt
    prints '-inf\n-inf' cpt --points centres.txt --band 0 "$DATA/meshes/multibody.stl.gz"
}

test_the_demo_leaves_a_picture() {
    needs_png
    needs_plain_build
    sh "$ROOT/docs/examples/demo.sh" out >said
    grep -q 'out/.*\.png' said
    head -c 4 out/knot.png | grep -q PNG
}

run_tests
