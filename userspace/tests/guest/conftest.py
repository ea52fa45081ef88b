# SPDX-License-Identifier: GPL-2.0
"""Guests and clips. A guest boots at its first use, and stays up."""
from pathlib import Path

import pytest

from . import media
from .machine import Guest, default_clients

KERNELS = ["uml", "stock-6.1",
           pytest.param("debug", marks=pytest.mark.full),
           pytest.param("stock-6.12", marks=pytest.mark.full)]
NATIVE_KERNELS = ["uml", pytest.param("debug", marks=pytest.mark.full)]


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if Path(__file__).parent in item.path.parents:
            item.add_marker(pytest.mark.slow)


@pytest.fixture(scope="session")
def boot(tmp_path_factory):
    """Gives the guest with this kernel, module parameters and clients."""
    guests = {}

    def get(kernel, *parameters, clients=None):
        key = kernel, parameters, clients or default_clients(kernel)
        if key not in guests or not guests[key].is_running():
            guests[key] = Guest(kernel, parameters,
                                tmp_path_factory.getbasetemp(), clients)
        return guests[key]

    yield get
    try:
        for guest in guests.values():
            guest.shut_down()
    finally:
        for guest in guests.values():
            guest.process.terminate()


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
