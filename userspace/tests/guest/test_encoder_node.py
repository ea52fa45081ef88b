# SPDX-License-Identifier: GPL-2.0
"""The encoder node's side of the stateful interface."""
import errno
import random

import pytest

from . import annexb, media, scenarios, v4l2
from .media import FRAMES, HEIGHT, WIDTH
from .scenarios import CONSTANT_QP, DELAYED


@pytest.fixture
def clip(clips):
    return clips.raw, WIDTH, HEIGHT


def stream(packets):
    return b"".join(packet.data for packet in packets)


def save(packets, folder):
    path = folder / "out.264"
    path.write_bytes(stream(packets))
    return path


def timestamps(packets):
    return sorted(packet.timestamp for packet in packets)


def key_frames(packets):
    """Their positions. Each must be flagged, and bring its headers."""
    positions = []
    for position, packet in enumerate(packets):
        kinds = [annexb.nal_type(u) for u in annexb.nal_units(packet.data)]
        if packet.flags & v4l2.KEYFRAME:
            assert kinds == [annexb.SPS, annexb.PPS, 5]
            positions.append(position)
        else:
            assert kinds == [1]
    return positions


def test_controls_change_in_mid_stream(guest, clip, tmp_path):
    before, after, refused = guest.call(scenarios.encode_with_new_qp, *clip,
                                        45)
    assert len(stream(after[1:])) < len(stream(before[1:])) / 2
    assert refused == errno.EBUSY
    assert len(media.decode(save(before + after, tmp_path))) == \
        2 * FRAMES * media.FRAME_SIZE


def test_buffers_hold_the_largest_frames(native_guest):
    controls = {**CONSTANT_QP, "H264 I-Frame QP Value": 0,
                "H264 P-Frame QP Value": 0}
    packets = native_guest.call(scenarios.encode_noise_in_lockstep, 320, 240,
                                2, controls)
    assert min(len(packet.data) for packet in packets) > 320 * 240
    assert not any(packet.flags & v4l2.ERROR for packet in packets)


@pytest.mark.parametrize("controls", [CONSTANT_QP, DELAYED],
                         ids=["low delay", "delayed"])
def test_drain_restart_and_reset(guest, clip, tmp_path, controls):
    first, resumed, reset = guest.call(scenarios.encode_with_drains, *clip,
                                       controls)
    assert len(first) == len(resumed) == FRAMES
    assert key_frames(first + resumed) == [0]
    assert stream(reset) == stream(first)
    assert media.psnr(media.decode(save(first + resumed, tmp_path)),
                      clip[0].read_bytes() * 2) > 35


@pytest.mark.parametrize("controls, repeats", [
    ({"Video B Frames": 2}, 1), ({"Video B Frames": 3}, 4),
    ({"Video B Frames": 16, "Lookahead": 60, "Video GOP Size": 0}, 1000)])
def test_buffers_describe_their_own_frames(native_guest, tmp_path, controls,
                                           repeats):
    count, source = 200, tmp_path / "in.yuv"
    media.ffmpeg("-f", "lavfi", "-i", "testsrc=size=64x48", "-frames:v", count,
                 "-pix_fmt", "yuv420p", source)
    stamps = [{"timestamp": n // repeats, "userbits": n,
               "flags": (v4l2.TIMECODE if n % 3 else 0) |
               (v4l2.START_OF_EXPOSURE if n % 2 else 0)} for n in range(count)]
    packets = native_guest.call(scenarios.encode_with_stamps, source, 64, 48,
                                controls, stamps)

    types = {"I": v4l2.KEYFRAME, "P": v4l2.PFRAME, "B": v4l2.BFRAME}
    judged = sum(types.values()) | v4l2.TIMECODE | v4l2.START_OF_EXPOSURE
    pictures = media.pictures(save(packets, tmp_path))
    assert "B" in dict(pictures).values()
    for stamp, (place, kind) in zip(stamps, pictures, strict=True):
        packet = packets[place]
        assert packet.timestamp == stamp["timestamp"]
        assert packet.flags & judged == stamp["flags"] | types[kind]
        if packet.flags & v4l2.TIMECODE:
            assert packet.userbits == stamp["userbits"]


@pytest.mark.parametrize("controls", [
    {"Preset": 3}, {"Video B Frames": 2, "H264 Profile": 1},
    {"Video B Frames": 2, "Intra Refresh Period": 3}], ids=str)
def test_no_delay_without_b_pictures(uml, controls):
    packets = uml.call(scenarios.encode_noise_in_lockstep, 64, 48, 4, controls)
    assert [packet.timestamp for packet in packets] == [1, 2, 3, 4]


def test_skipped_frames_give_no_buffer(native_guest, tmp_path):
    count, source = 30, tmp_path / "in.yuv"
    source.write_bytes(random.Random(0).randbytes(count * media.FRAME_SIZE))
    packets = native_guest.call(
        scenarios.encode, source, WIDTH, HEIGHT,
        controls={"Video Bitrate Mode": 1, "Video Bitrate": 200_000,
                  "H264 Maximum QP Value": 45, "Frame Skip Mode": 2})
    assert 1 < len(packets) < count
    assert len(set(timestamps(packets))) == len(packets) < \
        packets[-1].timestamp
    assert not any(packet.flags & v4l2.ERROR for packet in packets)
    assert len(media.pictures(save(packets, tmp_path))) == len(packets)


def test_stopping_output_gives_the_frames_held(guest, clip, tmp_path):
    flushed, rest = guest.call(scenarios.encode_around_streamoff, *clip,
                               "output")
    assert timestamps(flushed + rest) == [*range(1, 2 * FRAMES + 1)]
    assert media.psnr(media.decode(save(flushed + rest, tmp_path)),
                      clip[0].read_bytes() * 2) > 35


def test_stopping_output_lets_a_drain_finish(native_guest, clip):
    packets = native_guest.call(scenarios.encode_with_drain_cut_short, *clip)
    assert timestamps(packets) == [*range(1, FRAMES + 1)]


def test_stopping_capture_starts_a_new_stream(native_guest, clip):
    _, packets = native_guest.call(scenarios.encode_around_streamoff, *clip,
                                   "capture")
    assert timestamps(packets) == [*range(FRAMES + 1, 2 * FRAMES + 1)]
    assert stream(packets) == stream(
        native_guest.call(scenarios.encode, *clip, controls=DELAYED))


def test_new_size_keeps_the_frames_held(guest, clip):
    frames = scenarios.split_frames(*clip)
    sizes = (WIDTH, HEIGHT), (HEIGHT, WIDTH), (WIDTH, HEIGHT)
    packets = guest.call(scenarios.encode_across_sizes,
                         [(frames, size) for size in sizes], DELAYED)
    assert timestamps(packets) == [*range(1, 3 * FRAMES + 1)]
    assert stream(packets) == b"".join(
        stream(guest.call(scenarios.encode, clip[0], *size, controls=DELAYED))
        for size in sizes)


def test_frames_after_a_lost_one_are_flagged(native_guest, tmp_path):
    grey = bytes([128]) * media.FRAME_SIZE
    noise = random.Random(0).randbytes(media.FRAME_SIZE)
    parts = [([grey[:16 * 24]], (16, 16)),
             ([grey, noise] + [grey] * 40, (WIDTH, HEIGHT))]
    packets = native_guest.call(
        scenarios.encode_across_sizes, parts,
        {**DELAYED, "Video B Frames": 0, "Scene Cuts": 0})
    lost = [packet for packet in packets if packet.flags & v4l2.ERROR]
    assert lost == packets[2:2 + len(lost)] and not lost[0].data
    rest = packets[2 + len(lost):]
    assert rest[0].flags & v4l2.KEYFRAME
    assert media.decode(save(rest, tmp_path)) == grey * len(rest)


def test_fixed_controls_are_held_while_streaming(uml):
    fixed = ["Preset", "Low Delay", "Lookahead", "Weighted Prediction",
             "H264 Profile", "H264 Entropy Mode", "H264 8x8 Transform Enable",
             "Video B Frames", "Frame Skip Mode", "Intra Refresh Period",
             "Number of Intra Refresh MBs"]
    free = ["Video Bitrate Mode", "Video Peak Bitrate", "Constant Quality",
            "H264 CPB Buffer Size", "Slice Partitioning Method", "Scene Cuts"]
    streaming, stopped = uml.call(scenarios.grabbed_controls, fixed + free)
    assert streaming == {**dict.fromkeys(fixed, errno.EBUSY),
                         **dict.fromkeys(free, 0)}
    assert not any(stopped.values())


def test_stride_and_crop_do_not_change_the_stream(guest, clip):
    assert stream(guest.call(scenarios.encode_window, *clip, 6)) == \
        stream(guest.call(scenarios.encode, *clip))


def test_colour_and_aspect_reach_the_stream(uml, clip, tmp_path):
    untagged = media.probe(save(uml.call(scenarios.encode, *clip), tmp_path))
    assert "color_space" not in untagged

    smpte170m, aspect_40_33 = 1, 5
    packets = uml.call(scenarios.encode, *clip, colorspace=smpte170m,
                       controls={"Aspect Ratio VUI Enable": 1,
                                 "VUI Aspect Ratio IDC": aspect_40_33})
    tagged = media.probe(save(packets, tmp_path))
    assert tagged["color_space"] == tagged["color_primaries"] == "smpte170m"
    assert tagged["sample_aspect_ratio"] == "40:33"


def test_wrong_calls_are_refused_and_do_no_harm(guest):
    errors, packets = guest.call(scenarios.refusals)
    assert errors == {"short frame": errno.EINVAL,
                      "format with buffers": errno.EBUSY,
                      "crop while streaming": errno.EBUSY,
                      "other plane API": errno.EINVAL,
                      "other role": errno.ENOTTY}
    assert not packets
