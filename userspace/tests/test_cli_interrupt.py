# SPDX-License-Identifier: GPL-2.0
"""Ctrl-C ends the input, and what is coded by then is a whole file."""
import fcntl
import os
import signal
import subprocess
import sys
import termios
import time

import pytest

from cli_support import (FRAME_BYTES, PATIENCE, frames, packets, peer, x264,
                         y4m)

COUNT = 20
SOURCE = y4m(frames(COUNT))


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def unread(pipe):
    return int.from_bytes(fcntl.ioctl(pipe, termios.FIONREAD, bytes(4)),
                          sys.byteorder)


@pytest.fixture
def start(tool, tmp_path):
    processes = []

    def run(*arguments, handling=signal.SIG_DFL, **settings):
        processes.append(subprocess.Popen(
            [tool, *arguments, "--software"], bufsize=0, cwd=tmp_path,
            stdin=subprocess.PIPE, stderr=subprocess.PIPE, **settings,
            preexec_fn=lambda: signal.signal(signal.SIGINT, handling)))
        return processes[-1]
    yield run
    for process in processes:
        process.kill()
        process.communicate()


def feed(process, content):
    """Returns once the tool has read the last byte, and so used the rest."""
    for part in content[:-1], content[-1:]:
        process.stdin.write(part)
        wait_until(lambda: not unread(process.stdin))


def interrupt(process):
    process.send_signal(signal.SIGINT)
    assert process.wait(PATIENCE) == -signal.SIGINT
    return process.stderr.read().decode()


@pytest.mark.parametrize("name", ["a.264", "a.mp4", "a.mkv", "a.ts"])
def test_encoder_drains(start, kavc, tmp_path, name):
    process = start("encode", "-", "-o", name, "--threads", "1")
    feed(process, SOURCE + b"FRAME\n" + bytes(100))
    assert f"encoded {COUNT} frames" in interrupt(process)
    assert os.listdir(tmp_path) == [name]
    kavc("encode", "-", "-o", tmp_path / f"whole-{name}", "--software",
         input=SOURCE)
    assert (tmp_path / name).read_bytes() == (
        tmp_path / f"whole-{name}").read_bytes()


def test_endless_input(start, tmp_path):
    process = start("encode", "/dev/zero", "--size", "qcif", "-o", "a.mp4")
    wait_until(lambda: any(path.stat().st_size
                           for path in tmp_path.iterdir()))
    count = int(interrupt(process).split()[2])
    result = peer("ffprobe", "-v", "warning", "-count_frames", "-show_entries",
                  "stream=nb_read_frames", "-of", "csv=p=0",
                  tmp_path / "a.mp4", stdin=b"")
    assert int(result.stdout) == count and not result.stderr


@pytest.mark.parametrize("command, name", [("decode", "a.yuv"),
                                           ("encode", "a.264")])
def test_stream_that_stops_inside_a_frame(start, kavc, tmp_path, command,
                                          name):
    units = packets(x264(SOURCE, "--bframes", "0", "--qp", "10"))
    whole = b"".join(units[:-1])
    process = start(command, "-", "-o", name, "--threads", "1")
    feed(process, whole + units[-1][:len(units[-1]) // 2])
    assert "damaged" not in interrupt(process)
    written = (tmp_path / name).read_bytes()
    assert written == kavc(command, "-", "-o", "-", "--software",
                           input=whole).stdout
    assert command == "encode" or len(written) == (COUNT - 1) * FRAME_BYTES


def test_frames_held_for_reordering_are_coded(start):
    process = start("encode", "-", "-o", "a.264")
    feed(process, x264(SOURCE, "--bframes", "3", "--b-adapt", "0"))
    assert f"encoded {COUNT} frames" in interrupt(process)


def test_before_any_frame(start, tmp_path):
    (tmp_path / "a.264").write_bytes(b"old")
    process = start("encode", "-", "-o", "a.264")
    feed(process, SOURCE[:100])
    assert "stopped before the first frame" in interrupt(process)
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]


def test_second_interrupt_ends_a_drain_that_hangs(start, tool):
    if tool.parent.name == "thread":
        pytest.skip("TSan holds signals back from a thread that is in write()")
    process = start("encode", "/dev/urandom", "--size", "cif", "-o", "-",
                    "--qp", "0", "--low-delay", stdout=subprocess.PIPE)
    wait_until(lambda: unread(process.stdout))

    def has_ended():
        process.send_signal(signal.SIGINT)
        return process.poll() is not None
    wait_until(has_ended)
    assert process.returncode == -signal.SIGINT


def test_ignored_interrupt_stays_ignored(start):
    process = start("encode", "-", "-o", "a.264", handling=signal.SIG_IGN)
    feed(process, SOURCE[:-100])
    process.send_signal(signal.SIGINT)
    _, messages = process.communicate(SOURCE[-100:])
    assert process.returncode == 0 and b"encoded 20 frames" in messages
