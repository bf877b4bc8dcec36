# Unit tests are tests/unit/test_*.c; the other sources there are linked into each of them.
# Command-line tests are tests/cli/test_*.sh.

UNIT_SOURCES = $(wildcard tests/unit/test_*.c)
UNIT_SUPPORT = $(BUILD)/libtests.a
ALL_TESTS = $(UNIT_SOURCES:tests/unit/%.c=$(BUILD)/tests/%) $(wildcard tests/cli/test_*.sh)
TESTS = $(foreach test,$(ALL_TESTS),$(if $(findstring $(or $(ONLY),_),$(notdir $(test))),$(test)))
SANITIZERS = -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all

.PHONY: check check-sanitize
check: $(PROGRAMS) $(PROGRAMS:$(BUILD)/bin/%=$(BUILD)/faulty/%) $(TESTS)
	@sh tests/run.sh $(BUILD) $(TESTS)

check-sanitize: $(BUILD)/sanitize/config.mk
	@ORTHANT_SANITIZED=1 $(MAKE) --no-print-directory BUILD=$(BUILD)/sanitize check

$(BUILD)/sanitize/config.mk:
	./configure --build-dir=$(@D) CC='$(CC)' CFLAGS='-O1 -g1 $(SANITIZERS)'

$(UNIT_SUPPORT): $(call objects,$(filter-out $(UNIT_SOURCES),$(wildcard tests/unit/*.c)))

$(BUILD)/tests/%: $(BUILD)/obj/tests/unit/%.o $(UNIT_SUPPORT) $(LIBRARY)
	@mkdir -p $(@D)
	$(call SAY,LD) $(LINK) -o $@ $^ -lcmocka $(LIBRARIES) $(LDLIBS)

FAULTS = $(BUILD)/obj/tests/cli/faults.o
WRAPPED = -Wl,--wrap=posix_memalign,--wrap=realloc,--wrap=write

$(BUILD)/faulty/%: $(BUILD)/obj/tools/%.o $(FAULTS) $(CLI) $(LIBRARY)
	@mkdir -p $(@D)
	$(call SAY,LD) $(LINK) $(WRAPPED) -o $@ $^ $(LIBRARIES) $(LDLIBS)

$(BUILD)/faulty/%-mpi: $(BUILD)/obj/tools/mpi/%-mpi.o $(FAULTS) $(RANKS) $(CLI) $(LIBRARY)
	@mkdir -p $(@D)
	$(call SAY,LD) $(LINK) $(WRAPPED) -o $@ $^ $(LIBRARIES) $(MPI_LIBRARIES) $(LDLIBS)
