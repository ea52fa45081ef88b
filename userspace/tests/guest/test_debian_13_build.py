# SPDX-License-Identifier: GPL-2.0
"""`make` on Debian 13: its compiler, and the newest kernel's headers."""
import subprocess

import pytest

from . import media
from .machine import RUN, TESTS

pytestmark = pytest.mark.full


def in_debian_13(*command):
    result = subprocess.run([RUN.with_name("in-debian-13"), *command],
                            capture_output=True)
    assert result.returncode == 0, result.stdout[-4000:] + result.stderr
    return result


@pytest.fixture(scope="module")
def build(tmp_path_factory):
    """The build folder, and what the build wrote to standard error."""
    folder = tmp_path_factory.mktemp("build")
    headers = subprocess.check_output([RUN, "--kernel", "latest", "--headers"],
                                      text=True).rstrip("\n")
    return folder, in_debian_13(
        "make", "-C", TESTS.parents[1], f"BUILD={folder}", f"KDIR={headers}",
        "WERROR=1", "all", folder / "tests/kunit").stderr.decode()


def test_no_warning(build):
    """userspace/lint/run sees to Debian 12's kernels."""
    folder, messages = build
    assert "warning" not in messages.lower()
    assert (folder / "kavc.ko").is_file()
    assert (folder / "module/v4l2-mem2mem/v4l2-mem2mem.ko").is_file()


# Compilers have mistranslated intrinsics under the kernel's flags.
def test_core_suites(build):
    assert b"not ok" not in in_debian_13(build[0] / "tests/kunit").stdout


def test_decoder_is_exact(build, clips):
    for clip in clips.baseline, clips.high, clips.bottom_field_first:
        frames = in_debian_13(build[0] / "kavc", "decode", "--software", clip,
                              "-o", "-").stdout
        assert media.md5(frames) == media.md5(media.decode(clip))


@pytest.mark.parametrize("preset", ["fastest", "fast", "balanced", "slow"])
def test_encoder_gives_the_same_bytes(build, kavc, clips, preset):
    arguments = ["encode", "--software", clips.eventful, "--preset", preset,
                 "-o", "-"]
    assert in_debian_13(build[0] / "kavc", *arguments).stdout == \
        kavc(*arguments).stdout
