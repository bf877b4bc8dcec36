# A route between two places on exported streets, as a map layer and as a list of its streets.
#   make NODES=nodes.csv EDGES=edges.csv ID=osmid FROM=135.49,34.70 TO=135.505,34.708
#   make NODES=stops.csv EDGES=links.csv ID=stop_id COLUMNS=from,to,minutes WAYS=--undirected ...

NODES = generated-nodes.csv
EDGES = generated-edges.csv
SIZE = 40
# The column of NODES that EDGES refers to, and the columns of EDGES if their names do not tell.
ID = osmid
COLUMNS =
# OSMnx has a row for each direction. Where one row stands for both, say --undirected.
WAYS =
# Longitude, then latitude. For projected coordinates, say SPACE=--planar.
FROM = 7.4,46.9
TO = 7.44,46.93
SPACE = --geographic

TABLES = route.geojson streets.csv
PICTURES = route.png
STEPS = generated-nodes.csv generated-edges.csv route.csv
include $(dir $(lastword $(MAKEFILE_LIST)))../common.mk

ROUTE = $(EDGES) $(WAYS) $(if $(COLUMNS),--edge-columns $(COLUMNS)) \
        --points $(NODES) --id $(ID) $(SPACE) --from $(FROM) --to $(TO)

generated-%.csv:
	awk -v table=$* -v side=$(SIZE) -f $(here)town.awk >$@

route.geojson route.csv: $(NODES) $(EDGES)
	sssp $(ROUTE) -o $@

# The rows of EDGES along the route, with their names.
streets.csv: $(NODES) $(EDGES)
	sssp $(ROUTE) --records -o $@

# The route over the junctions.
route.png: route.csv
	cpt -n 800 $(NODES) --band 4h --draw route.csv -o $@
