# SPDX-License-Identifier: GPL-2.0
"""Pictures whose luma is known without a decoder, and shows their lists.

The first column of macroblocks is noise in I_PCM. Each other macroblock copies
it from one entry of a reference list, with the deblocking filter off.
"""
import numpy as np

from .macroblock_layer import Macroblock, still

UNKNOWN = -1


def lines(parity):
    return slice(None) if parity is None else slice(parity, None, 2)


class Probes:
    def __init__(self):
        self.luma = {}

    def draw(self, rng, slices):
        picture = slices[0].picture
        width, height = picture.sps.size
        canvas = self.luma.setdefault(
            picture.frame, np.full((height, width), UNKNOWN))
        canvas = canvas[lines(picture.parity)]
        macroblocks = {}
        for piece in slices:
            piece.filter_idc = 1
            for address in piece.addresses:
                y, x = (16 * n for n in divmod(address, width // 16))
                macroblocks[address], canvas[y:y + 16, x:x + 16] = (
                    self.draw_one(rng, piece, x, y))
        return macroblocks

    def draw_one(self, rng, piece, x, y):
        entries = [(index, at, entry)
                   for index, entries in enumerate(piece.lists)
                   for at, entry in enumerate(entries) if entry.frame.exists]
        if x and entries:
            index, at, entry = rng.choice(entries)
            source = self.luma[entry.frame][lines(entry.parity)]
            return still(index, at, (-4 * x, 0)), source[y:y + 16, :16]
        noise = rng.randbytes(256)
        return (Macroblock("pcm", noise + bytes([128]) * 128),
                np.frombuffer(noise, np.uint8).reshape(16, 16))
