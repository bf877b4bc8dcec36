# shellcheck shell=sh
# Each allocation and each write of a small run fails in turn (see faults.c). Every time, the tool
# must say so in one line and leave no file, or else give the whole result all the same.
# Under sanitizers that also shows that nothing leaks.
. tests/cli/lib.sh

# survives OUTPUT TOOL ARGUMENT...
survives() {
    output=$1 tool=$2
    shift 2
    "$tool" "$@" -o "whole-$output"
    mkdir out
    for call in $(seq 2000); do
        status=0
        FAIL_AT=$call "$BUILD/faulty/$tool" -j 1 "$@" -o "out/$output" 2>said || status=$?
        if [ "$status" = 0 ]; then
            cmp "whole-$output" "out/$output" || fail "$tool $*: wrong after call $call failed"
            rm "out/$output"
        elif [ "$status" != 1 ] || [ "$(grep -c '' said)" != 1 ] || ! grep -q 'memory\|space' said; then
            fail "$tool $*: status $status when call $call failed: $(cat said)"
        fi
        rm failed 2>/dev/null || break
    done
    [ "$call" -gt 3 ] || fail "nothing was made to fail"
    rmdir out
}

test_cpt() {
    (box 0 0 0 9 9 9 | sed '$d' && box 3 3 3 5 5 5) | gzip >shells.obj.gz
    printf 'name;x;y\na;1,5;2\nb;3;4\n' >points.csv
    printf '0 0\n4 0\n0 4\n0 0\n' >curve.txt
    survives a.npy.gz cpt -n 6 --band 1h --fields distance,element --base 1 shells.obj.gz
    survives b.csv cpt --points points.csv -a --curve -m csc curve.txt
    box 0 0 0 2 2 2 | sed '$d' >open.obj
    { echo 'g a' && box 1 1 1 3 3 3; } >group.obj
    survives i.stl cpt -q -n 5 --group a --union open.obj --shell 1 group.obj
    survives j.obj cpt -q -n 9 --curve --offset 0.3 --offset -0.2 --fields distance,element curve.txt
    cpt -n 5 group.obj -o mask.nrrd
    survives k.nrrd cpt --inside 'v<0' --fields element,point mask.nrrd
    survives c.asc cpt -n 5 -m csc points.csv --union curve.txt
}

test_formats() {
    sh "$ROOT/tests/fuzz/cases.sh" seeds
    for name in las pcd pcd-binary pcd-packed pts xyz lammps; do
        survives $name.txt orq -q --nearest 1 seeds/table/$name
    done
    survives a.txt sssp -q -s 1 seeds/graph/tntp
    survives b.nii eikonal --init seeds/grid/nifti
    survives c.csv eikonal -q --init seeds/grid/segy
    survives d.nrrd eikonal --init seeds/grid/nrrd-hex
    echo 0 0 0 >centre
    survives e.stl cpt -q -n 3 --iso 1,1.2 centre
    survives f.geojson cpt -n 3 --iso 1.2 --slice z=0 centre
    survives g.ply cpt --points centre -a centre
    survives h.geojson cpt --points centre -a centre
}

test_eikonal() {
    printf '0.1 0.2\n0.9 0.5\n' >points.txt
    printf '0 0\n1 0\n0 1\n0 0\n' | cpt --curve -n 9 -o level.nrrd
    survives a.txt eikonal -n 6 --speed '1+x' --sources points.txt --paths-from points.txt
    survives b.nrrd eikonal --level-set level.nrrd --order 1 --extend level.nrrd
    survives c.txt eikonal -n 3 --sources points.txt --each --at points.txt -m mcc
}

test_orq() {
    random_points 1 60 2 0 1 >points.txt
    survives a.txt orq --radius 0.2 --distance points.txt
    survives b.npy orq --nearest 2 points.txt points.txt
    survives c.txt orq --around 0.3 --list --periodic --domain 0:1 -m octree points.txt
    printf 'lat,lon,r\n1,2,9e5\n3,4,5\n' >places.csv
    survives d.csv orq --geographic --radius r -a --records --distance places.csv places.csv
    survives e.txt orq --clusters --radius 0.1 points.txt
    survives f.txt orq --thin --radius 0.1 points.txt
    box 0 0 0 1 1 1 >box.obj
    survives g.txt orq --contact --penetration box.obj box.obj
}

test_sssp() {
    printf 'from,to,weight\na,b,1\nb,c,0\na,c,4\n' >names.csv
    printf '10 700 1\n700 3 2\n3 10 5\n' >ids.txt
    survives a.txt sssp -s a -s b --each names.csv
    survives b.npy sssp -s 10 -t 3 --level 2 ids.txt
    survives c.txt sssp --mst ids.txt
    printf 'id,x,y\nc,0,0\nb,1,0\na,2,0\n' >points.csv
    printf 'from,to\na,c\n' >pairs.csv
    survives d.csv sssp --points points.csv --id id --from 2,0 --to 0,0 --records names.csv
    survives e.csv sssp --pairs pairs.csv -a names.csv
    survives f.txt sssp -s a -s b --labels names.csv
}

test_boxeval() {
    random_points 1 200 2 0 1 >points.txt
    random_points 2 40 2 0 1 | awk '{ print $0, $1 + 0.5, $2 + 0.5, 1 }' >terms.txt
    printf '0 0 1 1\n1 0 2 1\n' >rooms.txt
    echo 1 1 1 1 2 >hats.txt
    survives a.txt boxeval -m sweep terms.txt points.txt
    survives b.nrrd boxeval --hats -m tree -n 4 hats.txt
    survives c.txt boxeval --locate rooms.txt points.txt
    survives d.txt boxeval --locate -m skewer rooms.txt points.txt
}

test_mortonize() {
    random_points 1 40 2 0 1 >points.txt
    mortonize -l 3 points.txt -o keys.npy
    survives a.txt mortonize --sort -a -l 40 points.txt
    survives b.npy mortonize --tree 2 --lists e4 --receivers points.txt points.txt
    survives c.txt mortonize --threshold-near 4 --domain 0:1 points.txt
    survives d.txt mortonize --neighbors -d 2 -l 3 --within keys.npy keys.npy
    survives e.csv mortonize --union keys.npy keys.npy
    survives f.csv mortonize --decode -d 2 keys.npy
    survives g.txt mortonize --curve hilbert --parts 3 -a points.txt
}

test_thbfit() {
    random_points 1 30 2 0 1 >points.txt
    survives a.thb thbfit -e 'x^4' --cells 4 --tolerance 1e-3
    survives b.thb thbfit --cells 2 --max-depth 1 points.txt
    survives c.txt thbfit --boxes whole-a.thb
}

run_tests
