# A semi-Lagrangian step on a sparse grid over the unit square: each node takes the old value at
# the place that the flow carries to it.
#   make HATS=surpluses.txt FLOW=my-flow.awk STEP=0.1

# Rows level_1 level_2 index_1 index_2 surplus.
HATS = generated-hats.txt
# The finest level of the generated grid, and its function.
SIZE = 10
FUNCTION = exp(-90 * ($$1 - 0.5)^2 - 90 * ($$2 - 0.7)^2)
# Reads a place, and prints where the flow had it a time `step` earlier.
FLOW = $(here)swirl.awk
STEP = 1

TABLES = stepped-hats.txt
PICTURES = before.png after.png
STEPS = generated-grid.txt generated-hats.txt nodes.txt feet.txt
include $(dir $(lastword $(MAKEFILE_LIST)))../common.mk

generated-grid.txt:
	awk -v finest=$(SIZE) -f $(here)sparse-grid.awk >$@

generated-hats.txt: generated-grid.txt
	boxeval --nodes generated-grid.txt | awk '{ printf "%.17g\n", $(FUNCTION) }' | \
	    boxeval --surpluses generated-grid.txt -o $@

nodes.txt: $(HATS)
	boxeval --nodes $(HATS) -o $@

feet.txt: nodes.txt $(FLOW)
	awk -v step=$(STEP) -f $(FLOW) nodes.txt >$@

# The result has the form of HATS, so it can start the next step.
stepped-hats.txt: feet.txt
	boxeval --hats $(HATS) feet.txt | boxeval --surpluses $(HATS) -o $@

before.png: $(HATS)
	boxeval --hats -n 513 $(HATS) -o $@

after.png: stepped-hats.txt
	boxeval --hats -n 513 stepped-hats.txt -o $@
