# make bench-NAME runs tests/bench/NAME.sh, after building its helpers: the files
# tests/bench/NAME_*.c, and the peers tests/bench/NAME_*.cpp. A peer names its libraries
# in a line "// Link with: -lfoo".

BENCHMARKS = $(filter-out common,$(patsubst tests/bench/%.sh,%,$(wildcard tests/bench/*.sh)))
PEER_FLAGS = -std=c++17 -O3 -march=native -DNDEBUG
bench_helpers = $(patsubst tests/%,$(BUILD)/%,$(basename $(wildcard tests/bench/$1_*.c \
                                                                    tests/bench/$1_*.cpp)))

.PHONY: bench
bench:
	@for name in $(BENCHMARKS); do $(MAKE) --no-print-directory bench-$$name || exit; done

.SECONDEXPANSION:
bench-%: $(PROGRAMS) $$(call bench_helpers,$$*)
	@BUILD=$(abspath $(BUILD)) sh tests/bench/$*.sh

$(BUILD)/bench/%: $(BUILD)/obj/tests/bench/%.o $(LIBRARY)
	@mkdir -p $(@D)
	$(call SAY,LD) $(LINK) -o $@ $^ $(LIBRARIES) $(LDLIBS)

# Peers read their input with the library, but are not rebuilt whenever it changes.
$(BUILD)/obj/tests/bench/%.o: tests/bench/%.cpp
	@mkdir -p $(@D)
	$(call SAY,CXX) $(CXX) $(PEER_FLAGS) -Ilib/include -MMD -MP -c -o $@ $<

$(patsubst tests/%.cpp,$(BUILD)/%,$(wildcard tests/bench/*.cpp)): \
        LDLIBS += $(shell sed -n 's|^// Link with:||p' tests/bench/$(@F).cpp) -lstdc++
