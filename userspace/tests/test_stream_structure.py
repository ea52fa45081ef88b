# SPDX-License-Identifier: GPL-2.0
"""Parameter sets that repeat or change, and units that are not for us."""
import random
from dataclasses import replace

import pytest

from decoding import ffmpeg
from streamgen import bits
from streamgen.bits import Bits, unit
from streamgen.parameter_sets import (BASELINE, EXTENDED, HIGH, MULTIVIEW,
                                      SCALABLE, Pps, Sps)
from streamgen.programme import Features, Programme

pytest_plugins = "decode_fixture"

ORDINARY = Features(group=3, modification=0.3)


def programme_of(seed=0, ppss=None, frames=8, **options):
    sps = Sps(**{"reorder": 2, **options})
    return Programme(seed, sps, ppss, ORDINARY).run(frames)


def expect_alike(decode, stream, plain):
    decode.expect(decode.alike_in_all_ways(stream, 0), ffmpeg(plain))


def draw_matrices(rng, count):
    """Absent, default, short and whole lists: every rule of Table 7-2."""
    return {index: [rng.randint(4, 40) for _ in range(
                rng.choice([0, 3, 16 if index < 6 else 64]))]
            for index in range(count) if rng.random() < 0.6}


def draw_pps(rng, number):
    return Pps(id=number, qp=rng.randint(0, 51), weighted=rng.random() < 0.3,
               default_refs=(rng.randint(1, 3), rng.randint(1, 3)),
               bipred_idc=rng.randrange(3), bottom_order=rng.random() < 0.5,
               filter_control=rng.random() < 0.7)


@pytest.mark.parametrize("seed", range(3))
def test_several_pps_in_a_picture(decode, seed):
    rng = random.Random(seed)
    # FFmpeg 5.1 misses a change of weighted_bipred_idc inside a picture.
    ppss = [replace(draw_pps(rng, number), bipred_idc=seed)
            for number in (0, 1, 77, 255)]
    stream = programme_of(seed, ppss).stream()
    expect_alike(decode, stream, stream)


@pytest.mark.parametrize("seed", range(6))
def test_matrices_fall_back_as_they_should(decode, seed):
    rng = random.Random(seed)
    pps = Pps(chroma_offset=rng.randint(-12, 6), cr_offset=rng.randint(-12, 6),
              matrices=draw_matrices(rng, 6) if seed % 3 else None)
    stream = programme_of(seed, [pps], frames=4, profile=HIGH, matrices=(
        draw_matrices(rng, 8) if seed % 2 else None)).stream()
    expect_alike(decode, stream, stream)


def test_sets_repeat_before_every_picture(decode):
    programme = programme_of()
    stream = b"".join(programme.headers() + b"".join(units)
                      for units in programme.units())
    expect_alike(decode, stream + programme.headers(), programme.stream())


def test_a_repeated_sps_keeps_its_pps(decode):
    programme = programme_of()
    stream = programme.headers() + b"".join(
        programme.sps.unit() + b"".join(units) for units in programme.units())
    expect_alike(decode, stream, programme.stream())


def test_a_pps_may_come_before_its_sps(decode):
    programme = programme_of(ppss=[Pps(cr_offset=3, matrices={0: ()})],
                             profile=HIGH)
    stream = (programme.ppss[0].unit() + programme.sps.unit() +
              b"".join(sum(programme.units(), [])))
    expect_alike(decode, stream, programme.stream())


def test_sets_come_between_the_slices_of_a_picture(decode):
    programme = programme_of(ppss=[Pps(id=0), Pps(id=1, qp=40)])
    stream = programme.sps.unit() + b"".join(
        piece.pps.unit() + piece.unit(macroblocks)
        for slices, macroblocks in programme.pictures for piece in slices)
    expect_alike(decode, stream, programme.stream())


def test_a_pps_changes_between_pictures(decode):
    """Earlier pictures are still being decoded with the old one."""
    programme = Programme(0, Sps(profile=HIGH))
    rng, stream = programme.rng, programme.sps.unit()
    for number in range(12):
        pps = replace(draw_pps(rng, 0), chroma_offset=rng.randint(-6, 6),
                      constrained_intra=number % 2, cr_offset=number - 6,
                      matrices=draw_matrices(rng, 6))
        programme.ppss = [pps]
        programme.add_frame(4 * number, idr=not number)
        stream += pps.unit() + b"".join(programme.units()[-1])
    expect_alike(decode, stream, stream)


@pytest.mark.parametrize("between", [b"", unit(bits.END_OF_SEQUENCE),
                                     unit(bits.END_OF_STREAM)],
                         ids=["nothing", "end-of-sequence", "end-of-stream"])
def test_an_sps_changes_at_an_idr_picture(decode, between):
    streams = [programme_of(seed, frames=5, **options).stream()
               for seed, options in enumerate([
                   {}, dict(width_mbs=7, max_refs=1), dict(height_mbs=1),
                   dict(width_mbs=4, height_mbs=5), dict(crop=(2, 4, 6, 8)),
                   dict(poc_type=2, log2_frame_num=9, reorder=0),
                   dict(interlaced=True), dict(profile=BASELINE, id=31)])]
    decode.expect(decode.alike_in_all_ways(between.join(streams), 0),
                  b"".join(map(ffmpeg, streams)))


def test_all_sets_come_first(decode):
    programmes = [programme_of(n, [Pps(id=9 * n, sps_id=n)], frames=4, id=n,
                               width_mbs=2 + n) for n in range(3)]
    stream = b"".join(each.headers() for each in programmes)
    turns = [programmes[n] for n in (2, 0, 1, 0)]
    stream += b"".join(b"".join(sum(each.units(), [])) for each in turns)
    decode.expect(decode.alike_in_all_ways(stream, 0),
                  b"".join(ffmpeg(each.stream()) for each in turns))


def test_an_unused_sps_of_another_profile_does_no_harm(decode):
    programme = programme_of()
    other = Sps(id=5, profile=122).unit({"chroma_format_idc": 2})
    expect_alike(decode, other + Pps(id=5, sps_id=5).unit() +
                 programme.stream(), programme.stream())


def test_extended_profile_without_its_tools(decode):
    stream = programme_of(profile=EXTENDED).stream()
    expect_alike(decode, stream, stream)


def filler(size):
    return unit(bits.FILLER, 0, b"\xff" * size + b"\x80")


@pytest.mark.parametrize("before, after", [
    (b"", filler(0)), (b"", filler(70000)), (b"", bytes(5000)),
    (unit(bits.DELIMITER, 0, b"\xf0"), b""),
    (unit(bits.SEI, 0, b"\3\xff\5" + b"\xff" * 260 + b"\x80"), b""),
    (unit(bits.SEI, 0, b"\xff\x20\2\1\2\x80"), b""),
    (unit(17, 0, b"\x80"), unit(22, 0, b"\x12\x80") + unit(0, 0, b"\x80") +
     unit(31, 0, b"\x80"))],
    ids=["empty-filler", "long-filler", "zeros", "delimiter", "filler-sei",
         "unknown-sei", "reserved-types"])
def test_other_units_are_passed_over(decode, before, after):
    programme = programme_of(frames=5)
    stream = programme.headers()
    for first, *others in programme.units():
        stream += before + first + after + b"".join(others)
    expect_alike(decode, stream, programme.stream())


def test_short_start_codes(decode):
    plain = programme_of().stream()
    expect_alike(decode, plain.replace(b"\0\0\0\1", b"\0\0\1"), plain)


@pytest.mark.parametrize("profile", [SCALABLE, MULTIVIEW], ids=["svc", "mvc"])
def test_only_the_base_layer_is_decoded(decode, profile):
    """The upper layer has the right units, but not the whole of their syntax.

    Its subset SPS shares the base layer's id in MVC, and has its own in SVC.
    """
    scalable = profile == SCALABLE
    base = programme_of(profile=HIGH)
    upper = programme_of(1, [Pps(id=1, sps_id=int(scalable), qp=9)], frames=12,
                         profile=profile, id=int(scalable), width_mbs=6)
    stream = (base.sps.unit() +
              upper.sps.write(Bits()).unit(bits.SUBSET_SPS, 3) +
              base.ppss[0].unit() + upper.ppss[0].unit())
    extension = b"\x80\x90\x07" if scalable else b"\x40\x00\x41"
    for (slices, own), (others, theirs) in zip(base.pictures, upper.pictures):
        ref_idc = slices[0].picture.ref_idc
        for piece in slices:
            stream += unit(bits.PREFIX, ref_idc,
                           extension + b"\x20" * scalable)
            stream += piece.unit(own)
        for piece in others:
            stream += piece.write(Bits(), theirs).unit(bits.SLICE_EXTENSION,
                                                       ref_idc, extension)
    expect_alike(decode, stream, base.stream())
