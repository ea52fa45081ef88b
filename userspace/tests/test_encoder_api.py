# SPDX-License-Identifier: GPL-2.0
"""codec/include/encoder.h, driven by encoder_client.c."""
from errno import EAGAIN, EINVAL, ENODATA, ENOMEM, EOPNOTSUPP, EPIPE
from itertools import count

import pytest
from encoder_fixture import CLIENT_SIZE
from encoder_support import (checkerboard, label, mosaic, noise, scenery, slow,
                             speckle, swirl, video)

pytest_plugins = "encoder_fixture"

CALM = video(scenery, *CLIENT_SIZE, 40)
CONSTANT_QP = "rate_mode=0 qp_i=20 qp_p=22 qp_b=24"
DELAYED = "bframes=3 lookahead=8"
MAX_HELD = 62


def expect(client, settings, *steps):
    """Each step is a name, or that and the error that it gives."""
    steps = [(step, 0) if isinstance(step, str) else step for step in steps]
    session = client(" ".join([settings, *(name for name, _ in steps)]), CALM)
    assert session.errors == [error for _, error in steps]
    return session


def test_low_delay_holds_two_pictures_at_most(client):
    session = expect(
        client, "low_delay=1", "create", ("receive", ENODATA),
        ("recon", EINVAL), "release", "send", "send", ("send", EAGAIN),
        "receive", "receive", "recon", ("send", EAGAIN), "release",
        ("recon", EINVAL), "release", "receive", "release",
        ("receive", ENODATA), "code")
    assert [packet[:3] for packet in session.packets] == [
        (0, "I", 1), (0, "I", 1), (1, "P", 0), (2, "P", 0)]


@pytest.mark.parametrize("settings", ("low_delay=1", DELAYED))
def test_a_drain_ends_once_and_the_stream_goes_on(client, settings):
    session = expect(
        client, settings, "create", "send", "drain", ("send", EAGAIN),
        "receive", "release", ("send", EAGAIN), ("receive", EPIPE),
        ("receive", ENODATA), "send", "finish")
    assert [packet[:3] for packet in session.packets] == [
        (0, "I", 1), (1, "P", 0)]


def test_a_drain_of_nothing_ends_at_once(client):
    expect(client, DELAYED, "create", "drain", "drain", ("receive", EPIPE),
           ("receive", ENODATA), "finish")


@pytest.mark.parametrize("pace", (0, 1))
def test_each_drain_gives_every_picture_sent(client, pace):
    lengths = 1, 2, 3, 4, 5, 11, 14
    session = client(f"{DELAYED} pace={pace} create" + "".join(
        f" count={length} feed finish" for length in lengths), CALM)
    stream = session.checked()
    assert stream.keys == [0] and "B" in stream.types
    for end in (sum(lengths[:n + 1]) for n in range(len(lengths))):
        assert sorted(p.cookie for p in session.packets[:end]) == [*range(end)]
        assert session.packets[end - 1].sent == end


def test_cookies_follow_their_pictures_out_of_order(client):
    session = client(f"{DELAYED} create count=20 feed finish", CALM)
    session.checked()
    cookies = [packet.cookie for packet in session.packets]
    assert cookies != sorted(cookies) == list(range(20))


@pytest.mark.parametrize("at", ([1], [2], [3, 4], [5, 7], [6, 19]), ids=str)
def test_a_forced_key_picture_ends_a_run_of_b_pictures(client, at):
    session = client(f"{DELAYED} create count=1" + "".join(
        f" flags={int(n in at)} feed" for n in range(20)) + " finish", CALM)
    assert session.checked().keys == session.keys == [0, *at]
    assert all(session.packets[n].cookie == n for n in at)


def test_no_more_pictures_are_held_than_promised(client):
    session = client("lookahead=60 bframes=16 threads=32 pace=1 create "
                     "count=150 feed finish", video(swirl, 16, 16, 150),
                     (16, 16))
    session.checked()
    assert max(packet.sent - n
               for n, packet in enumerate(session.packets)) <= MAX_HELD


@pytest.mark.parametrize("fault", ("picture_width=94", "flags=2"))
def test_a_wrong_picture_is_refused(client, fault):
    session = client(f"create {fault} send picture_width=0 flags=0 send "
                     "finish")
    assert session.errors == [0, EINVAL, 0, 0] and session.keys == [0]


@pytest.mark.parametrize("workers", (1, 3))
@pytest.mark.parametrize("ending", ("count=3 feed", "count=20 feed",
                                    "count=20 feed drain receive"))
def test_destroying_in_the_middle_of_the_work(client, ending, workers):
    """The host aborts if anything is left allocated."""
    session = client(f"{DELAYED} threads=3 workers={workers} pace=1 create "
                     f"{ending}")
    assert set(session.errors) == {0}


@pytest.mark.parametrize("setting, error, cause", (
    ("width=14", EINVAL, "width 14 is below the limit of 16"),
    ("height=4098", EINVAL, "height 4098 is above the limit of 4096"),
    ("width=17", EINVAL, "17x80 is odd"),
    ("width=4096 height=2306", EINVAL, "4096x2306 is above the limit"),
    ("threads=0", EINVAL, "thread count 0"),
    ("fps=0", EINVAL, "frame rate 0/1"),
    ("aspect_num=4", EINVAL, "aspect 4:0"),
    ("level=33", EINVAL, "level 3.3"),
    ("rate_mode=0 qp_p=52", EINVAL, "52 is above the limit of 51"),
    ("rate_mode=0 qp_b=52", EINVAL, "52 is above the limit of 51"),
    ("crf=52", EINVAL, "52 is above the limit of 51"),
    ("rate_mode=4", EINVAL, "rate mode 4"),
    ("rate_mode=1 bitrate=999", EINVAL, "999 is below the limit of 1000"),
    ("rate_mode=3 bitrate=800000001", EINVAL, "above the limit of 800000000"),
    ("rate_mode=3 vbv_size=999", EINVAL, "999 is below the limit of 1000"),
    ("max_bitrate=999", EINVAL, "999 is below the limit of 1000"),
    ("qp_min=31 qp_max=30", EINVAL, "31 is above the limit of 30"),
    ("refs=17", EINVAL, "17 is above the limit of 16"),
    ("bframes=17", EINVAL, "17 is above the limit of 16"),
    ("lookahead=61", EINVAL, "61 is above the limit of 60"),
    ("slice_bytes=99", EINVAL, "99 is below the limit of 100"),
    ("intra_refresh=1025", EINVAL, "1025 is above the limit of 1024"),
    ("partitions=0", EINVAL, "partition mask 0"),
    ("search_range=0", EINVAL, "search range 0"),
    ("effort=4", EINVAL, " 4 "),
    ("profile=3", EINVAL, "profile 3"),
    ("codec=5", EOPNOTSUPP, "codec 5")))
def test_refusal(client, setting, error, cause):
    session = client(f"{setting} create")
    assert session.errors == [error]
    assert cause in session.causes[0]


@pytest.mark.parametrize("settings", (
    "low_delay=1 refs=2", f"{DELAYED} threads=3 rate_mode=3 slice_bytes=500"))
def test_any_allocation_may_fail_and_none_comes_later(client, settings):
    """The host aborts if anything is left allocated."""
    for n in count(1):
        errors = client(f"{settings} failing_alloc={n} create", CALM).errors
        if errors != [ENOMEM]:
            break
    assert n > 5
    client(f"{settings} failing_alloc={n} create count=12 feed slice_mbs=2 "
           "slice_bytes=200 effort=3 reconfigure feed finish", CALM).checked()


@pytest.mark.parametrize("settings", (
    "profile=0", "profile=2", "slice_mbs=1 delimiters=1 refs=16 gop=3"))
@pytest.mark.parametrize("kind, size", (
    (noise, (16, 16)), (speckle, (4096, 32)), slow(noise, (4096, 32)),
    slow(checkerboard, (16, 16))), ids=label)
def test_no_packet_exceeds_the_bound(client, kind, size, settings):
    session = client(f"rate_mode=0 qp_i=0 qp_p=0 qp_b=0 {settings} create "
                     "count=4 feed finish", video(kind, *size, 4), size)
    assert len(session.packets) == 4
    assert all(packet.size <= packet.bound for packet in session.packets)


@pytest.mark.parametrize("threads", (2, slow(3), slow(5), 32))
def test_the_order_of_tasks_changes_no_byte(client, threads):
    size = 320, 160
    frames = video(mosaic, *size, 2) + video(scenery, *size, 8)
    script = "rate_mode=3 bitrate=500000 create count=10 feed finish"
    wanted = client(f"preset=2 {script}", frames, size).packets
    for seed in range(1, 5):
        assert wanted == client(
            f"preset=2 threads={threads} workers={seed % 3 + 1} "
            f"shuffle={seed} {script}", frames, size).packets


@pytest.mark.parametrize("settings", ("low_delay=1", DELAYED))
def test_a_change_applies_from_the_next_picture_sent(client, settings):
    session = client(f"{settings} {CONSTANT_QP} pace=1 create count=10 feed "
                     "qp_p=32 qp_b=34 reconfigure feed finish", CALM)
    stream = session.checked()
    wanted = [{"I": 20, "P": 22, "B": 24}[kind] + 10 * (n >= 10)
              for n, kind in enumerate(stream.types)]
    assert [packet.qp for packet in sorted(session.packets)] == wanted
    assert [{mb.qp for mb in mbs} for mbs in stream.macroblocks()] == [
        {qp} for qp in wanted]


@pytest.mark.parametrize("change, error", (
    ("qp_p=40 qp_b=99", EINVAL), ("profile=0 cabac=0 transform8=0", 0),
    ("refs=9 bframes=0 lookahead=30 low_delay=1 weighted=0", 0),
    ("threads=7 frame_skip=1 intra_refresh=3", 0)))
def test_a_refused_or_fixed_parameter_changes_nothing(client, change, error):
    start = f"{DELAYED} {CONSTANT_QP} create count=10 feed"
    session = client(f"{start} {change} reconfigure feed finish", CALM)
    assert session.errors == [0, 0, error, 0, 0]
    assert session.packets == client(f"{start} feed finish", CALM).packets


@pytest.mark.parametrize("settings", (slow("low_delay=1"), DELAYED))
@pytest.mark.parametrize("change, keys", (
    ("gop=8", [0, 8]), ("gop=1", [0, *range(6, 12)]),
    ("partitions=64 effort=3 tune_psnr=1 slice_mbs=4 crf=30", [0]),
    ("rate_mode=1 bitrate=50000", [0]),
    ("rate_mode=1 bitrate=5000000", [0, 6]), ("fps=25", [0, 6]),
    ("level=40", [0, 6]), ("aspect_num=40 aspect_den=33", [0, 6])))
def test_only_new_headers_force_a_key_picture(client, settings, change, keys):
    session = client(f"{settings} create count=6 feed {change} reconfigure "
                     "feed finish", CALM)
    assert session.checked().keys == session.keys == keys


@pytest.mark.parametrize("repeat, scales", ((1, [60, 60, 20]), (0, [60, 20])))
def test_headers_repeat_only_when_asked_or_new(client, repeat, scales):
    session = client(f"repeat_headers={repeat} gop=2 create count=3 feed "
                     "fps=10 reconfigure count=1 feed finish")
    assert session.checked().syntax("time_scale") == scales


def test_aspect_and_level_reach_the_stream(client):
    sps = client("aspect_num=80 aspect_den=66 level=31 create send "
                 "finish").checked().sps
    assert [sps[name] for name in
            ("sar_width", "sar_height", "level_idc")] == [40, 33, 31]
