# SPDX-License-Identifier: GPL-2.0
# Compiles the core and the programs around it into $(out).

machine := $(shell $(CC) -dumpmachine 2>/dev/null)
x86 := $(filter x86_64-%,$(machine))
arm64 := $(filter aarch64-%,$(machine))

kavc-root := .
kavc-isa := $(if $(x86),avx2)$(if $(arm64),neon)
include codec/objects.mk

clang := $(findstring clang,$(shell $(CC) --version 2>/dev/null))
cc-option = $(shell $(CC) -Werror $(1) -S -x c /dev/null -o /dev/null \
	2>/dev/null && echo $(1))

# Those of a kernel build with W=1.
warnings := -Wall -Wextra -Wundef -Wvla -Wdeclaration-after-statement \
	-Wmissing-prototypes -Wmissing-declarations -Wstrict-prototypes \
	-Wold-style-definition -Wmissing-format-attribute \
	-Werror=implicit-function-declaration -Wno-unused-parameter \
	-Wno-sign-compare -Wno-missing-field-initializers -Wno-type-limits \
	-Wno-pointer-sign -Wno-shift-negative-value \
	$(if $(clang),-Wimplicit-fallthrough,-Wimplicit-fallthrough=5) \
	$(if $(WERROR),-Werror)

# The core gets the code generation of Debian's kernels, so that what is tested
# and timed in a process is what runs in the module.
kernel-flags := -fno-strict-aliasing -fno-strict-overflow -fno-common \
	-fno-delete-null-pointer-checks -funsigned-char
ifdef x86
kernel-flags += -mno-sse -mno-mmx -mno-sse2 -mno-avx -mno-80387 -mno-red-zone
endif
ifdef arm64
kernel-flags += -mgeneral-regs-only -fno-omit-frame-pointer
endif

hardening := -fstack-protector-strong -Wframe-larger-than=1024 \
	$(call cc-option,-ftrivial-auto-var-init=zero) \
	$(if $(clang),,-fconserve-stack)
ifdef x86
hardening += -fno-jump-tables -fcf-protection=none \
	$(if $(clang),-mretpoline,-mindirect-branch=thunk -falign-jumps=1 \
		-falign-loops=1 $(call cc-option,-mharden-sls=all))
endif

sanitize-address := address,undefined
sanitize-fuzzer := fuzzer-no-link,address,undefined
sanitize-fuzzer-memory := fuzzer-no-link,memory
ifdef SANITIZE
sanitizer := -fsanitize=$(or $(sanitize-$(SANITIZE)),$(SANITIZE)) \
	-fno-sanitize-recover=all -fno-omit-frame-pointer -DKAVC_SANITIZE
# Sanitizers enlarge frames, and zeroed stacks would hide what they look for.
hardening :=
endif
ifeq ($(SANITIZE),coverage)
sanitizer := -fprofile-instr-generate -fcoverage-mapping
# Lines are counted before any optimisation, so this only saves time.
CFLAGS ?= -O1
endif

CFLAGS ?= -O2 -g
common-flags := -std=gnu11 -pthread -I. $(warnings) $(sanitizer)
core-flags := $(kernel-flags) $(hardening) -fPIE
user-flags := -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -fstack-protector-strong

# Only its headers are needed: the tool loads libavformat when it meets a container.
libav-flags := $(shell pkg-config --cflags libavformat 2>/dev/null)
# MSan takes whatever an uninstrumented library writes for uninitialised.
ifneq ($(filter memory fuzzer-memory,$(SANITIZE)),)
override LIBAV := 0
endif
ifndef LIBAV
LIBAV := $(shell $(CC) $(CPPFLAGS) $(libav-flags) -E -x c /dev/null \
	-include libavformat/avformat.h >/dev/null 2>&1 && echo 1 || echo 0)
endif

objects = $(patsubst %.c,$(out)/obj/%.o,$(patsubst %.o,%.c,$(1)))

core-objs := $(call objects,$(kavc-codec-objs) $(kavc-vector-objs))
host-objs := $(call objects,$(wildcard userspace/host/*.c))
cli-objs := $(call objects,$(wildcard userspace/cli/*.c \
	$(patsubst %,userspace/cli/%/*.c,analysis search study)))
no-libav-objs := $(call objects,userspace/cli/libav/absent.c)
libav-objs := $(filter-out $(no-libav-objs), \
	$(call objects,$(wildcard userspace/cli/libav/*.c)))
tool-objs := $(cli-objs) \
	$(if $(filter 1,$(LIBAV)),$(libav-objs),$(no-libav-objs))
tool-libraries := -lv4l2 -lz -lm -ldl
kunit-objs := $(call objects,$(call kavc-for-isa,$(wildcard kunit/codec/*.c \
	$(kavc-folders:%=kunit/%/*.c) userspace/tests/kunit/*.c)))

# Each userspace/tests/NAME.c is a program, $(out)/tests/NAME. To link more into
# one, add a line "$(out)/tests/NAME: $(call objects,FILE.c)".
test-programs := $(out)/tests/kunit $(out)/tests/exerciser \
	$(patsubst userspace/%.c,$(out)/%,$(wildcard userspace/tests/*.c))

$(out)/obj/%.o: flags = $(user-flags)
$(out)/obj/codec/%.o: flags = $(core-flags)
$(out)/obj/codec/core/formats.o: flags += $(kavc-format-flags)
$(out)/obj/kunit/%.o: flags = $(kernel-flags) -Iuserspace/tests
$(out)/obj/userspace/cli/analysis/page.o: userspace/cli/page.css \
	$(wildcard $(addprefix userspace/cli/analysis/*.,css html js))
$(call objects,userspace/cli/study/page.c userspace/cli/study/figure.c): \
	userspace/cli/page.css $(wildcard userspace/cli/study/*.css)
$(libav-objs): flags += $(libav-flags:-I%=-isystem %)
$(out)/obj/%_avx2.o: isa-flags = $(kavc-avx2-flags)
$(out)/obj/%_neon.o: dropped-flags = $(kavc-neon-dropped-flags)

# Samples and bins do not lie in an input as bytes, so tracing what they are
# compared with guides nothing, and takes most of a fuzzer's time.
ifneq ($(findstring fuzzer,$(sanitizer)),)
$(filter %_scalar.o %_$(kavc-isa).o $(out)/obj/codec/h264/enc/% \
	$(out)/obj/codec/h264/dsp/% $(out)/obj/codec/dct/enc/%, \
	$(core-objs)) $(host-objs): \
	guidance = -fno-sanitize-coverage=trace-cmp
endif

# The dependencies hold however BUILD is spelt.
$(out)/obj/%.o: %.c $(out)/obj/flags
	$(call announce,CC,$<)
	$(Q)$(CC) $(common-flags) $(filter-out $(dropped-flags),$(flags)) \
		$(isa-flags) $(guidance) $(CPPFLAGS) $(CFLAGS) -MMD -MP \
		-MT '$$(out)/obj/$*.o' -c $< -o $@

# Touched only when the flags change, which then rebuilds everything.
all-flags := $(CC) $(common-flags) $(core-flags) $(user-flags) \
	$(kavc-$(kavc-isa)-flags) $(CPPFLAGS) $(CFLAGS) $(LDFLAGS)
$(out)/obj/flags: FORCE
	@$(CC) $(CPPFLAGS) -E -include stdio.h -include libv4l2.h \
		-include zlib.h -x c /dev/null >/dev/null 2>&1 || \
		{ echo 'kavc: building needs' \
		'these packages: $(build-packages)' >&2; exit 1; }
	@mkdir -p $(@D)
	@echo '$(all-flags)' | cmp -s - $@ || echo '$(all-flags)' >$@

$(out)/obj/libav-choice: FORCE
	@mkdir -p $(@D)
	@echo $(LIBAV) | cmp -s - $@ || echo $(LIBAV) >$@

$(out)/obj/codec/core/formats.o: $(out)/obj/format-choice
$(out)/obj/format-choice: FORCE
	@mkdir -p $(@D)
	@echo $(kavc-formats) | cmp -s - $@ || echo $(kavc-formats) >$@

define link
$(call announce,LD,$@)
$(Q)$(CC) -pthread $(sanitizer) $(CFLAGS) $(LDFLAGS) $(filter %.o,$^) $(1) -o $@
endef

$(out)/kavc: $(tool-objs) $(host-objs) $(core-objs) $(out)/obj/libav-choice
	$(call link,$(tool-libraries))

programs: $(out)/tests/kavc-without-libav
$(out)/tests/kavc-without-libav: $(cli-objs) $(no-libav-objs) $(host-objs) \
		$(core-objs)
	$(call link,$(tool-libraries))

$(out)/tests/kunit: $(kunit-objs) $(host-objs) $(core-objs)
	$(call link)

$(out)/tests/exerciser: $(host-objs) $(core-objs) $(call objects, \
	$(wildcard userspace/tests/exerciser/*.c userspace/fuzz/generator/*.c))
	$(call link)

$(out)/tests/%: $(out)/obj/userspace/tests/%.o $(host-objs) $(core-objs)
	$(call link,-lm)

$(out)/tests/search_examples: $(filter $(out)/obj/userspace/cli/search/%, \
	$(cli-objs))

# It watches the core's calls of the seam.
metered := simd_begin simd_end lock unlock yield alloc free host_work
programs: $(out)/tests/work_meter
$(out)/tests/work_meter: $(call objects,$(wildcard userspace/tests/meter/*.c)) \
		$(host-objs) $(core-objs)
	$(call link,$(metered:%=-Xlinker --wrap=kavc_%))

programs: $(out)/tests/pacer
$(out)/tests/pacer: $(call objects,$(wildcard userspace/bench/pacer/*.c)) \
		$(filter-out %/main.o,$(tool-objs)) $(host-objs) $(core-objs)
	$(call link,$(tool-libraries))

$(out)/tests/study_routines: $(call objects,userspace/tests/study_routines.c) \
		$(filter-out %/main.o,$(tool-objs)) $(host-objs) $(core-objs)
	$(call link,$(tool-libraries))

# With SANITIZE=fuzzer, fuzzer-memory or coverage. userspace/fuzz/targets.py
# says how each is run.
decoder-fuzzers := decoder syntax $(kavc-formats)
fuzzers := $(decoder-fuzzers) encoder readers

$(out)/fuzz/%: $(out)/obj/userspace/fuzz/%.o $(host-objs) $(core-objs)
	$(call link,-fsanitize=fuzzer $(libraries))

$(out)/fuzz/encoder: $(call objects,$(wildcard userspace/fuzz/encoder/*.c))

# It has a backend of its own, and stands between the tool and its reads.
$(out)/fuzz/readers: $(filter-out %/main.o %/software.o,$(tool-objs)) \
	$(out)/obj/libav-choice
$(out)/fuzz/readers: libraries = $(tool-libraries) \
	-Wl,--wrap=read,--wrap=poll,--wrap=kavc_decoder_create

generator-objs := $(call objects,$(wildcard userspace/fuzz/generator/*.c))
# Only the decoder's branches should guide the fuzzer.
$(generator-objs): flags += $(if $(findstring fuzzer,$(sanitizer)), \
	-fno-sanitize=fuzzer-no-link)
$(out)/tests/generate_streams $(out)/fuzz/syntax: $(generator-objs)
$(decoder-fuzzers:%=$(out)/fuzz/%) $(out)/tests/fail_decoder_allocs: \
	$(call objects,userspace/fuzz/decoder_check.c)

# The decoder's fuzzers without libFuzzer.
replayers := $(decoder-fuzzers:%=$(out)/replay/%)
$(out)/replay/%: $(out)/obj/userspace/fuzz/%.o $(generator-objs) $(host-objs) \
		$(core-objs) $(call objects,userspace/fuzz/decoder_check.c \
		userspace/fuzz/replay.c)
	$(call link)

.SECONDARY:
-include $(shell find $(out)/obj -name '*.d' 2>/dev/null)
