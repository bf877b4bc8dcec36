#!/bin/sh
# Usage: run.sh BUILD TEST...
# Runs unit tests and shell tests, which both speak TAP, side by side; shows what failed; and
# ends with the totals. For another processor's programs, set EMULATOR to a command that runs them.
set -u

if [ "$1" = --one ]; then
    log=$LOGS/$(basename "$2").log
    case $2 in
    *.sh) sh "$2" ;;
    *) CMOCKA_MESSAGE_OUTPUT=TAP ${EMULATOR:-} "$2" ;;
    esac >"$log" 2>&1 </dev/null || grep -q '^not ok' "$log" ||
        echo "not ok - $2 ended abnormally" >>"$log"
    grep -q '^\(not \)\{0,1\}ok' "$log" || echo "not ok - $2 ran no test" >>"$log"
    exit 0
fi

BUILD=$(cd "$1" && pwd)
LOGS=$BUILD/logs
if [ -n "${EMULATOR:-}" ]; then
    for program in "$BUILD"/bin/* "$BUILD"/faulty/* "$BUILD"/replay/*; do
        wrapper=$BUILD/emulated/${program#"$BUILD"/}
        mkdir -p "${wrapper%/*}"
        printf '#!/bin/sh\nexec %s "%s" "$@"\n' "$EMULATOR" "$program" >"$wrapper"
        chmod +x "$wrapper"
    done
    cp "$BUILD/config.mk" "$BUILD/emulated"
    BUILD=$BUILD/emulated
fi
export BUILD LOGS
export OMP_WAIT_POLICY=passive # a waiting thread must not take the core of another test
shift
rm -rf "$LOGS"
mkdir -p "$LOGS"
printf '%s\n' "$@" | grep -v _mpi | xargs -r -n 1 -P "$(getconf _NPROCESSORS_ONLN)" sh "$0" --one
# Ranks wait for each other thousands of times, and crawl if anything else wants their cores.
printf '%s\n' "$@" | grep _mpi | xargs -r -n 1 sh "$0" --one

awk '
    function report() {
        if (name != "")
            printf "%-5s %s (%d)\n%s%s", failed_here ? "FAIL" : "ok", name, count, skips,
                failed_here ? details : ""
    }
    FNR == 1 {
        report()
        name = FILENAME
        gsub(/.*\/|\.log$/, "", name)
        count = failed_here = 0
        details = skips = ""
    }
    /^(not )?ok.*# SKIP/ { skipped++; sub(/^(not )?ok[ 0-9-]*/, ""); skips = skips "      " $0 "\n"; next }
    /^ok/ { passed++; count++; next }
    /^not ok/ { failed++; failed_here = 1; count++ }
    { details = details "      " $0 "\n" }
    END {
        report()
        printf "%d passed, %d failed%s\n", passed, failed, skipped ? ", " skipped " skipped" : ""
        exit failed > 0 || passed == 0
    }
' "$LOGS"/*.log
