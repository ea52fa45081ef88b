# SPDX-License-Identifier: GPL-2.0
# make install and its kin. debian/rules uses the parts.

.PHONY: install install-tool install-library install-docs install-module \
	install-dkms install-dkms-source uninstall

LIBDIR ?= $(PREFIX)/lib

packaging := userspace/packaging
dest = '$(DESTDIR)$(PREFIX)'
dest-lib = '$(DESTDIR)$(LIBDIR)'
dkms-source = '$(DESTDIR)/usr/src/kavc-$(version)'
release = $(shell cut -s -d '"' -f 2 $(KDIR)/include/generated/utsrelease.h)

# A kernel finds modules in one place only, which a private PREFIX is not.
system-wide := $(DESTDIR)$(filter /usr /usr/local,$(PREFIX))
live := $(if $(DESTDIR),,$(system-wide))
with-module = $(and $(have-headers),$(system-wide))
# depmod and ldconfig are not on the path that su keeps.
sbin := PATH=$$PATH:/usr/sbin:/sbin

$(out)/man/kavc.1: $(packaging)/make-man $(out)/kavc $(packaging)/kavc.1.in
	$(call announce,GEN,$@)
	$(Q)$^ >$@

install: install-tool install-library install-docs \
		$(if $(with-module),install-module)
	@$(if $(with-module),:,echo 'kavc: the module is not installed;' \
		'make install-module or make install-dkms does that')

install-tool: $(out)/kavc $(out)/man/kavc.1
	install -D -t $(dest)/bin $(out)/kavc
	install -Dm644 -t $(dest)/share/man/man1 $(out)/man/kavc.1
	install -Dm644 $(packaging)/completion.bash \
		$(dest)/share/bash-completion/completions/kavc
	install -Dm644 -t $(dest)/lib/udev/rules.d $(packaging)/72-kavc.rules

install-library: $(library-files)
	install -Dm644 -t $(dest)/include $(out)/lib/libkavc.h uapi/kavc.h
	install -D -t $(dest-lib) $(out)/lib/$(shared-library)
	install -m644 -t $(dest-lib) $(out)/lib/libkavc.a
	ln -sf $(shared-library) $(dest-lib)/$(soname)
	ln -sf $(soname) $(dest-lib)/libkavc.so
	sed -e 's|@PREFIX@|$(PREFIX)|; s|@LIBDIR@|$(LIBDIR)|' \
		-e 's|@VERSION@|$(version)|' userspace/library/libkavc.pc.in | \
		install -Dm644 /dev/stdin $(dest-lib)/pkgconfig/libkavc.pc
	$(if $(live),$(sbin) ldconfig)

install-docs:
	install -Dm644 -t $(dest)/share/doc/kavc README.md COPYING
	install -Dm644 -t $(dest)/share/doc/kavc/Documentation \
		Documentation/*.rst Documentation/*.svg
	install -Dm644 -t $(dest)/share/doc/kavc/Documentation/study \
		Documentation/study/*.svg
	install -Dm644 -t $(dest)/share/doc/kavc/examples userspace/examples/*.c

# In a folder of their own, so that uninstall takes no other's v4l2-mem2mem.ko.
install-module: module
	@test -e $(KDIR)/Module.symvers
	install -Dm644 -t '$(DESTDIR)/lib/modules/$(release)/updates/kavc' \
		$$(find $(BUILD)/module -name '*.ko')
	$(if $(DESTDIR),,$(sbin) depmod $(release))

# Takes any sources of v4l2-mem2mem from BUILD/mem2mem.
install-dkms-source:
	rm -rf $(dkms-source)
	find Kbuild dkms.conf codec driver uapi -type f ! -name '.*' \
		! -name '*.o' -exec install -Dm644 {} $(dkms-source)/{} ';'
	install -D -t $(dkms-source)/$(packaging) $(packaging)/dkms-build
	[ ! -d $(BUILD)/mem2mem ] || cp -r $(BUILD)/mem2mem $(dkms-source)

install-dkms:
	$(Q)$(packaging)/fetch-mem2mem $(BUILD)/mem2mem
	$(Q)$(MAKE) install-dkms-source
ifeq ($(DESTDIR),)
	$(sbin) && { [ ! -d /var/lib/dkms/kavc/$(version) ] || \
		dkms remove kavc/$(version) --all; } && \
		dkms install kavc/$(version) -k $(or $(release),$$(uname -r))
endif

uninstall:
	rm -f $(addprefix $(dest)/,bin/kavc share/man/man1/kavc.1 include/kavc.h \
		include/libkavc.h share/bash-completion/completions/kavc \
		lib/udev/rules.d/72-kavc.rules)
	rm -f $(addprefix $(dest-lib)/,libkavc.a libkavc.so $(soname) \
		$(shared-library) pkgconfig/libkavc.pc)
	rm -rf $(dest)/share/doc/kavc
ifneq ($(live),)
	$(sbin) && ldconfig && { [ ! -d /var/lib/dkms/kavc/$(version) ] || \
		dkms remove kavc/$(version) --all; }
endif
ifneq ($(system-wide),)
	rm -rf $(dkms-source)
	for dir in '$(DESTDIR)'/lib/modules/*/updates/kavc; do \
		[ -d "$$dir" ] || continue; \
		rm -r "$$dir"; \
		rmdir --ignore-fail-on-non-empty "$${dir%/*}"; \
		$(if $(live),$(sbin) depmod "$$(basename "$${dir%/*/*}")";) \
	done
endif
