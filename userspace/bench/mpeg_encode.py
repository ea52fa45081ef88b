# SPDX-License-Identifier: GPL-2.0
"""H.263, MPEG-4 and MPEG-2 against FFmpeg's encoders: bits and CPU time.

Each has its own defaults at a fixed quantiser, but for FFmpeg's GOP length and
one thread. So FFmpeg has neither four vectors nor B pictures.
"""
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import fmean, geometric_mean

from .measure import FFMPEG, Command, Meter
from .media import CLIPS, FOREMAN, STREET, Clip, Media
from .quality import Point, bits_ratio, point
from .report import Row, say

QUANTISERS = 3, 5, 9, 16
GOP = 12
MAX_TIME = 1.5


@dataclass(frozen=True)
class Format:
    name: str
    codec: str
    ffmpeg_codec: str
    extension: str
    clips: tuple[Clip, ...]


FORMATS = (
    Format("H.263", "h263", "h263", "h263",
           (FOREMAN, replace(STREET, name="street-4cif", size="704x576"),
            replace(STREET, name="street-16cif", size="1408x1152"))),
    Format("MPEG-4", "mpeg4", "mpeg4", "m4v", CLIPS),
    Format("MPEG-2", "mpeg2", "mpeg2video", "m2v", CLIPS),
)


def commands(meter: Meter, coded: Format, source: Path, streams: list[Path],
             quantiser: int) -> list[Command]:
    return [meter.kavc("encode", source, "-o", streams[0], "--codec",
                       coded.codec, "--qp", quantiser, "--gop", GOP),
            [*FFMPEG, "-i", source, "-threads", 1, "-c:v", coded.ffmpeg_codec,
             "-q:v", quantiser, "-g", GOP, "-f", "rawvideo", streams[1]]]


def compare(meter: Meter, media: Media, coded: Format,
            clip: Clip) -> tuple[float, float]:
    """Our bits at equal PSNR and our CPU time, over FFmpeg's."""
    source, frames = media.y4m(clip), media.frames(clip)
    streams = [media.cache / f"{who}.{coded.extension}"
               for who in ("kavc", "ffmpeg")]
    curves: list[list[Point]] = [[], []]
    seconds: list[list[float]] = [[], []]
    for quantiser in QUANTISERS:
        race = meter.race(*commands(meter, coded, source, streams, quantiser))
        for side, spent in enumerate(race):
            curves[side].append(point(streams[side], source, frames, "psnr"))
            seconds[side].append(spent.cpu_seconds)
    for who, curve, times in zip(("kavc", "FFmpeg"), curves, seconds):
        say(f"    {clip.name:13}{who:7}" + "".join(
            f" | {p.kbps:7.1f} {p.decibels:5.2f} {frames / spent:5.0f}"
            for p, spent in zip(curve, times)))
    bits = bits_ratio(*curves)
    time = geometric_mean(ours / theirs for ours, theirs in zip(*seconds))
    say(f"    {'':13}{bits:.1%} of the bits in {time:.2f} of the time")
    return bits, time


def run(meter: Meter, media: Media) -> list[Row]:
    say(f"\nEncoding against FFmpeg, with a key picture every {GOP}")
    rows = []
    for coded in FORMATS:
        say(f"  {coded.name}: kbit/s, dB and frames/s at quantisers "
            f"{', '.join(map(str, QUANTISERS))}")
        bits, times = zip(*(compare(meter, media, coded, clip)
                            for clip in coded.clips))
        what = f"{coded.name} encoder against FFmpeg"
        rows += [
            Row(f"{what}: bits at equal PSNR", fmean(bits), at_most=1),
            Row(f"{what}: bits, worst clip", max(bits), at_most=1),
            Row(f"{what}: CPU time, worst clip", max(times), at_most=MAX_TIME)]
    return rows
