# shellcheck shell=sh
# Names that tell the truth, and the command line's own syntax.
. tests/cli/lib.sh

test_an_output_is_what_its_name_says_or_is_refused() {
    printf '0 0\n1 1\n' >points
    for name in out.xlsx out.parquet out.zip out.nrrd OUT.XLSX.gz; do
        refuses 2 'tables cannot be written as' mortonize points -o $name
        [ ! -e $name ] || fail "$name was made"
    done
    refuses 2 "grids cannot be written as 'vdb'" eikonal -n 4,4 --source 0,0 -o out.vdb
    refuses 2 "splines cannot be written as 'csv'" thbfit -e x -o out.csv
    mortonize points -f csv -o out.xlsx
    prints key head -n 1 out.xlsx
}

test_every_listed_format_is_in_the_help_and_accepted() {
    printf '0 0\n1 1\n' >points
    for format in $(mortonize -f list); do
        mortonize --help | grep '^  tables' | grep -qw "$format"
        mortonize points -a -l 3 -f "$format" -o out
    done
    thbfit -f list | grep -qx thb
    cpt -f list | grep -qx nrrd
    ! sssp -f list | grep -qx nrrd || fail "sssp writes no grids"
}

test_unread_formats_are_called_by_name() {
    while read -r name bytes; do
        printf '%b' "$bytes" >input
        for tool in mortonize 'sssp -s 1' 'eikonal --source 0,0' cpt thbfit; do
            # shellcheck disable=SC2086 # a tool and its options
            refuses 1 "this is .*$name" $tool input -o out
        done
    done <<'END'
Parquet PAR1\0025\0004
bzip2 BZh51AY&SY\0001
xlsx PK\0003\0004\0000xl/workbook.xml
zip PK\0003\0004\0000a.csv
GraphML <?xml version="1.0"?>\n<graphml>
TSPLIB NAME: berlin52\nTYPE: TSP\nDIMENSION: 2\nNODE_COORD_SECTION\n1 5 7\n2 3 4\n
PDB HEADER    PLANT PROTEIN   30-APR-81   1CRN\n
END
    printf '3 2\n2\n1 3\n2\n' >path.graph
    refuses 1 METIS sssp -s 1 path.graph
}

test_options_are_spelt_out_and_may_follow_files() {
    printf '0 0\n1 1\n' >points
    refuses 2 'unknown option --head;' mortonize --head points
    refuses 2 'unknown option --d;' mortonize --d=2 points
    refuses 2 'unknown option -Z;' mortonize -HZ points
    refuses 2 '--header takes no value' mortonize --header=1 points
    refuses 2 '--output needs a value' mortonize points -Ho
    POSIXLY_CORRECT=1 mortonize points -Hoout
    prints key head -n 1 out
    cp points ./-H
    mortonize -- -H >out
    [ "$(wc -l <out)" = 2 ]
}

test_quoted_input_keeps_its_backquotes() {
    # shellcheck disable=SC2016 # they are meant as text
    printf '1 2\n3 `ls`\n' >points
    refuses 1 "'.ls.' in column 2" mortonize points
}

run_tests
