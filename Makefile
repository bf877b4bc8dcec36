# make [all]           the tools and liborthant.a, under build/
# make deps GOAL...    first install the Debian packages that the goals need
# make converters      all, with orthant-gdal and orthant-assimp; make deps converters
# make demo            a distance field and its picture
# make check           every test; ONLY=cpt runs those whose file name holds "cpt"
# make check-sanitize  the same under ASan and UBSan; check-races under TSan; check-clang;
#                      check-bare without any of the optional libraries
# make fuzz            libFuzzer on each parser; fuzz-table and the like run one
# make lint            formatters, linters and strict warnings; make format mends the layout
# make bench           every benchmark; bench-cpt and the like run one
# make dist            a tarball; make distcheck builds, tests and installs from it
# make install, uninstall, clean, distclean

BUILD = build
.DEFAULT_GOAL = all
.DELETE_ON_ERROR:
.SUFFIXES:
.SECONDARY:

ifneq ($(filter deps,$(MAKECMDGOALS)),)

# The packages must be there before configure probes for them, so the other goals wait
# for a second make.
GOALS = $(filter-out deps,$(MAKECMDGOALS))
.PHONY: deps $(GOALS)
deps:
	@sh tools/support/install-packages.sh $(GOALS)
	@$(if $(GOALS),$(MAKE) --no-print-directory $(GOALS))
$(GOALS): deps
	@:

else

ifneq ($(filter-out clean distclean format,$(or $(MAKECMDGOALS),all)),)
include $(BUILD)/config.mk
endif

# Without contraction into fused multiply-adds, every machine computes the same bits.
LANGUAGE = -std=c11 -D_DEFAULT_SOURCE -D_XOPEN_SOURCE=700 -ffp-contract=off -fno-math-errno
WARNINGS = -Wall -Wextra -Wpedantic -Wshadow -Wstrict-prototypes -Wmissing-prototypes \
           -Wformat=2 -Wundef -Wvla -Wpointer-arith -Wwrite-strings -Wfloat-conversion
INCLUDES = -Ilib/include -Ilib -iquote . -I$(BUILD)/generated
COMPILE = $(CC) $(LANGUAGE) $(WARNINGS) $(INCLUDES) $(FEATURES) $(OPENMP) $(CPPFLAGS) $(CFLAGS)
LINK = $(CC) $(OPENMP) $(CFLAGS) $(LDFLAGS)
SIMD_FLAGS_avx2 = -mavx2 -mfma -mbmi -mbmi2 -mpopcnt
SAY = $(if $(V),,@echo '  $1 $@';)

# $(call under,FOLDERS,PATTERNS): the files that match, at any depth.
under = $(sort $(foreach path,$(wildcard $(addsuffix /*,$1)),$(filter $2,$(path)) $(call under,$(path),$2)))
objects = $(patsubst %.c,$(BUILD)/obj/%.o,$(filter-out %.simd.c,$1)) \
          $(foreach level,$(SIMD_LEVELS), \
              $(patsubst %.simd.c,$(BUILD)/obj/%.$(level).o,$(filter %.simd.c,$1)))

TOOLS = $(patsubst tools/%/main.c,%,$(wildcard tools/*/main.c))
PROGRAMS = $(addprefix $(BUILD)/bin/,$(TOOLS) $(MPI_TOOLS))
FILTERS = $(addprefix $(BUILD)/bin/,$(CONVERTERS))
LIBRARY = $(BUILD)/liborthant.a
CLI = $(BUILD)/libcli.a
RANKS = $(BUILD)/libranks.a
HEADERS = $(wildcard lib/include/orthant/*.h)
GENERATED = $(BUILD)/generated/powers_of_ten.inc

.PHONY: all demo clean distclean
all: $(PROGRAMS) $(FILTERS) $(LIBRARY)

$(BUILD)/config.mk:
	./configure --build-dir=$(BUILD)

$(GENERATED): lib/text/powers_of_ten.awk
	@mkdir -p $(@D)
	$(call SAY,AWK) awk -f $< >$@

$(BUILD)/obj/%.o: %.c $(BUILD)/config.mk | $(GENERATED)
	@mkdir -p $(@D)
	$(call SAY,CC) $(COMPILE) -MMD -MP -c -o $@ $<

# A vector kernel is compiled once for each instruction set: see lib/base/simd.h.
define simd_rule
$(BUILD)/obj/%.$1.o: %.simd.c $(BUILD)/config.mk
	@mkdir -p $$(@D)
	$$(call SAY,CC) $$(COMPILE) -DOT_SIMD_LEVEL=$1 $(SIMD_FLAGS_$1) -MMD -MP -c -o $$@ $$<
endef
$(foreach level,$(SIMD_LEVELS),$(eval $(call simd_rule,$(level))))

$(LIBRARY): $(call objects,$(call under,lib,%.c))
$(CLI): $(call objects,$(filter-out %/main.c,$(call under,$(addprefix tools/,cli $(TOOLS)),%.c)))
$(RANKS): $(call objects,$(filter-out %-mpi.c,$(call under,tools/mpi,%.c)))
$(BUILD)/%.a:
	$(call SAY,AR) rm -f $@ && $(AR) qcs $@ $^

$(BUILD)/bin/%: $(BUILD)/obj/tools/%/main.o $(CLI) $(LIBRARY)
	@mkdir -p $(@D)
	$(call SAY,LD) $(LINK) -o $@ $^ $(LIBRARIES) $(STATIC_OPENMP) $(LDLIBS)

# Only these know of MPI.
$(BUILD)/obj/tools/mpi/%.o $(BUILD)/lint/tools/mpi/%.ok: INCLUDES += $(MPI_INCLUDES)
$(BUILD)/bin/%-mpi: $(BUILD)/obj/tools/mpi/%-mpi.o $(RANKS) $(CLI) $(LIBRARY)
	@mkdir -p $(@D)
	$(call SAY,LD) $(LINK) -o $@ $^ $(LIBRARIES) $(MPI_LIBRARIES) $(LDLIBS)

# Only these know of GDAL and Assimp.
$(BUILD)/obj/tools/convert/gdal/%.o $(BUILD)/lint/tools/convert/gdal/%.ok: INCLUDES += $(INCLUDES_gdal)
$(foreach name,gdal assimp, \
    $(eval $(BUILD)/bin/orthant-$(name): $(call objects,$(wildcard tools/convert/$(name)/*.c))))
$(BUILD)/bin/orthant-%: $(BUILD)/obj/tools/convert/filter.o $(LIBRARY)
	@mkdir -p $(@D)
	$(call SAY,LD) $(LINK) -o $@ $(filter %.o,$^) $(LIBRARY) $(LIBRARIES) $(LIBRARIES_$*) $(LDLIBS)

# Their libraries may have been installed since configure ran.
.PHONY: converters
converters:
	@test "$(words $(CONVERTERS))" = 2 || ./configure $(CONFIGURED_WITH) \
	    --with-gdal --with-assimp
	@$(MAKE) --no-print-directory all

demo: $(PROGRAMS)
	@PATH="$(abspath $(BUILD))/bin:$$PATH" sh docs/examples/demo.sh $(BUILD)/demo

clean:
	rm -rf $(filter-out $(BUILD)/config.%,$(wildcard $(BUILD)/*))

distclean:
	rm -rf $(BUILD)

include tools/support/install.mk tests/check.mk tests/fuzz/fuzz.mk tests/lint.mk \
        tests/bench/bench.mk
-include $(call under,$(BUILD)/obj,%.d)

endif
