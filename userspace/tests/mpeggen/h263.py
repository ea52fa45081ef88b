# SPDX-License-Identifier: GPL-2.0
"""H.263 with GOB headers, stuffing, PLUSPTYPE and Annexes D and F."""
from .syntax import (Stream, codes, draw_events, field, run_levels,
                     vector_difference, wrap)

INTER, INTER_Q, INTER4V, INTRA, INTRA_Q, INTER4V_Q, STUFFING = range(7)
MCBPC = codes("kavc_h263_intra_mcbpc"), codes("kavc_h263_inter_mcbpc")
CBPY = codes("kavc_h263_cbpy")
TCOEF = run_levels("tcoef_codes")
DQUANT = -1, -2, 1, 2
ESCAPE = "0000011"
SOURCE_FORMATS = {(128, 96): 1, (176, 144): 2}
# Levels stay below this, so that no decoder's transform overflows.
LARGEST_COEFFICIENT = 400


def reversible(difference):
    """Table D.3."""
    if not difference:
        return "1"
    return "0" + "1".join(f"{abs(difference):b}{difference < 0:d}"[1:]) + "0"


class H263(Stream):
    """`history` has each picture's rounding type and vectors, by 8x8 block.

    An intra block has None.
    """

    def __init__(self, rng, size, flat=False, plus=False, annex_d=False,
                 annex_f=False, pictures=5):
        super().__init__()
        self.rng, self.size, self.flat = rng, size, flat
        self.plus, self.annex_d, self.annex_f = plus, annex_d, annex_f
        self.clock = plus and rng.random() < 0.5
        self.columns, self.rows = (-(-side // 16) for side in size)
        self.history = []
        for number in range(pictures):
            self.picture(number)

    def extended_header(self, number):
        update = not number or self.rng.random() < 0.5
        source = SOURCE_FORMATS.get(self.size, 6)
        self.put("111", (3, update))
        if update:
            self.put((3, source), (1, self.clock), (1, self.annex_d), "0",
                     (1, self.annex_f), "0000000", "1000")
        self.put((3, self.inter), "00", (1, self.rounding), "001", "0")
        if update and source == 6:
            self.put((4, 15), (9, self.size[0] // 4 - 1), "1",
                     (9, self.size[1] // 4), (8, 8), (8, 6))
        if update and self.clock:
            self.put("0", (7, 72))
        self.put("00" * self.clock, "01" * (update and self.annex_d),
                 (5, self.quant))

    def picture(self, number):
        rng = self.rng
        self.inter, self.quant = number > 0, rng.randint(1, 31)
        self.rounding = self.plus and self.inter and rng.randrange(2)
        self.vectors, self.top = {}, 0
        self.history.append((self.rounding, self.vectors))
        self.align()
        self.put((22, 0x20), (8, number), "10000")
        if self.plus:
            self.extended_header(number)
        else:
            self.put((3, SOURCE_FORMATS[self.size]), (1, self.inter),
                     (1, self.annex_d), "0", (1, self.annex_f), "0",
                     (5, self.quant), "0")
        self.put("101010101" * rng.randrange(3), "0")
        gob_rows = 1 if self.size[1] <= 400 else 2
        for y in range(self.rows):
            if y and y % gob_rows == 0 and rng.random() < 0.3:
                if rng.random() < 0.5:
                    self.align()
                self.quant, self.top = rng.randint(1, 31), 2 * y
                self.put((17, 1), (5, y // gob_rows), (2, self.inter),
                         (5, self.quant))
            for x in range(self.columns):
                self.macroblock(2 * x, 2 * y)

    def predict(self, x, y):
        """6.1.1 and Figure F.1."""
        def at(x, y):
            return self.vectors.get((x, y)) or (0, 0)

        if y == self.top:
            return at(x - 1, y)
        third = x + [[2, 1], [1, -1]][y % 2][x % 2]
        around = at(x - 1, y), at(x, y - 1), at(third, y - 1)
        return [sorted(components)[1] for components in zip(*around)]

    def vector(self, x, y):
        predicted = self.predict(x, y)
        reach = self.rng.choice([1, 4, 31])
        steps = [self.rng.randint(-reach - 1, reach) for _ in "xy"]
        vector = [sum(pair) for pair in zip(predicted, steps)]
        if self.annex_d and self.plus:
            self.put(*map(reversible, steps), "1" * (steps == [1, 1]))
            return tuple(vector)
        self.put(*map(vector_difference, steps))
        return tuple(value if self.annex_d and abs(value) < 64 else
                     value - 64 * (1 if value > 0 else -1) if self.annex_d else
                     wrap(value, 6) for value in vector)

    def levels(self, first):
        largest = min(127, LARGEST_COEFFICIENT // (2 * self.quant))
        for last, run, level in draw_events(self.rng, TCOEF, first, largest):
            code = TCOEF.get((last, run, abs(level)))
            self.put(code + field(1, level < 0) if code else
                     ESCAPE + field(1, last) + field(6, run) + field(8, level))

    def macroblock(self, x, y):
        rng = self.rng
        blocks = [(x + i % 2, y + i // 2) for i in range(4)]
        while rng.random() < 0.03:
            self.put("0" * self.inter, MCBPC[self.inter][4 * STUFFING])
        if self.inter and rng.random() < 0.2:
            self.put("1")
            self.vectors.update(dict.fromkeys(blocks, (0, 0)))
            return
        kind = rng.choice([INTRA, INTRA_Q] + self.inter * 3 * (
            [INTER, INTER_Q] + self.annex_f * [INTER4V] +
            self.annex_f * self.plus * [INTER4V_Q]))
        intra = kind in (INTRA, INTRA_Q)
        pattern = 0 if self.flat else rng.randrange(64)
        self.put("0" * self.inter, MCBPC[self.inter][4 * kind + pattern % 4],
                 CBPY[pattern >> 2 ^ (0 if intra else 15)])
        if kind in (INTER_Q, INTRA_Q, INTER4V_Q):
            code = rng.randrange(4)
            self.quant = min(max(self.quant + DQUANT[code], 1), 31)
            self.put((2, code))
        if kind in (INTER4V, INTER4V_Q):
            for block in blocks:
                self.vectors[block] = self.vector(*block)
        else:
            vector = None if intra else self.vector(x, y)
            self.vectors.update(dict.fromkeys(blocks, vector))
        for block in range(6):
            if intra:
                dc = rng.randint(1, 254)
                self.put((8, 255 if dc == 128 else dc))
            if pattern & 32 >> block:
                self.levels(intra)
