# SPDX-License-Identifier: GPL-2.0
"""The check of the module's machine code sees each fault planted for arm64."""
import functools

import pytest
from planted import USE, calls, faults_in, functions

from .emulator import libraries

pytestmark = pytest.mark.slow


@pytest.fixture
def check(tmp_path):
    # That installs the compiler.
    libraries()
    return functools.partial(faults_in, tmp_path, "aarch64-linux-gnu-", [])


def test_floating_point_is_refused_even_in_a_vector_unit(check):
    planted = ["fadd s0, s1, s2", "fmla v0.4s, v1.4s, v2.4s", "fcmp d0, d1",
               "scvtf d0, x0", "fcvtzs w0, s0", "msr fpcr, x0"]
    faults = check(a_neon=functions(*planted))
    assert faults.count(": floating point: ") == len(planted), faults


def test_vectors_are_for_the_vector_units_alone(check):
    planted = ["add v0.8h, v1.8h, v2.8h", "ldr q0, [x0]", "fmov x0, d1",
               "stp d8, d9, [x0]", "ld1 {v0.16b}, [x0]", "umov w0, v1.b[3]"]
    assert not check(a_neon=functions(*planted))
    faults = check(a_scalar=functions(*planted))
    assert faults.count("outside the vector units") == len(planted), faults
    assert not check(a_scalar=functions("b 1f; .rept 51; nop; .endr; 1:",
                                        "bfi x0, x1, #8, #8"))


@pytest.mark.parametrize("body, fault", [
    ("char a[400]; use(a);", None),
    ("char a[992]; use(a);", None),
    ("char a[1024]; use(a);", "above the limit"),
    ("char a[8192]; use(a);", "stack frame"),
    ("char a[n]; use(a);", "no fixed size"),
    ("while (n--) use(__builtin_alloca(16));", "above the limit")])
def test_frames(check, body, fault):
    faults = check(a=f"{USE} void f(long n) {{ {body} }}")
    assert fault in faults if fault else not faults


def test_recursion(check):
    assert "recursion: f -> f" in check(a=calls("f", "f"))
    assert "recursion: " in check(a=calls("f", "g"), b=calls("g", "f"))
    assert not check(a=calls("f", "g"), b=calls("g", "h"))
