# SPDX-License-Identifier: GPL-2.0
"""Well-formed syntax with values that the standard forbids.

One element is falsified in the middle one of three sequences. The other two
must come out exact, and the fault must be reported.
"""
import functools
import random
from dataclasses import replace

import pytest

from decoding import DAMAGED, ffmpeg
from streamgen import slice_groups
from streamgen.macroblock_layer import P, still
from streamgen.parameter_sets import BASELINE, HIGH, Pps, Sps
from streamgen.programme import Features, Programme
from streamgen.slice_groups import SliceGroups
from streamgen.slices import Slice

pytest_plugins = "decode_fixture"
pytestmark = pytest.mark.slow

HUGE, HUGE_SIGNED = 2 ** 32 - 2, 2 ** 31 - 1


@functools.cache
def sound_sequence():
    stream = Programme(0, Sps(id=7), [Pps(id=7, sps_id=7)]).run(3).stream()
    return stream, ffmpeg(stream)


@functools.cache
def rich_programme(poc_type=0, fields=0):
    """Has nearly every syntax element that the generator knows."""
    sps = Sps(profile=HIGH, max_refs=4, reorder=2, poc_type=poc_type, hrd=True,
              crop=(2, 2, 4, 4), matrices={0: [9, 20]},
              interlaced=bool(fields))
    pps = Pps(weighted=True, bipred_idc=1, bottom_order=True, cr_offset=1)
    features = Features(group=3, modification=0.5, mmco=True, fields=fields)
    return Programme(1, sps, [pps], features).run(24)


def falsified(programme, name, value, where="slice", first_picture=0):
    """The stream, or None if no unit there has such an element."""
    false = {name: value}
    stream = programme.sps.unit(false if where == "sps" else None)
    stream += programme.ppss[0].unit(false if where == "pps" else None)
    for number, (slices, macroblocks) in enumerate(programme.pictures):
        for piece in slices:
            stream += piece.unit(macroblocks, false if where == "slice" and
                                 number >= first_picture else None)
    return None if false else stream


def expect_damage(decode, middle, status=DAMAGED):
    assert middle, "the stream has no such element"
    stream, frames = sound_sequence()
    got = decode.alike_in_all_ways(stream + middle + stream, status)
    decode.expect(got[:len(frames)], frames)
    decode.expect(got[-len(frames):], frames)


def cases(**values):
    return [(name, value) for name in values for value in values[name]]


@pytest.mark.parametrize("name, value", cases(
    seq_parameter_set_id=[32, HUGE], chroma_format_idc=[4],
    bit_depth_luma_minus8=[7], delta_scale=[128, -129],
    log2_max_frame_num_minus4=[13, HUGE], pic_order_cnt_type=[3],
    log2_max_pic_order_cnt_lsb_minus4=[13], max_num_ref_frames=[17, HUGE],
    frame_crop_left_offset=[39, HUGE], frame_crop_bottom_offset=[2 ** 31],
    num_ref_frames_in_pic_order_cnt_cycle=[256]))
def test_sps(decode, name, value):
    programme = rich_programme(poc_type=int("cycle" in name))
    expect_damage(decode, falsified(programme, name, value, "sps"))


@pytest.mark.parametrize("name, value", cases(
    cpb_cnt_minus1=[32, HUGE], max_num_reorder_frames=[17, HUGE],
    max_dec_frame_buffering=[17, HUGE]))
def test_vui(decode, name, value):
    """No sample depends on the VUI, so a decoder may do without it."""
    expect_damage(decode, falsified(rich_programme(), name, value, "sps"),
                  status=(0, DAMAGED))


@pytest.mark.parametrize("name, value", cases(
    pic_parameter_set_id=[256, HUGE], seq_parameter_set_id=[9, 32],
    num_slice_groups_minus1=[8], num_ref_idx_l0_default_active_minus1=[32],
    num_ref_idx_l1_default_active_minus1=[HUGE], weighted_bipred_idc=[3],
    pic_init_qp_minus26=[26, -100], chroma_qp_index_offset=[13, -13],
    second_chroma_qp_index_offset=[13, -HUGE_SIGNED]))
def test_pps(decode, name, value):
    expect_damage(decode, falsified(rich_programme(), name, value, "pps"))


@pytest.mark.parametrize("kind, where, name, value", [
    (slice_groups.BOX_OUT, "pps", "slice_group_map_type", 7),
    (slice_groups.INTERLEAVED, "pps", "run_length_minus1", HUGE),
    (slice_groups.FOREGROUND, "pps", "top_left", 20),
    (slice_groups.FOREGROUND, "pps", "bottom_right", 20),
    (slice_groups.BOX_OUT, "pps", "slice_group_change_rate_minus1", HUGE),
    (slice_groups.BOX_OUT, "slice", "slice_group_change_cycle", 31),
    (slice_groups.EXPLICIT, "pps", "pic_size_in_map_units_minus1", 5),
    (slice_groups.EXPLICIT, "pps", "pic_size_in_map_units_minus1", HUGE),
    (slice_groups.EXPLICIT, "pps", "slice_group_id", 3)])
def test_slice_groups(decode, kind, where, name, value):
    """The true maps leave the whole picture to one group."""
    count, values = {slice_groups.INTERLEAVED: (2, (20, 1)),
                     slice_groups.FOREGROUND: (2, ((0, 19),)),
                     slice_groups.BOX_OUT: (2, ()),
                     slice_groups.EXPLICIT: (3, (0,) * 20)}[kind]
    pps = Pps(groups=SliceGroups(kind, count, values))
    programme = Programme(0, Sps(profile=BASELINE), [pps]).run(3)
    expect_damage(decode, falsified(programme, name, value, where))


@pytest.mark.parametrize("name, value", cases(
    first_mb_in_slice=[20, HUGE], slice_type=[10],
    pic_parameter_set_id=[9, 256],
    num_ref_idx_l0_active_minus1=[16, 32, HUGE],
    num_ref_idx_l1_active_minus1=[16], modification_of_pic_nums_idc=[4],
    abs_diff_pic_num_minus1=[16, HUGE], long_term_pic_num=[32, HUGE],
    luma_log2_weight_denom=[8], chroma_log2_weight_denom=[HUGE],
    luma_weight=[128, -129], chroma_offset=[128, -HUGE_SIGNED],
    memory_management_control_operation=[7],
    difference_of_pic_nums_minus1=[HUGE], long_term_frame_idx=[16, HUGE],
    max_long_term_frame_idx_plus1=[17, HUGE],
    slice_qp_delta=[26, -27, HUGE_SIGNED], disable_deblocking_filter_idc=[3],
    slice_alpha_c0_offset_div2=[7], slice_beta_offset_div2=[-7],
    mb_skip_run=[21, HUGE], mb_type=[49, HUGE], sub_mb_type=[13],
    intra_chroma_pred_mode=[4], coded_block_pattern=[48],
    mb_qp_delta=[26, -27], level_prefix=[32, 200],
    mvd_x=[32768, HUGE_SIGNED]))
def test_slice(decode, name, value):
    expect_damage(decode, falsified(rich_programme(), name, value,
                                    first_picture=2))


@pytest.mark.parametrize("ref_idx", [2, 3, 32, HUGE])
def test_a_reference_that_is_not_there(decode, ref_idx):
    """The list has three entries, and the store one picture."""
    programme = Programme(0, Sps(profile=BASELINE)).run(1)
    picture = programme.sequence.begin_frame({0: 4, 1: 4})
    piece = Slice(picture, programme.ppss[0], P, range(20), [[None] * 3])
    programme.pictures.append(
        ([piece], dict.fromkeys(piece.addresses, still(0, ref_idx, (1, 1)))))
    expect_damage(decode, programme.stream())


def test_a_mode_needs_a_neighbour_that_is_not_there(decode):
    programme = Programme(0, Sps()).run(2)
    macroblocks = programme.pictures[0][1]
    sound = next(mb for mb in macroblocks.values() if mb.kind == "intra4")
    for modes, chroma_mode in ([0] + [2] * 15, 0), ([2] * 16, 3):
        macroblocks[0] = replace(sound, modes=modes, chroma_mode=chroma_mode)
        expect_damage(decode, programme.stream())


def test_an_inter_slice_in_an_idr_picture(decode):
    programme = Programme(0, Sps(profile=BASELINE)).run(1)
    picture = programme.sequence.begin_frame(idr=True)
    piece = Slice(picture, programme.ppss[0], P, range(20), [[None]])
    programme.pictures.append(
        ([piece], dict.fromkeys(piece.addresses, still(0, 0, (1, 1)))))
    expect_damage(decode, programme.stream())


def test_slices_that_overlap(decode):
    programme = Programme(0, Sps(profile=BASELINE)).run(3)
    picture = programme.sequence.begin_frame({0: 30, 1: 30})
    for addresses in range(12), range(8, 20):
        slices = [programme.draw_slice(picture, addresses)]
        programme.pictures.append((slices, programme.draw_macroblocks(slices)))
    expect_damage(decode, programme.stream())


def test_more_references_than_the_sps_allows(decode):
    """A sound stream looks like this after a seek, so it may pass."""
    programme = Programme(0, Sps(max_refs=16, log2_frame_num=6), [Pps()],
                          Features(non_reference=0), probes=True).run(40)
    for slices, _ in programme.pictures[1:]:
        slices[0].picture.mmcos = [(4, 1)]
    expect_damage(decode, programme.stream(), status=(0, DAMAGED))


class Names(dict):
    """Falsifies nothing, but collects the names that it is asked for."""

    def pop(self, name, value):
        self[name] = value
        return value


@pytest.mark.parametrize("seed", [
    pytest.param(seed, marks=[] if seed < 20 else pytest.mark.full)
    for seed in range(400)])
def test_any_value_anywhere(decode, seed):
    """The value may be legal, or ask for more than kavc has."""
    rng = random.Random(seed)
    programme = rich_programme(seed % 3, seed % 2 * 0.5)
    where = rng.choice(["sps", "pps", "slice", "slice", "slice"])
    first_picture = rng.randrange(len(programme.pictures))
    names = Names()
    if where == "slice":
        slices, macroblocks = programme.pictures[first_picture]
        slices[0].unit(macroblocks, names)
    else:
        (programme.sps if where == "sps" else programme.ppss[0]).unit(names)
    size = 2 ** rng.choice([0, 1, 2, 3, 4, 5, 8, 15, 31]) - rng.randrange(2)
    middle = falsified(programme, rng.choice(list(names)),
                       rng.choice([-size, size]), where, first_picture)
    stream, frames = sound_sequence()
    got = decode.alike_in_all_ways(stream + middle + stream, (0, 1, DAMAGED))
    decode.expect(got[:len(frames)], frames)
