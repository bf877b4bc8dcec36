# shellcheck shell=sh
# Whole jobs with sssp: matrices, pairs, ids, places and the records of edges.
. tests/cli/lib.sh

streets() {
    printf '%s\n' node,lat,lon 70,60,10.015 9000000000,60.01,10 5,61,11 8,61,12 >nodes.csv
    printf '%s\n' u,v,name,length '70.0,5,"High St, north",5' 9000000000,5,Quay,9 9000000000,5,Ferry,7 \
        5,9000000000,Back,6 9000000000,5,Shut,inf >edges.csv
}

test_targets_reached_and_labels() {
    printf 'a b 1\nb c 2\nd a 5\ne c 1\n' >g.txt
    printf 'target\nc\nd\nc\n' >t.txt
    prints 'a c 3 b\na d inf -\na c 3 b\ne c 1 e\ne d inf -\ne c 1 e' sssp --each -s a -s e --targets t.txt g.txt
    prints 'vertex distance predecessor label\nc 1 e e\nc 1 e e' sssp -H -s a -s e --targets t.txt --reached --labels g.txt
    prints 'd d 0\nd a 5' sssp --each -s e -s d -t a --reached g.txt
    printf 'c\nz\n' | refuses 1 "stdin:2: .* no vertex 'z'" sssp -s a --targets - g.txt
}

test_comments_in_lists() {
    printf '#a,b,1\nc,b,2\n' >g.csv
    printf '#a\nc\n' >list.txt
    printf 'from,to,weight\n' | cat - g.csv >named.csv
    prints '#a 0\nb 1' sh -c 'sssp --comments no --sources list.txt -t b named.csv | tr -d \"'
    printf 'from,to,weight\n"#a",b,1\nc,b,2\n' >quoted.csv
    prints 'c 0\nb 2' sssp --comments yes --sources list.txt -t b quoted.csv
    printf 'c\n#z\n' | refuses 1 "stdin:2: .* no vertex '#z'" sssp --comments no --sources - named.csv
}

test_pairs() {
    printf '1 2 1\n2 3 2\n4 1 5\n' >g.txt
    printf 'trip,to,from\n# none\n"a, b",3,4\nc,1,3\n' >pairs.csv
    prints 'trip,to,from,distance\n"a, b",3,4,8\nc,1,3,inf' sssp --pairs pairs.csv -a g.txt
    prints 'inf\n3' sssp --pairs pairs.csv -u --max-distance 7 g.txt
    printf '4 3\n1 2\n' | orq --radius 0 --thin -o pairs.npy
    prints '8\n1' sssp --pairs pairs.npy g.txt
    printf '1 2\n\n2 9\n' | refuses 1 "stdin:3: .* no vertex '9'" sssp --pairs - g.txt
    printf '7 9\n' | refuses 1 "stdin:1: .* no vertex '7'" sssp --pairs - g.txt
    printf '1 2 1e308\n2 3 1e308\n' >far.txt
    echo 1 3 | refuses 1 'too large' sssp --pairs - far.txt
}

test_a_route_between_places() {
    streets
    set -- --points nodes.csv --id node --edge-columns u,v,length edges.csv
    prints '10.015 60 0\n11 61 5' sssp --geographic --from 10,60 --to 11,61 "$@"
    prints '60.01 10 0\n61 11 7' sssp --planar --from 60,10 --to 61,11 "$@"
    prints 'u,v,name,length\n70.0,5,"High St, north",5\n5,9000000000,Back,6' sssp -s 70 -t 9000000000 --records "$@"
    prints 'node,lat,lon,distance,label\n8,61,12,0,8' sssp -s 8 --reached --labels -a "$@"
    for space in --geographic --planar; do
        sssp -q "$space" -s 70 -t 5 -f geojson "$@" | grep -q '"distance":5.*LineString.*\[10.015,60\],\[11,61\]'
    done
    refuses 1 'flat' sssp --strict --from 60,10 "$@"
    refuses 1 'far from all' sssp --strict --geographic --from 60,10 "$@"
    refuses 1 '8, the vertex nearest --to, cannot be reached from 70' sssp --geographic -s 70 --to 12,61 "$@"
    refuses 2 'beyond 90' sssp --geographic --from 0,91 "$@"
    echo 5,6,Lane,1 >>edges.csv
    refuses 1 "edges.csv:7: no point has the id '6'" sssp -s 5 "$@"
    echo 70,0,0 >>nodes.csv
    refuses 1 "nodes.csv:6: the id '70' is also that of line 2" sssp -s 5 "$@"
}

test_records_follow_the_direction() {
    streets
    set -- -c u,v,length --records edges.csv
    prints 'u,v,name,length\n9000000000,5,Ferry,7' sssp -s 9000000000 -t 5 "$@"
    prints 'u,v,name,length\n5,9000000000,Back,6' sssp -u -s 9000000000 -t 5 "$@"
    prints 'u,v,name,length,source\n9000000000,5,Ferry,7,5' sssp --each --reverse -s 5 -t 9000000000 "$@"
    prints 'u,v,name,length\n70.0,5,"High St, north",5\n5,9000000000,Back,6' sssp --mst "$@"
    printf 'id,source,target,cost,reverse_cost\n1,1,2,-1,4\n2,1,2,3,5\n' |
        prints 'id,source,target,cost,reverse_cost\n1,1,2,-1,4' sssp -s 2 -t 1 --records
    printf 'p sp 2 1\na 1 2 3\n' | refuses 2 'text tables' sssp -s 1 -t 2 --records
}

test_every_point_is_a_vertex() {
    printf '7 0 0\n3 3 4\n9 30 30\n' >points.txt
    echo 3 7 5 | prints '0 0 inf\n3 4 inf\n30 30 0' sssp -s 9 --points points.txt --id 1
    echo 0 1 5 | prints '30 30 0' sssp -s 2 --points points.txt -c 2,3 --reached
    printf 'a,b,c,d\n0,1,2,3\n' | refuses 1 'with --edge-columns FROM' sssp -s 0 --points points.txt -c 2,3
    printf 'from,to,length,time\n0,1,2,3\n' | sssp -s 0 --points points.txt -c 2,3 2>&1 | grep -q 'note: .*--edge-columns'
    prints '3 4 0' sssp -q -s 1 --points points.txt -c 2,3 --reached /dev/null
}

test_pairs_with_gaps_and_ids() {
    printf '1 2 5\n2 3 1\n' >g.txt
    printf 'from,to\n1,\n1,3\nNA,2\n' >pairs.csv
    prints 'from,to,distance\n1,,nan\n1,3,6\nNA,2,nan' sssp -q --skip-missing --pairs pairs.csv -a g.txt
    refuses 1 'pairs.csv:2: .*--skip-missing' sssp --pairs pairs.csv g.txt
    printf 'id,home,work\n1,2,3\n' | prints 1 sssp -q --pairs - g.txt
    echo 'NA SA 4' >continents.txt
    echo 'NA SA' | prints 4 sssp --skip-missing --pairs - continents.txt
}

test_the_records_of_edges_are_no_points() {
    echo 1 2 | refuses 2 'records prints edges' sssp -s 1 -t 2 --records -f geojson
}

run_tests
