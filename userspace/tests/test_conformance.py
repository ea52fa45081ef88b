# SPDX-License-Identifier: GPL-2.0
"""Conformance streams and real ones against their MD5s, in the process."""
import hashlib
import os

import pytest
from manifests import MAY_BE_DAMAGED, streams

SLOW, FULL = pytest.mark.slow, pytest.mark.full


def way(name, *marks, shuffle=None):
    cpu, threads, *feed = name.split("-")
    options = ["--threads", threads]
    options += [] if cpu == "best" else ["--cpu", cpu]
    options += ["--feed", *feed] if feed else []
    return pytest.param(options, shuffle, marks=marks,
                        id=name + ("-shuffled" if shuffle else ""))


# Each is CPU-THREADS[-FEED].
WAYS = [
    way("best-2"),
    way("scalar-1", SLOW),
    way("vector-1-au", SLOW),
    way("best-8-1021", SLOW, shuffle=1),
    way("vector-1", FULL),
    way("vector-8", FULL),
    way("scalar-2", FULL),
    way("scalar-8", FULL),
    way("best-1-61", FULL),
    way("best-2-au", FULL),
    way("best-2-65536", FULL, shuffle=2),
]


@pytest.fixture
def decode(kavc, tmp_path):
    """Gives the exit status, the frames' MD5 and the messages."""
    def run(path, options, shuffle=None):
        output = tmp_path / "frames"
        result = kavc("decode", path, "-o", output, "--software", *options,
                      status=None,
                      env={**os.environ, "KAVC_SHUFFLE": str(shuffle or 0)})
        assert result.returncode in (0, 3), result.stderr
        with output.open("rb") as frames:
            md5 = hashlib.file_digest(frames, "md5").hexdigest()
        output.unlink()
        return result.returncode, md5, result.stderr
    return run


@pytest.mark.parametrize("options, shuffle", WAYS)
@pytest.mark.parametrize("path, md5", streams(with_md5=True))
def test_md5(decode, vector_set, path, md5, options, shuffle):
    if "vector" in options and not vector_set:
        pytest.skip("this processor has neither AVX2 nor NEON")
    options = [vector_set if word == "vector" else word for word in options]
    status, decoded_md5, messages = decode(path, options, shuffle)
    assert decoded_md5 == md5, messages
    assert status == 0 or path.name in MAY_BE_DAMAGED, messages


@pytest.mark.parametrize("path, md5", streams(with_md5=False))
def test_damage_is_reported_and_concealed_alike(decode, path, md5):
    expected = decode(path, ["--threads", 1, "--cpu", "scalar"])[:2]
    assert expected[0] == 3
    for options in (["--threads", 2], ["--threads", 8, "--feed", "au"],
                    ["--threads", 1, "--feed", 257]):
        assert decode(path, options, shuffle=3)[:2] == expected, options
