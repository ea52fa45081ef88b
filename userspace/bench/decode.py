# SPDX-License-Identifier: GPL-2.0
"""The decoder against FFmpeg: CPU time, peak memory, and a second thread."""
import os
from statistics import geometric_mean

from .measure import FFMPEG, BenchError, Cost, Meter, output_md5
from .media import (CABAC_4K, CABAC_5M, CABAC_25M, CAVLC_720P, FPS,
                    MBAFF_1080I, Media, Stream, ffmpeg_decode)
from .report import Row, say

PROGRESSIVE = CABAC_5M, CABAC_25M, CAVLC_720P, CABAC_4K
STREAMS = *PROGRESSIVE, MBAFF_1080I

# Our time over FFmpeg's.
MAX_TIME, MAX_MEAN_TIME, MAX_WALL_TIME = 1, 0.9, 0.9
MIN_THREAD_GAIN = 1.6

# Ours and FFmpeg's.
Costs = dict[Stream, list[Cost]]


def check_frames(meter: Meter, media: Media, stream: Stream) -> None:
    """A speed counts only for the right pictures."""
    path = media.stream(stream)
    ours = output_md5(meter.kavc("decode", path, "-o", "-", "--quiet"))
    theirs = output_md5([*FFMPEG, "-v", "error", "-i", path, "-fps_mode",
                         "passthrough", "-f", "rawvideo", "-"])
    if ours != theirs:
        raise BenchError(f"kavc and FFmpeg decode {path} differently")


def race(meter: Meter, media: Media, threads: int) -> Costs:
    costs = {}
    for stream in STREAMS:
        path = media.long_stream(stream)
        frame_bytes = (media.stream(stream).stat().st_size /
                       media.frames(stream.clip))
        frames = path.stat().st_size / frame_bytes
        costs[stream] = meter.race(
            meter.kavc("decode", path, "--null", threads=threads),
            ffmpeg_decode(path, threads))
        say(f"  {stream.name:22} | {frame_bytes * 8 * FPS / 1e6:4.1f} Mbit/s" +
            "".join(f" | {name} {frames / cost.wall_seconds:6.1f} frames/s, "
                    f"{cost.peak_kb / 1024:3.0f} MiB"
                    for name, cost in zip(("kavc", "FFmpeg"), costs[stream])))
    return costs


def memory_row(how: str, costs: Costs) -> Row:
    return Row(f"decoding {how} against FFmpeg: peak memory, at worst",
               max(ours.peak_kb / theirs.peak_kb
                   for ours, theirs in costs.values()), at_most=1)


def one_thread_rows(costs: Costs) -> list[Row]:
    times = {stream: ours.cpu_seconds / theirs.cpu_seconds
             for stream, (ours, theirs) in costs.items()}
    return [*(Row(f"decoding {stream.name} against FFmpeg: CPU time", time,
                  at_most=MAX_TIME) for stream, time in times.items()),
            Row("decoding against FFmpeg: CPU time, mean of the progressive",
                geometric_mean(times[stream] for stream in PROGRESSIVE),
                at_most=MAX_MEAN_TIME),
            memory_row("on one thread", costs)]


def two_thread_rows(one: Costs, two: Costs) -> list[Row]:
    return [*(Row(f"decoding {stream.name} on two threads: wall time",
                  ours.wall_seconds / theirs.wall_seconds,
                  at_most=MAX_WALL_TIME)
              for stream, (ours, theirs) in two.items()),
            Row(f"decoding {CABAC_5M.name}: two threads against one",
                one[CABAC_5M][0].wall_seconds / two[CABAC_5M][0].wall_seconds,
                at_least=MIN_THREAD_GAIN),
            memory_row("on two threads", two)]


def run(meter: Meter, media: Media) -> list[Row]:
    say("\nDecoding")
    for stream in STREAMS:
        check_frames(meter, media, stream)
    one = race(meter, media, 1)
    say("\nDecoding on two threads")
    if len(os.sched_getaffinity(0)) < 2:
        say("  skipped: there is one processor")
        return one_thread_rows(one)
    return one_thread_rows(one) + two_thread_rows(one, race(meter, media, 2))
