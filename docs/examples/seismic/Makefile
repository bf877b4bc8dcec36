# Travel times and rays from a line of sources to a line of receivers. y is depth.
#   make MODEL=velocity.npy GRID='--spacing 10' SOURCES='2000 5000' RECEIVERS='0 250 9750'

# The x of each source; and the first x, the step and the last x of the receivers.
SOURCES = 500 4500 8500
RECEIVERS = 0 250 9000
DEPTH = 0

# Without a model: sediments that get faster with depth, around a body of salt.
MODEL =
SIZE = 901
GRID = $(if $(MODEL),,-n $(SIZE) --domain 0:9000,0:3000)
SALT = exp(-(((x-5200)/1100)^2 + ((y-1500)/350)^2)^2)
SPEED = $(if $(MODEL),v,1500 + 0.9*y + 1700*$(SALT))
MEDIUM = $(MODEL) $(GRID) --speed '$(SPEED)'

TABLES = times.csv $(SOURCES:%=rays-%.txt)
PICTURES = $(SOURCES:%=shot-%.png)
STEPS = line-of-sources.txt line-of-receivers.txt
include $(dir $(lastword $(MAKEFILE_LIST)))../common.mk

line-of-sources.txt:
	printf '%s $(DEPTH)\n' $(SOURCES) >$@

line-of-receivers.txt:
	LC_ALL=C seq -f '%.10g $(DEPTH)' $(RECEIVERS) >$@

times.csv: line-of-sources.txt line-of-receivers.txt $(MODEL)
	eikonal $(MEDIUM) --each --sources line-of-sources.txt --at line-of-receivers.txt -o $@

rays-%.txt: line-of-receivers.txt $(MODEL)
	eikonal $(MEDIUM) --source $*,$(DEPTH) --paths-from line-of-receivers.txt -o $@

shot-%.png: rays-%.txt
	eikonal $(MEDIUM) --source $*,$(DEPTH) --y-down --draw $< --mark line-of-receivers.txt -o $@
