# shellcheck shell=sh
# Whole commands beside the first release, taking turns. $RELEASED may name a folder that holds that
# release's tools; else they are built from the repository's history.
. tests/bench/common.sh
needs_data

if [ -z "${RELEASED:-}" ]; then
    mkdir released
    git -C "$ROOT" archive 1640c0d | tar -x -C released
    MAKEFLAGS='' make -s -C released -j "$(nproc)" >/dev/null
    RELEASED=$PWD/released/build/bin
fi

# take_turns NAME COMMAND: measures a shell command with both sets of tools, as NAME and NAME-old.
take_turns() {
    for _ in $(seq "$RUNS"); do
        once "$1" sh -c "$2"
        once "$1-old" env PATH="$RELEASED:$PATH" sh -c "$2"
    done
    awk -v command="$2" -v ours="$(median "$1" whole_seconds)" \
        -v theirs="$(median "$1-old" whole_seconds)" -v our_peak="$(median "$1" peak_kb)" \
        -v their_peak="$(median "$1-old" peak_kb)" 'BEGIN {
        gsub(/\|/, "\\|", command)
        printf "| `%s` | %.2f | %.2f | **%.1f** | %d / %d |\n", command, ours, theirs,
            theirs / ours, our_peak / 1024, their_peak / 1024
    }'
}

# points COUNT
points() {
    awk -v count="$1" 'BEGIN {
        srand(1)
        print "x,y,z"
        for (i = 0; i < count; i++)
            printf "%.6f,%.6f,%.6f\n", 100 * rand(), 100 * rand(), 100 * rand()
    }'
}

printf '\n| command | now, s | 0.1, s | ratio | peak MB |\n| --- | ---: | ---: | ---: | ---: |\n'
if wanted text; then
    points 5000000 >5M.csv
    gzip -1 <5M.csv >5M.csv.gz
    take_turns csv 'mortonize --domain 0:100 5M.csv'
    take_turns alone 'mortonize --domain 0:100 5M.csv -j 1 --stats'
    take_turns gzipped 'mortonize --domain 0:100 5M.csv.gz'
fi
if wanted grids; then
    ln -s "$DATA/meshes/spot.obj.gz" .
    take_turns deflate 'cpt -n 256 spot.obj.gz -o x.nrrd.gz'
    take_turns pipe 'cpt -n 256 --band 3h spot.obj.gz | eikonal --init -'
    take_turns cube 'eikonal -n 201,201,201 --source 0,0,0'
    take_turns plane 'eikonal -n 2001,2001 --source 0,0 -j 1'
fi
if wanted points; then
    points 1000000 >1M.csv
    take_turns mesh 'orq --radius 1.2 --distance 1M.csv | sssp -s 0'
    take_turns nearest 'orq --nearest 10 1M.csv -j 1'
fi
if wanted graphs; then
    awk 'BEGIN {
        srand(2)
        for (i = 0; i < 3000000; i++)
            print i % 1000000, int(1e6 * rand()), int(1000 * rand()) + 1
    }' >numbers
    sed 's/^\([0-9]*\) /node_\1 node_/' numbers >names
    take_turns numbers 'sssp -s 0 numbers'
    take_turns names 'sssp -s node_0 names'
fi
if wanted text; then
    printf '\nOne thread reads %.0f MB of that CSV a second.\n' \
        "$(calc "$(wc -c <5M.csv) / 1e6 / $(median alone read_seconds)")"
fi
