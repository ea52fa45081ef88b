# SPDX-License-Identifier: GPL-2.0
"""Runs the programs of `make arm64-programs`."""
import functools
import os
import subprocess
from pathlib import Path

TOP = Path(__file__).resolve().parents[3]
VM = TOP / "userspace" / "vm"
BUILD = Path(os.environ.get("KAVC", TOP / "build" / "kavc")).resolve().parent
PLAIN, SANITIZED = BUILD / "arm64", BUILD / "arm64" / "address"

# The sanitizers' libraries are the cross compiler's. Its C library must not
# come first: with another build's loader, that hangs as it starts a thread.
LIBRARY_PATH = "/usr/lib/aarch64-linux-gnu:/usr/aarch64-linux-gnu/lib"

# Only ends a hang.
TIMEOUT = 900


@functools.cache
def libraries():
    return subprocess.check_output([VM / "arm64-root"], text=True).strip()


def emulate(program, *arguments, **options):
    """Returns the output of a program that must succeed."""
    assert program.is_file(), f"{program} is missing: run make arm64-programs"
    # The leak checker needs ptrace(), which QEMU lacks.
    result = subprocess.run(
        ["qemu-aarch64", "-L", libraries(), "-E",
         f"LD_LIBRARY_PATH={LIBRARY_PATH}", program, *map(str, arguments)],
        env={**os.environ, "ASAN_OPTIONS": "detect_leaks=0"},
        capture_output=True, timeout=TIMEOUT, **options)
    assert result.returncode == 0, (result.stdout[-2000:] +
                                    result.stderr).decode(errors="replace")
    return result.stdout
