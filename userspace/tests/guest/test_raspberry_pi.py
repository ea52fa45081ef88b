# SPDX-License-Identifier: GPL-2.0
"""Stand-ins for the camera programs of the Raspberry Pi."""
import pytest

from . import annexb, media, raspberry_pi, scenarios, v4l2
from .media import FRAMES, HEIGHT, WIDTH
from .test_encoder_node import key_frames, save, stream


@pytest.fixture
def board(boot):
    return boot("uml", "encoder_nr=11", "jpeg_encoder_nr=31", "jpeg_s_parm=1")


def source(folder, width, height, pix_fmt):
    path = folder / f"in.{pix_fmt}"
    media.ffmpeg("-f", "lavfi", "-i", f"testsrc2=size={width}x{height}",
                 "-frames:v", FRAMES, "-pix_fmt", pix_fmt, "-f", "rawvideo",
                 path)
    data = path.read_bytes()
    size = len(data) // FRAMES
    return path, [data[at:at + size] for at in range(0, len(data), size)]


# https://github.com/raspberrypi/rpicam-apps/issues/188
@pytest.mark.parametrize("profile, name", [
    (0, "Constrained Baseline"), (2, "Main"), (4, "High")])
def test_rpicam_with_the_cameras_stride(board, tmp_path, profile, name):
    controls = {"Video Bitrate": 3_000_000, "H264 Profile": profile,
                "H264 Level": 12, "H264 I-Frame Period": 5,
                "Repeat Sequence Header": 1}
    path, frames = source(tmp_path, 780, 360, "yuv420p")
    packets = board.call(raspberry_pi.rpicam, frames, 780, 360, 832, controls)

    assert [packet.timestamp for packet in packets] == [*range(1, FRAMES + 1)]
    assert key_frames(packets) == [0, 5, 10]
    assert stream(packets) == stream(board.call(
        scenarios.encode, path, 780, 360, controls=controls,
        colorspace=raspberry_pi.SMPTE170M))
    coded = save(packets, tmp_path)
    assert media.probe(coded).items() >= {"profile": name, "level": 41}.items()
    assert media.psnr(media.decode(coded), path.read_bytes()) > 35


@pytest.mark.parametrize("with_dma", [False, True])
@pytest.mark.parametrize("fourcc, pix_fmt", [
    (b"YUYV", "yuyv422"), (b"UYVY", "uyvy422"), (b"RGB3", "rgb24")])
def test_ustreamer(board, tmp_path, fourcc, pix_fmt, with_dma):
    path, frames = source(tmp_path, WIDTH, HEIGHT, pix_fmt)
    packets = board.call(raspberry_pi.ustreamer, frames, WIDTH, HEIGHT, fourcc,
                         with_dma, {1, 7})
    assert key_frames(packets) == [0, 6]
    assert annexb.nal_type(packets[0].data) == annexb.SPS

    # It says that its frames are JPEG's colours, which are full range.
    coded = save(packets, tmp_path)
    assert media.probe(coded)["color_range"] == "pc"
    expected = media.ffmpeg(
        "-v", "error", "-f", "rawvideo", "-s", f"{WIDTH}x{HEIGHT}",
        "-pix_fmt", pix_fmt, "-i", path,
        "-vf", "scale=in_range=pc:out_range=pc:flags=area",
        "-pix_fmt", "yuv420p", "-f", "rawvideo", "-")
    assert media.psnr(media.decode(coded), expected) > 35


# M2M-IMAGE and M2M-VIDEO, with the camera's usual format.
@pytest.mark.parametrize("coded, with_dma", [(b"JPEG", False),
                                             (b"MJPG", True)])
def test_ustreamer_with_jpeg(board, tmp_path, coded, with_dma):
    path, frames = source(tmp_path, WIDTH, HEIGHT, "yuyv422")
    packets = board.call(raspberry_pi.ustreamer, frames, WIDTH, HEIGHT,
                         b"YUYV", with_dma, (), coded)
    assert all(packet.flags & v4l2.KEYFRAME for packet in packets)
    if coded == b"MJPG":
        assert len(stream(packets)) * 8 * 30 / FRAMES == pytest.approx(
            2_000_000, rel=0.25)

    (tmp_path / "out.mjpeg").write_bytes(stream(packets))
    expected = media.ffmpeg(
        "-v", "error", "-f", "rawvideo", "-s", f"{WIDTH}x{HEIGHT}",
        "-pix_fmt", "yuyv422", "-i", path, "-sws_flags", "area",
        "-pix_fmt", "yuv420p", "-f", "rawvideo", "-")
    assert media.psnr(media.decode(tmp_path / "out.mjpeg"), expected) > 33
