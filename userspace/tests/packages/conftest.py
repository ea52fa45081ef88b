# SPDX-License-Identifier: GPL-2.0
"""The packages, and a clean system for each test."""
import os
import shutil

import pytest

from .system import TOP, System, bootstrap, run


@pytest.fixture(scope="session")
def debs(tool):
    run("make", "-C", TOP, "deb", f"BUILD={tool.parent}")
    return sorted(tool.parent.glob("*.deb"))


@pytest.fixture(scope="session")
def pristine(tmp_path_factory):
    if os.geteuid():
        pytest.skip("making a system takes root")
    root = tmp_path_factory.mktemp("pristine") / "root"
    bootstrap(root, "udev", "kmod", "tiny-initramfs")
    System(root).install_kernel("stock-6.1")
    System(root).shell("useradd --create-home newcomer")
    yield root
    shutil.rmtree(root)


@pytest.fixture
def system(pristine, tmp_path):
    """Debian 12 with the kernel of stock-6.1, its headers, and one user."""
    run("cp", "-a", pristine, tmp_path / "root")
    yield System(tmp_path / "root")
    shutil.rmtree(tmp_path / "root")
