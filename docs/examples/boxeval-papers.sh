#!/bin/sh
# Repeats the experiments of boxeval's two papers, as Markdown tables, and fails if a counter is
# beyond its bound or grows faster. TREE_SIZES and SKEWER_SIZES are the numbers of boxes.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

UNIFORM='function uniform() { state = state * 48271 % 2147483647; return state / 2147483647 }'

# points DIM LO HI
points() {
    awk -v dim="$1" -v lo="$2" -v hi="$3" -v state=20090116 "$UNIFORM"'
        BEGIN {
            for (i = 1; i <= 10000 * dim; i++)
                printf "%.9f%s", lo + (hi - lo) * uniform(), i % dim ? " " : "\n"
        }'
}

# supports EXPERIMENT DIM COUNT: nested, nested along one axis each, or random, in [-1, 1]^d.
supports() {
    awk -v experiment="$1" -v dim="$2" -v n="$3" -v state=20111001 "$UNIFORM"'
        BEGIN {
            k = n / dim
            for (i = 0; i < n; i++) {
                lows = highs = ""
                for (axis = 0; axis < dim; axis++) {
                    b = 1 - (experiment == 1 ? (i + 1) / (n + 1) : (axis == int(i / k)) * (i % k + 1) / (k + 1))
                    a = -b
                    if (experiment == 3) {
                        a = 2 * uniform() - 1
                        b = 2 * uniform() - 1
                    }
                    lows = lows sprintf("%.12f ", a < b ? a : b)
                    highs = highs sprintf("%.12f ", a < b ? b : a)
                }
                print lows highs 1
            }
        }'
}

# grows_within_bound N_COLUMN FIRST LAST: prints rows.txt. Its columns from FIRST to LAST are
# counts over their bound, so one factor of log n too many would make them grow as log n does.
grows_within_bound() {
    awk -F '|' -v size="$1" -v first="$2" -v last="$3" '
        { print }
        NR == 1 { split($0, least, "|") }
        {
            allowed = (log($(size + 1)) / log(least[size + 1])) ^ 0.75
            for (i = first + 1; i <= last + 1; i++)
                if ($i > allowed * least[i]) {
                    print "column " i - 1 " grows beyond its bound" >"/dev/stderr"
                    failed = 1
                }
        }
        END { exit failed }' rows.txt
}

# tree_row EXPERIMENT DIM COUNT
tree_row() {
    supports "$@" >terms.txt
    points "$2" -1 1 | boxeval -m tree --stats terms.txt 2>stats.txt >/dev/null
    echo 0 0 0 | boxeval -m tree --stats -d "$2" terms.txt 2>&1 >/dev/null | sed 's/^/centre_/' >>stats.txt
    awk -F = -v experiment="$1" -v dim="$2" -v n="$3" '
        { stat[$1] = $2 }
        END {
            split("Nadd Ncontains Nintscts Ntotinsrt Nnodes Neval NPcont centre_Neval centre_NPcont", names, " ")
            printf "| %d | %d | %d |", experiment, dim, n
            for (i = 1; i <= 9; i++) {
                share = stat[names[i]] / ((i <= 5 ? n : 1) * (log(n) / log(2)) ^ dim)
                printf " %.3f |", share
                failed = failed || !(share > 0 && share <= 4)
            }
            print ""
            exit failed
        }' stats.txt
}

# skewer_row DIM COUNT
skewer_row() {
    awk -v dim="$1" -v count="$2" -v seed="$2" -f "$here/subdivision.awk" >boxes.txt
    points "$1" 0 1 | boxeval --locate -m skewer --stats -d "$1" boxes.txt 2>stats.txt >found.txt
    if grep -q -e -1 found.txt; then
        echo "the subdivision has a gap" >&2
        exit 1
    fi
    awk -F = -v dim="$1" '
        { stat[$1] = $2 }
        END {
            split(dim == 2 ? "5 3.2 7 7.5" : dim == 3 ? "13 1.5 21 4.8" : "22 0.72 42 2.4", line, " ")
            power = (log(stat["terms"]) / log(10)) ^ dim
            average = line[1] + line[2] * power
            greatest = line[3] + line[4] * power
            printf "| %d | %d | %d | %.1f | %.1f | %d | %.0f |\n", dim, stat["terms"], stat["nodes"],
                stat["average_comparisons"], average, stat["greatest_comparisons"], greatest
            exit !(stat["average_comparisons"] > 0 && stat["average_comparisons"] <= 1.5 * average)
        }' stats.txt
}

printf '\n| experiment | d | n | Nadd | Ncontains | Nintscts | Ntotinsrt | Nnodes | Neval | NPcont |'
printf ' Neval at 0 | NPcont at 0 |\n| --- | --- |'
echo ' ---: | ---: | ---: | ---: | ---: | ---: | ---: | ---: | ---: | ---: |'
for experiment in 1 2 3; do
    for dim in 2 3; do
        for count in ${TREE_SIZES:-120 1200 12000}; do
            tree_row "$experiment" "$dim" "$count"
        done >rows.txt
        grows_within_bound 3 4 10
    done
done

printf '\n| d | n | nodes | average | the paper | greatest | the paper |\n'
echo '| --- | ---: | ---: | ---: | ---: | ---: | ---: |'
for dim in 2 3 4; do
    for count in ${SKEWER_SIZES:-20 100 500}; do
        skewer_row "$dim" "$count"
    done
done
