# shellcheck shell=bash
# Bash completion for Orthant's tools. It reads their help, which is made from their option tables.

# _orthant_words TOOL PREVIOUS CURRENT: the words that may come here; none for a file name.
_orthant_words() {
    case $2 in
    -m | --method) echo auto list && "$1" --method list ;;
    -f | --format) echo list && "$1" --format list ;;
    *) "$1" --help | awk -v previous="$2" -v current="$3" '
        /^  (-., )?--/ {
            short = sub(/,$/, "", $1)
            name = $(1 + short)
            value = $(2 + short)
            if ((previous == $1 || previous == name) && value ~ /^[a-z0-9]+(\|[a-z0-9]+)+$/)
                choices = value
            names = names " " name
        }
        END { print gsub(/\|/, " ", choices) ? choices : current ~ /^-/ ? names : "" }' ;;
    esac
}

_orthant() {
    local current=$2 previous=$3
    # Bash makes three words of --name=value.
    [[ $previous != = ]] || previous=${COMP_WORDS[COMP_CWORD - 2]}
    mapfile -t COMPREPLY < <(
        compgen -W "$(_orthant_words "$1" "$previous" "$current" 2>/dev/null)" -- "$current" | sort -u
    )
}

complete -o default -F _orthant cpt eikonal orq sssp boxeval thbfit mortonize cpt-mpi eikonal-mpi
