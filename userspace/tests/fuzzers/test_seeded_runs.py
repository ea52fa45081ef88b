# SPDX-License-Identifier: GPL-2.0
"""Each fuzzer from its seeds, for a fixed number of runs with a fixed seed."""
import os
import subprocess
from pathlib import Path

import pytest

from userspace.fuzz.targets import TARGETS, Target, fuzz, sow

ROOT = Path(__file__).resolve().parents[3]
FUZZERS = ROOT / os.environ.get("BUILD", "build") / "fuzzer" / "fuzz"

# Without mutations that draw on comparisons, which take in addresses.
SEEDED = "-seed=1", "-use_cmp=0"

OVERRUN = """
#include <stddef.h>
int LLVMFuzzerTestOneInput(const char *data, size_t size)
{
    return size && *data == '!' && data[size];
}
"""


def run_seeded(target, tool, folder, runs):
    fuzzer = FUZZERS / target.name
    assert fuzzer.is_file(), "run make fuzzers SANITIZE=fuzzer"
    sow(target, tool, folder)
    outcome = fuzz(target, fuzzer, folder, *SEEDED, f"-runs={runs}")
    assert not outcome.finding, outcome.finding
    assert outcome.runs >= runs
    return {path.name for path in folder.glob("corpus/*")}


@pytest.mark.parametrize("target", TARGETS.values(), ids=list(TARGETS))
def test_no_finding(tool, tmp_path, target):
    assert run_seeded(target, tool, tmp_path, target.test_runs)


def test_a_seed_gives_the_same_inputs_again(tool, tmp_path):
    first, second = (run_seeded(TARGETS["decoder"], tool, tmp_path / name, 200)
                     for name in ("first", "second"))
    assert first and first == second


def test_a_finding_is_reported_with_its_input(tool, tmp_path):
    target = Target("overrun", lambda tool: [b"seed"], 8, 10**6)
    fuzzer = tmp_path / "overrun"
    subprocess.run(["clang", "-fsanitize=fuzzer,address", "-x", "c", "-",
                    "-o", fuzzer], input=OVERRUN, text=True, check=True)
    sow(target, tool, tmp_path)
    finding = fuzz(target, fuzzer, tmp_path, *SEEDED,
                   f"-runs={target.test_runs}").finding
    assert "heap-buffer-overflow" in finding
    saved = Path(finding.partition(f"replay: {fuzzer} ")[2])
    assert saved.read_bytes().startswith(b"!")
