# SPDX-License-Identifier: GPL-2.0
"""The first inputs of the fuzzers of H.263, MPEG-4, MPEG-2 and JPEG."""
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from .seeds import CLIP, TESTS, pipe

FFMPEG = "ffmpeg", "-v", "error", "-f", "lavfi", "-i", CLIP, "-threads", "1"
CJPEG_OPTIONS = """\
-sample 2x2
-sample 2x1 -restart 1B -optimize
-sample 1x2 -quality 100
-sample 1x1 -restart 1 -quality 5
-grayscale
-progressive
-progressive -sample 2x1 -restart 2B -quality 95
-progressive -grayscale
-arithmetic
-rgb
"""


def encoded(muxer: str, *variants: str) -> Iterator[bytes]:
    for options in variants:
        yield pipe([*FFMPEG, "-frames:v", "6", "-bitexact", "-q:v", "12",
                    *options.split(), "-f", muxer, "-"])


def generated(codec: str) -> Iterator[bytes]:
    """With what FFmpeg's encoders lack."""
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([sys.executable, "-B", "-m", "mpeggen.seeds", codec,
                        folder], cwd=TESTS, check=True)
        yield from map(Path.read_bytes, sorted(Path(folder).iterdir()))


def h263(tool: Path) -> Iterator[bytes]:
    yield from encoded("h263", "-s 128x96 -q:v 31 -ps 99",
                       "-c:v h263p -umv 1 -obmc 1 -flags +mv4")
    yield from generated("h263")


def mpeg4(tool: Path) -> Iterator[bytes]:
    yield from encoded("m4v", "-s 50x34 -flags +mv4+aic",
                       "-data_partitioning 1 -ps 60 -g 3")
    yield from generated("mpeg4")


def mpeg2(tool: Path) -> Iterator[bytes]:
    yield from encoded("mpeg2video", "-s 50x34 -bf 2 -g 3",
                       "-flags +ilme+ildct+low_delay")
    yield from generated("mpeg2")


def jpeg(tool: Path) -> Iterator[bytes]:
    picture = pipe([*FFMPEG, "-frames:v", "1", "-s", "37x27", "-c:v", "ppm",
                    "-f", "rawvideo", "-"])
    files = [pipe(["cjpeg", *options.split()], picture)
             for options in CJPEG_OPTIONS.splitlines()]
    yield from files
    yield files[0] + files[5][:-99] + files[1]
    yield from encoded("mjpeg", "-s 18x10 -pix_fmt yuvj444p -huffman default",
                       "-s 18x10 -pix_fmt yuvj422p")
    with tempfile.NamedTemporaryFile("w") as script:
        print("0; 1 2;", file=script, flush=True)
        yield pipe(["cjpeg", "-scans", script.name], picture)
