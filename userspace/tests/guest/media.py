# SPDX-License-Identifier: GPL-2.0
"""Makes and judges video on the host, with FFmpeg as the reference."""
import hashlib
import json
import math
import subprocess
from functools import cached_property

import numpy

# The height is no multiple of 16, so that cropping shows.
WIDTH, HEIGHT, FRAMES = 256, 136, 12
FRAME_SIZE = WIDTH * HEIGHT * 3 // 2
EVENTFUL_SIZE = 128, 96


def ffmpeg(*args):
    """Returns FFmpeg's output. It must have nothing to complain of."""
    result = subprocess.run(["ffmpeg", "-nostdin", "-v", "warning", "-y",
                             *map(str, args)], capture_output=True)
    assert (result.returncode, result.stderr.decode()) == (0, "")
    return result.stdout


def decode(path, *options):
    return ffmpeg("-i", path, "-fps_mode", "passthrough", *options, "-f",
                  "rawvideo", "-")


def probe(path):
    return json.loads(subprocess.check_output(
        ["ffprobe", "-v", "error", "-show_streams", "-of", "json", path]
    ))["streams"][0]


def pictures(path):
    """In display order: each one's place in the stream, and its type."""
    frames = json.loads(subprocess.check_output(
        ["ffprobe", "-v", "error", "-show_entries", "frame=pkt_pos,pict_type",
         "-of", "json", path]))["frames"]
    offsets = sorted(int(frame["pkt_pos"]) for frame in frames)
    return [(offsets.index(int(frame["pkt_pos"])), frame["pict_type"])
            for frame in frames]


def picture_types(path):
    return "".join(kind for _, kind in pictures(path))


def md5(data):
    return hashlib.md5(data).hexdigest()


def psnr(first, second):
    assert len(first) == len(second)
    difference = numpy.subtract(numpy.frombuffer(first, numpy.uint8),
                                numpy.frombuffer(second, numpy.uint8),
                                dtype=numpy.float32)
    return 10 * math.log10(255 ** 2 / max(numpy.mean(difference ** 2), 1e-9))


def worst_plane_psnr(first, second, width, height):
    """Of two I420 clips: the lowest PSNR of any plane of any frame."""
    assert len(first) == len(second) > 0
    luma = width * height
    planes = (0, luma), (luma, luma * 5 // 4), (luma * 5 // 4, luma * 3 // 2)
    return min(psnr(first[frame + start:frame + end],
                    second[frame + start:frame + end])
               for frame in range(0, len(first), luma * 3 // 2)
               for start, end in planes)


def pattern(width, height, frames, rate=30):
    """FFmpeg's options for reading its moving test pattern."""
    return ["-f", "lavfi", "-i", f"testsrc2=size={width}x{height}:rate={rate},"
            f"trim=end_frame={frames}"]


def frame_times(path):
    """The presentation times in milliseconds, in display order."""
    frames = json.loads(subprocess.check_output(
        ["ffprobe", "-v", "error", "-select_streams", "v", "-show_entries",
         "frame=pts_time", "-of", "json", path]))["frames"]
    return [round(float(frame["pts_time"]) * 1000) for frame in frames]


class Clips:
    """Short clips, each made when it is first wanted."""

    def __init__(self, folder):
        self.folder = folder

    def _make(self, name, *options, size=f"{WIDTH}x{HEIGHT}"):
        path = self.folder / name
        ffmpeg("-f", "lavfi", "-i", f"testsrc2=size={size}:rate=30",
               "-frames:v", FRAMES, *options, path)
        return path

    def _x264(self, name, profile, *options, **size):
        return self._make(name, "-c:v", "libx264", "-profile:v", profile,
                          *options, "-f", "h264", **size)

    def _join(self, name, *parts):
        path = self.folder / name
        path.write_bytes(b"".join(part.read_bytes() for part in parts))
        return path

    @cached_property
    def raw(self):
        return self._make("raw.yuv", "-pix_fmt", "yuv420p")

    @cached_property
    def y4m(self):
        return self._make("raw.y4m", "-pix_fmt", "yuv420p")

    @cached_property
    def eventful(self):
        """A fade, and then a cut, for the tools that look for those."""
        path = self.folder / "eventful.y4m"
        source = "size=%dx%d:rate=30:duration=0.7" % EVENTFUL_SIZE
        ffmpeg("-filter_complex", f"testsrc2={source},fade=out:4:24[a];"
               f"testsrc={source},noise=alls=30,format=yuv420p,setsar=1[b];"
               "[a][b]concat", "-pix_fmt", "yuv420p", path)
        return path

    @cached_property
    def eventful_raw(self):
        path = self.folder / "eventful.yuv"
        ffmpeg("-i", self.eventful, path)
        return path

    @cached_property
    def baseline(self):
        """No reordering, and a key frame every four."""
        return self._x264("baseline.264", "baseline", "-g", 4)

    @cached_property
    def high(self):
        return self._x264("high.264", "high", "-bf", 3, "-refs", 16)

    @cached_property
    def seekable(self):
        """An MP4 file of 20 s, with B pictures and an IDR every second."""
        path = self.folder / "seekable.mp4"
        ffmpeg(*pattern(128, 96, 200, rate=10), "-c:v", "libx264",
               "-x264-params", "keyint=10:scenecut=0:b-adapt=0", path)
        return path

    @cached_property
    def portrait(self):
        return self._x264("portrait.264", "baseline", size="136x328")

    @cached_property
    def resizing(self):
        return self._join("resizing.264", self.baseline, self.portrait,
                          self.baseline)

    @cached_property
    def bottom_field_first(self):
        return self._x264("interlaced.264", "high", "-x264-params",
                          "bff=1:weightp=0")

    @cached_property
    def tagged(self):
        return self._x264("tagged.264", "baseline", "-vf", "setsar=40/33",
                          "-color_primaries", "bt2020", "-color_trc",
                          "smpte2084", "-colorspace", "bt2020nc",
                          "-color_range", "pc")

    @cached_property
    def ten_bit(self):
        return self._x264("ten_bit.264", "high10", "-pix_fmt", "yuv420p10le")

    @cached_property
    def turning_ten_bit(self):
        return self._join("turning.264", self.baseline, self.ten_bit)
