# SPDX-License-Identifier: GPL-2.0
"""Every conformance stream and real stream with an MD5, through the node."""
import csv
import os
from pathlib import Path

import pytest

from . import annexb, scenarios
from .machine import TESTS

DATA = Path(os.environ.get("KAVC_DATA", TESTS.parents[2] / "shared" / "data"))


def streams():
    found = []
    for manifest in (DATA / folder / "MANIFEST.tsv"
                     for folder in ("conformance", "streams")):
        if manifest.is_file():
            with manifest.open() as rows:
                found += [pytest.param(manifest.with_name(row["file"]),
                                       row["md5"], id=row["file"])
                          for row in csv.DictReader(rows, delimiter="\t")
                          if row["md5"] != "-"]
    return found or [pytest.param(None, None, marks=pytest.mark.skip(
        reason=f"no test data in {DATA}"))]


@pytest.mark.parametrize("cut", [annexb.access_units, annexb.chunks])
@pytest.mark.parametrize("path, md5", streams())
def test_md5(native_guest, path, md5, cut):
    digest, _ = native_guest.call(scenarios.decode, path, cut, buffers=4)
    assert digest == md5


@pytest.mark.full
@pytest.mark.parametrize("path, md5", streams())
def test_md5_on_two_cpus(boot, path, md5):
    if path.stat().st_size > 300_000:
        pytest.skip("too long for an emulated guest")
    digest, _ = boot("stock-6.1").call(scenarios.decode, path, annexb.chunks,
                                       buffers=4)
    assert digest == md5
