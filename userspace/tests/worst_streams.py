# SPDX-License-Identifier: GPL-2.0
"""The streams that cost the decoder most, for their size or in one step.

Each builder takes a picture size in macroblocks and a length, and returns a
stream whose work is in proportion to that length. As a program, this writes
the streams in WORST to a folder: worst_streams.py FOLDER [NAME...]
"""
import random
import sys
from dataclasses import replace
from functools import cache
from pathlib import Path

from dense_cabac import dense_macroblocks
from streamgen.bits import IDR, SEI, SLICE, Bits, unit
from streamgen.parameter_sets import HIGH, Pps, Sps
from streamgen.slice_groups import EXPLICIT, WIPE, SliceGroups

P, B, INTRA = range(3)
LARGEST, HD = (512, 272), (120, 68)
# Of frame_num and of pic_order_cnt_lsb.
COUNTER_BITS = 16
# I_16x16 with DC prediction and no levels.
FLAT_MB = "00100" "1" "1" "1"
DENSE_MBS = 24


def sequence(size, **more):
    return Sps(**{"profile": HIGH, "level": 62, "width_mbs": size[0],
                  "height_mbs": size[1], "max_refs": 2,
                  "log2_frame_num": COUNTER_BITS,
                  "log2_poc_lsb": COUNTER_BITS, **more})


def header(kind, number, *, first=0, pps=0, poc=None, idr=False, field=None,
           withdraw=False, reference=True, qp=26, **lists):
    """`field` is None in a progressive sequence, or else field_pic_flag."""
    bits = Bits()
    bits.ue("first_mb_in_slice", first)
    bits.ue("slice_type", kind)
    bits.ue("pic_parameter_set_id", pps)
    bits.u("frame_num", COUNTER_BITS, 0 if idr else number)
    if field is not None and bits.flag("field_pic_flag", field):
        bits.flag("bottom_field_flag", 0)
    if idr:
        bits.ue("idr_pic_id", number % 2)
    bits.u("pic_order_cnt_lsb", COUNTER_BITS,
           (0 if idr else 2 * number) if poc is None else poc)
    if kind != INTRA:
        write_references(bits, 2 if kind == B else 1, **lists)
    if idr:
        bits.flag("no_output_of_prior_pics_flag", withdraw)
        bits.flag("long_term_reference_flag", 0)
    elif reference:
        bits.flag("adaptive_ref_pic_marking_mode_flag", 0)
    bits.se("slice_qp_delta", qp - 26)
    bits.ue("disable_deblocking_filter_idc", 0)
    bits.se("slice_alpha_c0_offset_div2", 0)
    bits.se("slice_beta_offset_div2", 0)
    return bits


def write_references(bits, lists, refs=1, weighted=False, missing=False):
    if lists == 2:
        bits.flag("direct_spatial_mv_pred_flag", 0)
    bits.flag("num_ref_idx_active_override_flag", 1)
    for _ in range(lists):
        bits.ue("num_ref_idx_active_minus1", refs - 1)
    for _ in range(lists):
        if bits.flag("ref_pic_list_modification_flag", missing):
            bits.ue("modification_of_pic_nums_idc", 0)
            bits.ue("abs_diff_pic_num_minus1", 1)
            bits.ue("modification_of_pic_nums_idc", 3)
    if not weighted:
        return
    bits.ue("luma_log2_weight_denom", 5)
    bits.ue("chroma_log2_weight_denom", 5)
    for planes in (1, 2) * lists * refs:
        bits.flag("weight_flag", 1)
        for _ in range(planes):
            bits.se("weight", 29)
            bits.se("offset", 3)


def intra(number, mbs=1, idr=True, **more):
    """A picture of which all but `mbs` macroblocks must be concealed."""
    bits = header(INTRA, number, idr=idr, **more)
    bits.raw(FLAT_MB * mbs)
    return bits.unit(IDR if idr else SLICE, 1)


def skipped(kind, number, mbs, **more):
    bits = header(kind, number, reference=kind == P, **more)
    bits.ue("mb_skip_run", mbs)
    return bits.unit(SLICE, kind == P)


def start(size, **more):
    return sequence(size, **more).unit() + Pps().unit()


def dense(size, slices, level):
    data = dense_macroblocks(DENSE_MBS, level)
    stream = sequence(size).unit() + Pps().unit(
        {"entropy_coding_mode_flag": 1})
    for index in range(slices):
        number, row = divmod(index, size[1])
        bits = header(INTRA, number, first=row * size[0], idr=True, qp=0)
        bits.raw("1" * (-len("".join(bits.parts)) % 8) + data)
        stream += bits.unit(IDR, 1)
    return stream


def long_levels(size, slices):
    """CABAC, with the most bins that a macroblock can hold."""
    return dense(size, slices, 32767)


def cheap_levels(size, slices):
    """CABAC, with the most bins that a bit can buy."""
    return dense(size, slices, 14)


def pcm(size, rows):
    samples = f"{random.Random(1).getrandbits(3072):03072b}"
    bits = header(INTRA, 0, idr=True)
    bits.ue("mb_type", 25)
    bits.align()
    # Between macroblocks: the same mb_type, and the alignment after it.
    bits.raw(("000011010" "0000000").join([samples] * rows * size[0]))
    return start(size) + bits.unit(IDR, 1)


def strong_filter(size, pictures):
    """Flat intra macroblocks at QP 51: every edge is filtered."""
    return start(size) + b"".join(intra(number, size[0] * size[1], qp=51)
                                  for number in range(pictures))


def predict_vector(known, x, y, side):
    """8.4.1.3, where all blocks are square and have the same reference."""
    around = [known.get((x - 1, y)), known.get((x, y - 1)),
              known.get((x + side, y - 1)) or known.get((x - 1, y - 1))]
    present = [vector for vector in around if vector]
    if len(present) == 1:
        return present[0]
    return [sorted(vector[axis] if vector else 0 for vector in around)[1]
            for axis in (0, 1)]


@cache
def scattered_row(size, side):
    """B macroblocks whose blocks, `side` times 4 wide, come from all over."""
    rng, bits, known = random.Random(1), Bits(), ({}, {})
    corners = (0, 0), (1, 0), (0, 1), (1, 1)
    scan = [(2 * qx + x, 2 * qy + y) for qx, qy in corners for x, y in corners]
    blocks = scan[::side * side]
    for mb in range(size[0]):
        bits.ue("mb_skip_run", 0)
        bits.ue("mb_type", 22 if side < 4 else 3)
        for _ in range(4 * (side < 4)):
            bits.ue("sub_mb_type", 12 if side == 1 else 3)
        for vectors in known:
            for x, y in blocks:
                x += 4 * mb
                # Half samples both ways take the longest filter.
                vector = (4 * rng.randrange(16 * size[0]) - 16 * x + 2,
                          4 * rng.randint(-8 * size[1], 8 * size[1]) + 2)
                for own, predicted in zip(vector,
                                          predict_vector(vectors, x, y, side)):
                    bits.se("mvd", (own - predicted + 32768) % 65536 - 32768)
                vectors.update({(x + dx, y + dy): vector
                                for dx in range(side) for dy in range(side)})
        bits.ue("coded_block_pattern", 0)
    return "".join(bits.parts)


def far_vectors(size, rows, side):
    """Weighted from two frames, with a miss in the cache for every line."""
    stream = (sequence(size, reorder=1).unit() + Pps(bipred_idc=1).unit() +
              intra(0) + skipped(P, 1, size[0] * size[1], poc=4))
    for index in range(rows):
        bits = header(B, 2, first=((size[1] - rows) // 2 + index) * size[0],
                      poc=2, reference=False, weighted=True)
        bits.raw(scattered_row(size, side))
        stream += bits.unit(SLICE, 0)
    return stream


def far_4x4(size, rows):
    return far_vectors(size, rows, 1)


def far_8x8(size, rows):
    return far_vectors(size, rows, 2)


def far_16x16(size, rows):
    return far_vectors(size, rows, 4)


def concealed(size, pictures):
    """Each dozen bytes start a picture, and leave the rest to concealment."""
    return start(size) + b"".join(map(intra, range(pictures)))


def withdrawn(size, pictures):
    """Each picture tells the decoder not to output the one before."""
    return start(size, reorder=2) + b"".join(
        intra(number, withdraw=True) for number in range(pictures))


def leading(size, pictures):
    """An open GOP that has no end of leading pictures."""
    mbs = size[0] * size[1]
    first = intra(0, mbs, idr=False, poc=30000)
    return start(size, reorder=1) + first + b"".join(
        skipped(B, 1, mbs, poc=2 * number, missing=True)
        for number in range(pictures))


def lone_fields(size, pictures):
    return start(size, interlaced=True) + b"".join(
        intra(number, field=True) for number in range(pictures))


def no_reference(size, pictures):
    """Every picture needs a new grey frame to predict from."""
    return b"".join(start((size[0] - number % 2, size[1])) +
                    skipped(P, 1, 1) for number in range(pictures))


def gaps(size, pictures):
    """Every picture skips half the range of frame_num."""
    return start(size, gaps=True, max_refs=16) + intra(0) + b"".join(
        skipped(P, 32767 * number, size[0] * size[1], poc=2 * number)
        for number in range(1, pictures))


def size_flips(size, pictures):
    return b"".join(start(size if number % 2 else (1, 1)) + intra(number)
                    for number in range(pictures))


def thin_crop(size, pictures):
    """Two samples of each line are visible."""
    return start(size, crop=(0, 16 * size[0] - 2, 0, 0)) + b"".join(
        map(intra, range(pictures)))


def group_maps(size, pictures):
    """Each picture has a slice group map to build."""
    sps, groups = sequence(size), SliceGroups(WIPE, 2)
    stream = sps.unit() + Pps(groups=groups).unit()
    for number in range(pictures):
        bits = header(INTRA, number, idr=True)
        bits.u("slice_group_change_cycle", groups.last_cycle(sps).bit_length(),
               number + 1)
        bits.raw(FLAT_MB)
        stream += bits.unit(IDR, 1)
    return stream


def many_slices(size, slices):
    """MBAFF pairs, each with new matrices and the most implicit weights."""
    sps = sequence(size, interlaced=True, max_refs=16, reorder=1)
    pps = Pps(bipred_idc=2, cr_offset=0)
    pairs = size[0] * size[1] // 2
    units = [sps.unit({"mb_adaptive_frame_field_flag": 1}), pps.unit(),
             replace(pps, id=1, matrices={0: ()}).unit()]
    units += [skipped(P, number, 2 * pairs, poc=8 * number, field=False)
              for number in range(16)]
    units += [skipped(B, 16, 2, first=index % pairs, pps=index % 2, refs=16,
                      poc=122 + 2 * (index // pairs), field=False)
              for index in range(slices)]
    return b"".join(units)


def repeated_slices(size, slices):
    """All but the first two find their macroblock taken."""
    return start(size) + intra(0) + intra(0, first=1) * slices


def parameter_sets(size, rounds):
    """Every SPS and PPS, again and again; some with a group for each unit."""
    groups = SliceGroups(EXPLICIT, 8, (7,) * (size[0] * size[1]))
    sets = [sequence(size, id=index, poc_type=1, cycle=(1,) * 255).unit()
            for index in range(32)]
    sets += [Pps(id=index, groups=None if index % 64 else groups).unit()
             for index in range(256)]
    return b"".join(sets) * rounds + start((1, 1)) + intra(0)


def zeros(size, megabytes):
    return start(size) + bytes(megabytes << 20) + intra(0)


def endless_slice(size, megabytes):
    """Padded with cabac_zero_words, the slowest bytes to unescape."""
    return start(size) + intra(0) + b"\0\0\3" * ((megabytes << 20) // 3)


def endless_sei(size, megabytes):
    """Full of the shortest recovery points."""
    return start(size) + unit(SEI, 0, b"\6\1\xc4" * (
        (megabytes << 20) // 3) + b"\x80") + intra(0)


# With the size and length at which the benchmark runs each.
WORST = {build.__name__: (build, size, length) for build, size, length in (
    (long_levels, HD, 8), (cheap_levels, HD, 8), (pcm, LARGEST, 8),
    (strong_filter, LARGEST, 1), (far_4x4, LARGEST, 8), (far_8x8, LARGEST, 8),
    (far_16x16, LARGEST, 8), (concealed, LARGEST, 2), (withdrawn, HD, 40),
    (leading, HD, 40), (lone_fields, LARGEST, 2), (no_reference, LARGEST, 2),
    (gaps, HD, 40), (size_flips, LARGEST, 4), (thin_crop, LARGEST, 1),
    (group_maps, LARGEST, 2), (many_slices, HD, 4080),
    (repeated_slices, HD, 10000), (parameter_sets, LARGEST, 20),
    (zeros, HD, 16), (endless_slice, LARGEST, 104), (endless_sei, HD, 16))}


def main(folder, *names):
    for name in names or WORST:
        build, size, length = WORST[name]
        Path(folder, f"{name}.264").write_bytes(build(size, length))


if __name__ == "__main__":
    main(*sys.argv[1:])
