# A distance function compressed into a spline, and evaluated by boxeval.
#   make SHAPE=part.stl DEPTH=3
#   make SHAPE=outline.txt READ=--curve TOLERANCE=0.01 DEPTH=8

# Without a TOLERANCE the aim is a thousandth of the range. A distance has creases, along which
# each level of DEPTH doubles the spline in the plane and quadruples it in space.
ifndef SHAPE
SHAPE = generated-flower.obj
READ = -d 2
TOLERANCE = 0.005
DEPTH = 6
else
DEPTH = 2
endif
SIZE = 128

TABLES = distance.thb residuals.csv
PICTURES = spline.png cells.svg
STEPS = generated-flower.obj sampled.nrrd terms.txt
include $(dir $(lastword $(MAKEFILE_LIST)))../common.mk

generated-flower.obj:
	awk -f $(here)flower.awk >$@

# The field on a grid around the shape, which lends the spline its domain.
sampled.nrrd: $(SHAPE)
	cpt -n $(SIZE) $(READ) $(SHAPE) -o $@

distance.thb: sampled.nrrd
	thbfit --command 'cpt --points - $(READ) $(SHAPE)' --like sampled.nrrd --degree 2 \
	    --max-depth $(DEPTH) $(TOLERANCE:%=--tolerance %) -o $@

terms.txt: distance.thb
	thbfit --boxes distance.thb -o $@

# The spline at the shape's own vertices, where the distance is 0.
residuals.csv: terms.txt
	boxeval --append terms.txt $(SHAPE) -o $@

spline.png: terms.txt
	boxeval --like sampled.nrrd terms.txt -o $@

cells.svg: distance.thb
	thbfit distance.thb -o $@
