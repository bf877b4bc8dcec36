#!/bin/sh
# Usage: circles.sh OBJECT...    Fails if some of these call each other in a circle.
nm -A "$@" | awk '
    { sub(/:.*/, "", $1); sub(/\.([a-z0-9]*\.)?o$/, "", $1) }
    $2 == "U" { uses[++count] = $1 " " $3 }
    $2 ~ /[TDRB]/ { home[$3] = $1 }
    END {
        for (i = 1; i <= count; i++)
            if (split(uses[i], use, " ") && use[2] in home)
                print use[1], home[use[2]]
    }' | sort -u | tsort >/dev/null
