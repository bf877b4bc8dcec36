#!/bin/sh
# The signed distance field of a knot, and a picture of a slice through it.
# Usage: demo.sh FOLDER
set -eu
folder=$1
mkdir -p "$folder"

awk -f "$(dirname "$0")/trefoil.awk" >"$folder/knot.obj"
cpt -n 256 "$folder/knot.obj" -o "$folder/knot.nrrd"
cpt -n 256 "$folder/knot.obj" --slice z=0.45 -o "$folder/knot.png"

echo "The distance field is $folder/knot.nrrd"
echo "Its picture is $folder/knot.png"
