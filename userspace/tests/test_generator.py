# SPDX-License-Identifier: GPL-2.0
"""The fuzzer's generator of streams, and the decoder on what it makes."""
import collections
import re
import subprocess

import pytest

from decoding import DAMAGED, ffmpeg

pytest_plugins = "decode_fixture"
pytestmark = pytest.mark.slow

REFUSED = 1


def batches(normal, full):
    """The first seed of each twenty."""
    return pytest.mark.parametrize("first", [
        pytest.param(20 * n, marks=[pytest.mark.full] * (n >= normal))
        for n in range(full)])


@pytest.fixture
def generate(tool, tmp_path):
    def run(kind, first, count=20):
        subprocess.run([tool.parent / "tests" / "generate_streams", kind,
                        str(first), str(count), tmp_path], check=True)
        return [(tmp_path / f"{kind}-{seed}.264").read_bytes()
                for seed in range(first, first + count)]
    return run


@batches(2, 15)
def test_common_streams_decode_as_in_ffmpeg(generate, decode, first):
    for stream in generate("common", first):
        # FFmpeg's plain C is the reference, whatever the machine.
        decode.expect(decode(stream), ffmpeg(stream, "-cpuflags", "0"))


@batches(4, 25)
def test_legal_streams_show_no_damage(generate, decode, first):
    for stream in generate("legal", first):
        assert decode(stream)


@batches(2, 15)
def test_wild_streams_decode_alike_in_real_threads(generate, decode, first):
    for stream in generate("wild", first):
        decode.alike_in_all_ways(stream, (0, REFUSED, DAMAGED))


def test_wild_streams_reach_the_checks(generate, decode):
    first_faults = collections.Counter()
    for stream in generate("wild", 0, 300):
        result = decode.run(stream, "--threads", 1,
                            status=(0, REFUSED, DAMAGED))
        found = re.search(r"is damaged: (.*) \(", result.stderr)
        first_faults[found and found[1]] += 1
    assert first_faults.keys() >= {
        "a picture is missing",
        "a picture parameter set is corrupt",
        "a reference picture is missing",
        "a sequence parameter set is corrupt",
        "a slice comes without its parameter sets",
        "a slice header is corrupt",
        "a slice is corrupt or cut short",
        "a slice repeats part of its picture",
        "a slice runs past its end",
        "part of a picture is missing",
        "there are SP or SI slices, which the profile does not allow",
    }
    # A kind of damage that came first in most streams would hide the rest.
    assert max(first_faults.values()) < 150


def test_a_seed_gives_one_stream(generate):
    streams = generate("wild", 0)
    assert generate("wild", 10, 10) == streams[10:]
    assert len(set(streams)) == len(streams)


@batches(1, 5)
@pytest.mark.parametrize("kind", ["legal", "wild"])
def test_each_allocation_may_fail(generate, tool, kind, first):
    for stream in generate(kind, first):
        result = subprocess.run(
            [tool.parent / "tests" / "fail_decoder_allocs"], input=stream,
            capture_output=True)
        assert not result.returncode, result.stderr
        assert int(result.stdout) >= (5 if kind == "legal" else 1)
