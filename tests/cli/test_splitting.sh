# shellcheck shell=sh
# Packages: parallel
# Pieces of a table, answered apart and joined, against one run.
. tests/cli/lib.sh

# Its files stay in the test's folder, and no profile of the user's applies.
run_parallel() {
    needs_command parallel
    PARALLEL_HOME=$PWD parallel --plain --will-cite --halt now,fail=1 -j 2 "$@"
}

# splits TABLE ROWS BASE COMMAND: cut into pieces of ROWS rows, TABLE gives what it does whole.
splits() {
    table=$1 rows=$2 base=$3 command=$4
    case $table in
    *.csv) set -- --header : ;;
    *) set -- ;;
    esac
    sh -c "$command" <"$table" >whole.out
    run_parallel --pipe -k -N "$rows" "$@" "$command --first-id \$((({#} - 1) * $rows + $base))" \
        <"$table" >joined.out
    [ -s whole.out ] || fail "$command: no output"
    cmp whole.out joined.out || fail "$command: the pieces differ from one run"
}

# The coordinates stand in an order that only the header tells, and some points coincide.
make_points() {
    { random_points 1 90 2 0 1 && random_points 1 10 2 0 1; } >points.txt
    awk 'BEGIN { print "name,y,x" } { print "p" NR "," $2 "," $1 }' points.txt >points.csv
}

test_orq_by_queries() {
    make_points
    awk '{ print $0, $1 + 0.2, $2 + 0.1 }' points.txt >boxes.txt
    splits boxes.txt 40 0 'orq points.txt'
    splits points.csv 40 1 'orq --radius 0.1 --base 1 --append points.txt -'
    splits points.txt 40 0 'orq --nearest 1 --records points.csv -'
}

test_orq_about_the_points_themselves() {
    make_points
    for query in '--radius 0.1 --distance -f csv' '--nearest 3 --list' '--around 0.2 --count' \
        '--nearest 2 -m cells --periodic --domain 0.2:0.7'; do
        # shellcheck disable=SC2086 # a list of words
        set -- $query --no-self --base 1 points.txt
        orq "$@" >whole.out
        {
            head -n 95 points.txt | orq "$@" - --first-id 1
            tail -n 5 points.txt | orq "$@" - --first-id 96
        } >joined.out
        cmp whole.out joined.out || fail "$query: the pieces differ from one run"
    done
    orq --nearest 2 --no-self -f csv points.csv >whole.out
    # shellcheck disable=SC2016 # for the shell of each piece
    run_parallel --pipe -k -N 40 --header : <points.csv >joined.out \
        'orq --nearest 2 --no-self -f csv --first-id $((({#} - 1) * 40)) points.csv -'
    cmp whole.out joined.out
}

test_a_misplaced_piece_of_the_points_is_refused() {
    make_points
    sed -n 11,20p points.txt >piece.txt
    set -- orq --nearest 2 --no-self points.txt piece.txt
    refuses 1 'piece.txt: .*not the point' "$@" --first-id 11
    refuses 1 'piece.txt: .*past the last of the 100' "$@" --first-id 95
    refuses 2 'first-id' "$@"
    refuses 2 'two tables' orq --nearest 2 --first-id 10 piece.txt
}

test_cpt_and_thbfit_by_points() {
    make_points
    printf '0.2 0.2\n0.9 0.3\n0.4 0.8\n0.2 0.2\n' >curve.txt
    thbfit -e 'sin(x)*y' --cells 4 -o spline.thb
    splits points.csv 40 1 'cpt --points - -a --fields distance,element --base 1 --curve curve.txt'
    splits points.txt 40 0 'cpt --points - -f raw --curve curve.txt'
    splits points.csv 40 0 'thbfit --eval --gradient -f tsv spline.thb'
}

test_boxeval_by_points_and_by_terms() {
    make_points
    random_points 2 90 5 0 0.6 | awk '{ print $1, $2, $1 + 0.5, $2 + 0.5, $3, $4, $5 }' >terms.txt
    splits points.csv 40 0 'boxeval -m tree --append terms.txt'

    boxeval -m naive terms.txt points.txt >whole.out
    run_parallel --pipe -k -N 40 boxeval -m sweep terms.txt <points.txt >joined.out
    same_numbers 1e-12 whole.out joined.out
    run_parallel --pipe -N 40 'boxeval - points.txt -o sum.{#}' <terms.txt
    paste sum.* | awk '{ s = 0; for (i = 1; i <= NF; i++) s += $i; printf "%.17g\n", s }' >joined.out
    same_numbers 1e-12 whole.out joined.out
}

test_mortonize_under_the_cube_of_the_whole() {
    make_points
    cube=$(mortonize --stats points.csv 2>&1 >keys.txt | sed -n 's/^domain=//p')
    splits points.txt 40 0 "mortonize --domain $cube"
    cmp keys.txt joined.out
    splits keys.txt 40 0 'mortonize --decode -d 2 -H'

    mortonize --sort --append points.csv >whole.out
    run_parallel --pipe -N 40 --header : <points.csv \
        "mortonize --sort --append --domain $cube --first-id \$((({#} - 1) * 40)) -o sorted.{#}"
    sort -m -s -n -t , -k 4,4 sorted.1 sorted.2 sorted.3 | cmp whole.out -

    printf '0.9\n0.1\n' | prints '8\n7' mortonize --permutation --domain 0:1 --base 1 --first-id 7
    refuses 2 'needs the --domain of the whole' mortonize --first-id 0 points.txt
    refuses 2 'first-id does not go with --tree' mortonize --tree 4 --first-id 0 points.txt
}

test_eikonal_and_sssp_by_sources() {
    make_points
    head -n 6 points.csv >sources.csv
    splits sources.csv 2 1 'eikonal -n 9 --speed 1+x --each --sources - --at points.txt --base 1 -f csv'
    splits sources.csv 2 0 'eikonal -n 9 --source 0,0 --paths-from - -H'
    printf '0 1 2\n1 2 3\n2 0 4\n' >edges.txt
    seq 0 2 >vertices.txt
    splits vertices.txt 2 0 'sssp --each --sources - -f csv edges.txt'
}

test_a_slurm_array_task_by_task() {
    make_points
    for task in 0 1 2 3; do
        SLURM_ARRAY_TASK_ID=$task ROWS=40 sh "$ROOT/docs/examples/slurm-array.sh" points.csv \
            orq --radius 0.1 --no-self -f csv points.csv -
    done
    orq --radius 0.1 --no-self -f csv points.csv >whole.out
    cat piece-*.out | cmp whole.out -

    rm piece-*.out
    for task in 0 1; do
        SLURM_ARRAY_TASK_ID=$task ROWS=50 HEADER=0 BASE=1 sh "$ROOT/docs/examples/slurm-array.sh" \
            points.txt orq --nearest 2 --base 1 points.txt -
    done
    orq --nearest 2 --base 1 points.txt >whole.out
    cat piece-*.out | cmp whole.out -
}

test_joined_arrays_are_one_table_and_never_rounded() {
    echo 1 1 | boxeval --nodes -o reals.npy
    printf '2\n1\n' | mortonize --permutation -o integers.npy
    cat reals.npy integers.npy >joined.npy
    prints '0\n0.5\n1' mortonize --sort joined.npy
    refuses 1 'cannot hold these columns exactly' mortonize --sort joined.npy -o sorted.npy
}

test_first_id_where_it_means_nothing() {
    echo 0 0 >point.txt
    refuses 2 'has --first-id 1' cpt --points point.txt --base 1 --first-id 0 point.txt
    refuses 2 'whole number' cpt --points point.txt --first-id -1 point.txt
    refuses 2 'first-id does not go with a grid' cpt --first-id 0 point.txt
    refuses 2 'first-id does not go with a grid' eikonal -n 3 --each --source 0,0 --first-id 1
    refuses 2 'first-id does not go with fitting' thbfit -e x --first-id 0
    refuses 2 'sources of --each' sssp -s 0 --first-id 1 point.txt
}

run_tests
