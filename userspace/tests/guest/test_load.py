# SPDX-License-Identifier: GPL-2.0
"""Many sessions at once, and clients that are killed or frozen."""
import signal
from collections import Counter

import pytest

from . import load, media
from .machine import at_full_level
from .media import HEIGHT, WIDTH

FRAMES = 30
# Enough work for the scheduler to settle, and about the same for each.
DECODED_SIZE, ENCODED_SIZE = (384, 224), (256, 144)
TWO_CPUS = at_full_level("stock-6.1", "stock-6.12", "latest")


@pytest.fixture(scope="session")
def mirrored(tmp_path_factory):
    """Makes clips that are equal work, yet cannot pass for each other."""
    folder = tmp_path_factory.mktemp("mirrored")

    def make(size, suffix):
        paths = []
        for flip in "null", "hflip":
            paths.append(folder / f"{flip}-{size[0]}{suffix}")
            media.ffmpeg("-f", "lavfi", "-i", "testsrc2=size=%dx%d" % size,
                         "-vf", f"{flip},noise=alls=12:allf=t", "-frames:v",
                         FRAMES, "-pix_fmt", "yuv420p", "-bf", 0, "-qp", 16,
                         "-v", "error", paths[-1])
        return paths

    return make


def decoded_md5(path):
    return media.md5(media.decode(path))


def assert_even(shares):
    """They are compared with each other, never with a clock."""
    print("percent of a CPU:", *(f"{100 * share:.1f}" for share in shares))
    mean = sum(shares) / len(shares)
    assert all(mean * 2 / 3 < share < mean * 3 / 2 for share in shares)


@pytest.mark.alone
@pytest.mark.parametrize("kernel", TWO_CPUS)
def test_sixteen_sessions(boot, uml, mirrored, kernel):
    sources = mirrored(ENCODED_SIZE, ".yuv")
    streams = mirrored(DECODED_SIZE, ".h264")
    entrants, expected = [], []
    for source, stream in zip(sources, streams):
        entrants += [(load.LoadedEncoder, 2, source, *ENCODED_SIZE),
                     (load.LoadedDecoder, 2, stream)]
        expected += [uml.call(load.encode, source, *ENCODED_SIZE),
                     decoded_md5(stream)]
    shares, digests = boot(kernel).call(load.race, entrants * 4)
    assert digests == expected * 4
    assert_even(shares)


@pytest.mark.alone
@pytest.mark.full
def test_size_and_workers_give_no_larger_share(boot, mirrored):
    shares, digests = boot("stock-6.1").call(load.race, [
        (load.LoadedEncoder, threads, source, *size)
        for size in [(256, 144), (512, 288)]
        for source in mirrored(size, ".yuv") for threads in (1, 2)])
    assert digests[0::2] == digests[1::2]
    assert_even(shares)


@pytest.mark.parametrize("kernel, rounds", [
    ("uml", 1), *at_full_level(("debug", 10), ("stock-6.1", 2),
                               ("latest", 2))])
def test_killed_clients_and_unloading(boot, clips, tmp_path, kernel, rounds):
    guest = boot(kernel)
    lives = [(load.encoder_life, clips.raw, WIDTH, HEIGHT),
             (load.decoder_life, clips.high, clips.portrait)]
    endings, results = guest.call(load.kill_in_every_phase, lives, rounds,
                                  [(load.decode, clips.high)])
    assert Counter(endings) == {
        (phase, -signal.SIGKILL): 2 * rounds * roles
        for phase, roles in [("set-up", 2), ("streaming", 2), ("drain", 2),
                             ("source change", 1), ("close", 2)]}
    assert results == [{decoded_md5(clips.high)}]
    guest.shell("rmmod kavc", tmp_path)
    try:
        assert kernel != "debug" or guest.leaks() == ""
    finally:
        guest.shell("insmod $KAVC_MODULE", tmp_path)


@pytest.mark.parametrize("kernel, freezer, rounds", [
    ("uml", load.stop_signal, 6), ("stock-6.1", load.system_freezer, 6),
    *at_full_level(("debug", load.stop_signal, 20),
                   ("stock-6.1", load.cgroup_freezer, 20),
                   ("stock-6.12", load.system_freezer, 20),
                   ("latest", load.system_freezer, 20),
                   ("latest", load.cgroup_freezer, 20),
                   ("latest", load.stop_signal, 20))])
def test_freezing(boot, uml, clips, kernel, freezer, rounds):
    raw = clips.raw, WIDTH, HEIGHT
    encoded = uml.call(load.encode, *raw)
    results = boot(kernel).call(load.freeze_repeatedly, freezer, rounds, [
        (load.decode, clips.high), (load.encode, *raw),
        (load.encode_blocking, *raw), (load.abandon, True, *raw),
        (load.abandon, False, *raw)])
    assert results == [{decoded_md5(clips.high)}, {encoded}, {encoded},
                       {None}, {None}]
