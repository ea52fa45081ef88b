# SPDX-License-Identifier: GPL-2.0
"""What a stream must keep to, from the standard and not from the encoder."""
from collections import namedtuple
from fractions import Fraction

BASELINE, MAIN, HIGH = 66, 77, 100
MAX_MB_BITS = 3200

# Table A-1. Level 1b is 9.
Level = namedtuple("Level", "mbps frame_mbs dpb_mbs kbps cpb_kbits "
                            "vertical_range pair_vectors")
LEVELS = {
    10: Level(1485, 99, 396, 64, 175, 64, None),
    9: Level(1485, 99, 396, 128, 350, 64, None),
    11: Level(3000, 396, 900, 192, 500, 128, None),
    12: Level(6000, 396, 2376, 384, 1000, 128, None),
    13: Level(11880, 396, 2376, 768, 2000, 128, None),
    20: Level(11880, 396, 2376, 2000, 2000, 128, None),
    21: Level(19800, 792, 4752, 4000, 4000, 256, None),
    22: Level(20250, 1620, 8100, 4000, 4000, 256, None),
    30: Level(40500, 1620, 8100, 10000, 10000, 256, 32),
    31: Level(108000, 3600, 18000, 14000, 14000, 512, 16),
    32: Level(216000, 5120, 20480, 20000, 20000, 512, 16),
    40: Level(245760, 8192, 32768, 20000, 25000, 512, 16),
    41: Level(245760, 8192, 32768, 50000, 62500, 512, 16),
    42: Level(522240, 8704, 34816, 50000, 62500, 512, 16),
    50: Level(589824, 22080, 110400, 135000, 135000, 512, 16),
    51: Level(983040, 36864, 184320, 240000, 240000, 512, 16),
    52: Level(2073600, 36864, 184320, 240000, 240000, 512, 16),
    60: Level(4177920, 139264, 696320, 240000, 240000, 8192, 16),
    61: Level(8355840, 139264, 696320, 480000, 480000, 8192, 16),
    62: Level(16711680, 139264, 696320, 800000, 800000, 8192, 16),
}


def level_number(sps):
    is_1b = (sps["profile_idc"] != HIGH and sps["level_idc"] == 11 and
             sps["constraint_set3_flag"])
    return 9 if is_1b else sps["level_idc"]


def check_profile(picture):
    """A.2. A constraint flag binds the stream to that profile too."""
    sps, pps = picture.sps, picture.pps
    assert sps["profile_idc"] in (BASELINE, MAIN, HIGH)
    if sps["profile_idc"] == BASELINE or sps["constraint_set0_flag"]:
        assert picture.type != "B"
        assert not (pps["entropy_coding_mode_flag"] or
                    pps["weighted_pred_flag"] or pps["weighted_bipred_idc"])
    if (sps["profile_idc"] != HIGH or sps["constraint_set0_flag"] or
            sps["constraint_set1_flag"]):
        assert "transform_8x8_mode_flag" not in pps
    if sps["profile_idc"] != HIGH:
        assert sps["level_idc"] != 9
    if sps["constraint_set5_flag"]:
        assert picture.type != "B"


def check_level(picture):
    """A.3.1 to A.3.3, as far as headers show."""
    sps = picture.sps
    number = level_number(sps)
    level = LEVELS[number]
    fps = Fraction(sps["time_scale"], 2 * sps["num_units_in_tick"])
    assert picture.mbs <= level.frame_mbs
    assert (max(picture.width_mbs, picture.height_mbs) ** 2 <=
            8 * level.frame_mbs)
    assert picture.mbs * fps <= level.mbps
    assert fps <= (172 if number < 60 else 300)
    assert (max(sps["max_num_ref_frames"], sps["max_num_reorder_frames"]) <=
            sps["max_dec_frame_buffering"] <=
            min(level.dpb_mbs // picture.mbs, 16))
    if picture.type == "B" and number >= 30:
        assert sps["direct_8x8_inference_flag"]


def check_level_rate(sps, bitrate, buffer):
    """By the NAL factors of Table A-2, since every byte is counted."""
    level = LEVELS[level_number(sps)]
    factor = 1500 if sps["profile_idc"] == HIGH else 1200
    assert bitrate <= factor * level.kbps
    assert buffer <= factor * level.cpb_kbits


def reorder_depth(pictures):
    """The most frames that are coded before a frame and shown after it."""
    return max(sum(earlier.number > picture.number for earlier in pictures[:n])
               for n, picture in enumerate(pictures))


def mark(references, picture):
    """8.2.5 for short-term frames; the oldest is first in the list."""
    header, sps = picture.header, picture.sps
    span = 16 << sps["log2_max_frame_num_minus4"]
    room = max(sps["max_num_ref_frames"], 1)
    if header.get("adaptive_ref_pic_marking_mode_flag"):
        assert set(header.every("memory_management_control_operation")) <= {
            0, 1}, "the model lacks this operation"
        for difference in header.every("difference_of_pic_nums_minus1"):
            gone = [frame for frame in references if difference + 1 ==
                    (header["frame_num"] - frame.header["frame_num"]) % span]
            assert len(gone) == 1, "no such reference"
            references.remove(gone[0])
    elif len(references) == room:
        del references[0]
    references.append(picture)
    assert len(references) <= room, "too many references"


def output_order(pictures, capacity=None):
    """Display numbers as the bumping of C.4.4 and C.4.5 lets them out."""
    references, waiting, output = [], [], []

    def bump():
        assert waiting, "references fill the buffer"
        output.append(min(waiting))
        waiting.remove(output[-1])

    for picture in pictures:
        frames = capacity or picture.sps["max_dec_frame_buffering"]
        if picture.idr:
            assert not picture.header["no_output_of_prior_pics_flag"]
            references.clear()
            while waiting:
                bump()
        if picture.reference:
            mark(references, picture)
        held = {frame.number for frame in references if frame is not picture}
        while len(held.union(waiting)) >= max(frames, 1):
            if not picture.reference and all(picture.number < number
                                             for number in waiting):
                output.append(picture.number)
                break
            bump()
        else:
            waiting.append(picture.number)
    return output + sorted(waiting)


def check_numbering(pictures):
    """7.4.3: frame_num has no gaps, and IDR neighbours can be told apart."""
    wanted, last_id = 0, None
    for picture in pictures:
        span = 16 << picture.sps["log2_max_frame_num_minus4"]
        wanted = 0 if picture.idr else wanted % span
        assert {unit["frame_num"] for unit in picture.slices} == {wanted}
        wanted += picture.reference
        assert last_id is None or last_id != picture.header.get("idr_pic_id")
        last_id = picture.header.get("idr_pic_id")


def check_conformance(stream):
    pictures = stream.pictures
    assert pictures[0].idr
    for picture in pictures:
        check_profile(picture)
        check_level(picture)
    for before, picture in zip(pictures, pictures[1:]):
        assert picture.idr or picture.sps.data == before.sps.data
    check_numbering(pictures)
    assert reorder_depth(pictures) <= stream.sps["max_num_reorder_frames"]
    assert output_order(pictures) == list(range(len(pictures)))


def underflows(sizes, bitrate, buffer, fps=30):
    """The packets that a decoder's buffer does not hold when they are due.

    It starts nine tenths full, and stops filling when it is full. The other
    arguments are numbers, or lists with the value in force for each packet.
    """
    def at(value, n):
        return Fraction(value[n] if isinstance(value, list) else value)

    late, fill = [], at(buffer, 0) * 9 / 10
    for n, size in enumerate(sizes):
        fill = min(fill, at(buffer, n)) - 8 * size
        if fill < 0:
            late.append((n, int(fill)))
        fill = max(fill, 0) + at(bitrate, n) / at(fps, n)
    return late


def bitrate_of(sizes, fps=30):
    return 8 * sum(sizes) * fps / len(sizes)
