# shellcheck shell=sh
# Packages: python3-numpy gdal-bin
. tests/cli/lib.sh

# image WIDTH HEIGHT GREY...: the top row first.
image() {
    echo "P2 $1 $2 255"
    shift 2
    echo "$@"
}

# row VALUE...: an NRRD grid of one row.
row() {
    printf 'NRRD0004\ntype: double\ndimension: 2\nsizes: %s 1\nencoding: ascii\n\n%s\n' $# "$*"
}

values() {
    eikonal -f text "$@" | xargs
}

scheme() {
    eikonal -n 5 --source 0,0 --stats "$@" 2>&1 >/dev/null | sed -n '1,4s/.*=//p' | xargs
}

test_times_at_receivers_between_nodes() {
    printf 'name,x,y\na,0.63,0.74\nb,0.33,0.34\n' >receivers.csv
    eikonal -n 21 --speed 2 --source 0.33,0.34 --at receivers.csv -a --digits 3 >times.csv
    prints 'name,x,y,time\na,0.63,0.74,0.25\nb,0.33,0.34,0' cat times.csv
    echo 1 2 2 | prints_about 1e-12 3 eikonal -n 11 --domain 0:2 --source 0,0,0 --at -
}

test_speed_cost_and_walls() {
    row 2 2 2 0 2 | prints '0 0.5 1 inf inf' values --source 0,0
    row 2 2 2 nan 2 | prints '0 2 4 inf inf' values --cost --source 0,0
    image 4 1 255 255 100 255 | prints '0 1 inf inf' values --speed 'v>250' --source 0,0
    prints '0 1 2 inf inf' values -n 5 --spacing 1 --source 0 --max-time 2
}

test_starts_on_both_sides() {
    row -inf -inf -0.5 0.5 inf nan inf | prints '-2.5 -1.5 -0.5 0.5 1.5 inf inf' values --init -
    row -9 -5 -1 3 7 | prints_about 1e-12 '-2.25 -1.25 -0.25 0.75 1.75' values --level-set -
    row -9 -5 -1 3 7 | prints '-inf -inf -0.25 inf inf' values --level-set - --max-time 0.5
    row 0 1 2 3 4 >x.nrrd
    row -9 -5 -1 3 7 | prints '2.25 2.25 2.25 2.25 2.25' values --level-set - --extend x.nrrd
    echo 4 0 | prints 1 eikonal x.nrrd --speed 1 --source 1,0 --extend x.nrrd --at -
}

test_many_sources() {
    printf 'id,y,x,time\n7,0,0,0\n8,0,4,2\n' >sources.csv
    row 1 1 1 1 1 0 >speed.nrrd
    prints '0 1 2 3 2 inf' values speed.nrrd --sources sources.csv
    prints '1 1 1 1 2 -1' values speed.nrrd --sources sources.csv --labels --base 1
    prints '0 6 1 5 2 4 3 3 4 2 inf inf' values speed.nrrd --sources sources.csv --each
    printf '1 0\n5 0\n' | prints 'source receiver time\n0 0 1\n0 1 inf\n1 0 5\n1 1 inf' \
        eikonal speed.nrrd --sources sources.csv --each --at - -H
    printf 'x,y,time\n0,0,5\n' | prints_about 1e-3 '5 6 6 6.414' values -n 2 --sources -
    echo 3.9 0 | prints 1 eikonal speed.nrrd --source 0,0 --source 3,0 --labels --at -
}

test_no_file_of_an_option_is_dropped() {
    row 1 1 1 1 1 >speed.nrrd
    echo 0 0 >left.txt
    printf 'y,x,time\n0,4,0.5\n' >right.csv
    prints '0 1 2 1.5 0.5' values speed.nrrd --sources left.txt --sources right.csv
    prints '1 0 0 0 2' values speed.nrrd --sources left.txt --sources right.csv --source 2,0 --labels
    refuses 2 'only one' eikonal speed.nrrd --source 0,0 --paths-from left.txt --paths-from right.csv
}

test_a_start_time_is_not_guessed() {
    row 1 1 >speed.nrrd
    printf 'x,y,Start Time (s),power\n0,0,2,9\n' | prints '2 3' values speed.nrrd --sources -
    printf 'x,y,id\n0,0,2\n' | prints '0 1' values speed.nrrd --sources -
    printf 'x,y,elevation\n0,0,350\n' >peaks.csv
    refuses 1 "peaks.csv: is 'elevation' the start" eikonal speed.nrrd --sources peaks.csv -f text
    prints '0 1' values speed.nrrd --sources peaks.csv -c x,y
    printf 'x,y,start_time,end_time\n0,0,1,2\n' |
        refuses 1 "'end_time'" eikonal speed.nrrd --sources - -f text
}

test_paths_have_blank_lines_between_them() {
    row 1 1 0 1 >speed.nrrd
    printf '3 0\n0 0\n' | prints '1 0 1\n0.5 0 0.5\n0 0 0\n\n3 0 inf\n\n0 0 0' \
        eikonal speed.nrrd --source 0,0 --path-from 1,0 --paths-from -
}

test_options_override_the_geometry() {
    row 1 1 1 >speed.nrrd
    prints '0 2 4' values speed.nrrd --spacing 2 --source 0,0
    prints '5 0 5' values speed.nrrd --domain 10:20,0:0 --source 15,0
    prints '2 1 0' values speed.nrrd --origin -2,7 --source 0,7
    eikonal -n 3,1 --spacing 3 --source 0,0 -o wide.nrrd
    prints '0 3 6' values speed.nrrd --like wide.nrrd --source 0,0
    prints '0 1.5 3' values --like wide.nrrd --speed 2 --source 0,0
    refuses 1 'speed.nrrd: .*3 x 1 nodes' eikonal speed.nrrd -n 4,1 --source 0,0
}

test_bad_input_gets_one_line() {
    row 1 -2 1 | refuses 1 'speed at (1, 0) is -2' eikonal --source 0,0
    row 1 -1 1 | refuses 1 'cost at (1, 0) is -1' eikonal --source 0,0 --cost
    row 1 0 1 | refuses 1 'cost is 0, which only the default' eikonal --source 0,0 --cost --order 1
    row 1 0 1 | refuses 1 'source (1.2, 0) is in a wall.*--snap' eikonal --source 1.2,0
    refuses 1 'source (2, 0) is outside the domain' eikonal -n 5 --source 2,0
    printf '0 0\n\n0 3\n' >points
    refuses 1 'points:3: .*outside' eikonal -n 5 --sources points
    refuses 1 'points:3: .*outside' eikonal -n 5 --source 0,0 --at points
    row 1 1 1 >speed.nrrd
    row 0 inf | refuses 1 'do not match.*2 x 1' eikonal speed.nrrd --init -
    eikonal -n 3,1 --spacing 3 --source 0,0 | refuses 1 'do not match.*along x' eikonal speed.nrrd --init -
    row inf inf | refuses 1 'no finite value' eikonal --init -
    refuses 1 'level set has no zero' eikonal --level-set speed.nrrd
    refuses 2 "column 5, at 'sine(x)'" eikonal -n 5 --source 0,0 --speed '2 + sine(x)'
    refuses 2 'uses z' eikonal -n 5 --source 0,0 --speed 1+z
    refuses 2 'uses v' eikonal -n 5 --source 0,0 --speed v
    refuses 2 'give a start' eikonal speed.nrrd
    refuses 2 '3 coordinates' eikonal speed.nrrd --source 0,0,0
    refuses 2 'does not go with --each' eikonal speed.nrrd --source 0,0 --each --labels
    refuses 1 'GB' eikonal -n 100000 --source 0,0,0
    for method in mcc cells; do
        refuses 2 'needs the diagonal stencil' eikonal -n 5 --source 0,0 -m $method --stencil adjacent
    done
}

test_the_method_auto_keeps_the_scheme() {
    prints 'fmm adjacent 2 yes' scheme
    prints 'cells diagonal 1 no' scheme --order 1
    prints 'mcc diagonal 2 no' scheme -m mcc --no-factor
    prints 'fmm diagonal 1 yes' scheme -m fmm --order 1 --factor
}

test_bytes_depend_on_neither_threads_nor_vectors() {
    random_points 1 9 3 0 1 >sources
    for options in '--order 1' '-m mcc' '--order 2' '--each -n 20'; do
        # shellcheck disable=SC2086 # several words
        set -- -n 56 --speed '(2+sin(9*x*y+5*z))*(hypot(x,y)>0.02)' --sources sources $options
        eikonal "$@" -j 3 >many
        ORTHANT_SIMD=baseline eikonal "$@" -j 1 | cmp many
    done
}

test_arrays_of_any_layout_give_the_same_times() {
    needs_python numpy
    "$PYTHON" -c '
import numpy as np
a = np.random.default_rng(1).integers(1, 9, (7, 9, 5))
for name, b in dict(c=a.astype("f8"), f=np.asfortranarray(a, "f8"), s=a.astype("f4"), i=a.astype(">i2")).items():
    np.save(name, b)'
    eikonal c.npy --source 6,1,2.5 >expected
    for name in f s i; do
        eikonal $name.npy --source 6,1,2.5 | cmp expected
    done
}

# On grids this small the rates are still some way from their limits.
test_the_rates_of_the_thesis() {
    needs_python numpy
    "$PYTHON" "$ROOT/tests/bench/eikonal_rates.py" 160 40 0.3
}

# The times are scikit-fmm's, at order 2 on a grid 8 times finer.
test_marmousi_at_receivers() {
    needs_data
    printf '0 0\n9990 0\n4600 2990\n8000 2000\n' | prints_about 0.006 '2.3012\n2.3168\n1.0114\n1.3442' \
        eikonal "$DATA/grids/marmousi_vp.npy.gz" --spacing 10 --source 4600,0 --at -
}

test_gdal_finds_the_cost_surface_in_its_place() {
    needs_data
    needs_command gdallocationinfo
    terrain=$DATA/grids/srtm_front_range.asc
    eikonal "$terrain" --cost --speed 'v/1000' --source -105.4,40.12 -o cost.asc
    gdalinfo "$terrain" | grep 'Upper\|Lower' >expected
    gdalinfo cost.asc | grep 'Upper\|Lower' | diff expected -
    prints_about 0.002 0 gdallocationinfo -valonly -geoloc cost.asc -105.4 40.12
    echo -105.5 40.2 | eikonal "$terrain" --cost --speed 'v/1000' --source -105.4,40.12 --at - >far
    prints_about 0.002 "$(cat far)" gdallocationinfo -valonly -geoloc cost.asc -105.5 40.2
}

test_a_band_from_cpt_is_extended_to_within_a_cell() {
    knot knot.obj
    cpt -n 48 knot.obj -f text | xargs -n 1000 >exact
    cpt -n 48 --band 3h knot.obj | eikonal --init - -f text | xargs -n 1000 >extended
    cell=$(cpt -n 48 knot.obj | sed -n '/^space directions/{s/[^(]*(//;s/,.*//p;q;}')
    same_numbers "$cell" exact extended
}

test_level_set_from_another_contour() {
    row 0 2 4 6 >ramp.nrrd
    prints_about 1e-12 '-1.5 -0.5 0.5 1.5' values --level-set ramp.nrrd --contour 3
    prints_about 1e-12 '-0.25 0.25 0.75 1.25' values --level-set ramp.nrrd --contour 2h --spacing 0.5
    refuses 2 'needs --level-set' eikonal --init ramp.nrrd --contour 3
    refuses 2 'expected a length' eikonal --level-set ramp.nrrd --contour high
}

test_sources_that_are_only_a_header() {
    echo x,y | refuses 1 'there are no sources' eikonal -n 3 --sources -
}

run_tests
