# A lidar tile, thinned and cut into objects, as PLY with each point's fields and its cluster.
#   make TILE=tile.las SPACING=2 GAP=5

TILE = generated-tile.csv
SIZE = 60
# In the tile's unit: no two points are kept within SPACING, and objects are more than GAP apart.
SPACING = 0.4
GAP = 1

TABLES = objects.ply
STEPS = generated-tile.csv thinned.csv
include $(dir $(lastword $(MAKEFILE_LIST)))../common.mk

generated-tile.csv:
	awk -v side=$(SIZE) -f $(here)orchard.awk >$@

thinned.csv: $(TILE)
	orq --thin --radius $(SPACING) $(TILE) -o $@

objects.ply: thinned.csv
	orq --clusters --radius $(GAP) --append thinned.csv -o $@
