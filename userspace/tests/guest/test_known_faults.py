# SPDX-License-Identifier: GPL-2.0
"""Faults that people met with other drivers, and that take no real client."""
import pytest

from . import interface, known_faults, media, scenarios, v4l2
from .media import FRAMES, HEIGHT, WIDTH
from .test_encoder_node import key_frames, save, stream


def x264(path, size, frames, *options):
    media.ffmpeg("-f", "lavfi", "-i", f"testsrc2=size={size}", "-frames:v",
                 frames, "-c:v", "libx264", *options, path)
    return path


# https://github.com/raspberrypi/linux/issues/6680
def test_noise_at_a_low_bitrate_drops_no_frame(native_guest):
    packets = native_guest.call(scenarios.encode_noise_in_lockstep, 720, 576,
                                100, {"Video Bitrate": 100_000})
    assert [(packet.timestamp, packet.sequence) for packet in packets] == \
        [(number + 1, number) for number in range(100)]
    assert all(packet.data for packet in packets)


# https://github.com/raspberrypi/linux/issues/4740
@pytest.mark.parametrize("control", ["Video GOP Size", "H264 I-Frame Period"])
@pytest.mark.parametrize("period", [1, 2, 30])
def test_key_frame_period(uml, clips, tmp_path, control, period):
    path = tmp_path / "in.yuv"
    path.write_bytes(clips.raw.read_bytes() * 6)
    packets = uml.call(scenarios.encode, path, WIDTH, HEIGHT,
                       controls={control: period})
    assert key_frames(packets) == [*range(0, 6 * FRAMES, period)]


# https://github.com/raspberrypi/linux/issues/3171
def test_forced_key_frame_is_the_next_one_queued(guest, clips):
    packets = guest.call(scenarios.encode_with_change, clips.raw, WIDTH,
                         HEIGHT, 8, "Force Key Frame", 0)
    assert key_frames(packets) == [0, 8]


# https://github.com/raspberrypi/firmware/issues/1612
def test_controls_belong_to_each_open_file(uml, clips):
    clip, bitrates = (clips.raw, WIDTH, HEIGHT), (100_000, 1_000_000)
    (low, high), default = uml.call(known_faults.encode_side_by_side, *clip,
                                    bitrates)
    assert default == 4_000_000 and len(stream(low)) < len(stream(high)) / 2
    assert [stream(low), stream(high)] == [
        stream(uml.call(scenarios.encode, *clip,
                        controls={"Video Bitrate": bitrate}))
        for bitrate in bitrates]


# https://github.com/n0rt0nthec4t/homebridge-nest-accfactory/issues/344
def test_starved_encoder_resumes(native_guest, clips):
    clip = clips.raw, WIDTH, HEIGHT
    starved, packets = native_guest.call(known_faults.starve_and_resume, *clip)
    assert starved.startswith("streaming, 0 waiting, 2 finished")
    assert stream(packets) == \
        stream(native_guest.call(scenarios.encode, *clip))


# https://github.com/raspberrypi/linux/issues/5059
def test_every_drain_gives_every_frame(native_guest, tmp_path):
    landscape, portrait, recoloured = (
        x264(tmp_path / name, size, 30, "-colorspace", colours)
        for name, size, colours in [("a.264", "160x96", "bt709"),
                                    ("b.264", "96x160", "bt709"),
                                    ("c.264", "96x160", "smpte170m")])
    joined = tmp_path / "joined.264"
    joined.write_bytes(portrait.read_bytes() + recoloured.read_bytes())
    paths = [landscape, portrait] * 5 + [recoloured, joined]
    rounds = native_guest.call(known_faults.decode_in_rounds, paths)
    expected = {path: media.decode(path) for path in paths[:2] + [recoloured]}
    expected[joined] = expected[portrait] + expected[recoloured]
    size = 160 * 96 * 3 // 2
    for path, frames in zip(paths, rounds, strict=True):
        assert [frame.md5 for frame in frames] == [
            media.md5(expected[path][start:start + size])
            for start in range(0, len(expected[path]), size)]


def test_every_drain_gives_every_packet(native_guest, tmp_path):
    sizes = [(160, 96), (96, 160)] * 5
    rounds = native_guest.call(known_faults.encode_in_rounds, sizes, 30)
    for size, packets in zip(sizes, rounds, strict=True):
        probed = media.probe(save(packets, tmp_path))
        assert (len(packets), probed["width"], probed["height"]) == (30, *size)


# https://github.com/Gnurou/v4l2r/issues/7
@pytest.mark.parametrize("size", ["16x16", "640x480"])
def test_first_source_change_always_comes(native_guest, tmp_path, size):
    path = x264(tmp_path / "in.264", size, 1)
    assert native_guest.call(known_faults.first_event, path) == \
        ((16, 16), [v4l2.EVENT_SOURCE_CHANGE])


# https://github.com/raspberrypi/linux/pull/4285
def test_setting_the_format_keeps_the_crop(uml, tmp_path):
    path = x264(tmp_path / "in.264", "1920x1080", 1, "-preset", "ultrafast")
    visible = 0, 0, 1920, 1080
    assert uml.call(interface.rectangles, path) == \
        [(1088, (0, 0, 1920, 1088), visible, visible)] * 2


# https://github.com/Elyotna/linux/issues/3
def test_deep_reordering_on_two_buffers(guest, tmp_path):
    path = x264(tmp_path / "in.264", "128x96", 48, "-x264-params",
                "ref=16:bframes=7:b-adapt=0:b-pyramid=normal")
    digest, _ = guest.call(scenarios.decode, path, buffers=2)
    assert digest == media.md5(media.decode(path))


# https://github.com/raspberrypi/linux/issues/7163
def test_stopping_damaged_streams(native_guest, clips):
    digests = native_guest.call(known_faults.stop_damaged_streams, clips.high,
                                200)
    assert set(digests) == {media.md5(media.decode(clips.high))}
