# SPDX-License-Identifier: GPL-2.0
"""v4l2-ctl, GStreamer and FFmpeg, as Debian ships them."""
import re

import pytest

from . import media
from .media import EVENTFUL_SIZE, FRAME_SIZE, HEIGHT, WIDTH
from .programs import DECODERS, ENCODERS, decode, each_release, encode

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


@pytest.mark.full
@pytest.mark.parametrize("client", ["v4l2-ctl", "gstreamer"])
def test_source_change_in_debian_13(boot, clips, tmp_path, client):
    test_source_change(boot("uml", clients="debian-13"), clips, tmp_path,
                       client)


@pytest.mark.parametrize("client", DECODERS)
def test_interlaced(uml, clips, tmp_path, client):
    stream = clips.bottom_field_first
    assert media.md5(decode(uml, client, tmp_path, stream)) == \
        media.md5(media.decode(stream))


@pytest.mark.full
@each_release
@pytest.mark.parametrize("client", ENCODERS)
def test_single_planar_api(boot, release, clips, tmp_path, client):
    guest = boot("uml", "multiplanar=0", clients=release)
    assert encode(guest, client, tmp_path, clips.raw.read_bytes(),
                  width=WIDTH, height=HEIGHT, bitrate=1_000_000) > 35
    assert media.md5(decode(guest, client, tmp_path, clips.high)) == \
        media.md5(media.decode(clips.high))


@pytest.mark.full
@each_release
def test_v4l2_ctl_waits_for_a_slow_drain(boot, release, clips, tmp_path):
    """It takes half a second of silence after STOP for the end."""
    guest = boot("uml", "latency_ms=1200", clients=release)
    assert encode(guest, "v4l2-ctl", tmp_path,
                  clips.raw.read_bytes()[:2 * FRAME_SIZE], width=WIDTH,
                  height=HEIGHT, bitrate=1_000_000) > 30
    assert media.md5(decode(guest, "v4l2-ctl", tmp_path, clips.high)) == \
        media.md5(media.decode(clips.high))
