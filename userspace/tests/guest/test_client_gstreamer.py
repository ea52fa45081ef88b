# SPDX-License-Identifier: GPL-2.0
"""GStreamer's seeks, demuxers and dma-bufs."""
import re
from pathlib import Path

import pytest

from . import media
from .media import FRAMES, HEIGHT, WIDTH
from .programs import GST_LAUNCH, decode, each_release, full

SEEK = Path(__file__).with_name("gstreamer_seek.py")
# In milliseconds: forwards, back, within a GOP, to the end, and back again.
SPANS = (5000, 6500), (1000, 2000), (12300, 13100), (19000, 20000), (0, 700)

pytestmark = each_release


@pytest.fixture
def guest(boot, release):
    return boot("uml", clients=release)


def test_seeks(guest, clips, tmp_path):
    spans = " ".join("%d:%d" % span for span in SPANS)
    log = guest.shell(f"""python3 -BS {SEEK} 'filesrc \
        location={clips.seekable} ! qtdemux ! h264parse ! v4l2h264dec ! \
        video/x-raw,format=I420 ! checksumsink hash=md5' {spans}""",
                      tmp_path).stdout
    md5s = re.findall("[0-9a-f]{32}$", media.ffmpeg(
        "-i", clips.seekable, "-f", "framemd5", "-").decode(), re.M)
    assert re.findall("[0-9a-f]{32}", log) == [
        md5 for start, stop in SPANS for md5 in md5s[start // 100:stop // 100]]


# Matroska's demuxer names the field order, and MP4's only the interlacing.
@pytest.mark.parametrize("container, order", [
    ("mkv", "tff"), full("mkv", "bff"), full("mp4", "tff"), full("ts", "bff")])
def test_interlaced_file(guest, tmp_path, container, order):
    clip = tmp_path / f"clip.{container}"
    media.ffmpeg(*media.pattern(WIDTH, HEIGHT, FRAMES), "-vf",
                 f"setfield={order}", "-flags", "+ildct+ilme", "-c:v",
                 "libx264", "-weightp", 0, clip)
    assert media.md5(decode(guest, "gstreamer", tmp_path, clip)) == \
        media.md5(media.decode(clip))


# GStreamer imports a frame only as the encoder would lay it out, so the sides
# of a clip that is to be imported are whole macroblocks.
@pytest.mark.parametrize("decoder_mode, encoder_mode, width, height", [
    ("dmabuf", "dmabuf-import", 144, 96),
    full("dmabuf-import", "dmabuf", 144, 96),
    full("dmabuf", "dmabuf", 136, 90), full("mmap", "mmap", 136, 90)])
def test_decoder_into_encoder(guest, tmp_path, decoder_mode, encoder_mode,
                              width, height):
    clip = tmp_path / "in.264"
    media.ffmpeg(*media.pattern(width, height, 40), clip)
    guest.shell(f"""{GST_LAUNCH} filesrc location={clip} ! h264parse ! \
        v4l2h264dec capture-io-mode={decoder_mode} ! \
        v4l2h264enc output-io-mode={encoder_mode} ! \
        filesink location=out.264""", tmp_path)
    assert media.worst_plane_psnr(media.decode(tmp_path / "out.264"),
                                  media.decode(clip), width, height) > 35
