# SPDX-License-Identifier: GPL-2.0
"""Pictures in decoding order: frame_num, order counts and the store (8.2)."""
from dataclasses import dataclass, field

from .parameter_sets import Sps

TOP, BOTTOM = 0, 1
SHORT, LONG = "short", "long"


@dataclass(eq=False)
class Frame:
    frame_num: int
    # False for one that fills a gap in frame_num.
    exists: bool = True
    # By parity, for the fields that have been coded, and that are references.
    poc: dict = field(default_factory=dict)
    marks: dict = field(default_factory=dict)
    long_idx: int | None = None
    # How many IDR pictures and MMCO 5 there were up to and including it.
    epoch: int = 0

    def marked(self, kind):
        return [parity for parity in self.marks if self.marks[parity] == kind]


@dataclass
class Picture:
    sps: Sps
    frame: Frame
    frame_num: int
    # None for a frame.
    parity: int | None
    ref_idc: int
    idr: bool = False
    idr_pic_id: int = 0
    second_field: bool = False
    # The two elements that give the order counts, whichever the type.
    coded_order: tuple = (0, 0)
    no_output: bool = False
    long_term: bool = False
    mmcos: list = field(default_factory=list)

    @property
    def is_field(self):
        return self.parity is not None

    @property
    def parities(self):
        return [self.parity] if self.is_field else [TOP, BOTTOM]

    @property
    def poc(self):
        return min(self.frame.poc[parity] for parity in self.parities)

    @property
    def mb_count(self):
        return self.sps.width_mbs * self.sps.height_mbs >> self.is_field

    def age(self, frame):
        """frame_num less the FrameNumWrap of a frame."""
        return (self.frame_num - frame.frame_num) % (
            1 << self.sps.log2_frame_num)


class Sequence:
    def __init__(self, sps):
        self.sps = sps
        self.frames = []
        self.store = []
        # MaxLongTermFrameIdx + 1
        self.long_indices = 0
        # FrameNumOffset + frame_num of the next frame.
        self.count = 0
        self.epoch = 0

    def begin_frame(self, pocs=None, parity=None, ref_idc=1, idr=False):
        """A frame or a first field, with the order count of each parity.

        Without `pocs` it gets those that cost nothing to code.
        """
        if idr:
            self.restart()
        frame = Frame(self.frame_num, epoch=self.epoch)
        self.frames.append(frame)
        return self.ordered(Picture(self.sps, frame, frame.frame_num, parity,
                                    ref_idc, idr, self.epoch % 7), pocs)

    def begin_second_field(self, first, pocs=None):
        self.count -= bool(first.ref_idc)
        return self.ordered(Picture(self.sps, first.frame, self.frame_num,
                                    1 - first.parity, first.ref_idc,
                                    second_field=True), pocs)

    @property
    def frame_num(self):
        return self.count % (1 << self.sps.log2_frame_num)

    def restart(self):
        self.store, self.long_indices, self.count = [], 0, 0
        self.epoch += 1

    def expected_pocs(self, ref_idc):
        """8.2.1.2 and 8.2.1.3. Type 0 borrows from type 2."""
        sps = self.sps
        if sps.poc_type != 1:
            return 2 * [2 * self.count - (not ref_idc)]
        steps = max(self.count - (not ref_idc), 0) if sps.cycle else 0
        top = sum(sps.cycle[step % len(sps.cycle)] for step in range(steps))
        top += 0 if ref_idc else sps.non_ref_offset
        return [top, top + sps.bottom_offset]

    def ordered(self, picture, pocs):
        expected = self.expected_pocs(picture.ref_idc)
        pocs = pocs or expected
        if self.sps.poc_type == 0:
            expected = [0, 0]
        coded = [pocs[each] - expected[each] for each in picture.parities]
        picture.coded_order = coded[0], coded[-1] - coded[0]
        picture.frame.poc.update((each, pocs[each])
                                 for each in picture.parities)
        return picture

    def slide(self):
        """8.2.5.3. The store is in decoding order."""
        if len(self.store) == max(self.sps.max_refs, 1):
            self.store.remove(next(frame for frame in self.store
                                   if frame.marked(SHORT)))

    def leave_gap(self, frames):
        """8.2.5.2"""
        for _ in range(frames):
            self.slide()
            self.store.append(Frame(self.frame_num, exists=False,
                                    marks={TOP: SHORT, BOTTOM: SHORT}))
            self.count += 1

    def end(self, picture):
        """Stores the picture, after any commands from the marking module."""
        frame = picture.frame
        if not picture.ref_idc:
            return
        if picture.long_term:
            self.long_indices, frame.long_idx = 1, 0
        if (5,) in picture.mmcos:
            first = picture.poc
            frame.poc = {each: poc - first for each, poc in frame.poc.items()}
            frame.frame_num, frame.epoch = 0, self.epoch
        if frame not in self.store:
            if not picture.mmcos:
                self.slide()
            self.store.append(frame)
        for parity in picture.parities:
            frame.marks[parity] = SHORT if frame.long_idx is None else LONG
        assert len(self.store) <= max(self.sps.max_refs, 1)
        self.count += 1

    def output_order(self):
        return sorted(self.frames, key=lambda frame: (
            frame.epoch, min(frame.poc.values())))
