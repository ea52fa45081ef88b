# SPDX-License-Identifier: GPL-2.0
"""Work is bounded in each step, and in all by what goes in and comes out.

Nothing here is timed. The meter counts calls, tasks, yields and bytes; since
every vector section is followed by a yield, those also count the sections.
"""
import random
import subprocess

import pytest

import worst_streams as worst
from decoding import DAMAGED, ffmpeg
from mpeg_support import CODEC_NUMBERS
from mpeggen import worst as worst_mpeg
from mpeggen.mpeg4 import Mpeg4

pytest_plugins = "decode_fixture"
pytestmark = pytest.mark.slow

KIB, MIB = 1 << 10, 1 << 20
SMALL, WIDE = (24, 4), (512, 4)
DROP_BURST, DROPS_PER_FRAME = 32, 4

# Lengths at which the decoder's pools are full; 40 for all others.
LENGTHS = {"pcm": 1, "far_4x4": 4, "far_8x8": 4, "far_16x16": 4,
           "parameter_sets": 2, "zeros": 1, "endless_slice": 1,
           "endless_sei": 1}
# Their length is that of one picture.
SINGLE_PICTURES = {"pcm", "far_4x4", "far_8x8", "far_16x16"}


@pytest.fixture
def meter(tool):
    def run(*words, **settings):
        lines = subprocess.run(
            [tool.parent / "tests" / "work_meter", *words,
             *(f"{name}={value}" for name, value in settings.items())],
            check=True, stdout=subprocess.PIPE, text=True, timeout=600).stdout
        return {name: int(value)
                for name, value in map(str.split, lines.splitlines())}
    return run


@pytest.fixture
def work(meter, tmp_path):
    def run(stream, threads=2, **more):
        path = tmp_path / "stream.264"
        path.write_bytes(stream)
        return meter("decode", path, **more, threads=threads)
    return run


@pytest.mark.parametrize("name", ["cheap_levels", "pcm", "strong_filter"])
def test_ffmpeg_agrees_on_the_intra_streams(decode, name):
    stream = getattr(worst, name)((worst.DENSE_MBS, 2), 2)
    decode.expect(decode(stream), ffmpeg(stream))


@pytest.mark.parametrize("name", ["long_levels", "far_4x4", "far_8x8",
                                  "far_16x16"])
def test_every_costly_macroblock_is_decoded(tool, name):
    """A slice that broke off early would make its figures look good."""
    lines = subprocess.run(
        [tool.parent / "tests" / "frame_stats", "1", str(MIB), "0"],
        input=getattr(worst, name)(SMALL, SMALL[1]), stdout=subprocess.PIPE,
        check=True).stdout.splitlines()
    intra, inter = map(int, lines[name != "long_levels"].split()[3:5])
    assert intra + inter == SMALL[0] * SMALL[1]


@pytest.mark.parametrize("name", worst.WORST)
def test_no_step_is_long(work, name):
    counts = work(getattr(worst, name)(SMALL, LENGTHS.get(name, 40)))
    assert counts["most_bytes_taken"] <= 512 * KIB
    assert counts["most_yields_in_call"] <= 64
    assert counts["most_yields_in_task"] <= 64
    assert counts["section_count"] <= 3 * counts["yields"]


@pytest.mark.parametrize("name", sorted(set(worst.WORST) - SINGLE_PICTURES))
def test_ten_times_the_stream_takes_the_same_memory(work, name):
    build, length = getattr(worst, name), LENGTHS.get(name, 40)
    if name == "many_slices":
        length = 200
    short, long = work(build(SMALL, length)), work(build(SMALL, 10 * length))
    assert long["peak_bytes"] <= 1.1 * short["peak_bytes"]
    for count in "task_count", "call_count", "yields", "allocated":
        assert long[count] <= 11 * short[count], count


def test_a_call_takes_few_units(work):
    counts = work(worst.many_slices(SMALL, 1000), threads=32)
    assert counts["most_bytes_taken"] <= 32 * 20


def test_a_call_starts_one_picture(work):
    one = work(worst.concealed(WIDE, 1), threads=8)
    many = work(worst.concealed(WIDE, 20), threads=8)
    assert many["peak_bytes"] > 4 * one["peak_bytes"]
    assert many["most_allocated_in_call"] < 1.1 * one["most_allocated_in_call"]


def test_a_gap_costs_no_frames(work):
    counts = work(worst.gaps(SMALL, 100))
    assert counts["frames"] == 100 and counts["task_count"] < 3 * 100


@pytest.mark.parametrize("name", ["zeros", "endless_slice", "endless_sei"])
def test_a_unit_is_kept_only_as_far_as_its_pictures_need(work, name):
    counts = work(getattr(worst, name)(SMALL, 8))
    assert counts["frames"] == 1 and counts["peak_bytes"] < MIB


@pytest.mark.parametrize("name, status", [
    ("zeros", 0), ("endless_sei", 0), ("endless_slice", DAMAGED)])
def test_only_an_endless_slice_is_damage(decode, name, status):
    result = decode.run(getattr(worst, name)((1, 1), 1), status=status)
    assert len(result.stdout) == 384
    assert ("larger than any picture" in result.stderr) == bool(status)


@pytest.mark.parametrize("threads", [1, 8])
@pytest.mark.parametrize("name", ["withdrawn", "leading"])
def test_dropped_frames_are_rationed(work, name, threads):
    # Either stream has one more picture, which is never dropped.
    def frames(droppable):
        stream = getattr(worst, name)(SMALL, droppable + (name == "withdrawn"))
        return work(stream, threads)["frames"] - 1

    assert frames(DROP_BURST) == 0
    assert frames(DROP_BURST + 100) == 100 / (DROPS_PER_FRAME + 1)


def test_a_leading_frame_that_comes_out_is_damage(decode):
    decode(worst.leading((1, 1), DROP_BURST))
    decode(worst.leading((1, 1), DROP_BURST + 1), status=DAMAGED)


def test_small_frames_do_not_pay_for_large_ones(work):
    lap = worst.withdrawn(SMALL, 10) + worst.start((1, 1)) + b"".join(
        worst.intra(number, withdraw=True) for number in range(10))
    made = 20 * 10 * SMALL[0] * SMALL[1]
    assert made <= (DROPS_PER_FRAME + 1) * work(lap * 20)["coded_mbs"] + \
        (DROP_BURST + 1) * SMALL[0] * SMALL[1]


@pytest.mark.parametrize("name, size, most_mbs", [
    ("long_levels", SMALL, 1), ("cheap_levels", SMALL, 2),
    ("far_4x4", WIDE, 8), ("far_8x8", WIDE, 22)])
def test_costly_macroblocks_make_short_batches(work, name, size, most_mbs):
    """Against the same picture with one row less, which is concealed."""
    less, more = (work(getattr(worst, name)(size, rows))["yields"]
                  for rows in (1, 2))
    concealing = size[0] // 64
    assert more - less + concealing >= size[0] / most_mbs


@pytest.mark.parametrize("name", ["concealed", "lone_fields", "no_reference"])
def test_whole_frames_are_filled_in_steps(work, name):
    size = 512, 64
    counts = work(getattr(worst, name)(size, 1))
    assert counts["yields"] >= size[0] * size[1] / 128
    assert counts["most_yields_in_task"] <= 32


@pytest.mark.parametrize("threads", [1, 4])
def test_each_allocation_of_the_decoder_may_fail(work, threads):
    """The host aborts if memory is left over, or if the decoder hangs."""
    stream = (worst.no_reference(SMALL, 2) + worst.pcm(SMALL, 2) +
              worst.lone_fields(SMALL, 2) + worst.far_8x8(SMALL, 4))
    whole = work(stream, threads)
    assert whole["allocs"] > 20 and not whole["starved"]
    for nth in range(1, whole["allocs"] + 1):
        assert work(stream, threads, failing_alloc=nth)["starved"], nth


@pytest.mark.parametrize("preset, most_mbs", [
    ("fastest", 16), ("fast", 12), ("balanced", 4), ("slow", 1)])
def test_the_encoder_takes_a_wide_row_in_steps(meter, preset, most_mbs):
    counts = meter("encode", preset, width=4096, height=16, frames=2, qp=0)
    assert counts["yields"] >= counts["coded_mbs"] / most_mbs
    assert counts["most_yields_in_task"] <= 64


def test_squeezing_macroblocks_into_slices_makes_short_tasks(meter):
    counts = meter("encode", "slow", width=1024, height=16, frames=1, qp=0,
                   slice_bytes=100)
    assert counts["task_count"] >= counts["coded_mbs"] / 4


def test_a_picture_is_coded_again_only_a_few_times(meter):
    free, starved = (meter("encode", "fast", width=320, height=240, frames=4,
                           lookahead=0, **rate)["yields"]
                     for rate in ({"qp": 51}, {"cbr": 10000}))
    assert free < starved <= 8 * free


def test_the_encoder_allocates_only_at_the_start(meter):
    short, long = (meter("encode", "balanced", width=64, height=64,
                         frames=frames) for frames in (1, 100))
    assert long["frames"] == 100
    assert long["allocated"] == short["allocated"] == short["peak_bytes"]


@pytest.mark.full
def test_no_step_of_the_mpeg_decoders_is_long(meter, tmp_path):
    for name, stream in worst_mpeg.streams():
        (tmp_path / name).write_bytes(stream)
        counts = meter("decode", tmp_path / name,
                       codec=CODEC_NUMBERS[name.partition("-")[0]])
        assert counts["damaged"] == name.endswith(("concealed", "zeros",
                                                   "headers")), name
        assert counts["most_bytes_taken"] <= 512 * KIB
        # Copying the largest frame out takes 128.
        assert counts["most_yields_in_call"] <= 128
        assert counts["most_yields_in_task"] <= 64
        assert counts["section_count"] <= counts["yields"] + 16


def false_starts(count, partitioned):
    """DC codes that also read as a resync marker and a packet's header."""
    stream = Mpeg4(random.Random(1), (8176, 4352), partitioned=partitioned,
                   pictures=0)
    stream.start_code(0xb6)
    stream.put("00", "01", (5, 0), "1", "1", (3, 0), (5, 4))
    start = "1" if partitioned else "100011"
    plain = start + "011" * 4 + "1111"
    stream.put(plain)
    while (len(stream.bits) + len(start) + 25) % 8:
        stream.put(plain)
    pair = (start + "0000001" + "0" * 18 + "1" + f"{1:012b}" + "1" * 9 +
            "100" + partitioned * (start + "1011" * 4 + "1111"))
    stream.put(pair * count, "000000001" * 20 * count, "0" * 9, "1" * 64)
    return stream.bytes()


@pytest.mark.full
@pytest.mark.parametrize("partitioned", [False, True])
def test_false_starts_cost_no_more_than_their_length(work, partitioned):
    few, many = (work(false_starts(count, partitioned),
                      codec=CODEC_NUMBERS["mpeg4"]) for count in (200, 2000))
    assert many["yields"] < 2 * few["yields"]
