# SPDX-License-Identifier: GPL-2.0
"""Random legal H.263, MPEG-4 and MPEG-2, against FFmpeg and Annex F's text."""
import random

import numpy as np
import pytest

from encoder_support import seeds
from mpeg_support import (assert_close, assert_same, decode, ffmpeg_decode,
                          planes)
from mpeggen.h263 import H263
from mpeggen.mpeg2 import Mpeg2
from mpeggen.mpeg4 import Mpeg4

# Two transforms differ by 1 at most, in each of a few pictures; and they may
# round a flat block's half differently, which shows in a small frame's PSNR.
TOLERANCE = 48, 45, 4


def check(kavc, rng, codec, stream, size, flat):
    ours, theirs = decode(kavc, codec, stream), ffmpeg_decode(codec, stream)
    if flat:
        assert_same(ours, theirs)
    else:
        assert_close(ours, theirs, size, TOLERANCE)
    assert_same(decode(kavc, codec, stream, "--cpu", "scalar", "--threads", 1,
                       "--feed", rng.choice([1, 2, 7, 100])), ours)


def h263_size(rng, plus):
    return rng.choice([(128, 96), *plus * [(52, 36), (16, 64), (32, 420)]])


@pytest.mark.parametrize("seed", seeds(4, 8, 200))
def test_h263(kavc, seed):
    rng = random.Random(seed)
    flat, plus, annex_d = seed & 1, bool(seed & 2), bool(seed & 4)
    size = h263_size(rng, plus)
    check(kavc, rng, "h263", H263(rng, size, flat, plus, annex_d).bytes(),
          size, flat)


@pytest.mark.parametrize("seed", seeds(6, 12, 300))
def test_mpeg4(kavc, seed):
    rng = random.Random(seed)
    size = rng.choice([(64, 48), (16, 64), (32, 32), (96, 16)])
    flat, mode = seed & 1, seed % 3
    stream = Mpeg4(rng, size, flat, partitioned=mode > 0, reversible=mode > 1,
                   version=rng.choice([1, 2]))
    check(kavc, rng, "mpeg4", stream.bytes(), size, flat)


@pytest.mark.parametrize("seed", seeds(4, 10, 300))
def test_mpeg2(kavc, seed):
    rng = random.Random(seed)
    size = {8: (640, 32), 9: (16, 2848)}.get(seed % 50, (64, 96))
    flat = seed & 1
    check(kavc, rng, "mpeg2", Mpeg2(rng, size, flat, seed % 5 != 3).bytes(),
          size, flat)


# Figures F.2, F.3 and F.4.
OWN, VERTICAL, HORIZONTAL = (
    np.array([list(map(int, line)) for line in half + half[::-1]]) for half in
    (["45555554", "55555555", "55666655", "55666655"],
     ["22222222", "11222211", "11111111", "11111111"],
     ["21111112", "22111122", "22111122", "22111122"]))


def half_samples(reference, x, y, vector, rounding):
    total = 2 - rounding
    for down in 0, vector[1] & 1:
        for across in 0, vector[0] & 1:
            lines = np.arange(8) + 8 * y + (vector[1] >> 1) + down
            columns = np.arange(8) + 8 * x + (vector[0] >> 1) + across
            total = total + reference.take(lines, 0, mode="clip").take(
                columns, 1, mode="clip").astype(int)
    return total >> 2


def overlapped(reference, vectors, x, y, rounding):
    def by(across, down):
        vector = vectors.get((x + across, y + down)) or vectors[x, y]
        return half_samples(reference, x, y, vector, rounding)

    vertical = np.vstack([by(0, -1)[:4], by(0, 1 - y % 2)[4:]])
    horizontal = np.hstack([by(-1, 0)[:, :4], by(1, 0)[:, 4:]])
    return (by(0, 0) * OWN + vertical * VERTICAL + horizontal * HORIZONTAL +
            4) >> 3


@pytest.mark.parametrize("seed", seeds(2, 4, 40))
def test_annex_f(kavc, seed):
    """FFmpeg is a reference for its chroma, but not for its luma."""
    rng, size = random.Random(seed), (128, 96)
    stream = H263(rng, size, True, bool(seed & 1), bool(seed & 2), True)
    frames = decode(kavc, "h263", stream.bytes())
    luma, *chroma = planes(frames, size)
    assert np.array_equal(
        chroma, planes(ffmpeg_decode("h263", stream.bytes()), size)[1:])
    for number, (rounding, vectors) in enumerate(stream.history):
        for x, y in filter(vectors.get, vectors):
            assert np.array_equal(
                luma[number, 8 * y:8 * y + 8, 8 * x:8 * x + 8],
                overlapped(luma[number - 1], vectors, x, y, rounding))
    assert_same(decode(kavc, "h263", stream.bytes(), "--cpu", "scalar",
                       "--feed", 3), frames)
