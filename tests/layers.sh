#!/bin/sh
# Fails if a file of the library includes from a layer that is not below its own.
status=0
for folder in lib/*/; do
    own=$(basename "$folder")
    case $own in
    include) allowed=none ;;
    base) allowed=base ;;
    data) allowed='base\|data' ;;
    expr) allowed='base\|data\|io\|expr' ;;
    *) allowed="base\\|data\\|$own" ;;
    esac
    if grep -rn '^#include "[a-z]*/' "$folder" | grep -v "#include \"\\($allowed\\)/"; then
        status=1
    fi
done
exit $status
