# SPDX-License-Identifier: GPL-2.0
"""Order counts, lists, marking and output order, on generated streams."""
import random
from dataclasses import replace

import numpy as np
import pytest

from cli_support import read_exactly, start
from decoding import DAMAGED, ffmpeg, luma, split_frames
from streamgen.macroblock_layer import B, Macroblock, P, Partition, still
from streamgen.parameter_sets import BASELINE, MAIN, Pps, Sps
from streamgen.probes import UNKNOWN
from streamgen.programme import Features, Programme
from streamgen.references import initial_lists
from streamgen.sequence import BOTTOM, TOP
from streamgen.slices import Slice

pytest_plugins = "decode_fixture"

ORDERS = {
    "poc0": dict(poc_type=0),
    "poc1": dict(poc_type=1),
    "poc1-no-cycle": dict(poc_type=1, cycle=(), bottom_offset=-3),
    "poc1-implied": dict(poc_type=1, always_zero=True),
    "poc2": dict(poc_type=2),
}

FEATURES = {
    "sliding": Features(group=4, idr=0.05),
    "modified": Features(group=3, modification=0.8),
    "mmco": Features(group=3, modification=0.4, mmco=True, idr=0.05),
    "mmco5": Features(group=4, mmco5=0.25),
    "gaps": Features(group=2, modification=0.3, gap=0.25),
    "everything": Features(group=4, modification=0.4, mmco=True, mmco5=0.05,
                           idr=0.05, gap=0.1),
}


def seeds(usual, full):
    return [pytest.param(seed, marks=[] if seed < usual else pytest.mark.full)
            for seed in range(full)]


def draw_sps(rng, features, **options):
    return Sps(profile=MAIN if features.fields or not features.gap else
               BASELINE, interlaced=bool(features.fields),
               max_refs=rng.choice([1, 2, 3, 4, 6, 12]),
               log2_frame_num=rng.choice([4, 4, 5, 16]),
               gaps=bool(features.gap), reorder=features.group - 1, **options)


def expect_probes(decode, programme, raw, frames=None):
    size = programme.sps.size
    frames = frames or programme.sequence.output_order()
    got = split_frames(raw, size)
    assert len(got) == len(frames), decode.path
    for number, (samples, frame) in enumerate(zip(got, frames)):
        wanted = programme.probes.luma[frame]
        wrong = np.argwhere((luma(samples, size) != wanted) &
                            (wanted != UNKNOWN))
        assert not wrong.size, (
            f"{decode.path}: output frame {number}, coded as number "
            f"{programme.sequence.frames.index(frame)}, at (y, x) {wrong[0]}")


@pytest.mark.parametrize("seed", seeds(1, 8))
@pytest.mark.parametrize("fields", [0, 0.6], ids=["frames", "fields"])
@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("name", FEATURES)
def test_lists_and_output_order(decode, name, order, fields, seed):
    """Against the generator's own account of 8.2."""
    rng = random.Random(f"{name} {order} {fields} {seed}")
    features = replace(FEATURES[name], fields=fields, unpaired=0.05)
    sps = draw_sps(rng, features, width_mbs=9, height_mbs=2, **ORDERS[order])
    # Without a VUI, Baseline is guessed not to go below its IDR picture.
    if rng.random() < 0.3 and not (sps.always_zero and sps.profile != MAIN):
        sps.reorder = None
    programme = Programme(rng.random(), sps, features=features,
                          probes=True).run(45)
    expect_probes(decode, programme,
                  decode(programme.stream(), *decode.any_way(rng)))


@pytest.mark.slow
@pytest.mark.parametrize("seed", seeds(1, 6))
@pytest.mark.parametrize("order", ["poc0", "poc1", "poc2"])
@pytest.mark.parametrize("name, fields", [
    ("sliding", 0), ("sliding", 0.6), ("modified", 0), ("modified", 0.6),
    ("mmco", 0), ("mmco5", 0), ("gaps", 0)])
def test_equals_ffmpeg(decode, name, order, fields, seed):
    """Weights, direct prediction and the filter depend on the lists too.

    FFmpeg 5.1 differs from 8.2 in fields with marking commands or gaps, in B
    slices after MMCO 5, where frame_num wraps in a gap, and in filtering with
    sparse long-term indices. Those are left to the test above.
    """
    rng = random.Random(f"{name} {order} {fields} {seed}")
    features = replace(FEATURES[name], fields=fields)
    sps = draw_sps(rng, features, width_mbs=3, **ORDERS[order])
    if features.mmco5:
        sps.profile = BASELINE
    if features.gap:
        sps.log2_frame_num = 16
    if features.mmco:
        sps.max_refs = 3
    pps = Pps(bottom_order=True, constrained_intra=rng.random() < 0.3,
              chroma_offset=rng.randint(-6, 6))
    if sps.profile == MAIN:
        pps.weighted, pps.bipred_idc = rng.random() < 0.3, rng.randrange(3)
    stream = Programme(rng.random(), sps, [pps], features).run(22).stream()
    decode.expect(decode(stream, *decode.any_way(rng)), ffmpeg(stream),
                  sps.size)


def probes(seed=0, features=None, **options):
    return Programme(seed, Sps(width_mbs=4, height_mbs=2, **options),
                     features=features, probes=True)


@pytest.mark.parametrize("fields", [0, 0.5], ids=["frames", "fields"])
def test_sixteen_references(decode, fields):
    features = Features(non_reference=0, modification=0.5, fields=fields)
    programme = probes(features=features, max_refs=16, log2_frame_num=5,
                       interlaced=bool(fields)).run(70)
    expect_probes(decode, programme, decode(programme.stream()))


def test_no_references_at_all(decode):
    programme = probes(features=Features(idr=1), max_refs=0).run(5)
    expect_probes(decode, programme, decode(programme.stream()))


def test_the_deepest_reordering(decode):
    programme = probes(max_refs=1, reorder=None, log2_poc_lsb=8)
    programme.add_frame(0, idr=True)
    for poc in range(64, 0, -4):
        programme.add_frame(poc)
    expect_probes(decode, programme, decode(programme.stream()))


def test_negative_order_counts_come_before_the_idr_picture(decode):
    programme = probes(reorder=2)
    for poc in 0, -8, -4, 8, 4:
        programme.add_frame(poc, idr=not poc)
    expect_probes(decode, programme, decode(programme.stream()))


@pytest.mark.parametrize("profile, pocs, status", [
    (BASELINE, [0, 4, 2, 8, 6], 0),
    (MAIN, [0, 2, 1, 4, 3], 0),
    (MAIN, [*range(0, 44, 2), 48, 44, 46], 0),
    (BASELINE, [0, 2, 1, 4], DAMAGED),
    (BASELINE, [0, -2, 2, 4], DAMAGED),
    (MAIN, [*range(0, 44, 2), 41, 46], DAMAGED)])
def test_a_guess_at_reordering_is_right_or_reported(decode, profile, pocs,
                                                    status):
    programme = probes(profile=profile, reorder=None)
    for poc in pocs:
        programme.add_frame(poc, idr=not poc)
    result = decode.run(programme.stream(), status=(0, status))
    expect_probes(decode, programme, result.stdout,
                  result.returncode and programme.sequence.frames)


@pytest.mark.parametrize("no_output", [False, True])
def test_no_output_of_prior_pics(decode, no_output):
    """With two buffers, C.4.5.3 has put out all but two frames by the IDR."""
    programme = probes(max_refs=1, reorder=2, dpb_frames=2)
    for poc in 0, 4, 8, 20, 16, 0, 4:
        programme.add_frame(poc, idr=not poc)
    programme.pictures[5][0][0].picture.no_output = no_output
    frames = programme.sequence.output_order()
    if no_output:
        del frames[3:5]
    expect_probes(decode, programme, decode(programme.stream()), frames)


def test_a_forbidden_gap_is_damage(decode):
    programme = probes(features=Features(non_reference=0), max_refs=8).run(3)
    programme.sequence.leave_gap(2)
    programme.run(6)
    size = programme.sps.size
    got = split_frames(decode.alike_in_all_ways(programme.stream(), DAMAGED),
                       size)
    expect_probes(decode, programme, b"".join(got[:3] + got[-3:]))


@pytest.mark.parametrize("threads", [1, 8])
@pytest.mark.parametrize("options, delay", [
    (dict(reorder=0), 0), (dict(poc_type=2, reorder=None), 0),
    (dict(reorder=2), 2)], ids=["vui", "poc2", "reordered"])
def test_no_more_delay_than_the_stream_needs(tool, decode, options, delay,
                                             threads):
    programme = probes(**options).run(8)
    wanted = split_frames(decode(programme.stream()), programme.sps.size)
    with start(tool, "decode", "-", "-o", "-", "--software",
               "--threads", threads) as process:
        process.stdin.write(programme.headers())
        for number, units in enumerate(programme.units()):
            process.stdin.write(b"".join(units))
            if number >= delay:
                frame = wanted[number - delay]
                assert read_exactly(process.stdout, len(frame)) == frame
        assert process.communicate()[0] == b"".join(
            wanted[len(wanted) - delay:])


def add_fields(programme, *parities, poc, ref_idc=1):
    pocs = {parities[0]: poc, 1 - parities[0]: poc + 1}
    first = programme.sequence.begin_frame(pocs, parities[0], ref_idc,
                                           idr=not poc)
    programme.add_picture(first)
    if parities[1:]:
        programme.add_picture(
            programme.sequence.begin_second_field(first, pocs))


@pytest.mark.parametrize("parity, tag", [(TOP, "It"), (BOTTOM, "Ib")])
@pytest.mark.parametrize("coding", ["pair", "unpaired", "frame"])
def test_field_order(decode, coding, parity, tag):
    programme = probes(interlaced=True)
    if coding == "frame":
        programme.add_picture(programme.sequence.begin_frame(
            {parity: 0, 1 - parity: 1}, idr=True))
    else:
        add_fields(programme, *[parity, 1 - parity][:1 + (coding == "pair")],
                   poc=0)
    assert tag in decode.y4m_tags(programme.stream())


@pytest.mark.parametrize("ref_idc", [0, 1])
@pytest.mark.parametrize("parity", [TOP, BOTTOM])
def test_unpaired_fields_are_frames_of_their_own(decode, parity, ref_idc):
    """Before a field of like parity, a frame, an IDR field, and the end."""
    programme = probes(interlaced=True)
    add_fields(programme, TOP, BOTTOM, poc=0)
    add_fields(programme, parity, poc=4, ref_idc=ref_idc)
    add_fields(programme, parity, poc=8, ref_idc=ref_idc)
    programme.add_frame(12)
    add_fields(programme, parity, poc=16, ref_idc=ref_idc)
    add_fields(programme, 1 - parity, parity, poc=0)
    add_fields(programme, parity, poc=4, ref_idc=ref_idc)
    expect_probes(decode, programme,
                  decode.alike_in_all_ways(programme.stream(), 0))


@pytest.mark.parametrize("parity", [TOP, BOTTOM])
@pytest.mark.parametrize("colocated, inferred", [
    ((1, -1), (0, 0)), ((2, 0), (9, 5))], ids=["at-rest", "moving"])
def test_direct_prediction_from_the_first_field(decode, parity, colocated,
                                                inferred):
    """A skip equals the motion that 8.4.1.2.2 gives it, coded outright."""
    def both_ways(mv):
        return Macroblock("inter", partitions=[
            Partition({0: 0, 1: 0}, {0: [mv], 1: [mv]})])

    def add(picture, kind, macroblocks):
        lists = initial_lists(picture, sequence.store, 1 + (kind == B))
        piece = Slice(picture, programme.ppss[0], kind, range(2), lists)
        programme.pictures.append(([piece], macroblocks))
        sequence.end(picture)

    programme = Programme(0, Sps(width_mbs=2, height_mbs=2, interlaced=True,
                                 max_refs=2)).run(1)
    sequence, pocs = programme.sequence, {parity: 4, 1 - parity: 5}
    first = sequence.begin_frame(pocs, parity)
    add(first, P, [still(0, 0, colocated), still(0, 0, colocated)])
    macroblocks = [both_ways((9, 5)), Macroblock("skip")]
    add(sequence.begin_second_field(first, pocs), B, macroblocks)
    assert programme.pictures[-1][0][0].lists[1][0].frame is first.frame
    skipped = programme.stream()
    macroblocks[1] = both_ways(inferred)
    decode.expect(decode(skipped), ffmpeg(programme.stream()),
                  programme.sps.size)
