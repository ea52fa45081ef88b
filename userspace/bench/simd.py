# SPDX-License-Identifier: GPL-2.0
"""AVX2 against scalar code, which must give the same bytes."""
from pathlib import Path

from .encode import LIVE_OPTIONS
from .measure import BenchError, Command, Meter, output_md5
from .media import BASELINE_1080P, CABAC_1080P, STREET, Media
from .report import Row, say

CPUS = ("scalar", "avx2")


def compare(meter: Meter, what: str, checked: Command, timed: Command,
            target: float | None) -> Row:
    digests = {output_md5(meter.kavc(*checked, "-o", "-", "--quiet",
                                     "--cpu", cpu)) for cpu in CPUS}
    if len(digests) != 1:
        raise BenchError(f"{what}: AVX2 and scalar give different bytes")
    scalar, avx2 = meter.race(*(meter.kavc(*timed, "--cpu", cpu)
                                for cpu in CPUS))
    say(f"  {what:24} | scalar {scalar.cpu_seconds:5.2f} s"
        f" | AVX2 {avx2.cpu_seconds:5.2f} s | same bytes")
    return Row(f"{what}: AVX2 against scalar",
               scalar.cpu_seconds / avx2.cpu_seconds, at_least=target)


def run(meter: Meter, media: Media) -> list[Row]:
    say("\nVector code")
    if "avx2" not in Path("/proc/cpuinfo").read_text().split():
        say("  skipped: this processor has no AVX2")
        return []
    encode: Command = ["encode", media.y4m(STREET), *LIVE_OPTIONS]
    rows = [compare(meter, "encoding 1080p", encode,
                    [*encode, "-o", "/dev/null"], 2.5)]
    encode = ["encode", media.rgb(STREET), "--size", STREET.size,
              "--format", "RGB3", *LIVE_OPTIONS]
    rows.append(compare(meter, "encoding 1080p from RGB", encode,
                        [*encode, "-o", "/dev/null"], None))
    for stream in BASELINE_1080P, CABAC_1080P:
        rows.append(compare(
            meter, f"decoding {stream.name}", ["decode", media.stream(stream)],
            ["decode", media.long_stream(stream), "--null"], 1.5))
    return rows
