# SPDX-License-Identifier: GPL-2.0
"""seeds CODEC FOLDER: writes small streams for that fuzzer to start from."""
import random
import sys
from pathlib import Path

from .h263 import H263
from .mpeg2 import Mpeg2
from .mpeg4 import Mpeg4


def h263(rng, number):
    plus = number % 3 > 0
    return H263(rng, (48, 36) if plus else (128, 96), not plus or number > 8,
                plus, bool(number & 1), bool(number & 2), pictures=3)


def mpeg4(rng, number):
    if not number:
        return h263(rng, 0)
    return Mpeg4(rng, (48, 32), number > 8, number % 3 > 0, number % 3 > 1,
                 pictures=3, version=1 + number % 2)


def mpeg2(rng, number):
    flat = number > 5
    return Mpeg2(rng, (48, 96) if flat else (32, 32), flat, number % 4 > 0,
                 types="IPB")


if __name__ == "__main__":
    make = dict(h263=h263, mpeg4=mpeg4, mpeg2=mpeg2)[sys.argv[1]]
    for number in range(12):
        Path(sys.argv[2], f"{number:02}").write_bytes(
            make(random.Random(number), number).bytes())
