# shellcheck shell=sh
# The point formats, in and out.
# Packages: python3-meshio python3-ase gdal-bin
. tests/cli/lib.sh

# records FILE OPTION...: the rows as they are read, each with its distance from the origin.
records() {
    echo 0 0 0 | cpt -a -H --points "$@"
}

test_las_has_named_columns_in_every_point_format() {
    needs_command "$PYTHON"
    "$PYTHON" - <<'END'
import struct
for name, minor, form, body in (
        ('old', 2, 3, struct.pack('<HBBbBHd3H', 9, 2 | 3 << 3, 6 | 128, -5, 1, 77, 1.5, 1, 2, 3)),
        ('new', 4, 8, struct.pack('<HBBBBhHd4H', 9, 9 | 11 << 4, 0, 40, 1, 500, 77, 1.5, 1, 2, 3, 4))):
    header = bytearray(b'LASF'.ljust(375 + 10, b'\0'))
    record = struct.pack('<3i', -700, 400, 1200) + body + b'extra'
    struct.pack_into('<BB', header, 24, 1, minor)
    struct.pack_into('<HIIBHI', header, 94, 375, len(header), 0, form, len(record), minor < 4)
    struct.pack_into('<6d', header, 131, .01, .01, .01, 10, 0, 0)
    struct.pack_into('<Q', header, 247, 1)
    open(name + '.las', 'wb').write(header + record)
END
    names='x y z intensity return_number number_of_returns classification scan_angle user_data point_source_id gps_time red green blue'
    prints "$names distance\n3 4 12 9 2 3 6 -5 1 77 1.5 1 2 3 13" records old.las
    gzip new.las
    prints_about 1e-12 "$names nir distance\n3 4 12 9 9 11 40 3 1 77 1.5 1 2 3 4 13" records new.las.gz
    echo 0 0 | prints 5 cpt --points old.las -c x,y
    printf '\377\377\377\177' | dd of=old.las bs=1 seek=107 conv=notrunc 2>/dev/null
    refuses 1 'announces 2147483647 points, and 1 follow' orq --nearest 1 old.las
}

test_pcd_in_three_encodings() {
    sh "$ROOT/tests/fuzz/cases.sh" seeds
    echo 0 0 >origin
    prints '97 98\n101 102' sh -c 'cpt -a --points seeds/table/pcd-binary origin | cut -d" " -f1,2'
    prints '97 99\n98 100' sh -c 'cpt -a --points seeds/table/pcd-packed origin | cut -d" " -f1,2'
    printf '# .PCD\nFIELDS n x y\nCOUNT 2 1 1\nWIDTH 1\nHEIGHT 3\nDATA ascii\n1 1 3 4\n1 1 nan nan\n1 1 6 8\n' >a.pcd
    prints '5\nnan\n10' cpt -q --points a.pcd origin
    echo 7 7 | prints '0 2' orq -q --nearest 1 a.pcd -
    sed 's/HEIGHT 3/HEIGHT 9999999999/' a.pcd | refuses 1 'after 3 of 9999999999' orq --nearest 1
}

test_counted_text() {
    printf '1\r\n3 4 0 -12\r\n\r\n1\r\n0 0 2 7\r\n' >a.pts
    prints 'x y z intensity distance\n3 4 0 -12 5\n0 0 2 7 2' records a.pts
    printf '2\n1 2 3\n8 0 0 1\nNa\t0 3 4\n1\n\nH 0 0 7\n' >a.xyz
    prints 'species x y z distance\n8 0 0 1 1\nNa 0 3 4 5' records a.xyz -q
    prints 'species x y z distance\nH 0 0 7 7' records a.xyz --frame 2 --strict
    refuses 1 'first frame.*--frame' records a.xyz --strict
    refuses 1 'there are only 2' records a.xyz --frame 3
    printf '1\nwater\nO 0 0 0\nH 0 0 1\n' | refuses 1 'stdin:4: there are more atoms' orq --nearest 1
    printf '3\nwater\nO 0 0 0\nH 0 0 1\nH 0 x 1\n' | refuses 1 'stdin:5:' orq --nearest 1
    printf '1\nnote="a Properties=b" Properties=Z:I:1:force:R:2:pos:R:3\n8 1 1 0 3 4\n' >b.xyz
    prints 'Znumber force_1 force_2 x y z distance\n8 1 1 0 3 4 5' records b.xyz
}

test_a_tilted_lammps_box_is_read_as_ase_reads_it() {
    needs_python ase
    printf 'ITEM: TIMESTEP\n0\nITEM: NUMBER OF ATOMS\n2\nITEM: BOX BOUNDS xy xz yz pp pp pp\n' >a.dump
    printf '%s\n' '-2 13 3' '0 9 -2' '0 6 1' 'ITEM: ATOMS id type xs ys zs' '1 1 .1 .2 .3' '2 1 .9 .5 1' >>a.dump
    "$PYTHON" -c "
import ase.io
for p in ase.io.read('a.dump', format='lammps-dump-text').positions: print(*p)" >expected.txt
    records a.dump | sed 1d | cut -d' ' -f6-8 >actual.txt
    same_numbers 1e-12 expected.txt actual.txt
}

test_tntp() {
    printf '<NUMBER OF LINKS> 2\n<END OF METADATA>\n~ \tInit node \tTerm node \tCapacity \tLength \tFree Flow Time \t;\n' >a
    printf '\t1\t2\t900\t5\t6\t;\n\t2\t3\t700\t2\t4\t;\n' >>a
    prints '1 0\n2 6\n3 10' sssp -q -s 1 -t 3 a
    prints '1 0\n2 5\n3 7' sssp --strict -c 1,2,length -s 1 -t 3 a
    sed '$d' a | refuses 1 'announces 2 links' sssp -s 1
}

test_points_go_out_with_their_columns() {
    needs_command ogr2ogr
    needs_python meshio
    printf 'name;lat;lon;zip;red\n"Ash ""x""";4,5;3;01234;200\nB\351;8;6;;7\n' >p.csv
    printf 'lon,lat\n3,0.5\n' >from.csv
    cpt --points p.csv -a from.csv -o a.geojson
    ogr2ogr -f CSV -lco GEOMETRY=AS_XY -lco STRING_QUOTING=IF_NEEDED back.csv a.geojson
    prints 'X,Y,name,zip,red,distance\n3,4.5,"Ash ""x""",01234,200,4' sed -e 's/^3.0,/3,/' -e 2q back.csv
    grep -q 'Bé' back.csv
    cpt -q --points p.csv -a from.csv -o a.ply
    prints '[3.0, 4.5, 0.0] 4.0 200' "$PYTHON" -c "
import meshio; m = meshio.read('a.ply')
print(m.points[0].tolist(), m.point_data['distance'][0], m.point_data['red'].astype('u1')[0])"
    refuses 2 'no coordinates; --append' cpt --points p.csv from.csv -o b.ply

    eikonal -n 9 --source 0,0 --path-from 1,0 --path-from 0,1 -o paths.geojson
    prints 2 sh -c 'ogrinfo -al paths.geojson | grep -c "^  LINESTRING"'
}

test_a_map_has_east_as_x() {
    printf 'lat,lon\n40,10\n' | cpt -n 2,3 --domain 40:41,10:12 -o a.asc
    prints 'ncols 3\nnrows 2\nxllcenter 10\nyllcenter 40' head -n 4 a.asc
    prints '0 1 2' tail -n 1 a.asc
}

run_tests
