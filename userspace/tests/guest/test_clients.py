# SPDX-License-Identifier: GPL-2.0
"""v4l2-ctl, GStreamer and FFmpeg, as Debian ships them."""
import re

import pytest

from . import media
from .media import EVENTFUL_SIZE, FRAME_SIZE, FRAMES, HEIGHT, WIDTH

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
        video/x-h264,profile=high ! filesink location=out.264""",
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
# Controls, and the options that mean the same, but for the node's defaults.
NODE_DEFAULTS = "--preset fast --gop 60 --size %dx%d" % EVENTFUL_SIZE
VBR = "--low-delay --bitrate 100k"
CONTROLS = {
    "h264_profile=4": VBR,
    "h264_profile=2": f"{VBR} --profile main",
    "h264_profile=0,video_b_frames=2": f"{VBR} --profile baseline",
    "h264_entropy_mode=0,h264_8x8_transform_enable=0":
        f"{VBR} --no-cabac --no-8x8",
    "video_b_frames=2": "--bitrate 100k --bframes 2 --lookahead 0",
    "lookahead=9": "--bitrate 100k --bframes 0 --lookahead 9",
    "preset=2,low_delay=0": "--bitrate 100k --preset balanced --bframes 0",
    "video_bitrate_mode=2": "--low-delay --crf 23",
    "video_bitrate_mode=2,constant_quality=80,video_peak_bitrate=90000":
        "--low-delay --crf 10 --max-bitrate 90k",
    "video_bitrate_mode=1,h264_cpb_buffer_size=3,vbv_buffer_size=9":
        f"{VBR} --cbr --vbv 24576",
    "video_peak_bitrate=120000,vbv_buffer_size=3":
        f"{VBR} --max-bitrate 120k --vbv 24576",
    "slice_partitioning_method=1,number_of_mbs_in_a_slice=9,"
    "maximum_bytes_in_a_slice=100": f"{VBR} --slice-mbs 9",
    "slice_partitioning_method=2,maximum_bytes_in_a_slice=200":
        f"{VBR} --slice-bytes 200",
    "number_of_intra_refresh_mbs=10": f"{VBR} --intra-refresh 5 --gop 0",
    "number_of_intra_refresh_mbs=10,intra_refresh_period=8":
        f"{VBR} --intra-refresh 8 --gop 0",
    "generate_access_unit_delimiters=1,prepend_sps_and_pps_to_idr=0,"
    "video_gop_size=9": f"{VBR} --aud --no-repeat-headers --gop 9",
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


def v4l2_ctl_encode(guest, clips, folder, controls):
    (folder / "in.yuv").symlink_to(clips.eventful_raw)
    width, height = EVENTFUL_SIZE
    command = ENCODERS["v4l2-ctl"].format(width=width, height=height,
                                          bitrate=100_000)
    guest.shell(command.replace("video_gop_size=30", controls), folder)
    return folder / "out.264"


@pytest.mark.parametrize("controls", CONTROLS)
def test_standard_controls(uml, kavc, clips, tmp_path, controls):
    options = f"{NODE_DEFAULTS} {CONTROLS[controls]}".split()
    assert v4l2_ctl_encode(uml, clips, tmp_path, controls).read_bytes() == \
        kavc("encode", clips.eventful_raw, "-o", "-", "--software",
             *options).stdout


def test_b_pictures_have_their_own_qp(uml, clips, tmp_path_factory):
    fine, coarse = (v4l2_ctl_encode(
        uml, clips, tmp_path_factory.mktemp("qp"),
        "frame_level_rate_control_enable=0,video_b_frames=2,"
        f"h264_b_frame_qp_value={qp}").stat().st_size for qp in (10, 40))
    assert coarse < fine


@pytest.mark.parametrize("option, profile", [
    ("", "High"), ("-profile:v 77", "Main"),
    ("-profile:v 578", "Constrained Baseline")])
def test_ffmpeg_profiles(uml, clips, tmp_path, option, profile):
    (tmp_path / "in.yuv").symlink_to(clips.raw)
    command = ENCODERS["ffmpeg"].format(width=WIDTH, height=HEIGHT,
                                        bitrate=1_000_000)
    uml.shell(command.replace("out.264", f"{option} out.264"), tmp_path)
    stream = tmp_path / "out.264"
    assert media.probe(stream)["profile"] == profile
    assert media.psnr(media.decode(stream), clips.raw.read_bytes()) > 35


@pytest.mark.parametrize("caps, profile", [
    ("", "Constrained Baseline"),
    (",profile=baseline", "Constrained Baseline"),
    (",profile=constrained-baseline", "Constrained Baseline"),
    (",profile=main", "Main"), (",profile=high", "High")])
def test_gstreamer_profiles(uml, clips, tmp_path, caps, profile):
    (tmp_path / "in.yuv").symlink_to(clips.raw)
    command = ENCODERS["gstreamer"].format(
        width=WIDTH, height=HEIGHT, bitrate="1000000,video_b_frames=2")
    uml.shell(command.replace(",profile=high", caps), tmp_path)
    stream = tmp_path / "out.264"
    assert media.probe(stream)["profile"] == profile
    assert ("B" in media.picture_types(stream)) == ("Baseline" not in profile)
    assert media.psnr(media.decode(stream), clips.raw.read_bytes()) > 35


# The source draws into the node's own buffers, unless it is kept from them.
@pytest.mark.parametrize("before, controls", [
    ("", "preset=3,low_delay=0"),
    ("identity drop-allocation=true !", "lookahead=60")])
def test_gstreamer_times_reordered_frames(uml, tmp_path, before, controls):
    log = uml.shell(f"""gst-launch-1.0 -v videotestsrc pattern=ball \
        num-buffers=50 ! video/x-raw,width=128,height=96,framerate=1/1 ! \
        {before} v4l2h264enc extra-controls=c,video_b_frames=3,{controls} ! \
        video/x-h264,profile=high ! identity silent=false ! \
        filesink location=out.264""", tmp_path).stdout
    seconds = [int(text) for text in re.findall(r"pts: 0:00:(\d+)", log)]
    pictures = media.pictures(tmp_path / "out.264")
    assert seconds != [seconds[place] for place, _ in pictures] == [*range(50)]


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
