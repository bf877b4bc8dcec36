#!/bin/sh
# Fails if a file of the library, at any depth, includes from a layer that is not below its own.
status=0
for folder in lib/*/; do
    own=$(basename "$folder")
    case $own in
    include | base) below=none ;;
    data | text) below=base ;;
    stream) below='base|text' ;;
    expr) below='base|data|text' ;;
    io) below='base|data|text|stream|contour|render' ;;
    cpt) below='base|data|contour' ;;
    *) below='base|data' ;;
    esac
    if grep -rn '^#include "[^"]*/' "$folder" | grep -Ev "#include \"($own|$below)/"; then
        status=1
    fi
done
exit $status
