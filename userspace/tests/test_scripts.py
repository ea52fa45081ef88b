# SPDX-License-Identifier: GPL-2.0
"""The scripts that judge the code: the bench's arithmetic and the lint."""
import subprocess
import sys
from pathlib import Path

import pytest

from userspace.bench.measure import BenchError
from userspace.bench.quality import Point, bits_ratio
from userspace.bench.report import Row

INCLUDES = Path(__file__).parents[1] / "lint" / "includes.py"


def curve(scale, psnrs):
    """The size doubles with every 3 dB."""
    return [Point(round(scale * 2 ** (psnr / 3)), psnr) for psnr in psnrs]


def test_bits_are_compared_at_equal_psnr():
    assert bits_ratio(curve(125, (31, 34, 38, 43)),
                      curve(100, (30, 33, 36, 39))) == pytest.approx(1.25)


def test_curves_must_overlap():
    with pytest.raises(BenchError):
        bits_ratio(curve(1, (20, 21, 22, 23)), curve(1, (30, 33, 36, 39)))


def test_verdicts():
    rows = [Row("", 1.2, at_most=1.3), Row("", 1.4, at_most=1.3),
            Row("", 1.7, at_least=1.6), Row("", 1.5, at_least=1.6), Row("", 1)]
    assert [row.judge()[1] for row in rows] == [
        "met", "MISSED", "met", "MISSED", ""]


@pytest.mark.parametrize("source, header, passes", [
    ("codec/h264/dec/a.c", "codec/h264/common/b.h", True),
    ("codec/h264/dec/a.c", "codec/h264/dec/b.h", True),
    ("codec/h264/dec/a.c", "codec/h264/enc/b.h", False),
    ("codec/h264/dec/a.c", "../enc/b.h", False),
    ("codec/h264/common/a.c", "codec/h264/dec/b.h", False),
    ("codec/jpeg/a.c", "codec/h264/dsp/b.h", False),
    ("codec/core/a.c", "codec/h264/common/b.h", False),
    ("codec/core/a.c", "linux/videodev2.h", False),
    ("driver/a.c", "codec/include/b.h", True),
    ("driver/a.c", "codec/core/b.h", False),
    ("userspace/cli/a.c", "codec/core/b.h", False),
    ("kunit/a.c", "codec/h264/enc/b.h", True),
])
def test_include_rules(tmp_path, source, header, passes):
    file = tmp_path / source
    file.parent.mkdir(parents=True)
    file.write_text(f'#include "{header}"\n')
    if not header.startswith("linux/"):
        target = (file.parent if header[0] == "." else tmp_path) / header
        target.parent.mkdir(parents=True, exist_ok=True)
        target.touch()
    result = subprocess.run([sys.executable, INCLUDES, source], cwd=tmp_path,
                            capture_output=True, text=True)
    assert (result.returncode == 0) == passes
    assert passes or result.stderr.startswith(f"{source}:1: ")
