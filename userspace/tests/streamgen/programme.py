# SPDX-License-Identifier: GPL-2.0
"""Seeded sequences: picture order and types, slices, lists and marking."""
import random
from dataclasses import dataclass

from .content import Content
from .macroblock_layer import B, I, P
from .marking import Marking
from .parameter_sets import BASELINE, Pps
from .probes import Probes
from .references import initial_lists, modify
from .sequence import BOTTOM, TOP, Sequence
from .slices import Slice

# Between frames, which leaves room for the second field.
POC_STEP = 4


@dataclass
class Features:
    """The chance of each, per picture or slice."""
    non_reference: float = 0.3
    fields: float = 0
    unpaired: float = 0
    modification: float = 0
    mmco: bool = False
    mmco5: float = 0
    idr: float = 0
    gap: float = 0
    # How many frames are coded out of order together.
    group: int = 1


def partition(rng, addresses, most=3):
    """Cuts addresses into runs."""
    count = min(rng.randrange(most), len(addresses) - 1)
    cuts = sorted(rng.sample(range(1, len(addresses)), count))
    return [addresses[first:end]
            for first, end in zip([0] + cuts, cuts + [None])]


class Programme:
    """Collects `pictures`, each a list of slices and their macroblocks."""

    def __init__(self, seed, sps, ppss=None, features=None, probes=False):
        self.rng = random.Random(seed)
        self.sps = sps
        self.ppss = ppss or [Pps(sps_id=sps.id, bottom_order=True)]
        self.features = features or Features()
        self.probes = Probes() if probes else None
        self.sequence = Sequence(sps)
        self.pictures = []
        self.next_poc = 0
        self.list_count = 1
        self.free_order = sps.poc_type == 0 or (sps.poc_type == 1 and
                                                not sps.always_zero)

    def headers(self):
        return self.sps.unit() + b"".join(pps.unit() for pps in self.ppss)

    def units(self):
        """For each picture, its slices' NAL units."""
        return [[piece.unit(macroblocks) for piece in slices]
                for slices, macroblocks in self.pictures]

    def stream(self):
        return self.headers() + b"".join(sum(self.units(), []))

    def chance(self, feature):
        return self.rng.random() < getattr(self.features, feature)

    def run(self, frames):
        sequence = self.sequence
        while len(sequence.frames) < frames:
            if not self.pictures or self.chance("idr"):
                self.add_frame(0, idr=True)
                self.next_poc = POC_STEP
            # The next frame_num will be 1, and must differ (7.4.1.2.4).
            elif self.chance("mmco5") and sequence.frame_num != 1:
                self.add_frame(self.next_poc, mmco5=True)
                self.next_poc = POC_STEP
            else:
                self.add_group()
        return self

    def add_group(self):
        """Has a reference, which keeps pic_order_cnt_lsb within its reach."""
        rng = self.rng
        size = rng.randint(1, self.features.group)
        order = rng.sample(range(size), size) if self.free_order else [0]
        if len(order) == 1 and self.chance("non_reference"):
            order.append(1)
            kept = [False, True]
        else:
            kept = [not self.chance("non_reference") for _ in order]
            kept[rng.randrange(len(order))] = True
        gap = self.chance("gap")
        for nth, (place, reference) in enumerate(zip(order, kept)):
            if gap and not nth:
                self.sequence.leave_gap(rng.randint(1, 5))
            self.add_frame(self.next_poc + POC_STEP * place, reference)
        self.next_poc += POC_STEP * len(order)

    def add_frame(self, poc, reference=True, idr=False, mmco5=False):
        rng, sequence = self.rng, self.sequence
        # Only the commands of a field can name half a frame.
        halves = any(len(frame.marks) == 1 for frame in sequence.store)
        as_fields = self.chance("fields") or (halves and reference and
                                              self.features.mmco)
        first = rng.choice([TOP, BOTTOM]) if self.free_order else TOP
        pocs = None
        if self.free_order:
            delay = self.sps.interlaced and self.ppss[0].bottom_order
            pocs = {first: poc, 1 - first: poc + (delay or as_fields)}
        picture = sequence.begin_frame(
            pocs, first if as_fields else None,
            rng.randint(1, 3) * reference, idr)
        self.add_picture(picture, mmco5)
        if not as_fields or (reference and not idr and not mmco5 and
                             self.chance("unpaired")):
            return
        if pocs and mmco5:
            pocs = {parity: each - poc for parity, each in pocs.items()}
        self.add_picture(sequence.begin_second_field(picture, pocs))

    def add_picture(self, picture, mmco5=False):
        # No picture mixes P and B slices, since FFmpeg 5.1 filters the edge
        # between them without regard to list 1.
        self.list_count = self.rng.randint(1, 2)
        slices = self.draw_slices(picture)
        self.pictures.append((slices, self.draw_macroblocks(slices)))
        if mmco5:
            Marking(self.sequence, picture).forget_all()
        elif self.features.mmco and picture.ref_idc:
            Marking(self.sequence, picture).draw(self.rng)
        self.sequence.end(picture)

    def draw_macroblocks(self, slices):
        if self.probes:
            return self.probes.draw(self.rng, slices)
        return Content(self.rng, slices).macroblocks

    def draw_slices(self, picture):
        return [self.draw_slice(picture, run) for run in
                partition(self.rng, range(picture.mb_count))]

    def draw_slice(self, picture, addresses):
        rng, store = self.rng, self.sequence.store
        piece = Slice(picture, rng.choice(self.ppss), I, addresses,
                      qp=rng.randint(20, 38))
        if piece.pps.filter_control:
            # With 2 in a field, FFmpeg 5.1 mistakes the sample at the corner.
            piece.filter_idc = rng.choice([0, 0, 0, 1, 2 - picture.is_field])
            piece.filter_offsets = rng.randint(-3, 6), rng.randint(-3, 6)
        # The frames of a gap have no order count to sort a B slice's lists by.
        b_slices = (self.sps.profile != BASELINE and
                    all(frame.exists for frame in store))
        lists = initial_lists(picture, store,
                              self.list_count if b_slices else 1)
        if any(each.frame.exists for each in lists[0]) and rng.random() < 0.95:
            piece.type = B if lists[1:] else P
            piece.lists, piece.modifications = zip(
                *(self.draw_list(picture, entries) for entries in lists))
            self.draw_weights(piece)
        return piece

    def draw_list(self, picture, entries):
        rng = self.rng
        real = [each for each in entries if each.frame.exists]
        length = rng.choice([len(entries), rng.randint(1, len(entries))])
        wanted = []
        if self.chance("modification"):
            wanted = rng.choices(real, k=rng.randint(1, length))
        return modify(rng, picture, entries[:length], wanted)

    def draw_weights(self, piece):
        """Written only if the PPS asks for them."""
        rng = self.rng
        piece.log2_denom = rng.randrange(6)
        unit = 1 << piece.log2_denom
        for index, entries in enumerate(piece.lists):
            for at in range(len(entries)):
                for table, planes in ((piece.luma_weights, 1),
                                      (piece.chroma_weights, 2)):
                    table[index, at] = [
                        (rng.randint(unit // 2, unit * 3 // 2),
                         rng.randint(-9, 9))
                        for _ in range(planes * rng.randrange(2))]
