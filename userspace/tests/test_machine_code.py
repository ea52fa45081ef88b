# SPDX-License-Identifier: GPL-2.0
"""The check of the module's machine code sees each fault that is planted."""
import functools
import platform

import pytest
from planted import USE, calls, faults_in, functions

pytestmark = [pytest.mark.slow,
              pytest.mark.skipif(platform.machine() != "x86_64",
                                 reason="the faults are planted for x86-64")]

FLAGS = ["-mno-red-zone", "-mpreferred-stack-boundary=3"]


@pytest.fixture
def check(tmp_path):
    return functools.partial(faults_in, tmp_path, "", FLAGS)


def test_floating_point_is_refused_even_in_a_vector_unit(check):
    planted = [
        "fld1", "fildl (%rdi)", "addss %xmm0, %xmm1", "mulpd (%rdi), %xmm1",
        "vdivps %ymm0, %ymm1, %ymm2", "vsqrtsd %xmm0, %xmm1, %xmm2",
        "vfmadd231ps %ymm0, %ymm1, %ymm2", "vcvtdq2ps %ymm0, %ymm1",
        "cvttsd2si (%rdi), %eax", "ucomisd %xmm0, %xmm1",
        "vcmpltps %ymm0, %ymm1, %ymm2", "vmaxps %zmm0, %zmm1, %zmm2",
        "vroundps $0, %ymm0, %ymm1", "ldmxcsr (%rdi)"]
    faults = check(a_avx2=functions(*planted))
    assert faults.count(": floating point: ") == len(planted), faults


@pytest.mark.parametrize("kind", ["float", "double", "long double"])
def test_floating_point_from_c(check, kind):
    assert ": f: floating point: " in check(
        a_avx2=f"int f(int x) {{ return x * ({kind})0.7; }}")


def test_vectors_are_for_the_vector_units_alone(check):
    planted = [
        "vpaddw %ymm0, %ymm1, %ymm2", "vpmaxsd %ymm0, %ymm1, %ymm2",
        "movq %xmm0, %rax", "paddw %mm0, %mm1", "kmovw %eax, %k1",
        "vzeroupper", "movups %xmm0, (%rdi)", "vmovmskps %ymm0, %eax",
        "vshufps $0, %ymm0, %ymm1, %ymm2", "vxorps %xmm0, %xmm0, %xmm0"]
    assert not check(a_avx2=functions(*planted))
    faults = check(a_scalar=functions(*planted))
    assert faults.count("outside the vector units") == len(planted), faults


@pytest.mark.parametrize("body, fault", [
    ("char a[960]; use(a);", None),
    ("char a[1024]; use(a);", "above the limit"),
    ("char a[100000]; use(a);", "above the limit"),
    ("_Alignas(128) char a[640]; use(a);", None),
    ("_Alignas(128) char a[896]; use(a);", "above the limit"),
    # Arguments count while they are on the stack, and no longer.
    ("struct { long a[90]; } *p = q; void g(); g(*p); g(*p); use(p);", None),
    ("struct { long a[130]; } *p = q; void g(); g(*p);", "above the limit"),
    ("char a[n]; use(a);", "no fixed size"),
    ("use(__builtin_alloca(n));", "no fixed size"),
    ("while (n--) use(__builtin_alloca(16));", "above the limit"),
    (r'asm("jmp 1f; sub $2000, %rsp; add $2000, %rsp; 1:");',
     "above the limit"),
])
def test_frames(check, body, fault):
    faults = check(a=f"{USE} void f(long n, void *q) {{ {body} }}")
    assert fault in faults if fault else not faults


def test_recursion(check):
    assert "recursion: f -> f" in check(a=calls("f", "f"))
    assert "recursion: " in check(a=calls("f", "g"), b=calls("g", "f"))
    assert "recursion: " in check(
        a=calls("g", "f", "static __attribute__((cold, noinline))") +
        calls("f", "g"))
    assert not check(a=calls("f", "g"), b=calls("g", "h"))


def test_no_code_is_no_pass(check):
    assert "no code" in check(a="int table[4] = { 1 };")
