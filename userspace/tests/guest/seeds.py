# SPDX-License-Identifier: GPL-2.0
"""The exerciser's files: a healthy clip, and tiny streams of every kind."""
import subprocess
import sys

from . import media
from .machine import TESTS

# As in exerciser/streams.h.
HEALTHY_SIZE = 80, 40
FRAMES = 6

X264_SETTINGS = [
    (48, 32, "bframes=3:ref=4:b-pyramid=normal:weightp=2"),
    (64, 48, "cabac=0:bframes=2:direct=temporal:slices=3:partitions=all"),
    (32, 64, "tff=1:bframes=2:weightp=0"),
    (48, 64, "bff=1:cabac=0:weightp=0:slice-max-mbs=4"),
    (16, 16, "cqm=jvt:keyint=3:nal-hrd=vbr:vbv-maxrate=90:vbv-bufsize=90"),
    (34, 18, "intra-refresh=1:keyint=3:constrained-intra=1:bframes=0:ref=1"),
    # The tests' limit on sizes refuses this one.
    (336, 16, "qp=45"),
]
KAVC_SETTINGS = ["--bframes=3", "--no-cabac --slice-mbs=4",
                 "--low-delay --intra-refresh=3"]
# By FourCC. The last of each has a feature that is refused.
OTHER_SETTINGS = {
    "H263": [(128, 96, "-c:v h263 -q:v 20 -f h263"),
             (40, 32, "-c:v h263p -flags +mv4 -f h263"),
             (48, 32, "-c:v h263p -flags +aic -f h263")],
    "MPG4": [(48, 32, "-c:v mpeg4 -flags +mv4 -f m4v"),
             (34, 18, "-c:v mpeg4 -data_partitioning 1 -ps 50 -f m4v"),
             (32, 32, "-c:v mpeg4 -flags +qpel -f m4v")],
    "MPG2": [(48, 32, "-bf 2 -f mpeg2video"),
             (32, 64, "-flags +ildct+ilme -f mpeg2video"),
             (32, 32, "-pix_fmt yuv422p -f mpeg2video")],
    "JPEG": [(32, 20, "-frames:v 1 -pix_fmt yuvj420p -f mjpeg"),
             (18, 16, "-frames:v 2 -pix_fmt yuvj422p -f mjpeg"),
             (32, 20, "-frames:v 1 -pix_fmt yuvj444p -f mjpeg"),
             (16, 16, "-frames:v 1 -c:v ljpeg -pix_fmt yuvj420p -f image2")],
}


def x264(path, width, height, settings, frames=FRAMES):
    # Its SEI of settings would be most of the stream.
    media.ffmpeg(*media.pattern(width, height, frames), "-c:v", "libx264",
                 "-x264-params", f"log=0:{settings}", "-bsf",
                 "filter_units=remove_types=6", path)


def make_others(folder):
    for fourcc, streams in OTHER_SETTINGS.items():
        seeds = folder / f"seeds-{fourcc}"
        seeds.mkdir()
        media.ffmpeg("-v", "error", *media.pattern(128, 96, FRAMES), *[
            word for number, (width, height, options) in enumerate(streams)
            for word in ["-s", f"{width}x{height}", *options.split(),
                         seeds / str(number)]])


def make(folder, tool):
    make_others(folder)
    seeds = folder / "seeds"
    seeds.mkdir()
    x264(folder / "healthy.264", *HEALTHY_SIZE, "bframes=2:qp=20", 8)
    (folder / "healthy.yuv").write_bytes(media.decode(folder / "healthy.264"))

    for number, settings in enumerate(X264_SETTINGS):
        x264(seeds / f"x264-{number}.264", *settings)
    for number, options in enumerate(KAVC_SETTINGS):
        subprocess.run([tool, "encode", "--software", "--quiet", "--crf=30",
                        "--size=%dx%d" % HEALTHY_SIZE, folder / "healthy.yuv",
                        "-o", seeds / f"kavc-{number}.264", *options.split()],
                       check=True)
    for kind, count in ("legal", 8), ("wild", 24):
        subprocess.run([tool.parent / "tests" / "generate_streams", kind, "0",
                        str(count), seeds], check=True)
    subprocess.run([sys.executable, "-m", "streamgen.seeds", seeds], cwd=TESTS,
                   check=True)
