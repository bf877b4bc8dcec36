# Each C file that passes leaves a stamp, so only what changed is linted again.

C_SOURCES = $(call under,lib tools tests,%.c)
UNBUILT_CONVERTERS = $(foreach name,gdal assimp, \
                         $(if $(filter orthant-$(name),$(CONVERTERS)),,tools/convert/$(name)/%))
COMPILABLE = $(filter-out $(if $(MPI_TOOLS),,tools/mpi/%) $(UNBUILT_CONVERTERS),$(C_SOURCES))
FORMATTED = $(call under,lib tools tests,%.c %.h %.cpp %.hpp)
SHELL_SCRIPTS = configure .ci/run $(call under,tools tests docs,%.sh %.bash)
PYTHON_SCRIPTS = $(call under,tests,%.py)

# The analyser's budget for a function, as in its shallow mode; its default takes twice as long.
ANALYSIS = -Xclang -analyzer-config -Xclang max-nodes=75000

.PHONY: format lint lint-format lint-c lint-layers lint-shell lint-python lint-man
format:
	@clang-format -i $(FORMATTED)

lint: lint-format lint-c lint-layers lint-shell lint-python lint-man

lint-format:
	@clang-format --dry-run -Werror $(FORMATTED)

lint-c: $(COMPILABLE:%.c=$(BUILD)/lint/%.ok)

$(BUILD)/lint/%.ok: %.c .clang-tidy | $(GENERATED)
	@mkdir -p $(@D)
	$(call SAY,LINT) $(COMPILE) -Werror -fsyntax-only -MMD -MP -MT $@ -MF $(@:.ok=.d) $<
	@clang-tidy --quiet $< -- $(LANGUAGE) $(INCLUDES) $(FEATURES) $(ANALYSIS) 2>$@.log || \
	    { cat $@.log; exit 1; }
	@touch $@

lint-layers: $(call objects,$(filter lib/% tools/%,$(COMPILABLE)))
	@sh tests/layers.sh
	@sh tests/circles.sh $^

lint-shell:
	shellcheck -x $(SHELL_SCRIPTS)

lint-python:
	$(if $(PYTHON_SCRIPTS),pyflakes3 $(PYTHON_SCRIPTS))
	$(if $(PYTHON_SCRIPTS),mypy --strict --ignore-missing-imports \
	    --cache-dir=$(BUILD)/mypy $(PYTHON_SCRIPTS))

lint-man:
	mandoc -T lint -W warning man/*

-include $(call under,$(BUILD)/lint,%.d)
