# SPDX-License-Identifier: GPL-2.0
"""Cost against a stream's length, and the longest steps on the worst input."""
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from .measure import BenchError, Command, Meter, cost, execute, output, words
from .media import CABAC_1080P, FOREMAN, TOP, Media
from .report import Row, say

TIMES = 10
TOLERANCE = 0.1
# As in enum kavc_codec.
CODECS = "h264", "h263", "mpeg4", "mpeg2", "jpeg"

# Noise. A strip of the greatest width has all the steps of a whole picture.
STRIP = "width=4096 height=32 frames=5 scene_cuts=0 qp=0"
ENCODINGS = {
    **{f"{preset}, QP 0": f"{preset} {STRIP}"
       for preset in ("fastest", "fast", "balanced", "slow")},
    "slow, 100-byte slices":
        f"slow {STRIP} height=16 frames=2 slice_bytes=100",
    "slow, widest search":
        f"slow {STRIP} height=16 frames=18 qp=20 refs=16 partitions=127 "
        "search_range=1024",
    "fastest, largest, CBR":
        "fastest width=4096 height=2304 frames=2 cbr=20000000",
    "H.263 Annex F, QP 1":
        "slow codec=1 width=1408 height=1152 frames=2 scene_cuts=0 qp=1 "
        "partitions=9",
    "MPEG-4, QP 1": f"slow codec=2 {STRIP} qp=1",
    "MPEG-2, QP 1": f"slow codec=3 {STRIP} width=4080 qp=1",
    "JPEG": "slow codec=4 width=4096 height=32 frames=2",
}


def scale(meter: Meter, what: str, short: Command,
          long: Command) -> list[Row]:
    """The short one runs ten times a round, so noise has as long to hit it."""
    rounds = [([cost(short) for _ in range(TIMES)], cost(long))
              for _ in range(meter.rounds)]
    short_seconds = min(sum(run.cpu_seconds for run in runs) / TIMES
                        for runs, _ in rounds)
    long_seconds = min(run.cpu_seconds for _, run in rounds)
    short_kb = min(runs[0].peak_kb for runs, _ in rounds)
    long_kb = min(run.peak_kb for _, run in rounds)
    say(f"  {what:9} | once {short_seconds:5.2f} s, {short_kb / 1024:5.1f} MiB"
        f" | ten times {long_seconds:5.2f} s, {long_kb / 1024:5.1f} MiB")
    return [Row(f"{what} ten times as much: {name}", ratio,
                at_least=wanted * (1 - TOLERANCE),
                at_most=wanted * (1 + TOLERANCE))
            for name, ratio, wanted in (
                ("CPU time", long_seconds / short_seconds, TIMES),
                ("peak memory", long_kb / short_kb, 1))]


def repeated(media: Media, once: Path, has_header: bool) -> Path:
    def write(path: Path) -> None:
        with once.open("rb") as source, path.open("wb") as copy:
            if has_header:
                copy.write(source.readline())
            copy.writelines([source.read()] * TIMES)

    return media.cached(f"{once.stem}-x{TIMES}{once.suffix}", write)


def run_lengths(meter: Meter, media: Media) -> list[Row]:
    say("\nA stream ten times as long")
    stream = media.stream(CABAC_1080P)
    clip = media.y4m(replace(FOREMAN, frames=100))
    decodings = [meter.kavc("decode", path, "-o", "/dev/null")
                 for path in (stream, repeated(media, stream, False))]
    encodings = [meter.kavc("encode", path, "--preset", "slow", "-o",
                            "/dev/null")
                 for path in (clip, repeated(media, clip, True))]
    return (scale(meter, "decoding", *decodings) +
            scale(meter, "encoding", *encodings))


def longest_steps(meter: Meter, what: str, arguments: Command) -> None:
    command = [meter.tool.parent / "tests" / "work_meter", *arguments,
               "threads=2", f"rounds={meter.rounds}"]
    result = subprocess.run(words(command), capture_output=True, text=True)
    if result.returncode:
        raise BenchError(f"{what}: {result.stderr}")
    spans = {name: int(value) / 1000
             for name, value in map(str.split, result.stdout.splitlines())}
    say(f"  {what:22}" + "".join(
        f"{spans[f'{kind}_ns']:9.0f}"
        for kind in ("section", "lock", "stretch", "task", "call")))


def worst_streams() -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as folder:
        execute([sys.executable, TOP / "userspace/tests/worst_streams.py",
                 folder])
        yield from sorted(Path(folder).iterdir())


def worst_mpeg_streams() -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as folder:
        output([sys.executable, "-B", "-m", "mpeggen.worst", folder],
               TOP / "userspace/tests")
        yield from sorted(Path(folder).iterdir())


def run_steps(meter: Meter, media: Media) -> None:
    normal = media.stream(CABAC_1080P)
    say("\nThe longest steps, in microseconds. Preemption is off in a vector "
        "section\nand under the lock; a stretch is the time between yields.")
    say(f"  {'Decoding':22}  section     lock  stretch     task     call")
    longest_steps(meter, f"normal {CABAC_1080P.name}", ["decode", normal])
    for path in worst_streams():
        longest_steps(meter, path.stem, ["decode", path])
    for path in worst_mpeg_streams():
        codec = CODECS.index(path.name.partition("-")[0])
        longest_steps(meter, path.name, ["decode", path, f"codec={codec}"])
    say("  Encoding noise")
    for what, settings in ENCODINGS.items():
        longest_steps(meter, what, ["encode", *settings.split()])


def run(meter: Meter, media: Media) -> list[Row]:
    rows = run_lengths(meter, media)
    run_steps(meter, media)
    return rows
