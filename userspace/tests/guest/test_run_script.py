# SPDX-License-Identifier: GPL-2.0
"""userspace/vm/run itself."""
import subprocess

import pytest

from .machine import RUN, TESTS, at_full_level


def run(*args, **options):
    return subprocess.run([RUN, *args], capture_output=True, **options)


@pytest.mark.parametrize("kernel", ["uml", "stock-6.1",
                                    *at_full_level("latest")])
def test_command_is_transparent(kernel, tmp_path):
    folder = tmp_path / "a, 'b' c"
    folder.mkdir()
    script = r"""printf '%s\0\377\r\n' "$1"; echo noise >&2; pwd >here
                 test -r "$2" && test ! -w "$2" && exit 42"""
    result = run("--kernel", kernel, "--", "sh", "-c", script, "-",
                 "it's $HOME", "/etc/passwd", cwd=folder)
    assert result.returncode == 42
    assert result.stdout == b"it's $HOME\0\xff\r\n"
    assert result.stderr.splitlines()[-1] == b"noise"
    assert (folder / "here").read_text() == f"{folder}\n"


@pytest.mark.full
@pytest.mark.parametrize("kernel", ["uml", "latest"])
def test_debian_13_replaces_only_the_system(kernel, tmp_path):
    script = """. /etc/os-release; echo $VERSION_ID
                dpkg-query -W v4l-utils >/dev/null; test ! -w /usr/bin
                gst-inspect-1.0 --exists v4l2h264dec
                kavc devices >devices; cat "$1" >copy"""
    result = run("--kernel", kernel, "--clients", "debian-13", "--", "sh",
                 "-ec", script, "-", RUN, cwd=tmp_path)
    assert (result.returncode, result.stdout) == (0, b"13\n"), result.stderr
    assert "encoder" in (tmp_path / "devices").read_text()
    assert (tmp_path / "copy").read_bytes() == RUN.read_bytes()


# The second is how arm64 begins a dump of the stack.
@pytest.mark.parametrize("line", ["WARNING: planted", "Call trace:",
                                  "UML ran out of memory on the host side!"])
def test_kernel_warning_fails_the_run(line):
    result = run("--", "sh", "-c", f"echo '<4>{line}' >/dev/kmsg", cwd=TESTS)
    assert result.returncode == 1
    assert line.encode() in result.stderr


@pytest.mark.parametrize("first", ["true",
                                   "echo '<4>WARNING: planted' >/dev/kmsg"])
def test_timeout(first):
    result = run("--timeout", "2", "--", "sh", "-c", f"{first}; sleep 1000")
    assert result.returncode == 1
    assert b"more than 2 s" in result.stderr


@pytest.mark.parametrize("args", [["--kernel", "none", "--", "true"],
                                  ["--kernel", "stock-6.1", "--kunit"],
                                  ["--clients", "none", "--", "true"],
                                  ["--param"], []])
def test_wrong_usage(args):
    result = run(*args)
    assert result.returncode == 2
    assert result.stderr.count(b"\n") == 1
