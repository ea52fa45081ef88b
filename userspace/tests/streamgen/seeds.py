# SPDX-License-Identifier: GPL-2.0
"""Writes small streams for a fuzzer to start from, into the given folder."""
import random
import sys
from dataclasses import replace
from pathlib import Path

from .parameter_sets import BASELINE, HIGH, Pps, Sps
from .programme import Features, Programme
from .slice_groups import EXPLICIT, SliceGroups

SMALL = dict(width_mbs=3, height_mbs=2)


def references(seed):
    interlaced = bool(seed % 2)
    sps = Sps(profile=HIGH, poc_type=seed % 3, interlaced=interlaced,
              gaps=True, reorder=None if seed % 4 else 3, **SMALL)
    pps = Pps(bottom_order=True, weighted=True, bipred_idc=seed // 2 % 3)
    features = Features(fields=0.6 * interlaced, unpaired=0.2,
                        modification=0.5, mmco=seed < 9, mmco5=0.1, idr=0.1,
                        gap=0.2 * (seed >= 9), group=2)
    return Programme(seed, sps, [pps], features).run(6).stream()


class SlicePerGroup(Programme):
    def draw_slices(self, picture):
        whole = self.draw_slice(picture, range(picture.mb_count))
        whole.change_cycle = 1
        owners = whole.pps.groups.of_macroblocks(self.sps, False, 1)
        return [replace(whole, addresses=[at for at in whole.addresses
                                          if owners[at] == group])
                for group in set(owners)]


def slice_groups(kind):
    sps = Sps(profile=BASELINE, **SMALL)
    pps = Pps(groups=SliceGroups.draw(random.Random(kind), kind, sps))
    return SlicePerGroup(kind, sps, [pps]).run(3).stream()


def main():
    folder = Path(sys.argv[1])
    for seed in range(12):
        (folder / f"references-{seed}.264").write_bytes(references(seed))
    for kind in range(EXPLICIT + 1):
        (folder / f"groups-{kind}.264").write_bytes(slice_groups(kind))


if __name__ == "__main__":
    main()
