# SPDX-License-Identifier: GPL-2.0
"""What a stream declares, and that its macroblocks keep to it."""
import numpy as np
import pytest
from cli_support import probe
from encoder_cavlc import read_macroblocks
from encoder_models import (LEVELS, MAX_MB_BITS, check_level_rate,
                            level_number, reorder_depth)
from encoder_support import flat, full, scenery, slow, swirl, texture, video

pytest_plugins = "encoder_fixture"

SMALL = 80, 64


@pytest.mark.parametrize("options, profile, tools", (
    ("", "High", "cabac 8x8 weights B"),
    ("--profile main", "Main", "cabac weights B"),
    ("--profile baseline", "Constrained Baseline", ""),
    ("--no-cabac --bframes 0", "High", "8x8 weights"),
    ("--no-8x8 --no-weighted", "High", "cabac B")))
def test_profile(encode, options, profile, tools):
    stream = encode(video(scenery, *SMALL, 8), SMALL, options)
    assert probe(stream.data, "stream=profile") == profile.split()
    used = {"cabac": stream.pps["entropy_coding_mode_flag"],
            "8x8": stream.pps.get("transform_8x8_mode_flag"),
            "weights": stream.pps["weighted_pred_flag"],
            "B": "B" in stream.types}
    assert [tool for tool in used if used[tool]] == tools.split()


@pytest.mark.parametrize("size, options, level", (
    ((176, 144), "--fps 15 --refs 1 --low-delay", 10),
    ((176, 144), "--fps 15 --level 4.1", 41),
    ((352, 288), "--fps 30", 13),
    ((352, 288), "--fps 30 --level 1.1", 13),
    ((352, 288), "--fps 30 --refs 7", 21),
    ((352, 288), "--fps 30 --bitrate 13M --profile main", 31),
    slow((1920, 1080), "--fps 30", 40),
    slow((1920, 1080), "--fps 30 --preset slow", 40),
    slow((1920, 1080), "--fps 60", 42)))
def test_the_lowest_level_is_declared(encode, size, options, level):
    stream = encode(video(flat, *size, 1), size, options)
    assert stream.sps["level_idc"] == level


@pytest.mark.parametrize("profile, level_idc, flag", (
    ("baseline", 11, 1), ("main", 11, 1), ("high", 9, 0)))
def test_level_1b(encode, profile, level_idc, flag):
    sps = encode(video(flat, 176, 144, 1), (176, 144), "--fps 15 --refs 1 "
                 f"--low-delay --bitrate 100k --profile {profile}").sps
    assert (sps["level_idc"], sps["constraint_set3_flag"]) == (level_idc, flag)


@pytest.mark.parametrize("options, bitrate, buffer", (
    ("--bitrate 5M --cbr", 5e6, 5e6),
    ("--bitrate 50k --max-bitrate 16M --vbv 100k", 16e6, 1e5),
    ("--crf 23 --max-bitrate 100k --vbv 30M", 1e5, 30e6)))
def test_the_level_holds_the_buffer(encode, options, bitrate, buffer):
    stream = encode(video(flat, *SMALL, 1), SMALL, options)
    check_level_rate(stream.sps, bitrate, buffer)


@pytest.mark.parametrize("options, wanted", (
    ("", {"video_signal_type_present_flag": 0}),
    ("--refs 3 --low-delay", {"max_dec_frame_buffering": 3}),
    ("--fps 30000/1001", {"num_units_in_tick": 1001, "time_scale": 60000}),
    ("--full-range",
     {"video_full_range_flag": 1, "colour_description_present_flag": 0}),
    ("--colour bt2020", {"colour_primaries": 9, "matrix_coefficients": 9,
                         "video_full_range_flag": 0})))
def test_usability_information(encode, options, wanted):
    sps = encode(video(flat, 16, 16, 1), (16, 16), options).sps
    assert {name: sps[name] for name in wanted} == wanted


@pytest.mark.parametrize("options, depth", (
    ("--low-delay", 0), ("--bframes 0", 0), ("--profile baseline", 0),
    ("--bframes 1", 1), ("--bframes 3 --refs 1", 2),
    slow("--bframes 3 --refs 16", 2)))
def test_no_more_reordering_is_declared_than_used(encode, options, depth):
    """A player waits for that many frames."""
    stream = encode(video(scenery, *SMALL, 24), SMALL, options)
    assert reorder_depth(stream.pictures) == depth
    assert stream.sps["max_num_reorder_frames"] == depth


def vectors(stream):
    """In luma samples, as FFmpeg derives them for blocks of 8x8 and more."""
    import av

    decoder = av.CodecContext.create("h264", "r")
    decoder.options = {"flags2": "+export_mvs"}
    packets = [av.Packet(picture.data) for picture in stream.pictures]
    found = np.concatenate([
        frame.side_data["MOTION_VECTORS"].to_ndarray()
        for packet in (*packets, None) for frame in decoder.decode(packet)
        if frame.side_data.get("MOTION_VECTORS")])
    return (found["motion_x"] / found["motion_scale"],
            found["motion_y"] / found["motion_scale"])


def rushing(speed):
    """Speeds up downwards, so that each vector leads to the next."""
    def kind(rng, shape, number):
        shift = speed * number ** 2 * shape[1] // 96
        return np.roll(texture((8 * shape[0], shape[1]), 0), shift,
                       0)[:shape[0]]
    return kind


@pytest.mark.slow
@pytest.mark.parametrize("speed", (3, -3))
@pytest.mark.parametrize("options", (
    "--low-delay", "--refs 2", full("--preset slow --refs 3"),
    full("--preset fastest")))
def test_vectors_keep_to_the_level(encode, options, speed):
    size = 96, 256
    frames = video(rushing(speed), *size, 20)
    longest = {}
    for level in 10, 31:
        stream = encode(frames, size, f"--fps 15 --qp 26 --no-scene-cuts "
                        f"--range 128 --level {level / 10:g} {options}")
        assert level_number(stream.sps) == level
        x, y = vectors(stream)
        limit = LEVELS[level].vertical_range
        assert -limit <= y.min() and y.max() < limit
        for part, name in (x, "horizontal"), (y, "vertical"):
            declared = 2 ** stream.sps[f"log2_max_mv_length_{name}"] / 4
            assert -declared <= part.min() and part.max() < declared
        longest[level] = abs(y).max()
    assert longest[31] > LEVELS[10].vertical_range, "the motion is too slow"


def shattered(rng, shape, number):
    """Each 4x4 block moves its own way."""
    steps = np.random.default_rng(1).integers(
        -1, 2, (2, shape[0] // 4, shape[1] // 4)).repeat(4, 1).repeat(4, 2)
    y, x = np.indices(shape) + steps * (number % 3)
    return 3 * texture(shape, 0)[y % shape[0], x % shape[1]] - 256


@pytest.mark.parametrize("options", (
    "--partitions all", slow("--partitions 4x4"), slow("--partitions 8x4,4x8"),
    slow("--partitions all --preset slow"),
    slow("--partitions all --profile baseline")))
def test_vectors_per_macroblock_pair(encode, options):
    frames = video(shattered, *SMALL, 4) + video(swirl, *SMALL, 8)
    most = {}
    for level in 22, 30, 31:
        stream = encode(frames, SMALL, f"--qp 14 --level {level / 10:g} " +
                        options + " --no-cabac" * ("baseline" not in options))
        mbs = [mb for picture in stream.pictures
               for mb in read_macroblocks(picture)]
        most[level] = max(a.vectors + b.vectors for a, b in zip(mbs, mbs[1:]))
        assert most[level] <= (LEVELS[level].pair_vectors or 64)
        assert level < 31 or not any(mb.small_bipred for mb in mbs)
    assert most[22] > 16 or "8x4" in options, "the motion is too plain"


def rising_noise(rng, shape, number):
    """Some macroblocks fall just short of the limit, and some just beyond."""
    strength = np.linspace(8, 160, shape[0] * shape[1]).reshape(shape)
    return 128 + strength * rng.uniform(-1, 1, shape)


@pytest.mark.parametrize("options", (
    "--qp 0", "--qp 0 --profile baseline", slow("--qp 0 --no-cabac"),
    slow("--qp 0 --preset fastest"), slow("--qp 0 --preset slow"),
    slow("--qp 8"), slow("--crf 1"), full("--qp 14 --preset fastest")))
def test_bits_per_macroblock(encode, options):
    size = 64, 320
    stream = encode(video(rising_noise, *size, 5), size,
                    f"--slice-mbs 1 --no-scene-cuts {options}")
    # Outside macroblock_layer(): mb_skip_run; or the 9 bits that start CABAC,
    # up to 7 for mb_skip_flag, and 7 to end the slice, less the stop bit.
    outside = 22 if stream.pps["entropy_coding_mode_flag"] else 1
    largest = max(len(unit.slice_data()) for picture in stream.pictures
                  for unit in picture.slices)
    assert 2400 < largest <= MAX_MB_BITS + outside


def test_bits_per_macroblock_among_neighbours(encode):
    stream = encode(video(rising_noise, *SMALL, 4), SMALL,
                    "--qp 0 --no-cabac --no-scene-cuts")
    assert 3000 < max(mb.bits for picture in stream.pictures
                      for mb in read_macroblocks(picture)) <= MAX_MB_BITS
