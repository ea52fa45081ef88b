# SPDX-License-Identifier: GPL-2.0
"""How a 4:2:0 frame lies in a buffer, after V4L2's description of formats."""
from . import v4l2

SEMI_PLANAR = b"NV12", b"NV21", b"NM12", b"NM21"


def size(format):
    return sum(size for size, _ in v4l2.plane_formats(format))


def lines(format, width, height):
    """The start and length of each line, with memory planes end to end."""
    strides = [stride for _, stride in v4l2.plane_formats(format)]
    narrowing = [1, 1] if format.pixelformat in SEMI_PLANAR else [1, 2, 2]
    start = 0
    for plane, across in enumerate(narrowing):
        stride = strides[plane] if strides[1:] else strides[0] // across
        down = 2 if plane else 1
        for line in range(height // down):
            yield start + line * stride, width // across
        start += format.height // down * stride


def crop(data, format, width, height):
    if len(data) == width * height * 3 // 2:
        return data
    return b"".join(data[start:start + length]
                    for start, length in lines(format, width, height))


def pad(frame, format, width, height):
    data, used = bytearray(b"\xff" * size(format)), 0
    for start, length in lines(format, width, height):
        data[start:start + length] = frame[used:used + length]
        used += length
    return data
