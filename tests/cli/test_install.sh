# shellcheck shell=sh
# Installing, using what was installed, and configure's messages.
. tests/cli/lib.sh

test_install_use_and_uninstall() {
    needs_plain_build
    set -- -s -C "$ROOT" BUILD="${BUILD#"$ROOT"/}" DESTDIR="$PWD/stage" prefix=/opt/o
    MAKEFLAGS='' make "$@" install
    for file in bin/cpt share/man/man1/cpt.1 share/man/man5/orthant.5; do
        [ -f "stage/opt/o/$file" ] || fail "no $file"
    done
    for header in stage/opt/o/include/orthant/*.h; do
        echo "#include <orthant/$(basename "$header")>"
    done >user.c
    cat >>user.c <<'EOF'
int main(void)
{
    double origin[3] = {0};
    uint32_t first = 0;
    ot_mesh point = {.dim = 2, .corners = 1, 1, 1, origin, &first};
    ot_frame frame = {.dim = 2, .size = {1, 1}, .origin = {3, 4}, .spacing = {1, 1}};
    ot_grid grid;
    return ot_cpt_grid(&grid, &point, &frame, NULL, NULL) ||
           ot_grid_write(&grid, "-", &(ot_write_options){.format = "text"}, NULL);
}
EOF
    # shellcheck disable=SC2046 # lists of words
    $(sed -n 's/^CC = //p' "$BUILD/config.mk") -std=c11 -Istage/opt/o/include -o user user.c \
        -Lstage/opt/o/lib -lorthant $(sed -n 's/^\(LIBRARIES\|OPENMP\) = //p' "$BUILD/config.mk")
    prints 5 ./user
    MAKEFLAGS='' make "$@" uninstall
    [ -z "$(find stage -type f)" ] || fail "uninstall left $(find stage -type f)"
}

test_configure_names_what_is_missing() {
    refuses 1 'C11 compiler.* is missing; install' "$ROOT/configure" --build-dir="$PWD/b" CC=false
    mkdir broken
    echo '#error' >broken/zlib.h
    refuses 1 'zlib is missing.*zlib1g-dev' "$ROOT/configure" --build-dir="$PWD/b" CPPFLAGS="-I$PWD/broken"
    refuses 1 'unknown option' "$ROOT/configure" --prefx=/usr
}

run_tests
