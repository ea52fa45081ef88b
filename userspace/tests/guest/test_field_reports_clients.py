# SPDX-License-Identifier: GPL-2.0
"""Faults that users of GStreamer, FFmpeg and mpv met with other drivers."""
import re
import subprocess

import pytest

from . import media
from .media import FRAME_SIZE, FRAMES, HEIGHT, WIDTH
from .programs import (DECODERS, ENCODERS, FFMPEG, GST_LAUNCH, decode,
                       each_release, full)

pytestmark = each_release


@pytest.fixture
def guest(boot, release):
    return boot("uml", clients=release)


# https://github.com/raspberrypi/linux/issues/3974
def test_gstreamer_encodes_1080p_without_level_caps(guest, tmp_path):
    guest.shell(f"""{GST_LAUNCH} videotestsrc num-buffers=4 ! \
        video/x-raw,width=1920,height=1080,framerate=30/1 ! v4l2h264enc ! \
        filesink location=out.264""", tmp_path)
    assert len(media.pictures(tmp_path / "out.264")) == 4
    assert media.probe(tmp_path / "out.264")["level"] >= 40


def tight_planes(width, height):
    """Unless it is told, rawvideoparse takes lines to be whole words."""
    luma = width * height
    return (f"plane-strides='<{width},{width // 2},{width // 2}>' "
            f"plane-offsets='<0,{luma},{luma * 5 // 4}>'")


# https://github.com/raspberrypi/firmware/issues/1608
@pytest.mark.parametrize("client", ENCODERS)
@pytest.mark.parametrize("width, height", [
    (854, 480), full(720, 576), full(1296, 972), full(1920, 1080)])
def test_any_size_encodes_cleanly(guest, tmp_path, client, width, height):
    frames = media.ffmpeg(*media.pattern(width, height, 3), "-f", "rawvideo",
                          "-")
    (tmp_path / "in.yuv").write_bytes(frames)
    command = ENCODERS[client].format(width=width, height=height,
                                      bitrate=width * height * 10)
    if client == "ffmpeg":
        # Unlike a raw file's, the lines of a filter's frames are padded.
        command = command.replace("out.264", "-vf copy out.264")
    elif client == "gstreamer":
        command = command.replace("framerate=", tight_planes(width, height) +
                                  " framerate=")
    guest.shell(command, tmp_path)

    stream = media.probe(tmp_path / "out.264")
    assert (stream["width"], stream["height"]) == (width, height)
    assert media.worst_plane_psnr(media.decode(tmp_path / "out.264"), frames,
                                  width, height) > 30


# https://github.com/Motion-Project/motion/issues/977
def test_ffmpeg_encodes_raw_files_from_one_memory_plane(guest, clips,
                                                        tmp_path):
    fourccs = {"nv12": "NV12", "yuv420p": "YU12", "yuyv422": "YUYV"}
    inputs = outputs = ""
    for index, name in enumerate(fourccs):
        (tmp_path / name).write_bytes(media.decode(clips.y4m, "-pix_fmt",
                                                   name))
        inputs += f" -f rawvideo -s {WIDTH}x{HEIGHT} -pix_fmt {name} -i {name}"
        outputs += f" -map {index} -c:v h264_v4l2m2m -b:v 4M {name}.264"
    log = guest.shell(f"ffmpeg -nostdin {inputs} {outputs}", tmp_path).stderr

    assert sorted(re.findall(r"requesting formats: output=(\w+)", log)) == \
        sorted(fourccs.values())
    for name in fourccs:
        assert media.worst_plane_psnr(media.decode(tmp_path / f"{name}.264"),
                                      clips.raw.read_bytes(), WIDTH,
                                      HEIGHT) > 30


# https://github.com/raspberrypi/linux/issues/4740
def test_ffmpeg_spaces_key_frames(guest, tmp_path):
    spacings = 1, 2, 30
    outputs = " ".join(f"-map 0 -c:v h264_v4l2m2m -g {gop} -f tee "
                       f"'{gop}.264|[f=framecrc]{gop}.txt'"
                       for gop in spacings)
    source = " ".join(media.pattern(128, 96, 61))
    guest.shell(f"{FFMPEG} {source} {outputs}", tmp_path)

    for gop in spacings:
        keys = [frame % gop == 0 for frame in range(61)]
        assert [kind == "I" for kind in
                media.picture_types(tmp_path / f"{gop}.264")] == keys
        # framecrc prints a packet's flags unless they are just "key frame".
        packets = re.findall("^0,.*", (tmp_path / f"{gop}.txt").read_text(),
                             re.M)
        assert ["F=0x0" not in packet for packet in packets] == keys


# https://github.com/n0rt0nthec4t/homebridge-nest-accfactory/issues/344
@pytest.mark.parametrize("audio", ["aac", full("copy")])
def test_ffmpeg_muxes_late_audio(guest, tmp_path, audio):
    """The muxer holds 2 s of packets. Linux 6.1 has buffers for only 32."""
    rate = 10 if guest.kernel == "stock-6.1" else 30
    media.ffmpeg(*media.pattern(128, 96, 3 * rate, rate=rate), "-itsoffset", 2,
                 "-f", "lavfi", "-i", "sine=duration=1", "-c:v", "libx264",
                 "-c:a", "aac", tmp_path / "in.mkv")
    guest.shell(f"timeout -s KILL 60 {FFMPEG} -i in.mkv -c:v h264_v4l2m2m "
                f"-c:a {audio} out.mp4", tmp_path)
    assert media.psnr(media.decode(tmp_path / "out.mp4"),
                      media.decode(tmp_path / "in.mkv")) > 30


# https://github.com/raspberrypi/linux/issues/7560
@pytest.mark.parametrize("primaries, transfer, matrix, full_range", [
    full("smpte170m", "smpte170m", "smpte170m", "off"),
    full("bt709", "bt709", "bt709", "off"),
    ("bt470bg", "smpte170m", "bt470bg", "off"),
    full("bt470bg", "bt470bg", "bt470bg", "off"),
    full("bt709", "bt709", "bt709", "on"),
    full("smpte170m", "smpte170m", "smpte170m", "on"),
    full("undef", "undef", "undef", "on"),
    ("bt709", "undef", "bt709", "off"),
    full("undef", "undef", "bt709", "off")])
def test_gstreamer_plays_any_colours(guest, tmp_path, primaries, transfer,
                                     matrix, full_range):
    clip = tmp_path / "clip.mp4"
    media.ffmpeg(*media.pattern(128, 96, 4), "-c:v", "libx264", "-x264-params",
                 f"colorprim={primaries}:transfer={transfer}:"
                 f"colormatrix={matrix}:fullrange={full_range}", clip)
    guest.shell(f"""{GST_LAUNCH} filesrc location={clip} ! qtdemux ! \
        h264parse ! v4l2h264dec ! video/x-raw,format=I420 ! \
        filesink location=out.yuv""", tmp_path)
    assert media.md5((tmp_path / "out.yuv").read_bytes()) == \
        media.md5(media.decode(clip))


# Steps through the frames, and seeks once it is past the IDR after its target.
MPV_SCRIPT = """
local targets, index = {%s}, 1
mp.add_periodic_timer(0.01, function()
    local time = mp.get_property_number("time-pos")
    if not time or mp.get_property_bool("seeking") then return end
    if time < targets[index] + 1.5 or time > targets[index] + 2.5 then
        mp.command("frame-step")
    elseif index == #targets then
        mp.command("quit")
    else
        index = index + 1
        mp.commandv("seek", targets[index], "absolute+keyframes")
    end
end)
"""


def checksums(log):
    """The showinfo filter's frames, as pairs of a number and a checksum."""
    return [(round(float(time) * 10), checksum) for time, checksum in
            re.findall(r"pts_time:(\S+) .* checksum:(\w+)", log)]


# https://github.com/mpv-player/mpv/issues/12383
@pytest.mark.full
@pytest.mark.parametrize("targets", [(), (5, 12, 2, 15, 8, 0)],
                         ids=["playing", "seeking"])
def test_mpv_shows_the_right_pictures(guest, clips, tmp_path, targets):
    options = "--untimed"
    if targets:
        (tmp_path / "seek.lua").write_text(
            MPV_SCRIPT % ", ".join(map(str, targets)))
        options += f" --start={targets[0]} --pause --script=seek.lua"
    log = guest.shell(f"""timeout -s KILL 100 mpv --no-config --quiet \
        --hwdec=v4l2m2m-copy --vo=null --vf=lavfi=showinfo \
        --msg-level=ffmpeg=v {options} {clips.seekable}""", tmp_path).stdout
    assert "on card 'kavc-decoder'" in log
    assert re.findall(r"Using (\w+) decoding", log) == ["hardware"]

    expected = checksums(subprocess.run(
        f"ffmpeg -nostdin -nostats -i {clips.seekable} -vf showinfo -f null -",
        shell=True, capture_output=True, text=True).stderr)
    shown = checksums(log)
    assert len(expected) == 200 and set(shown) <= set(expected)
    if not targets:
        assert shown == expected

    # FFmpeg does not flush the node, so old frames come between these runs.
    numbers = iter(number for number, _ in shown)
    for target in targets:
        assert all(number in numbers
                   for number in range(target * 10 + 10, target * 10 + 15))


# https://github.com/jc-kynesim/rpi-ffmpeg/pull/108
@pytest.mark.parametrize("client", DECODERS)
@pytest.mark.parametrize("clip, good_frames", [
    ("ten_bit", 0), full("turning_ten_bit", FRAMES)])
def test_ten_bit_stream_ends_without_a_wrong_frame(guest, clips, tmp_path,
                                                   client, clip, good_frames):
    frames = decode(guest, client, tmp_path, getattr(clips, clip), status=None)
    assert len(frames) <= good_frames * FRAME_SIZE
    assert media.decode(clips.baseline).startswith(frames)


@pytest.mark.full
def test_mpv_fails_on_a_ten_bit_stream(guest, clips, tmp_path):
    result = guest.shell("timeout -s KILL 60 mpv --no-config --vo=null "
                         f"--hwdec=v4l2m2m-copy {clips.ten_bit}", tmp_path,
                         status=2)
    assert "POLLERR" in result.stdout
