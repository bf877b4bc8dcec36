# shellcheck shell=sh
# Packages: python3-numpy time
. tests/cli/lib.sh

ALL_256_BITS=115792089237316195423570985008687907853269984665640564039457584007913129639935

test_the_lectures_worked_values() {
    echo 0.7681 0.0459 0.3912 >point.txt
    for method in $(mortonize --method list); do
        prints 297 mortonize -m "$method" --domain 0:1 -l 3 point.txt
        prints 19010 mortonize -m "$method" --domain 0:1 -l 5 point.txt
    done
    echo 5981 | prints 747 mortonize --parent -d 3 -l 5
    echo 100 | prints '800 801 802 803 804 805 806 807' mortonize --children -d 3 -l 3
    echo 11 | prints '44 45 46 47' mortonize --children -d 2
    echo 26 | prints '13 15 24 25 27 37 48 49' mortonize --neighbors -d 2 -l 3
    echo 31 | prints 30 mortonize --neighbors -d 1 -l 5
    echo 31 | prints 0.984375 mortonize --decode -d 1 -l 5
    echo 533 | prints '0.046875 0.078125 0.296875' mortonize --decode -d 3 -l 5
}

test_faces_and_the_deepest_levels() {
    printf '1 1 1\n0.99999999999999994 1 1\n0 0 0.99999953\n' |
        prints '9223372036854775807\n9223372036854775807\n1317624576693539401' mortonize --domain 0:1
    printf '0 0\n1 1\n1 0\n' >corners.txt
    prints '0\n18446744073709551615\n12297829382473034410' mortonize -l 32 corners.txt
    prints '0\n3\n1' mortonize -l 1 --bit-order low corners.txt
    prints '0\n0\n0' mortonize -l 0 corners.txt
    echo 1 1 | prints "1 1 $ALL_256_BITS" mortonize -a --domain 0:1 -l 128
    echo 0.99999999999999989 | prints 7 mortonize --domain -1000:1 -l 3
    echo 49 | prints 1 mortonize --domain 0:98 -l 1 # 49 * (1 / 98) is below a half
    echo 0 | prints '' mortonize --neighbors -d 3 -l 0
    echo 0 | prints '2 2' mortonize --decode -d 2 -l 0 --domain 0:4,0:1
}

test_the_cube_and_its_report() {
    printf '1 10\n5 11\n2 12\n' >points.txt
    prints '0\n11\n6' mortonize -l 2 points.txt
    prints '0\n14\n7' mortonize -l 2 --stretch points.txt
    mortonize --stats points.txt 2>&1 | grep -qx 'domain=1:5,10:14'
    random_points 1 5000 3 -0.3 7 >points.txt
    mortonize --stats points.txt >keys.txt 2>stats.txt
    mortonize -j 3 --domain "$(sed -n 's/^domain=//p' stats.txt)" points.txt | cmp - keys.txt
    ORTHANT_SIMD=baseline mortonize points.txt | cmp - keys.txt
    printf '2 2\n2 2\n' | prints '0\n0' mortonize --stretch
}

test_sorting_keeps_whole_records_and_ties() {
    printf 'Site;x;y\n"Mill; old";1,5;1\nFarm;0;0\nPond;1,50;1\nWell;0;1\n' >sites.csv
    prints 'Site;x;y\nFarm;0;0\nWell;0;1\n"Mill; old";1,5;1\nPond;1,50;1' mortonize --sort sites.csv
    prints 'point\n2\n4\n1\n3' mortonize --permutation --base 1 -H sites.csv
    random_points 2 70000 2 0 1 >points.txt
    for level in 4 70; do
        mortonize -a -l $level points.txt | sort -s -n -k 3 >expected.txt
        mortonize --sort -a -j 2 -l $level points.txt | cmp - expected.txt
    done
}

test_keys_are_read_exactly() {
    printf '9007199254740993\n18446744073709551615\n' >keys.txt
    prints '4503599627370496\n9223372036854775807' mortonize --parent -d 1 keys.txt
    : >none.txt
    mortonize --union none.txt keys.txt -o keys.npy
    mortonize --union none.txt keys.txt -f raw -o keys.bin
    mortonize --union keys.npy none.txt | cmp - keys.txt
    mortonize --intersect keys.txt --raw u64:1 keys.bin | cmp - keys.txt
    printf 'id,key\n7,"9007199254740993"\n' | prints 9007199254740993 mortonize -c key --union none.txt
    echo $ALL_256_BITS | prints $ALL_256_BITS mortonize --union none.txt
    echo 1e3 | prints '1e3 250' mortonize --parent -a -d 2
}

test_sets_and_occupied_relatives() {
    printf '%s\n' 49 13 26 13 5 >a.txt
    printf '%s\n' 26 6 49 >b.txt
    prints '5\n6\n13\n26\n49' mortonize --union b.txt a.txt
    prints '26\n49' mortonize --intersect b.txt -d 2 -l 3 <a.txt
    prints 6 mortonize a.txt --union b.txt --subtract a.txt
    mortonize --subtract a.txt a.txt -o empty.csv
    prints '6\n26\n49' mortonize --union empty.csv b.txt
    printf '26\n63\n' | prints '13 49\n' mortonize --neighbors -d 2 -l 3 --within a.txt
    echo 1 | prints 5 mortonize --children -d 2 -l 2 --within a.txt
    echo 65535 | prints '5 13 26 49' mortonize --neighbors -d 16 -l 1 --within a.txt
}

test_trees_and_lists() {
    printf '%s\n' 0.5 1.5 2.5 7.5 >line.txt
    set -- --domain 0:8 line.txt
    prints 2 mortonize --threshold 2 "$@"
    prints 0 mortonize --threshold 4 "$@"
    prints 4 mortonize --threshold-near 2 "$@"
    prints '0 0 0 4\n1 0 0 3\n1 1 3 1\n2 0 0 2\n2 1 2 1\n2 3 3 1' mortonize --tree 2 "$@"
    prints '2 0 0\n2 0 1\n2 1 0\n2 1 1\n2 3 3' mortonize --tree 2 --lists e2 "$@"
    prints '2 0 3\n2 1 3\n2 3 0\n2 3 1' mortonize --tree 2 --lists e4 "$@"
    echo 5 | prints 'level,key,other\n2,2,0' mortonize --tree 2 --lists e4 --receivers - -f csv "$@"
    echo 16.5 | prints '2 3 0\n2 3 1' mortonize --tree 3 --lists e4 --receivers - line.txt
}

test_no_points() {
    for action in -q --sort --permutation --tree=1 '--neighbors -d 2' '--decode -d 2'; do
        # shellcheck disable=SC2086 # an action may be several words
        mortonize $action </dev/null >out.txt
        [ ! -s out.txt ] || fail "$action prints something"
    done
    prints 0 mortonize --threshold-near 1 </dev/null
}

test_bad_input() {
    printf '# points\n0 0\n\n0.5 1.5\n' >points.txt
    refuses 1 'points.txt:4: .*outside --domain' mortonize --domain 0:1 points.txt
    refuses 1 'points.txt:4: .*outside --domain' mortonize --sort --domain 0:2,0:1 points.txt
    refuses 1 'cannot hold' mortonize -l 40 points.txt -o keys.npy
    refuses 1 'points.txt:2: expected one key a row' mortonize --decode -d 2 points.txt
    printf '1 1\n1 1\n1 1\n' >same.txt
    refuses 1 'no threshold level' mortonize --threshold 2 same.txt
    refuses 1 'no threshold level' mortonize --threshold-near 2 same.txt
    printf '63\n64\n' >keys.txt
    refuses 1 'keys.txt:2: key 64 is too large for level 3' mortonize --decode -d 2 -l 3 keys.txt
    refuses 1 'differing lengths' mortonize --neighbors -d 2 -l 4 --within keys.txt keys.txt -o a.npy
    echo -1 | refuses 1 'stdin:1: -1 is no key' mortonize --parent -d 2
    echo 1.5 | refuses 1 'is no key' mortonize --parent -d 2
    echo 1e17 | refuses 1 'too large to be exact' mortonize --parent -d 2
    echo ${ALL_256_BITS}0 | refuses 1 'at most 256 bits' mortonize --parent -d 2
    printf '%s\n' -1e308 1e308 | refuses 1 rescale mortonize
}

test_bad_usage() {
    echo 0 0 0 >point.txt
    refuses 2 'no level 86 in 3-D' mortonize -l 86 point.txt
    refuses 2 'no level 86 in 3-D' mortonize --children -d 3 -l 85 point.txt
    refuses 2 'no parent' mortonize --parent -d 3 -l 0 point.txt
    refuses 2 'give -d' mortonize --decode point.txt
    refuses 2 'has 2 axes' mortonize --domain 0:1,0:1 point.txt
    refuses 2 'tree does not go with --sort' mortonize --sort --tree 1 point.txt
    refuses 2 'needs --tree' mortonize --lists e2 point.txt
    refuses 2 'within does not go' mortonize --within point.txt point.txt
    refuses 2 'standard input' mortonize --union - </dev/null
}

test_arrays_of_every_type_sort_whole() {
    needs_python numpy
    "$PYTHON" - <<'END'
import io, subprocess, numpy as np
def run(arrays, *options):
    data = io.BytesIO()
    for a in arrays:
        np.save(data, a)
    command = ["mortonize", "-f", "npy", *options]
    return np.load(io.BytesIO(subprocess.check_output(command, input=data.getvalue())))
a = np.random.default_rng(1).uniform(-100, 100, (20000, 3))
cases = [[a.astype(t)] for t in ("f8", ">f4", "f2", "i1", ">i2", "i4", "i8")]
turned = np.asfortranarray(a)
cases += [[turned], [turned.astype("i2"), a, turned.astype(">f2")], [a.astype("f2"), turned]]
for arrays in cases + [[abs(a).astype("u2")], [a.astype("f4"), a]]:
    whole = np.vstack(arrays)
    order = np.argsort(run(arrays, "-c", "3,1")[:, 0], kind="stable")
    assert (run(arrays, "--sort", "-c", "3,1") == whole[order]).all(), whole.dtype
halves = np.arange(65536, dtype="u2").view("f2")
echoed = run([np.c_[np.zeros_like(halves), halves]], "--sort", "-c", "1")[:, 1]
assert np.array_equal(echoed, halves, equal_nan=True)
keys = np.asfortranarray(np.array([[1, 2**63 + 3], [2, 2**64 - 1]], ">u8"))
assert run([keys], "--parent", "-d", "1", "-c", "2").tolist() == [[2**62 + 1], [2**63 - 1]]
END
}

# peak_kb ARGUMENT...
peak_kb() {
    { /usr/bin/time -f %M mortonize -j 1 "$@" -f raw >/dev/null; } 2>&1
}

# within_bound FILE ARGUMENT...: at most the file's size, and 32 bytes for each of its points.
within_bound() {
    peak=$(peak_kb -d 3 "$@")
    [ $((peak * 1024)) -le $(($(wc -c <"$1") + 32 * 1500000)) ] || fail "$* takes $peak kB"
}

test_memory() {
    needs_plain_build
    needs_python numpy
    needs_command /usr/bin/time
    "$PYTHON" -c 'import numpy as np
a = np.random.default_rng(1).random((1500000, 12), "f4")
np.save("f8.npy", a[:, :3].astype("f8")), np.save("f2.npy", a.astype("f2"))
np.save("turned.npy", np.asfortranarray(a))'
    [ "$(peak_kb --domain 0:1 f8.npy)" -lt 10000 ] || fail "encoding does not stream"
    within_bound f8.npy --sort
    within_bound f2.npy --sort
    within_bound turned.npy --sort
    within_bound f8.npy --permutation -l 42
}

run_tests
