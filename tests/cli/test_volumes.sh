# shellcheck shell=sh
# Grids that keep their place in the world, and their contours, checked by the formats' own readers.
# Packages: python3-nibabel python3-segyio python3-meshio python3-skimage python3-vtk9 python3-pil
. tests/cli/lib.sh

test_nifti_comes_back_with_its_affine() {
    needs_python nibabel
    "$PYTHON" - <<'END'
import subprocess, nibabel as nib, numpy as np
from nibabel.eulerangles import euler2mat
def run(command): subprocess.run(command, shell=True, check=True)
values = np.arange(1.0, 61).reshape(3, 4, 5)
turns = [(0.3, -0.2, 0.1), (2.0, 1.1, -2.5), (np.pi, 0, 0), (0, 0, 0)]
for case, angles in enumerate(turns):
    affine = np.eye(4)
    affine[:3, :3], affine[:3, 3] = euler2mat(*angles) * [1.5, -2, 0.5], [10, -20, 30]
    kind = nib.Nifti2Image if case == 1 else nib.Nifti1Image
    image = kind(values, None, kind.header_class(endianness='<>'[case % 2]))
    image.set_data_dtype('i2')
    (image.set_qform if case % 2 else image.set_sform)(affine, code=4)
    image.header.set_xyzt_units('mm')
    image.to_filename('in.nii.gz')
    source = ' '.join(map(str, (affine @ [1, 2, 3, 1])[:3]))
    run('eikonal --init in.nii.gz | eikonal --init - -o same.nii')
    run(f'echo {source} | cpt --like in.nii.gz | eikonal --init - -o far.nii.gz')
    far = np.linalg.norm((np.indices(values.shape).T - [1, 2, 3]) @ affine[:3, :3].T, axis=-1).T
    for name, expected in ('same.nii', values), ('far.nii.gz', far):
        out = nib.load(name)
        assert np.allclose(out.get_sform(), affine, atol=1e-5), (case, out.affine)
        assert np.allclose(out.get_qform(), affine, atol=1e-3), (case, out.get_qform())
        assert np.allclose(out.get_fdata(), expected, atol=1e-3), (case, name)
        assert out.header['sform_code'] == 4 and out.header.get_xyzt_units()[0] == 'mm'
END
}

oblique() {
    printf 'NRRD0004\ntype: uchar\ndimension: 3\nspace: LPS\nsizes: 2 2 2\nspace origin: (10,20,30)\n'
    printf 'space directions: (-1,0,0) (0,0.6,0.8) (0,-1.6,1.2)\nencoding: ascii\n\n1 2 3 4 5 6 7 8\n'
}

test_an_oblique_grid_is_in_world_coordinates() {
    oblique >a.nrrd
    echo 9 19 32 | prints_about 1e-9 8 eikonal --init a.nrrd --at -
    eikonal --init a.nrrd -f csv | tr , ' ' | awk '$4 == 8' >row.txt
    prints_about 1e-9 '9 19 32 8' cat row.txt
    eikonal --init a.nrrd -o ras.nii
    echo -9 -19 32 | prints_about 1e-4 8 eikonal --init ras.nii --at -
    refuses 1 'right-anterior-superior space' eikonal --init a.nrrd ras.nii -o out
    refuses 2 'an oblique grid' eikonal --init a.nrrd --origin 0 -o out
    sed 's/(0,-1.6,1.2)/(0,0,2)/' a.nrrd | refuses 1 'not at right angles' eikonal --init - -o out
}

test_vtk_places_an_oblique_grid() {
    needs_python vtkmodules.vtkIOXML
    oblique | eikonal --init - -o a.vti
    prints '9.0 19.0 32.0' "$PYTHON" -c "
from vtkmodules.vtkIOXML import vtkXMLImageDataReader
r = vtkXMLImageDataReader(); r.SetFileName('a.vti'); r.Update(); image = r.GetOutput()
node = [i for i in range(8) if image.GetPointData().GetScalars().GetValue(i) == 8][0]
print(*(round(x, 9) for x in image.GetPoint(node)))"
}

test_segy_and_raw_have_depth_fastest() {
    needs_python segyio
    "$PYTHON" -c "
import segyio, numpy as np
a = np.array([[1.5, -2, 3000], [4, 5, 0.125]], 'f4')
a.astype('>f4').tofile('a.bin')
for code in 1, 5: segyio.tools.from_array2D(f'{code}.sgy', a.copy(), format=code)
segyio.tools.from_array3D('cube.sgy', np.ones((2, 3, 4), 'f4'))"
    for code in 1 5; do
        gzip <$code.sgy | prints '1.5\n4\n-2\n5\n3000\n0.125' eikonal --strict --spacing 1 --init - -f text
    done
    prints '1.5\n4\n-2\n5\n3000\n0.125' eikonal --raw-grid f32be:yx -n 2,3 --init a.bin -f text
    refuses 1 'give --spacing' eikonal --strict --init 1.sgy -o out
    refuses 1 '3-D SEG-Y' eikonal --init cube.sgy -o out
    refuses 1 'more data' eikonal --raw-grid f32 -n 2,2 --init a.bin -o out
    refuses 2 'needs -n' eikonal --raw-grid f32 --init a.bin -o out
}

# With 100 samples, a text header is as long as five traces, and could pass for them.
test_segy_has_more_headers() {
    needs_python segyio
    "$PYTHON" -c "
import segyio, numpy as np
spec = segyio.spec()
spec.format, spec.samples, spec.tracecount, spec.ext_headers = 5, range(100), 1, 2
with segyio.create('texts.sgy', spec) as f: f.trace[0] = np.arange(1, 101, dtype='f4')
segyio.tools.from_array2D('plain.sgy', np.arange(1, 101, dtype='f4')[None])
plain = open('plain.sgy', 'rb').read()
for name, fields in ('old', [0, 0, 0, 0, 7, 7]), ('traces', [2, 0, 0, 1, 0, 0, 0, 1]):
    open(name + '.sgy', 'wb').write(plain[:3500] + bytes(fields) + plain[3500 + len(fields):])"
    for name in texts old; do
        prints "$(seq 100)" eikonal --spacing 1 --init $name.sgy -f text
    done
    refuses 1 'several headers' eikonal --init traces.sgy -o out
}

test_meshio_reads_the_surfaces() {
    needs_python 'meshio, skimage'
    echo 1 2 3 >centre
    for name in a.npy a.stl a.ply a.obj; do
        cpt -n 30,31,32 --domain -2:6 --offset 1.5 centre -o $name
    done
    "$PYTHON" - <<'END'
import meshio, numpy as np
from skimage.measure import marching_cubes
count = len(marching_cubes(np.load('a.npy'), 0)[1])
for name in 'a.stl', 'a.ply', 'a.obj':
    mesh = meshio.read(name)
    corners = mesh.points[mesh.cells_dict['triangle']] - [1, 2, 3]
    assert len(corners) <= 1.05 * count and len(mesh.points) - len(corners) / 2 == 2, name
    assert np.allclose(np.linalg.norm(corners, axis=2), 1.5, atol=0.01), name
    assert abs(np.linalg.det(corners).sum() / 6 / (4.5 * np.pi) - 1) < 0.03, name
END
}

test_a_surface_that_is_cut_by_the_grid() {
    echo 0 0 0 >centre
    refuses 1 'closed along it' cpt --strict -n 9 --domain 0:2 --iso 1.5 centre -o a.stl
    cpt -q -n 9 --domain 0:2 --iso 1.5 centre -o a.stl
    echo 0.25 0.5 0.5 | prints_about 1e-3 -0.25 cpt --sign normal --points - a.stl
    refuses 1 'such as 9' cpt --strict -n 9 --domain -2:2 --iso 1,9 centre -o a.obj
    refuses 2 '--iso goes with meshes' cpt --iso 1 centre -o a.nrrd
}

test_curves_as_obj_and_svg() {
    echo 3 4 | cpt -n 40 --domain 0:8 --iso 1,2 -o rings.obj
    printf '3 4\n3 7\n' | prints_about 0.02 '1\n1' cpt --sign none --points - rings.obj
    echo 3 4 | cpt -n 9 --domain 0:8 --iso 1 -o ring.svg
    prints '2 4\n3 3\n3 5\n4 4' sh -c "sed -n 's/^M\(.*\) Z.*/\1/p' ring.svg | sed 's/ L/\n/g' | sort"
}

test_a_legend_leaves_the_picture_as_it_is() {
    needs_png
    needs_python PIL
    echo 3 4 | cpt -n 9 --domain 0:8 -o plain.png
    echo 3 4 | cpt -n 9 --domain 0:8 --legend -o legend.png
    "$PYTHON" - <<'END'
import numpy as np
from PIL import Image
plain, framed = (np.array(Image.open(name)) for name in ('plain.png', 'legend.png'))
top = np.flatnonzero((framed[:, framed.shape[1] // 2] != 255).any(axis=1))[0]
painted = np.flatnonzero((framed[top + 200] != 255).any(axis=1))
assert (framed[top:top + 800, painted[0]:painted[0] + 800] == plain).all()
bar = framed[top:top + 800, painted[801]].astype(int).sum(axis=1)
assert bar[0] > bar[400] > bar[-1] and (framed[top + 800:] == 24).any()
END
}

run_tests
