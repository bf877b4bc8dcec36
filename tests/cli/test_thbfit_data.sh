# shellcheck shell=sh
# shellcheck disable=SC2016 # the dollars are awk's
. tests/cli/lib.sh

BUMP='0.5 * sin(3 * $1) * cos(2 * $2) + exp(-(($1 - 0.6) ^ 2 + ($2 - 0.4) ^ 2) / 0.01)'

stat_of() {
    sed -n "s/^$1=//p" stats
}

# samples COUNT DIM FORMULA NOISE: uniform noise of that standard deviation
samples() {
    random_points 1 "$1" "$2" 0 1 | awk "BEGIN { srand(1) } { print \$0, $3 + $4 * sqrt(12) * (rand() - 0.5) }"
}

# rms_below LIMIT SPLINE DIM FORMULA
rms_below() {
    random_points 2 2000 "$3" 0.02 0.98 | thbfit --eval -a "$2" |
        awk "{ sum += (\$NF - ($4)) ^ 2 } END { print sqrt(sum / NR); exit !(sum / NR <= $1 ^ 2) }" >rms ||
        fail "the RMS error is $(cat rms), above $1"
}

test_noise_is_smoothed_and_exact_data_followed() {
    samples 10000 2 "$BUMP" 0.1 | thbfit --stats -o f.thb 2>stats
    rms_below 0.02 f.thb 2 "$BUMP"
    prints_about 0.01 0.1 stat_of validation_rms
    samples 10000 2 "$BUMP" 0 | thbfit --smoothing auto -o f.thb
    rms_below 0.001 f.thb 2 "$BUMP"
    samples 3000 3 'sin(3 * $1) * $2 + $3 ^ 2' 0.1 | thbfit -o f.thb
    rms_below 0.04 f.thb 3 'sin(3 * $1) * $2 + $3 ^ 2'
}

test_a_narrow_peak_and_a_short_table_are_followed() {
    awk 'BEGIN { for (i = 0; i <= 1500; i++) print i, (i - 333) ^ 2 < 400 ? exp(-(i - 333) ^ 2 / 6) : 0 }' | thbfit -o f.thb
    echo 333 | prints_about 0.01 1 thbfit --eval f.thb
    printf '%s\n' 1 2 4 8 30 90 400 2000 | awk '{ print $1, 8 / $1 }' | thbfit -o f.thb
    printf '1\n2\n8\n' | prints_about 0.02 '8\n4\n1' thbfit --eval f.thb
}

test_a_stray_row_spoils_nothing() {
    for stray in '-3000 -900 0' '0.999 0.999 -9999'; do
        { samples 3000 2 'sin(5 * $1) * cos(4 * $2)' 0 && echo "$stray"; } | thbfit -o f.thb
        echo 0.3 0.2 | prints_about 0.02 0.69496 thbfit --eval f.thb
    done
}

test_one_axis_is_refined_alone_in_any_unit() {
    samples 3000 2 'sin(200 * $1) * (1 + $2)' 0 >data
    thbfit data -o f.thb
    rms_below 0.02 f.thb 2 'sin(200 * $1) * (1 + $2)'
    awk '{ printf "%s %.17g %s\n", $1, 1024 * $2, $3 }' data | thbfit | grep -v '^domain' >scaled
    grep -v '^domain' f.thb | cmp - scaled
}

test_planes_are_reproduced() {
    random_points 1 40 2 0 1 | awk '{ printf "%s %s %.17g\n", $1, $2, 3 * $1 - 2 * $2 }' >data
    for degree in 1 2 3 4 5; do
        thbfit -p "$degree" --domain 0:1 --smoothing 100 data -o f.thb
        rms_below 1e-9 f.thb 2 '3 * $1 - 2 * $2'
    done
}

test_every_degree_meets_a_tolerance() {
    samples 150 2 "$BUMP" 0.05 >data
    cut -d ' ' -f 3 data >exact
    for degree in 1 2 4; do
        thbfit -p "$degree" --tolerance 1e-3 data | thbfit --eval -d 2 - data >fitted
        same_numbers 1e-3 exact fitted
    done
}

test_the_solver_takes_few_steps_on_a_fine_mesh() {
    samples 3000 2 '$1 + $2' 0.1 | thbfit --smoothing 1e9 --cells 128 --max-depth 1 --stats -o f.thb 2>stats
    rms_below 0.01 f.thb 2 '$1 + $2'
    [ "$(stat_of iterations)" -lt 60 ] || fail "$(stat_of iterations) iterations"
    grep -qx 'cells 128 128' f.thb
}

test_gaps_and_parts_of_a_survey() {
    printf 'x,y,z\n0,0,1\n4,0,5\n0,4,9\n4,4,13\n2,2,\n1,1,nan\n' | thbfit -o f.thb 2>said
    grep -q '2 of 6 samples have no value' said
    echo 2 2 | prints_about 1e-9 7 thbfit --eval f.thb
    seq 0 20 | awk '{ print $1, ($1 < 10 ? $1 : 0) }' >data
    thbfit -q --domain 2:6 data | prints_about 1e-9 16 thbfit --integral
    refuses 1 'no values within --domain' thbfit --domain 30:40 data
    printf '0 1\nnan 2\n3 3\n' >data
    refuses 1 'data:2: a coordinate is missing' thbfit data
}

test_weights() {
    printf 'w,t,v\n1,0,0\n3,0,4\n1,1,0\n3,1,4\n0,0.5,99\n' >data
    for column in w 1; do
        thbfit -q --weights "$column" data | prints_about 1e-9 3 thbfit --integral
    done
    echo -1,2,2 >>data
    refuses 1 'data:7: the weight -1 is negative' thbfit -q --weights w data
}

test_bounds_hold_everywhere() {
    samples 1000 2 '($1 + $2 > 1)' 0 >data
    thbfit --bounds 0:1 --max-depth 3 data -o f.thb
    thbfit --eval f.thb -n 300 -f text | awk '$1 < -1e-12 || $1 > 1 + 1e-12 { exit 1 }'
    rms_below 0.15 f.thb 2 '($1 + $2 > 1)'
    refuses 1 'bounds exclude 1000 of' thbfit --bounds 2: data
    refuses 2 'LO < HI' thbfit --bounds 1:0 data
}

test_far_from_the_samples_there_is_no_value() {
    printf '0 0 1\n1 0 1\n0 1 1\n10 10 1\n' | thbfit --max-distance 2 -o f.thb
    printf '2.9 0\n3.1 0\n9 9\n' | prints '1\nnan\n1' thbfit --eval --digits 6 f.thb
}

test_no_trench_is_dug_between_soundings() {
    needs_data
    needs_plain_build
    thbfit "$DATA/scattered/baja-bathymetry.xyz.gz" | thbfit --eval - -n 600 -f text |
        awk '$1 < -8500 || $1 > 4000 { exit 1 }'
}

test_a_tight_tolerance_leaves_no_dimples_between_the_samples() {
    awk 'BEGIN { for (i = 0; i <= 20; i++) for (j = 0; j <= 20; j++) print i / 5, j / 5, i * i / 25 + 2 * j }' |
        thbfit --tolerance 1e-5 -o f.thb
    echo 2.9 1.1 | prints_about 1e-5 19.41 thbfit --eval f.thb
}

run_tests
