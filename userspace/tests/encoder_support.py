# SPDX-License-Identifier: GPL-2.0
"""Pictures that strain an encoder, and ways to look into its streams."""
import re
import subprocess

import numpy as np


def noise(rng, shape, number):
    return rng.integers(0, 256, shape)


def speckle(rng, shape, number):
    """Black and white at random: the largest sums in the transforms."""
    return 255 * rng.integers(0, 2, shape)


def flat(rng, shape, number):
    """Leaps between the extremes: the largest DC levels."""
    return np.full(shape, (0, 255, 255, 0, 128)[number % 5])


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


def mosaic(rng, shape, number):
    """All the others side by side."""
    choice = rng.integers(0, len(PLAIN), [side // 12 + 1 for side in shape])
    choice = choice.repeat(12, 0).repeat(12, 1)[:shape[0], :shape[1]]
    return np.choose(choice, [kind(rng, shape, number) for kind in PLAIN])


PLAIN = noise, speckle, flat, checkerboard, pan, swirl
KINDS = *PLAIN, mosaic


def video(kind, width, height, count, seed=0):
    """I420 frames."""
    rng = np.random.default_rng(seed)
    shapes = (height, width), *2 * [(height // 2, width // 2)]
    return b"".join(kind(rng, shape, number).astype(np.uint8).tobytes()
                    for number in range(count) for shape in shapes)


def clip(path, count):
    return subprocess.check_output(
        ["ffmpeg", "-v", "error", "-i", path, "-frames:v", str(count),
         "-fps_mode", "passthrough", "-f", "rawvideo", "-"],
        stdin=subprocess.DEVNULL)


def psnr(one, other):
    errors = (np.frombuffer(one, np.uint8).astype(np.float32) -
              np.frombuffer(other, np.uint8))
    return 10 * np.log10(255 ** 2 / max(np.mean(errors ** 2), 1e-9))


def ffmpeg_frames(stream):
    """Probes far enough for the largest frames, and allows no warning."""
    result = subprocess.run(
        ["ffmpeg", "-v", "warning", "-probesize", "100M", "-f", "h264",
         "-i", "-", "-fps_mode", "passthrough", "-f", "rawvideo", "-"],
        input=stream, capture_output=True, check=True)
    assert not result.stderr, result.stderr
    return result.stdout


def ffmpeg_log(stream, before=(), after=()):
    return subprocess.run(
        ["ffmpeg", "-hide_banner", "-nostats", "-threads", "1", *before,
         "-f", "h264", "-i", "-", *after, "-f", "null", "-"],
        input=stream, capture_output=True, check=True).stderr.decode()


def syntax(stream, name):
    """Every value of a header's syntax element, as FFmpeg parses them."""
    log = ffmpeg_log(stream, after=("-c", "copy", "-bsf:v", "trace_headers"))
    packets = log[log.index("Packet: "):]
    return [int(value) for value in
            re.findall(rf" {name} +[01]+ = (-?\d+)$", packets, re.M)]


def macroblocks(stream):
    """The (QP, type, partition) that FFmpeg finds, in its own letters."""
    log = ffmpeg_log(stream, ("-v", "repeat+debug", "-debug", "qp+mb_type"))
    cell = r"([ \d]\d)([PiIS>])([ +|-]) "
    rows = re.findall(rf"\] ((?:{cell})+)$", log, re.M)
    return {(int(qp), kind, shape) for row in rows
            for qp, kind, shape in re.findall(cell, row[0])}
