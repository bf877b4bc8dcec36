# shellcheck shell=sh
# What the benchmarks share. Each runs in a scratch folder, with the tools and its own helpers on
# its PATH, and prints Markdown tables for docs/performance.md.
# Packages: g++ time
set -eu

: "${RUNS:=3}"
ROOT=$(pwd)
DATA=${ORTHANT_TEST_DATA:-$ROOT/../shared/data}
PATH=$BUILD/bin:$BUILD/bench:$PATH
SCRATCH=$(mktemp -d)
trap 'rm -rf "$SCRATCH"' EXIT
trap 'exit 1' INT TERM

die() {
    echo "bench: $*" >&2
    exit 1
}

[ ! -d "$DATA" ] || DATA=$(cd "$DATA" && pwd)
cd "$SCRATCH"

needs_data() {
    [ -d "$DATA" ] || die "set ORTHANT_TEST_DATA to the folder of real inputs"
}

# wanted NAME: is this case among those in $CASES? Without that, all are.
wanted() {
    case " ${CASES:-$1} " in
    *" $1 "*) ;;
    *) return 1 ;;
    esac
}

# calc EXPRESSION
calc() {
    awk "BEGIN { printf \"%.17g\\n\", $1 }"
}

# once NAME COMMAND...: runs it, and keeps the key=value lines of its stderr under NAME.
once() {
    name=$1
    shift
    /usr/bin/time -f 'whole_seconds=%e\npeak_kb=%M' "$@" >/dev/null 2>>"$name.log" ||
        die "$* failed: $(tail -n 5 "$name.log")"
}

# measure NAME COMMAND...: likewise, afresh and $RUNS times.
measure() {
    : >"$1.log"
    for _ in $(seq "$RUNS"); do
        once "$@"
    done
}

# median NAME KEY
median() {
    sed -n "s/^$2=//p" "$1.log" | sort -g | awk '{ all[NR] = $0 } END { print all[int((NR + 1) / 2)] }'
}

# agree NAME KEY LIMIT: stops unless the value is there and at most LIMIT.
agree() {
    value=$(median "$1" "$2")
    awk -v value="$value" -v limit="$3" 'BEGIN { exit !(value ~ /^[0-9]/ && value + 0 <= limit + 0) }' ||
        die "the answers differ: $1 has $2=$value, over $3"
}

# heading TITLE OURS THEIRS
heading() {
    printf '\n| %s | %s, s | %s, s | ratio | whole command, s | peak MB |\n' "$1" "$2" "$3"
    echo '| --- | ---: | ---: | ---: | ---: | ---: |'
}

# compare LABEL OURS THEIRS: a row for two measurements.
compare() {
    awk -v label="$1" \
        -v ours="$(median "$2" compute_seconds)" -v theirs="$(median "$3" compute_seconds)" \
        -v our_whole="$(median "$2" whole_seconds)" -v their_whole="$(median "$3" whole_seconds)" \
        -v our_peak="$(median "$2" peak_kb)" -v their_peak="$(median "$3" peak_kb)" 'BEGIN {
        printf "| %s | %.3g | %.3g | **%.1f** | %.2f / %.2f | %d / %d |\n", label, ours, theirs,
            theirs / ours, our_whole, their_whole, our_peak / 1024, their_peak / 1024
    }'
}
