# SPDX-License-Identifier: GPL-2.0
"""worst FOLDER: writes the costliest streams known, as CODEC-NAME."""
import random
import sys
from pathlib import Path

from .h263 import CBPY, H263, INTER4V, INTRA, MCBPC, TCOEF, reversible
from .mpeg2 import END_OF_BLOCK, Mpeg2
from .mpeg4 import Mpeg4

KIB = 1 << 10


class Overlapped(H263):
    """Every vector differs from its neighbours', and points past an edge."""

    def macroblock(self, x, y):
        if not self.inter:
            self.put(MCBPC[0][4 * INTRA], CBPY[0], "01000000" * 6)
            return
        self.put("0", MCBPC[1][4 * INTER4V], CBPY[15], *(
            reversible(self.rng.choice([-4, -2, 2, 4]) - 99 * (x < 2))
            for _ in range(8)))


class DenseH263(H263):
    """All 64 levels of each block, in the fewest bits."""

    def macroblock(self, x, y):
        block = "01000000" + (TCOEF[0, 0, 1] + "0") * 62 + TCOEF[1, 0, 1] + "0"
        self.put("0" * self.inter, MCBPC[self.inter][4 * INTRA + 3], CBPY[15],
                 block * 6)


class DenseMpeg2(Mpeg2):
    def levels(self, table, first):
        self.put("10" * (not first), ("110", "100")[table] * 63,
                 END_OF_BLOCK[table])


def streams():
    rng = random.Random(1)
    yield "h263-overlapped", Overlapped(rng, (2048, 32), True, True, True,
                                        True, pictures=2).bytes()
    yield "h263-dense", DenseH263(rng, (2048, 16), plus=True,
                                  pictures=1).bytes()
    yield "mpeg4-far", Mpeg4(rng, (4096, 32), True, pictures=4).bytes()
    yield "mpeg2-dense", DenseMpeg2(rng, (2064, 32), types="IP").bytes()
    lone = Mpeg4(rng, (8176, 4352), pictures=0)
    lone.start_code(0xb6)
    lone.put("00", "01", (5, 0), "1", "1", (3, 0), (5, 1))
    yield "mpeg4-concealed", lone.bytes() + b"\x01" * 300 * KIB
    start = Mpeg2(rng, (16, 32), types="I").bytes()[:-10]
    yield "mpeg2-zeros", start + bytes(3000 * KIB)
    yield "mpeg2-headers", start + b"\0\0\1\xb8" * 100 * KIB


if __name__ == "__main__":
    for name, stream in streams():
        Path(sys.argv[1], name).write_bytes(stream)
