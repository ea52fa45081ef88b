# SPDX-License-Identifier: GPL-2.0
"""Strict mode: each allowance is gone, and each breach is logged."""
import errno
import select

import pytest

from . import annexb, media, strict
from .media import FRAMES, HEIGHT, WIDTH

# What a client sees by default and when strict, and how its log lines begin.
CASES = {
    strict.allocate_without_a_format: (
        None, None, "REQBUFS before S_FMT has chosen the coded format on OUT"),
    strict.allocate_without_a_raw_format: (
        None, None, "CREATE_BUFS before S_FMT has chosen the raw format"),
    strict.set_formats_backwards: (
        0, errno.EBUSY, "REQBUFS without G_FMT or S_FMT on OUTPUT",
        "S_FMT on CAPTURE while buffers are allocated"),
    strict.start_without_an_interval: (None, None, "STREAMON before S_PARM"),
    strict.allocate_before_the_event: (
        None, None, "REQBUFS on CAPTURE before the source change event"),
    strict.queue_without_padding: (
        0, errno.EINVAL, "QBUF of a frame with 6144 bytes in plane 0, where "
        "the format has 12288"),
    strict.queue_without_a_size: (0, 0, "QBUF on OUTPUT with bytesused 0"),
    strict.set_up_capture_first: (
        None, None, "CREATE_BUFS on CAPTURE before OUTPUT has buffers",
        "STREAMON with fewer CAPTURE buffers than the 2"),
    strict.start_with_capture_off: (
        None, None, "START after a source change while CAPTURE is off"),
    strict.stop_with_flags: (0, 0, "STOP with the flags 0x1"),
    strict.stop_again_after_an_abort: (0, 0),
    strict.set_the_decoders_crop: (0, errno.EINVAL, "S_SELECTION of CROP"),
    strict.stop_before_capture_streams: (
        True, False, "STOP while CAPTURE is not streaming"),
    strict.start_before_last_is_taken: (
        0, errno.EBUSY, "START during a drain"),
    strict.restart_capture_blindly: (
        "awaiting capture", "coding", "STREAMOFF on CAPTURE after a source",
        "STREAMON without G_FMT or S_FMT on CAPTURE"),
    strict.keep_buffers_that_are_too_small: (
        (b"", True), (b"", True), "decoding was resumed with a CAPTURE buffer "
        "below the format's 55296 bytes"),
    strict.swap_a_capture_dma_buf: (
        None, None, "QBUF gives CAPTURE buffer 0 another dma-buf"),
    strict.stream_capture_from_the_start: (False, True),
    strict.cut_a_drain_short: ((5, False), (0, True)),
    strict.poll_before_anything_is_queued: ([], [select.POLLERR]),
    strict.probe_colours: (errno.EINVAL, 0),
}


@pytest.fixture
def paths(clips):
    return {"baseline": clips.baseline, "resizing": clips.resizing}


@pytest.mark.parametrize("scenario", CASES, ids=lambda case: case.__name__)
def test_allowances_and_breaches(native_guest, paths, scenario):
    lenient, by_the_book, *beginnings = CASES[scenario]
    assert native_guest.call(strict.watch, scenario, 0, paths) == (lenient, [])
    result, log = native_guest.call(strict.watch, scenario, 1, paths)
    assert result == by_the_book
    assert len(log) == len(beginnings), log
    assert all(map(str.startswith, log, beginnings)), log


def test_a_client_by_the_book_is_left_alone(guest, clips, paths):
    landscape = media.decode(clips.baseline)
    decoded = landscape + media.decode(clips.portrait) + landscape
    assert guest.call(strict.watch, strict.keep_the_rules, 1, paths) == \
        (([3 * FRAMES, 5] * 2, media.md5(2 * decoded)), [])


@pytest.mark.parametrize("cut", [annexb.nal_units, annexb.chunks])
def test_end_mark_starts_a_drain(native_guest, paths, cut):
    assert [native_guest.call(strict.watch, strict.send_an_end_mark, value,
                              paths, cut) for value in (0, 1)] == \
        [([FRAMES, FRAMES], []), ([FRAMES, 0, FRAMES], [])]


def test_the_tool_keeps_the_rules(boot, clips, tmp_path):
    log = boot("uml", "strict=1").shell(f"""
        kavc encode {clips.raw} --size {WIDTH}x{HEIGHT} --device $KAVC_ENC \
            -o out.264
        kavc decode {clips.resizing} --device $KAVC_DEC -o out.yuv
        dmesg""", tmp_path).stdout
    assert "kavc-encoder is" in log and "strict:" not in log
    landscape = media.decode(clips.baseline)
    assert media.md5((tmp_path / "out.yuv").read_bytes()) == \
        media.md5(landscape + media.decode(clips.portrait) + landscape)
