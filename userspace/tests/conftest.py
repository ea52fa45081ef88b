# SPDX-License-Identifier: GPL-2.0
"""Fixtures for all tests, in the process and in a guest."""
import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
TOOL = Path(os.environ.get("KAVC", ROOT / "build" / "kavc")).resolve()
DATA = Path(os.environ.get("KAVC_DATA", ROOT.parent / "shared" / "data"))

# Only ends a hang; far above what any run takes, even under emulation.
TIMEOUT = 600

# Tests import it before they name it as a plugin.
pytest.register_assert_rewrite("mpeg_encoder_fixture")


def pytest_addoption(parser):
    parser.addoption("--level", choices=("quick", "normal", "full"),
                     default="normal",
                     help="quick leaves out tests marked slow; "
                          "full adds those marked full")


def pytest_configure(config):
    config.addinivalue_line("markers", "slow: left out of `make check`")
    config.addinivalue_line("markers", "full: only in `make test-full`")


def pytest_collection_modifyitems(config, items):
    unwanted = {"quick": {"slow", "full"}, "normal": {"full"},
                "full": set()}[config.getoption("level")]
    kept, dropped = [], []
    for item in items:
        marks = {mark.name for mark in item.iter_markers()}
        (dropped if marks & unwanted else kept).append(item)
    config.hook.pytest_deselected(items=dropped)
    items[:] = kept


@pytest.fixture(scope="session")
def tool():
    """The path of the tool. Test programs are in tests/ beside it."""
    if not TOOL.is_file():
        pytest.fail(f"{TOOL} is missing: run make, or set KAVC")
    return TOOL


@pytest.fixture(scope="session")
def kavc(tool):
    """Runs the tool and checks its exit status, unless that is None."""
    def run(*args, status=0, **options):
        options.setdefault("stdout", subprocess.PIPE)
        if "input" not in options:
            options.setdefault("stdin", subprocess.DEVNULL)
        result = subprocess.run([tool, *map(str, args)], timeout=TIMEOUT,
                                stderr=subprocess.PIPE, **options)
        result.stderr = result.stderr.decode(errors="replace")
        assert status in (None, result.returncode), result.stderr
        return result
    return run


@pytest.fixture(scope="session")
def data():
    """The folder of conformance/, streams/ and clips/, or a skip."""
    if not DATA.is_dir():
        pytest.skip(f"no test data in {DATA}")
    return DATA


@pytest.fixture(scope="session")
def vector_set():
    """The processor's, as --cpu names it, or None."""
    features = Path("/proc/cpuinfo").read_text().split()
    return "avx2" if "avx2" in features else (
        "neon" if "asimd" in features else None)
