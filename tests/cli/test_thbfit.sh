# shellcheck shell=sh
# shellcheck disable=SC2016 # the dollars are awk's
# Packages: python3-scipy
. tests/cli/lib.sh

FRONT='tanh(5*(y-x))+hypot(x-0.3,y)'
VERSION_1=$ROOT/tests/fixtures/version-1.thb # x^2 + y, worked out from its blossoms

stat_of() {
    sed -n "s/^$1=//p" stats
}

test_version_1_still_opens() {
    printf '0.25 0.5\n1.5 1\n2 0\n' >points
    prints_about 1e-14 '0.5625 0.5 1\n3.25 3 1\n4 4 1' thbfit --eval --gradient "$VERSION_1" points
    thbfit "$VERSION_1" -o copy.thb
    cmp copy.thb "$VERSION_1"
    sed 's/$/\r/' "$VERSION_1" | gzip >saved.thb
    prints 'x,y,value\n1,1,2' sh -c 'printf "x,y\n1,1\n" | thbfit --eval saved.thb -a --digits 9'
}

test_damaged_splines_are_refused() {
    echo 1 1 >points
    for line in $(seq "$(wc -l <"$VERSION_1")"); do
        sed "${line}d" "$VERSION_1" >bad.thb
        refuses 1 '^thbfit: bad.thb' thbfit --eval bad.thb points
    done
    for change in 's/^0 0 0$/0 5 0/' 's/^0 0 0$/0 1 0/' 's/^0 3 2 .*/0 3 2 nan/' 's/^0 3 2/0 4 2/' \
        's/^degree 2/degree 6/' 's/^cells 2 1/cells 4000 4000/' 's/^domain 0 2/domain 2 0/'; do
        sed "$change" "$VERSION_1" >bad.thb
        refuses 1 damaged thbfit --boxes bad.thb
    done
    head -n 12 "$VERSION_1" >bad.thb
    refuses 1 'cut short' thbfit bad.thb
    sed '1s/1/3/' "$VERSION_1" >new.thb
    refuses 1 'new.thb:1: .*version 3, newer' thbfit --eval new.thb points
}

test_points_outside_are_refused() {
    printf '1 1\n2.5 0\n' >points
    refuses 1 'points:2: the point (2.5, 0) is outside .* 0:2,0:1' thbfit --eval "$VERSION_1" points
    refuses 1 'node (3, 0) is outside' thbfit --eval "$VERSION_1" -n 2,2 --domain 0:3,0:1
}

test_bad_functions_are_refused() {
    refuses 1 'NaN at (-1, -1)' thbfit -e 'sqrt(x)+y' -o f.thb
    refuses 1 'infinite at (0)' thbfit -e '1/x' -o f.thb
    refuses 1 'failed with status 7' thbfit -d 1 --command 'exit 7' -o f.thb
    refuses 1 'answered 3 lines for' thbfit -d 1 --command 'head -n 3' -o f.thb
    refuses 1 'answered .* lines for' thbfit -d 1 --command 'cat; echo 1' -o f.thb
    refuses 1 "line 1 .* is '-1 -1'" thbfit -d 2 --cells 2 --command cat -o f.thb
    [ ! -e f.thb ] || fail "a failed fit left a file"
}

test_usage_errors() {
    refuses 2 'one of' thbfit -e x --command cat
    refuses 2 'needs the dimension' thbfit --command cat
    refuses 2 'uses z' thbfit -e z -d 2
    refuses 2 'from thb, svg, xml' thbfit -e x -o f.npy
    refuses 2 'does not go with' thbfit --eval "$VERSION_1" --tolerance 1
    refuses 2 'max-coefficients' thbfit -e 'x*y' --cells 100 --max-coefficients 1000
    printf '0 0\n1 1\n' >data
    refuses 2 'data needs global' thbfit -m local data
    echo 20 -1 -1 1 1 >mesh
    refuses 1 'mesh is too large' thbfit -e 'x*y' --mesh mesh
}

test_unreachable_tolerances_exit_3() {
    refuses 3 'near (0.3000000.*max-depth' thbfit -e 'x>0.3' --tolerance 1e-3 -o jump.thb
    printf '0.29999\n0.30001\n' >points
    prints_about 1e-3 '0\n1' thbfit --eval jump.thb points
    refuses 3 'max-coefficients' thbfit -e 'sin(1e9*x*y)' --tolerance 0.1 --max-coefficients 3000 -o noise.thb
    [ "$(thbfit --boxes noise.thb | wc -l)" = 1025 ] || fail "not the finest mesh under the cap"
    thbfit -e 'x>0.3' -o jump.thb 2>said
    grep -q 'note: the default aim' said
}

test_no_point_is_evaluated_twice() {
    for options in '-d 1 -p 5' '-d 2 -p 2 --basis hb' '-d 2' '-d 3 -p 1 --max-depth 3'; do
        rm -f asked
        # shellcheck disable=SC2086
        thbfit $options --cells 4 --stats -o f.thb 2>stats \
            --command 'tee -a asked | awk "{ print sqrt((\$1 - 0.3)^2 + \$2^2 + \$3^2) }"'
        [ "$(sort -u asked | wc -l)" = "$(wc -l <asked)" ] || fail "$options: a point came twice"
        [ "$(wc -l <asked)" = $(($(stat_of fit_evaluations) + $(stat_of check_evaluations))) ]
    done
}

test_distance_from_cpt() {
    box -0.5 -0.5 -0.5 0.5 0.5 0.5 >cube.obj
    thbfit --command 'cpt --points - cube.obj' -d 3 --cells 4 --tolerance 0.04 -o cube.thb
    random_points 1 2000 3 -1 1 >points
    cpt --points points cube.obj >exact
    thbfit --eval cube.thb points >fitted
    same_numbers 0.042 exact fitted
}

test_terms_give_the_same_values() {
    for dim in 1 2 3; do
        thbfit -e "hypot(x-0.3,$(echo 0 y y,z | cut -d ' ' -f "$dim"))" --cells 3 --max-depth 3 -o f.thb
        { random_points 2 500 "$dim" -1 1 && echo 1 1 1 | cut -d ' ' -f "1-$dim"; } >points
        thbfit --eval f.thb points >direct
        thbfit --boxes f.thb | boxeval - points >summed
        same_numbers 1e-12 direct summed
    done
}

test_threads_change_nothing() {
    random_points 3 9000 2 0 1 | awk '{ print $0, sin(30 * $1 * $2) }' >data
    for threads in 1 3; do
        thbfit -j "$threads" -e "$FRONT" --tolerance 1e-4 >"all$threads"
        thbfit -j "$threads" --max-depth 3 data >>"all$threads"
    done
    cmp all1 all3
}

test_kraft_equals_sms() {
    printf '1 -0.6 -0.6 0.6 0.6\n3 0 0 0.3 0.2\n' >mesh
    random_points 4 500 2 -1 1 >points
    for method in kraft sms; do
        thbfit -e "$FRONT" --mesh mesh -m "$method" | thbfit --eval - points >"$method.txt"
    done
    same_numbers 1e-10 kraft.txt sms.txt
}

test_named_coordinates_may_stand_anywhere() {
    printf 'height,Y,name,x\n1,0,a,0\n5,0,b,4\n9,4,c,0\n13,4,d,4\n' | thbfit -o plane.thb
    echo 1 2 >at.txt
    prints_about 1e-5 6 thbfit --eval plane.thb at.txt
}

test_a_grid_is_fitted_to_its_nodes() {
    thbfit -e "$FRONT" --domain 0:1.1,0:0.7 | thbfit --eval - -n 45 -o grid.nrrd
    thbfit --tolerance 1e-4 grid.nrrd | thbfit --eval - --like grid.nrrd -f text >fitted
    thbfit -e "$FRONT" --domain 0:1.1,0:0.7 | thbfit --eval - -n 45 -f text >exact
    same_numbers 1e-4 exact fitted
}

test_tracks_gaps_and_repeats() {
    awk 'BEGIN { for (track = 0; track <= 8; track++) for (i = 0; i <= 200; i++) {
        x = track / 8; y = i / 200
        for (side = -1; side <= 1; side += 2) print x, y, sin(2 * x + y) + side } }' >tracks
    thbfit --tolerance 1e-3 tracks -o f.thb
    random_points 5 500 2 0 1 >points
    awk '{ print sin(2 * $1 + $2) }' points >exact
    thbfit --eval f.thb points >fitted
    same_numbers 0.01 exact fitted
}

test_refinement_stops_with_the_data() {
    random_points 6 200 3 0 1 >noise
    thbfit --stats noise -o f.thb 2>stats
    [ "$(stat_of coefficients)" -lt 2000 ] || fail "$(stat_of coefficients) coefficients"
    refuses 3 'no finer mesh' thbfit --smoothing 1e9 --tolerance 1e-9 noise -o f.thb
}

test_baja_soundings() {
    needs_data
    needs_plain_build
    needs_python scipy
    "$PYTHON" "$ROOT/tests/bench/thbfit_peer.py" split "$DATA/scattered/baja-bathymetry.xyz.gz"
    thbfit --domain 245:255,20:30 train.npy | thbfit --eval - -d 2 test.npy -o ours.npy
    "$PYTHON" "$ROOT/tests/bench/thbfit_peer.py" griddata 2>stats
    awk -v ratio="$(stat_of rms_ratio)" 'BEGIN { exit !(ratio > 0 && ratio <= 1.2) }' || fail "$(cat stats)"
}

test_xml_and_svg() {
    thbfit "$VERSION_1" -o f.xml
    for part in '<Geometry type="THBSpline2" id="0">' '<KnotVector degree="2">0 0 0 1 2 2 2<' \
        '<box level="1">0 0 2 2</box>' '<coefs geoDim="1">'; do
        grep -q -F "$part" f.xml || fail "no $part"
    done
    [ "$(grep -c '^[0-9]' f.xml)" = 17 ] || fail "not 17 coefficients"
    thbfit "$VERSION_1" -f svg | grep '^M' | tail -n 2 >cross
    prints 'M0 200h400\nM200 400v-400' cat cross
    refuses 1 'deeper than 14' thbfit -q -e 'x>0.3' -o deep.xml
}

test_a_grid_lends_its_domain_to_a_function() {
    echo 0 0 | cpt -n 3,5 --domain 1:2,-4:4 -o frame.nrrd
    thbfit -e 'x^2' --like frame.nrrd -o a.thb
    prints 'domain 1 2 -4 4' grep domain a.thb
    echo 1.5 -3 | prints_about 1e-9 2.25 thbfit --eval a.thb
    refuses 2 'domain does not go with --like' thbfit -e x --like frame.nrrd --domain 0:1
    refuses 2 'the grid is 2-D' thbfit -e x --like frame.nrrd -d 3
}

test_a_grid_larger_than_memory_is_refused() {
    thbfit -e 'x*y' --cells 2 -o a.thb
    refuses 1 memory thbfit --eval a.thb -n 10000000 -o /dev/null
}

test_a_mesh_may_name_its_columns() {
    echo '1 -1 0 0 1' >plain.txt
    printf 'xmin,xmax,ymin,ymax,level\n-1,0,0,1,1\n' >named.csv
    thbfit -e 'x*y' --cells 2 --mesh plain.txt >plain.thb
    grep -qx 'splits 1' plain.thb
    thbfit -e 'x*y' --cells 2 --mesh named.csv | cmp - plain.thb
}

test_version_2_keeps_axes_place_and_sites() {
    stored=$ROOT/tests/fixtures/version-2.thb
    thbfit "$stored" | cmp - "$stored"
    printf 'lon,lat\n0.5,0.25\n0,2\n' | prints '0.5625\nnan' thbfit --eval --digits 9 "$stored"
    thbfit --eval "$stored" -n 3,2 | grep -a -q 'WGS 84'
    for change in '/^axis lon/d' 's/^map .*/map up down/' 's/^within 1 2/within 1 3/' '1s/2/1/'; do
        sed "$change" "$stored" >bad.thb
        refuses 1 damaged thbfit bad.thb
    done
}

test_a_spline_remembers_its_axes() {
    printf 'p,T,rho\n0,0,1\n4,0,5\n0,4,9\n4,4,13\n' | thbfit -q -o f.thb
    printf 'T,run,p\n4,7,0\n' | prints_about 1e-9 9 thbfit --eval f.thb
    printf 'lat,lon,z\n10,100,1\n14,100,5\n10,104,9\n14,104,13\n' | thbfit -o f.thb
    thbfit --eval f.thb -n 2 -o map.asc
    grep -q 'xllcenter 100' map.asc
    printf 'lon,lat,z\n100,10,0\n104,14,0\n100,14,0\n' | thbfit | thbfit --eval - -n 2 -o map.nrrd
    prints_about 1e-9 '1\n9\n5\n13' thbfit --eval f.thb --like map.nrrd -f text
    printf 'x,y,z\n0,0,1\n4,0,5\n0,4,9\n' | thbfit | grep -qx 'orthant thb 1'
}

test_outside_hessian_and_integral() {
    thbfit -e 'x^2*y+y*z^3' --domain 0:2 --cells 2 -o f.thb
    echo 1 0.5 2 | prints_about 1e-9 '4.5 1 9 6 1 2 0 0 12 6' thbfit --eval --gradient --hessian f.thb
    prints_about 1e-9 0.291666666667 thbfit --integral --domain 0:1 f.thb
    refuses 1 'not within' thbfit --integral --domain 0:3 f.thb
    echo 3 1 -1 | prints nan thbfit --eval --outside nan f.thb
    echo 3 1 -1 | prints_about 1e-9 4 thbfit --eval --outside nearest f.thb
}

test_a_command_is_spared() {
    thbfit -d 3 --tolerance 1e-3 --command 'tee -a asked | awk "{ print \$1 + \$2 + \$3 }"' -o f.thb
    [ "$(wc -l <asked)" -lt 6000 ] || fail "$(wc -l <asked) evaluations of a plane"
    refuses 3 'own rounding' thbfit -d 2 --tolerance 1e-9 -o f.thb \
        --command 'awk "{ printf \"%.5f\\n\", sin(\$1 + 2 * \$2) }"'
    rm asked
    refuses 3 'max-evaluations' thbfit -d 2 --tolerance 1e-5 --max-evaluations 3000 -o f.thb \
        --command 'tee -a asked | awk "{ print sin(5 * \$1 * \$2) }"'
    [ "$(wc -l <asked)" -le 3000 ] || fail "$(wc -l <asked) evaluations"
    echo 0.1 0.1 | prints_about 0.01 0.04998 thbfit --eval f.thb
}

test_cusps_poles_and_lively_axes() {
    for tip in 0.41 -0.77 0.2501; do
        thbfit -e "sqrt(abs(x-($tip)))" --tolerance 1e-2 -o f.thb
        echo "$tip" | prints_about 0.0105 0 thbfit --eval f.thb
    done
    thbfit -q -e '1/(x-0.7)+sin(300*x)' --domain 0:1 -o f.thb
    echo 0.2 | prints_about 0.02 -2.30481 thbfit --eval f.thb
    for pole in '1/(x+1e-6)' '1/sqrt((x-0.5)^2+1e-12)'; do # the first mesh meets their tops
        thbfit --strict -e "$pole+sin(60*x)" --domain 0:1 -o f.thb
        echo 0.25 | prints_about 0.02 4.65029 thbfit --eval f.thb
    done
    thbfit -e 'x*sin(y)' --domain 0:1,0:500 --tolerance 1e-3 --max-coefficients 60000 -o f.thb
    echo 1 250 | prints_about 1e-3 -0.970528 thbfit --eval f.thb
}

test_a_spline_with_latitude_first_meets_inputs_with_east_first() {
    awk 'BEGIN { print "lat,lon,h"
        for (i = 0; i <= 20; i++) for (j = 0; j <= 20; j++) print i / 5 "," j / 5 "," i * i / 25 + 2 * j }' |
        thbfit --tolerance 1e-5 -o f.thb
    printf 'ncols 2\nnrows 1\nxllcenter 1\nyllcenter 3\ncellsize 1\n0 0\n' >map.asc
    prints_about 1e-3 '19\n29' thbfit --eval f.thb --like map.asc -f text
    for points in 'lon,lat\n1,3' 'y,x\n3,1'; do
        printf '%b\n' "$points" |
            prints_about 1e-2 '19 10 6 0 0 2' thbfit -q --eval --gradient --hessian f.thb
    done
    printf 'lat,lon\n3,1\n' | prints_about 1e-2 '19 6 10' thbfit --eval --gradient f.thb
    refuses 1 'north first' thbfit --strict --boxes f.thb
}

run_tests
