# SPDX-License-Identifier: GPL-2.0
"""Walks CAVLC slice data (7.3.4, 7.3.5) for what FFmpeg does not tell: the
bits and the vectors of each macroblock.
"""
from collections import namedtuple

from streamgen import cavlc
from streamgen.macroblock_layer import INTER_PATTERNS, INTRA_PATTERNS

# The fewest vectors that it can have, since direct blocks are not derived.
Macroblock = namedtuple("Macroblock", "bits vectors small_bipred transform8")

L0, L1, BI, DIRECT = {0}, {1}, {0, 1}, set()

# Tables 7-13 and 7-14: the lists of each partition. 8x8 follows the last.
P_TYPES = [[L0], [L0, L0], [L0, L0]]
B_TYPES = [[DIRECT], [L0], [L1], [BI]] + [
    pair for pair in ([L0, L0], [L1, L1], [L0, L1], [L1, L0], [L0, BI],
                      [L1, BI], [BI, L0], [BI, L1], [BI, BI]) for _ in "hv"]
# Tables 7-17 and 7-18: the lists of a quadrant, and its blocks.
P_QUADRANTS = [(L0, 1), (L0, 2), (L0, 2), (L0, 4)]
B_QUADRANTS = [(DIRECT, 1), (L0, 1), (L1, 1), (BI, 1), (L0, 2), (L0, 2),
               (L1, 2), (L1, 2), (BI, 2), (BI, 2), (L0, 4), (L1, 4), (BI, 4)]


def token_codes(table):
    return {f"{int(value):0{length}b}": (total, ones)
            for total, row in enumerate(table) for ones, code in enumerate(row)
            for length, value in [code.split(".")]}


def indexed(table):
    return [{code: n for n, code in enumerate(row)} for row in table]


# By nC up to 8; the last is for chroma DC, whose nC is -1.
TOKENS = [*2 * [token_codes(cavlc.TOKENS_NC0)],
          *2 * [token_codes(cavlc.TOKENS_NC2)],
          *4 * [token_codes(cavlc.TOKENS_NC4)],
          {f"{n:06b}": (0, 0) if n == 3 else (n // 4 + 1, n % 4)
           for n in range(64)},
          token_codes(cavlc.TOKENS_CHROMA_DC)]
ZEROS = indexed(cavlc.TOTAL_ZEROS)
CHROMA_DC_ZEROS = indexed(cavlc.TOTAL_ZEROS_CHROMA_DC)
RUNS = indexed(cavlc.RUN_BEFORE)


class SliceReader:
    def __init__(self, picture, unit):
        self.picture, self.unit = picture, unit
        self.bits, self.at = unit.slice_data(), 0
        self.type = "PBI"[unit["slice_type"] % 5]
        self.address = unit["first_mb_in_slice"]
        # TotalCoeff by (plane, x, y), of this slice alone.
        self.totals = {}

    def u(self, width):
        self.at += width
        return int(self.bits[self.at - width:self.at] or "0", 2)

    def zeros(self):
        start, self.at = self.at, self.bits.index("1", self.at) + 1
        return self.at - 1 - start

    def ue(self):
        width = self.zeros()
        return (1 << width) - 1 + self.u(width)

    def code(self, table):
        for end in range(self.at + 1, self.at + 17):
            if (value := table.get(self.bits[self.at:end])) is not None:
                self.at = end
                return value
        raise AssertionError(f"no code at bit {self.at}")

    def levels(self, total, ones):
        self.u(ones)
        width = int(total > 10 and ones < 3)
        for index in range(ones, total):
            prefix = self.zeros()
            assert prefix < 16 or self.picture.sps["profile_idc"] >= 100
            code = (min(prefix, 15) << width) + self.u(
                prefix - 3 if prefix > 14 else
                4 if prefix == 14 and not width else width)
            code += 15 * (prefix > 14 and not width) + 2 * (index == ones < 3)
            code += (1 << prefix - 3) - 4096 if prefix > 15 else 0
            width = max(width, 1)
            width += code // 2 + 1 > 3 << width - 1 and width < 6

    def block(self, nc, size):
        total, ones = self.code(TOKENS[min(nc, 8)])
        self.levels(total, ones)
        if 0 < total < size:
            left = self.code((CHROMA_DC_ZEROS if nc < 0 else ZEROS)[total - 1])
            for _ in range(total - 1):
                left -= self.code(RUNS[min(left, 7) - 1]) if left else 0
        return total

    def places(self, plane):
        side = 2 if plane else 4
        y, x = divmod(self.address, self.picture.width_mbs)
        return [(plane, side * x + (n & 1 | n >> 1 & 2),
                 side * y + (n >> 1 & 1 | n >> 2 & 2)) for n in range(side**2)]

    def nc(self, plane, x, y):
        near = [self.totals[place] for place in
                ((plane, x - 1, y), (plane, x, y - 1)) if place in self.totals]
        return (sum(near) + 1) // 2 if len(near) == 2 else sum(near)

    def fill(self, total):
        for plane in range(3):
            self.totals.update(dict.fromkeys(self.places(plane), total))

    def residual(self, pattern, intra16=False):
        if pattern or intra16:
            self.ue()
        if intra16:
            self.block(self.nc(*self.places(0)[0]), 16)
        for n, place in enumerate(self.places(0)):
            if pattern >> n // 4 & 1:
                self.totals[place] = self.block(self.nc(*place), 16 - intra16)
        for _ in range(2 if pattern >> 4 else 0):
            self.block(cavlc.CHROMA_DC_NC, 4)
        for place in self.places(1) + self.places(2) if pattern >> 5 else ():
            self.totals[place] = self.block(self.nc(*place), 15)

    def transform8(self):
        return self.picture.pps.get("transform_8x8_mode_flag") and self.u(1)

    def intra(self, kind):
        large = False
        if kind == 25:
            self.at += -(self.unit.header_bits + self.at) % 8 + 8 * 384
            self.fill(16)
        elif kind:
            self.ue()
            self.residual(15 * (kind > 12) | (kind - 1) // 4 % 3 << 4, True)
        else:
            large = self.transform8()
            for _ in range(4 if large else 16):
                self.u(0 if self.u(1) else 3)
            self.ue()
            self.residual(INTRA_PATTERNS[self.ue()])
        return 0, False, bool(large)

    def ref_idx(self, n):
        largest = self.unit.get(
            f"num_ref_idx_l{n}_active_minus1",
            self.picture.pps[f"num_ref_idx_l{n}_default_active_minus1"])
        assert (self.ue() if largest > 1 else self.u(largest)) <= largest

    def inter(self, kind):
        types, quadrants = ((P_TYPES, P_QUADRANTS) if self.type == "P" else
                            (B_TYPES, B_QUADRANTS))
        parts = ([(lists, 1) for lists in types[kind]] if kind < len(types)
                 else [quadrants[self.ue()] for _ in range(4)])
        for n in () if (self.type, kind) == ("P", 4) else (0, 1):
            for lists, _ in parts:
                if n in lists:
                    self.ref_idx(n)
        for _ in range(2 * sum(len(lists) * count for lists, count in parts)):
            self.ue()
        pattern = INTER_PATTERNS[self.ue()]
        small = [lists for lists, count in parts if count > 1]
        large = pattern & 15 and not small and self.transform8()
        self.residual(pattern)
        return (sum(max(len(lists), 1) * count for lists, count in parts),
                BI in small, bool(large))

    def __iter__(self):
        first_intra = {"I": 0, "P": 5, "B": 23}[self.type]
        while self.at < len(self.bits):
            for _ in range(self.ue() if first_intra else 0):
                self.fill(0)
                self.address += 1
                yield Macroblock(0, 1, False, False)
            if self.at < len(self.bits):
                self.fill(0)
                start, kind = self.at, self.ue()
                found = (self.inter(kind) if kind < first_intra else
                         self.intra(kind - first_intra))
                self.address += 1
                yield Macroblock(self.at - start, *found)
        assert self.at == len(self.bits)


def read_macroblocks(picture):
    assert not picture.pps["entropy_coding_mode_flag"]
    assert picture.type != "B" or picture.sps["direct_8x8_inference_flag"]
    found = [mb for unit in picture.slices
             for mb in SliceReader(picture, unit)]
    assert len(found) == picture.mbs
    return found
