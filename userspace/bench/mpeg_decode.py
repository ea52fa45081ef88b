# SPDX-License-Identifier: GPL-2.0
"""The H.263, MPEG-4 and MPEG-2 decoders against FFmpeg's, on its streams."""
import hashlib
from dataclasses import dataclass
from pathlib import Path

from .measure import FFMPEG, Meter, execute
from .media import (BUNNY, FLOWER, FOREMAN, FPS, STREET, Clip, Media,
                    ffmpeg_decode)
from .report import Row, say

MAX_TIME = 1.2


@dataclass(frozen=True)
class Stream:
    name: str
    clip: Clip
    extension: str
    options: str


H263 = "-f h263 -c:v h263"
MPEG4 = "-f m4v -c:v mpeg4"
MPEG2 = "-f mpeg2video -c:v mpeg2video -bf 2"
STREAMS = (
    Stream("H.263 CIF", FOREMAN, "263", f"{H263} -q:v 8"),
    Stream("H.263 720p, Annexes D and F", BUNNY, "263",
           f"{H263}p -q:v 5 -umv 1 -obmc 1 -flags +mv4"),
    Stream("MPEG-4 CIF, partitioned", FOREMAN, "m4v",
           f"{MPEG4} -q:v 3 -flags +mv4+aic -data_partitioning 1 -ps 500"),
    Stream("MPEG-4 720p", FLOWER, "m4v", f"{MPEG4} -q:v 5 -flags +mv4"),
    Stream("MPEG-2 720p", BUNNY, "m2v", f"{MPEG2} -q:v 8"),
    Stream("MPEG-2 1080i", STREET, "m2v",
           f"{MPEG2} -q:v 3 -flags +ilme+ildct -intra_vlc 1"),
)


def make(media: Media, stream: Stream) -> Path:
    source = media.y4m(stream.clip)
    key = hashlib.md5(stream.options.encode()).hexdigest()[:8]
    return media.cached(
        f"{source.stem}-{key}.{stream.extension}", lambda path: execute(
            [*FFMPEG, "-i", source, "-threads", 1, *stream.options.split(),
             path]))


def run(meter: Meter, media: Media) -> list[Row]:
    say("\nDecoding H.263, MPEG-4 and MPEG-2")
    rows = []
    for stream in STREAMS:
        once = make(media, stream)
        path = media.repeated(once)
        frame_bytes = once.stat().st_size / media.frames(stream.clip)
        frames = path.stat().st_size / frame_bytes
        ours, theirs = meter.race(meter.kavc("decode", path, "--null"),
                                  ffmpeg_decode(path))
        say(f"  {stream.name:28} | {frame_bytes * 8 * FPS / 1e6:4.1f} Mbit/s"
            f" | kavc {frames / ours.cpu_seconds:6.0f} frames/s"
            f" | FFmpeg {frames / theirs.cpu_seconds:6.0f} frames/s")
        rows.append(Row(f"decoding {stream.name} against FFmpeg: CPU time",
                        ours.cpu_seconds / theirs.cpu_seconds,
                        at_most=MAX_TIME))
    return rows
