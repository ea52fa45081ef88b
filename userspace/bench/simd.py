# SPDX-License-Identifier: GPL-2.0
"""This machine's vector code against scalar code, for the same bytes."""
from .encode import LIVE_OPTIONS
from .measure import BenchError, Command, Meter, output, output_md5
from .media import CABAC_5M, CABAC_25M, STREET, Media
from .report import Row, say


def compare(meter: Meter, vectors: str, what: str, checked: Command,
            timed: Command, target: float | None) -> Row:
    cpus = "scalar", vectors
    digests = {output_md5(meter.kavc(*checked, "-o", "-", "--quiet",
                                     "--cpu", cpu)) for cpu in cpus}
    if len(digests) != 1:
        raise BenchError(f"{what}: {vectors} and scalar give different bytes")
    scalar, vector = meter.race(*(meter.kavc(*timed, "--cpu", cpu)
                                  for cpu in cpus))
    say(f"  {what:32} | scalar {scalar.cpu_seconds:5.2f} s"
        f" | {vectors} {vector.cpu_seconds:5.2f} s | same bytes")
    return Row(f"{what}: {vectors} against scalar",
               scalar.cpu_seconds / vector.cpu_seconds, at_least=target)


def run(meter: Meter, media: Media) -> list[Row]:
    say("\nVector code")
    vectors = output([meter.tool, "devices"]).split()[-1]
    if vectors == "scalar":
        say("  skipped: this processor has neither AVX2 nor NEON")
        return []
    encode: Command = ["encode", media.y4m(STREET), *LIVE_OPTIONS]
    rows = [compare(meter, vectors, "encoding 1080p", encode,
                    [*encode, "-o", "/dev/null"], 2.5)]
    encode = ["encode", media.rgb(STREET), "--size", STREET.size,
              "--format", "RGB3", *LIVE_OPTIONS]
    rows.append(compare(meter, vectors, "encoding 1080p from RGB", encode,
                        [*encode, "-o", "/dev/null"], None))
    for stream in CABAC_5M, CABAC_25M:
        decode: Command = ["decode", media.stream(stream)]
        rows.append(compare(meter, vectors, f"decoding {stream.name}", decode,
                            [*decode, "--null"], 1.5))
    return rows
