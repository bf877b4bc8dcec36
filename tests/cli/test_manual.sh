# shellcheck shell=sh
# The examples of every man page work as printed.
. tests/cli/lib.sh

test_examples_print_what_they_show() {
    needs_png
    for page in "$ROOT"/man/*.[157]; do
        case $page in *-mpi.1 | */orthant-*.1) continue ;; esac # their own tests run those
        mkdir "$(basename "$page")"
        (cd "$(basename "$page")" && run_examples "$page")
    done
}

options_in_help() {
    "$1" --help | sed -n 's/^  \(-., \)\{0,1\}\(--[a-z0-9-]*\).*/\1 \2/p' | tr -s ', ' '\n' | grep . |
        sort -u
}

# Those in the tag of a paragraph, as opposed to a passing mention.
options_described_in() {
    sed -n '/^\.TP/{n;p;}' "$1" | sed -e 's/\\-/-/g' -e 's/\\f./ /g' | tr -cs 'A-Za-z0-9-' '\n' |
        grep -x -e '-[A-Za-z]' -e '--[a-z].*' | sort -u
}

# The help is printed from the option tables, so it stands for them.
test_help_and_manual_have_the_same_options() {
    options_described_in "$ROOT/man/orthant.7" >shared.txt
    for program in "$BUILD"/bin/*; do
        tool=$(basename "$program")
        case $tool in *-mpi) continue ;; esac # they have their twins' options
        options_in_help "$tool" | tee -a any.txt >help.txt
        options_described_in "$ROOT/man/$tool.1" >own.txt
        case $tool in orthant-*) cmp help.txt own.txt && continue ;; esac # they share none
        cat own.txt shared.txt | grep -vxFf - help.txt && fail "$tool(1) does not describe those"
        grep -vxFf help.txt own.txt && fail "$tool does not have those"
        for method in $("$tool" --method list); do
            sed 's/\\-/-/g' "$ROOT/man/$tool.1" | grep -qw -e "$method" || fail "$tool(1) lacks $method"
        done
    done
    ! grep -vxFf any.txt shared.txt
}

run_tests
