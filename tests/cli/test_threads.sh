# shellcheck shell=sh
# Text is parsed, and gzip written, in blocks on several threads. Nothing may show it.
. tests/cli/lib.sh

# Several blocks for each of three threads, with a few rows that are not plain. The quoted cell
# holds lines that would pass for rows.
make_table() {
    awk 'BEGIN {
        srand(1)
        print "x,y,name"
        for (i = 0; i < 150000; i++) {
            if (i % 49999 == 49998)
                printf "# a comment\n1e2,-.5,\"a\n7,7,b\n8,8,c\"\n"
            printf "%.*f,%.17g,p\n", i % 12, 200 * rand() - 100, rand()
        }
    }' >table.csv
}

test_rows_are_the_same_on_any_threads_and_vectors() {
    make_table
    ORTHANT_SIMD=baseline orq -j 1 --nearest 1 --no-self table.csv --distance >expected
    [ "$(wc -l <expected)" = 150003 ]
    orq -j 3 --nearest 1 --no-self table.csv --distance | cmp - expected
    sed 's/$/\r/' table.csv | gzip -1 | orq -j 2 --nearest 1 --no-self --distance | cmp - expected
}

test_echoed_records_are_whole_across_blocks() {
    make_table
    mortonize -j 3 --domain -100:100 -a table.csv | sed 's/,[0-9]*$//; s/,key$//' >echoed
    grep -v '^#' table.csv | cmp - echoed
}

test_a_late_fault_names_its_line() {
    make_table
    sed '140000s/^/x/' table.csv >faulty.csv
    refuses 1 'faulty.csv:140000:' orq -q -j 3 --nearest 1 faulty.csv
    sed '140000s/^[^,]*/500/' table.csv >far.csv
    refuses 1 'far.csv:140000:' mortonize -q -j 3 --domain -100:100 far.csv -o out
    gzip -1 <table.csv | head -c 1500000 >cut.gz
    refuses 1 truncated orq -q -j 3 --nearest 1 cut.gz
}

test_names_give_the_distances_of_numbers() {
    awk 'BEGIN {
        srand(2)
        for (i = 0; i < 100000; i++)
            print i % 30000, int(rand() * 30000), int(rand() * 100) / 4
    }' >numbers
    sed 's/^\([0-9]*\) \([0-9]*\)/vertex_\1 vertex_\2/' numbers >names
    sssp -j 1 -s 0 numbers | cut -d ' ' -f 1,2 >expected
    sssp -j 3 -s vertex_0 names | cut -d ' ' -f 1,2 | sed 's/vertex_//' | sort -n | cmp - expected
}

test_gzip_is_one_stream_and_the_same_on_any_threads() {
    for format in nrrd text; do
        set -- eikonal -n 600,600 --source 0.1,0.2 -f $format
        "$@" -j 1 -o one.gz
        "$@" -j 3 -o three.gz
        cmp one.gz three.gz
        "$@" -o plain
        gzip -dc three.gz | cmp - plain
        [ "$(gzip -l three.gz | awk 'END { print $2 }')" = "$(wc -c <plain)" ]
    done
}

test_a_march_is_unpacked_alike_on_any_threads() {
    printf '0.5 0.5 0.5\n0.41 0.63 0.5\n' >sources
    for labels in '' --labels; do
        set -- eikonal -n 90,80,20 --domain 0:1 --sources sources --max-time 0.4 $labels
        "$@" -j 1 -o one.nrrd
        "$@" -j 3 | cmp - one.nrrd
    done
}

test_idle_threads_spin_only_briefly() {
    [ -n "$(configured STATIC_OPENMP)" ] || skip "built without a static libgomp"
    unset OMP_WAIT_POLICY
    OMP_DISPLAY_ENV=verbose cpt --version 2>&1 | grep -q "GOMP_SPINCOUNT = '3000'"
}

run_tests
