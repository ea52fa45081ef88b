# SPDX-License-Identifier: GPL-2.0
"""Instructions that the arm64 build executes, with NEON and without."""
import hashlib
import re
import shutil
import subprocess
from collections import Counter
from dataclasses import replace
from pathlib import Path

from .encode import LIVE_OPTIONS
from .measure import BenchError, Command, Meter, execute, output, words
from .media import CABAC_5M, CABAC_25M, CAVLC_720P, STREET, TOP, Media
from .report import Row, say

FRAMES = 8
TOP_FUNCTIONS = 3


def takes_the_plugin() -> bool:
    return bool(shutil.which("qemu-aarch64") and re.search(
        r"version [78]\.", output(["qemu-aarch64", "--version"])))


def count(emulator: Command, command: Command) -> tuple[Counter[str], str]:
    """Instructions by function, and a digest of the output."""
    result = subprocess.run(words([*emulator, *command]), capture_output=True)
    messages = result.stderr.decode(errors="replace")
    counts: Counter[str] = Counter()
    for number, function in re.findall(r"^executed (\d+) ([^.\n]+)", messages,
                                       re.M):
        counts[function] += int(number)
    if result.returncode or not counts:
        raise BenchError(f"no count of instructions:\n{messages[-2000:]}")
    return counts, hashlib.md5(result.stdout).hexdigest()


def compare(meter: Meter, emulator: Command, what: str, arguments: Command,
            frames: int) -> Row:
    (scalar, wanted), (neon, got) = (
        count(emulator, meter.kavc(*arguments, "-o", "-", "--cpu", cpu))
        for cpu in ("scalar", "neon"))
    if got != wanted:
        raise BenchError(f"{what}: NEON and scalar give different bytes")
    say(f"  {what:32} | scalar {scalar.total() / frames / 1e6:6.1f}"
        f" | NEON {neon.total() / frames / 1e6:6.1f} | " + ", ".join(
            f"{name} {number / neon.total():.0%}"
            for name, number in neon.most_common(TOP_FUNCTIONS)))
    return Row(f"{what} on arm64: instructions, scalar over NEON",
               scalar.total() / neon.total())


def run(meter: Meter, media: Media) -> list[Row]:
    say("\narm64 under qemu-user, in millions of instructions for a frame")
    build, plugin = meter.tool.parent, media.cache / "count_instructions.so"
    # The script may have to ask for a password.
    root = subprocess.run([TOP / "userspace/vm/arm64-root"], text=True,
                          stdout=subprocess.PIPE).stdout.strip()
    if not root or not takes_the_plugin():
        say("  skipped: this needs Debian's packages, and qemu-user 7 or 8")
        return []
    execute(["make", "-C", TOP, f"BUILD={build}", "CROSS=arm64", "tool"])
    execute(["gcc", "-O2", "-shared", "-fPIC", "-I", TOP, "-o", plugin,
             Path(__file__).with_name("count_instructions.c")])
    emulator: Command = ["qemu-aarch64", "-plugin", plugin, "-L", root]
    meter = replace(meter, tool=build / "arm64" / "kavc")

    clip = replace(STREET, frames=FRAMES)
    encode: list[str | Path] = ["encode", media.y4m(clip)]
    jobs: dict[str, Command] = {
        "encoding fast, low delay": encode + list(LIVE_OPTIONS),
        "encoding balanced": encode + ["--preset", "balanced", "--crf", "27"]}
    rows = [compare(meter, emulator, what, arguments, media.frames(clip))
            for what, arguments in jobs.items()]
    return rows + [
        compare(meter, emulator, f"decoding {stream.name}",
                ["decode", media.stream(stream)], media.frames(stream.clip))
        for stream in (CABAC_5M, CABAC_25M, CAVLC_720P)]
