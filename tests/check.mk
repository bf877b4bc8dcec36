# Unit tests are tests/unit/test_*.c; the other sources there are linked into each of them.
# Command-line tests are tests/cli/test_*.sh.

UNIT_SOURCES = $(wildcard tests/unit/test_*.c)
UNIT_SUPPORT = $(BUILD)/libtests.a
ALL_TESTS = $(UNIT_SOURCES:tests/unit/%.c=$(BUILD)/tests/%) $(wildcard tests/cli/test_*.sh)
TESTS = $(foreach test,$(ALL_TESTS),$(if $(findstring $(or $(ONLY),_),$(notdir $(test))),$(test)))

.PHONY: check
check: $(PROGRAMS) $(FILTERS) $(PROGRAMS:$(BUILD)/bin/%=$(BUILD)/faulty/%) $(TESTS)
	@sh tests/run.sh $(BUILD) $(TESTS)

# make check-NAME runs them in a build of its own, which is configured with OPTIONS_NAME.
SANITIZERS = -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all
NO_CONVERTERS = --without-gdal --without-assimp
OPTIONS_sanitize = CC='$(CC)' CFLAGS='-O1 -g1 $(SANITIZERS)'
OPTIONS_races = CC=clang CFLAGS='-O1 -g1 -fsanitize=thread' --with-openmp --without-mpi $(NO_CONVERTERS)
OPTIONS_clang = CC=clang CFLAGS='-O2 -Werror'
OPTIONS_bare = CC='$(CC)' CFLAGS='-O2 -Werror' --without-openmp --without-png --without-mpi \
               $(NO_CONVERTERS)
OTHER_BUILDS = sanitize races clang bare

.PHONY: $(OTHER_BUILDS:%=check-%)
$(OTHER_BUILDS:%=check-%): check-%: $(BUILD)/%/config.mk
	@$(MAKE) --no-print-directory BUILD=$(BUILD)/$* check

$(OTHER_BUILDS:%=$(BUILD)/%/config.mk): $(BUILD)/%/config.mk:
	./configure --build-dir=$(@D) $(OPTIONS_$*)

# LLVM's OpenMP tells the race detector of its own locking, through Archer.
check-races: export TSAN_OPTIONS = ignore_noninstrumented_modules=1 halt_on_error=1
check-races: export OMP_TOOL_LIBRARIES = $(shell clang -print-resource-dir)/../../libarcher.so
check-races: export OMP_NUM_THREADS = 3

$(UNIT_SUPPORT): $(call objects,$(filter-out $(UNIT_SOURCES),$(wildcard tests/unit/*.c)))

$(BUILD)/tests/%: $(BUILD)/obj/tests/unit/%.o $(UNIT_SUPPORT) $(LIBRARY)
	@mkdir -p $(@D)
	$(call SAY,LD) $(LINK) -o $@ $^ -lcmocka $(LIBRARIES) $(LDLIBS)

FAULTS = $(BUILD)/obj/tests/cli/faults.o
WRAPPED = -Wl,--wrap=posix_memalign,--wrap=realloc,--wrap=write

$(BUILD)/faulty/%: $(BUILD)/obj/tools/%/main.o $(FAULTS) $(CLI) $(LIBRARY)
	@mkdir -p $(@D)
	$(call SAY,LD) $(LINK) $(WRAPPED) -o $@ $^ $(LIBRARIES) $(LDLIBS)

$(BUILD)/faulty/%-mpi: $(BUILD)/obj/tools/mpi/%-mpi.o $(FAULTS) $(RANKS) $(CLI) $(LIBRARY)
	@mkdir -p $(@D)
	$(call SAY,LD) $(LINK) $(WRAPPED) -o $@ $^ $(LIBRARIES) $(MPI_LIBRARIES) $(LDLIBS)
