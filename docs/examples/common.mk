# What the examples share. Each works in the current folder, so it can also be run from
# elsewhere with make -f. It names what it makes in TABLES, PICTURES and STEPS.

here := $(dir $(firstword $(MAKEFILE_LIST)))

.DEFAULT_GOAL = all
.DELETE_ON_ERROR:
.PHONY: all tables pictures clean always

all: tables pictures
tables: $(TABLES)
pictures: $(PICTURES)

clean:
	rm -f $(TABLES) $(PICTURES) $(STEPS) .settings

# Other variables on the command line than last time make everything out of date.
$(TABLES) $(PICTURES) $(STEPS): .settings
export SETTINGS := $(sort $(MAKEOVERRIDES))
.settings: always
	@printf '%s\n' "$$SETTINGS" | cmp -s - $@ || printf '%s\n' "$$SETTINGS" >$@
