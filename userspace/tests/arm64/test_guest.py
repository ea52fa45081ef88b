# SPDX-License-Identifier: GPL-2.0
"""The module on Debian's arm64 kernel, and the choices of an arm64 host."""
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from guest import media, seeds

from .emulator import BUILD, PLAIN, TIMEOUT, TOP, VM

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("arm64")]

ON_ARM64 = {**os.environ, "KAVC_HOST_ARCH": "aarch64"}


def run(*command, status=0, **options):
    result = subprocess.run(command, capture_output=True, text=True,
                            timeout=TIMEOUT, **options)
    assert result.returncode == status, result.stdout + result.stderr
    return result


def in_guest(script, folder, *options):
    """The run fails if the kernel's log is not clean."""
    return run(VM / "run", "--kernel", "arm64", *options, "--", "sh", "-ec",
               script, cwd=folder)


def test_a_clip_through_both_nodes(kavc, tmp_path):
    """Meanwhile a process needs its own vector registers to be kept."""
    media.ffmpeg(*media.pattern(320, 180, 12), tmp_path / "in.y4m")
    result = in_guest("""
        uname -m
        kavc encode in.y4m -o process.264 --software --threads 2 &
        for cpu in neon scalar; do
            kavc encode in.y4m -o $cpu.264 --device $KAVC_ENC --cpu $cpu
            kavc decode $cpu.264 -o $cpu.yuv --device $KAVC_DEC --cpu $cpu
        done
        wait $!
        kavc decode neon.264 --null --device $KAVC_DEC""", tmp_path)
    assert result.stdout == "aarch64\n"
    assert re.findall(r"through /dev/video\d+ \((\w+)\)", result.stderr) == [
        "neon", "neon", "scalar", "scalar", "neon"]
    stream = kavc("encode", "in.y4m", "-o", "-", "--software",
                  cwd=tmp_path).stdout
    frames = media.decode(tmp_path / "neon.264")
    for name in "neon", "scalar", "process":
        assert (tmp_path / f"{name}.264").read_bytes() == stream
    for name in "neon", "scalar":
        assert (tmp_path / f"{name}.yuv").read_bytes() == frames


def test_the_other_formats(kavc, tmp_path):
    codecs = "h263", "mpeg4", "mpeg2", "jpeg"
    media.ffmpeg(*media.pattern(176, 144, 6), tmp_path / "in.y4m")
    result = in_guest(f"""for codec in {" ".join(codecs)}; do
            kavc encode in.y4m -o $codec --codec $codec
            kavc decode $codec -o $codec.yuv
        done""", tmp_path)
    assert len(re.findall(r"through /dev/video\d+ \(neon\)",
                          result.stderr)) == 2 * len(codecs)
    for codec in codecs:
        assert (tmp_path / codec).read_bytes() == kavc(
            "encode", "in.y4m", "-o", "-", "--software", "--codec", codec,
            cwd=tmp_path).stdout
        assert (tmp_path / f"{codec}.yuv").read_bytes() == kavc(
            "decode", codec, "-o", "-", "--software", cwd=tmp_path).stdout


@pytest.mark.parametrize("seed, count", [
    (1, 100), pytest.param(2, 2000, marks=pytest.mark.full)])
def test_damaged_streams(tool, tmp_path, seed, count):
    seeds.make(tmp_path, tool)
    (tmp_path / "exerciser").symlink_to(PLAIN / "tests" / "exerciser")
    report = in_guest(f"./exerciser damage {seed} {count}", tmp_path,
                      "--param", "max_side=320", "--param", "max_pixels=32768")
    counts = {name: int(number) for name, number in
              re.findall(r"^(.+): (\d+)$", report.stdout, re.M)}
    assert counts["streams"] == count < counts["damaged frames"]
    assert counts["healthy decodes"] and counts["healthy encodes"]


def test_an_arm64_host_has_its_demo_in_qemu(tmp_path):
    clip = tmp_path / "clip.y4m"
    media.ffmpeg(*media.pattern(176, 144, 8), clip)
    result = run(TOP / "userspace" / "demo", BUILD / "kavc", tmp_path / "demo",
                 clip, env=ON_ARM64)
    if "loaded driver" in result.stdout:
        pytest.skip("this machine has the driver loaded")
    assert "arm64 under QEMU" in result.stdout
    assert result.stdout.count("(neon)") == 2
    assert "the same frames" in result.stdout


def test_an_arm64_host_has_only_that_guest(tmp_path):
    def headers(*options):
        return run(VM / "run", *options, "--headers", env=ON_ARM64).stdout

    assert headers() == headers("--kernel", "arm64")
    for kernel in "uml", "debug", "stock-6.1":
        result = run(VM / "run", "--kernel", kernel, "--", "true", status=2,
                     env=ON_ARM64)
        assert "needs an x86-64 host" in result.stderr


@pytest.mark.parametrize("level", ["normal", "full"])
def test_an_arm64_host_tests_without_x86_guests(level):
    def stages(arch):
        return set(run(sys.executable, TOP / "userspace" / "tests" / "run.py",
                       BUILD / "kavc", level, "--list",
                       env={**os.environ, "KAVC_HOST_ARCH": arch}
                       ).stdout.splitlines())

    own, x86 = stages("aarch64"), stages("x86_64")
    assert "On arm64, emulated" in own
    assert x86 - own >= {"KUnit in the guest", "Through the nodes"}
    assert not [name for name in own if "guest" in name]


def test_an_arm64_host_times_no_guest(tmp_path):
    result = run(sys.executable, "-m", "userspace.bench", BUILD / "kavc",
                 tmp_path, "node", "--frames=2", cwd=TOP, env=ON_ARM64)
    if "loaded driver" in result.stdout:
        pytest.skip("this machine has the driver loaded")
    assert "skipped: the driver is not loaded" in result.stdout


@pytest.mark.parametrize("bits_64", ["long", "long long"])
def test_neon_builds_with_either_kernel_header(tmp_path, bits_64):
    """Some kernels give arm_neon.h their own 64-bit types, and some do not."""
    headers, module = (
        Path(run(VM / "run", "--kernel", "arm64", option).stdout.strip())
        for option in ("--headers", "--module"))
    (tmp_path / "asm").mkdir()
    (tmp_path / "asm/neon-intrinsics.h").write_text(f"""
        #undef __INT64_TYPE__
        #undef __UINT64_TYPE__
        #define __INT64_TYPE__ {bits_64}
        #define __UINT64_TYPE__ unsigned {bits_64}
        #include <arm_neon.h>""")
    saved = (module / "codec/core/.convert_neon.o.cmd").read_text()
    compiler, *flags = shlex.split(
        saved.splitlines()[0].split(":=", 1)[1].split(" -c -o ")[0])
    run(compiler, f"-I{tmp_path}", "-fsyntax-only", "-Werror",
        *(flag for flag in flags if "-MMD" not in flag),
        module / "codec/core/convert_neon.c", cwd=headers)
