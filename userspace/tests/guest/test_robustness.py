# SPDX-License-Identifier: GPL-2.0
"""Random calls, damaged streams, failing allocations and poisoned memory."""
import re
import shutil
from collections import Counter

import pytest

from . import media, robustness, seeds
from .machine import complaints

# Small limits are quick to reach, and keep a wild size from taking all the
# time. The sessions together cannot crowd out the healthy ones.
LIMITS = "max_side=320", "max_pixels=32768", "session_memory=16", "threads=3"
MULTI_PLANAR, SINGLE_PLANAR = LIMITS, (*LIMITS, "multiplanar=0")

# About a fifth of what runs give: the calls must find sessions at work.
LEAST_PER_30000 = {"decoded": 150, "encoded": 150, "decoder drains": 8,
                   "encoder drains": 20, "size changes": 15, "imports": 250,
                   "mappings": 50, "rewrites": 40, "interrupted": 10,
                   "sessions": 6, "decoded from JPEG": 15,
                   "encoded as JPEG": 20, "decoded from older video": 20,
                   "encoded as older video": 20}

# What the kernel says when vmalloc(), the page allocator or a dma-buf's
# exporter gets no memory.
NO_MEMORY = re.compile("vmalloc error|page allocation failure|"
                       r"WARNING: .* dma_buf_vmap\+")
REPORT = re.compile("WARNING:|BUG:|Oops|KASAN:|UBSAN:|INFO: |ODEBUG|"
                    "leak detector disabled|driver bug|overflowed")


@pytest.fixture(scope="session")
def files(tool, tmp_path_factory):
    folder = tmp_path_factory.mktemp("exerciser")
    seeds.make(folder, tool)
    return folder


@pytest.fixture
def exercise(tool, files, tmp_path):
    """Runs the exerciser in a guest, and returns its counts."""
    shutil.copytree(files, tmp_path, dirs_exist_ok=True)

    def run(guest, *arguments, how=robustness.exercise, judge=complaints):
        status, output, log = guest.call_judged(
            lambda log: None, how, tool.parent / "tests" / "exerciser",
            tmp_path, *arguments)
        if wrong := judge(log):
            pytest.fail(f"{output}the kernel complained:\n" +
                        "".join(log[log.index(wrong[0]):][:150]), False)
        if status:
            pytest.fail(output, False)
        guest.call(robustness.wait_until_all_is_freed)
        return Counter({name: int(number) for name, number in
                        re.findall(r"^(.+): (\d+)$", output, re.M)})

    return run


def report(counts):
    print(*(f"{name}: {number}" for name, number in counts.items()), sep=", ")


def assert_no_leak(guest):
    """Whatever the module still points to is a leak once it is unloaded."""
    if guest.kernel == "debug":
        guest.shell("rmmod kavc", "/")
        try:
            assert guest.leaks() == ""
        finally:
            guest.shell(" ".join(["insmod $KAVC_MODULE", *guest.parameters]),
                        "/")


def assert_healthy(counts, folder):
    """The exerciser compares each pass; this judges the encoder's first."""
    assert counts["healthy decodes"] and counts["healthy encodes"]
    assert media.psnr(media.decode(folder / "encoded.264"),
                      (folder / "healthy.yuv").read_bytes()) > 30


def in_runs(exercise, guest, mode, first_seed, runs, count):
    """Each run is short enough for the guest's timeout."""
    total = Counter()
    for seed in range(first_seed, first_seed + runs):
        total.update(exercise(guest, mode, seed, count))
    report(total)
    return total


def case(name, *values):
    """The name begins with the kernel's; only uml's short ones are normal."""
    is_full = not name.startswith("uml") or name.endswith("long")
    return pytest.param(*values, id=name,
                        marks=[pytest.mark.full] if is_full else [])


@pytest.mark.parametrize("kernel, parameters, seed, runs, ioctls", [
    case("uml", "uml", MULTI_PLANAR, 1, 1, 30_000),
    case("uml-single", "uml", SINGLE_PLANAR, 2, 1, 30_000),
    case("debug-short", "debug", MULTI_PLANAR, 3, 1, 50_000),
    case("debug", "debug", MULTI_PLANAR, 10, 6, 100_000),
    case("debug-single", "debug", SINGLE_PLANAR, 20, 4, 90_000),
    case("stock", "stock-6.1", MULTI_PLANAR, 30, 1, 50_000),
    case("stock-single", "stock-6.1", SINGLE_PLANAR, 40, 1, 50_000)])
def test_random_calls(boot, exercise, tmp_path, kernel, parameters, seed, runs,
                      ioctls):
    guest = boot(kernel, *parameters)
    counts = in_runs(exercise, guest, "ioctls", seed, runs, ioctls)
    assert counts["ioctls"] >= runs * ioctls
    assert [name for name in counts if not counts[name] and
            name.startswith("VIDIOC_")] == []
    for name, least in LEAST_PER_30000.items():
        assert counts[name] >= least * counts["ioctls"] / 30_000, name
    assert_healthy(counts, tmp_path)
    assert_no_leak(guest)


@pytest.mark.parametrize("kernel, seed, runs, streams", [
    case("uml", "uml", 1, 1, 400), case("debug-short", "debug", 2, 1, 400),
    case("debug", "debug", 10, 8, 1200)])
def test_damaged_streams(boot, exercise, tmp_path, kernel, seed, runs,
                         streams):
    guest = boot(kernel, *MULTI_PLANAR)
    counts = in_runs(exercise, guest, "damage", seed, runs, streams)
    assert counts["streams"] == runs * streams
    assert counts["damaged frames"] > counts["streams"]
    assert counts["decoded"] > counts["streams"]
    assert 0 < counts["failed streams"] < counts["streams"] / 4
    assert_healthy(counts, tmp_path)
    assert_no_leak(guest)


@pytest.mark.parametrize("parameters, seed, streams", [
    case("uml", MULTI_PLANAR, 1, 48),
    case("uml-long", SINGLE_PLANAR, 2, 400)])
def test_no_output_holds_foreign_memory(boot, exercise, parameters, seed,
                                        streams):
    """Debian's kernels clear all that they allocate, and would hide it."""
    counts = in_runs(exercise, boot("uml", *parameters), "poison", seed, 1,
                     streams)
    assert counts["streams"] == streams
    assert counts["damaged frames"] > streams and counts["encoded"] > streams


def reports_but_of_no_memory(log):
    """Each trace has to follow a warning of a failed allocation."""
    found, excused = [], False
    for record in log:
        if NO_MEMORY.search(record):
            excused = True
        elif "Call Trace" in record and excused:
            excused = False
        elif "Call Trace" in record or REPORT.search(record):
            found.append(record)
    return found


@pytest.mark.full
def test_each_allocation_may_fail(boot, exercise):
    guest = boot("debug", *MULTI_PLANAR)
    counts = exercise(guest, "starve", how=robustness.starve,
                      judge=reports_but_of_no_memory)
    report(counts)
    for node in "decoder", "encoder":
        for injector in "caller", "work items", "pages":
            assert counts[f"{node}, {injector}, errors"] >= 10
    assert counts["failed streams"] >= 20
    assert_no_leak(guest)
