# SPDX-License-Identifier: GPL-2.0
"""The decoder against FFmpeg: CPU time, peak memory, and a second thread."""
from .measure import FFMPEG, BenchError, Meter, output_md5
from .media import (BASELINE_1080P, CABAC_1080P, CAVLC_720P, MBAFF_1080I,
                    Media, Stream, ffmpeg_decode)
from .report import Row, say

# The most CPU time allowed to us, over FFmpeg's.
TARGETS = {BASELINE_1080P: 2, CABAC_1080P: 1.3, CAVLC_720P: 1.3,
           MBAFF_1080I: 1.3}


def check_frames(meter: Meter, media: Media, stream: Stream) -> None:
    """A speed counts only for the right pictures."""
    path = media.stream(stream)
    ours = output_md5(meter.kavc("decode", path, "-o", "-", "--quiet"))
    theirs = output_md5([*FFMPEG, "-v", "error", "-i", path, "-fps_mode",
                         "passthrough", "-f", "rawvideo", "-"])
    if ours != theirs:
        raise BenchError(f"kavc and FFmpeg decode {path} differently")


def on_one_thread(meter: Meter, media: Media, stream: Stream) -> list[Row]:
    check_frames(meter, media, stream)
    path = media.long_stream(stream)
    frames = (media.frames(stream.clip) * path.stat().st_size /
              media.stream(stream).stat().st_size)
    kavc, ffmpeg = meter.race(meter.kavc("decode", path, "--null"),
                              ffmpeg_decode(path))
    say(f"  {stream.name:15}" + "".join(
        f" | {name} {frames / cost.cpu_seconds:6.1f} frames/s, "
        f"{cost.peak_kb / 1024:3.0f} MiB"
        for name, cost in (("kavc", kavc), ("FFmpeg", ffmpeg))))
    return [Row(f"decoding {stream.name} against FFmpeg: CPU time",
                kavc.cpu_seconds / ffmpeg.cpu_seconds,
                at_most=TARGETS[stream]),
            Row(f"decoding {stream.name} against FFmpeg: peak memory",
                kavc.peak_kb / ffmpeg.peak_kb, at_most=1)]


def on_two_threads(meter: Meter, media: Media, stream: Stream) -> list[Row]:
    path = media.long_stream(stream)
    one, two, ffmpeg_one, ffmpeg_two = meter.race(
        meter.kavc("decode", path, "--null"),
        meter.kavc("decode", path, "--null", threads=2),
        ffmpeg_decode(path), ffmpeg_decode(path, threads=2))
    gain = one.wall_seconds / two.wall_seconds
    say(f"  {stream.name} on two threads: kavc gains {gain:.2f}, FFmpeg "
        f"{ffmpeg_one.wall_seconds / ffmpeg_two.wall_seconds:.2f}")
    return [Row(f"decoding {stream.name}: two threads against one", gain,
                at_least=1.6),
            Row(f"decoding {stream.name} on two threads: peak memory",
                two.peak_kb / ffmpeg_two.peak_kb, at_most=1)]


def run(meter: Meter, media: Media) -> list[Row]:
    say("\nDecoding")
    rows = [row for stream in TARGETS
            for row in on_one_thread(meter, media, stream)]
    return rows + on_two_threads(meter, media, CABAC_1080P)
