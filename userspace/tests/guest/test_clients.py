# SPDX-License-Identifier: GPL-2.0
"""v4l2-ctl, GStreamer and FFmpeg, as Debian ships them."""
import pytest

from . import media
from .media import FRAME_SIZE, FRAMES, HEIGHT, WIDTH

# Each takes in.yuv to out.264, or in.264 to out.yuv.
ENCODERS = {
    "v4l2-ctl": """v4l2-ctl -d $KAVC_ENC --set-fmt-video=pixelformat=H264 \
        --set-fmt-video-out=width={width},height={height},pixelformat=YU12 \
        --set-output-parm=30 -c video_bitrate={bitrate},video_gop_size=30 \
        --stream-out-mmap --stream-mmap --stream-from=in.yuv \
        --stream-to=out.264""",
    "gstreamer": """gst-launch-1.0 -q filesrc location=in.yuv ! \
        rawvideoparse format=i420 width={width} height={height} \
        framerate=30/1 colorimetry=bt709 ! \
        v4l2h264enc extra-controls=c,video_bitrate={bitrate} ! \
        filesink location=out.264""",
    "ffmpeg": """ffmpeg -nostdin -v warning -f rawvideo -s {width}x{height} \
        -r 30 -i in.yuv -c:v h264_v4l2m2m -b:v {bitrate} -g 30 out.264""",
}
# Unless GStreamer converts a padded frame, it keeps the padded size.
DECODERS = {
    "v4l2-ctl": """v4l2-ctl -d $KAVC_DEC --set-fmt-video-out=pixelformat=H264 \
        --set-fmt-video=pixelformat=YU12 --stream-out-mmap --stream-mmap \
        --stream-from=in.264 --stream-to=out.yuv""",
    "gstreamer": """gst-launch-1.0 -q filesrc location=in.264 ! h264parse ! \
        v4l2h264dec ! video/x-raw,format=NV12 ! videoconvert ! \
        video/x-raw,format=I420 ! filesink location=out.yuv""",
    "ffmpeg": """ffmpeg -nostdin -v warning -c:v h264_v4l2m2m -i in.264 \
        -fps_mode passthrough -f rawvideo out.yuv""",
}


def encode(guest, client, folder, frames, **settings):
    """Returns the PSNR, once FFmpeg has decoded the result in silence."""
    (folder / "in.yuv").write_bytes(frames)
    guest.shell(ENCODERS[client].format(**settings), folder)
    return media.psnr(media.decode(folder / "out.264"), frames)


def decode(guest, client, folder, stream, status=0):
    (folder / "in.264").write_bytes(stream.read_bytes())
    guest.shell(DECODERS[client], folder, status)
    output = folder / "out.yuv"
    return output.read_bytes() if output.exists() else b""


@pytest.mark.parametrize("client", ENCODERS)
def test_encode(guest, clips, tmp_path, client):
    assert encode(guest, client, tmp_path, clips.raw.read_bytes(),
                  width=WIDTH, height=HEIGHT, bitrate=1_000_000) > 35


@pytest.mark.parametrize("client", DECODERS)
@pytest.mark.parametrize("clip", ["baseline", "high"])
def test_decode(guest, clips, tmp_path, client, clip):
    stream = getattr(clips, clip)
    assert media.md5(decode(guest, client, tmp_path, stream)) == \
        media.md5(media.decode(stream))


@pytest.mark.parametrize("client", ENCODERS)
def test_encode_1080p(uml, data, tmp_path, client):
    frames = media.decode(data / "clips" / "street_1080p.264")
    assert encode(uml, client, tmp_path, frames, width=1920, height=1080,
                  bitrate=12_000_000) > 32
    assert media.probe(tmp_path / "out.264")["level"] >= 40
    (tmp_path / "in.yuv").unlink()


@pytest.mark.parametrize("client", DECODERS)
def test_decode_1080p(uml, data, tmp_path, client):
    stream = data / "clips" / "street_1080p.264"
    assert media.md5(decode(uml, client, tmp_path, stream)) == \
        media.md5(media.decode(stream))
    (tmp_path / "out.yuv").unlink()


@pytest.mark.parametrize("client", ["v4l2-ctl", "gstreamer"])
def test_source_change(native_guest, clips, tmp_path, client):
    landscape = media.decode(clips.baseline)
    assert media.md5(decode(native_guest, client, tmp_path, clips.resizing)) \
        == media.md5(landscape + media.decode(clips.portrait) + landscape)


@pytest.mark.parametrize("client", DECODERS)
def test_interlaced(uml, clips, tmp_path, client):
    stream = clips.bottom_field_first
    assert media.md5(decode(uml, client, tmp_path, stream)) == \
        media.md5(media.decode(stream))


# GStreamer reads the profile menu, and never offers the node such a start.
@pytest.mark.parametrize("client, clip, good_frames", [
    ("v4l2-ctl", "ten_bit", 0), ("ffmpeg", "ten_bit", 0),
    *((client, "turning_ten_bit", FRAMES) for client in DECODERS)])
def test_unsupported_stream_gives_no_wrong_frame(uml, clips, tmp_path, client,
                                                 clip, good_frames):
    frames = decode(uml, client, tmp_path, getattr(clips, clip), status=None)
    assert len(frames) <= good_frames * FRAME_SIZE
    assert media.decode(clips.baseline).startswith(frames)
