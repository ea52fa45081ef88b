# SPDX-License-Identifier: GPL-2.0
"""Every conformance stream and real stream with an MD5, through the node."""
import pytest
from manifests import streams

from . import annexb, scenarios


@pytest.mark.parametrize("cut", [annexb.access_units, annexb.chunks])
@pytest.mark.parametrize("path, md5", streams(with_md5=True))
def test_md5(native_guest, path, md5, cut):
    digest, _ = native_guest.call(scenarios.decode, path, cut, buffers=4)
    assert digest == md5


@pytest.mark.full
@pytest.mark.parametrize("path, md5", streams(with_md5=True))
def test_md5_on_two_cpus(boot, path, md5):
    if path.stat().st_size > 300_000:
        pytest.skip("too long for an emulated guest")
    digest, _ = boot("stock-6.1").call(scenarios.decode, path, annexb.chunks,
                                       buffers=4)
    assert digest == md5
