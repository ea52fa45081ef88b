# SPDX-License-Identifier: GPL-2.0
"""The study's routines against numpy, zlib, x264 and x265."""
import heapq
import math
import zlib

import numpy as np
import pytest

from cli_support import ffmpeg, peer, y4m
from study_support import CODERS, DCT, HADAMARD, SHAPE, Routines

Y, X = np.indices(SHAPE)


@pytest.fixture(scope="module")
def run(tool):
    return Routines(tool)


def waves(x, y):
    return np.round(128 + 50 * np.sin(x / 5 + y / 9) + 40 * np.cos(y / 4)
                    + 20 * np.sin(x / 3))


def test_transforms(run):
    block = np.random.default_rng(1).integers(0, 256, (8, 8))
    # The DCT is the Fourier transform of the mirrored block.
    mirrored = np.pad(block, (0, 8), "symmetric")
    turn = np.exp(-1j * np.pi * np.arange(8) / 16) / 4
    turn[0] /= math.sqrt(2)
    assert run.transform(DCT, block) == pytest.approx(
        (np.fft.fft2(mirrored)[:8, :8] * np.outer(turn, turn)).real, abs=1e-6)

    pair = np.array([[1, 1], [1, -1]])
    walsh = np.array(sorted(np.kron(pair, np.kron(pair, pair)),
                            key=lambda row: np.count_nonzero(np.diff(row))))
    assert run.transform(HADAMARD, block) == pytest.approx(
        walsh @ block @ walsh.T / 8, abs=1e-6)


def messages():
    random = np.random.default_rng(2)
    sparse = random.geometric(0.4, 6000) * (random.random(6000) < 0.2)
    return {"empty": [], "one symbol": [7] * 400, "sparse": list(sparse),
            "wide": list(random.integers(0, 700, 600))}


@pytest.mark.parametrize("coder", CODERS)
def test_coders_give_their_message_back(run, coder):
    for name, symbols in messages().items():
        table, bits = run.code(coder, symbols, 16 if name == "wide" else 8,
                               [16, 4] * (len(symbols) // 20))
        assert name != "sparse" or len(table + bits) < 8 * len(symbols)


def test_coders_reach_their_bounds(run):
    symbols = messages()["sparse"]
    counts = [count for count in np.bincount(symbols) if count]
    entropy = sum(count * math.log2(len(symbols) / count) for count in counts)
    assert entropy <= len(run.code("arithmetic", symbols)[1]) <= entropy + 2

    heapq.heapify(counts)
    least = 0
    while len(counts) > 1:
        joined = heapq.heappop(counts) + heapq.heappop(counts)
        heapq.heappush(counts, joined)
        least += joined
    assert len(run.code("sides", symbols)[1]) == least

    bits = run.code("deflate", symbols)[1]
    packed = bits[2 * bits.index("1") + 1:]
    assert list(zlib.decompress(int(packed, 2).to_bytes(len(packed) // 8,
                                                        "big"))) == symbols


def test_dpcm_has_the_least_squared_error(run):
    plane = waves(X, Y) + np.random.default_rng(3).integers(0, 9, SHAPE)
    west = plane[1:, :-2]
    taps = [plane[:-1, :-2], plane[:-1, 1:-1], plane[:-1, 2:]]
    weights = np.linalg.lstsq(
        np.transpose([(tap - west).ravel() for tap in taps]),
        (plane[1:, 1:-1] - west).ravel(), rcond=None)[0]
    # numpy's fit leaves out the picture's edges.
    assert run("dpcm", 2, planes=plane)[0] == pytest.approx(weights, abs=0.02)


def test_motion_criteria_and_recursion(run):
    previous, current = waves(X, Y), waves(X + 2.4, Y - 1)
    *criteria, prediction = run("motion", planes=[previous, current])
    block, match = current[64:80, 64:80], previous[63:79, 66:82]
    expected = (np.mean(abs(block - match)), np.mean((block - match) ** 2),
                -np.sum(block * match) / np.linalg.norm(match))
    assert criteria == [
        [2, -1, pytest.approx(value), 15 * 15 * 256 * products]
        for value, products in zip(expected, (1, 1, 2))]

    error = (np.reshape(prediction, SHAPE) - current)[8:-8, 8:-8]
    assert np.mean(error ** 2) < expected[1] / 4
    # A decoder has no sample before it is predicted.
    current.flat[9000:] = 0
    assert run("motion", planes=[previous, current])[3][:9001] == (
        prediction[:9001])


def test_codebook(run):
    random = np.random.default_rng(4)
    centres = random.integers(20, 236, (8, 16))
    vectors = (centres[random.integers(0, 8, 1584)]
               + random.integers(-3, 4, (1584, 16)))
    words, chosen = run("codebook", 32, planes=vectors)
    distances = ((vectors[:, None] - np.reshape(words, (32, 16))) ** 2).sum(2)
    assert list(distances[range(1584), chosen]) == list(distances.min(1))
    # The variance of the noise is 4.
    assert distances.min(1).mean() < 16 * 4.2


def test_distance_of_curves(run):
    def curve(factor):
        return [number for n in range(6)
                for number in (factor * 2 ** n, 30 + 3 * n)]
    assert run("curves", *curve(1), *curve(4)) == [pytest.approx([6, 0.25])]
    assert math.isnan(run("curves", *curve(1), *curve(64))[0][0])


@pytest.mark.slow
@pytest.mark.parametrize("encoder, sides", [
    ("libx264", {4: 9, 8: 9, 16: 4}), ("libx265", {4: 35, 8: 35, 16: 35})])
def test_intra_modes_are_the_standards(run, encoder, sides):
    """Unfiltered, a decoded block without residual is its prediction. So each
    mode must explain some blocks exactly that no other mode does."""
    if encoder.encode() not in ffmpeg("-encoders"):
        pytest.skip(f"FFmpeg lacks {encoder}")
    pictures, random = [], np.random.default_rng(5)
    for n in range(24):
        x, y = X + 200 * math.cos(n) - 88, Y + 200 * math.sin(n) - 72
        if n % 2:
            x, y = x % 90 - 45, y % 70 - 35
        luma = 128 + 50 * np.sin(np.hypot(x, y) / (2 + n % 5 * 3))
        if n % 6 == 0:
            luma = 128 + (luma - 128) / 8 + random.normal(0, 5, SHAPE)
        pictures.append(bytes(luma.astype(np.uint8)) + bytes(luma.size // 2))
    stream = peer(
        "ffmpeg", "-i", "-", "-c:v", encoder, "-threads", "1", "-f", "nut",
        f"-{encoder[3:]}-params", "keyint=1:qp=34:no-deblock=1" +
        ":no-sao=1:ctu=16:pools=none" * (encoder == "libx265"), "-",
        stdin=y4m(pictures, size=SHAPE[::-1])).stdout
    planes = np.frombuffer(ffmpeg("-i", "-", "-f", "rawvideo", "-",
                                  stdin=stream), np.uint8)
    planes = planes.reshape(len(pictures), -1)[:, :X.size]
    for side, modes in sides.items():
        found = np.ravel(run("modes", int(modes == 35), side, planes=planes))
        # There are too few large blocks to be sure of each of 35 modes.
        missing = set(range(modes)) - set(found)
        assert len(missing) <= 2 * (side * modes == 16 * 35), side
