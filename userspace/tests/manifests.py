# SPDX-License-Identifier: GPL-2.0
"""The streams of the test data, as cases for pytest."""
import csv
import os
import re
from pathlib import Path

import pytest

DATA = Path(os.environ.get("KAVC_DATA",
                           Path(__file__).parents[3] / "shared" / "data"))

# Its encoder skips a frame_num without allowing gaps, which looks like a loss.
MAY_BE_DAMAGED = {"kinesis_webcam.264"}

# In all of a stream's frames. CI leaves longer ones to `make test-full`.
MANY_PIXELS = 500_000_000


def marks(row):
    size = re.fullmatch(r"(\d+)x(\d+)", row.get("size", ""))
    long = size and row["frames"].isdigit() and (
        int(size[1]) * int(size[2]) * int(row["frames"]) > MANY_PIXELS)
    return [pytest.mark.full] if long else []


def streams(with_md5):
    """One skipped case stands for a folder that is absent."""
    for folder in DATA / "conformance", DATA / "streams":
        manifest = folder / "MANIFEST.tsv"
        if not manifest.is_file():
            yield pytest.param(None, None, id=folder.name,
                               marks=pytest.mark.skip(f"no {manifest}"))
            continue
        for row in csv.DictReader(manifest.read_text().splitlines(),
                                  delimiter="\t", quoting=csv.QUOTE_NONE):
            if (row["md5"] != "-") == with_md5:
                yield pytest.param(folder / row["file"], row["md5"],
                                   id=Path(row["file"]).stem, marks=marks(row))
