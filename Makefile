# SPDX-License-Identifier: GPL-2.0
# Kbuild describes the module, and userspace/build.mk the programs.

BUILD ?= build
out := $(BUILD)$(if $(SANITIZE),/$(SANITIZE))

MAKEFLAGS += --no-builtin-rules --no-print-directory
ifeq ($(MAKELEVEL),0)
MAKEFLAGS += -j$(shell nproc)
endif
ifneq ($(filter memory fuzzer,$(SANITIZE)),)
CC := clang
endif

Q := $(if $(V),,@)
announce = @mkdir -p $(@D)$(if $(V),, && echo '  $(1)  $(2)')

.PHONY: all tool programs clean FORCE
.DELETE_ON_ERROR:

all: tool

include userspace/build.mk

tool: $(out)/kavc
programs: $(out)/kavc $(test-programs)

clean:
	rm -rf $(out)
