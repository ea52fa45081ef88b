# SPDX-License-Identifier: GPL-2.0
"""The ways of Documentation/installing.rst, tried as a new user would."""
import re
import shutil
from pathlib import Path

import pytest

from .system import TOP, VM, last_line, release_of, run

pytestmark = pytest.mark.full

EXAMPLE = """
    cc {}/examples/library_encode.c $(pkg-config --cflags --libs libkavc)
    head -c 38016 /dev/urandom >in.yuv
    ./a.out 176 144 <in.yuv >library.264
    kavc encode in.yuv --size qcif -o - | cmp - library.264
"""


def test_lintian(debs):
    assert [deb.name.partition("_")[0] for deb in debs] == [
        "kavc-dkms", "kavc-doc", "kavc-guest", "kavc", "libkavc-dev",
        "libkavc1"]
    assert not re.search("^[EW]:", run("lintian", "--fail-on", "error,warning",
                                       *debs), re.M)


def test_packages(debs, system):
    for deb in debs:
        shutil.copy(deb, system.root / "root")
    system.shell("apt-get -y install ./*.deb gcc libc6-dev openssl pkgconf")
    assert "/updates/dkms/" in system.boot_and_code("stock-6.1")

    system.install_kernel("stock-6.12")
    assert "/6.12." in system.boot_and_code("stock-6.12")
    assert "DKMS" in system.shell(
        f"modinfo -F signer -k {release_of('stock-6.12')} kavc")

    system.shell(EXAMPLE.format("/usr/share/doc/libkavc-dev") + """
        kavc-run sh -c 'kavc encode in.yuv --size qcif --device $KAVC_ENC \\
            -o node.264'
        cmp node.264 library.264
        test -O node.264
        test -s /usr/share/doc/kavc/html/installing.html""", "newcomer")

    # The headers go first, as they may in an autoremove.
    system.shell(f"""apt-get -y purge linux-headers-{release_of("stock-6.12")}
        apt-get -y purge 'kavc*' 'libkavc*'""")
    assert system.traces() == []


def test_clone(system):
    if not (TOP / ".git").exists():
        pytest.skip("this is no git checkout")
    home = system.root / "home/newcomer"
    run("git", "clone", "--depth=1", f"file://{TOP}", home / "kavc")
    system.shell("""chown -R newcomer: /home/newcomer
        apt-get -y install make gcc libc6-dev libv4l-dev libavformat-dev \\
            pkgconf xz-utils zlib1g-dev""")
    # The kernel that runs here is not the system's.
    make = ("make -C /home/newcomer/kavc "
            f"KDIR=/lib/modules/{release_of('stock-6.1')}/build")
    system.shell(make, "newcomer")
    system.shell(f"{make} install")
    assert "/updates/kavc/" in system.boot_and_code("stock-6.1")
    system.shell(EXAMPLE.format("/usr/local/share/doc/kavc"), "newcomer")
    system.shell(f"{make} uninstall")
    assert system.traces() == []

    system.shell(f"""apt-get -y install dkms
        {make} install-tool install-dkms""")
    system.install_kernel("stock-6.12")
    assert "/updates/dkms/" in system.boot_and_code("stock-6.12")
    system.shell(f"{make} uninstall")
    assert system.traces() == []


def test_built_into_a_kernel(tmp_path):
    source, build = tmp_path / "linux", tmp_path / "build"
    run("cp", "-a", last_line(run(VM / "kernel-source")), source)
    recipe = re.search(r"^In a kernel tree\n=+\n\n::\n\n(.*?)\n\n",
                       (TOP / "Documentation/installing.rst").read_text(),
                       re.M | re.S)[1]
    run("sh", "-ec", f"LINUX={source}\n{recipe}", cwd=TOP)

    init = tmp_path / "init"
    init.write_text(f"""#!/bin/sh
        mount -t sysfs none /sys
        cat /sys/class/video4linux/*/name >{tmp_path}/names
        busybox poweroff -f""")
    init.chmod(0o755)

    def nodes(*formats):
        options = ["KAVC", *(f"KAVC_{name}" for name in formats)]
        config = (VM / "uml.config").read_text()
        (tmp_path / "wanted").write_text(config.replace(
            "CONFIG_VIDEO_VICODEC=m",
            "\n".join(f"CONFIG_VIDEO_{name}=y" for name in options)))
        make = "make", "-s", "-C", source, "ARCH=um", f"O={build}"
        run(*make, f"KCONFIG_ALLCONFIG={tmp_path}/wanted", "allnoconfig")
        run(*make, "-j" + run("nproc").strip(), "linux")
        run(build / "linux", "mem=256M", "rootfstype=hostfs", "rw",
            f"init={init}", "con=null", f"uml_dir={tmp_path}",
            start_new_session=True)
        return Path(tmp_path, "names").read_text().split()

    assert nodes() == ["kavc-encoder", "kavc-decoder"]
    assert nodes("H263", "MPEG4", "MPEG2", "JPEG") == [
        "kavc-encoder", "kavc-decoder", "kavc-jpeg-encoder",
        "kavc-jpeg-decoder"]
    shutil.rmtree(source)
    shutil.rmtree(build)
