# shellcheck shell=sh
# Reading and writing numbers, beside strtod and printf("%.17g").
. tests/bench/common.sh

heading "two million numbers" Orthant libc
for job in read write; do
    for digits in 17 7; do
        measure ours text_numbers "$job" ours "$digits"
        measure libc text_numbers "$job" libc "$digits"
        [ "$(median ours checksum)" = "$(median libc checksum)" ] || die "the numbers differ"
        compare "$job, $digits digits" ours libc
    done
done
