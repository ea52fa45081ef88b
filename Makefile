# SPDX-License-Identifier: GPL-2.0
# The commands. Kbuild describes the module, userspace/build.mk the programs.

define help
make              build the tool, the library, and the module if kernel headers
                  are found
make demo         take a clip through both nodes
make check        run the quick tests, in the process
make test         run those, the slower ones, a seeded minute of fuzzing, KUnit
                  and the clients in a guest, and arm64 under emulation
make test-full    run all that, the other guests, sanitizers, the packages and
                  long runs
make lint         check style, warnings and dependencies
make bench        compare with x264, FFmpeg and libjpeg-turbo
make fuzz         fuzz the decoders, the encoders and the tool's readers
make coverage     count the decoders' lines that the fuzzers' corpora reach
make programs     build the tool and the test programs
make docs         build the manual, as BUILD/docs/index.html
make deb          build Debian's packages, in BUILD
make install      install the tool, the library, and the module for this kernel
make install-dkms have DKMS build the module for this kernel and each later one
make uninstall    remove what those two installed
make clean        remove the build folder

BUILD=DIR         the build folder; build by default
KDIR=DIR          the kernel's headers; the running kernel's by default
SANITIZE=NAME     address, thread, memory, fuzzer, fuzzer-memory or coverage,
                  in BUILD/NAME
CROSS=arm64       build the programs for arm64, in BUILD/arm64
LIBAV=0           build the tool without containers, even if libavformat is found
WITHOUT=NAMES     leave out some of the formats $(kavc-optional-formats)
WERROR=1          fail on any warning, with those of the kernel's W=1
INPUT=FILE        for demo: your own clip
CHECKS=NAMES      for lint: only these checks
BENCH=SECTIONS    for bench: some of encode, decode, simd, node, vicodec, arm64,
                  bounds, mpeg-encode, mpeg-decode and jpeg; for more options,
                  BENCH=--help
FUZZ=NAMES        for fuzz: some of $(fuzzers)
FUZZ_SECONDS=N    for fuzz: how long each runs; 300 by default
FUZZ_SEED=N       for fuzz: the seed of the mutations; random by default
PREFIX=, DESTDIR= for install; also LIBDIR=
V=1               show the commands
endef

BUILD ?= build
KDIR ?= /lib/modules/$(shell uname -r)/build
PREFIX ?= /usr/local
FUZZ ?= $(fuzzers)
FUZZ_SECONDS ?= 300
# Debian's modules belong to Debian's interpreter, whatever is first on PATH.
PYTHON ?= $(firstword $(wildcard /usr/bin/python3) python3)

out := $(BUILD)$(CROSS:%=/%)$(SANITIZE:%=/%)
version := $(shell cut -s -d '"' -f 2 codec/include/version.h)
export BUILD PYTHON

MAKEFLAGS += --no-builtin-rules --no-print-directory
# Several goals, as in "make clean all", are meant to be taken in turn.
ifeq ($(MAKELEVEL)$(word 2,$(MAKECMDGOALS)),0)
MAKEFLAGS += -j$(shell nproc)
endif
ifneq ($(filter memory fuzzer fuzzer-memory coverage,$(SANITIZE)),)
CC := clang
endif
ifeq ($(CROSS),arm64)
override CC := aarch64-linux-gnu-gcc
arm64-root := $(or $(shell userspace/vm/arm64-root), \
	$(error the libraries for arm64 could not be had))
cross-libraries := $(arm64-root)/usr/lib/aarch64-linux-gnu
override LDFLAGS += -L$(cross-libraries) -Wl,-rpath-link,$(cross-libraries)
else ifneq ($(CROSS),)
$(error there is no CROSS=$(CROSS), only arm64)
endif

# A KDIR that the user names must be good; the default need not exist.
have-headers := $(or $(wildcard $(KDIR)/Module.symvers), \
	$(filter-out file,$(origin KDIR)))

Q := $(if $(V),,@)
announce = @mkdir -p $(@D)$(if $(V),, && echo '  $(1)  $(2)')

.PHONY: all tool library programs module demo check test test-full lint bench \
	fuzz fuzzers coverage arm64-programs emulated-programs docs deb clean \
	test-rig help FORCE
.DELETE_ON_ERROR:

all: tool library module

include userspace/build.mk
include userspace/library/library.mk
include userspace/packaging/install.mk

tool: $(out)/kavc
	@:

library: $(library-files)
	@:

programs: $(out)/kavc $(test-programs) \
		$(if $(SANITIZE),,library $(out)/man/kavc.1)
	@:

# What the tests of arm64 run. Under a sanitizer, they need no tool or guest.
arm64-programs:
	$(Q)$(MAKE) CROSS=arm64 emulated-programs

emulated-programs: $(out)/tests/kunit $(replayers) \
		$(if $(SANITIZE),,$(out)/kavc $(out)/tests/exerciser)
	@:

module:
ifneq ($(have-headers),)
	$(Q)userspace/vm/build-module $(KDIR) $(BUILD)/module \
		$(if $(WERROR),W=1 KCFLAGS=-Werror)
	$(Q)cp -u $(BUILD)/module/kavc.ko $(BUILD)
else
	@echo 'kavc: no kernel headers in $(KDIR), so no kavc.ko; set KDIR='
endif

# Debian's names. The guests' scripts ask for their own.
build-packages := gcc libc6-dev libv4l-dev zlib1g-dev
libav-packages := libavformat-dev pkgconf
jpeg-packages := libjpeg-turbo-progs libturbojpeg0
check-packages := $(build-packages) $(libav-packages) g++ ffmpeg x264 python3 \
	python3-numpy python3-pytest python3-pytest-xdist $(jpeg-packages)
fuzz-packages := $(build-packages) $(libav-packages) clang libclang-rt-dev llvm \
	ffmpeg x264 python3 python3-numpy
test-packages := $(check-packages) $(fuzz-packages) python3-av v4l-utils \
	gstreamer1.0-tools gstreamer1.0-plugins-base gstreamer1.0-plugins-good \
	gstreamer1.0-plugins-bad qemu-user chromium
docs-packages := perl python3-sphinx python3-sphinx-rtd-theme
deb-packages := $(build-packages) $(libav-packages) build-essential debhelper \
	dh-dkms $(docs-packages)
full-packages := $(test-packages) $(deb-packages) git lintian mmdebstrap mpv
lint-packages := $(build-packages) $(libav-packages) clang-format flake8 man-db \
	mypy perl python3 python3-numpy shellcheck sparse
bench-packages := $(build-packages) ffmpeg x264 python3 python3-numpy \
	qemu-user time $(jpeg-packages)

# These build in a second make, since the first may have found no compiler.
need := $(Q)userspace/vm/need-packages
run-tests = $(Q)$(PYTHON) userspace/tests/run.py $(out)/kavc

demo:
	$(need) $(build-packages) ffmpeg
	$(Q)$(MAKE) tool
	$(Q)userspace/demo $(out)/kavc $(BUILD)/demo "$$INPUT"

check:
	$(need) $(check-packages)
	$(Q)$(MAKE) programs
	$(run-tests) quick

# What the tests need beside the programs. It may be made beside the lint.
test-rig:
	$(need) $(test-packages)
	$(Q)userspace/vm/run --prepare
	$(Q)$(MAKE) fuzzers SANITIZE=fuzzer FUZZ='$(fuzzers)'
	$(Q)userspace/vm/run --kernel arm64 --prepare
	$(Q)$(MAKE) arm64-programs

test: test-rig
	$(Q)$(MAKE) programs
	$(run-tests) normal

test-full: test-rig
	$(need) $(full-packages)
	$(Q)$(MAKE) programs
	$(Q)$(MAKE) programs SANITIZE=address
	$(Q)$(MAKE) programs SANITIZE=thread
	$(Q)$(MAKE) arm64-programs SANITIZE=address
	$(Q)$(MAKE) lint CHECKS=later_kernel
	$(run-tests) full

lint:
	$(need) $(lint-packages)
	$(Q)userspace/lint/run $(CHECKS)

bench:
	$(need) $(bench-packages)
	$(Q)$(MAKE) tool $(out)/tests/work_meter $(out)/tests/pacer
	$(Q)$(PYTHON) -m userspace.bench $(out)/kavc $(BUILD)/bench $(BENCH)

fuzzers: $(addprefix $(out)/fuzz/,$(filter $(fuzzers),$(FUZZ)))
	@:$(foreach name,$(filter-out $(fuzzers),$(FUZZ)), \
		$(error there is no fuzzer '$(name)', only: $(fuzzers)))

for-coverage = SANITIZE=coverage FUZZ='$(filter $(decoder-fuzzers),$(FUZZ))'

fuzz:
	$(need) $(fuzz-packages)
	$(Q)$(MAKE) fuzzers SANITIZE=fuzzer
	$(Q)$(MAKE) fuzzers SANITIZE=fuzzer-memory
	$(Q)$(MAKE) fuzzers $(for-coverage)
	$(Q)$(MAKE) tool
	$(Q)$(PYTHON) -m userspace.fuzz $(out)/kavc $(BUILD) $(FUZZ) \
		--seconds=$(FUZZ_SECONDS) $(FUZZ_SEED:%=--seed=%)

coverage:
	$(need) $(fuzz-packages)
	$(Q)$(MAKE) fuzzers $(for-coverage)
	$(Q)$(PYTHON) -m userspace.fuzz.coverage $(BUILD) $(FUZZ)

docs:
	$(need) $(docs-packages)
	$(Q)$(MAKE) $(BUILD)/docs/index.html

$(BUILD)/docs/reference.rst: $(out)/lib/libkavc.h
	$(call announce,DOC,$@)
	$(Q)kernel=$$(userspace/vm/kernel-source) && \
		"$$kernel/scripts/kernel-doc" -rst -Werror -Wreturn $< >$@

$(BUILD)/docs/index.html: $(BUILD)/docs/reference.rst FORCE
	$(call announce,DOC,$@)
	$(Q)KAVC_REFERENCE=$(abspath $<) $(PYTHON) -m sphinx -q -E -W --keep-going \
		-d $(BUILD)/doctrees Documentation $(@D)

deb:
	$(need) $(deb-packages)
	$(Q)$(MAKE) $(BUILD)/docs/index.html
	$(Q)userspace/packaging/make-deb $(BUILD)

clean:
	rm -rf $(out)

help:
	@:$(info $(help))
