# shellcheck shell=sh
# Formats that go through orthant-gdal and orthant-assimp, checked by GDAL's own programs.
# Packages: libgdal-dev gdal-bin libassimp-dev python3-scipy
. tests/cli/lib.sh

needs_converter() {
    [ -x "$BUILD/bin/orthant-$1" ] || skip "built without $1"
    [ "$1" != gdal ] || needs_command gdal_translate
}

# 4 x 3 pixels of 10 m, one of them without data.
make_raster() {
    printf 'ncols 4\nnrows 3\nxllcorner 400000\nyllcorner 4400000\ncellsize 10\nNODATA_value -1\n' >a.asc
    printf '1 2 3 4\n5 -1 7 8\n9 10 11 12\n' >>a.asc
    gdal_translate -q -a_srs EPSG:32613 "$@" a.asc a.tif
}

place_of() {
    gdalinfo "$1" | grep -e '^Size is' -e '^Origin' -e '^Pixel Size' -e '^Upper' -e '^Lower'
    gdalsrsinfo -o epsg "$1"
}

test_a_geotiff_comes_back_in_its_place() {
    needs_converter gdal
    make_raster
    gzip <a.tif | eikonal --init - | eikonal --init - -f tif | cat >b.tif
    place_of a.tif >expected.txt
    place_of b.tif | diff expected.txt -
    grep -q EPSG:32613 expected.txt
    prints 7 gdallocationinfo -geoloc -valonly b.tif 400025 4400015
    echo 400005 4400025 | cpt --like a.tif -o c.tif
    prints 20 gdallocationinfo -valonly c.tif 0 2
    refuses 2 'spell out --band' orthant-gdal --band 1 d.tif
    refuses 2 '2-D grid' eikonal -n 3,3,3 --source 0,0,0 -o d.tif
}

test_bands_scales_and_no_data() {
    needs_converter gdal
    make_raster -b 1 -b 1 -a_scale 0.5 -a_offset 100
    gdal_translate -q -of ENVI -b 1 -unscale -ot Float32 a.tif a.img
    gdal_translate -q -of netCDF -b 1 a.tif a.nc
    for input in a.tif a.img a.nc; do
        orthant-gdal --band-number 1 $input | eikonal --speed 'isnan(v) ? 0 : v' --source 400005,4400005 -f csv >rows.csv
        grep -qx 400015,4400015,inf rows.csv
        echo 400035 4400025 | prints 102 eikonal --band-number 1 --init $input --at -
    done
    refuses 1 'no band 3' eikonal --band-number 3 --init a.tif
    head -c 40 a.img >cut.img
    cp a.hdr cut.hdr
    refuses 1 truncated eikonal --init cut.img -o out
}

test_envi_may_look_like_utf16() {
    needs_converter gdal
    printf 'ncols 2\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 1\n48 49\n' >low.asc
    gdal_translate -q -of ENVI -ot Int16 low.asc low.bil
    prints '48\n49' eikonal --init low.bil -f text
}

# One degree of a great circle is 111,195 m.
test_netcdf_lies_where_its_coordinates_say() {
    needs_converter gdal
    needs_python scipy
    "$PYTHON" - <<'END'
import numpy as np
from scipy.io import netcdf_file
for name, lat, order in (('usual', [0, 1, 2], 1), ('turned', [0, 1, 2], -1),
                         ('uneven', [0, 1, 9], 1)):
    with netcdf_file(name + '.nc', 'w') as f:
        lon = [200, 201, 202, 203]
        for axis, at, unit in ('lat', lat, 'degrees_north'), ('lon', lon, 'degrees_east'):
            f.createDimension(axis, len(at))
            v = f.createVariable(axis, 'd', (axis,))
            v[:], v.units = at, unit
        z = np.add.outer(1000 * np.array(lat), lon)
        f.createVariable('z', 'd', ('lat', 'lon')[::order])[:] = z if order > 0 else z.T
END
    for name in usual turned; do
        echo 203 1 | prints 1203 eikonal --strict --times $name.nc --at - --digits 6
        echo 200 1 | prints 111195 eikonal $name.nc --speed 1 --source 200,0 --at - --digits 6
    done
    refuses 1 'not evenly spaced' eikonal --strict --init uneven.nc -o out
}

test_polygons_keep_their_holes_and_their_system() {
    needs_converter gdal
    printf 'name,WKT\na,"POLYGON ((0 0,0 900,900 900,900 0,0 0),(400 400,400 600,600 600,600 400,400 400))"\n' >p.csv
    for name in p.shp p.gpkg p.geojson; do
        ogr2ogr -a_srs EPSG:32613 $name p.csv
        printf '100 500\n500 500\n1000 0\n' | prints '-100\n100\n100' cpt --points - $name
    done
    cpt -n 50 --iso 30,-30 p.gpkg -o rings.geojson
    ogrinfo -al rings.geojson >info.txt
    grep -q 'Feature Count: 2' info.txt
    grep -q 'UTM zone 13N' info.txt
    grep -q 'level (Integer) = -30' info.txt
    printf '450 -30\n450 30\n' | prints_about 1e-9 '0\n0' cpt --sign none --points - rings.geojson
}

test_points_keep_their_system() {
    needs_converter gdal
    make_raster
    echo '{"type":"Point","coordinates":[400005,4400005]}' >bare.json
    ogr2ogr -a_srs EPSG:32613 here.shp bare.json
    ogr2ogr -a_srs EPSG:32614 there.shp bare.json
    prints 9 eikonal --strict --times a.tif --at here.shp
    refuses 1 'reproject one' eikonal --times a.tif --at there.shp
    refuses 1 'reproject one' eikonal a.tif --sources there.shp -o out
    refuses 1 'reproject one' orq --nearest 1 here.shp there.shp
    mortonize --sort here.shp -o sorted.geojson
    gdalsrsinfo -o epsg sorted.geojson | grep -q EPSG:32613
}

test_a_scene_is_its_placed_parts() {
    needs_converter assimp
    cat >part.dae <<'END'
<?xml version="1.0"?>
<COLLADA xmlns="http://www.collada.org/2005/11/COLLADASchema" version="1.4.1">
<asset><unit meter="0.5"/><up_axis>Z_UP</up_axis></asset>
<library_geometries><geometry id="g"><mesh>
<source id="p"><float_array id="a" count="12">0 0 0 2 0 0 0 4 0 0 0 6</float_array><technique_common>
<accessor source="#a" count="4" stride="3"><param name="X" type="float"/><param name="Y" type="float"/>
<param name="Z" type="float"/></accessor></technique_common></source>
<vertices id="v"><input semantic="POSITION" source="#p"/></vertices>
<triangles count="4"><input semantic="VERTEX" source="#v" offset="0"/><p>0 2 1 0 1 3 0 3 2 1 2 3</p></triangles>
</mesh></geometry></library_geometries>
<library_visual_scenes><visual_scene id="s"><node><instance_geometry url="#g"/></node>
<node><translate>20 0 0</translate><scale>-1 1 1</scale><instance_geometry url="#g"/></node>
</visual_scene></library_visual_scenes><scene><instance_visual_scene url="#s"/></scene></COLLADA>
END
    printf '0 0 4\n0.125 0.25 0.25\n9.875 0.25 0.25\n' >points
    gzip <part.dae | prints_about 1e-9 '1\n-0.125\n-0.125' cpt --sign normal --points points
    head -c 400 part.dae | refuses 1 'stdin: Assimp cannot read' cpt --points points
    run_examples "$ROOT/man/orthant-assimp.1"

    mkdir inner
    sed 's|data:[^"]*|../outer.bin|' one.gltf >inner/far.gltf
    sed 's|data:[^"]*|outer.bin|' one.gltf >near.gltf
    sed -n 's/.*base64,\([^"]*\).*/\1/p' one.gltf | base64 -d >outer.bin
    echo 0 0 7 | prints 2 cpt --sign none --points - near.gltf
    refuses 1 'outer.bin' orthant-assimp inner/far.gltf
    sed 's|data:[^"]*|%2e%2e%2fouter.bin|' one.gltf >inner/far.gltf
    refuses 1 'outer.bin' orthant-assimp inner/far.gltf
    cp outer.bin 'my part.bin'
    sed 's|data:[^"]*|my%20part.bin|' one.gltf >spaced.gltf
    echo 0 0 7 | prints 2 cpt --sign none --points - spaced.gltf
}

test_gdal_opens_only_what_it_is_given() {
    needs_converter gdal
    run_examples "$ROOT/man/orthant-gdal.1"
    make_raster
    gdal_translate -q -of VRT a.tif a.vrt
    cp a.vrt disguised.tif
    gzip -k a.tif
    refuses 1 'this is not GeoTIFF' orthant-gdal a.vrt
    refuses 1 'this is not GeoTIFF' orthant-gdal disguised.tif
    refuses 1 'cannot open' orthant-gdal /vsigzip/a.tif.gz
    cp a.tif GTIFF_DIR:1:b.tif
    orthant-gdal a.tif >plain.nrrd
    orthant-gdal GTIFF_DIR:1:b.tif | cmp - plain.nrrd

    # A mask beside a raster may be in any format, and this one would hide every pixel.
    printf '<VRTDataset rasterXSize="4" rasterYSize="3"><Metadata><MDI key="INTERNAL_MASK_FLAGS_1">2</MDI></Metadata>
        <VRTRasterBand dataType="Byte" band="1"/></VRTDataset>' >a.tif.msk
    orthant-gdal a.tif | cmp - plain.nrrd
}

# The tools are copied away from their converters.
test_a_converter_that_is_missing_or_fails() {
    needs_plain_build
    mkdir bin
    cp "$BUILD/bin/eikonal" "$BUILD/bin/cpt" bin
    printf 'II*\0\0\0\0\0' >a.tif
    printf 'glTF\2\0\0\0' >a.glb
    refuses 1 'a.tif: this is a TIFF.*libgdal-dev' env PATH= bin/eikonal --init a.tif -o out
    refuses 1 'a.glb: this is a glTF.*libassimp-dev' env PATH= bin/cpt a.glb -o out
    refuses 2 libgdal-dev env PATH= bin/eikonal -n 3 --source 0,0 -o out.tif
    env PATH= bin/eikonal -n 9 --source 0,0 --iso 0.5 -o out.geojson

    # shellcheck disable=SC2016 # the script's own variable
    printf '#!/bin/sh\nprintf "v 0 0 0\\nv 1 0 0\\n"\nkill -KILL $$\n' >bin/orthant-assimp
    printf '#!/bin/sh\necho half\necho one >&2\necho two >&2\nexit 7\n' >bin/orthant-gdal
    chmod +x bin/orthant-*
    refuses 1 'orthant-assimp died of signal 9' bin/cpt a.glb -o out
    refuses 1 'orthant-gdal ended with status 7: one' bin/eikonal -n 3 --source 0,0 -f tif
    [ ! -e out ] && [ ! -s actual.out ]
}

run_tests
