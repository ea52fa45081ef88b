# SPDX-License-Identifier: GPL-2.0
"""Calls the study's own routines, through tests/study_routines."""
import subprocess

import numpy as np

from cli_support import PATIENCE

SHAPE = 144, 176
DCT, CORE, HADAMARD = 1, 2, 3
CODERS = ("sides", "array", "arithmetic", "tga", "window", "deflate", "words",
          "huffman words")


def counted(values):
    return [len(values), *values]


def bits_of(text):
    return counted([int(bit) for bit in text.replace(" ", "")])


def text_of(bits):
    return "".join(map(str, bits))


def matrix(text):
    return np.array([line.split() for line in text.strip().splitlines()],
                    float)


class Routines:
    def __init__(self, tool):
        self.program = tool.parent / "tests" / "study_routines"

    def __call__(self, name, *numbers, planes=()):
        """The lines of numbers that it prints."""
        result = subprocess.run(
            [self.program, name, *map(str, numbers)], capture_output=True,
            input=np.array(planes, np.uint8).tobytes(), timeout=PATIENCE)
        assert result.returncode == 0, result.stderr
        return [[int(word) if word.lstrip("-").isdigit() else float(word)
                 for word in line.split()]
                for line in result.stdout.decode().splitlines()]

    def transform(self, kind, values, inverse=False):
        values = np.array(values, float)
        return np.reshape(self("transform", kind, len(values), int(inverse),
                               *values.flat), values.shape)

    def huffman(self, counts, bits=""):
        lines = self("huffman", *counted(counts), *bits_of(bits))
        found = dict(zip(("entropy", "lengths", "codes", "f", "I", "A",
                          "decoded"), lines))
        found["entropy"], = found["entropy"]
        found["codes"] = [f"{code:0{length}b}" for code, length
                          in zip(found["codes"], found["lengths"])]
        found["mean"] = np.average(found["lengths"], weights=counts)
        return found

    def array(self, codes, bits):
        """The array, the symbols in the bits, and d' with the steps."""
        pairs = [(len(code), int(code, 2)) for code in codes]
        return self("array", len(codes), *np.ravel(pairs), *bits_of(bits))

    def code(self, coder, symbols, depth=8, sizes=()):
        """The bits of the table, and the others. They must decode."""
        bits, (table_end,), decoded = self(
            "code", CODERS.index(coder), depth, *counted(sizes),
            *counted(symbols))
        assert decoded == list(symbols)
        return text_of(bits[:table_end]), text_of(bits[table_end:])
