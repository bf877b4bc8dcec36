# shellcheck shell=sh
# Installing, using what was installed, the tarball, and configure's messages.
# Packages: pkgconf g++
. tests/cli/lib.sh

run_make() {
    MAKEFLAGS='' make -s -C "$ROOT" BUILD="${BUILD#"$ROOT"/}" "$@"
}

test_install_and_uninstall_under_a_staging_folder() {
    needs_plain_build
    run_make DESTDIR="$PWD/a stage" prefix=/opt/o install
    for file in bin/cpt lib/liborthant.a include/orthant/orq.h share/man/man1/cpt.1 \
        share/man/man3/orthant.3 share/bash-completion/completions/orq \
        share/doc/orthant/examples/trefoil.awk; do
        [ -f "a stage/opt/o/$file" ] || fail "no $file"
    done
    grep -qx libdir=/opt/o/lib 'a stage/opt/o/lib/pkgconfig/orthant.pc'
    run_make DESTDIR="$PWD/a stage" prefix=/opt/o uninstall
    [ -z "$(find 'a stage' -type f)" ] || fail "uninstall left $(find 'a stage' -type f)"
}

install_here() {
    needs_plain_build
    needs_command pkg-config
    run_make prefix="$PWD/usr" install
    export PKG_CONFIG_PATH="$PWD/usr/lib/pkgconfig"
}

test_the_c_program_of_the_manual() {
    install_here
    printf '#!/bin/sh\nPATH="%s" exec %s "$@"\n' "$PATH" "$(configured CC)" >usr/bin/cc
    chmod +x usr/bin/cc
    PATH=$PWD/usr/bin:$PATH
    run_examples "$ROOT/man/orthant.3"
    for header in usr/include/orthant/*.h; do
        echo "#include <${header#usr/include/}>" >alone.c
        cc -std=c11 -Wall -Wextra -Wpedantic -Werror -Iusr/include -fsyntax-only alone.c
        grep -q "<${header#usr/include/}>" "$ROOT/man/orthant.3" || fail "orthant(3) lacks $header"
    done
}

# Taking every function's address shows that each is there, with C's linkage.
test_a_cpp_program() {
    compiler=$(configured CC | sed -e 's/g\{0,1\}cc/g++/' -e 's/clang/clang++/')
    needs_command "${compiler%% *}"
    install_here
    {
        (cd usr/include && printf '#include <%s>\n' orthant/*.h)
        echo 'void (*functions[])() = {'
        sed -n 's/^[a-z][a-z0-9_ ]*[ *]\(ot_[a-z0-9_]*\)(.*/\1/p' usr/include/orthant/*.h >names.txt
        sed -n 's/^typedef.*[ *]\(ot_[a-z0-9_]*\)(.*/\1/p' usr/include/orthant/*.h >types.txt
        grep -vxFf types.txt names.txt | sed 's/.*/(void (*)())&,/'
        cat <<'END'
};
int main()
{
    double origin[3] = {};
    uint32_t first = 0;
    ot_mesh point = {2, 1, 1, 1, origin, &first};
    ot_frame frame = {2, {1, 1}, {3, 4}, {1, 1}};
    ot_write_options as_text = {};
    as_text.format = "text";
    ot_grid grid;
    return ot_cpt_grid(&grid, &point, &frame, nullptr, nullptr) ||
           ot_grid_write(&grid, "-", &as_text, nullptr);
}
END
    } >user.cpp
    grep -q ot_cpt_grid, user.cpp
    # shellcheck disable=SC2046 # a list of words
    $compiler -std=c++11 -Wall -Wpedantic -Werror -o user user.cpp $(pkg-config --cflags --libs orthant)
    prints 5 ./user
}

# completions WORD...: what bash offers for the last word.
completions() {
    bash -c '. "$0"; COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
        _orthant "$1" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"; echo "${COMPREPLY[*]}"' \
        "$ROOT/tools/support/completion.bash" "$@"
}

test_bash_completes_options_and_their_values() {
    needs_command bash
    prints '--band --band-number --base' completions cpt --ba
    prints 'blocks brute bvh' completions cpt -m b
    prints 'nii npy nrrd' completions cpt --format n
    prints npy completions sssp -f n
    prints 'f32 f64' completions eikonal --type ''
    prints 'none normal' completions cpt --sign no
    prints yes completions orq --input-header = y
    prints '' completions orq --count poi
    for program in "$BUILD"/bin/*; do
        case $program in */orthant-gdal | */orthant-assimp) continue ;; esac # no option tables
        grep -q "^complete .* ${program##*/}\\b" "$ROOT/tools/support/completion.bash"
    done
}

test_the_tarball_holds_what_git_does() {
    needs_command git
    [ -e "$ROOT/.git" ] || skip "not a clone"
    git -C "$ROOT" ls-files --cached --others --exclude-standard | sort >expected.txt
    run_make dist
    tar -tzf "$BUILD/orthant-$(cpt -V | sed 's/.* //').tar.gz" | sed -e '/\/$/d' -e 's|[^/]*/||' |
        sort >packed.txt
    git -C "$ROOT" ls-files --deleted | cat - packed.txt >present.txt
    git -C "$ROOT" ls-files | grep -vxFf present.txt && fail "those are not in the tarball"
    grep -vxFf expected.txt packed.txt && fail "those should not be in the tarball"
    grep -qx configure packed.txt
}

test_configure_names_what_is_missing() {
    refuses 1 'C11 compiler.* is missing; install' "$ROOT/configure" --build-dir="$PWD/b" CC=false
    mkdir broken
    echo '#error' >broken/zlib.h
    refuses 1 'zlib is missing.*zlib1g-dev' "$ROOT/configure" --build-dir="$PWD/b" CPPFLAGS="-I$PWD/broken"
    refuses 1 'unknown option' "$ROOT/configure" --prefx=/usr
}

run_tests
