# A point cloud: Morton sort, neighbours, geodesic distances and a spanning tree.
#   make CLOUD=scan.ply
#   make CLOUD=cities.csv AXES='-c lon,lat' NEIGHBOURS=30

CLOUD = generated-spiral.txt
SIZE = 2500
AXES =
NEIGHBOURS = 10
# Distances are from the point in this row of the cloud, counting from 1.
START = 1

TABLES = geodesic.csv tree.txt
PICTURES = geodesic.png tree.png
STEPS = generated-spiral.txt sorted.txt edges.txt start.txt paths.txt
include $(dir $(lastword $(MAKEFILE_LIST)))../common.mk

generated-spiral.txt:
	awk -v count=$(SIZE) -f $(here)spiral.awk >$@

# Near points get near numbers, which keeps the later steps in the cache.
sorted.txt: $(CLOUD)
	mortonize --sort $(AXES) $(CLOUD) -o $@

edges.txt: sorted.txt
	orq --nearest $(NEIGHBOURS) --no-self --distance $(AXES) sorted.txt -o $@

start.txt: sorted.txt
	orq --nearest 1 --list $(AXES) sorted.txt $(CLOUD) | sed -n $(START)p >$@

# Each record with its distance through the cloud; inf where no chain of neighbours leads.
geodesic.csv: edges.txt start.txt
	sssp -u --sources start.txt --points sorted.txt $(AXES) --append edges.txt -o $@

tree.txt: edges.txt
	sssp --mst --points sorted.txt $(AXES) edges.txt -o $@

paths.txt: edges.txt start.txt
	sssp -u --sources start.txt edges.txt -o $@

# A cloud in space is seen along z. Each place near it takes its nearest point's distance.
FLAT = -n 800 $(or $(AXES),-d 2) sorted.txt

geodesic.png: paths.txt
	cpt $(FLAT) --band 12h --data paths.txt --fields data --component 2 -o $@

tree.png: tree.txt
	cpt $(FLAT) --band 3h --draw tree.txt -o $@
