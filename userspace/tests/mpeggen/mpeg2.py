# SPDX-License-Identifier: GPL-2.0
"""MPEG-2 with frame and field pictures in every mode of prediction."""
from .syntax import (Stream, codes, dc_difference, draw_events, field,
                     run_levels, vector_difference, wrap)

INCREMENTS = codes("kavc_mpeg2_increments")
PATTERNS = codes("kavc_mpeg2_patterns")
DC_SIZES = [codes(f"kavc_mpeg2_{plane}_dc_sizes")
            for plane in ("luma", "chroma")]
LEVELS = run_levels("table_zero_codes"), run_levels("table_one_codes")
END_OF_BLOCK = "10", "0110"
# Forward, backward, pattern, intra and quant.
MB_TYPES = {
    "I": dict(i="1", iq="01"),
    "P": dict(fp="1", p="01", f="001", i="00011", fpq="00010", pq="00001",
              iq="000001"),
    "B": dict(fb="10", fbp="11", b="010", bp="011", f="0010", fp="0011",
              i="00011", fbpq="00010", fpq="000011", bpq="000010",
              iq="000001")}
TOP, BOTTOM, FRAME = 1, 2, 3
FIELD_BASED, DUAL_PRIME = 1, 3
DMVECTORS = "0", "10", "11"


class Mpeg2(Stream):
    """`types` are the frames in coding order. Both sides are whole."""

    def __init__(self, rng, size, flat=False, interlaced=True, types="IPBBPP",
                 low_delay=False, chroma_format=1):
        super().__init__()
        self.rng, self.size, self.flat = rng, size, flat
        self.interlaced = interlaced
        self.start_code(0xb3)
        self.put((12, size[0]), (12, size[1]), (4, 3), (4, 3), (18, 9999), "1",
                 (10, 100), "0", self.matrices())
        self.start_code(0xb5)
        self.put((4, 1), (8, 0x44), (1, not interlaced), (2, chroma_format),
                 (2, size[0] >> 12), (2, size[1] >> 12), (12, 0), "1", (8, 0),
                 (1, low_delay), (2, 1), (5, 2))
        self.start_code(0xb5)
        self.put((4, 2), (3, 1), "1", (24, 0x050505), (14, size[0]), "1",
                 (14, size[1]))
        self.start_code(0xb8)
        self.put((25, 1 << 12), "10")
        for number, kind in enumerate(types):
            self.top_first = interlaced and rng.randrange(2)
            fields = [TOP, BOTTOM] if self.top_first else [BOTTOM, TOP]
            for self.structure in rng.choice([[FRAME]] +
                                             interlaced * [fields]):
                self.picture(number, kind)
        self.start_code(0xb7)

    def matrices(self):
        return "".join(self.rng.choice(["0", "1" + field(8, 8) + "".join(
            field(8, self.rng.randint(1, 80)) for _ in range(63))])
            for _ in range(2))

    def picture(self, number, kind):
        rng, frame = self.rng, self.structure == FRAME
        self.kind = kind
        self.f_codes = [[rng.randint(1, 4) for _ in "xy"] for _ in "fb"]
        self.precision = rng.randrange(3)
        self.frames_only = frame and (not self.interlaced or
                                      rng.random() < 0.2)
        self.concealment, self.table = rng.randrange(2), rng.randrange(2)
        self.height = self.size[1] // (1 if frame else 2)
        self.start_code(0x00)
        self.put((10, number), (3, "IPB".index(kind) + 1), (16, -1),
                 "0111" * "IPB".index(kind), "0")
        self.start_code(0xb5)
        self.put((4, 8), *((4, code) for code in sum(self.f_codes, [])),
                 (2, self.precision), (2, self.structure),
                 (1, frame and self.top_first), (1, self.frames_only),
                 (1, self.concealment), (1, rng.randrange(2)), (1, self.table),
                 (1, rng.randrange(2)), "0", (2, 0 if self.interlaced else 3),
                 "0")
        if rng.random() < 0.3:
            self.start_code(0xb5)
            self.put((4, 3), self.matrices(), "00")
        columns = self.size[0] // 16
        for self.row in range(self.height // 16):
            cuts = sorted({0, columns, *rng.choices(range(columns),
                                                    k=rng.randrange(3))})
            for first, end in zip(cuts, cuts[1:]):
                self.slice(first, end)

    def reset_vectors(self):
        self.predictors = [[[0, 0] for _ in "fb"] for _ in range(2)]

    def reset_dc(self):
        self.dc = [128 << self.precision] * 3

    def draw_quant(self):
        self.quant = self.rng.randint(1, 20)
        return 5, self.quant

    def slice(self, first, end):
        rng, tall = self.rng, self.size[1] > 2800
        self.put((8 * rng.randrange(3), 0))
        self.start_code((self.row & 127 if tall else self.row) + 1)
        self.put((3 * tall, self.row >> 7), self.draw_quant(),
                 rng.choice(["0", "1000000000"]))
        self.reset_vectors()
        self.reset_dc()
        self.last, increment = "i", first + 1
        skipping = rng.choice([0.2, 0.2, 0.97])
        for self.column in range(first, end):
            if (first < self.column < end - 1 and self.may_skip() and
                    rng.random() < skipping):
                increment += 1
                self.reset_dc()
                if self.kind == "P":
                    self.reset_vectors()
                continue
            escapes, rest = divmod(increment - 1, 33)
            self.put(INCREMENTS[0] * escapes, INCREMENTS[rest + 1])
            increment = 1
            self.macroblock()

    def reach(self, axis, halved=False, lines=16, offset=0):
        """The components that stay within the reference."""
        if not axis:
            return range(-32 * self.column,
                         2 * self.size[0] - 32 * self.column - 31)
        top = (16 * self.row >> halved) + offset
        return range(-2 * top, 2 * ((self.height >> halved) - top - lines) + 1)

    def may_skip(self):
        if self.kind != "B":
            return self.kind == "P"
        return "i" not in self.last and all(
            self.predictors[0][s][axis] in self.reach(axis)
            for s in range(2) if "fb"[s] in self.last for axis in range(2))

    def vector(self, r, s, halved, dual=False, **part):
        for axis in range(2):
            f_code, scale = self.f_codes[s][axis], 2 if axis and halved else 1
            reach = self.reach(axis, halved, **part)
            limit = 3 if dual else 16 << f_code - 1
            value = self.rng.randrange(max(reach.start, -limit),
                                       min(reach.stop, limit))
            step = value - self.predictors[r][s][axis] // scale
            self.put(vector_difference(wrap(step, 4 + f_code), f_code),
                     self.rng.choice(DMVECTORS) * dual)
            self.predictors[r][s][axis] = value * scale

    def vectors(self, s, motion_type):
        frame, dual = self.structure == FRAME, motion_type == DUAL_PRIME
        if not dual and (motion_type == FIELD_BASED) == frame:
            for r in range(2):
                self.put((1, self.rng.randrange(2)))
                self.vector(r, s, frame, lines=8, offset=0 if frame else 8 * r)
            return
        self.put((not frame and not dual, self.rng.randrange(2)))
        self.vector(0, s, frame and dual, dual,
                    lines=8 if frame and dual else 16)
        self.predictors[1][s] = list(self.predictors[0][s])

    def macroblock(self):
        rng, frame = self.rng, self.structure == FRAME
        types = MB_TYPES[self.kind]
        flags = self.last = rng.choice([
            name for name in types for _ in range(1 if "i" in name else 3)
            if not (self.flat and "p" in name)])
        self.put(types[flags])
        whole = 2 if frame else FIELD_BASED
        motion_type = whole
        if {"f", "b"} & set(flags) and not self.frames_only:
            inside = (0 < self.column < self.size[0] // 16 - 1 and
                      0 < self.row < self.height // 16 - 1)
            motion_type = rng.randint(1, 2 + (inside and self.kind == "P"))
            self.put((2, motion_type))
        if frame and not self.frames_only and {"i", "p"} & set(flags):
            self.put((1, rng.randrange(2)))
        if "q" in flags:
            self.put(self.draw_quant())
        for s in range(2):
            if "fb"[s] in flags:
                self.vectors(s, motion_type)
        if "i" in flags and self.concealment:
            self.vectors(0, whole)
            self.put("1")
        elif not {"f", "b"} & set(flags):
            self.reset_vectors()
        if "i" in flags:
            for block in range(6):
                self.intra_block(max(block - 3, 0))
            return
        self.reset_dc()
        if "p" in flags:
            pattern = rng.randint(1, 63)
            self.put(PATTERNS[pattern])
            for _ in range(pattern.bit_count()):
                self.levels(0, first=0)

    def intra_block(self, plane):
        dc = self.rng.randrange(256 << self.precision)
        if self.flat:
            dc -= dc % (1 << self.precision)
        self.put(dc_difference(DC_SIZES[plane > 0], dc - self.dc[plane]))
        self.dc[plane] = dc
        self.levels(self.table, first=1)

    def levels(self, table, first):
        events = [] if self.flat else draw_events(
            self.rng, LEVELS[table], first, max(1, 50 // self.quant))
        for index, (_, run, level) in enumerate(events):
            code = LEVELS[table].get((0, run, abs(level)))
            if not index and not first and code == "11":
                code = "1"
            self.put(code + field(1, level < 0) if code else
                     "000001" + field(6, run) + field(12, level))
        self.put(END_OF_BLOCK[table])
