# SPDX-License-Identifier: GPL-2.0
"""What machine_code.py must know of an architecture, in objdump's syntax."""
import re
from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Architecture:
    """The patterns are matched at the start of "MNEMONIC OPERANDS"."""
    # The objects that may use vector registers end in this.
    vector_unit: str
    # What follows this in a line is objdump's comment.
    comment: str
    # Dropped from an instruction before any other pattern is tried.
    prefixes: str
    floating_point: str
    vector: str
    call: str
    branch: str
    # The next instruction does not follow this one.
    no_return: str
    # Gives up the whole frame; only the epilogue's last steps follow.
    unwind: str
    # The bytes that a call puts on the stack.
    return_address: int
    # From a branch's relocation to its target.
    relocation_bias: int
    # The most that an instruction adds to the stack; None if it has no bound.
    growth: Callable[[str], int | None]


def x86_growth(text: str) -> int | None:
    if re.match("push|pop(?!cnt)", text):
        return 8 if text.startswith("push") else -8
    if not re.fullmatch(r"(?!cmp|test).*,%[re]?sp|enter.*", text):
        return 0
    step = (re.fullmatch(r"(add|sub|and) \$(0x\w+),%rsp", text) or
            re.fullmatch(r"(lea) (-?0x\w+)\(%rsp\),%rsp", text))
    if not step:
        return None
    amount = (int(step[2], 16) + 2**63) % 2**64 - 2**63
    if step[1] == "and":
        # The kernel keeps its stack aligned to eight bytes only.
        return -amount - 8
    return amount if step[1] == "sub" else -amount


X86_VECTOR = r".*%([xyz]?mm|k)\d"
# These only move bits, and compilers use them on integers too.
X86_MOVES = ("mov|maskmov|shuf|unpck|blend|broadcast|insert|extract|gather|"
             "scatter|expand|compress|and|or|xor|test")

X86_64 = Architecture(
    vector_unit="_avx2.o",
    comment="#",
    prefixes=r"((lock|rep\w*|data16|notrack|bnd|rex\S*|[c-gs]s|\{\w+\}) )*",
    floating_point=(
        r"f|pf|pi2f|v?cvt|v?(ld|st)mxcsr|"
        rf"(?!v?(p|{X86_MOVES}))\w+([ps][sdh]|bf16)[xyz]? {X86_VECTOR}"),
    vector=rf"vzero|emms|{X86_VECTOR}",
    call="call",
    branch="j",
    no_return="jmp|ret|int3",
    # A realigned frame may keep the old stack pointer in r10 or r13.
    unwind=r"leave|mov %rbp,%rsp|lea -0x\w+\(%(rbp|r10|r13)\),%rsp",
    return_address=8,
    relocation_bias=4,
    growth=x86_growth,
)


def arm64_growth(text: str) -> int | None:
    if step := re.fullmatch(r".*\[sp(, #(-?\d+)\]!|\], #(-?\d+))", text):
        return -int(step[2] or step[3])
    if not re.match(r"(?!cmp)\w+ w?sp,", text):
        return 0
    step = re.fullmatch(r"(add|sub) sp, sp, #(0x\w+)(, lsl #12)?", text)
    if not step:
        return None
    amount = int(step[2], 16) << (12 if step[3] else 0)
    return amount if step[1] == "sub" else -amount


ARM64 = Architecture(
    vector_unit="_neon.o",
    comment="//",
    prefixes="",
    # Compilers use fmov on integers too.
    floating_point=r"f(?!mov )|[su]cvtf|bf(cvt|dot|mlal|mmla)|m.. .*fp[cs]r",
    # A branch's target can look like a register.
    vector=r"[^<]*[ {][bhsdqvzp]\d+\b(?! <)",
    call="blr? ",
    branch=r"b\.|br? |[ct]bn?z ",
    no_return="br? |ret",
    unwind="mov sp, x29",
    return_address=0,
    relocation_bias=0,
    growth=arm64_growth,
)

# By objdump's name for the file format.
ARCHITECTURES = {"elf64-x86-64": X86_64, "elf64-littleaarch64": ARM64}
