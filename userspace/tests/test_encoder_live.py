# SPDX-License-Identifier: GPL-2.0
"""For live use: no delay, slices, intra refresh, delimiters and headers."""
import numpy as np
import pytest
from decoding import DAMAGED
from encoder_stream import run_ffmpeg
from encoder_support import (black, cuts, full, mosaic, noise, rows, scenery,
                             slow, speckle, swirl, text, texture, video)
from streamgen.bits import DELIMITER, PPS, SPS

pytest_plugins = "encoder_fixture"

SIZE = 176, 144
SMALL = 80, 64


@pytest.mark.parametrize("preset", range(4))
@pytest.mark.parametrize("settings", (
    "", "threads=4 workers=4 rate_mode=3 bitrate=100000 bframes=3"))
def test_low_delay_is_one_in_and_one_out(client, preset, settings):
    session = client(f"preset={preset} low_delay=1 {settings} create" +
                     12 * " code", video(cuts, *SMALL, 12), SMALL)
    assert [(packet.cookie, packet.sent) for packet in session.packets] == [
        (n, n + 1) for n in range(12)]
    assert session.checked().sps["max_num_reorder_frames"] == 0


@pytest.mark.parametrize("threads", (1, 8))
@pytest.mark.parametrize("lookahead, bframes", (
    (0, 0), (0, 3), (10, 3), (60, 16)))
def test_the_delay_is_no_more_than_the_lookahead(client, lookahead, bframes,
                                                 threads):
    session = client(f"lookahead={lookahead} bframes={bframes} "
                     f"threads={threads} create count=80 feed finish",
                     video(scenery, 32, 32, 80), (32, 32))
    assert len(session.packets) == 80
    assert max(packet.sent - n - 1 for n, packet in
               enumerate(session.packets)) <= max(lookahead, bframes)


def test_threads_add_no_slices(encode):
    stream = encode(video(swirl, *SIZE, 6), SIZE, "--threads 8")
    assert {len(picture.slices) for picture in stream.pictures} == {1}


@pytest.mark.parametrize("options", ("", slow("--profile baseline")))
@pytest.mark.parametrize("count", (1, 7, 11, slow(98), slow(500)))
def test_slices_by_count(encode, count, options):
    stream = encode(video(scenery, *SIZE, 6), SIZE,
                    f"--slice-mbs {count} {options}")
    whole, rest = divmod(99, count)
    for picture in stream.pictures:
        assert picture.slice_lengths() == whole * [count] + [rest] * (rest > 0)


def dark_speckle(rng, shape, number):
    """As I_PCM, its runs of zeros need many escapes."""
    return speckle(rng, shape, number) * (rng.random(shape) < 0.6)


@pytest.mark.parametrize("options", ("", "--profile baseline",
                                     slow("--no-cabac --preset slow")))
@pytest.mark.parametrize("kind, rate, limit", (
    (swirl, "--crf 26", 300), (dark_speckle, "--qp 0", 1400),
    slow(text, "--bitrate 1M --cbr", 600), slow(scenery, "--qp 30", 100),
    slow(noise, "--qp 10", 1200), full(mosaic, "--crf 10", 700)))
def test_slices_by_bytes(encode, kind, rate, limit, options):
    stream = encode(video(kind, *SIZE, 6), SIZE,
                    f"--slice-bytes {limit} {rate} {options}")
    assert max(len(unit.data) for picture in stream.pictures
               for unit in picture.slices) <= limit
    closed = [len(unit.data) for picture in stream.pictures
              for unit in picture.slices[:-1]]
    assert closed and np.mean(closed) > 0.6 * limit


@pytest.mark.parametrize("options", ("--crf 10", "--qp 0 --profile baseline"))
def test_a_slice_holds_its_limit_against_one_large_macroblock(encode, options):
    stream = encode(video(noise, *SMALL, 3), SMALL,
                    f"--slice-bytes 100 {options}")
    assert max(len(unit.data) for picture in stream.pictures
               for unit in picture.slices) <= 100


def test_both_limits_on_slices_hold_together(encode):
    stream = encode(video(swirl, *SIZE, 6), SIZE,
                    "--crf 20 --slice-bytes 400 --slice-mbs 20")
    assert max(max(p.slice_lengths()) for p in stream.pictures) == 20
    assert 300 < max(len(unit.data) for picture in stream.pictures
                     for unit in picture.slices) <= 400


def criss_cross(rng, shape, number):
    """Quarters that move four ways, to tempt vectors across the band."""
    y, x = np.indices(shape)
    way_x = np.where(y < shape[0] // 2, 2.5, -2.5)
    way_y = np.where(x < shape[1] // 2, 1.5, -1.5)
    return texture(shape, 0)[(y + way_y * number).astype(int) % shape[0],
                             (x + way_x * number).astype(int) % shape[1]]


def recovery_points(stream):
    """{picture: the first picture that is exact for one who joins there}"""
    return {picture.number: picture.number + unit["recovery_frame_cnt"]
            for picture in stream.shown[1:] for unit in picture.units
            if "recovery_frame_cnt" in unit}


def decodings(encode, pictures):
    data = b"".join(picture.data for picture in pictures)
    theirs, _ = run_ffmpeg(data, "-v quiet -flags2 showall",
                           "-fps_mode passthrough -f rawvideo -")
    return [rows(frames, SIZE) for frames in
            (theirs, encode.decoder(data, status=(0, DAMAGED)))]


@pytest.fixture(params=(
    (5, "--low-delay"), (9, "--profile baseline --preset fast --qp 20"),
    slow((2, "--preset slow --partitions all --crf 30")),
    slow((16, "--low-delay --preset fastest --bitrate 200k --cbr")),
    slow((4, "--slice-mbs 7 --qp 40")), full((3, "--slice-bytes 300")),
    full((30, "--crf 35"))), ids=lambda case: "%d %s" % case)
def refreshed(request, encode):
    cycle, options = request.param
    stream = encode(video(criss_cross, *SIZE, 4 * cycle + 3), SIZE,
                    f"--intra-refresh {cycle} {options}")
    stream.cycle = cycle
    return stream


def test_one_who_joins_a_refresh_is_exact_after_a_cycle(encode, refreshed):
    cycle, points = refreshed.cycle, recovery_points(refreshed)
    assert refreshed.types == "I" + (4 * cycle + 2) * "P"
    assert len(points) >= 3 and set(np.diff(list(points))) == {cycle}
    for start in list(points)[:2]:
        assert points[start] <= start + cycle
        wanted = rows(refreshed.frames, SIZE)[points[start]:]
        for frames in decodings(encode, refreshed.pictures[start:]):
            assert np.array_equal(frames[-len(wanted):], wanted)


def test_a_refresh_heals_a_lost_picture(encode, refreshed):
    start, exact = list(recovery_points(refreshed).items())[1]
    wanted = rows(refreshed.frames, SIZE)
    pictures = refreshed.pictures[:start - 1] + refreshed.pictures[start:]
    for frames in decodings(encode, pictures):
        assert not np.array_equal(frames[start - len(wanted)], wanted[start])
        assert np.array_equal(frames[exact - len(wanted):], wanted[exact:])


def test_a_refresh_needs_no_key_frame_but_obeys_a_forced_one(encode):
    stream = encode(video(cuts, *SMALL, 300), SMALL,
                    "--intra-refresh 5 --key-frames 13")
    assert stream.keys == [0, 13]


@pytest.mark.parametrize("options", ("--gop 5", "--intra-refresh 4",
                                     slow("--slice-mbs 3 --low-delay")))
def test_each_picture_begins_with_a_delimiter(encode, options):
    # Table 7-5: the slice types that each value allows.
    allowed = "I", "IP", "IPB", "", "", "I", "IP", "IPB"
    stream = encode(video(scenery, *SMALL, 12), SMALL, f"--aud {options}")
    for picture in stream.pictures:
        first, *others = picture.units
        assert first.kind == DELIMITER
        assert picture.type in allowed[first["primary_pic_type"]]
        assert DELIMITER not in [unit.kind for unit in others]


def test_there_are_no_delimiters_or_filler_unasked(encode):
    stream = encode(video(black, *SMALL, 12), SMALL, "--bitrate 1M --cbr")
    assert set(stream.syntax("nal_unit_type")) <= {1, 5, 6, 7, 8}
    assert len(stream) < 1000


def with_headers(stream):
    return [picture.number for picture in stream.shown
            if {SPS, PPS} <= {unit.kind for unit in picture.units}]


@pytest.mark.parametrize("options", ("--gop 5", "--intra-refresh 4"))
def test_headers_repeat_wherever_decoding_can_start(encode, options):
    frames = video(scenery, *SMALL, 12)
    stream = encode(frames, SMALL, options)
    starts = sorted({*stream.keys, *recovery_points(stream)})
    assert len(starts) >= 3 and with_headers(stream) == starts
    once = encode(frames, SMALL, f"{options} --no-repeat-headers")
    assert with_headers(once) == [0]
