# SPDX-License-Identifier: GPL-2.0
"""Pictures that strain an encoder. A kind of content draws one plane."""
import functools
import subprocess
from collections import namedtuple

import numpy as np
import pytest

# struct kavc_picture_stats
Stats = namedtuple("Stats", "bytes qp intra inter skipped concealed")


def noise(rng, shape, number):
    return rng.integers(0, 256, shape)


def speckle(rng, shape, number):
    """Black and white at random: the largest sums in the transforms."""
    return 255 * rng.integers(0, 2, shape)


def flat(rng, shape, number):
    """Leaps between the extremes: the largest DC levels."""
    return np.full(shape, (0, 255, 255, 0, 128)[number % 5])


def black(rng, shape, number):
    """Nothing to code, so every cost that is divided by is zero."""
    return np.zeros(shape)


def checkerboard(rng, shape, number):
    """Inverted in every other frame, and of a new size in the next."""
    side = (1, 16, 2, 4, 8, 3)[number // 2 % 6]
    y, x = np.indices(shape)
    return 255 * ((x // side + y // side + number) % 2)


def waves(shape, shift_x, shift_y):
    y, x = np.indices(shape, dtype=np.float32)
    x, y = x + shift_x, y + shift_y
    return (128 + 60 * np.sin(x / 3 + 4 * np.sin(y / 11)) +
            55 * np.sin(y / 4 + 5 * np.sin(x / 17)))


def pan(rng, shape, number):
    """Speeds up until the vectors reach far outside the picture."""
    return waves(shape, 1.25 * number ** 2, -0.75 * number ** 2)


def swirl(rng, shape, number):
    """Motion that differs from block to block, under a little grain."""
    y, x = np.indices(shape, dtype=np.float32)
    return (waves(shape, number * np.sin(y / 5), number * np.cos(x / 4)) +
            rng.integers(-2, 3, shape))


@functools.lru_cache(16)
def texture(shape, scene):
    """Has a photograph's falling spectrum, and joins up at its edges."""
    rng = np.random.default_rng(scene)
    frequency = np.hypot(*np.meshgrid(*map(np.fft.fftfreq, shape[::-1])))
    samples = np.fft.ifft2(np.fft.fft2(rng.normal(size=shape)) /
                           (frequency + 0.02) ** 1.5).real
    return 128 + 35 * (samples - samples.mean()) / samples.std()


def scenery(rng, shape, number, scene=0):
    """A pan under a little grain, with chroma in step: as from a camera."""
    shift = number * shape[0] // 72, number * shape[1] // 88
    return (np.roll(texture(shape, scene), shift, (0, 1)) +
            rng.integers(-2, 3, shape))


def fade(rng, shape, number):
    """Out to nothing and in again."""
    return scenery(rng, shape, number) * abs(number % 16 - 8) / 8


def cuts(rng, shape, number):
    """Scenes of one to seven frames."""
    return scenery(rng, shape, number, int((2 * (number % 28)) ** 0.5 + 0.5))


def text(rng, shape, number):
    """Sharp glyphs that scroll by fits, beside a margin that stands still."""
    page = np.random.default_rng(0)
    glyphs = np.pad(page.random((20, 7, 5)) < 0.4, ((0, 0), (2, 2), (0, 1)))
    glyphs[:4] = False
    letters = page.integers(0, 20, (shape[0] // 11 + 1, shape[1] // 6 + 1))
    ink = np.hstack(np.hstack(glyphs[letters]))[:shape[0], :shape[1]]
    margin = shape[1] // 4
    ink[:, margin:] = np.roll(ink[:, margin:], -11 * (number // 3), 0)
    return np.where(ink, 16, 235)


def mosaic(rng, shape, number):
    """The harshest of the others, side by side."""
    choice = rng.integers(0, len(HARSH), [side // 12 + 1 for side in shape])
    choice = choice.repeat(12, 0).repeat(12, 1)[:shape[0], :shape[1]]
    return np.choose(choice, [kind(rng, shape, number) for kind in HARSH])


HARSH = noise, speckle, flat, checkerboard, pan, swirl
KINDS = *HARSH, black, scenery, fade, cuts, text, mosaic


def video(kind, width, height, count, seed=0):
    """I420 frames. Cr is inverted, so that it cannot pass for Cb."""
    rng = np.random.default_rng(seed)
    half = height // 2, width // 2

    def plane(shape, number):
        return np.clip(kind(rng, shape, number), 0, 255).astype(np.uint8)

    return b"".join(
        samples.tobytes() for number in range(count) for samples in
        (plane((height, width), number), plane(half, number),
         ~plane(half, number)))


def rows(frames, size):
    """An array with one row for each frame."""
    return np.frombuffer(frames, np.uint8).reshape(
        -1, size[0] * size[1] * 3 // 2)


def faded(frames, size, gains, luma=16):
    """Each frame mixed with plain grey of that luma."""
    pictures = rows(frames, size)
    grey = np.where(np.arange(pictures.shape[1]) < size[0] * size[1],
                    luma, 128)
    mixed = grey + (pictures - grey) * np.array(gains)[:, None]
    return mixed.round().astype(np.uint8).tobytes()


@functools.lru_cache(2)
def clip(path, count, filters="null"):
    return subprocess.check_output(
        ["ffmpeg", "-v", "error", "-i", path, "-frames:v", str(count),
         "-vf", filters, "-fps_mode", "passthrough", "-f", "rawvideo", "-"],
        stdin=subprocess.DEVNULL)


def psnr(one, other):
    errors = (np.frombuffer(one, np.uint8).astype(np.float32) -
              np.frombuffer(other, np.uint8))
    return 10 * np.log10(255 ** 2 / max(np.mean(errors ** 2), 1e-9))


def cost(frames, stream):
    """Bytes at equal quality, where a decibel is worth a fifth more."""
    return len(stream) / 1.2 ** psnr(frames, stream.frames)


def label(value):
    """For the name of a case."""
    return getattr(value, "__name__", str(value))


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


def full(*values):
    return pytest.param(*values, marks=pytest.mark.full)


def seeds(quick, normal, most):
    """How many seeds there are at each level."""
    return [*range(quick), *map(slow, range(quick, normal)),
            *map(full, range(normal, most))]
