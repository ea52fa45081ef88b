# SPDX-License-Identifier: GPL-2.0
"""Seeded macroblocks of every kind that a slice allows."""
from .macroblock_layer import B, Macroblock, Partition, cut
from .neighbours import BLOCKS

LEFT, TOP, RIGHT, CORNER = (-1, 0), (0, -1), (1, -1), (-1, -1)
AROUND = {LEFT, TOP, CORNER}

# For each mode, the neighbours that it needs, and those it reads if it can.
VERTICAL, HORIZONTAL = ({TOP}, set()), ({LEFT}, set())
MEAN, SLANT = (set(), {LEFT, TOP}), ({TOP}, {RIGHT})
ALL_ROUND = (AROUND, set())
MODES_4X4 = (VERTICAL, HORIZONTAL, MEAN, SLANT, ALL_ROUND, ALL_ROUND,
             ALL_ROUND, SLANT, HORIZONTAL)
MODES_16X16 = (VERTICAL, HORIZONTAL, MEAN, ALL_ROUND)
MODES_CHROMA = (MEAN, HORIZONTAL, VERTICAL, ALL_ROUND)

INTRA = ("pcm", "intra4", "intra16")


class Content:
    """The macroblocks of one picture.

    With several codings, each a list of slices, only those are drawn that
    decode alike in all. The codings must agree on references, QP and filter.
    """

    def __init__(self, rng, *codings):
        self.rng, self.codings = rng, codings
        self.owners = [{address: piece for piece in slices
                        for address in piece.addresses} for slices in codings]
        self.width = codings[0][0].picture.sps.width_mbs
        self.macroblocks = {}
        for address, piece in sorted(self.owners[0].items()):
            self.macroblocks[address] = self.draw(address, piece)

    def draw(self, address, piece):
        rng = self.rng
        usable = [[at for at, each in enumerate(entries) if each.frame.exists]
                  for entries in piece.lists]
        kinds = list(INTRA) + ["intra4"]
        if usable and all(usable):
            kinds += 8 * ["inter"]
            # FFmpeg 5.1 errs where the co-located field is of this frame.
            if all(0 in each for each in usable) and not (
                    piece.type == B and
                    piece.lists[1][0].frame is piece.picture.frame):
                kinds += 4 * ["skip"] + 2 * ["direct"] * (piece.type == B)
        mb = Macroblock(rng.choice(kinds))
        if mb.kind == "inter":
            self.draw_motion(mb, usable)
        elif mb.kind in INTRA and not self.draw_modes(mb, address):
            return self.draw_pcm()
        if mb.kind != "skip":
            self.draw_residual(mb, piece.qp)
        return mb

    def draw_pcm(self):
        """Smooth enough for the deblocking filter to take an interest."""
        level = self.rng.randint(100, 140)
        return Macroblock("pcm", bytes(
            level + noise % 8 for noise in self.rng.randbytes(384)))

    def draw_motion(self, mb, usable):
        rng = self.rng
        mb.shape = rng.randrange(4)
        reach = rng.choice([2, 2, 9, 120])
        for _ in cut(mb.shape, 0, 0, 4):
            lists = rng.choice([[0], [1], [0, 1]]) if usable[1:] else [0]
            mb.partitions.append(Partition(
                {index: rng.choice(usable[index]) for index in lists},
                {index: [(rng.randint(-reach, reach),
                          rng.randint(-reach, reach)) for _ in range(4)]
                 for index in lists},
                rng.randrange(4) if mb.shape == 3 else 0))

    def available(self, owners, address, side):
        """Whether intra prediction may use the macroblock on that side."""
        other = address + side[0] + side[1] * self.width
        piece = owners[address]
        return (0 <= address % self.width + side[0] < self.width and
                other < address and owners.get(other) is piece and
                (not piece.pps.constrained_intra or
                 self.macroblocks[other].kind in INTRA))

    def pick_mode(self, modes, address, x=0, y=0, blocks=1):
        """For block (x, y) of `blocks` by `blocks`; None if no mode suits."""
        def verdicts(step):
            side = (x + step[0]) // blocks, (y + step[1]) // blocks
            return {side == (0, 0) or self.available(owners, address, side)
                    for owners in self.owners}

        known = {step: verdicts(step) for step in (*AROUND, RIGHT)}
        suitable = [mode for mode, (needs, reads) in enumerate(modes)
                    if all(known[step] == {True} for step in needs) and
                    all(len(known[step]) == 1 for step in reads)]
        return self.rng.choice(suitable) if suitable else None

    def draw_modes(self, mb, address):
        if mb.kind == "pcm":
            return False
        mb.chroma_mode = self.pick_mode(MODES_CHROMA, address)
        if mb.kind == "intra16":
            mb.modes = [self.pick_mode(MODES_16X16, address)]
        else:
            mb.modes = [self.pick_mode(MODES_4X4, address, x, y, 4)
                        for x, y in BLOCKS]
        return None not in (mb.chroma_mode, *mb.modes)

    def draw_residual(self, mb, qp):
        rng = self.rng
        whole = mb.kind == "intra16"
        mb.cbp = rng.choice([0, 15] if whole else [0, 0, rng.randrange(16)])
        mb.cbp |= rng.choice([0, 0, 16, 32])
        # Without a residual, QP is inherited, and so depends on the slice.
        if len(self.codings) == 1 and rng.random() < 0.3:
            qp = rng.randint(0, 45)
        mb.qp = qp
        if whole:
            mb.levels[0, "dc"] = self.draw_block(16, qp)
        for block in range(16):
            if mb.cbp >> block // 4 & 1:
                mb.levels[0, block] = self.draw_block(16 - whole, qp)
        for plane in 1, 2:
            mb.levels[plane, "dc"] = self.draw_block(4, qp)
            for block in range(4) if mb.cbp & 32 else ():
                mb.levels[plane, block] = self.draw_block(15, qp)

    def draw_block(self, length, qp):
        """The budget keeps the transforms inside 16 bits (8.5.12)."""
        rng = self.rng
        budget = max(rng.choice([10, 10, 30, 100]) >> qp // 6, 1)
        count = rng.randint(0, min(length, budget))
        block = [0] * length
        for at in rng.sample(range(length), count):
            size = rng.choice([1, rng.randint(1, budget // count)])
            block[at] = rng.choice([-size, size])
        return block
