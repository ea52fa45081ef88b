# SPDX-License-Identifier: GPL-2.0
"""kavc-run. packages/ runs it from its package, as an ordinary user."""
import subprocess
import tempfile
from pathlib import Path

import pytest

from .machine import TIMEOUT


@pytest.fixture
def run(packaged, tmp_path):
    def call(*arguments, **variables):
        return subprocess.run(["kavc-run", *arguments], cwd=tmp_path,
                              env=packaged | variables, capture_output=True,
                              text=True, timeout=TIMEOUT)
    return call


def test_command_gets_the_nodes_and_the_environment(run):
    result = run("--param", "encoder_nr=7", "sh", "-c",
                 'echo "$KAVC_ENC|$timeout|$command|$1"; exit 42', "-",
                 "--log", timeout="a 'b'\nc", command="$HOME", KAVC_ENC="old",
                 **{"odd-name": "1"})
    assert (result.returncode, result.stdout, result.stderr) == (
        42, "/dev/video7|a 'b'\nc|$HOME|--log\n", "")


def test_only_named_folders_are_writable(run):
    with tempfile.TemporaryDirectory(dir="/var/tmp") as folder:
        command = "touch", f"{folder}/new"
        assert "Read-only" in run(*command).stderr
        assert run("--writable", folder, *command).returncode == 0
        assert Path(folder, "new").exists()


def test_memory_and_loopback(run):
    result = run("--memory", "200", "sh", "-c",
                 "head -n 1 /proc/meminfo; busybox ping -qc 1 127.0.0.1")
    assert result.returncode == 0
    assert 150000 < int(result.stdout.split()[1]) <= 204800


@pytest.mark.parametrize("arguments, status, cause", [
    ("", 2, "no command"), ("--fast true", 2, "--fast"),
    ("--memory 1G true", 2, "MiB"), ("--writable /none true", 2, "/none"),
    ("--timeout 1 sleep 600", 1, "more than 1 s"),
    ("--param cpu=z80 true", 1, "z80"), ("no-such-command", 127, "not found")])
def test_failure(run, arguments, status, cause):
    result = run(*arguments.split())
    assert result.returncode == status and cause in result.stderr
