# SPDX-License-Identifier: GPL-2.0
"""CABAC slice data in which every coefficient has the same large level."""
import random
import re
from functools import cache
from pathlib import Path

TABLES = Path(__file__).resolve().parents[2] / \
    "codec/h264/common/cabac_tables.c"

# ctxBlockCat and the number of levels of each block of an I_16x16 macroblock.
BLOCKS = [(0, 16)] + [(1, 15)] * 16 + [(3, 4)] * 2 + [(4, 15)] * 8
# Table 9-40.
MAP_OFFSET, LEVEL_OFFSET = (0, 15, 29, 44, 47), (0, 10, 20, 30, 39)


def initialiser(name):
    """Of one of the core's tables. FFmpeg checks what is made with them."""
    text = re.sub(r"(?s)/\*.*?\*/", "", TABLES.read_text())
    return re.search(rf"(?s){name}\S* = (.*?)\n}};", text)[1]


def table(name):
    return [int(number) for number in re.findall(r"\d+", initialiser(name))]


def first_states():
    """9.3.1.1 at QP 0, where only n counts."""
    intra = initialiser("kavc_h264_cabac_init").split("\n\t[")[-1]
    states, context = {}, 0
    for index, n in re.findall(r"(?:\[(\d+)\] = )?{ -?\d+, (-?\d+) }", intra):
        context, n = int(index or context), min(max(int(n), 1), 126)
        states[context] = (63 - n, 0) if n < 64 else (n - 64, 1)
        context += 1
    return states


class Encoder:
    """9.3.4, for an I slice at QP 0. Carries run on in one long integer."""

    def __init__(self):
        self.range_lps = table("kavc_h264_range_lps")
        self.after_lps = table("kavc_h264_next_after_lps")
        self.states = first_states()
        self.low, self.range, self.length = 0, 510, 9

    def shift(self, count):
        self.low <<= count
        self.length += count

    def narrow(self, lps_range, takes_lps):
        self.range -= lps_range
        if takes_lps:
            self.low += self.range
            self.range = lps_range
        count = 9 - self.range.bit_length()
        if count:
            self.range <<= count
            self.shift(count)

    def bin(self, context, value):
        state, mps = self.states[context]
        self.narrow(self.range_lps[4 * state + (self.range >> 6 & 3)],
                    value != mps)
        self.states[context] = (
            (min(state + 1, 62), mps) if value == mps else
            (self.after_lps[state], mps ^ (not state)))

    def bypass(self, code):
        self.shift(len(code))
        self.low += self.range * int(code, 2)

    def terminate(self, value):
        self.narrow(2, value)

    def finish(self):
        """All but the last bit, which is the stop bit."""
        return f"{self.low >> 8:0{self.length - 8}b}"


def write_block(coder, kind, count, level, rng):
    coder.bin(85 + 4 * kind + 3, 1)
    for index in range(count - 1):
        coder.bin(105 + MAP_OFFSET[kind] + index, 1)
        coder.bin(166 + MAP_OFFSET[kind] + index, 0)
    base = 227 + LEVEL_OFFSET[kind]
    for index in range(count):
        coder.bin(base + (not index), 1)
        for size in range(2, min(level, 14) + 1):
            coder.bin(base + 5 + min(index, 4), size < level)
        if level > 14:
            suffix = f"{level - 14:b}"[1:]
            coder.bypass("1" * len(suffix) + "0" + suffix)
        coder.bypass(rng.choice("01"))


@cache
def dense_macroblocks(count, level):
    """The bits of a slice that lies within one row."""
    coder, rng = Encoder(), random.Random(1)
    for mb in range(count):
        # I_16x16_2_2_1, DC prediction of chroma, and no change of QP.
        coder.bin(3 + bool(mb), 1)
        coder.terminate(0)
        for context, value in ((6, 1), (7, 1), (8, 1), (9, 1), (10, 0),
                               (64, 0), (60, 0)):
            coder.bin(context, value)
        for kind, levels in BLOCKS:
            write_block(coder, kind, levels, level, rng)
        coder.terminate(mb == count - 1)
    return coder.finish()
