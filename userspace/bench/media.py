# SPDX-License-Identifier: GPL-2.0
"""The clips and streams to measure on, made once and then kept."""
import hashlib
import math
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from .measure import FFMPEG, Command, cost, execute

TOP = Path(__file__).resolve().parents[2]
FPS = 30

# So that a decoder's start-up does not count.
MIN_DECODE_SECONDS = 2.5


@dataclass(frozen=True)
class Clip:
    name: str
    file: str
    size: str
    frames: int


FOREMAN = Clip("foreman", "foreman_cif_mpeg4.mp4", "352x288", 300)
STREET = Clip("street", "street_1080p.264", "1920x1080", 54)
FLOWER = Clip("flower", "flower_720p.264", "1280x720", 100)
BUNNY = Clip("bbb", "bbb_720p.mp4", "1280x720", 100)
CLIPS = (FOREMAN, STREET, FLOWER, BUNNY)
# Scaled to these sizes.
STREET_4K = Clip("street-4k", STREET.file, "3840x2160", 30)
TINY = Clip("tiny", STREET.file, "16x16", STREET.frames)


@dataclass(frozen=True)
class Stream:
    """What x264 makes of a clip, at its default preset."""
    name: str
    clip: Clip
    options: str


CABAC_1080P = Stream("1080p CABAC", STREET, "--profile high")
CABAC_5M = Stream("1080p CABAC, 5 Mbit/s", STREET, "--bitrate 4700")
CABAC_25M = Stream("1080p CABAC, 25 Mbit/s", STREET, "--bitrate 22500")
CABAC_4K = Stream("4K CABAC", STREET_4K, "--profile high")
CAVLC_720P = Stream("720p CAVLC", FLOWER, "--profile high --no-cabac")
MBAFF_1080I = Stream("1080i MBAFF", STREET, "--profile high --tff")


def ffmpeg_decode(stream: Path, threads: int = 1) -> Command:
    return [*FFMPEG, "-threads", threads, "-i", stream, "-f", "null", "-"]


class Media:
    def __init__(self, cache: Path, clips: Path, max_frames: int | None):
        self.clips, self.max_frames = clips, max_frames
        self.generated = not clips.is_dir()
        self.cache = cache / "generated" if self.generated else cache
        self.cache.mkdir(parents=True, exist_ok=True)
        if self.generated:
            print(f"There is no {clips}, so the clips are generated. The "
                  "targets are meant for real ones.")

    def cached(self, name: str, make: Callable[[Path], object]) -> Path:
        path = self.cache / name
        if not path.exists():
            print(f"  preparing {name}", flush=True)
            partial = path.with_stem("partial")
            make(partial)
            partial.rename(path)
        return path

    def frames(self, clip: Clip) -> int:
        return min(clip.frames, self.max_frames or clip.frames)

    def y4m(self, clip: Clip) -> Path:
        source: Command = ["-r", FPS, "-i", self.clips / clip.file]
        if self.generated:
            source = ["-f", "lavfi", "-i", f"testsrc2={clip.size}:{FPS}"]
        frames = self.frames(clip)
        return self.cached(f"{clip.name}-{frames}.y4m", lambda path: execute(
            [*FFMPEG, *source, "-frames:v", frames, "-s", clip.size,
             "-pix_fmt", "yuv420p", path]))

    def rgb(self, clip: Clip) -> Path:
        """Raw frames of RGB24."""
        source = self.y4m(clip)
        return self.cached(f"{source.stem}.rgb", lambda path: execute(
            [*FFMPEG, "-i", source, "-pix_fmt", "rgb24", "-f", "rawvideo",
             path]))

    def stream(self, stream: Stream) -> Path:
        source = self.y4m(stream.clip)
        key = hashlib.md5(stream.options.encode()).hexdigest()[:8]
        return self.cached(f"{source.stem}-{key}.264", lambda path: execute(
            ["x264", *stream.options.split(), "--threads", 1, "-o", path,
             source]))

    def long_stream(self, stream: Stream) -> Path:
        return self.repeated(self.stream(stream))

    def repeated(self, once: Path) -> Path:
        """The stream repeated, until it is some seconds' work for FFmpeg."""
        def repeat(path: Path) -> None:
            copies = 1
            while True:
                path.write_bytes(once.read_bytes() * copies)
                seconds = cost(ffmpeg_decode(path)).cpu_seconds
                if seconds >= MIN_DECODE_SECONDS:
                    return
                copies = math.ceil(1.1 * copies * MIN_DECODE_SECONDS / seconds)

        return self.cached(f"{once.stem}-long{once.suffix}", repeat)
