# SPDX-License-Identifier: GPL-2.0
"""Slice group maps (8.2.2) and their syntax."""
from dataclasses import dataclass
from itertools import cycle, islice

INTERLEAVED, DISPERSED, FOREGROUND, BOX_OUT, RASTER, WIPE, EXPLICIT = range(7)
EVOLVING = (BOX_OUT, RASTER, WIPE)


@dataclass
class SliceGroups:
    kind: int
    count: int
    # Run lengths, pairs of corners or a group for each map unit.
    values: tuple = ()
    reverse: bool = False
    rate: int = 1

    @classmethod
    def draw(cls, rng, kind, sps):
        width, units = sps.width_mbs, sps.width_mbs * sps.map_rows
        if kind in EVOLVING:
            return cls(kind, 2, reverse=rng.random() < 0.5,
                       rate=rng.randint(1, min(units, 4)))
        count = rng.randint(2, 8)
        values = []
        if kind == INTERLEAVED:
            values = [rng.randint(1, min(units, 9)) for _ in range(count)]
        elif kind == FOREGROUND:
            for _ in range(count - 1):
                left, right = sorted(rng.choices(range(width), k=2))
                top, bottom = sorted(rng.choices(range(sps.map_rows), k=2))
                values.append((top * width + left, bottom * width + right))
        elif kind == EXPLICIT:
            values = rng.choices(range(count), k=units)
        return cls(kind, count, tuple(values))

    def write(self, bits):
        bits.ue("slice_group_map_type", self.kind)
        if self.kind == INTERLEAVED:
            for run in self.values:
                bits.ue("run_length_minus1", run - 1)
        elif self.kind == FOREGROUND:
            for top_left, bottom_right in self.values:
                bits.ue("top_left", top_left)
                bits.ue("bottom_right", bottom_right)
        elif self.kind in EVOLVING:
            bits.flag("slice_group_change_direction_flag", self.reverse)
            bits.ue("slice_group_change_rate_minus1", self.rate - 1)
        elif self.kind == EXPLICIT:
            bits.ue("pic_size_in_map_units_minus1", len(self.values) - 1)
            for group in self.values:
                bits.u("slice_group_id", (self.count - 1).bit_length(), group)

    def last_cycle(self, sps):
        """The largest slice_group_change_cycle."""
        return -(-sps.width_mbs * sps.map_rows // self.rate)

    def of_macroblocks(self, sps, field, change_cycle):
        width = sps.width_mbs
        groups = self.of_units(width, sps.map_rows, change_cycle)
        if field or not sps.interlaced:
            return groups
        return [groups[at // (2 * width) * width + at % width]
                for at in range(2 * len(groups))]

    def of_units(self, width, height, change_cycle):
        units = range(width * height)
        if self.kind == INTERLEAVED:
            runs = [group for group, run in enumerate(self.values)
                    for _ in range(run)]
            return list(islice(cycle(runs), len(units)))
        if self.kind == DISPERSED:
            return [(at % width + at // width * self.count // 2) % self.count
                    for at in units]
        if self.kind == FOREGROUND:
            return [self.first_box(at, width) for at in units]
        if self.kind == EXPLICIT:
            return list(self.values)

        if self.kind == BOX_OUT:
            order = spiral(width, height, self.reverse)
        else:
            order = sorted(units, reverse=self.reverse, key=lambda at: (
                at % width if self.kind == WIPE else 0, at))
        grown = set(order[:change_cycle * self.rate])
        return [int(at not in grown) for at in units]

    def first_box(self, at, width):
        for group, (first, last) in enumerate(self.values):
            if (first // width <= at // width <= last // width and
                    first % width <= at % width <= last % width):
                return group
        return self.count - 1


def spiral(width, height, reverse):
    """The map units in the order in which a box-out takes them (8-20)."""
    flag = int(reverse)
    x = left = right = (width - flag) // 2
    y = top = bottom = (height - flag) // 2
    dx, dy = flag - 1, flag
    taken = {}
    while len(taken) < width * height:
        taken[y * width + x] = True
        if dx == -1 and x == left:
            x = left = max(left - 1, 0)
            dx, dy = 0, 2 * flag - 1
        elif dx == 1 and x == right:
            x = right = min(right + 1, width - 1)
            dx, dy = 0, 1 - 2 * flag
        elif dy == -1 and y == top:
            y = top = max(top - 1, 0)
            dx, dy = 1 - 2 * flag, 0
        elif dy == 1 and y == bottom:
            y = bottom = min(bottom + 1, height - 1)
            dx, dy = 2 * flag - 1, 0
        else:
            x, y = x + dx, y + dy
    return list(taken)
