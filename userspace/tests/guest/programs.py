# SPDX-License-Identifier: GPL-2.0
"""Command lines for the clients, as Debian 12 and Debian 13 ship them."""
import pytest

from . import media


def full(*values):
    return pytest.param(*values, marks=pytest.mark.full)


# Runs a test with each set of clients, which it gives to boot().
each_release = pytest.mark.parametrize("release", ["host", full("debian-13")])

# Each takes in.yuv to out.264, or in.264 to out.yuv.
ENCODERS = {
    "v4l2-ctl": """v4l2-ctl -d $KAVC_ENC --set-fmt-video=pixelformat=H264 \
        --set-fmt-video-out=width={width},height={height},pixelformat=YU12 \
        --set-output-parm=30 -c video_bitrate={bitrate},video_gop_size=30 \
        --stream-out-mmap --stream-mmap --stream-from=in.yuv \
        --stream-to=out.264""",
    "gstreamer": """gst-launch-1.0 -q --no-fault filesrc location=in.yuv ! \
        rawvideoparse format=i420 width={width} height={height} \
        framerate=30/1 ! \
        v4l2h264enc extra-controls=c,video_bitrate={bitrate} ! \
        video/x-h264,profile=high ! filesink location=out.264""",
    "ffmpeg": """ffmpeg -nostdin -v warning -f rawvideo -s {width}x{height} \
        -r 30 -i in.yuv -c:v h264_v4l2m2m -b:v {bitrate} -g 30 out.264""",
}
# Unless GStreamer converts a padded frame, it keeps the padded size, and 1.26
# can ask the node for no other format than its default.
DECODERS = {
    "v4l2-ctl": """v4l2-ctl -d $KAVC_DEC --set-fmt-video-out=pixelformat=H264 \
        --set-fmt-video=pixelformat=YU12 --stream-out-mmap --stream-mmap \
        --stream-from=in.264 --stream-to=out.yuv""",
    "gstreamer": """gst-launch-1.0 -q --no-fault filesrc location=in.264 ! \
        parsebin ! v4l2h264dec ! videoconvert ! video/x-raw,format=NV12 ! \
        videoconvert ! video/x-raw,format=I420 ! filesink location=out.yuv""",
    "ffmpeg": """ffmpeg -nostdin -v warning -c:v h264_v4l2m2m -i in.264 \
        -fps_mode passthrough -f rawvideo out.yuv""",
}
FFMPEG = "ffmpeg -nostdin -v warning"
GST_LAUNCH = "gst-launch-1.0 -q --no-fault"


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
