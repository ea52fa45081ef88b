# SPDX-License-Identifier: GPL-2.0
"""Slice groups, arbitrary slice order and redundant slices.

FFmpeg lacks these, so it gets the same macroblocks coded without them.
"""
import random
from dataclasses import replace

import pytest

from decoding import DAMAGED, ffmpeg, split_frames
from streamgen import slice_groups
from streamgen.content import Content
from streamgen.parameter_sets import BASELINE, EXTENDED, Pps, Sps
from streamgen.programme import Features, Programme, partition
from streamgen.slice_groups import SliceGroups

pytest_plugins = "decode_fixture"

MAP_TYPES = ["INTERLEAVED", "DISPERSED", "FOREGROUND", "BOX_OUT", "RASTER",
             "WIPE", "EXPLICIT"]
CHEQUERBOARD = SliceGroups(slice_groups.DISPERSED, 2)
SEEDS = [pytest.param(seed, marks=[] if seed < 2 else pytest.mark.full)
         for seed in range(12)]


class Grouped(Programme):
    """Each picture has slice groups, and a twin that has none.

    The twin is one slice, or a slice for each macroblock. Intra prediction
    that agrees with the one shows that neighbours are found; with the other,
    that those in another slice are not.
    """

    def __init__(self, seed, sps, maps, **options):
        rng = random.Random(seed)
        self.plain = Pps(bottom_order=True, chroma_offset=rng.randint(-4, 4),
                         constrained_intra=rng.random() < 0.3)
        self.twins = []
        super().__init__(seed, sps, [
            replace(self.plain, id=number, groups=groups)
            for number, groups in enumerate(maps)], **options)

    def draw_slices(self, picture):
        rng = self.rng
        # Direct prediction would differ between the twins.
        self.list_count = 1
        whole = self.draw_slice(picture, range(picture.mb_count))
        groups = whole.pps.groups
        whole.filter_idc = rng.choice([0, 0, 0, 1])
        whole.change_cycle = rng.randint(0, groups.last_cycle(self.sps))
        owners = groups.of_macroblocks(self.sps, picture.is_field,
                                       whole.change_cycle)
        runs = rng.choice([[whole.addresses],
                           [[each] for each in whole.addresses]])
        # No two macroblocks of this chequerboard's slices share an edge.
        if groups == CHEQUERBOARD and runs[1:] and not self.sps.interlaced:
            whole.filter_idc = 2
        self.twin = [replace(whole, pps=self.plain, addresses=run)
                     for run in runs]
        return [replace(whole, addresses=run) for group in sorted(set(owners))
                for run in partition(rng, [at for at in whole.addresses
                                           if owners[at] == group])]

    def draw_macroblocks(self, slices):
        macroblocks = Content(self.rng, slices, self.twin).macroblocks
        self.twins.append((self.twin, macroblocks))
        return macroblocks

    def check(self, decode, shuffle):
        units = self.units()
        for picture in units if shuffle else ():
            self.rng.shuffle(picture)
        twin = self.sps.unit() + self.plain.unit() + b"".join(
            piece.unit(macroblocks) for slices, macroblocks in self.twins
            for piece in slices)
        decode.expect(decode(self.headers() + b"".join(sum(units, [])),
                             *decode.any_way(self.rng)),
                      ffmpeg(twin), self.sps.size)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("name", MAP_TYPES)
def test_slice_groups(decode, name, seed):
    rng = random.Random(f"{name} {seed}")
    sps = Sps(profile=BASELINE, width_mbs=rng.randint(1, 7),
              height_mbs=rng.randint(2, 6))
    maps = [SliceGroups.draw(rng, getattr(slice_groups, name), sps)
            for _ in range(3)]
    Grouped(rng.random(), sps, maps).run(10).check(decode, shuffle=seed % 2)


@pytest.mark.parametrize("seed", SEEDS)
def test_slice_groups_in_an_interlaced_stream(decode, seed):
    rng = random.Random(seed)
    sps = Sps(profile=EXTENDED, interlaced=True, height_mbs=6)
    maps = [SliceGroups.draw(rng, kind, sps) for kind in range(7)]
    Grouped(seed, sps, maps, features=Features(fields=0.5)).run(12).check(
        decode, shuffle=seed % 2)


def test_the_filter_stays_inside_slice_groups(decode):
    programme = Grouped(0, Sps(profile=BASELINE), [CHEQUERBOARD]).run(8)
    assert any(slices[0].filter_idc == 2 for slices, _ in programme.pictures)
    programme.check(decode, shuffle=True)


@pytest.mark.parametrize("groups, rows", [
    (SliceGroups(0, 3, (2, 1, 3)), "0012 2200 1222"),
    (SliceGroups(1, 4), "0123 2301 0123"),
    (SliceGroups(2, 3, ((5, 6), (0, 9))), "1122 1002 1122"),
    (SliceGroups(3, 2), "1000 1001 1111"),
    (SliceGroups(3, 2, reverse=True), "1101 1001 1001"),
    (SliceGroups(4, 2, reverse=True), "1111 1110 0000"),
    (SliceGroups(5, 2), "0011 0011 0111"),
    (SliceGroups(5, 2, reverse=True), "1110 1100 1100")])
def test_the_generator_draws_the_maps_of_the_standard(groups, rows):
    assert groups.of_units(4, 3, 5) == list(map(int, rows.replace(" ", "")))


class Sliced(Programme):
    def draw_slices(self, picture):
        return [self.draw_slice(picture, run) for run in
                partition(self.rng, range(picture.mb_count), most=9)]


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("order", ["reversed", "shuffled", "first-stays"])
def test_arbitrary_slice_order(decode, order, seed):
    programme = Sliced(seed, Sps(profile=BASELINE, height_mbs=7),
                       features=Features(modification=0.3)).run(8)
    rng, stream = programme.rng, programme.headers()
    for units in programme.units():
        kept = order == "first-stays"
        stream += b"".join(
            units[::-1] if order == "reversed" else
            units[:kept] + rng.sample(units[kept:], len(units) - kept))
    decode.expect(decode(stream, *decode.any_way(rng)),
                  ffmpeg(programme.stream()), programme.sps.size)


def redundant_programme(seed):
    ppss = [Pps(id=number, redundant=True) for number in range(2)]
    return Sliced(seed, Sps(profile=BASELINE), ppss).run(8)


@pytest.mark.parametrize("seed", SEEDS)
def test_redundant_slices_change_nothing(decode, seed):
    programme = redundant_programme(seed)
    rng, stream = programme.rng, programme.headers()
    for (slices, _), units in zip(programme.pictures, programme.units()):
        stream += b"".join(units)
        for count in range(1, rng.randint(1, 3)):
            copies = [replace(piece, redundant_pic_cnt=count, qp=40,
                              pps=programme.ppss[1 - piece.pps.id])
                      for piece in slices]
            others = Content(rng, copies).macroblocks
            stream += b"".join(piece.unit(others) for piece in copies
                               if rng.random() < 0.8)
    decode.expect(decode(stream, *decode.any_way(rng)),
                  ffmpeg(programme.stream()), programme.sps.size)


def test_a_redundant_slice_does_not_hide_a_loss(decode):
    """A decoder may use it or not, but the frame is not the primary one."""
    programme = redundant_programme(0)
    units = programme.units()
    number = next(n for n in range(2, 8) if len(units[n]) > 1)
    copy = replace(programme.pictures[number][0][-1], redundant_pic_cnt=1)
    units[number][-1] = copy.unit(Content(programme.rng, [copy]).macroblocks)
    size = programme.sps.size
    got = split_frames(decode.alike_in_all_ways(
        programme.headers() + b"".join(sum(units, [])), DAMAGED), size)
    wanted = split_frames(ffmpeg(programme.stream()), size)
    assert len(got) == len(wanted)
    decode.expect(b"".join(got[:number]), b"".join(wanted[:number]), size)
