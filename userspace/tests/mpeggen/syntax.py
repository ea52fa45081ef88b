# SPDX-License-Identifier: GPL-2.0
"""Bits, and the code tables. Those are kavc's own, so FFmpeg proves them."""
import re
from pathlib import Path

CODEC = Path(__file__).resolve().parents[3] / "codec"
TABLES = "".join(path.read_text() for path in [
    CODEC / "dct/common/motion.c", *CODEC.glob("*/common/tables.c")])
CODE = r"\{ (0x\w+), +(\d+) \}"


def field(width, value):
    return f"{value % (1 << width):0{width:d}b}" if width else ""


def table_text(name):
    return re.search(rf"(?s) {name}\[.*?\n\}};", TABLES)[0]


def codes(name):
    return [field(int(length), int(bits, 16))
            for bits, length in re.findall(CODE, table_text(name))]


def run_levels(name):
    """By last, run and level."""
    return {tuple(map(int, event)): field(int(length), int(bits, 16))
            for *event, bits, length in re.findall(
                r"\{ (\d), +(\d+), +(\d+), " + CODE, table_text(name))}


MOTION = codes("kavc_motion_codes")


def vector_difference(difference, f_code=1):
    if not difference:
        return "1"
    code, residual = divmod(abs(difference) - 1, 1 << f_code - 1)
    return (MOTION[code + 1] + field(1, difference < 0) +
            field(f_code - 1, residual))


def dc_difference(sizes, difference):
    size = abs(difference).bit_length()
    return sizes[size] + field(size, difference - (difference < 0))


def wrap(value, bits):
    return (value + (1 << bits - 1)) % (1 << bits) - (1 << bits - 1)


def draw_events(rng, table, first, largest):
    """Some (last, run, level), mostly ones that have a code."""
    events, place = [], first
    while not events or rng.random() < 0.7:
        _, run, level = rng.choice(list(table))
        if rng.random() < 0.25:
            run, level = rng.choice([(run + rng.randint(1, 30), level),
                                     (run, level + rng.randint(1, 30))])
        if place + run < 64 and level <= largest:
            events.append([0, run, rng.choice([level, -level])])
            place += run + 1
    events[-1][0] = 1
    return events


class Stream:
    def __init__(self):
        self.bits = ""

    def put(self, *parts):
        """Each is a string of bits, or a width and a value."""
        self.bits += "".join(part if isinstance(part, str) else field(*part)
                             for part in parts)

    def align(self):
        self.put((-len(self.bits) % 8, 0))

    def start_code(self, code):
        self.align()
        self.put((24, 1), (8, code))

    def bytes(self):
        self.align()
        return int(self.bits, 2).to_bytes(len(self.bits) // 8, "big")
