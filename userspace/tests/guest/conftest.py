# SPDX-License-Identifier: GPL-2.0
"""Guests and clips. A guest boots at its first use, and stays up a while."""
import os
import shutil
import subprocess
from pathlib import Path

import pytest

from . import media
from .machine import (EMULATED, RUN, TESTS, Guest, at_full_level,
                      default_clients)

KERNELS = ["uml", "stock-6.1", *at_full_level("debug", "stock-6.12", "latest")]
NATIVE_KERNELS = ["uml", *at_full_level("debug")]
# Each may come to hold 3 GiB.
KEPT_GUESTS = 3


def pytest_configure(config):
    config.addinivalue_line("markers", "alone: suffers from a busy host, so "
                            "run.py runs no other test beside it")


def shared_cost(item):
    """Names what a test should share with its like, on a single worker."""
    values = item.callspec.params.values() if hasattr(item, "callspec") else ()
    for value in values:
        if isinstance(value, str) and value in EMULATED:
            return value
    if any(definitions[-1].scope == "module"
           for definitions in item._fixtureinfo.name2fixturedefs.values()):
        return item.path.stem
    return None


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Groups go first, which leaves single tests to even out the ends."""
    groups, singles = {}, []
    for item in items:
        name = None
        if Path(__file__).parent in item.path.parents:
            item.add_marker(pytest.mark.slow)
            name = shared_cost(item)
        if name:
            item.add_marker(pytest.mark.xdist_group(name))
        (groups.setdefault(name, []) if name else singles).append(item)
    items[:] = sum(groups.values(), []) + singles


@pytest.fixture(scope="session")
def guests():
    known = {}
    yield known
    try:
        for guest in known.values():
            guest.shut_down()
    finally:
        for guest in filter(Guest.is_running, known.values()):
            guest.process.terminate()


@pytest.fixture(autouse=True)
def retire_idle_guests(guests):
    yield
    running = sorted(filter(Guest.is_running, guests.values()),
                     key=lambda guest: guest.last_used)
    for guest in running[:-KEPT_GUESTS]:
        guest.shut_down()


@pytest.fixture(scope="session")
def boot(guests, tmp_path_factory):
    """Gives the guest with this kernel, module parameters and clients."""
    def get(kernel, *parameters, clients=None):
        key = kernel, parameters, clients or default_clients(kernel)
        if key not in guests:
            guests[key] = Guest(kernel, parameters,
                                tmp_path_factory.getbasetemp(), clients)
        return guests[key]

    return get


@pytest.fixture(params=KERNELS)
def guest(request, boot):
    return boot(request.param)


@pytest.fixture(params=NATIVE_KERNELS)
def native_guest(request, boot):
    """The guests that are not emulated, for tests with much to compute."""
    return boot(request.param)


@pytest.fixture
def uml(boot):
    return boot("uml")


@pytest.fixture(scope="session")
def clips(tmp_path_factory):
    return media.Clips(tmp_path_factory.mktemp("clips"))


@pytest.fixture(scope="session")
def packaged(tool, tmp_path_factory):
    """An environment with kavc-run on PATH, laid out as in its package."""
    usr = tmp_path_factory.mktemp("usr")
    subprocess.run([RUN, "--export", usr / "lib" / "kavc-guest"], check=True)
    (usr / "bin").mkdir()
    for program in tool, TESTS.parent / "packaging" / "kavc-run":
        shutil.copy(program, usr / "bin")
    return {**os.environ, "PATH": f"{usr}/bin:{os.environ['PATH']}"}
