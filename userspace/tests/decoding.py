# SPDX-License-Identifier: GPL-2.0
"""Decodes a stream with kavc and with FFmpeg, and compares frames."""
import re
import subprocess

import numpy as np
import pytest

DAMAGED = 3


class Decoder:
    """Leaves the last stream in the test's folder, to reproduce a failure."""

    def __init__(self, kavc, folder, vector_set):
        self.kavc = kavc
        self.path = folder / "stream.264"
        self.cpus = ["scalar"] + 2 * [vector_set] * bool(vector_set)

    def run(self, stream, *options, status=0):
        self.path.write_bytes(stream)
        result = self.kavc("decode", self.path, "-o", "-", "--software",
                           *options, status=None)
        assert result.returncode in np.atleast_1d(status), (
            f"{self.path} {options}: {result.stderr}")
        return result

    def __call__(self, stream, *options, status=0):
        """The frames, as I420."""
        return self.run(stream, *options, status=status).stdout

    def any_way(self, rng):
        """Options that must not change the frames."""
        feed = rng.choice([None, "au", 1, rng.randint(2, 99),
                           rng.randint(100, 5000)])
        return ["--threads", rng.choice([1, 2, 3, 8]),
                "--cpu", rng.choice(self.cpus),
                *(["--feed", feed] if feed else [])]

    def alike_in_all_ways(self, stream, status):
        """Only concealment may depend on how the input is cut."""
        plain = ["--threads", 1, "--cpu", "scalar"]
        first = wanted = self.run(stream, *plain, status=status)
        for threads, feed in (2, []), (8, ["--feed", 37]):
            if feed and first.returncode:
                wanted = self.run(stream, *plain, *feed,
                                  status=first.returncode)
            other = self.run(stream, "--threads", threads, *feed,
                             status=first.returncode)
            if first.returncode in (0, DAMAGED):
                self.expect(other.stdout, wanted.stdout, note=[threads, *feed])
        return first.stdout

    def y4m_tags(self, stream):
        return self(stream, "--y4m").partition(b"\n")[0].decode().split()

    def expect(self, got, wanted, size=None, note=""):
        """Says where frames differ, which pytest is slow and vague about."""
        __tracebackhide__ = True
        assert wanted, "there is nothing to compare with"
        if got == wanted:
            return
        common = min(len(got), len(wanted))
        wrong = np.flatnonzero(np.frombuffer(got, np.uint8, common) !=
                               np.frombuffer(wanted, np.uint8, common))
        place = describe(wrong[0], size) if wrong.size else "the end"
        pytest.fail(f"{self.path}: {len(got)} bytes for {len(wanted)}, "
                    f"differing from {place} on; {note}")


def describe(offset, size):
    if not size:
        return f"byte {offset}"
    width, height = size
    frame, offset = divmod(offset, width * height * 3 // 2)
    if offset < width * height:
        return f"frame {frame}, luma ({offset % width}, {offset // width})"
    plane, offset = divmod(offset - width * height, width * height // 4)
    y, x = divmod(offset, width // 2)
    return f"frame {frame}, chroma plane {plane} ({x}, {y})"


def run_ffmpeg(stream, *options):
    return subprocess.run(
        ["ffmpeg", "-v", "error", *options, "-threads", "1",
         "-flags", "unaligned", "-f", "h264", "-i", "-", "-fps_mode", "drop",
         "-autoscale", "0", "-f", "rawvideo", "-"],
        input=stream, capture_output=True)


def ffmpeg(stream, *options):
    """FFmpeg's frames. It must find nothing wrong with the stream."""
    result = run_ffmpeg(stream, *options)
    assert not result.returncode and not result.stderr, result.stderr
    return result.stdout


def split_frames(raw, size):
    step = size[0] * size[1] * 3 // 2
    assert len(raw) % step == 0
    return [raw[at:at + step] for at in range(0, len(raw), step)]


def luma(frame, size):
    width, height = size
    return np.frombuffer(frame, np.uint8, width * height).reshape(height, -1)


def split_units(stream):
    """The NAL units, each with its start code."""
    return re.findall(rb"(?s)\x00?\x00\x00\x01.+?(?=\x00?\x00\x00\x01|\Z)",
                      stream)


def unit_type(unit):
    return unit[unit.index(1) + 1] & 31
