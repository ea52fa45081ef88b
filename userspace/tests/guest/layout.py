# SPDX-License-Identifier: GPL-2.0
"""How a frame lies in a buffer, after V4L2's description of formats."""
from . import v4l2

SEMI_PLANAR = b"NV12", b"NV21", b"NM12", b"NM21"
# For each plane: the pixels across and down that share a group of samples, and
# the bytes of such a group.
LUMA = 1, 1, 1
PLANAR_420 = LUMA, (2, 2, 1), (2, 2, 1)
PLANES = {**dict.fromkeys(SEMI_PLANAR, (LUMA, (2, 2, 2))),
          b"422P": (LUMA, (2, 1, 1), (2, 1, 1)), b"NV16": (LUMA, (2, 1, 2)),
          b"NV24": (LUMA, (1, 1, 2)), b"YUYV": ((2, 1, 4),), b"GREY": (LUMA,)}


def size(format):
    return sum(size for size, _ in v4l2.plane_formats(format))


def lines(format, width, height):
    """The start and length of each line, with memory planes end to end."""
    strides = [stride for _, stride in v4l2.plane_formats(format)]
    start = 0
    for plane, (across, down, group) in enumerate(
            PLANES.get(format.pixelformat, PLANAR_420)):
        stride = (strides[plane] if plane < len(strides) else
                  strides[0] * group // across)
        for line in range(-(-height // down)):
            yield start + line * stride, -(-width // across) * group
        start += format.height // down * stride


def crop(data, format, width, height):
    if len(data) == sum(length for _, length in lines(format, width, height)):
        return data
    return b"".join(data[start:start + length]
                    for start, length in lines(format, width, height))


def pad(frame, format, width, height):
    data, used = bytearray(b"\xff" * size(format)), 0
    for start, length in lines(format, width, height):
        data[start:start + length] = frame[used:used + length]
        used += length
    return data
