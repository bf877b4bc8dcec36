# shellcheck shell=sh
# What every tool shares, tried through cpt. With the origin as the geometry, it prints lengths.
. tests/cli/lib.sh

# lengths TABLE OPTION...
lengths() {
    echo '0 0' >origin.txt
    table=$1
    shift
    printf '%b' "$table" | cpt origin.txt --points - "$@"
}

# geometry OPTION...: the sizes, spacings and origin of a grid around the box from (0,0) to (10,5).
geometry() {
    printf '0 0\n10 5\n' | cpt "$@" | sed -n -e 's/^sizes: //p' -e 's/^space directions: //p' \
        -e 's/^space origin: //p' -e '/^$/q' | paste -s -d ' ' -
}

test_help_version_and_methods() {
    cpt --help | tail -n 6 | grep -q '^Examples:'
    cpt -V | grep -q '^cpt (Orthant) [0-9]'
    prints 'csc\nblocks\nbvh\nbrute' cpt --method list
}

test_usage_errors() {
    refuses 2 'unknown option --ban' cpt --ban 3
    refuses 2 'needs a value' cpt -n
    refuses 2 'takes no value' cpt --stats=1
    refuses 2 "size '2.5': expected whole" cpt -n2.5
    refuses 2 'LO below HI' cpt --domain 1:0
    refuses 2 'unknown method .* csc' cpt -m quick
    refuses 2 'one file too many' cpt a b
    refuses 2 'used twice' cpt --points -
    refuses 2 'used twice' cpt - --union -
    refuses 2 "grids cannot be written as 'xlsx'" cpt -o out.xlsx
    refuses 2 "tables cannot be written as 'nrrd'" cpt --points a -f nrrd
}

test_grid_geometry_from_options() {
    prints '13 8 (1,0) (0,1) (-1,-1)' geometry -n 13
    prints '5 3 (1,0) (0,1) (0,2)' geometry -n 5 --domain 0:4,2:3.5
    prints '5 3 (0.5,0) (0,1) (-1,-1)' geometry -n 5,3 --domain -1:1
    prints '7 5 (2,0) (0,2) (-1,-1)' geometry --spacing 2
    prints '4 4 (2,0) (0,3) (7,8)' geometry -n 4 --spacing 2,3 --origin 7,8
    prints '4 4 (0.1,0) (0,0.1) (0,0)' geometry --domain 0:0.3 --spacing 0.1
    echo '0 0' | cpt -n 3,5 --domain 0:2 -o like.nrrd
    prints '3 5 (1,0) (0,0.5) (0,0)' geometry --like like.nrrd
    prints '3 5 (1,0) (0,0.5) (4,4)' geometry --like like.nrrd --origin 4,4
    prints '5 5 (0.5,0) (0,0.5) (0,0)' geometry --like like.nrrd -n 5

    box 0 0 0 1 1 1 >box.obj
    refuses 2 disagree cpt -n 9 --domain 0:1 --spacing 0.5 box.obj
    refuses 2 'has 2 axes' cpt -n 9,9 box.obj
    head -c -1 like.nrrd >cut.nrrd
    refuses 1 'cut.nrrd: .*truncated' cpt --like cut.nrrd box.obj
    refuses 1 'none.nrrd: cannot open' cpt --like none.nrrd box.obj
    refuses 1 'like.nrrd: this grid is 2-D' cpt --like like.nrrd box.obj
}

test_append_keeps_the_dialect() {
    prints 'a b  c distance\n3  4.0 p 5' lengths '# c\na b  c\n3  4.0 p # note\n' -a
    prints 'n;x;y;distance\n"a;b";1,5;2;2,5' lengths 'Title\r\nn;x;y\r\n"a;b";1,5;2\r\n' -a
    prints '1.5\t2\t2.5' lengths '1.5\t2\n' -a
    prints 'x,y,distance\n3,4,5' lengths '3,4\n' -aH
    prints 'x,y,distance' lengths 'x,y\n' -a
}

test_appended_results_take_the_decimal_mark_of_a_later_row() {
    prints '1;1;1.4\n1.5;2;2.5' lengths '1;1\n1.5;2\n' -a --digits 2
    prints '1\t1\t1,4\n1,5\t2\t2,5' lengths '1\t1\n1,5\t2\n' -a --digits 2
    prints '21.12;1;1;1,4\n22.12;1,5;2;2,5' lengths '21.12;1;1\n22.12;1,5;2\n' -a -c 2,3 --digits 2
    prints '1;1;1,4' lengths '1;1\n' -a --digits 2
}

test_append_converts_when_asked() {
    prints 'n,x,y,distance\n"a, ""b""",1.5,2,2.5' lengths 'n;x;y\n"a, ""b""";1,5;2\n' -a -f csv
    prints '"New York" 3 4 5' lengths 'n,x,y\nNew York,3,4\n' -a -f text
    lengths '3 4 7\n' -a -o out.tsv
    prints 'x\ty\tcolumn3\tdistance\n3\t4\t7\t5' cat out.tsv
    lengths '3 4 7\n' -a -o out.npy
    prints '3 4 7 5 5' cpt origin.txt --points out.npy -a
    refuses 1 "cannot hold 'p'" lengths '3 4 p\n' -a -f npy
}

test_text_stays_text_in_a_spreadsheet() {
    printf '%s\n' '=1+1 @A1 2' '@A1 "-x,y" 1' "\"-x,y\" '+z 1" >edges.txt
    sssp --mst edges.txt -o tree.csv
    prints "from,to,weight\n'=1+1,'@A1,2\n'@A1,\"'-x,y\",1\n\"'-x,y\",''+z,1" cat tree.csv
    sssp --mst tree.csv | diff edges.txt -
    prints "column1,x,y,distance\n'=A1,-3,+4,5" lengths '=A1 -3 +4\n' -a -f csv
}

test_digits_and_types() {
    prints 1.4142135623730951 lengths '1 1\n'
    prints 1.41 lengths '1 1\n' --digits 3
    prints 1.4142135 cpt origin.txt -n 1 --domain 1:1 --type f32 -f text
    refuses 1 'too large for f32' cpt origin.txt -n 1 --domain 1e50:1e50 --type f32
}

test_gzip_npy_and_raw_pass_through_pipes() {
    random_points 1 3000 2 -1 1 >points.txt
    lengths "$(cat points.txt)" >expected.txt
    gzip -c points.txt | cpt origin.txt --points - | cmp - expected.txt
    cpt points.txt --points points.txt --fields point -f npy | cat >piped.npy
    cpt points.txt --points points.txt --fields point -o direct.npy
    cmp piped.npy direct.npy
    cat expected.txt expected.txt >twice.txt
    cat piped.npy direct.npy | cpt origin.txt --points - | cmp - twice.txt
    cpt points.txt --points points.txt --fields point -f raw |
        cpt origin.txt --points - --raw f64:2 -o out.txt.gz
    gzip -dc out.txt.gz | cmp - expected.txt
}

test_a_late_fault_leaves_no_file() {
    random_points 1 300000 2 -1 1 >points.txt
    echo '1 oops' >>points.txt
    echo '0 0' >origin.txt
    mkdir out
    refuses 1 "points.txt:300001: 'oops'" cpt origin.txt --points points.txt -o out/lengths.txt
    rmdir out
}

test_it_serves_as_a_coprocess() {
    echo '0 0' >origin.txt
    mkfifo questions answers
    timeout 20 cpt origin.txt --points - <questions >answers &
    exec 3>questions 4<answers
    for question in 'x y\n3 4=5' '5 12\r=13' '\n# a pause\n8 15\n# another=17'; do
        printf '%b\n' "${question%=*}" >&3
        read -r answer <&4
        [ "$answer" = "${question#*=}" ] || fail "$question got $answer"
    done
    exec 3>&-
    wait $!
}

test_outputs_that_are_not_plain_files() {
    echo old >target.txt
    chmod 640 target.txt
    ln -s target.txt link.txt
    lengths '3 4\n' -o link.txt
    [ -L link.txt ] || fail "the link was replaced"
    prints '5' cat target.txt
    prints 640 stat -c %a target.txt

    mkfifo fifo
    cat fifo >got.txt &
    lengths '3 4\n' -o fifo
    wait
    prints 5 cat got.txt
    prints 5 lengths '3 4\n' -o /dev/stdout
    refuses 1 'nowhere/out.txt: cannot write' lengths '3 4\n' -o nowhere/out.txt
}

test_a_terminal_gets_help_and_no_binary() {
    needs_command script
    echo '0 0' >origin.txt
    script -qec cpt /dev/null >said && fail "no usage error"
    grep -q ^Usage: said
    script -qec 'cpt origin.txt' /dev/null >said && fail "binary on a terminal"
    grep -q 'to a terminal' said
}

test_stats_and_progress() {
    lengths '3 4\n' --stats -m brute 2>said >/dev/null
    for key in method=brute 'read_seconds=[0-9]' 'compute_seconds=[0-9]' 'write_seconds=[0-9]'; do
        grep -q "^$key" said
    done
    cpt origin.txt --progress 2>said >/dev/null
    grep -q '100%' said
    cpt origin.txt --progress -q 2>said >/dev/null
    [ ! -s said ] || fail "$(cat said)"
}

run_tests
