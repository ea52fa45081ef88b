# SPDX-License-Identifier: GPL-2.0
"""How the tool treats files: nothing is lost or left behind."""
import os
import resource
import signal
import socket
import stat
import subprocess
import time
from pathlib import Path

import pytest

from cli_support import PATIENCE, frames, only_line, start, x264, y4m

SOURCE = y4m(frames(4))
OLD = b"what was there before"


class Job:
    """One command with a good input, in a folder of its own."""

    def __init__(self, kavc, command):
        self.kavc, self.command = kavc, command
        self.content = SOURCE if command == "encode" else x264(SOURCE)
        Path("in").write_bytes(self.content)
        self.result = self.run("-").stdout

    def run(self, output, *options, source="in", **keywords):
        return self.kavc(self.command, "-o", output, "--software", *options,
                         "--", source, **keywords)


@pytest.fixture(params=["encode", "decode"])
def job(request, kavc, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Job(kavc, request.param)


def names():
    return set(os.listdir())


def test_new_file_follows_the_umask(job):
    job.run("out", umask=0o027)
    assert Path("out").read_bytes() == job.result
    assert stat.S_IMODE(os.stat("out").st_mode) == 0o640
    assert names() == {"in", "out"}


def test_replaced_file_keeps_its_mode(job):
    Path("out").write_bytes(OLD * 10000)
    os.chmod("out", 0o604)
    job.run("out")
    assert Path("out").read_bytes() == job.result
    assert stat.S_IMODE(os.stat("out").st_mode) == 0o604


@pytest.mark.parametrize("exists", [True, False])
def test_links_are_followed_and_kept(job, exists):
    os.mkdir("sub")
    os.symlink("sub/hop", "out")
    os.symlink("real", "sub/hop")
    if exists:
        Path("sub/real").write_bytes(OLD)
    job.run("out")
    assert os.readlink("out") == "sub/hop" and os.path.islink("sub/hop")
    assert Path("sub/real").read_bytes() == job.result


@pytest.mark.parametrize("name", ["a b", "-dash", "vidéo:1", "n" * 255],
                         ids=["space", "dash", "colon", "long"])
def test_awkward_names(job, name):
    os.rename("in", name)
    os.mkdir("sub")
    job.run(f"sub/{name}", source=name)
    assert Path("sub", name).read_bytes() == job.result


def test_fifo_is_written_in_place(job):
    os.mkfifo("out")
    with subprocess.Popen(["cat", "out"], stdout=subprocess.PIPE) as reader:
        job.run("out")
        assert reader.stdout.read() == job.result
    assert Path("out").is_fifo()


def test_open_descriptor_is_written_in_place(job):
    with open("out", "w+b") as held:
        job.run(f"/dev/fd/{held.fileno()}", pass_fds=[held.fileno()])
        assert held.read() == job.result


def test_one_socket_for_input_and_output(job):
    ours, theirs = socket.socketpair()
    with ours, theirs:
        ours.sendall(job.content)
        ours.shutdown(socket.SHUT_WR)
        job.run("-", source="-", stdin=theirs, stdout=theirs)
        theirs.close()
        assert ours.makefile("rb").read() == job.result


def test_messages_stay_out_of_the_output_without_stderr(job):
    job.run("out", source="-", input=job.content,
            preexec_fn=lambda: os.close(2))
    assert Path("out").read_bytes() == job.result


@pytest.mark.parametrize("source, cause", [
    ("absent", "absent: No such file"),
    ("new\nline", "No such file"),
    (".", "Is a directory"),
    ("empty", "empty is empty"),
])
def test_unreadable_input(job, source, cause):
    Path("empty").touch()
    Path("out").write_bytes(OLD)
    assert cause in only_line(job.run("out", source=source, status=1))
    assert Path("out").read_bytes() == OLD


@pytest.mark.parametrize("output, cause", [
    ("absent/out", "No such file"),
    ("absent/", "No such file"),
    (".", "Is a directory"),
    ("loop", "symbolic links"),
])
def test_unwritable_output(job, output, cause):
    os.symlink("loop", "loop")
    assert cause in only_line(job.run(output, status=1))
    assert names() == {"in", "loop"}


def test_write_protection_holds(job):
    Path("out").write_bytes(OLD)
    os.chmod("out", 0o444)
    # Root passes any mode unless it gives up that right.
    wrapper = [] if os.getuid() else ["setpriv", "--bounding-set",
                                      "-dac_override"]
    result = subprocess.run([*wrapper, *job.run("-").args[:2], "in", "-o",
                             "out"], capture_output=True, text=True)
    if result.stderr.startswith("setpriv"):
        pytest.skip(result.stderr)
    assert result.returncode == 1 and "Permission denied" in only_line(result)
    assert Path("out").read_bytes() == OLD


@pytest.mark.parametrize("output", ["in", "./in", "soft", "hard"])
def test_writing_onto_the_input_is_refused(job, output):
    os.symlink("in", "soft")
    os.link("in", "hard")
    assert "is the input" in only_line(job.run(output, status=2))
    assert Path("in").read_bytes() == job.content


def test_appending_to_the_input_is_refused(job):
    with open("in", "ab") as same:
        assert "is the input" in only_line(job.run("-", stdout=same, status=2))


def test_full_device(job):
    with open("/dev/full", "wb") as full:
        assert "No space left" in only_line(
            job.run("-", stdout=full, status=1))


def limit_files_to(size):
    return lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


def test_running_out_of_room_keeps_the_old_file(job):
    Path("out").write_bytes(OLD)
    result = job.run("out", status=1,
                     preexec_fn=limit_files_to(len(job.result) - 1))
    assert "cannot write out" in only_line(result)
    assert Path("out").read_bytes() == OLD
    assert names() == {"in", "out"}


def test_closed_pipe_ends_quietly(job):
    reader, writer = os.pipe()
    os.close(reader)
    assert not job.run("-", stdout=writer, status=1).stderr
    os.close(writer)


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGHUP])
def test_signal_keeps_the_old_file(job, tool, number):
    if signal.getsignal(number) == signal.SIG_IGN:
        pytest.skip("the signal is ignored, as under nohup")
    Path("out").write_bytes(OLD)
    with start(tool, job.command, "-", "-o", "out", "--software") as process:
        process.stdin.write(job.content)
        deadline = time.monotonic() + PATIENCE
        while len(names()) == 2 and time.monotonic() < deadline:
            time.sleep(0.01)
        process.send_signal(number)
        assert process.wait() == -number
    assert Path("out").read_bytes() == OLD
    assert names() == {"in", "out"}


@pytest.mark.parametrize("job", ["encode"], indirect=True)
class TestRecon:
    @pytest.mark.parametrize("output, recon", [
        ("out", "./out"), ("-", "-"), ("out", "in")])
    def test_needs_a_file_of_its_own(self, job, output, recon):
        assert only_line(job.run(output, "--recon", recon, status=2))
        assert names() == {"in"}

    def test_failure_keeps_the_old_stream_too(self, job):
        Path("out").write_bytes(OLD)
        result = job.run("out", "--recon", "recon", status=1,
                         preexec_fn=limit_files_to(len(job.result)))
        assert "cannot write recon" in only_line(result)
        assert Path("out").read_bytes() == OLD
        assert names() == {"in", "out"}
