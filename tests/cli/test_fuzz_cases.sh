# shellcheck shell=sh
. tests/cli/lib.sh

test_the_fuzzers_seeds_and_findings() {
    sh "$ROOT/tests/fuzz/cases.sh" cases
    for source in "$ROOT"/tests/fuzz/fuzz_*.c; do
        target=$(basename "$source" .c)
        for input in "cases/${target#fuzz_}"/*; do
            "$BUILD/replay/$target" "$input" || fail "$input"
        done
    done
}

run_tests
