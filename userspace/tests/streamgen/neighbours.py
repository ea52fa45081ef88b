# SPDX-License-Identifier: GPL-2.0
"""What a slice predicts from: nC, intra modes and vectors.

Each map holds only the blocks that the slice has coded so far, by their place
in the picture, so a block is available exactly if it is in the map.
"""
from collections import namedtuple

Motion = namedtuple("Motion", "ref_idx mv")
NO_MOTION = Motion(-1, (0, 0))

DC = 2

# The place of each luma4x4BlkIdx (6.4.3).
BLOCKS = [(n // 4 % 2 * 2 + n % 2, n // 8 * 2 + n // 2 % 2) for n in range(16)]


class Neighbours:
    def __init__(self):
        self.totals = ({}, {}, {})
        self.modes = {}
        self.motion = ({}, {})

    def nc(self, plane, x, y):
        """9.2.1"""
        totals = self.totals[plane]
        known = [totals[at] for at in ((x - 1, y), (x, y - 1)) if at in totals]
        return (sum(known) + 1) // 2 if len(known) == 2 else sum(known)

    def likely_mode(self, x, y):
        """8.3.1.1"""
        modes = self.modes.get((x - 1, y)), self.modes.get((x, y - 1))
        return DC if None in modes else min(modes)

    def predict_mv(self, index, ref_idx, x, y, width, height):
        """8.4.1.3, for list `index`."""
        motion = self.motion[index]
        a, b = motion.get((x - 1, y)), motion.get((x, y - 1))
        c = motion.get((x + width, y - 1)) or motion.get((x - 1, y - 1))
        if a and not b and not c:
            return a.mv
        a, b, c = (each or NO_MOTION for each in (a, b, c))
        favourite = {(4, 2): a if y % 4 else b,
                     (2, 4): c if x % 4 else a}.get((width, height))
        if favourite and favourite.ref_idx == ref_idx:
            return favourite.mv
        alike = [each.mv for each in (a, b, c) if each.ref_idx == ref_idx]
        if len(alike) == 1:
            return alike[0]
        return tuple(sorted(three)[1] for three in zip(a.mv, b.mv, c.mv))

    def skip_mv(self, x, y):
        """8.4.1.1"""
        for at in (x - 1, y), (x, y - 1):
            if self.motion[0].get(at) in (None, Motion(0, (0, 0))):
                return (0, 0)
        return self.predict_mv(0, 0, x, y, 4, 4)


def fill(blocks, x, y, width, height, value):
    blocks.update(((x + column, y + row), value)
                  for row in range(height) for column in range(width))
