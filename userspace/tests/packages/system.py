# SPDX-License-Identifier: GPL-2.0
"""A clean Debian system to install into, and the guests that then boot it."""
import os
import shlex
import subprocess
from pathlib import Path

TOP = Path(__file__).resolve().parents[3]
VM = TOP / "userspace" / "vm"

# Only ends a hang.
TIMEOUT = 3600

CODING = """
    head -c 380160 /dev/urandom >/dev/shm/in.yuv
    for way in '--device /dev/kavc-encoder' --software; do
        kavc encode /dev/shm/in.yuv --size qcif -o - $way | md5sum
    done | uniq | wc -l | grep -x 1
    kavc encode /dev/shm/in.yuv --size qcif -o /dev/shm/a.mp4
    kavc decode /dev/shm/a.mp4 --device /dev/kavc-decoder -o - | wc -c |
        grep -x 380160
"""

# In place of the checkout's driver, which the guest has loaded.
BOOT = """
    rmmod kavc v4l2_mem2mem videobuf2_vmalloc videobuf2_v4l2
    for dir in dev proc sys; do mount --rbind /$dir root/$dir; done
    mount -t tmpfs none root/run
"""
LOAD = """
    export SYSTEMD_IGNORE_CHROOT=1
    /lib/systemd/systemd-udevd --daemon
    udevadm trigger --action=add --subsystem-match=platform --settle
    test ! -e /sys/module/kavc
    modprobe kavc
    udevadm settle
    stat -Lc '%G %a' /dev/kavc-encoder /dev/kavc-decoder | uniq |
        grep -x 'video 660'
    modinfo -n kavc
"""
CLEAN_ENVIRONMENT = (
    "env", "-i", "PATH=/usr/local/bin:/usr/sbin:/usr/bin", "HOME=/root",
    # No initramfs is booted, and each would take a minute.
    "DEBIAN_FRONTEND=noninteractive", "INITRD=No")


def run(*command, **settings):
    result = subprocess.run(command, stdin=subprocess.DEVNULL, text=True,
                            stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                            errors="replace", timeout=TIMEOUT, **settings)
    assert result.returncode == 0, result.stdout[-6000:]
    return result.stdout


def last_line(text):
    return text.splitlines()[-1]


def release_of(guest):
    headers = last_line(run(VM / "run", "--kernel", guest, "--headers"))
    return Path(headers).resolve().name.removeprefix("linux-headers-")


def bootstrap(root, *packages):
    """From this machine's sources, reached as this machine reaches them."""
    sources = [path for path in (Path("/etc/apt/sources.list"),
                                 *Path("/etc/apt/sources.list.d").iterdir())
               if path.exists() and path.suffix in (".list", ".sources")]
    options = [f"--aptopt={line}" for line in run("apt-config", "dump")
               .splitlines() if line.lower().startswith(
                   ("acquire::http::", "acquire::https::", "acquire::check-"))]
    run("mmdebstrap", "--variant=apt", *options, "--dpkgopt=force-unsafe-io",
        '--aptopt=APT::Install-Recommends "false"', "--skip=cleanup/apt/lists",
        f"--include={' '.join(packages)}", "bookworm", root, *sources,
        env={**os.environ, "INITRD": "No"})


class System:
    def __init__(self, root):
        self.root = root

    def shell(self, script, user="root"):
        """On this machine's kernel, so it must never load a module."""
        return run(
            "unshare", "--mount", "--pid", "--fork", "sh", "-ec", """
                mount -t proc none "$0/proc"
                mount --rbind /dev "$0/dev"
                exec chroot "$0" "$@" """, self.root, *CLEAN_ENVIRONMENT,
            "runuser", "-u", user, "--", "bash", "-ec", f"cd\n{script}")

    def install_kernel(self, guest):
        release = release_of(guest)
        self.shell(f"apt-get -y install linux-image-{release} "
                   f"linux-headers-{release}")
        assert not list(self.root.glob("usr/src/linux-source*"))

    def boot_and_code(self, guest):
        """Gives the path of the module that modprobe found."""
        inside = shlex.join(["chroot", "root", *CLEAN_ENVIRONMENT, "bash",
                             "-ec", LOAD + CODING])
        log = run(VM / "run", "--kernel", guest, "--", "sh", "-ec",
                  BOOT + inside, cwd=self.root.parent)
        return next(line for line in log.splitlines() if "/kavc.ko" in line
                    and line.startswith("/lib/modules"))

    def traces(self):
        """All that bears kavc's name or was built for it, outside any home."""
        return self.shell(r"""
            find / -xdev \( -path /home -o -path /root \) -prune -o \
                \( -iname '*kavc*' -o -name 'v4l2-mem2mem.ko*' \) -print
            grep -l kavc /lib/modules/*/modules.dep /etc/ld.so.cache ||
                true""").split()
