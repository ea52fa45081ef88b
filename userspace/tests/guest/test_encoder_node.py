# SPDX-License-Identifier: GPL-2.0
"""The encoder node's side of the stateful interface."""
import errno

import pytest

from . import annexb, media, scenarios, v4l2
from .media import FRAMES, HEIGHT, WIDTH


@pytest.fixture
def clip(clips):
    return clips.raw, WIDTH, HEIGHT


def stream(packets):
    return b"".join(packet.data for packet in packets)


def save(packets, folder):
    path = folder / "out.264"
    path.write_bytes(stream(packets))
    return path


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


@pytest.mark.parametrize("control", ["Video GOP Size", "H264 I-Frame Period"])
@pytest.mark.parametrize("period", [1, 2, 5])
def test_key_frame_period(uml, clip, control, period):
    packets = uml.call(scenarios.encode, *clip, controls={control: period})
    assert key_frames(packets) == [*range(0, FRAMES, period)]


def test_forced_key_frame_is_the_next_one_queued(guest, clip):
    packets = guest.call(scenarios.encode_with_change, *clip, 8,
                         "Force Key Frame", 0)
    assert key_frames(packets) == [0, 8]


def test_controls_change_in_mid_stream(guest, clip, tmp_path):
    before, after, refused = guest.call(scenarios.encode_with_new_qp, *clip,
                                        45)
    assert len(stream(after[1:])) < len(stream(before[1:])) / 2
    assert refused == errno.EBUSY
    assert len(media.decode(save(before + after, tmp_path))) == \
        2 * FRAMES * media.FRAME_SIZE


def test_noise_at_a_low_bitrate_drops_no_frame(native_guest):
    packets = native_guest.call(scenarios.encode_noise_in_lockstep, 720, 576,
                                20, {"Video Bitrate": 100_000})
    assert [(packet.timestamp, packet.sequence) for packet in packets] == \
        [(number + 1, number) for number in range(20)]


def test_buffers_hold_the_largest_frames(native_guest):
    controls = {**scenarios.CONSTANT_QP, "H264 I-Frame QP Value": 0,
                "H264 P-Frame QP Value": 0}
    packets = native_guest.call(scenarios.encode_noise_in_lockstep, 320, 240,
                                2, controls)
    assert min(len(packet.data) for packet in packets) > 320 * 240
    assert not any(packet.flags & v4l2.ERROR for packet in packets)


def test_drain_restart_and_reset(guest, clip, tmp_path):
    first, resumed, reset = guest.call(scenarios.encode_with_drains, *clip)
    assert len(first) == len(resumed) == FRAMES
    assert key_frames(first + resumed) == [0]
    assert stream(reset) == stream(first)
    assert media.psnr(media.decode(save(first + resumed, tmp_path)),
                      clip[0].read_bytes() * 2) > 35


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
