# shellcheck shell=sh
# Encoding beside a copy, and sorting beside std::sort and GNU sort, on ten million 3-D points.
# Cases: encode uniform clusters text
. tests/bench/common.sh

COUNT=10000000

# The ratio is the copy's time over ours.
encode() {
    mortonize_data uniform $COUNT points.npy
    rm -f ./*.log
    for _ in $(seq "$RUNS"); do
        once streamed mortonize -j 1 --stats -f raw --domain 0:1 points.npy
        once held mortonize -j 1 --stats -f raw points.npy
        once copy mortonize_peer copy points.npy
    done
    heading encoding mortonize memcpy
    compare 'with --domain, streamed' streamed copy
    compare 'finding the cube first' held copy
}

# permutation KIND
permutation() {
    mortonize_data "$1" $COUNT points.npy
    mortonize --permutation points.npy -o order.npy
    rm -f ./*.log
    for _ in $(seq "$RUNS"); do
        once ours mortonize -j 1 --stats -f raw --permutation points.npy
        once two mortonize -j 2 --stats -f raw --permutation points.npy
        once theirs mortonize_peer sort points.npy order.npy
    done
    agree theirs differs 0
    compare "$1" ours theirs
    compare "$1, two threads against one" two theirs
}

# GNU sort is given the keys, and memory enough for the whole file.
text() {
    mortonize_data uniform $COUNT points.txt
    mortonize points.txt | paste -d ' ' - points.txt >keyed.txt
    rm -f ./*.log
    for _ in $(seq "$RUNS"); do
        once ours mortonize -j 1 --sort points.txt -o ours.txt
        once theirs env LC_ALL=C sort -n -s --parallel=1 -S 2G keyed.txt -o theirs.txt
    done
    cut -d ' ' -f 2- theirs.txt | cmp -s - ours.txt || die "the sorted records differ"
    for name in ours theirs; do
        echo "compute_seconds=$(median $name whole_seconds)" >>$name.log
    done
    heading 'text, whole command' 'mortonize --sort' 'sort -n'
    compare uniform ours theirs
}

if wanted encode; then encode; fi
if wanted uniform || wanted clusters; then heading --permutation mortonize std::sort; fi
if wanted uniform; then permutation uniform; fi
if wanted clusters; then permutation clusters; fi
if wanted text; then text; fi
