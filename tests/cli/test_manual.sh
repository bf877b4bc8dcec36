# shellcheck shell=sh
# The examples of every man page work as printed.
. tests/cli/lib.sh

# In an example, "$ " starts a command, "> " continues it, and other lines are its output.
# A page's examples run in order in one folder.
run_examples() {
    sed -n '/^\.SH EXAMPLES/,$p' "$1" | sed -n '/^\.EX/,/^\.EE/p' |
        sed -e '/^\./d' -e 's/\\-/-/g' -e "s/\\\\(aq/'/g" -e 's/\\(ha/^/g' -e 's/\\(ti/~/g' \
            -e 's/\\&//g' -e 's/\\e/\\/g' >examples.txt
    sed -n 's/^[$>] //p' examples.txt >examples.sh
    [ -s examples.sh ] || fail "$1 has no examples"
    sed '/^[$>] /d' examples.txt >expected.out
    sh -e examples.sh >actual.out || fail "an example of $1 failed"
    diff expected.out actual.out >&2 || fail "an example of $1 prints something else"
}

test_examples_print_what_they_show() {
    needs_png
    for page in "$ROOT"/man/*.[157]; do
        mkdir "$(basename "$page")"
        (cd "$(basename "$page")" && run_examples "$page")
    done
}

test_every_option_and_method_is_in_the_manual() {
    for program in "$BUILD"/bin/*; do
        tool=$(basename "$program")
        sed 's/\\-/-/g' "$ROOT/man/$tool.1" "$ROOT/man/orthant.7" >manual.txt
        "$tool" --help | sed -n 's/^  \(-., \)\{0,1\}\(--[a-z0-9-]*\).*/\2/p' >names.txt
        "$tool" --method list >>names.txt
        while read -r name; do
            grep -q -w -e "$name" manual.txt || fail "$tool(1) does not mention $name"
        done <names.txt
    done
}

run_tests
