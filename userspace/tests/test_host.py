# SPDX-License-Identifier: GPL-2.0
"""The host's checks, on which every other test in the process relies."""
import signal
import subprocess

import pytest


@pytest.fixture
def play(tool, tmp_path):
    return lambda calls: subprocess.run(
        [tool.parent / "tests" / "host_rules", calls], cwd=tmp_path,
        capture_output=True, text=True)


def test_sound_calls_pass(play):
    assert play("a()[p]wy()f").returncode == 0


@pytest.mark.parametrize("calls, cause", [
    ("((", "kavc_simd_begin() in a vector section"),
    (")", "no vector section"),
    ("(a", "kavc_alloc() in a vector section"),
    ("([", "kavc_lock() in a vector section"),
    ("(y", "kavc_yield() in a vector section"),
    ("[[", "kavc_lock() under the lock"),
    ("[w", "kavc_wake_worker() under the lock"),
    ("]", "no lock"),
    ("p", "without the lock"),
    ("a", "did not free"),
])
def test_breach_aborts(play, calls, cause):
    result = play(calls)
    assert result.returncode == -signal.SIGABRT and cause in result.stderr


def test_budget_and_failing_allocation(play):
    assert play("aaafff" + "af" * 3).stdout == "++-" + "+-+"


def test_shuffle_reaches_every_ready_task(play):
    assert set(play("[" + "p" * 50 + "]").stdout) == set("012")
