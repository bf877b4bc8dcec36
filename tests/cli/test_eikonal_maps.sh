# shellcheck shell=sh disable=SC2016
# Packages: python3-numpy python3-scipy
# eikonal on cost rasters, surveys and level sets. The answers follow from the cells' geometry.
. tests/cli/lib.sh

# row VALUE...: a raster of one row, with nodes at x = 0, 1, ... and -9 for no data.
row() {
    printf 'ncols %s\nnrows 1\nxllcenter 0\nyllcenter 0\ncellsize 1\nNODATA_value -9\n%s\n' $# "$*"
}

values() {
    eikonal -f text "$@" | xargs
}

test_a_step_pays_half_at_each_end() {
    row 2 2 500 2 2 | prints '0 2 253 504 506' values --cost --source 0,0
    row 2 2 500 2 2 | prints '253 251 0 251 253' values --cost --source 2,0
    row 1 0 0 1 | prints '0 0.5 0.5 1' values --cost --source 0,0
    row 1 1 100 100 >step.asc
    printf '1.4 0\n1.6 0\n3.4 0\n' | prints_about 1e-9 '1.4\n11.5\n191.5' eikonal step.asc --cost --source 0,0 --at -
    echo 0 0 | prints_about 1e-9 11.5 eikonal step.asc --cost --source 1.6,0 --at -
}

test_an_esri_grid_in_degrees_gets_a_note() {
    printf 'ncols 2\nnrows 1\nxllcenter 10\nyllcenter 60\ncellsize 0.01\n1 1\n' >srtm.asc
    set -- srtm.asc --strict --source 10,60 --digits 3
    refuses 1 'look like longitude and latitude' eikonal "$@" -f text
    prints '0 0.01' values "$@" --planar
    prints '0 556' values "$@" --geographic
}

# A free row lies beyond a barrier, which is cheapest at its far end: 1.1 + 4 against 6.
test_a_path_leaves_free_cells_where_the_front_came_in() {
    eikonal -n 12,3 --spacing 1 --cost --speed 'y==2?0:y==0?0.1:x==11?4:6' --source 0,0 \
        --path-from 0,2 >path.txt
    prints 1 awk '$1 > 10.5 { far = 1 } END { print far + 0 }' path.txt
}

test_only_walls_close_a_corner() {
    set -- -n 11 --spacing 1 --source 0,10 --at -
    echo 10 0 | prints_about 1e-4 14.1421 eikonal "$@" --speed 'x+y==10?1:0.001'
    echo 10 0 | prints_about 1e-4 14.1421 eikonal "$@" --speed 'x+y==10||x+y==9'
    echo 10 0 | prints inf eikonal "$@" --speed 'x+y==10'
}

test_hard_level_sets() {
    row 4 4 50 50 >cost.asc
    row -3 -1 1 3 | prints_about 1e-9 '-6 -2 25 75' values cost.asc --cost --level-set -
    row -1 -1 -0.4 0.6 1 1 | prints_about 1e-9 '-2.4 -1.4 -0.4 0.6 1.6 2.6' values --level-set -
    row -9 -9 5 5 >known.asc
    row -3 -1 1 3 | prints '5 5 5 5' values --level-set - --extend known.asc
    eikonal -n 21 --spacing 1 --source 8,8 -o cone.nrrd
    echo 20 13 | prints_about 1e-9 13 eikonal --level-set cone.nrrd --at -
}

test_a_point_past_the_greatest_time_is_not_reached() {
    printf '3.3 3.3\n3.1 3.1\n' | prints_about 1e-3 'inf\n4.384' \
        eikonal -n 9 --spacing 1 --source 0,0 --max-time 4.5 --at -
}

test_rasters_and_lines_as_sources() {
    row 1 1 1 1 1 0 >speed.asc
    row 7 0 -9 0 2.5 0 >towns.asc
    prints '0 1 2 1 0 inf' values speed.asc --sources towns.asc
    prints '7 7 1 1 2.5 -1' values speed.asc --sources towns.asc --source 2,0 --labels --base 1
    row 1 0 0 0 0 1 | refuses 1 '1 source cell in walls' eikonal speed.asc --sources - --strict -f text
    row 0 0 0 0 0 0 | refuses 1 'no sources' eikonal speed.asc --sources - -f text
    refuses 2 'only points' eikonal speed.asc --sources towns.asc --each
    printf 'v -40 -30\nv 40 30\nv 0 20\nv 3 20\nl 1 2\nl 3 4\n' >roads.obj
    printf '5 10\n16 2\n1.5 18\n' >points
    prints_about 0.1 '5\n8\n2' eikonal -n 21 --spacing 1 --sources roads.obj --at points
    prints '0\n0\n1' eikonal -n 21 --spacing 1 --sources roads.obj --at points --labels
    printf 'v 0 0\nv 4 0\n' >ends.obj
    prints '0 1 2 1 0 inf' values speed.asc --sources ends.obj
    printf 'v 0 0\nv 4 0\n' | prints '0 1 2 1 0 inf' values speed.asc --sources -
}

test_a_boolean_array_is_a_raster_of_sources() {
    needs_python numpy
    "$PYTHON" -c 'import numpy as np; np.save("seeds", np.array([[1], [0], [0]], bool))'
    row 1 1 1 | prints '0 1 2' values --sources seeds.npy
}

test_stations_in_walls() {
    set -- -n 11 --spacing 1 --speed 'y>1.4' --source 5,0.8
    refuses 1 'in a wall.*--snap' eikonal "$@" -f text
    refuses 1 'as near as --snap' eikonal "$@" --snap 1 -f text
    echo 9 1.3 | prints_about 0.01 5.9 eikonal "$@" --snap 2h --at -
    eikonal "$@" --snap 2 --path-from 9,1.3 | sed -n '1p;$p' >ends
    prints_about 0.01 '9 1.3 5.9\n5 0.8 0' cat ends
    printf '1 0\n2 0\n3 3\n' | eikonal -n 11 --spacing 1 --speed 'y>1.4' --source 5,5 --at - 2>notes >/dev/null
    grep -q 'note: 2 receivers lie in walls.*--snap' notes
}

test_missing_data_that_becomes_ground_gets_a_note() {
    row 3 -9 3 >cover.asc
    refuses 1 '1 node with no data.*isnan' eikonal cover.asc --speed 'v>5?2:1' --source 0,0 --strict -f text
    prints '0 1 2' values cover.asc --speed 'isnan(v)?1:1' --source 0,0 --strict
    prints '0 inf inf' values cover.asc --speed 'v>0' --source 0,0 --strict
}

test_longitude_and_latitude() {
    set -- --geographic -n 41 --domain 350:352,70:72
    echo -9 72 | prints_about 1 222390 eikonal "$@" --source 351,70 --at -
    refuses 2 'diagonal stencil' eikonal "$@" --source 351,70 --order 1
    refuses 1 'no latitude' eikonal --geographic -n 5 --domain 0:100 --source 0,0
    refuses 1 'no front crosses' eikonal --geographic -n 37,5 --domain 0:360,0:40 --source 0,0 --strict
}

test_saved_times() {
    set -- -n 21 --spacing 1 --cost --speed 'x==10&&y<17?90:1'
    eikonal "$@" --source 2,3 -o one.nrrd
    eikonal --times one.nrrd | cmp one.nrrd
    eikonal --times one.nrrd --path-from 18,3 >path
    prints '2 3 0' tail -n 1 path
    awk '$2 > 16.4 { round = 1 } END { exit !round }' path
    eikonal -n 5 --spacing 1 --each --source 0,0 --source 4,0 -o two.nrrd
    echo 4 3 | prints_about 1e-9 '5 3' eikonal --times two.nrrd --at -
    echo 4 3 | prints_about 1e-9 '0 0 5\n1 0 3' eikonal --times two.nrrd --each --at -
    eikonal --times two.nrrd --path-from 4,3 --path-ids | awk '$5 == 0' >ends
    prints '0 0 0 0 0\n1 0 4 0 0' cat ends
    refuses 2 'does not go with' eikonal --times one.nrrd --source 0,0
}

test_rays_and_names_for_each_source() {
    row 1 1 1 >speed.asc
    set -- speed.asc --each --source 0,0 --source 2,0
    prints 'source path x y time\n0 0 1 0 1\n0 0 0 0 0\n1 0 1 0 1\n1 0 2 0 0' \
        eikonal "$@" --path-from 1,0 --path-ids -H
    printf 'name,x,y\nAB,0.5,0\n' |
        prints 'name,x,y,source,receiver,time\nAB,0.5,0,0,0,0.5\nAB,0.5,0,1,0,1.5' eikonal "$@" --at - -a
}

test_sensitivities_turn_slowness_into_times() {
    needs_python scipy
    printf '1 0.9\n0.2 1\n0.7 0.1\n' >receivers
    set -- -n 31,21 --speed '1+x+2*y' --each --source 0,0 --source 0.3,0.4 --at receivers
    eikonal "$@" >arrivals
    eikonal "$@" --sensitivity -o rays.mtx
    refuses 2 'Matrix Market' eikonal "$@" --sensitivity -o rays.npy
    "$PYTHON" -c '
import numpy as np, scipy.io
y, x = np.mgrid[0:1:21j, 0:1:31j]
times = scipy.io.mmread("rays.mtx") @ (1 / (1 + x + 2 * y)).ravel()
assert np.allclose(times, np.loadtxt("arrivals")[:, 2], rtol=0.01), times / np.loadtxt("arrivals")[:, 2]'
}

run_tests
