#!/bin/sh
# The signed distance field of a knot, and a picture of a slice through it.
# Usage: demo.sh FOLDER
set -eu
folder=$1
mkdir -p "$folder"

awk -f "$(dirname "$0")/trefoil.awk" >"$folder/knot.obj"

# cpt is exact in a band around the surface, and eikonal carries that to the whole grid.
cpt -n 256 --band 3h "$folder/knot.obj" | eikonal --init - -o "$folder/knot.nrrd"
eikonal --init "$folder/knot.nrrd" --slice z=0.45 -o "$folder/knot.png"

echo "The distance field is $folder/knot.nrrd"
echo "Its picture is $folder/knot.png"
