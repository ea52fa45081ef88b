# SPDX-License-Identifier: GPL-2.0
"""The streams of the test data, as cases for pytest."""
import csv
import os
from pathlib import Path

import pytest

DATA = Path(os.environ.get("KAVC_DATA",
                           Path(__file__).parents[3] / "shared" / "data"))

# Its encoder skips a frame_num without allowing gaps, which looks like a loss.
MAY_BE_DAMAGED = {"kinesis_webcam.264"}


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
                                   id=Path(row["file"]).stem)
