# From a mesh to a narrow band, to the full distance field, to an offset shape.
#   make MESH=part.stl OFFSET=2.5

MESH = generated-knot.obj
# A length, or so many cells; negative shrinks. The grid ends a tenth of the mesh's longest side
# beyond it, so give a larger offset room with GRID='-n 200 --domain ...'.
OFFSET = 5h
SIZE = 128
GRID = -n $(SIZE)
# The layer in the picture, such as --slice x=0; by default the middle z.
SLICE = $(if $(filter generated-knot.obj,$(MESH)),--slice z=0.45)

TABLES = offset.obj gaps.csv
PICTURES = offset.png
STEPS = generated-knot.obj band.nrrd field.nrrd
include $(dir $(lastword $(MAKEFILE_LIST)))../common.mk

generated-knot.obj:
	awk -f $(here)../trefoil.awk >$@

# Exact within three cells of the surface; elsewhere only the side is known.
band.nrrd: $(MESH)
	cpt $(GRID) --band 3h $(MESH) -o $@

field.nrrd: band.nrrd
	eikonal --init band.nrrd -o $@

offset.obj: field.nrrd
	eikonal --level-set field.nrrd --contour $(OFFSET) --digits 9 -o $@

# The exact distance from each vertex of the result to the mesh, which should be the offset.
gaps.csv: offset.obj
	cpt --points offset.obj --append $(MESH) -o $@

offset.png: field.nrrd offset.obj
	eikonal --init field.nrrd $(SLICE) --draw offset.obj -o $@
