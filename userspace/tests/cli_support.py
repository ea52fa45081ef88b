# SPDX-License-Identifier: GPL-2.0
"""What the tool's tests share: made-up video, and FFmpeg and x264 as peers."""
import math
import os
import select
import subprocess

WIDTH, HEIGHT = 64, 48
FRAME_BYTES = WIDTH * HEIGHT * 3 // 2
PLAIN_TAGS = "F30:1 Ip A1:1 C420jpeg"

# Only ends a hang.
PATIENCE = 120


def frames(count, width=WIDTH, height=HEIGHT):
    """I420 frames of a texture that moves, no two alike."""
    def plane(columns, lines, shift):
        return bytes(((x + shift) * 5 + y * 3 + (x + shift) * y // 16) % 200
                     + 20 for y in range(lines) for x in range(columns))
    return [plane(width, height, 2 * n) +
            plane(width // 2, height // 2, n) +
            plane(width // 2, height // 2, n + 9) for n in range(count)]


def to_nv12(frame):
    luma = len(frame) * 2 // 3
    pairs = bytearray(luma // 2)
    pairs[0::2] = frame[luma:luma + luma // 4]
    pairs[1::2] = frame[luma + luma // 4:]
    return frame[:luma] + pairs


def split_frames(raw):
    return [raw[at:at + FRAME_BYTES] for at in range(0, len(raw), FRAME_BYTES)]


def y4m(pictures, tags=PLAIN_TAGS, marker=b"FRAME\n", size=(WIDTH, HEIGHT)):
    header = f"YUV4MPEG2 W{size[0]} H{size[1]} {tags}".strip() + "\n"
    return header.encode() + b"".join(marker + frame for frame in pictures)


def peer(*command, stdin):
    result = subprocess.run(command, input=stdin, capture_output=True)
    assert result.returncode == 0, result.stderr
    return result


def x264(source, *options):
    return peer("x264", "--quiet", "--threads", "1", "--demuxer", "y4m",
                *options, "-o", "-", "-", stdin=source).stdout


def ffmpeg(*arguments, stdin=b""):
    """Its standard output. It must have no error to report."""
    result = peer("ffmpeg", "-v", "error", "-y", *arguments, stdin=stdin)
    assert not result.stderr
    return result.stdout


def psnr(ours, theirs):
    assert ours and len(ours) == len(theirs)
    error = sum((a - b) ** 2 for a, b in zip(ours, theirs)) / len(ours)
    return 10 * math.log10(255 ** 2 / error) if error else math.inf


def ffmpeg_frames(stream):
    result = peer("ffmpeg", "-v", "warning", "-f", "h264", "-i", "-",
                  "-fps_mode", "passthrough", "-f", "rawvideo", "-",
                  stdin=stream)
    assert not result.stderr
    return result.stdout


def probe(stream, entries):
    """ffprobe's values for such as "stream=width", as words."""
    return peer("ffprobe", "-v", "error", "-f", "h264", "-show_entries",
                entries, "-of", "default=nw=1:nk=1", "-",
                stdin=stream).stdout.decode().split()


def only_line(result):
    lines = result.stderr.splitlines()
    assert len(lines) == 1 and lines[0].startswith("kavc: "), result.stderr
    return lines[0]


def start(tool, *arguments):
    """The tool as a filter, for tests that feed it bit by bit."""
    return subprocess.Popen([tool, *map(str, arguments)], bufsize=0,
                            stdin=subprocess.PIPE, stdout=subprocess.PIPE)


def read_exactly(pipe, size):
    got = b""
    while len(got) < size:
        assert select.select([pipe], [], [], PATIENCE)[0], "nothing comes"
        more = os.read(pipe.fileno(), size - len(got))
        assert more, "the output ended early"
        got += more
    return got


def packets(stream):
    """The access units, as FFmpeg cuts them."""
    at, units = 0, []
    for size in map(int, probe(stream, "packet=size")):
        units.append(stream[at:at + size])
        at += size
    return units
