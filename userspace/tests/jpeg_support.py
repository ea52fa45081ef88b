# SPDX-License-Identifier: GPL-2.0
"""What JPEG's tests share: pictures, and libjpeg-turbo as the reference."""
import functools

import numpy as np

from cli_support import peer
from userspace.bench.jpeg_peer import SAMPLINGS, TurboJpeg

SOI, EOI, SOS = b"\xff\xd8", b"\xff\xd9", b"\xff\xda"
DAMAGED = 3


def texture(seed, width, height, noise=12):
    """Waves, hard edges and noise, which reach black and white."""
    random = np.random.default_rng(seed)
    y, x = np.mgrid[:height, :width]
    across, down, phase = random.uniform(0.02, 0.3, 3)
    samples = (128 + 90 * np.sin(across * x + down * y + 20 * phase) +
               50 * ((x // 13 + y // 11) % 3 - 1) +
               random.normal(0, noise, x.shape))
    return samples.clip(0, 255).astype(np.uint8)


def ppm(seed, width, height, noise=12):
    rgb = np.dstack([texture(3 * seed + i, width, height, noise)
                     for i in range(3)])
    return f"P6 {width} {height} 255\n".encode() + rgb.tobytes()


def cjpeg(*options, seed=0, size=(75, 53), noise=12):
    return peer("cjpeg", *map(str, options),
                stdin=ppm(seed, *size, noise)).stdout


def segments(jpeg):
    """Each marker up to the first SOS, with the offsets of its segment."""
    at = 2
    while True:
        end = at + 2 + int.from_bytes(jpeg[at + 2:at + 4], "big")
        yield jpeg[at + 1], at, end
        if jpeg[at:at + 2] == SOS:
            return
        at = end


def without(jpeg, marker):
    for found, start, end in reversed(list(segments(jpeg))):
        if found == marker:
            jpeg = jpeg[:start] + jpeg[end:]
    return jpeg


turbo = functools.cache(TurboJpeg)


def split(raw, shapes):
    ends = np.cumsum([lines * columns for lines, columns in shapes])
    assert ends[-1] == len(raw)
    return [plane.reshape(shape) for plane, shape in zip(
        np.split(np.frombuffer(raw, np.uint8), ends[:-1]), shapes)]


def reference_planes(jpeg):
    """As they are coded."""
    width, height, sampling = shape = turbo().shape(jpeg)
    raw = turbo().planes_for(shape)
    turbo().decode(jpeg, raw)
    if not SAMPLINGS[sampling]:
        return split(raw.raw, [(height, width)])
    across, down = SAMPLINGS[sampling]
    lines, columns = -(-height // down), -(-width // across)
    luma, *chroma = split(raw.raw, [(lines * down, columns * across),
                                    *[(lines, columns)] * 2])
    return [luma[:height, :width], *chroma]


def psnr(ours, theirs):
    errors = np.concatenate([(a.astype(int) - b).ravel()
                             for a, b in zip(ours, theirs, strict=True)])
    return 10 * np.log10(255 ** 2 / max(np.mean(errors ** 2), 1e-9))


def assert_close(raw, planes):
    """As close as two inverse DCTs of IEEE 1180's accuracy come."""
    ours = split(raw, [plane.shape for plane in planes])
    for our, their in zip(ours, planes):
        assert np.abs(our.astype(int) - their).max() <= 2
    # One wrong sample among a few would be all of their PSNR.
    if planes[-1].size >= 64:
        assert psnr(ours, planes) >= 55
        for our, their in zip(ours, planes):
            assert psnr([our], [their]) >= 52


def decode(kavc, stream, *options, status=0):
    """The result, with raw frames in the chroma that they are coded in."""
    return kavc("decode", "-", "-o", "-", "--software", "--codec", "jpeg",
                *options, input=stream, status=status)
