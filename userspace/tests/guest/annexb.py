# SPDX-License-Identifier: GPL-2.0
"""Cuts an H.264 byte stream into buffers."""
import random
import re

SLICES = {1, 5}
SEI, SPS, PPS, DELIMITER = 6, 7, 8, 9


def nal_units(stream):
    """Each with its start code; any bytes before the first go with it."""
    starts = [match.start() for match in re.finditer(b"\0?\0\0\1", stream)]
    edges = [0, *starts[1:], len(stream)]
    return [stream[start:end] for start, end in zip(edges, edges[1:])]


def payload(unit):
    return unit.partition(b"\0\0\1")[2]


def nal_type(unit):
    return payload(unit)[0] & 31 if payload(unit) else 0


def access_units(stream):
    """A picture begins with a header, or a slice whose first MB is 0."""
    units, has_slice = [b""], False
    for unit in nal_units(stream):
        kind = nal_type(unit)
        first_slice = kind in SLICES and payload(unit)[1:2] >= b"\x80"
        if has_slice and (first_slice or kind in (SEI, SPS, PPS, DELIMITER)):
            units.append(b"")
            has_slice = False
        units[-1] += unit
        has_slice |= kind in SLICES
    return units


def chunks(stream, seed=0):
    """From single bytes to 64 KiB, with no regard for the content."""
    generator = random.Random(seed)
    pieces, start = [], 0
    while start < len(stream):
        size = generator.randint(1, 1 << generator.randint(0, 16))
        pieces.append(stream[start:start + size])
        start += size
    return pieces
