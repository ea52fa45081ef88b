# SPDX-License-Identifier: GPL-2.0
"""The remedies for a missing node, on made-up systems."""
import os
import re
from pathlib import Path

import pytest

from cli_support import frames, only_line, y4m

RELEASE = os.uname().release
DKMS = {"var/lib/dkms/kavc/1.0.0": ""}
HEADERS = {f"lib/modules/{RELEASE}/build/Makefile": ""}
INSTALLED = {f"lib/modules/{RELEASE}/modules.dep":
             "kernel/a.ko:\nupdates/dkms/kavc.ko.xz: kernel/a.ko\n"}
LOCKDOWN = "sys/kernel/security/lockdown"

pytestmark = pytest.mark.skipif(Path("/sys/module/kavc").exists(),
                                reason="this machine has the nodes")


@pytest.fixture
def system(tmp_path):
    def make(files):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text)
        return {**os.environ, "KAVC_SYSROOT": str(tmp_path)}
    return make


@pytest.mark.parametrize("files, remedy", [
    ({}, "install the package kavc-dkms"),
    (DKMS, f"install linux-headers-{RELEASE}$"),
    (DKMS | HEADERS, "dkms autoinstall$"),
    (DKMS | INSTALLED, "sudo modprobe kavc$"),
    (INSTALLED | {LOCKDOWN: "[none] integrity\n"}, "sudo modprobe kavc$"),
    (INSTALLED | {LOCKDOWN: "none [integrity]\n"}, "Secure Boot"),
    (INSTALLED | {"sys/module/module/parameters/sig_enforce": "Y\n"},
     "Secure Boot"),
    ({"sys/module/kavc/refcnt": "0\n"}, "container"),
])
def test_remedy(kavc, system, files, remedy):
    env = system(files)
    first, last = kavc("devices", env=env).stdout.decode().splitlines()
    assert re.search(remedy, first) and last.startswith("in the process: ")
    note = kavc("encode", "-", "-o", "-", input=y4m(frames(1)),
                env=env).stderr.splitlines()[0]
    assert "running in the process" in note and re.search(remedy, note)


@pytest.mark.parametrize("files, remedy", [
    (INSTALLED, "sudo modprobe kavc"),
    ({"sys/module/kavc/refcnt": "0\n"}, "kavc devices")])
def test_named_node_is_missing(kavc, system, files, remedy):
    line = only_line(kavc("devices", "--device", "/dev/kavc-none",
                          env=system(files), status=1))
    assert "No such file" in line and remedy in line


def test_driver_of_another_version(kavc, system):
    version = kavc("--version").stdout.decode().split()[1]
    for loaded, noted in (version, False), ("0.9", True):
        env = system({"sys/module/kavc/version": f"{loaded}\n"})
        assert (b"modprobe -r" in kavc("devices", env=env).stdout) == noted
