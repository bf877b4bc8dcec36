# shellcheck shell=sh
# The examples of every man page work as printed.
. tests/cli/lib.sh

test_examples_print_what_they_show() {
    needs_png
    for page in "$ROOT"/man/*.[157]; do
        case $page in *-mpi.1) continue ;; esac # test_mpi.sh runs those
        mkdir "$(basename "$page")"
        (cd "$(basename "$page")" && run_examples "$page")
    done
}

test_every_option_and_method_is_in_the_manual() {
    for program in "$BUILD"/bin/*; do
        tool=$(basename "$program")
        case $tool in *-mpi) continue ;; esac # they have their twins' options
        sed 's/\\-/-/g' "$ROOT/man/$tool.1" "$ROOT/man/orthant.7" >manual.txt
        "$tool" --help | sed -n 's/^  \(-., \)\{0,1\}\(--[a-z0-9-]*\).*/\2/p' >names.txt
        "$tool" --method list >>names.txt
        while read -r name; do
            grep -q -w -e "$name" manual.txt || fail "$tool(1) does not mention $name"
        done <names.txt
    done
}

run_tests
