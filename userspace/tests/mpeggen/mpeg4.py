# SPDX-License-Identifier: GPL-2.0
"""MPEG-4 with packets, partitions, reversible codes and every escape."""
from .h263 import (CBPY, DQUANT, ESCAPE, INTER, INTER4V, INTER_Q, INTRA,
                   INTRA_Q, MCBPC, STUFFING, TCOEF)
from .syntax import (Stream, codes, dc_difference, draw_events, field,
                     run_levels, vector_difference)

DC_SIZES = [codes(f"kavc_mpeg4_{plane}_dc_sizes")
            for plane in ("luma", "chroma")]
PLAIN = TCOEF, run_levels("intra_codes")
REVERSIBLE = [run_levels(f"reversible_{kind}_codes")
              for kind in ("inter", "intra")]
PARTITION_MARKERS = field(19, 0x6b001), field(17, 0x1f001)
DC_THRESHOLDS = 32, 13, 15, 17, 19, 21, 23, 0
TIME_BITS = 5


def plain_codings(table, last, run, level):
    """Every way to write an event."""
    size, sign = abs(level), field(1, level < 0)
    largest = max((n for *key, n in table if key == [last, run]), default=0)
    longest = max((n for end, n, other in table
                   if (end, other) == (last, size)), default=64)
    for prefix, event in (("", (last, run, size)),
                          (ESCAPE + "0", (last, run, size - largest)),
                          (ESCAPE + "10", (last, run - longest - 1, size))):
        if event in table:
            yield prefix + table[event] + sign
    yield f"{ESCAPE}11{last}{field(6, run)}1{field(12, level)}1"


def reversible_coding(table, last, run, level):
    return table.get(
        (last, run, abs(level)),
        f"00001{last}{field(6, run)}1{field(11, abs(level))}10000"
    ) + field(1, level < 0)


class Mpeg4(Stream):
    """`layer` replaces the bits of a VOL from `interlaced` to the last."""

    def __init__(self, rng, size, flat=False, partitioned=False,
                 reversible=False, pictures=5, layer=None, version=1):
        super().__init__()
        self.rng, self.flat = rng, flat
        self.partitioned, self.reversible = partitioned, reversible
        self.count = -(-size[0] // 16) * -(-size[1] // 16)
        self.headers(size, layer, version)
        for number in range(pictures):
            self.vop(number)

    def stuff(self):
        self.put("0", (-(len(self.bits) + 1) % 8, -1))

    def headers(self, size, layer, version):
        self.start_code(0xb0)
        self.put((8, 3))
        self.start_code(0xb5)
        self.put("0", (4, 1), "1", (3, 5), "1", "1", (24, 0x010101))
        self.stuff()
        self.start_code(0x00)
        self.start_code(0x20)
        self.put("0", (8, 1), "1", (4, version), (3, 1), (4, 3),
                 "1", (2, 1), "1", "1", "1" * 79, (2, 0), "1", (16, 25), "1",
                 "1", (TIME_BITS, 2), "1", (13, size[0]), "1", (13, size[1]),
                 "1")
        later = "0" * (version > 1)
        self.put(layer or (
            f"010{later}00{later}10{self.partitioned:d}" +
            field(self.partitioned, self.reversible) + 2 * later + "0"))
        self.stuff()

    def draw_quant(self):
        """A DC's step is 8 only up to 4."""
        return self.rng.randint(1, 4 if self.flat else 31)

    def vop(self, number):
        rng = self.rng
        self.inter, self.quant = number > 0, self.draw_quant()
        self.f_code = rng.choice([1, 2, 3, 7]) if self.inter else 1
        # FFmpeg ignores the threshold in partitions.
        threshold = 0 if self.partitioned or self.flat else rng.randrange(8)
        self.threshold = DC_THRESHOLDS[threshold]
        time = "10" + "1" + field(TIME_BITS, number) + "1"
        f_code = field(3 * self.inter, self.f_code)
        self.start_code(0xb6)
        self.put((2, self.inter), time, "1", (self.inter, rng.randrange(2)),
                 (3, threshold), (5, self.quant), f_code)
        first = 0
        while first < self.count:
            if first:
                self.quant = self.draw_quant()
                self.put((16 + self.f_code, 1),
                         ((self.count - 1).bit_length(), first),
                         (5, self.quant), rng.choice([
                             "0", "1" + time + field(2, self.inter) +
                             field(3, threshold) + f_code]))
            length = min(rng.randint(1, self.count), self.count - first)
            self.packet(length)
            first += length

    def packet(self, length):
        self.fresh = True
        mbs = [self.macroblock() for _ in range(length)]
        parts = ["type pattern quant vectors blocks"]
        if self.partitioned:
            parts = (["type vectors", "pattern quant dcs", "blocks"]
                     if self.inter else
                     ["type quant dcs", "pattern", "blocks"])
        for index, names in enumerate(parts):
            self.put(PARTITION_MARKERS[self.inter] * (index == 1),
                     *(mb.get(name, "") for mb in mbs
                       for name in names.split()))
        self.stuff()

    def levels(self, intra, first):
        table = (REVERSIBLE if self.reversible else PLAIN)[intra]
        # Intra levels are added up by their prediction.
        largest = max(1, (60 if intra else 200) // self.quant)
        events = draw_events(self.rng, table, first, largest)
        if intra and not first and not events[0][1]:
            events[0][2] = self.rng.choice([-1, 1])
        if self.reversible:
            return "".join(reversible_coding(table, *event)
                           for event in events)
        ways = [list(plain_codings(table, *event)) for event in events]
        return "".join(self.rng.choice(way[:1] * 5 + way) for way in ways)

    def macroblock(self):
        rng, before = self.rng, self.quant
        mb = dict.fromkeys(["type", "quant", "dcs", "blocks"], "")
        while rng.random() < 0.03:
            mb["type"] += "0" * self.inter + MCBPC[self.inter][4 * STUFFING]
        if self.inter and rng.random() < 0.2:
            return {"type": mb["type"] + "1"}
        # FFmpeg departs from the standard on a packet's first quantiser.
        steady = self.flat or self.fresh
        self.fresh = False
        kind = rng.choice([INTRA, INTRA if steady else INTRA_Q] + self.inter *
                          2 * [INTER, INTER4V, INTER if steady else INTER_Q])
        intra = kind in (INTRA, INTRA_Q)
        pattern = 0 if self.flat else rng.randrange(64)
        mb["type"] += "0" * self.inter + MCBPC[self.inter][4 * kind +
                                                           pattern % 4]
        mb["pattern"] = (field(intra, rng.randrange(2)) +
                         CBPY[pattern >> 2 ^ (0 if intra else 15)])
        if kind in (INTER_Q, INTRA_Q):
            code = rng.randrange(4)
            self.quant = min(max(self.quant + DQUANT[code], 1), 31)
            mb["quant"] = field(2, code)
        reach = rng.choice([2, 8, 32 << self.f_code - 1])
        mb["vectors"] = "".join(
            vector_difference(rng.randrange(-reach, reach), self.f_code)
            for _ in range(0 if intra else 8 if kind == INTER4V else 2))
        own_dc = intra and before < self.threshold
        for block in range(6):
            if own_dc:
                reach = 9 if self.quant < 5 else 2
                mb["dcs" if self.partitioned else "blocks"] += dc_difference(
                    DC_SIZES[block // 4], rng.randint(-reach, reach))
            if pattern & 32 >> block:
                mb["blocks"] += self.levels(intra, own_dc)
        return mb
