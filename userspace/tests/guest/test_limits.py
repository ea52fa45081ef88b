# SPDX-License-Identifier: GPL-2.0
"""The limits on sizes, sessions, memory and workers."""
import errno
import re

import pytest

from . import limits, media, robustness
from .limits import MIB, PARAMETERS
from .machine import at_full_level

NARROW = ("max_side=320", "max_pixels=51200", "max_coded_buffer=1",
          "max_workers=1", "threads=3")
STOCK_KERNELS = ["stock-6.1", *at_full_level("stock-6.12", "latest")]


def make_clip(path, width, height):
    media.ffmpeg(*media.pattern(width, height, 4), "-pix_fmt", "yuv420p", path)
    return path


@pytest.fixture(scope="module")
def large(tmp_path_factory):
    return make_clip(tmp_path_factory.mktemp("limits") / "large.264", 1280,
                     720)


@pytest.fixture
def narrow(boot):
    return boot("uml", *NARROW)


def complaint(guest, command, folder, **values):
    """What the tool says as it fails under these limits."""
    script = "".join(f"""before=$(cat {PARAMETERS / name})
                         trap "echo $before >{PARAMETERS / name}" EXIT
                         echo {value} >{PARAMETERS / name}
                      """ for name, value in values.items())
    return guest.shell(script + command, folder, status=1).stderr


def test_defaults(uml):
    lines = uml.shell("grep . max_* *_memory", PARAMETERS).stdout.split()
    values = dict(line.split(":") for line in lines)
    ram_kib = uml.shell("grep MemTotal meminfo", "/proc").stdout.split()[1]
    assert int(values["total_memory"]) == int(ram_kib) // 2048
    assert values["max_workers"] == "1"
    assert uml.shell("cat max_active", "/sys/devices/virtual/workqueue/kavc"
                     ).stdout == "1\n"


def test_zero_is_no_limit_value(uml):
    for name in "max_sessions", "session_memory", "total_memory":
        result = uml.shell(f"echo 0 >{name}", PARAMETERS, status=1)
        assert "Invalid argument" in result.stderr


def test_sessions(boot):
    """In a guest of its own, since it uses up the log's allowance."""
    guest = boot("uml", "max_sessions=9")
    errors, log, afterwards = guest.call(limits.open_too_many, 3, 100)
    assert (errors, afterwards) == ({errno.EUSERS}, 0)
    assert 1 <= len(log) <= 20
    assert log[0].endswith("too many sessions (max_sessions=3)")


def test_tool_names_the_limit_on_sessions(uml, clips, tmp_path):
    decode = f"exec 3<>$KAVC_ENC; kavc decode {clips.baseline} --null"
    assert "max_sessions" in complaint(uml, f"{decode} --device $KAVC_DEC",
                                       tmp_path, max_sessions=1)
    assert re.search("in the process, since .*max_sessions", complaint(
        uml, f"{decode}; exit 1", tmp_path, max_sessions=1))


@pytest.mark.parametrize("limit, beside", [("session_memory", 0),
                                           ("total_memory", errno.EDQUOT)])
def test_buffers_count(guest, limit, beside):
    assert guest.call(limits.ask_for_buffers, limit) == \
        (3, errno.EDQUOT, beside, 2)


@pytest.mark.parametrize("export", [False, True])
def test_orphaned_buffers_count_until_they_go(guest, export):
    assert guest.call(limits.keep_orphans, export) == \
        ((errno.EDQUOT, 4 * MIB), (0, 2 * MIB))


def test_orphaned_buffers_count_for_their_session(uml):
    assert uml.call(limits.orphan_and_ask_again) == (errno.EDQUOT, 0)


def test_refused_dma_buf_is_let_go(guest):
    assert guest.call(limits.import_wrongly) == errno.EFAULT
    guest.call(robustness.wait_until_all_is_freed)


def test_exported_buffer_outlives_the_module(native_guest):
    assert native_guest.call(limits.unload_beside_an_orphan) == b"kept"


def test_encoder_starts_once_there_is_room(boot):
    guest = boot("uml", "total_memory=64")
    error, log, packets = guest.call(limits.start_encoder_without_room)
    assert (error, packets) == (errno.EDQUOT, 1)
    assert len(log) == 1
    assert re.search(r"memory for 640x480 .* \(session_memory=\d+ MiB\)$",
                     log[0])


@pytest.mark.parametrize("limit", ["session_memory", "total_memory"])
@pytest.mark.parametrize("mib, what", [(1, "the buffers"),
                                       (16, "this stream")])
def test_tool_names_the_limit_on_memory(uml, large, tmp_path, limit, mib,
                                        what):
    said = complaint(uml, f"kavc decode {large} --device $KAVC_DEC --null",
                     tmp_path, **{limit: mib})
    assert f"not enough memory for {what}" in said
    assert f"({limit}={mib} MiB)" in said


def test_only_allowed_sizes_are_offered(narrow):
    assert narrow.call(limits.offered_sizes) == [(320, 320, 320, 160)] * 2
    assert narrow.call(limits.coded_buffer_sizes) == (MIB, 0, errno.E2BIG)


@pytest.mark.parametrize("size, limit", [((336, 16), "max_side=320"),
                                         ((320, 176), "max_pixels=51200")])
def test_tool_names_the_limit_on_size(narrow, tmp_path, size, limit):
    make_clip(tmp_path / "in.y4m", *size)
    make_clip(tmp_path / "in.264", *size)
    for command in ("kavc encode in.y4m --device $KAVC_ENC -o out.264",
                    "kavc decode in.264 --device $KAVC_DEC --null"):
        said = complaint(narrow, command, tmp_path)
        assert "%dx%d" % size in said and limit in said


def test_tool_names_the_limit_on_coded_frames(boot, tmp_path):
    media.ffmpeg(*media.pattern(1280, 720, 1), "-vf", "noise=alls=100",
                 "-pix_fmt", "yuv420p", tmp_path / "in.y4m")
    assert "(max_coded_buffer=1 MiB)" in complaint(
        boot("uml", "max_coded_buffer=1"),
        "kavc encode in.y4m --qp 0 --device $KAVC_ENC -o out.264", tmp_path)


def test_one_worker_serves_all_sessions(narrow, clips, tmp_path):
    """At the largest size allowed, and beside sessions that fail."""
    clip = make_clip(tmp_path / "in.264", 320, 160)
    narrow.shell(f"""
        for n in 1 2 3; do
            kavc decode {clip} --device $KAVC_DEC -o $n.yuv &
            kavc decode {clips.turning_ten_bit} --device $KAVC_DEC --null &
        done
        wait""", tmp_path)
    for name in "1.yuv", "2.yuv", "3.yuv":
        assert (tmp_path / name).read_bytes() == media.decode(clip)


def test_subscriptions_cannot_pile_up(uml):
    assert uml.call(limits.subscribe_with_ids) == {errno.EINVAL}


@pytest.mark.parametrize("kernel", STOCK_KERNELS)
def test_core_is_charged_to_the_opener(boot, kernel, large):
    core, charged = boot(kernel).call(limits.charge_to_opener, large)
    assert core > 4 * MIB
    assert charged == pytest.approx(core, abs=MIB)


@pytest.mark.parametrize("kernel", STOCK_KERNELS)
def test_full_cgroup_fails_the_stream_and_kills_nobody(boot, kernel, large):
    error, cause, events = boot(kernel).call(limits.exhaust_cgroup, large)
    assert error == errno.EIO
    assert cause == "there is not enough memory for this stream"
    assert int(events["max"]) > 0 and events["oom"] == "0"
