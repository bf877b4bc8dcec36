#!/bin/sh
# Usage: seed.sh FOLDER. Writes a small input of each format for the fuzzer to start from.
set -eu
mkdir -p "$1"
cd "$1"

seed() {
    printf '%b' "$2" >"seed-$1"
}

seed csv 'tTitle\n# c\nname;x;y\n"a""\nb";1,5;-2e3 # c\n;;\nc;3;4\n'
seed tsv 't"x"\t"y"\r\n"1"\t2.5\t3\r\n'
seed utf16 't\377\3761\0 \0002\0\n\0'
seed obj 'mv 0 0 0 1 1 1\nv 1 0 0\nv 0 1 \\\n0\nv .2 .2 0\nf 1/1 2/2 -1/1 3/3\nl 1 2\n'
seed off 'mCOFF\n3 1 0\n0 0 0 1 1 1\n1 0 0 1 1 1\n0 1 0 1 1 1\n3 0 1 2 9 9 9\n'
seed stl 'msolid\nfacet normal\nouter loop\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 1 0\nendloop\nendsolid'
ply='element vertex 2\nproperty uchar x\nproperty uchar y\nelement tristrips 1\n'
ply="${ply}property list uchar char vertex_indices\nend_header\n"
seed ply "mply\nformat ascii 1.0\n${ply}0 0\n1 1\n3 0 1 1\n"
seed ply-binary "mply\nformat binary_big_endian 1.0\n${ply}abcd\3\1\1\1"
npy="\223NUMPY\1\0\0100\0{'descr': '>i2', 'fortran_order': True, 'shape': (2, 2), }      abcdefgh"
seed npy-table "t$npy"
seed npy-grid "g$npy"
nrrd='gNRRD0004\ntype: uchar\ndimension: 2\nsizes: 2 1\n'
seed nrrd "${nrrd}space directions: (0,-1) none\nspace origin: (1,2)\nbyte skip: -1\nencoding: raw\n\nab"
seed nrrd-text "${nrrd}kinds: list space\nspacings: nan 2\naxis mins: 0 1\nencoding: text\n\n1 2"
seed asc 'gncols 2\nnrows 1\nxllcorner 0\nyllcenter 0\ncellsize 1\nnodata_value 2\n1 2\n'
seed pgm 'gP5 2 1 # c\n255\nab'
seed dimacs 'ec c\np sp 3 2\na 1 2 1.5\na 2 3 0\n'
seed matrix 'e%%MatrixMarket matrix coordinate real symmetric\n3 3 1\n2 1 4\n'
seed edges 'efrom,to,weight\na,"b c",1\n7,a,2\n'
seed terms 'f# orthant terms 1 dim=1 basis=tensor:1 local closed\n0 1 2 3\n'
spline='forthant thb 1\ndim 1\ndegree 1\nbasis thb\ndomain 0 1\ncells 1\nsplits 0\n'
seed spline "${spline}coefficients 2\n0 0 1\n0 1 2\nend\n"
