# SPDX-License-Identifier: GPL-2.0
"""Syntax elements (7.2, 9.1) and NAL units (7.3.1)."""
import re

SLICE, PARTITION_A, IDR, SEI, SPS, PPS, DELIMITER = 1, 2, 5, 6, 7, 8, 9
END_OF_SEQUENCE, END_OF_STREAM, FILLER = 10, 11, 12
PREFIX, SUBSET_SPS, SLICE_EXTENSION = 14, 15, 20


class Bits:
    """An RBSP. Elements have names, so that a test can falsify any of them.

    The first element of each name in `false` is written with the value given
    there, and leaves that dictionary. The syntax goes on as if it had not.
    """

    def __init__(self, false=None):
        self.false = {} if false is None else false
        self.parts = []

    def raw(self, code):
        self.parts.append(code)

    def u(self, name, width, value):
        value = self.false.pop(name, value) % (1 << width)
        self.raw(f"{value:0{width}b}" if width else "")

    def flag(self, name, value):
        self.u(name, 1, bool(value))
        return value

    def ue(self, name, value):
        code = f"{abs(self.false.pop(name, value)) + 1:b}"
        self.raw("0" * (len(code) - 1) + code)

    def se(self, name, value):
        value = self.false.pop(name, value)
        self.ue(name, 2 * value - 1 if value > 0 else -2 * value)

    def te(self, name, largest, value):
        if largest > 1:
            self.ue(name, value)
        elif largest:
            self.flag(name, not value)

    def align(self):
        self.raw("0" * (-sum(map(len, self.parts)) % 8))

    def unit(self, kind, ref_idc, extension=b""):
        self.raw("1")
        self.align()
        text = "".join(self.parts)
        payload = int(text, 2).to_bytes(len(text) // 8, "big")
        return unit(kind, ref_idc, extension + escape(payload))


def escape(payload):
    return re.sub(b"\0\0(?=[\0-\3])", b"\0\0\3", payload)


def unit(kind, ref_idc=0, payload=b""):
    return b"\0\0\0\1" + bytes([ref_idc << 5 | kind]) + payload
