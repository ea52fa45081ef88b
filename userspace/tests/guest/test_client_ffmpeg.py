# SPDX-License-Identifier: GPL-2.0
"""The line sizes that FFmpeg gives the encoder, whatever bytesperline says."""
import pytest

from . import media
from .programs import FFMPEG, each_release, full

# Tight, and aligned to 16, 32, 64 and 128, are five different line sizes.
WIDTH, HEIGHT, FRAMES = 262, 74, 3
ENCODE = "-c:v h264_v4l2m2m -b:v 20M"
# FFmpeg aligns its filters' lines to the widest vectors that it may use.
VECTORS = {"widest": "", "32": "-cpuflags -avx512-avx512icl",
           "16": "-cpuflags sse2"}
PIXEL_FORMATS = ("yuv420p", "nv12", "yuyv422", "uyvy422", "gray", "rgb24",
                 "bgr24", "bgr0", "0rgb")

pytestmark = each_release


@pytest.fixture
def guest(boot, release):
    return boot("uml", clients=release)


@pytest.fixture
def clip(tmp_path):
    """Smooth, so that the choice of a chroma filter matters little."""
    path = tmp_path / "in.mp4"
    media.ffmpeg(*media.pattern(WIDTH, HEIGHT, FRAMES), "-vf", "gblur=4",
                 "-c:v", "libx264", "-crf", 10, path)
    return path


def psnr(stream, frames, width=WIDTH, height=HEIGHT):
    return media.worst_plane_psnr(media.decode(stream), frames, width, height)


@pytest.mark.parametrize("vectors", ["widest", full("32"), full("16")])
def test_frames_from_filters(guest, clip, tmp_path, vectors):
    outputs = " ".join(f"-vf format={name},copy {ENCODE} {name}.264"
                       for name in PIXEL_FORMATS)
    guest.shell(f"{FFMPEG} {VECTORS[vectors]} -i {clip} {outputs}", tmp_path)

    frames = media.decode(clip)
    results = {name: psnr(tmp_path / f"{name}.264", frames)
               for name in PIXEL_FORMATS if name != "gray"}
    results["gray"] = media.psnr(
        media.decode(tmp_path / "gray.264", "-vf", "extractplanes=y"),
        media.decode(clip, "-pix_fmt", "gray"))
    assert min(results.values()) > 35, results


@pytest.mark.parametrize("decoder", ["h264", full("h264_v4l2m2m")])
def test_frames_from_a_decoder(guest, clip, tmp_path, decoder):
    guest.shell(f"{FFMPEG} -c:v {decoder} -i {clip} {ENCODE} out.264",
                tmp_path)
    assert psnr(tmp_path / "out.264", media.decode(clip)) > 40
