# shellcheck shell=sh
# How each tool ends when it is interrupted, or its output cannot go anywhere.
. tests/cli/lib.sh

# for_each_tool FUNCTION: calls it with an input file, and a command that lacks only that file and
# prints more than a pipe holds.
for_each_tool() {
    random_points 1 20000 2 0 1 >points.txt
    awk '{ print NR, NR + 1, $1 }' points.txt >edges.txt
    echo '0 0 1 1 0.123456789' >terms.txt
    echo '0 0' | cpt -n 99 --domain 1:2 -o speed.nrrd
    thbfit -e 'x*y' --cells 1 -o spline.thb
    "$1" points.txt cpt -f text
    "$1" speed.nrrd eikonal --source 1,1 -f text
    "$1" points.txt orq --nearest 1
    "$1" edges.txt sssp -s 1
    "$1" points.txt boxeval terms.txt
    "$1" points.txt thbfit --eval spline.thb
    "$1" points.txt mortonize
}

# The tool has opened its output by the time that it opens the FIFO.
is_interrupted() {
    input=$1
    shift
    for signal in INT TERM HUP; do
        env --default-signal "$@" slow -o out/result &
        exec 3>slow
        head -c 5000 "$input" >&3
        [ -n "$(find out -type f ! -name result)" ] || fail "$1 has no output open"
        kill -s "$signal" $!
        wait $! && fail "$1 survived SIG$signal"
        exec 3>&-
        prints result ls -A out
        prints old cat out/result
    done
}

test_a_signal_keeps_the_old_file_and_leaves_no_other() {
    env --default-signal true 2>/dev/null || skip "env cannot restore signals"
    mkfifo slow
    mkdir out
    echo old >out/result
    for_each_tool is_interrupted
}

test_the_signals_of_schedulers_leave_no_file() {
    env --default-signal true 2>/dev/null || skip "env cannot restore signals"
    mkfifo slow
    mkdir out
    for signal in QUIT USR1 USR2 ALRM XCPU; do
        sh -c 'ulimit -c 0; exec env --default-signal mortonize slow -o out/result' &
        exec 3>slow
        kill -s "$signal" $!
        wait $! && fail "mortonize survived SIG$signal"
        exec 3>&-
        [ -z "$(ls -A out)" ] || fail "SIG$signal left a file"
    done
}

test_a_closed_stream_does_not_become_the_output() {
    echo 0 >point
    orq --progress --nearest 1 point -o result 2>&-
    prints '0 0' cat result
    refuses 1 'stdin: cannot read' sh -c 'orq --nearest 1 -o result <&-'
    refuses 1 'stdout: cannot write' sh -c 'orq --nearest 1 point >&-'
    prints '0 0' cat result
}

test_a_replaced_file_keeps_its_owner() {
    echo old >result
    chown 4321:8765 result 2>/dev/null || skip "files cannot be given away"
    chmod 640 result
    echo 0 | orq --nearest 1 -o result
    prints '4321 8765 640' stat -c '%u %g %a' result
}

test_limits_on_threads() {
    needs_plain_build
    knot knot.obj
    OMP_THREAD_LIMIT=1 cpt --stats -j 3 -n 4 knot.obj 2>&1 >/dev/null | grep -qx threads=1
    cpt -n 24 knot.obj >expected
    random_points 1 40000 3 0 1 >points.txt
    for size in 16K 128K; do
        OMP_STACKSIZE=$size cpt -j 3 -n 24 knot.obj | cmp - expected
        OMP_STACKSIZE=$size orq -j 3 --nearest 3 points.txt >/dev/null
        OMP_STACKSIZE=$size thbfit -j 3 points.txt >/dev/null
        OMP_STACKSIZE=$size eikonal -j 3 -n 40,40,40 --speed 1+x --source 0,0,0 >/dev/null
    done
}

runs_out_of_space() {
    input=$1
    shift
    refuses 1 '/dev/full: cannot write: No space left' "$@" "$input" -o /dev/full
    # shellcheck disable=SC2016 # for the inner shell
    refuses 1 'stdout: cannot write: No space left' sh -c '"$@" >/dev/full' sh "$@" "$input"
}

test_a_full_device_is_an_error() {
    for_each_tool runs_out_of_space
}

passes_the_size_limit() {
    input=$1
    shift
    # shellcheck disable=SC2016 # for the inner shell
    refuses 1 'File too large' sh -c 'ulimit -f 8 && "$@"' sh "$@" "$input" -o out/result
    [ -z "$(ls -A out)" ] || fail "$1 left a file"
}

test_a_file_past_the_size_limit_is_removed() {
    needs_plain_build # the limit would cut short a file that TSan maps for itself
    mkdir out
    for_each_tool passes_the_size_limit
}

loses_its_reader() {
    input=$1
    shift
    [ "$("$@" "$input" | wc -c)" -gt 100000 ] || fail "$1 prints too little to notice"
    "$@" "$input" 2>said | head -n 1 >/dev/null
    (trap '' PIPE && { "$@" "$input" || echo "status $?" >&2; } 2>>said | head -n 1 >/dev/null)
    [ ! -s said ] || fail "$(cat said)"
}

test_a_closed_pipe_is_silent() {
    for_each_tool loses_its_reader
}

# shellcheck disable=SC2016 # the name must stay as it is
takes_an_odd_name() {
    input=$1 odd='$(touch ran);`touch ran` "|&%s%n.gz'
    shift
    gzip -c "$input" >"in $odd"
    "$@" "$input" >expected.txt
    "$@" "in $odd" -o "out $odd"
    gzip -dc "out $odd" | cmp - expected.txt
    refuses 1 '%s%n.gz: cannot open' "$@" "no $odd"
    [ ! -e ran ] || fail "$1 gave a name to a shell"
}

test_no_name_reaches_a_shell() {
    for_each_tool takes_an_odd_name
}

run_tests
