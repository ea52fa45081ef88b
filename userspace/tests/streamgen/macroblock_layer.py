# SPDX-License-Identifier: GPL-2.0
"""Macroblocks and slice data (7.3.4, 7.3.5).

A Macroblock holds modes, vectors and QP as they are meant, not as they are
predicted, so the same one can be coded in any slice.
"""
from dataclasses import dataclass, field

from .cavlc import CHROMA_DC_NC, write_block
from .neighbours import BLOCKS, DC, NO_MOTION, Motion, Neighbours, fill

P, B, I, SP, SI = range(5)  # noqa: E741
FIRST_INTRA_TYPE = {P: 5, B: 23, I: 0, SP: 5, SI: 1}

# The width and height of each partition of a square whose side is 2.
SHAPES = ((2, 2), (2, 1), (1, 2), (1, 1))

# Table 9-4: coded_block_pattern by codeNum.
INTRA_PATTERNS = (
    47, 31, 15, 0, 23, 27, 29, 30, 7, 11, 13, 14, 39, 43, 45, 46,
    16, 3, 5, 10, 12, 19, 21, 26, 28, 35, 37, 42, 44, 1, 2, 4,
    8, 17, 18, 20, 24, 6, 9, 22, 25, 32, 33, 34, 36, 40, 38, 41)
INTER_PATTERNS = (
    0, 16, 1, 2, 4, 8, 32, 3, 5, 10, 12, 15, 47, 7, 11, 13,
    14, 6, 9, 31, 35, 37, 42, 44, 33, 34, 36, 40, 39, 43, 45, 46,
    17, 18, 20, 24, 19, 21, 26, 28, 23, 27, 29, 30, 22, 25, 38, 41)

# Table 7-14: the lists of two partitions, as bits, from mb_type 4 on.
B_PAIRS = ((1, 1), (2, 2), (1, 2), (2, 1), (1, 3), (2, 3), (3, 1), (3, 2),
           (3, 3))


@dataclass
class Partition:
    # By list, for the lists in use. A quadrant has a vector for each part.
    ref_idx: dict
    mvs: dict
    sub_shape: int = 0

    @property
    def lists(self):
        return sum(1 << index for index in self.ref_idx)


@dataclass
class Macroblock:
    # "pcm", "intra4", "intra16", "inter", "direct" or "skip". In a P slice
    # the last becomes "inter" when it is first coded, and keeps that vector.
    kind: str
    samples: bytes = b""
    modes: list = field(default_factory=list)
    chroma_mode: int = 0
    shape: int = 0
    partitions: list = field(default_factory=list)
    cbp: int = 0
    qp: int = 0
    # Levels by (plane, block index or "dc").
    levels: dict = field(default_factory=dict)


def still(index, ref_idx, mv):
    """A 16x16 macroblock that copies from one list, without a residual."""
    return Macroblock("inter",
                      partitions=[Partition({index: ref_idx}, {index: [mv]})])


def cut(shape, x, y, side):
    width, height = (side * half // 2 for half in SHAPES[shape])
    return [(x + dx, y + dy, width, height)
            for dy in range(0, side, height) for dx in range(0, side, width)]


class SliceData:
    def __init__(self, bits, piece):
        self.bits, self.slice = bits, piece
        self.around = Neighbours()
        self.qp = piece.qp
        # The current macroblock's first 4x4 block.
        self.x = self.y = 0

    def write(self, macroblocks):
        run = 0
        for address in self.slice.addresses:
            row, column = divmod(address, self.slice.picture.sps.width_mbs)
            self.x, self.y = 4 * column, 4 * row
            mb = macroblocks[address]
            if mb.kind == "skip" and self.slice.type != B:
                mb = macroblocks[address] = self.inferred()
            self.note_defaults(mb)
            if self.skip(mb):
                run += 1
                continue
            if self.slice.type not in (I, SI):
                self.bits.ue("mb_skip_run", run)
            run = 0
            self.write_macroblock(mb)
        if run:
            self.bits.ue("mb_skip_run", run)

    def inferred(self):
        return still(0, 0, self.around.skip_mv(self.x, self.y))

    def note_defaults(self, mb):
        """Direct motion is not derived, so later vectors stray a little."""
        around, x, y = self.around, self.x, self.y
        total = 16 * (mb.kind == "pcm")
        intra = mb.kind in ("pcm", "intra4", "intra16")
        fill(around.totals[0], x, y, 4, 4, total)
        for plane in 1, 2:
            fill(around.totals[plane], x // 2, y // 2, 2, 2, total)
        if intra or not self.slice.pps.constrained_intra:
            fill(around.modes, x, y, 4, 4, DC)
        for motion in around.motion if mb.kind != "inter" else ():
            fill(motion, x, y, 4, 4, NO_MOTION)

    def skip(self, mb):
        if self.slice.type == B:
            return mb.kind == "skip"
        if mb != self.inferred():
            return False
        fill(self.around.motion[0], self.x, self.y, 4, 4,
             Motion(0, mb.partitions[0].mvs[0][0]))
        return True

    def write_macroblock(self, mb):
        bits = self.bits
        bits.ue("mb_type", self.mb_type(mb))
        if mb.kind == "pcm":
            bits.align()
            bits.u("pcm_samples", 8 * 384, int.from_bytes(mb.samples, "big"))
            return
        if mb.kind == "intra4":
            self.write_modes(mb)
        if mb.kind == "inter":
            self.write_motion(mb)
        elif mb.kind != "direct":
            bits.ue("intra_chroma_pred_mode", mb.chroma_mode)
        if mb.kind != "intra16":
            codes = INTRA_PATTERNS if mb.kind == "intra4" else INTER_PATTERNS
            bits.ue("coded_block_pattern", codes.index(mb.cbp))
        if mb.cbp or mb.kind == "intra16":
            bits.se("mb_qp_delta", (mb.qp - self.qp + 26) % 52 - 26)
            self.qp = mb.qp
            self.write_residual(mb)

    def mb_type(self, mb):
        first = FIRST_INTRA_TYPE[self.slice.type]
        if mb.kind == "intra16":
            return (first + 1 + mb.modes[0] + 4 * (mb.cbp >> 4) +
                    12 * (mb.cbp & 1))
        if mb.kind != "inter":
            return {"intra4": first, "pcm": first + 25, "direct": 0}[mb.kind]
        if self.slice.type != B:
            return mb.shape
        lists = tuple(part.lists for part in mb.partitions)
        if len(lists) == 2:
            return 3 + 2 * B_PAIRS.index(lists) + mb.shape
        return 22 if mb.shape else lists[0]

    def sub_mb_type(self, part):
        if self.slice.type != B:
            return part.sub_shape
        if part.sub_shape in (1, 2):
            return 1 + 2 * part.lists + part.sub_shape
        return part.lists + 3 * part.sub_shape

    def write_modes(self, mb):
        for (dx, dy), mode in zip(BLOCKS, mb.modes):
            at = self.x + dx, self.y + dy
            likely = self.around.likely_mode(*at)
            if not self.bits.flag("prev_intra4x4_pred_mode_flag",
                                  mode == likely):
                self.bits.u("rem_intra4x4_pred_mode", 3,
                            mode - (mode > likely))
            self.around.modes[at] = mode

    def write_motion(self, mb):
        for part in mb.partitions if mb.shape == 3 else ():
            self.bits.ue("sub_mb_type", self.sub_mb_type(part))
        for index, entries in enumerate(self.slice.lists):
            for part in mb.partitions:
                if index in part.ref_idx:
                    self.bits.te("ref_idx", len(entries) - 1,
                                 part.ref_idx[index])
        for index in range(len(self.slice.lists)):
            for part, area in zip(mb.partitions,
                                  cut(mb.shape, self.x, self.y, 4)):
                areas = [area]
                if mb.shape == 3:
                    areas = cut(part.sub_shape, *area[:3])
                self.write_vectors(index, part, areas)

    def write_vectors(self, index, part, areas):
        for nth, area in enumerate(areas):
            motion = NO_MOTION
            if index in part.ref_idx:
                motion = Motion(part.ref_idx[index], part.mvs[index][nth])
                guess = self.around.predict_mv(index, motion.ref_idx, *area)
                self.bits.se("mvd_x", motion.mv[0] - guess[0])
                self.bits.se("mvd_y", motion.mv[1] - guess[1])
            fill(self.around.motion[index], *area, motion)

    def write_residual(self, mb):
        if mb.kind == "intra16":
            write_block(self.bits, mb.levels[0, "dc"],
                        self.around.nc(0, self.x, self.y))
        for block, (dx, dy) in enumerate(BLOCKS):
            if mb.cbp >> block // 4 & 1:
                self.write_counted(mb, 0, block, self.x + dx, self.y + dy)
        for plane in (1, 2) if mb.cbp >> 4 else ():
            write_block(self.bits, mb.levels[plane, "dc"], CHROMA_DC_NC)
        for plane in (1, 2) if mb.cbp >> 5 else ():
            for block, (dx, dy) in enumerate(BLOCKS[:4]):
                self.write_counted(mb, plane, block, self.x // 2 + dx,
                                   self.y // 2 + dy)

    def write_counted(self, mb, plane, block, x, y):
        self.around.totals[plane][x, y] = write_block(
            self.bits, mb.levels[plane, block], self.around.nc(plane, x, y))
