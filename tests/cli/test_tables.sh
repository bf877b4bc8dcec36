# shellcheck shell=sh
# Tables as their users save them: the right answer in silence, or a line that says why not.
. tests/cli/lib.sh

# on TEXT COMMAND...: runs it with TEXT as its input.
on() {
    printf '%b' "$1" >input
    shift
    "$@" <input
}

# cleanly EXPECTED COMMAND...: as prints, and with nothing on stderr.
cleanly() {
    prints "$@" 2>notes.out || fail "$(cat notes.out)"
    [ ! -s notes.out ] || fail "$*: $(cat notes.out)"
}

# noting PATTERN EXPECTED COMMAND...: as prints, with a note that -q hides and --strict refuses.
noting() {
    note=$1 result=$2
    shift 2
    prints "$result" "$@" 2>notes.out
    grep -q -e "note: .*$note" notes.out || fail "$*: '$(cat notes.out)' lacks '$note'"
    cleanly "$result" "$@" -q
    refuses 1 "$note" "$@" --strict
}

distances() {
    echo 0 0 >origin
    cpt --points - origin "$@"
}

test_an_index_is_no_coordinate() {
    for table in ',east,north\n0,5,12\n' '"","x","y"\n"1",5,12\n' '"x" "y"\n"1" 5 12\n' \
        ',0,1\n0,5,12\n' 'Unnamed: 0,id,V1,V2\n0,9,5,12\n' '\tlon\tlat\n7\t5\t12\n'; do
        cleanly 13 on "$table" distances
    done
    noting 'one name short' 13 on 'x y\n1 5 12\n' distances
    noting "'a' and 'b'" 13 on ',a,b\n0,5,12\n' distances
    noting 'counts the rows' '1\n1\n2' on '0 1 9\n1 0 9\n2 0 9\n' distances
    noting 'may number the columns' '1\n13' on '0,1\n5.0,12.0\n' distances
    echo 3 1 >point
    cleanly '1 0' on ',x0,y0,x1,y1,id\n0,0,0,2,2,7\n1,2,0,4,2,8\n' orq point -
    cleanly 6 on ',xmin,ymin,xmax,ymax,c\n0,2,0,4,2,6\n' boxeval - point
    cleanly 0 on ',pop,east,north\n0,9,3,1\n' eikonal -n 5,5 --domain 0:4 --sources - --at point
}

test_coordinates_are_found_by_name() {
    for table in 'pop,stop_lat,stop_lon\n9,5,12\n' 'Y (m),n,X (m)\n5,9,12\n' \
        'year,decimalLatitude,decimalLongitude\n1999,5,12\n' 'id,geometry\n1,POINT (5 12)\n' \
        'wkt\nSRID=4326;Point(5 12)\n' '# t x y\n9 5 12\n'; do
        cleanly 13 on "$table" distances
    done
    noting "'start_lon' and 'start_lat'" 13 on 'start_lon,start_lat,finish_lon,finish_lat\n5,12,1,1\n' distances
    cleanly '0 0' on 'x_coord,y_coord,z_coord\n1,2,\n' orq --nearest 1
    cleanly 5 on 'pop,lat,lon\n9,3,4\n' distances -c 2,3
}

test_two_inputs_match_by_name() {
    printf 'lat,lon\n1,7\n7,1\n' >places
    cleanly '0 0' on 'lng,lat\n7,1\n' orq --planar --nearest 1 places -
    cleanly '0 0' on 'geometry\nPOINT (7 1)\n' orq --planar --nearest 1 places -
    cleanly '0 0' on 'min_lon,max_lon,min_lat,max_lat\n6,8,0,2\n' orq places -
    cleanly '0 0' on 'west,south,east,north\n6,0,8,2\n' orq -c lat,lon places -
    cleanly '0 1' on '7 1\n' orq --planar --nearest 1 places -
    printf 'lat,lon\n1,7\n' >place
    cleanly 0 on 'lon,lat\n7,1\n' cpt --points - place
    cleanly 4 on 'west,east,south,north,c\n6,8,0,2,4\n' boxeval - place
}

test_a_map_names_its_axes() {
    printf 'ncols 4\nnrows 2\nxllcenter 0\nyllcenter 0\ncellsize 1\n1 1 1 1\n1 1 1 1\n%s\n' \
        'PROJCS["local",UNIT["Meter",1]]' >map.asc
    printf 'north,east\n1,3\n' >source
    cleanly 3 on 'northing,easting\n1,0\n' eikonal map.asc --sources source --at - --digits 3
}

test_names_that_do_not_fit_the_reading() {
    echo 0.5 0.5 >point
    noting "'width'" 1 on 'x,y,width,height\n0,0,1,1\n' orq --count point -
    noting "'rho'.*--basis affine" 4 on 'x0,y0,x1,y1,rho,u,v\n0,0,1,1,1,2,4\n' boxeval - point
    cleanly 4 on 'x0,y0,x1,y1,rho,u,v\n0,0,1,1,1,2,4\n' boxeval --basis affine - point
    cleanly 4 on 'c2,x0,y0,x1,y1,c1,c0\n4,0,0,1,1,2,1\n' boxeval - point
    cleanly 6 on 'surplus,index_2,level_2,index_1,level_1\n6,1,1,1,1\n' boxeval --hats - point
    refuses 1 "'year'" on 'lon,lat,depth,year\n0,0,1,7\n1,1,2,8\n' thbfit --strict
    refuses 1 ':2: column 3 is empty (rain)' on 'x,y,rain\n0,0,\n1,1,\n' thbfit
}

test_a_header_that_does_not_fit_is_noted() {
    echo 0 0 >centre
    for text in 'id,x,y,note\n17,3,4' 'id\tx\ty\n17\t\t3\t\t4' 'site id lon lat\n17 3 4' \
        '# id x (m) y (m)\n17 3 4'; do
        printf '%b\n' "$text" >misfit
        refuses 1 'names do not fit' cpt --strict --points misfit centre
    done
    prints 5 cpt --strict --points misfit -c 2,3 centre
    printf '# some x and y\n3 4\n' | prints 5 cpt --strict --points - centre
    printf 'x,y,note\n3,4\n' | prints 5 cpt --strict --points - centre
}

test_advice_names_only_options_that_there_are() {
    echo 0 1 2 >edges
    printf '\0\0\0\1' >binary
    sssp edges --source 0 --target 1 --points binary 2>said && return 1
    grep -q 'NUL byte$' said
}

test_no_row_vanishes() {
    for table in 'name,x,y\na,,\nb,5,12\n' 'a,b\nNA,NA\n5,12\n' 'x,y\n"1,200","3,400"\n5,12\n'; do
        refuses 1 'stdin:2: ' on "$table" distances -q
    done
    noting "stdin:2: 'm,m'" 13 on 'x,y\nm,m\n5,12\n' distances
    noting 'stdin:3: rows of empty cells' '13\n5' on 'x,y\n5,12\n,\n3,4\n' distances
    cleanly 13 on 'x,y\n5,12\n,\n,\n' distances
}

test_skip_missing_keeps_the_numbers() {
    printf 'name,x,y\na,,\nb,0,0\nc,NA,1\nd,3,4\ne,nan,nan\n' >gaps
    noting 'gaps:2: 3 rows' 'nan\n0\nnan\n5\nnan' on '0 0\n' cpt --skip-missing --points gaps -
    noting '3 rows' '1 3\n3 1' orq --skip-missing --nearest 1 --no-self gaps
    noting '3 rows' '-1\n2\n-1\n2\n-1' orq --skip-missing --radius 5 --count gaps
    prints '\n1\n\n3\n' orq -q --skip-missing --radius 1 --list gaps gaps
    prints '1 3\n3 1' orq -q --skip-missing --nearest 1 --no-self --first-id 0 gaps gaps
    prints 'name,x,y\nd,3,4' on '3 3\n' orq -q --skip-missing --nearest 1 --records gaps -
    prints '-1\n0\n-1\n3\n-1' mortonize -q --skip-missing -l 1 gaps
    prints '1\n3' mortonize -q --skip-missing --permutation gaps
    prints 'name,x,y\nb,0,0\nd,3,4' mortonize -q --skip-missing --sort gaps
    prints '-1\n-1\n-1\n0\n-1' on '2 2 5 5\n' boxeval -q --skip-missing --locate - gaps
    prints '1 1 0\n1 3 5\n3 1 5\n3 3 0' eikonal -q --skip-missing -n 5,5 --domain 0:4 --digits 2 \
        --each --sources gaps --at gaps
    prints '1 0 -1\n3 2 1' on 'from,to,km\n1,2,\n1,3,2\n' sssp -q --skip-missing -s 1
}

test_hashes() {
    cleanly '13\n5' on 'name,x,y\nPier 7 #2,5,12\n# Mill,9,9\nB,3,4 # gate\n' distances
    cleanly 'x,y,door,distance\n3,4,Lane 9 #1,5' on 'x,y,door\n3,4,Lane 9 #1\n' distances -a
    noting 'records; --comments yes' '13\n5' on 'tag,x,y\n#a,5,12\nb,3,4\n' distances
    noting 'records' '13\n5' on 'colour,x,y\n#ff0000,5,12\n#00ff00,3,4\n' distances
    noting 'comments; --comments no' 5 on 'b,3,4\n#a,5,12\n' distances
    noting 'comments; --comments no' 5 on '#a,5,12\nb,3,4\n' distances
    cleanly 5 on 'tag,x,y\n#a,5,12\nb,3,4#c\n' distances --comments yes
    cleanly '13\n5' on '#a 5 12\nb 3 4\n' distances --comments no
}

test_quotes_and_separators() {
    cleanly '13\n5\n1' on 'a\t"b\t5\t12\nc\td\t3\t4\ne\tf"\t0\t1\n' distances
    cleanly '13\n5' on 'n,x,y\n2 " pipe,5,12\n3 " pipe,3,4\n' distances
    cleanly 13 on 'x,y,speeds\n5,12,30;50;70\n' distances
    noting 'quotes join' '1\n5' on 'n,x,y\nA,0,1\n"a,5,12\nb",3,4\n' distances
    noting "'1.500'" '1.5\n900' on 'x;y\n1.500;0\n900;0\n' distances
    cleanly '1.5\n900\n0.25' on 'x;y\n1.500;0\n900;0\n0.25;0\n' distances
    cleanly "n\\tx\\ty\\tdistance\\n'=A1\\t3\\t4\\t5" on 'n,x,y\n=A1,3,4\n' distances -a -f tsv
}

test_other_programs_habits() {
    cleanly 13 on '% 2020 1\n5 12\n% 1 2\n' distances
    cleanly 5 on '0.5-300 5\n' distances
    echo 2 0 >point
    for gap in '> -Z3' 'NaN NaN'; do
        cleanly 1 on "0 0\n1 0\n$gap\n3 0\n4 0\n" cpt --curve --points point
    done
}

test_binary_data_is_not_misread() {
    head -c 5000 /dev/zero >zeros
    refuses 1 'no known format.*--raw' orq --nearest 1 zeros
    refuses 1 'Parquet' on 'PAR1\0\0\0\0PAR1' orq --nearest 1
    printf '\0\0\011\011' >bytes
    cleanly '0 1' on '8 8\n' orq --nearest 1 --raw u8:2 bytes -
}

test_no_records() {
    noting 'no points' 0 on '1 1\n' orq --radius 1 --count /dev/null -
    echo 1 >point
    noting 'no terms' 0 on '# orthant terms 1 dim=1 basis=const\n' boxeval - point
    yes '#' | head -c 17000000 >terms
    refuses 1 'nor a terms line' boxeval terms point
}

test_edges_state_their_direction() {
    for table in 'Source,Target,Type,Weight\n2,1,Undirected,4\n' 'src,dst,directed,km\n2,1,FALSE,4\n' \
        '% sym posweighted\n2 1 4 1100000000\n' '# Undirected graph: a.txt\n2 1 4\n' \
        'source,target,cost,reverse_cost\n2,1,-1,4\n' \
        '%MatrixMarket matrix coordinate unsigned-integer symmetric\n2 2 1\n2 1 4\n'; do
        cleanly '1 0\n2 4' on "$table" sssp -s 1 -t 2
    done
    cleanly '1 0 -1\n2 inf -1\n3 1 1' on 'from,to,type\n2,1,Directed\n3,1,Undirected\n' sssp -s 1
    cleanly '1 0 -1\n2 inf -1' on '1 2 inf\n' sssp -s 1
}

test_edges_state_their_weight() {
    for table in 'u,v,key,length\n1,2,0,4\n' ',from,to,minutes\n0,1,2,4\n' '# cost to from\n4 2 1\n' \
        '"from" "to" "w"\n"1" 1 2 4\n' "1 2 {'colour': 'red', 'weight': 4}\n" 'p q r\n1 2 4\n'; do
        cleanly '1 0\n2 4' on "$table" sssp -s 1 -t 2
    done
    cleanly '1 0\n2 1' on 'source,target,timestamp,edge_id\n1,2,77,8\n' sssp -s 1 -t 2
    cleanly '1 0\n2 4' on '1\t2\t9\t4\t;\n' sssp -c 1,2,4 -s 1 -t 2
    noting "'length'" '1 0\n2 4' on 'from,to,time,length\n1,2,9,4\n' sssp -s 1 -t 2
    cleanly 'v 0\n1 3' on 'v 1 3\n' sssp -s v -t 1
}

test_lists_of_vertices() {
    echo 5 6 >graph
    for list in 'station\n5\n' ',node\n0,5\n'; do
        cleanly '5 0\n6 1' on "$list" sssp --sources - -t 6 graph
    done
}

run_tests
