# SPDX-License-Identifier: GPL-2.0
"""The core's KUnit suites, in the process."""
import os
import subprocess
from pathlib import Path

import pytest

TOOL = os.environ.get("KAVC", Path(__file__).parents[2] / "build" / "kavc")
RUNNER = Path(TOOL).resolve().parent / "tests" / "kunit"


def cases():
    if not RUNNER.is_file():
        return []
    return subprocess.check_output([RUNNER, "--list"], text=True).split()


def test_there_are_cases():
    assert cases(), f"{RUNNER} is missing or empty: run make programs"


@pytest.mark.parametrize("case", cases())
def test_case(case):
    result = subprocess.run([RUNNER, case], capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr
    _, skipped, reason = result.stdout.partition(" # SKIP ")
    if skipped:
        pytest.skip(reason.splitlines()[0])
