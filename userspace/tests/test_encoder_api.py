# SPDX-License-Identifier: GPL-2.0
"""codec/include/encoder.h, driven by encoder_client.c."""
import subprocess
from collections import namedtuple
from errno import EAGAIN, EINVAL, ENODATA, ENOMEM, EOPNOTSUPP, EPIPE

import pytest
from cli_support import PATIENCE
from encoder_support import (checkerboard, ffmpeg_frames, mosaic, noise,
                             speckle, swirl, syntax, video)

SIZE = 96, 80
Packet = namedtuple("Packet", "cookie type key qp size bound")


class Run:
    def __init__(self, tool, script, frames, size):
        result = subprocess.run(
            [tool.parent / "tests" / "encoder_client", f"width={size[0]}",
             f"height={size[1]}", *script.split()],
            input=frames, capture_output=True, timeout=PATIENCE)
        assert result.returncode == 0, result.stderr
        steps = [line.split(" ", 1)
                 for line in result.stderr.decode().splitlines()]
        self.stream = result.stdout
        self.errors = [int(error) for error, _ in steps]
        self.causes = [text for error, text in steps if error != "0"]
        self.packets = [
            Packet(*(w if w.isalpha() else int(w) for w in text.split()))
            for error, text in steps if error == "0" and text]
        self.keys = [n for n, packet in enumerate(self.packets) if packet.key]


@pytest.fixture
def run(tool):
    def script(text, frames=video(swirl, *SIZE, 8), size=SIZE):
        return Run(tool, text, frames, size)
    return script


def test_one_picture_at_a_time(run):
    steps = (("create", 0), ("receive", ENODATA), ("recon", EINVAL),
             ("release", 0), ("send", 0), ("send", EAGAIN), ("recon", EINVAL),
             ("release", 0), ("receive", 0), ("receive", 0), ("recon", 0),
             ("send", EAGAIN), ("release", 0), ("receive", ENODATA),
             ("code", 0))
    result = run(" ".join(step for step, _ in steps))
    assert result.errors == [error for _, error in steps]
    assert [packet[:3] for packet in result.packets] == [
        (1, "I", 1), (1, "I", 1), (4, "P", 0)]


def test_a_drain_ends_once_and_the_stream_goes_on(run):
    result = run("create send drain receive release send receive receive code")
    assert result.errors == [0, 0, 0, 0, 0, EAGAIN, EPIPE, ENODATA, 0]
    assert result.keys == [0]
    assert len(ffmpeg_frames(result.stream)) == 3 * SIZE[0] * SIZE[1]


@pytest.mark.parametrize("fault", ("picture_width=94", "flags=2"))
def test_a_wrong_picture_is_refused(run, fault):
    result = run(f"create {fault} send picture_width=0 flags=0 code")
    assert result.errors == [0, EINVAL, 0]


@pytest.mark.parametrize("workers", (1, 3))
def test_destroying_in_the_middle_of_a_picture(run, workers):
    result = run(f"threads=3 workers={workers} create code send")
    assert result.errors == [0, 0, 0]


@pytest.mark.parametrize("setting, error, cause", (
    ("width=14", EINVAL, "width 14 is below the limit of 16"),
    ("height=4098", EINVAL, "height 4098 is above the limit of 4096"),
    ("width=17", EINVAL, "17x80 is odd"),
    ("width=4096 height=2306", EINVAL, "4096x2306 is above the limit"),
    ("threads=0", EINVAL, "thread count 0"),
    ("fps=0", EINVAL, "frame rate 0/1"),
    ("aspect_num=4", EINVAL, "aspect 4:0"),
    ("level=33", EINVAL, "level 3.3"),
    ("qp_p=52", EINVAL, "QP 52 is above the limit of 51"),
    ("rate_mode=2", EINVAL, "rate mode 2"),
    ("rate_mode=1 bitrate=999", EINVAL, "999 is below the limit of 1000"),
    ("rate_mode=1 qp_min=31 qp_max=30", EINVAL, "31 is above the limit of 30"),
    ("refs=17", EINVAL, "17 is above the limit of 16"),
    ("partitions=0", EINVAL, "partition mask 0"),
    ("search_range=0", EINVAL, "search range 0"),
    ("profile=1", EOPNOTSUPP, "profile 1"),
    ("codec=1", EOPNOTSUPP, "codec 1")))
def test_refusal(run, setting, error, cause):
    result = run(f"{setting} create")
    assert result.errors == [error]
    assert cause in result.causes[0]


def test_any_allocation_may_fail(run):
    """The host aborts if anything is left allocated."""
    errors = [run(f"refs=2 failing_alloc={n} create").errors[0]
              for n in range(1, 20)]
    allocations = errors.index(0)
    assert allocations > 5 and set(errors[:allocations]) == {ENOMEM}
    later = run(f"refs=2 failing_alloc={allocations + 1} create code code")
    assert later.errors == [0, 0, 0]


@pytest.mark.parametrize("kind", (noise, speckle, checkerboard))
@pytest.mark.parametrize("size", ((16, 16), (4096, 32)), ids=str)
def test_no_packet_exceeds_the_bound(run, kind, size):
    result = run("qp_i=0 qp_p=0 create code code code", video(kind, *size, 3),
                 size)
    assert len(result.packets) == 3
    assert all(packet.size <= packet.bound for packet in result.packets)


@pytest.mark.parametrize("threads", (2, 3, 5, 32))
def test_the_order_of_tasks_changes_no_byte(run, threads):
    size = 320, 160
    frames = video(mosaic, *size, 2) + video(swirl, *size, 3)
    script = "refs=2 create" + 5 * " code"
    wanted = run(script, frames, size).stream
    for seed in range(1, 7):
        shuffled = f"threads={threads} workers={seed % 3 + 1} shuffle={seed}"
        assert run(f"{shuffled} {script}", frames, size).stream == wanted


def test_a_change_applies_from_the_next_picture_sent(run):
    result = run("qp_i=20 qp_p=22 create code send qp_p=30 reconfigure "
                 "receive release code qp_p=99 reconfigure code")
    assert [packet.qp for packet in result.packets] == [20, 22, 30, 30]
    assert syntax(result.stream, "slice_qp_delta") == [-6, -4, 4, 4]
    assert result.errors.count(EINVAL) == 1 and result.keys == [0]


@pytest.mark.parametrize("change, keys", (
    ("gop=3", [0, 3]), ("gop=1", [0, 2, 3]), ("refs=4 partitions=64", [0]),
    ("rate_mode=1 bitrate=50000", [0]),
    ("rate_mode=1 bitrate=5000000", [0, 2]),
    ("fps=25", [0, 2]), ("level=40", [0, 2]),
    ("aspect_num=40 aspect_den=33", [0, 2])))
def test_only_new_headers_force_a_key_picture(run, change, keys):
    result = run(f"create code code {change} reconfigure code code")
    assert result.keys == keys
    assert len(ffmpeg_frames(result.stream)) == 6 * SIZE[0] * SIZE[1]


def test_headers_repeat_only_when_asked_or_new(run):
    script = "gop=2 create code code code fps=10 reconfigure code"
    for repeat, scales in (1, [60, 60, 20]), (0, [60, 20]):
        stream = run(f"repeat_headers={repeat} {script}").stream
        assert syntax(stream, "time_scale") == scales


def test_aspect_and_level_reach_the_stream(run):
    stream = run("aspect_num=80 aspect_den=66 level=31 create code").stream
    assert [syntax(stream, name) for name in
            ("sar_width", "sar_height", "level_idc")] == [[40], [33], [31]]


def test_the_bitrate_follows_a_change(run):
    frames = video(swirl, *SIZE, 30, seed=1)
    step = len(frames) // 30
    backwards = b"".join(frames[at - step:at]
                         for at in range(len(frames), 0, -step))
    result = run("rate_mode=1 bitrate=400000 gop=0 create" + 120 * " code" +
                 " bitrate=200000 reconfigure" + 120 * " code",
                 4 * (frames + backwards))
    rates = [8 * sum(packet.size for packet in result.packets[at:at + 120]) / 4
             for at in (0, 120)]
    assert rates == pytest.approx([400000, 200000], rel=0.05)
    assert result.keys == [0]


@pytest.mark.parametrize("bitrate, qp", ((1000, 40), (800000000, 10)))
def test_an_impossible_bitrate_drops_no_frame(run, bitrate, qp):
    result = run(f"rate_mode=1 bitrate={bitrate} qp_min=10 qp_max=40 create" +
                 8 * " code")
    assert [packet.qp for packet in result.packets] == 8 * [qp]
    assert len(ffmpeg_frames(result.stream)) == 12 * SIZE[0] * SIZE[1]
