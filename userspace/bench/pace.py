# SPDX-License-Identifier: GPL-2.0
"""The pacer's input and output, and the places where it runs."""
import re
import shlex
import struct
import subprocess
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from .measure import FFMPEG, Command, Meter, execute, output, words
from .media import TOP, Clip, Media, Stream
from .report import say

VM = TOP / "userspace" / "vm"
# One second, which fits a queue's 32 buffers.
LOOP_FRAMES = 30
SIZE = struct.Struct("=I")


def write_chunks(path: Path, chunks: Iterable[bytes]) -> None:
    path.write_bytes(b"".join(SIZE.pack(len(chunk)) + chunk
                              for chunk in chunks))


def read_chunks(path: Path) -> Iterator[bytes]:
    with path.open("rb") as file:
        while size := file.read(SIZE.size):
            yield file.read(*SIZE.unpack(size))


def packets(path: Path) -> Iterator[bytes]:
    """A file's frames, as FFmpeg cuts them."""
    sizes = output(["ffprobe", "-v", "error", "-show_entries", "packet=size",
                    "-of", "default=nw=1:nk=1", path])
    with path.open("rb") as file:
        yield from (file.read(int(size)) for size in sizes.split())


@dataclass(frozen=True)
class Job:
    """One loop of frames, which the pacer codes over and over."""
    direction: str
    chunks: Path
    size: str
    frames: int


def encoding(media: Media, clip: Clip) -> Job:
    clip = replace(clip, frames=LOOP_FRAMES)
    source, frames = media.y4m(clip), media.frames(clip)

    def make(path: Path) -> None:
        execute([*FFMPEG, "-i", source, "-pix_fmt", "nv12", "-f", "rawvideo",
                 path])
        raw = path.read_bytes()
        step = len(raw) // frames
        write_chunks(path, (raw[at:at + step]
                            for at in range(0, len(raw), step)))

    return Job("encode", media.cached(f"{source.stem}.chunks", make),
               clip.size, frames)


def decoding(media: Media, stream: Stream) -> Job:
    clip = replace(stream.clip, frames=LOOP_FRAMES)
    source = media.stream(replace(stream, clip=clip))
    return Job("decode", media.cached(
        f"{source.stem}.chunks",
        lambda path: write_chunks(path, packets(source))),
        clip.size, media.frames(clip))


@dataclass(frozen=True)
class Lap:
    """In nanoseconds and bytes. Only lockstep has a time of sending."""
    sent: int
    done: int
    size: int


@dataclass(frozen=True)
class Race:
    job: Job
    loops: int
    options: Command = ()


def best_seconds(job: Job, laps: Sequence[Lap]) -> float:
    """For a frame, in the fastest loop. The first one allocates."""
    ends = [lap.done for lap in laps[job.frames - 1::job.frames]]
    return min(b - a for a, b in zip(ends, ends[1:])) / job.frames / 1e9


@dataclass(frozen=True)
class Place:
    """The pacer runs in a script, which finds nodes in its environment."""
    meter: Meter
    launcher: Command = ()
    nodes: bool = False
    preamble: str = ""

    def run(self, *races: Race) -> list[list[Lap]]:
        script = [self.preamble]
        for race in races:
            job = race.job
            node = "ENC" if job.direction == "encode" else "DEC"
            script.append(shlex.join(words([
                self.meter.tool.parent / "tests" / "pacer", job.direction,
                job.chunks, job.size, race.loops * job.frames, *race.options
            ])) + f' --device "$KAVC_{node}"' * self.nodes)
        lines = iter(output([*self.launcher, "sh", "-ec", "\n".join(script)],
                            folder=races[0].job.chunks.parent).splitlines())
        return [[Lap(*map(int, next(lines).split()))
                 for _ in range(race.loops * race.job.frames)]
                for race in races]


def has_native_guest() -> bool:
    return output([VM / "host-arch"]).strip() == "amd64"


def in_guest(meter: Meter) -> Place:
    # Apart, so that a first build can say what it is doing.
    subprocess.run([VM / "run", "--prepare"])
    return Place(meter, [VM / "run", "--"], nodes=True)


def find_nodes(meter: Meter) -> Place | None:
    nodes = {role: path for path, role in re.findall(
        r"^(\S+): (encoder|decoder),", output([meter.tool, "devices"]), re.M)}
    if len(nodes) == 2:
        say("  the loaded driver")
        return Place(meter, ["env", f"KAVC_ENC={nodes['encoder']}",
                             f"KAVC_DEC={nodes['decoder']}"], nodes=True)
    if not has_native_guest():
        say("  skipped: the driver is not loaded, and this host has only "
            "emulated guests")
        return None
    say("  User-Mode Linux: native code on one CPU, but slow system calls")
    return in_guest(meter)
