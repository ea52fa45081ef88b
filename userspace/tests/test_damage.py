# SPDX-License-Identifier: GPL-2.0
"""Streams from x264 that are joined late, or lose something on the way."""
import functools
import random

import numpy as np
import pytest

from cli_support import packets
from decoding import (DAMAGED, ffmpeg, luma, split_frames, split_units,
                      unit_type)
from streamgen.bits import IDR, PPS, SEI, SLICE, SPS
from x264_clips import clip, x264

pytest_plugins = "decode_fixture"
pytestmark = pytest.mark.slow

SIZE, GOP, SLICES = (128, 128), 8, 4

KINDS = {
    "baseline": "--profile baseline",
    "cabac": "--bframes 0",
    "b-frames": "--bframes 3 --b-adapt 0 --ref 3 --direct temporal",
    "mbaff": "--bframes 2 --b-adapt 0 --tff",
}

each_kind = pytest.mark.parametrize("kind", KINDS)


@functools.cache
def sound(options):
    """The access units and their frames."""
    stream = x264(clip(5, SIZE, 3 * GOP, speed=2, noise=1), SIZE,
                  "--keyint", GOP, "--no-scenecut", "--qp", 24,
                  "--slices", SLICES, *options.split())
    return packets(stream), split_frames(ffmpeg(stream), SIZE)


def psnr(frame, wanted):
    error = luma(frame, SIZE).astype(float) - luma(wanted, SIZE)
    return 10 * np.log10(255 ** 2 / max(np.mean(error ** 2), 1e-6))


def without(access_unit, *kinds):
    return b"".join(unit for unit in split_units(access_unit)
                    if unit_type(unit) not in kinds)


def change_slice(access_unit, number, change):
    units = split_units(access_unit)
    units[number - SLICES] = change(units[number - SLICES])
    return b"".join(units)


def decode_damaged(decode, kind, picture, replacement, status=DAMAGED):
    """Damages the second GOP, and returns its frames and the true ones."""
    units, wanted = sound(KINDS[kind])
    at = GOP + picture
    stream = b"".join(units[:at] + [replacement(units[at])] + units[at + 1:])
    got = split_frames(decode.alike_in_all_ways(stream, status), SIZE)
    decode.expect(b"".join(got[:GOP] + got[-GOP:]),
                  b"".join(wanted[:GOP] + wanted[-GOP:]), SIZE)
    return got[GOP:-GOP], wanted[GOP:-GOP]


def psnr_of_grey_slice(frame, number):
    grey = luma(frame, SIZE).copy()
    np.split(grey, SLICES)[number][:] = 128
    return psnr(grey.tobytes(), frame)


def expect_concealed(number, got, wanted):
    """Even as it spreads, the error stays well below that of a grey slice."""
    assert len(got) == len(wanted)
    assert min(map(psnr, got, wanted)) > 2 + psnr_of_grey_slice(wanted[0],
                                                                number)


@each_kind
@pytest.mark.parametrize("picture, number", [(0, 1), (1, 0), (1, 3), (3, 2)])
def test_a_lost_slice(decode, kind, picture, number):
    expect_concealed(number, *decode_damaged(
        decode, kind, picture,
        lambda unit: change_slice(unit, number, lambda _: b"")))


@each_kind
@pytest.mark.parametrize("number", [1, 3])
def test_a_slice_cut_short(decode, kind, number):
    expect_concealed(number, *decode_damaged(
        decode, kind, 1, lambda unit: change_slice(
            unit, number, lambda piece: piece[:len(piece) // 2])))


@each_kind
@pytest.mark.parametrize("picture", [0, 1], ids=["idr", "p"])
def test_a_lost_picture(decode, kind, picture):
    """Without its IDR picture, a GOP may disturb the order of the last."""
    units, wanted = sound(KINDS[kind])
    units = list(units)
    units[GOP + picture] = without(units[GOP + picture], IDR, SLICE)
    got = split_frames(decode.alike_in_all_ways(b"".join(units), DAMAGED),
                       SIZE)
    decode.expect(b"".join(got[-GOP:]), b"".join(wanted[-GOP:]), SIZE)
    assert [frame for frame in got if frame in wanted[:GOP]][:GOP] == (
        wanted[:GOP])
    assert len(got) >= len(wanted) - 1
    for frame in got:
        assert max(psnr(frame, each) for each in wanted) > 20


@each_kind
def test_a_slice_that_comes_twice(decode, kind):
    got, wanted = decode_damaged(
        decode, kind, 1, lambda unit: change_slice(unit, 1, lambda x: 2 * x),
        status=(0, DAMAGED))
    expect_concealed(1, got, wanted)


@each_kind
@pytest.mark.parametrize("seed", [
    pytest.param(seed, marks=[] if seed < 3 else pytest.mark.full)
    for seed in range(50)])
def test_flipped_bytes(decode, kind, seed):
    """In slice data. One flip can go unnoticed, but not this many."""
    rng = random.Random(seed)

    def flip(piece):
        return piece[:12] + bytes(
            rng.randint(4, 255) if rng.random() < 0.2 else byte
            for byte in piece[12:])

    def flip_all(unit):
        for number in range(SLICES):
            unit = change_slice(unit, number, flip)
        return unit

    got, wanted = decode_damaged(decode, kind, rng.randrange(2), flip_all)
    assert len(got) == len(wanted)


@each_kind
@pytest.mark.parametrize("seed", [
    pytest.param(seed, marks=[] if seed < 3 else pytest.mark.full)
    for seed in range(100)])
def test_flipped_bits_anywhere(decode, kind, seed):
    """Headers too: the stream may seem sound, or seem to need more."""
    rng = random.Random(seed)
    units, wanted = sound(KINDS[kind])
    middle = [bytearray(unit) for each in units[GOP:-GOP]
              for unit in split_units(each)]
    for unit in rng.sample(middle, 3):
        at = rng.randrange(rng.choice([min(len(unit), 10), len(unit)]))
        unit[at] ^= 1 << rng.randrange(8)
    stream = b"".join(units[:GOP] + middle + units[-GOP:])
    refused = decode.run(stream, status=(0, 1, DAMAGED)).returncode == 1
    got = decode.alike_in_all_ways(stream, (0, 1, DAMAGED))
    assert got.startswith(b"".join(wanted[:GOP // 2]))
    assert refused or got.endswith(b"".join(wanted[-GOP:]))


@each_kind
@pytest.mark.parametrize("share", [0.2, 0.5, 0.97])
def test_a_stream_cut_short(decode, kind, share):
    units, wanted = sound(KINDS[kind])
    last = units[GOP + 1]
    stream = b"".join(units[:GOP + 1]) + last[:int(share * len(last))]
    got = split_frames(decode.alike_in_all_ways(stream, DAMAGED), SIZE)
    decode.expect(b"".join(got[:-1]), b"".join(wanted[:GOP + 1]), SIZE)
    assert max(psnr(got[-1], each) for each in wanted[GOP + 1:]) > 22


def test_a_slice_lost_from_the_first_picture(decode):
    """With nothing before it, it is filled in from above and below."""
    units, wanted = sound(KINDS["cabac"])
    stream = change_slice(units[0], 1, lambda _: b"")
    got = decode.alike_in_all_ways(stream, DAMAGED)
    assert psnr(got, wanted[0]) > psnr_of_grey_slice(wanted[0], 1)
    assert (luma(got, SIZE)[68:] == luma(wanted[0], SIZE)[68:]).all()


@each_kind
@pytest.mark.parametrize("skipped", [1, 700])
def test_a_start_without_parameter_sets(decode, kind, skipped):
    units, wanted = sound(KINDS[kind])
    stream = b"".join(units[1:]) if skipped == 1 else b"".join(units)[skipped:]
    decode.expect(decode.alike_in_all_ways(stream, DAMAGED),
                  b"".join(wanted[GOP:]), SIZE)


@each_kind
def test_a_start_between_idr_pictures(decode, kind):
    units, wanted = sound(KINDS[kind])
    stream = without(units[0], IDR) + b"".join(units[3:])
    got = decode.alike_in_all_ways(stream, DAMAGED)
    assert got.endswith(b"".join(wanted[GOP:]))


def later_starts(units):
    return [at for at, unit in enumerate(units)
            if at and SPS in map(unit_type, split_units(unit))]


@pytest.mark.parametrize("options", ["--b-pyramid none", "--b-pyramid normal",
                                     "--tff --direct temporal"])
def test_a_start_at_an_open_gop(decode, options):
    """The B pictures shown before the I picture need what came before it."""
    units, wanted = sound(f"--open-gop --bframes 2 --b-adapt 0 {options}")
    starts = later_starts(units)
    assert len(starts) == 2
    for nth, at in enumerate(starts, 1):
        assert at < nth * GOP and IDR not in map(unit_type,
                                                 split_units(units[at]))
        got = decode.alike_in_all_ways(b"".join(units[at:]), 0)
        decode.expect(got, b"".join(wanted[nth * GOP:]), SIZE)


def test_a_start_at_an_i_picture_without_a_recovery_point(decode):
    units, wanted = sound("--open-gop --bframes 2 --b-adapt 0")
    stream = b"".join(without(unit, SEI)
                      for unit in units[later_starts(units)[0]:])
    got = decode.alike_in_all_ways(stream, (0, DAMAGED))
    assert got.endswith(b"".join(wanted[GOP:]))


@pytest.mark.parametrize("options", ["--profile baseline", "--bframes 0"])
def test_a_start_at_an_intra_refresh(decode, options):
    """No frame comes out wrong unless the exit status says so."""
    units, wanted = sound(f"--intra-refresh --ref 1 {options}")
    at = later_starts(units)[0]
    assert {SEI, PPS, SLICE} <= set(map(unit_type, split_units(units[at])))
    stream = b"".join(units[at:])
    got = split_frames(decode.alike_in_all_ways(stream, (0, DAMAGED)), SIZE)
    exact = len(wanted) - at - GOP
    if decode.run(stream, status=(0, DAMAGED)).returncode == 0:
        exact = max(exact, len(got))
    decode.expect(b"".join(got[-exact:]), b"".join(wanted[-exact:]), SIZE)
