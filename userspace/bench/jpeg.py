# SPDX-License-Identifier: GPL-2.0
"""JPEG against libjpeg-turbo: CPU time each way, and bytes at equal PSNR.

Both read and write full-range planar YUV, a frame at a time. The peer runs in
this process, so only kavc pays for starting up.
"""
import math
import os
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np

from .jpeg_peer import Shape, TurboJpeg
from .measure import FFMPEG, BenchError, Command, Meter, cost, execute
from .media import CLIPS, FLOWER, FPS, STREET, Clip, Media
from .quality import Point, bits_ratio
from .report import Row, say

MAX_TIME = 1.3
QUALITIES = 30, 50, 75, 90
RACES = (STREET, 75), (STREET, 95), (FLOWER, 50)
MAX_FRAMES = 50
# JPEG's frames are alike in kind, so a few tell the size.
SIZED_FRAMES = 8


def shape_of(clip: Clip) -> Shape:
    width, height = map(int, clip.size.split("x"))
    return Shape(width, height)


def raw_frames(media: Media, clip: Clip, count: int) -> Path:
    source = media.y4m(clip)
    return media.cached(f"{source.stem}-{count}.yuv", lambda path: execute(
        [*FFMPEG, "-i", source, "-frames:v", count, "-pix_fmt", "yuvj420p",
         "-f", "rawvideo", path]))


def our_encode(meter: Meter, source: Path, clip: Clip, quality: int,
               target: Path | str) -> Command:
    return meter.kavc("encode", source, "--size", clip.size, "--full-range",
                      "--codec", "jpeg", "--quality", quality, "-o", target)


def their_encode(peer: TurboJpeg, source: Path, clip: Clip,
                 quality: int) -> Iterator[bytes]:
    shape = shape_of(clip)
    planes, packet = peer.planes_for(shape), peer.packet_for(shape)
    with source.open("rb", buffering=0) as frames:
        while frames.readinto(planes):
            yield peer.encode(planes, shape, quality, packet)


def their_decode(peer: TurboJpeg, stream: Path, sizes: list[int],
                 shape: Shape) -> Iterator[bytes]:
    planes = peer.planes_for(shape)
    with stream.open("rb", buffering=0) as pictures:
        for size in sizes:
            peer.decode(pictures.read(size), planes)
            yield memoryview(planes)


def race(meter: Meter, what: str, frames: int, ours: Command,
         theirs: Callable[[], Iterator[bytes]]) -> Row:
    def their_seconds() -> float:
        start = time.process_time()
        with open(os.devnull, "wb", buffering=0) as sink:
            sink.writelines(theirs())
        return time.process_time() - start

    our_best = their_best = math.inf
    for _ in range(meter.rounds):
        our_best = min(our_best, cost(ours).cpu_seconds)
        their_best = min(their_best, their_seconds())
    say(f"  {what:45} | kavc {frames / our_best:6.1f} frames/s"
        f" | libjpeg-turbo {frames / their_best:6.1f} frames/s")
    return Row(f"JPEG {what} against libjpeg-turbo: CPU time",
               our_best / their_best, at_most=MAX_TIME)


def psnr(ours: bytes, theirs: bytes) -> float:
    if len(ours) != len(theirs):
        raise BenchError("a JPEG decoder gives frames of another size")
    error = np.frombuffer(ours, np.uint8).astype(np.int32)
    error -= np.frombuffer(theirs, np.uint8)
    return 10 * math.log10(255 ** 2 / max(float(np.mean(error ** 2)), 1e-9))


def race_decoders(meter: Meter, peer: TurboJpeg, what: str, stream: Path,
                  pictures: list[bytes]) -> Row:
    """A speed counts only for the right pictures."""
    decode = partial(their_decode, peer, stream, list(map(len, pictures)),
                     peer.shape(pictures[0]))
    frame = stream.with_suffix(".yuv")
    stream.write_bytes(pictures[0])
    execute(meter.kavc("decode", stream, "-o", frame))
    if psnr(frame.read_bytes(), bytes(next(decode()))) < 55:
        raise BenchError(f"kavc and libjpeg-turbo decode {what} differently")
    stream.write_bytes(b"".join(pictures))
    return race(meter, f"decoding {what}", len(pictures),
                meter.kavc("decode", stream, "-o", os.devnull), decode)


def made_progressive(picture: bytes, scratch: Path) -> bytes:
    source = scratch.with_stem("baseline")
    source.write_bytes(picture)
    execute(["jpegtran", "-progressive", "-outfile", scratch, source])
    return scratch.read_bytes()


def time_rows(meter: Meter, media: Media, peer: TurboJpeg) -> Iterator[Row]:
    stream = media.cache / "scratch.mjpeg"
    for clip, quality in RACES:
        what = f"{clip.size} at quality {quality}"
        source = raw_frames(media, clip, MAX_FRAMES)
        encode = partial(their_encode, peer, source, clip, quality)
        pictures = list(encode())
        yield race(meter, f"encoding {what}", len(pictures),
                   our_encode(meter, source, clip, quality, os.devnull),
                   encode)
        yield race_decoders(meter, peer, what, stream, pictures)
        if (clip, quality) == RACES[0]:
            yield race_decoders(
                meter, peer, f"{what}, progressive", stream,
                [made_progressive(picture, stream) for picture in pictures])


def point(stream: Path, source: Path, frames: int) -> Point:
    """Over all three planes, as FFmpeg decodes them."""
    decoded = stream.with_suffix(".yuv")
    execute([*FFMPEG, "-f", "mjpeg", "-i", stream, "-f", "rawvideo", decoded])
    return Point(stream.stat().st_size * 8 * FPS / frames / 1000,
                 psnr(decoded.read_bytes(), source.read_bytes()))


def size_row(meter: Meter, media: Media, peer: TurboJpeg, clip: Clip) -> Row:
    source = raw_frames(media, clip, SIZED_FRAMES)
    stream = media.cache / "scratch.mjpeg"
    ours, theirs = [], []
    for quality in QUALITIES:
        pictures = list(their_encode(peer, source, clip, quality))
        stream.write_bytes(b"".join(pictures))
        theirs.append(point(stream, source, len(pictures)))
        execute(our_encode(meter, source, clip, quality, stream))
        ours.append(point(stream, source, len(pictures)))
        say(f"  {clip.name:8} at quality {quality}" + "".join(
            f" | {name} {curve[-1].kbps:6.0f} kbit/s, "
            f"{curve[-1].decibels:5.2f} dB"
            for name, curve in (("kavc", ours), ("libjpeg-turbo", theirs))))
    return Row(f"JPEG of {clip.name} against libjpeg-turbo: bytes at equal "
               "PSNR", bits_ratio(ours, theirs), at_most=1)


def run(meter: Meter, media: Media) -> list[Row]:
    say("\nJPEG, on one thread")
    peer = TurboJpeg()
    return [*time_rows(meter, media, peer),
            *(size_row(meter, media, peer, clip) for clip in CLIPS)]
