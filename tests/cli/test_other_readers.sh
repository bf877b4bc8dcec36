# shellcheck shell=sh
# What is written here, read by each format's own software; and the other way round.
# Packages: python3-numpy python3-vtk9 python3-pil teem-apps gdal-bin time
. tests/cli/lib.sh

# The offset from (1,2,3) to each node is distance * gradient, which tells every axis apart.
write_grid() {
    echo '1 2 3' | cpt -n 10,3,5 --origin 10,20,30 --spacing 1,2,0.5 "$@"
}

expect_nodes() {
    for z in 30 30.5 31 31.5 32; do
        for y in 20 22 24; do
            for x in $(seq 10 19); do
                awk "BEGIN { printf \"$x $y $z %.17g\\n\", sqrt(($x-1)^2 + ($y-2)^2 + ($z-3)^2) }"
            done
        done
    done >nodes.txt
}

test_numpy_reads_grids_and_tables() {
    needs_python numpy
    write_grid -o scalar.npy
    write_grid --fields distance,gradient --type f32 -o several.npy
    echo '0 0' >origin.txt
    echo '3 4' | cpt origin.txt --points - --fields element -f npy | cat >integers.npy
    echo '3 4' | cpt origin.txt --points - --fields element,distance -o reals.npy
    "$PYTHON" - <<'EOF'
import numpy as np
offsets = np.moveaxis(np.indices((10, 3, 5)), 0, -1) * [1, 2, 0.5] + [9, 18, 27]
assert np.allclose(np.load("scalar.npy"), np.linalg.norm(offsets, axis=-1), rtol=1e-15, atol=0)
several = np.load("several.npy")
assert several.dtype == np.float32 and np.allclose(several[..., :1] * several[..., 1:], offsets)
assert np.load("integers.npy").dtype == np.int64 and np.load("integers.npy").tolist() == [[0]]
assert np.load("reals.npy").dtype == np.float64 and np.load("reals.npy").tolist() == [[0, 5]]
EOF
}

test_numpy_tables_of_every_kind_are_read() {
    needs_python numpy
    "$PYTHON" - <<'EOF'
import numpy as np
with open("all.npy", "wb") as file:
    for code in "<f2 >f4 >f8 |i1 >i2 <i4 >i8 |u1 <u2 >u4 <u8".split():
        table = np.array([[3, 4], [5 if "u" in code else -5, 12], [0, 1]]).astype(code)
        np.lib.format.write_array(file, table, version=(1, 0))
        np.lib.format.write_array(file, np.asfortranarray(table), version=(3, 0))
np.save("objects.npy", np.array([[None, 1]]))
np.save("nan.npy", np.array([[1, 2], [3, np.nan]]))
EOF
    echo '0 0' >origin.txt
    prints "$(seq 22 | sed 's/.*/5\\n13\\n1/')" cpt origin.txt --points all.npy
    refuses 1 'not a real number' cpt origin.txt --points objects.npy
    refuses 1 'record 1: column 2' cpt origin.txt --points nan.npy
}

test_vtk_reads_vti_and_nrrd() {
    needs_python vtkmodules.vtkIOXML
    expect_nodes
    write_grid -o scalar.vti
    write_grid -o scalar.nrrd
    write_grid --fields distance,point --type f32 -o several.vti
    write_grid --fields distance,point -o several.nrrd
    "$PYTHON" - <<'EOF'
from vtkmodules.vtkIOImage import vtkNrrdReader
from vtkmodules.vtkIOXML import vtkXMLImageDataReader
for name in "scalar.vti", "scalar.nrrd", "several.vti", "several.nrrd":
    reader = vtkNrrdReader() if name.endswith("nrrd") else vtkXMLImageDataReader()
    reader.SetFileName(name)
    reader.Update()
    image = reader.GetOutput()
    with open(name + ".txt", "w") as file:
        for node in range(image.GetNumberOfPoints()):
            values = image.GetPointData().GetScalars().GetTuple(node)
            assert values[1:] == ((1, 2, 3) if "several" in name else ())
            print(*image.GetPoint(node), values[0], file=file)
EOF
    for name in scalar.vti scalar.nrrd several.vti several.nrrd; do
        same_numbers 1e-5 nodes.txt "$name.txt"
    done
}

test_unu_reads_nrrd_and_its_own_is_read() {
    needs_command teem-unu
    expect_nodes
    write_grid --fields distance,point | teem-unu slice -a 0 -p 0 -o scalar.nrrd
    cut -d ' ' -f 4 nodes.txt >expected.txt
    teem-unu reshape -s 150 -i scalar.nrrd | teem-unu save -f nrrd -e ascii | sed '1,/^$/d' >actual.txt
    same_numbers 1e-13 expected.txt actual.txt

    teem-unu permute -p 2 0 1 -i scalar.nrrd | teem-unu flip -a 1 |
        teem-unu save -f nrrd -e gzip -en big -o turned.nhdr
    echo '1 2 3' | cpt --like turned.nhdr | teem-unu 2op - - turned.nhdr | teem-unu minmax - >range.txt
    prints 'min: 0\nmax: 0' head -n 2 range.txt
    write_grid -f text >direct.txt
    echo '1 2 3' | cpt --like turned.nhdr -f text | cmp - direct.txt
}

test_gdal_reads_asc_in_the_right_place() {
    needs_command gdal_translate
    expect_nodes
    write_grid --slice z=31 -o layer.asc
    awk '$3 == 31 { print $1, $2, $4 }' nodes.txt | sort -n >expected.txt
    gdal_translate -q -of XYZ layer.asc layer.xyz
    sort -n layer.xyz >actual.txt
    same_numbers 1e-5 expected.txt actual.txt
}

test_a_picture_has_y_upward_and_the_inside_blue() {
    needs_png
    needs_python PIL.Image
    box 0 0 0 1 1 4 | cpt -n 41 --domain -1:3,-1:7,0:4 -o picture.png
    "$PYTHON" - <<'EOF'
from PIL import Image
picture = Image.open("picture.png")
width, height = picture.size
assert abs(height / width - 41 / 21) < 0.01
red, _, blue = picture.getpixel((width * 3 // 8, height * 13 // 16))
assert blue > red
red, _, blue = picture.getpixel((width * 3 // 8, height * 3 // 16))
assert red > blue
EOF
}

run_tests
