# shellcheck shell=sh
# What the shell tests share. A test is a function named test_*, and its file ends with run_tests.
# Each runs under `set -e` in an empty folder of its own, with the tools on its PATH.

ROOT=$(pwd)
PATH=$BUILD/bin:$PATH
DATA=${ORTHANT_TEST_DATA:+$(cd "$ORTHANT_TEST_DATA" && pwd)}
PYTHON=/usr/bin/python3 # Debian's, which sees Debian's packages
LC_ALL=C
export LC_ALL
SKIPPED=77

run_tests() {
    scratch=$(mktemp -d)
    trap 'rm -rf "$scratch"' EXIT
    # shellcheck disable=SC2013 # the names are single words
    for name in $(sed -n 's/^\(test_[a-z0-9_]*\)() {$/\1/p' "$0"); do
        mkdir "$scratch/$name"
        (
            set -e
            cd "$scratch/$name"
            "$name"
        ) >"$scratch/log" 2>&1
        case $? in
        0) echo "ok - $name" ;;
        "$SKIPPED") echo "ok - $name # SKIP $(tail -n 1 "$scratch/log")" ;;
        *) echo "not ok - $name" && sed 's/^/# /' "$scratch/log" ;;
        esac
    done
}

fail() {
    echo "$*" >&2
    exit 1
}

skip() {
    echo "$*"
    exit "$SKIPPED"
}

needs_data() {
    [ -n "$DATA" ] || skip "ORTHANT_TEST_DATA is not set"
}

needs_command() {
    command -v "$1" >/dev/null || skip "$1 is not installed"
}

needs_python() {
    "$PYTHON" -c "import $1" 2>/dev/null || skip "Python has no $1"
}

needs_png() {
    grep -q OT_HAVE_PNG "$BUILD/config.mk" || skip "built without libpng"
}

# configured NAME: a variable that configure set.
configured() {
    sed -n "s/^$1 = *//p" "$BUILD/config.mk"
}

needs_mpi() {
    [ -n "$(configured MPI_TOOLS)" ] || skip "built without MPI"
    needs_command mpirun
    . "$ROOT/tests/local_mpi.sh"
}

# For tests of memory use and under ulimit -v.
needs_plain_build() {
    case $(configured CFLAGS) in *-fsanitize*) skip "not under sanitizers" ;; esac
    [ -z "${EMULATOR:-}" ] || skip "not under an emulator"
}

# prints EXPECTED COMMAND...: it succeeds with exactly this output. EXPECTED may hold \n and \t.
prints() {
    printf '%b\n' "$1" >expected.out
    shift
    "$@" >actual.out || fail "$*: status $?"
    diff expected.out actual.out >&2 || fail "$*: wrong output"
}

# same_numbers TOLERANCE FILE FILE: the same words, except that numbers may differ so much.
same_numbers() {
    awk -v tolerance="$1" -v other="$3" '
        function is_number(word) { return word ~ /^[-+]?[0-9.]+(e[-+]?[0-9]+)?$/ }
        function differ(a, b) {
            return is_number(a) && is_number(b) ? a - b > tolerance || b - a > tolerance : a "" != b ""
        }
        {
            bad = (getline line <other) <= 0 || split(line, words) != NF
            for (i = 1; i <= NF; i++)
                bad = bad || differ($i, words[i])
            if (bad) { print "line " NR ": " $0 " against " line; exit 1 }
        }
        END { if (!bad && (NR == 0 || (getline line <other) > 0)) { print "lengths differ"; exit 1 } }
    ' "$2" >&2 || fail "$2 and $3 differ"
}

# prints_about TOLERANCE EXPECTED COMMAND...
prints_about() {
    tolerance=$1
    printf '%b\n' "$2" >expected.out
    shift 2
    "$@" >actual.out || fail "$*: status $?"
    same_numbers "$tolerance" expected.out actual.out
}

# refuses STATUS PATTERN COMMAND...: it ends with this status and one line that matches.
refuses() {
    expected=$1 pattern=$2 status=0
    shift 2
    "$@" >actual.out 2>message.out || status=$?
    [ "$status" = "$expected" ] || fail "$*: status $status, not $expected: $(cat message.out)"
    [ "$(wc -l <message.out)" = 1 ] || fail "$*: not one line: $(cat message.out)"
    grep -q -e "$pattern" message.out || fail "$*: '$(cat message.out)' lacks '$pattern'"
}

# run_examples PAGE: in an example, "$ " starts a command, "> " continues it, and other lines are its output.
# A page's examples run in order in one folder.
run_examples() {
    sed -n '/^\.SH EXAMPLES/,$p' "$1" | sed -n '/^\.EX/,/^\.EE/p' |
        sed -e '/^\./d' -e 's/\\-/-/g' -e "s/\\\\(aq/'/g" -e 's/\\(ha/^/g' -e 's/\\(ti/~/g' \
            -e 's/\\&//g' -e 's/\\e/\\/g' >examples.txt
    sed -n -e 's/^[$>] //p' -e 's/^>$//p' examples.txt >examples.sh
    [ -s examples.sh ] || fail "$1 has no examples"
    sed -e '/^[$>] /d' -e '/^>$/d' examples.txt >expected.out
    sh -e examples.sh >actual.out || fail "an example of $1 failed"
    diff expected.out actual.out >&2 || fail "an example of $1 prints something else"
}

# random_points SEED COUNT DIM LO HI: the same in every awk.
random_points() {
    awk -v state="$1" -v count="$2" -v dim="$3" -v lo="$4" -v hi="$5" 'BEGIN {
        for (i = -8; i < count * dim; i++) {
            state = state * 48271 % 2147483647
            if (i >= 0)
                printf "%.9g%s", lo + (hi - lo) * state / 2147483647, (i + 1) % dim ? " " : "\n"
        }
    }'
}

# box X0 Y0 Z0 X1 Y1 Z1: an OBJ box facing outward. Several can be joined into one file.
box() {
    for z in "$3" "$6"; do
        printf 'v %s %s %s\n' "$1" "$2" "$z" "$4" "$2" "$z" "$4" "$5" "$z" "$1" "$5" "$z"
    done
    printf 'f %s\n' '-8 -5 -6 -7' '-4 -3 -2 -1' '-8 -7 -3 -4' '-6 -5 -1 -2' '-8 -4 -1 -5' \
        '-7 -6 -2 -3'
}

# Puts a small knot in FILE.
knot() {
    awk -v along=60 -v around=8 -f "$ROOT/docs/examples/trefoil.awk" >"$1"
}
