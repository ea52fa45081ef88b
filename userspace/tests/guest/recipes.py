# SPDX-License-Identifier: GPL-2.0
"""Finds the commands in the documentation, and makes the files they read."""
import re
import textwrap

from . import media
from .machine import TESTS

TOP = TESTS.parents[1]
PAGES = "Documentation/clients.rst", "Documentation/client-testing.rst"
RUN = "kavc-run"
# The README's other commands build the project, or are the tool's.
CLIENT = re.compile(r"\b(v4l2-ctl|v4l2-compliance|gst-launch-1.0|ffmpeg|mpv|"
                    rf"{RUN})\s")

WIDTH, HEIGHT, FRAMES = 854, 480, 6
FILM_FRAMES = 60


def literal_commands(page):
    """In a literal block, a blank line ends a command."""
    blocks = re.findall(r"(?:::|code-block:: \w+)\n\n((?: +.*\n|\n)+)", page)
    return [command.strip() for block in blocks
            for command in textwrap.dedent(block).strip().split("\n\n")]


def readme_commands(page):
    blocks = re.findall(r"^```\w+\n(.*?)^```", page, re.M | re.S)
    return [command for block in blocks
            for command in re.split(r"(?<![\\|])\n", block)
            if CLIENT.search(command)]


def all_commands():
    found = readme_commands((TOP / "README.md").read_text())
    for page in PAGES:
        found += literal_commands((TOP / page).read_text())
    return found


def x264(path, *options, size=(WIDTH, HEIGHT), frames=FRAMES, audio=()):
    media.ffmpeg(*media.pattern(*size, frames), *audio, "-c:v", "libx264",
                 "-preset", "veryfast", *options, path)


def tone(delay):
    return "-itsoffset", delay, "-f", "lavfi", "-i", "sine=duration=0.2"


def make_ended(path):
    x264(path, size=(128, 96))
    path.write_bytes(path.read_bytes() + b"\0\0\0\1\x0b\x80")


def make_resizing(path):
    parts = [path.with_name(f"part{index}.ts") for index in range(2)]
    for part, size in zip(parts, [(256, 136), (136, 328)]):
        x264(part, size=size, frames=30)
    listing = path.with_suffix(".txt")
    listing.write_text("".join(f"file {part.name}\n" for part in parts))
    media.ffmpeg("-f", "concat", "-i", listing, "-c", "copy", path)


INPUTS = {
    "in.yuv": lambda path: media.ffmpeg(*media.pattern(WIDTH, HEIGHT, FRAMES),
                                        path),
    "in.264": lambda path: x264(path, size=(360, 200)),
    "in.mp4": lambda path: x264(path, audio=tone(0)),
    "film.mp4": lambda path: x264(path, size=(256, 144), frames=FILM_FRAMES,
                                  audio=tone(0)),
    "720p.mp4": lambda path: x264(path, size=(1280, 720)),
    "p3.mp4": lambda path: x264(
        path, "-color_primaries", "smpte432", "-color_trc", "bt709",
        "-colorspace", "bt709", size=(128, 96)),
    "late.mkv": lambda path: x264(path, "-c:a", "aac", size=(128, 96),
                                  frames=90, audio=tone(2)),
    "ten-bit.264": lambda path: x264(path, "-pix_fmt", "yuv420p10le",
                                     size=(128, 96)),
    "webcam.mjpeg": lambda path: media.ffmpeg(
        "-v", "error", *media.pattern(320, 240, FRAMES), "-pix_fmt",
        "yuvj422p", "-q:v", 3, path),
    "simple.mp4": lambda path: media.ffmpeg(*media.pattern(176, 144, FRAMES),
                                            "-c:v", "mpeg4", path),
    "ended.264": make_ended,
    "resizing.ts": make_resizing,
}


def link_inputs(command, store, folder):
    """Puts the files that the command names into the folder."""
    for name in INPUTS.keys() & set(re.findall(r"[\w.-]+", command)):
        if not (store / name).exists():
            INPUTS[name](store / name)
        (folder / name).symlink_to(store / name)
