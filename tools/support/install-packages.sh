#!/bin/sh
# Installs the Debian packages that the given make goals need and the machine lacks.
# A benchmark or a test names its own in a line "# Packages: ...".
set -eu

named_in() {
    sed -n 's/^# Packages: //p' "$@"
}

needed_by() {
    case $1 in
    check-races | check-clang) echo libcmocka-dev clang libclang-rt-dev libomp-dev ;;
    check* | distcheck) echo libcmocka-dev ;;
    lint* | format) echo libcmocka-dev clang-format clang-tidy shellcheck mandoc mypy pyflakes3 ;;
    fuzz*) echo clang libclang-rt-dev ;;
    converters) echo libgdal-dev libassimp-dev ;;
    every-test) named_in tests/cli/*.sh ;;
    bench) named_in tests/bench/*.sh ;;
    bench-*) named_in tests/bench/common.sh "tests/bench/${1#bench-}.sh" ;;
    esac
}

if ! command -v dpkg-query >/dev/null; then
    echo "deps: this is not Debian; configure will name whatever is missing" >&2
    exit 0
fi

wanted="gcc libc6-dev zlib1g-dev libpng-dev"
[ $# -gt 0 ] || set -- check
for goal; do
    wanted="$wanted $(needed_by "$goal")"
done

set --
for package in $wanted; do
    dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null | grep -qx installed ||
        set -- "$@" "$package"
done
[ $# -gt 0 ] || exit 0

as_root=
if [ "$(id -u)" != 0 ]; then
    as_root=sudo
    if ! command -v sudo >/dev/null; then
        echo "deps: as root, run: apt-get install $*" >&2
        exit 1
    fi
fi
echo "deps: installing $*"
$as_root apt-get update -qq
$as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends "$@"
