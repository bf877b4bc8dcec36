#!/bin/sh
# Usage: cases.sh FOLDER. Writes into FOLDER/TARGET the inputs that a fuzzer starts from and the
# tests replay: a small one of each format, and those with which a fuzzer has found a fault.
set -eu
folder=$1

# add TARGET NAME TEXT
add() {
    mkdir -p "$folder/$1"
    printf '%b' "$3" >"$folder/$1/$2"
}

npy="\0223NUMPY\01\0\0100\0{'descr': '>i2', 'fortran_order': True, 'shape': (2, 2), }      abcdefgh"

add table csv 'Title\n# c\nname;x;y\n"a""\nb";1,5;-2e3 # c\n;;\nc;3;4\n'
add table tsv '"x"\t"y"\r\n"1"\t2.5\t3\r\n'
add table utf16 '\0377\03761\0 \00002\0\n\0'
add table npy "$npy"
add table keys 'key\n18446744073709551616\n7\n'
add table terms '# orthant terms 1 dim=1 basis=tensor:1 local closed\n0 1 2 3\n'
add table hats '2 3 0.5\n'
gzip -cn "$folder/table/csv" >"$folder/table/gzip"

# zeros COUNT
zeros() {
    printf "%0$1d" 0 | sed 's/0/\\0000/g'
}

one="$(zeros 6)\0360?"
add table las "LASF$(zeros 20)\01\02$(zeros 68)\0343\0\0343$(zeros 8)\024\0\02$(zeros 23)$one$one$one$(zeros 72)$(printf %040d 7)"
pcd='VERSION .7\nFIELDS x y _\nSIZE 1 1 1\nTYPE U I U\nCOUNT 1 1 2\nPOINTS 2\nDATA'
add table pcd "$pcd ascii\n1 2 0 0\n4 3 0 0\n"
add table pcd-binary "$pcd binary\nabcdefgh"
add table pcd-packed "$pcd binary_compressed\n\07$(zeros 3)\010$(zeros 3)\03abcd@\03"
add table pts '1\n0 0 0 5\n1\n1 2 3 6\n'
add table xyz '1\nLattice="1 0 0 0 1 0 0 0 1" Properties=species:S:1:pos:R:3 pbc=[T,F,T]\nH 0 0 0\n1\n\nO 1 1 1\n'
add table lammps 'ITEM: NUMBER OF ATOMS\n1\nITEM: BOX BOUNDS xy xz yz pp pp ff\n0 2 1\n0 1 0\n0 1 0\nITEM: ATOMS id xs ys zs\n1 .5 .5 .5\n'

add number halfway '9007199254740993.0000000000000000001'
add number subnormal '-2.4703282292062328D-324'
add number largest '1.7976931348623158e+308'
add number words 'Infinity'
add number integer '-9223372036854775808'
add number wide '115792089237316195423570985008687907853269984665640564039457584007913129639935'

nrrd='NRRD0004\ntype: uchar\ndimension: 2\nsizes: 2 1\n'
add grid nrrd "${nrrd}space directions: (0,-1) none\nspace origin: (1,2)\nbyte skip: -1\nencoding: raw\n\nab"
add grid nrrd-text "${nrrd}kinds: list space\nspacings: nan 2\naxis mins: 0 1\nencoding: text\n\n1 2"
add grid nrrd-gzip "${nrrd}centers: cell node\naxis maxs: 4 1\nline skip: 0\nencoding: gzip\n\n"
printf ab | gzip -n >>"$folder/grid/nrrd-gzip"
add grid npy "$npy"
add grid asc 'ncols 2\nnrows 1\nxllcorner 0\nyllcenter 0\ncellsize 1\nnodata_value 2\n1 2\n'
add grid nrrd-hex "${nrrd}space directions: (1,1,0) (0,0,2)\nspace: RAS\ncrs:=A[]\nencoding: hex\n\n0a 1B"
add grid nifti "\0134\01$(zeros 38)\02\0\02\0\01$(zeros 25)\02$(zeros 181)\01$(zeros 91)n+1$(zeros 5)ab"
add grid segy "$(printf C%3199s '')$(zeros 21)\02$(zeros 3)\01$(zeros 614)A\020\0\0B d\0"
add grid pgm 'P5 2 1 # c\n255\nab'

add mesh obj 'v 0 0 0 1 1 1\nv 1 0 0\nv 0 1 \\\n0\nv .2 .2 0\nf 1/1 2/2 -1/1 3/3\nl 1 2\n'
add mesh off 'COFF\n3 1 0\n0 0 0 1 1 1\n1 0 0 1 1 1\n0 1 0 1 1 1\n3 0 1 2 9 9 9\n'
add mesh stl 'solid\nfacet normal\nouter loop\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 1 0\nendloop\nendsolid'
add mesh stl-binary "$(printf %80s '')\01\0\0\0$(printf %048d 1)\0\0"
ply='element vertex 2\nproperty uchar x\nproperty uchar y\nelement tristrips 1\n'
ply="${ply}property list uchar char vertex_indices\nend_header\n"
add mesh ply "ply\nformat ascii 1.0\n${ply}0 0\n1 1\n3 0 1 1\n"
add mesh ply-binary "ply\nformat binary_big_endian 1.0\n${ply}abcd\03\01\01\01"
add mesh curves '0 0\n1 0\n0 0\n\n2 2\n3 3\n'

add graph dimacs 'c c\np sp 3 2\na 1 2 1.5\na 2 3 0\n'
add graph matrix '%%MatrixMarket matrix coordinate real symmetric\n3 3 1\n2 1 4\n'
add graph names 'from,to,weight\na,"b c",1\n7,a,2\n'
add graph ids '10 700 1\n-5 10 2\n'
add graph tntp '<NUMBER OF LINKS> 2\n~\tInit node\tTerm node\tFree Flow Time\t;\n1 2 3 ;\n2 1 4 ;\n'
add graph npy "$npy"

add spline line 'orthant thb 1\ndim 1\ndegree 1\nbasis thb\ndomain 0 1\ncells 1\nsplits 0\ncoefficients 2\n0 0 1\n0 1 2\nend\n'
cp "$(dirname "$0")"/../fixtures/*.thb "$folder/spline"

add expression operators '-x^2 + (y <= 1 && !z || x != 2 ? 1e-3 % pi : y ** -e) / 2'
add expression functions 'min(sin(x), hypot(y, z, inf), atan2(1, nan)) * isnan(floor(x))'
