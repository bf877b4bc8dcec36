# A route through a floor plan that keeps clear of the walls.
#   make PLAN=office.pgm PIXEL=0.1 FREE=230 FROM=2,3 TO=41,20

PLAN = generated-plan.pgm
SIZE = 400
# The side of a pixel in metres, and the grey above which it is floor.
PIXEL = $(shell awk 'BEGIN { print 20 / $(SIZE) }')
FREE = 128
# From the bottom left corner, in metres. Within RADIUS of a wall counts as in it.
FROM = 2,2
TO = 18,2
# Never nearer to a wall than RADIUS; slower, and so less willingly, within COMFORT.
RADIUS = 0.3
COMFORT = 1

TABLES = route.txt clearances.txt
PICTURES = route.png
STEPS = generated-plan.pgm clearance.nrrd ends.txt
include $(dir $(lastword $(MAKEFILE_LIST)))../common.mk

TRAVEL = clearance.nrrd --speed 'v > $(RADIUS) ? min(v / $(COMFORT), 1) : 0' --source $(TO)

generated-plan.pgm:
	awk -v width=$(SIZE) -f $(here)plan.awk >$@

# The distance to the nearest wall.
clearance.nrrd: $(PLAN)
	eikonal --level-set $(PLAN) --contour $(FREE) --spacing $(PIXEL) -o $@

# Rows x y time-to-go. A single row with the time inf means that there is no way through.
route.txt: clearance.nrrd
	eikonal $(TRAVEL) --path-from $(FROM) -o $@

# The same, with the clearance at each step.
clearances.txt: route.txt
	eikonal --init clearance.nrrd --at route.txt --append -o $@

ends.txt:
	printf '%s\n' $(FROM) $(TO) >$@

route.png: route.txt ends.txt
	eikonal --init clearance.nrrd --draw route.txt --mark ends.txt -o $@
