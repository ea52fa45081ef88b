# SPDX-License-Identifier: GPL-2.0
"""An object's functions and instructions, read from objdump."""
import os
import re
import subprocess
import sys
from dataclasses import dataclass, field

from .architectures import ARCHITECTURES, Architecture

# A section or symbol, and an offset from it.
Place = tuple[str, int]

SECTION = re.compile(r"Disassembly of section (.*):")
SYMBOL = re.compile(r"[0-9a-f]+ <(.*)>:")
INSTRUCTION = re.compile(r" *([0-9a-f]+):\t(.*)")
RELOCATION = re.compile(r"\t+[0-9a-f]+: R_\w+\t(.*?)([-+]0x\w+)?")
TARGET = re.compile(r"([0-9a-f]+) <")


@dataclass
class Instruction:
    place: Place
    text: str
    # Of a direct call or branch.
    target: Place | None = None


@dataclass
class Unit:
    path: str
    architecture: Architecture
    # A function's cold part follows its main part.
    functions: dict[str, list[Instruction]] = field(default_factory=dict)


def disassemble(path: str) -> Unit:
    listing = subprocess.check_output(
        [os.environ.get("OBJDUMP", "objdump"), "--disassemble", "--reloc",
         "--no-show-raw-insn", path],
        env={**os.environ, "LC_ALL": "C"}, text=True)
    kind = re.findall(r"file format (\S+)", listing)[0]
    if kind not in ARCHITECTURES:
        sys.exit(f"{path}: architectures.py does not describe {kind}")
    arch = ARCHITECTURES[kind]
    prefixes = re.compile(f"^{arch.prefixes}")
    transfer = re.compile(f"{arch.call}|{arch.branch}")

    parts: dict[str, list[Instruction]] = {}
    section, part = "", list[Instruction]()
    for line in listing.splitlines():
        if match := INSTRUCTION.fullmatch(line):
            code = match[2].partition(arch.comment)[0]
            text = prefixes.sub("", " ".join(code.split()))
            last = Instruction((section, int(match[1], 16)), text)
            if transfer.match(text) and (target := TARGET.search(text)):
                last.target = section, int(target[1], 16)
            part.append(last)
        elif (match := RELOCATION.fullmatch(line)) and last.target:
            last.target = (match[1],
                           int(match[2] or "0", 16) + arch.relocation_bias)
        elif match := SYMBOL.fullmatch(line):
            part = parts.setdefault(match[1], [])
        elif match := SECTION.fullmatch(line):
            section = match[1]

    unit = Unit(path, arch)
    for name in sorted(parts):
        unit.functions.setdefault(name.removesuffix(".cold"),
                                  []).extend(parts[name])
    return unit
