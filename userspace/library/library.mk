# SPDX-License-Identifier: GPL-2.0
# libkavc: the core and its host, from the very objects that the tool links.

soname := libkavc.so.1
shared-library := libkavc.so.$(version)
library-headers := $(addprefix codec/include/,version.h common.h picture.h \
	decoder.h encoder.h) userspace/host/host.h
library-files := $(addprefix $(out)/lib/,$(shared-library) libkavc.a libkavc.h)

# The core can be -fPIE, which is what the tool wants, because the map makes all
# its data local. The host has a thread-local variable, and cannot.
$(host-objs): flags += -fPIC

$(out)/lib/$(shared-library): $(host-objs) $(core-objs) \
		userspace/library/libkavc.map
	$(call link,-shared -Xlinker -soname=$(soname) -Xlinker -z -Xlinker defs \
		-Xlinker --version-script=$(filter %.map,$^))

$(out)/lib/libkavc.a: $(host-objs) $(core-objs)
	$(call announce,AR,$@)
	$(Q)rm -f $@ && $(AR) qcsD $@ $^

$(out)/lib/libkavc.h: userspace/library/make-header $(library-headers)
	$(call announce,GEN,$@)
	$(Q)$^ >$@
