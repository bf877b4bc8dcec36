# make fuzz-NAME runs libFuzzer on tests/fuzz/fuzz_NAME.c for FUZZ_SECONDS; it needs clang.
# Put what it finds in cases.sh, which make check replays. With no PATH, it starts no converter.

FUZZ_SECONDS = 300
FUZZERS = $(patsubst tests/fuzz/%.c,%,$(wildcard tests/fuzz/fuzz_*.c))
FUZZ_SUPPORT = $(BUILD)/obj/tests/fuzz/target.o
PARSERS = $(call objects,$(call under,$(addprefix lib/,base data text stream contour render io expr thb),%.c))

.PHONY: fuzz fuzzers
fuzz: $(FUZZERS:fuzz_%=fuzz-%)

fuzz-%: fuzzers
	cd $(BUILD)/fuzz && PATH= fuzzers/fuzz_$* -max_total_time=$(FUZZ_SECONDS) -max_len=$(if $(filter grid,$*),4200,700) -timeout=10 \
	    -verbosity=0 -print_final_stats=1 -artifact_prefix=$*- corpus/$*

fuzzers: $(BUILD)/fuzz/config.mk
	@$(MAKE) --no-print-directory BUILD=$(BUILD)/fuzz $(FUZZERS:%=$(BUILD)/fuzz/fuzzers/%)
	@sh tests/fuzz/cases.sh $(BUILD)/fuzz/corpus

$(BUILD)/fuzz/config.mk:
	./configure --build-dir=$(@D) --without-openmp --without-mpi $(NO_CONVERTERS) CC=clang \
	    CFLAGS='-O1 -g1 -fsanitize=fuzzer-no-link $(SANITIZERS)'

$(BUILD)/fuzzers/%: $(BUILD)/obj/tests/fuzz/%.o $(FUZZ_SUPPORT) $(PARSERS)
	@mkdir -p $(@D)
	$(call SAY,LD) $(LINK) -fsanitize=fuzzer -o $@ $^ $(LIBRARIES) $(LDLIBS)

check: $(FUZZERS:%=$(BUILD)/replay/%)
$(BUILD)/replay/%: $(BUILD)/obj/tests/fuzz/%.o $(BUILD)/obj/tests/fuzz/replay.o $(FUZZ_SUPPORT) \
                   $(LIBRARY)
	@mkdir -p $(@D)
	$(call SAY,LD) $(LINK) -o $@ $^ $(LIBRARIES) $(LDLIBS)
