# SPDX-License-Identifier: GPL-2.0
"""The decoder node's side of the stateful interface."""
import errno
import signal

import pytest

from . import annexb, media, scenarios, v4l2
from .media import FRAME_SIZE, FRAMES, HEIGHT, WIDTH


def reference(path):
    """The MD5 of each frame, according to FFmpeg."""
    data = media.decode(path)
    return [media.md5(data[start:start + FRAME_SIZE])
            for start in range(0, len(data), FRAME_SIZE)]


def md5s(frames):
    return [frame.md5 for frame in frames]


def test_one_access_unit_gives_one_frame(guest, clips):
    frames, rest = guest.call(scenarios.decode_in_lockstep, clips.baseline)
    assert md5s(frames) == reference(clips.baseline)
    assert not rest
    assert [frame.timestamp for frame in frames] == [*range(1, FRAMES + 1)]
    assert [frame.flags & (v4l2.KEYFRAME | v4l2.PFRAME) for frame in frames] \
        == [v4l2.KEYFRAME, v4l2.PFRAME, v4l2.PFRAME, v4l2.PFRAME] * 3


def test_reordered_frames_keep_their_timestamps(guest, clips):
    _, frames = guest.call(scenarios.decode, clips.high)
    timestamps = [frame.timestamp for frame in frames]
    assert md5s(frames) == reference(clips.high)
    assert timestamps != sorted(timestamps) == [*range(1, FRAMES + 1)]


def test_display_delay_of_0_gives_decoding_order(uml, clips):
    frames, rest = uml.call(scenarios.decode_in_lockstep, clips.high,
                            {"Display Delay Enable": 1, "Display Delay": 0})
    assert not rest
    assert [frames[place].md5 for place, _ in media.pictures(clips.high)] == \
        reference(clips.high)


def test_nv12(guest, clips):
    digest, _ = guest.call(scenarios.decode, clips.baseline,
                           pixelformat=b"NV12")
    assert digest == media.md5(media.decode(clips.baseline, "-pix_fmt",
                                            "nv12"))


def test_exported_buffers(guest, clips):
    digest = guest.call(scenarios.decode_through_exported_buffers,
                        clips.baseline)
    assert digest == media.md5(media.decode(clips.baseline))


def test_stream_goes_on_after_each_drain(guest, clips):
    rounds = guest.call(scenarios.decode_with_drains, clips.baseline)
    assert [len(frames) for frames in rounds] == [3] * 4
    assert md5s(sum(rounds, [])) == reference(clips.baseline)


def test_seek_keeps_parameter_sets(guest, clips):
    frames = guest.call(scenarios.decode_with_seek, clips.baseline, 8)
    assert md5s(frames) == reference(clips.baseline)[8:]


@pytest.mark.parametrize("cut", [annexb.access_units, annexb.chunks])
def test_source_change(guest, clips, cut):
    digest, frames = guest.call(scenarios.decode, clips.resizing, cut)
    landscape = media.decode(clips.baseline)
    assert [frame.size for frame in frames[::FRAMES]] == \
        [(WIDTH, HEIGHT), (136, 328), (WIDTH, HEIGHT)]
    assert digest == media.md5(landscape + media.decode(clips.portrait) +
                               landscape)


def test_stream_is_described(uml, clips):
    controls, fields = uml.call(scenarios.describe, clips.tagged)
    assert controls == [9, 16, 9, 40, 33]
    bt2020, smpte2084, bt2020_matrix, full_range = 10, 7, 6, 1
    assert fields == [WIDTH, 144, bt2020, smpte2084, bt2020_matrix, full_range]


def test_field_order(uml, clips):
    for clip, field in ((clips.bottom_field_first, v4l2.FIELD_INTERLACED_BT),
                        (clips.baseline, v4l2.FIELD_NONE)):
        _, frames = uml.call(scenarios.decode, clip)
        assert md5s(frames) == reference(clip)
        assert {frame.field for frame in frames} == {field}


def test_damage_is_flagged_until_the_next_key_frame(guest, clips, tmp_path):
    units = annexb.access_units(clips.baseline.read_bytes())
    units[5] = units[5][:len(units[5]) // 2]
    damaged = tmp_path / "damaged.264"
    damaged.write_bytes(b"".join(units))
    _, frames = guest.call(scenarios.decode, damaged)
    assert [number for number, frame in enumerate(frames)
            if frame.flags & v4l2.ERROR] == [5, 6, 7]
    assert md5s(frames[8:]) == reference(clips.baseline)[8:]


@pytest.mark.parametrize("clip, good_frames",
                         [("ten_bit", 0), ("turning_ten_bit", FRAMES)])
def test_unsupported_stream_fails_and_the_session_recovers(guest, clips, clip,
                                                           good_frames):
    errors, before, after = guest.call(scenarios.decode_after_failure,
                                       getattr(clips, clip), clips.baseline)
    assert errors == [errno.EIO] * 3
    assert md5s(before) == reference(clips.baseline)[:good_frames]
    assert md5s(after) == reference(clips.baseline)


def test_sessions_side_by_side(guest, clips):
    streams = [clips.baseline, clips.high, clips.portrait] * 2
    encoding = (scenarios.encode, clips.raw, WIDTH, HEIGHT)
    alone = guest.call(*encoding)
    results = guest.call(scenarios.side_by_side,
                         [(scenarios.decode, path) for path in streams] +
                         [encoding] * 2)
    assert [digest for digest, _ in results[:-2]] == \
        [media.md5(media.decode(path)) for path in streams]
    for packets in results[-2:]:
        assert [p.data for p in packets] == [p.data for p in alone]


def test_interruptions_leave_a_healthy_session_exact(guest, clips):
    interrupt = (scenarios.interrupt, clips.high, clips.raw, WIDTH, HEIGHT,
                 5 if guest.emulated else 40)
    (digest, _), *_ = guest.call(
        scenarios.side_by_side,
        [(scenarios.decode, clips.high, annexb.chunks), interrupt, interrupt])
    assert digest == media.md5(media.decode(clips.high))


def test_killed_clients(guest, clips):
    assert guest.call(scenarios.kill_clients, clips.high, 10) == \
        [-signal.SIGKILL] * 10
