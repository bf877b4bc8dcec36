# Installing, and the tarball.

VERSION = $(shell sed -n 's/^.define OT_VERSION "\(.*\)"/\1/p' lib/include/orthant/base.h)
RELEASE = orthant-$(VERSION)
DISTRIBUTED = tools lib man tests docs Makefile configure README.md LICENSE .ci .clang-format \
              .clang-tidy .gitignore
NAMES = $(TOOLS) $(MPI_TOOLS)
MANUALS = $(patsubst %,man/%.1,$(NAMES) $(CONVERTERS)) $(wildcard man/*.[2-8])
EXAMPLES = $(shell cd docs && find examples -type f)
pkgconfigdir = $(libdir)/pkgconfig
completiondir = $(datadir)/bash-completion/completions
docdir = $(datadir)/doc/orthant

manual_path = $(mandir)/man$(subst .,,$(suffix $1))/$(notdir $1)
put = mkdir -p "$(DESTDIR)$(dir $3)" && install -m $1 $2 "$(DESTDIR)$3"
remove = rm -f $(foreach file,$2,"$(DESTDIR)$1/$(file)")

# Phony, because the folders may be given to make as well as to configure.
.PHONY: install uninstall dist distcheck $(BUILD)/orthant.pc
$(BUILD)/orthant.pc:
	@rm -f $@ && printf '%s\n' 'includedir=$(includedir)' 'libdir=$(libdir)' '' 'Name: orthant' \
	    'Description: Distance, arrival times, range queries, shortest paths and splines' \
	    'Version: $(VERSION)' 'Cflags: -I$${includedir}' \
	    'Libs: -L$${libdir} -lorthant $(LIBRARIES) $(OPENMP)' >$@

install: all $(BUILD)/orthant.pc
	$(call put,755,$(PROGRAMS) $(FILTERS),$(bindir)/)
	$(call put,644,$(LIBRARY),$(libdir)/)
	$(call put,644,$(BUILD)/orthant.pc,$(pkgconfigdir)/)
	$(call put,644,$(HEADERS),$(includedir)/orthant/)
	@$(foreach page,$(MANUALS),$(call put,644,$(page),$(call manual_path,$(page))) &&) :
	@$(foreach name,$(NAMES),$(call put,644,tools/support/completion.bash,$(completiondir)/$(name)) &&) :
	@$(foreach file,$(EXAMPLES),$(call put,644,docs/$(file),$(docdir)/$(file)) &&) :

uninstall:
	$(call remove,$(bindir),$(NAMES) $(CONVERTERS))
	$(call remove,$(libdir),liborthant.a)
	$(call remove,$(pkgconfigdir),orthant.pc)
	$(call remove,$(includedir),$(HEADERS:lib/include/%=%))
	@rm -f $(foreach page,$(MANUALS),"$(DESTDIR)$(call manual_path,$(page))")
	@$(call remove,$(completiondir),$(NAMES))
	@$(call remove,$(docdir),$(EXAMPLES))
	@-find "$(DESTDIR)$(includedir)/orthant" "$(DESTDIR)$(docdir)" -type d -empty -delete

dist:
	tar -czf $(BUILD)/$(RELEASE).tar.gz --transform 's|^|$(RELEASE)/|' --sort=name \
	    --owner=0 --group=0 --numeric-owner --exclude=__pycache__ $(DISTRIBUTED)

# The unpacked tree is on its own: no variable of this make reaches it, but for the job count.
distcheck: MAKEOVERRIDES =
distcheck: dist
	rm -rf $(BUILD)/distcheck && mkdir $(BUILD)/distcheck
	tar -xzf $(BUILD)/$(RELEASE).tar.gz -C $(BUILD)/distcheck
	cd $(BUILD)/distcheck/$(RELEASE) && ./configure CC='$(CC)' --prefix="$$PWD/../installed" && \
	    $(MAKE) check && $(MAKE) install && ../installed/bin/cpt --version && \
	    $(MAKE) uninstall && test -z "$$(find ../installed -type f)"
	rm -rf $(BUILD)/distcheck
	@echo "$(BUILD)/$(RELEASE).tar.gz is ready"
