# shellcheck shell=sh
# Whole jobs with orq and mortonize: places, joins, cells, groups and parts.
. tests/cli/lib.sh

# One degree of a great circle is 111195.08 m.
test_places_are_found_by_name_or_longitude_first() {
    printf 'name,lat,lon,height\nA,0,179.5,3\nB,89.5,0,4\n' >places.csv
    printf 'lon,lat\n-179.5,0\n180,89.5\n' >named.csv
    for columns in '' '-c lat,lon' '-c lon,lat' '-d 2'; do
        # shellcheck disable=SC2086 # an option and its value
        prints_about 0.01 '0 0 111195.08\n1 1 111195.08' orq --geographic $columns --nearest 1 --distance places.csv named.csv
    done
    echo 180 89.5 | prints '0 1' orq --geographic --radius 111.2km places.csv - 2>note
    grep -q 'longitude is taken to be first' note
    prints '0\n0' orq --geographic --radius 111195m --count places.csv named.csv
    refuses 1 'flat' orq --strict --nearest 1 named.csv
    prints '0 0\n1 1' orq --strict --planar --nearest 1 named.csv
    printf '0 0\n\n10 95\n' | refuses 1 'stdin:3: the latitude 95' orq --geographic --nearest 1
    printf 'lat,lon\n-91,0\n' | refuses 1 'stdin:2: the latitude' orq --geographic --nearest 1 places.csv -
    refuses 2 'needs --geographic' orq --radius 1km places.csv
    refuses 2 'needs --radius or --nearest' orq --geographic places.csv named.csv
}

test_a_join_takes_one_dialect_and_distinct_names() {
    printf 'name;x;y;distance\n"Mill; old";0,5;0;7\nFarm, new;9;9;8\n' >points.csv
    printf 'name,x,y\n"A ""1""",0.5,1 # gate\nB,9,9\n' >queries.csv
    prints 'name,x,y,name_2,x_2,y_2,distance,distance_2\n"A ""1""",0.5,1,"Mill; old",0.5,0,7,1\nB,9,9,"Farm, new",9,9,8,0' \
        orq --nearest 1 -a --records --distance points.csv queries.csv
    echo 8 8 10 10 | prints 'column1;column2;column3;column4;name;x;y;distance\n8;8;10;10;Farm, new;9;9;8' \
        orq -a --records points.csv
    seq 40000 >line.txt
    orq --nearest 1 -a --records line.txt >joined.txt
    paste -d ' ' line.txt line.txt | cmp - joined.txt
}

test_each_table_has_its_columns_and_each_centre_its_radius() {
    printf '0\n2\n5\n' >points.txt
    printf 'reach,at\n1,1\n4,6\n' >centres.csv
    prints '0 1\n1 2' orq --query-columns at --radius reach --list points.txt centres.csv
    prints '0\n2' orq --query-columns at --radius reach --nearest 1 --list points.txt centres.csv
    prints '0\n1' orq --query-columns at,reach -d 1 --count points.txt - <<EOF
reach,at
1,1
6,4
EOF
    prints '1\n1' orq -q --radius reach --count centres.csv
    echo -3,1 >>centres.csv
    refuses 1 'centres.csv:4: the radius' orq --query-columns at --radius reach points.txt centres.csv
    refuses 1 "no column is named 'h'" orq -c at --radius h centres.csv
    refuses 1 'no coordinate' orq -c reach --radius reach centres.csv
}

test_the_cell_of_a_file() {
    atoms='H 0.5 0.5 0.5\nH 9.5 0.5 0.5\nH 0.5 0.5 19.5\n'
    printf '3\nLattice="10 0 0 0 10 0 0 0 20" pbc="T T F"\n%b' "$atoms" >slab.xyz
    printf '3\nLattice="10 0 0 0 10 0 0 0 20"\n%b' "$atoms" >bulk.xyz
    printf '3\nLattice="10 0 0 5 10 0 0 0 20"\n%b' "$atoms" >skewed.xyz
    prints '1\n1\n0' orq --periodic --radius 1.2 --no-self --count slab.xyz
    prints '2\n1\n1' orq --periodic --radius 1.2 --no-self --count bulk.xyz
    prints '0\n0\n0' orq --periodic -c z --radius 1.2 --clusters bulk.xyz
    prints '1\n0\n1' orq --periodic --domain inf,-inf:inf,0:20 --radius 1.2 --no-self --count bulk.xyz
    refuses 1 skewed orq --periodic --radius 1 skewed.xyz
    printf 'ITEM: TIMESTEP\n0\nITEM: NUMBER OF ATOMS\n2\nITEM: BOX BOUNDS pp ff pp\n-5 5\n0 1\n0 1\nITEM: ATOMS id x y z\n1 -4.5 0 0\n2 4.5 0 0\n' |
        prints '0 1 1\n1 0 1' orq --periodic --nearest 1 --no-self --distance
}

test_groups_keep_records_and_gaps() {
    printf 'x,y,name\n0,0,a\n,1,b\n5,5,c\n0,1,d\n' >points.csv
    prints 'x,y,name,cluster\n0,0,a,1\n,1,b,-1\n5,5,c,2\n0,1,d,1' \
        orq -q --skip-missing --radius 1 --clusters -a --base 1 points.csv
    prints 'x,y,name\n0,0,a\n5,5,c' orq -q --skip-missing --radius 1 --thin points.csv
    prints 'x,y,name,part\n0,0,a,0\n,1,b,-1\n5,5,c,2\n0,1,d,1' mortonize -q --skip-missing --parts 3 -a points.csv
    prints '0\n-1\n2\n1' mortonize -q --skip-missing --parts 3 points.csv
    refuses 2 'one table' orq --thin --radius 1 points.csv points.csv
    refuses 2 'does not go with' mortonize --curve hilbert --neighbors -d 2 points.csv
}

# Ten thousand million pairs, and a list of 100,000.
test_memory_goes_by_the_points() {
    needs_plain_build
    seq 100000 >line.txt
    # shellcheck disable=SC3045 # every shell in use has it
    ulimit -v 400000
    prints 1 orq -j 1 --radius 1e6 --thin line.txt
    [ "$(orq -j 1 --radius 1e6 --clusters line.txt | uniq)" = 0 ]
    [ "$(echo 1 | orq -j 1 --nearest 100000 --list line.txt - | wc -w)" -eq 100000 ]
}

test_penetration_of_a_polygon() {
    floor='v 0 0 0\nv 4 0 0\nv 4 4 0\nv 0 4 0\n' faces='f 1 2 3 4\nf 5 6 7\n'
    printf '%bv 2 2 3\nv 1 3 2\nv 5 1 1\n%b' "$floor" "$faces" >before.obj
    printf '%bv 2 2 -1\nv 1 3 1\nv 5 1 -1\n%b' "$floor" "$faces" >after.obj
    prints 'face vertex time\n0 4 0.75' orq --contact --penetration -H before.obj after.obj
    prints '1\n0' orq --contact --penetration --count before.obj after.obj
    refuses 2 'BEFORE AFTER' orq --contact --penetration before.obj
}

test_a_join_keeps_text_from_becoming_a_number() {
    printf 'x,people\n1,"1,234"\n' >towns.csv
    printf 'x;n\n0,5;a\n' |
        prints 'x;n;x_2;people\n0,5;a;1;"1,234"' orq -q -c x --nearest 1 -a --records towns.csv -
}

test_a_longitude_of_many_turns_is_refused() {
    printf '350 0\n' | prints '1' orq --strict --geographic --radius 1 --count
    printf '0 0\n500000 40\n' |
        refuses 1 'stdin:2: the longitude 500000' orq --geographic --radius 1 --count
}

run_tests
