# SPDX-License-Identifier: GPL-2.0
"""What the look-ahead decides: picture types, key frames and weights."""
import functools
import re

import pytest
from encoder_stream import Stream
from encoder_support import (clip, cost, faded, full, rows, scenery, slow,
                             swirl, video)

pytest_plugins = "encoder_fixture"

SIZE = 176, 144
SMALL = 80, 64
DELAYS = "", "--low-delay", slow("--preset slow"), slow("--preset fast")


def scene(number, count):
    return video(functools.partial(scenery, scene=number), *SIZE, count)


@pytest.fixture(params=("drawn", slow("foreman")))
def shot(request):
    """Forty frames without a cut."""
    if request.param == "drawn":
        return scene(0, 40)
    clips = request.getfixturevalue("data") / "clips"
    return clip(clips / "foreman_cif_mpeg4.mp4", 40, "scale=176:144")


def longest_b_run(stream):
    return max(map(len, re.findall("B*", stream.types)))


@pytest.mark.parametrize("bframes", (1, 2, 3, slow(7)))
def test_calm_content_gets_b_pictures_up_to_the_limit(encode, bframes):
    stream = encode(25 * scene(0, 1), SIZE, f"--bframes {bframes}")
    assert longest_b_run(stream) == bframes


def test_b_pictures_form_a_pyramid(encode, shot):
    stream = encode(shot, SIZE, "--bframes 3")
    runs = [stream.shown[slice(*run.span())]
            for run in re.finditer("BBB", stream.types)]
    assert runs
    for run in runs:
        assert [picture.reference for picture in run] == [False, True, False]


def test_b_pictures_save_bits(encode, shot):
    with_b, without = (encode(shot, SIZE, f"--tune psnr --bframes {n}")
                       for n in (3, 0))
    assert cost(shot, with_b) < cost(shot, without)


def test_b_pictures_give_way_where_they_do_not_pay(encode):
    """In the second half only neighbouring frames have anything in common."""
    def restless(rng, shape, number):
        """Each frame renews one half of the picture."""
        picture = scenery(rng, shape, 0, 1 + number // 2)
        picture[shape[0] // 2:] = scenery(
            rng, shape, 0, 99 + (number + 1) // 2)[shape[0] // 2:]
        return picture

    types = encode(scene(0, 24) + video(restless, *SIZE, 24), SIZE,
                   "--bframes 3 --no-scene-cuts").types
    assert types[:24].count("B") >= 14
    assert types[24:].count("B") <= 12


@pytest.mark.parametrize("delay", ("", slow("--low-delay")))
@pytest.mark.parametrize("options, keys", (
    ("--gop 0", [0]), ("--gop 1", list(range(10))), ("--gop 4", [0, 4, 8]),
    ("--gop 4 --key-frames 2,3", [0, 2, 3, 7])))
def test_decoding_can_start_at_each_key_frame(encode, delay, options, keys):
    stream = encode(video(swirl, *SMALL, 10), SMALL,
                    f"--refs 3 --no-scene-cuts {delay} {options}")
    assert stream.keys == keys
    tail = Stream(b"".join(p.data for p in stream.pictures[keys[-1]:]))
    same = tail.frames == rows(stream.frames, SMALL)[keys[-1]:].tobytes()
    assert same


@pytest.mark.parametrize("options", DELAYS)
def test_a_new_scene_begins_with_a_key_frame(encode, options):
    frames = scene(0, 30) + scene(1, 27) + scene(2, 9)
    assert encode(frames, SIZE, options).keys == [0, 30, 57]


def test_scene_cuts_can_be_ignored(encode):
    frames = scene(0, 30) + scene(1, 9)
    assert encode(frames, SIZE, "--no-scene-cuts").keys == [0]


def test_a_scene_cut_restarts_the_key_interval(encode):
    frames = scene(0, 30) + scene(1, 45)
    assert encode(frames, SIZE, "--gop 40").keys == [0, 30, 70]


@pytest.mark.slow
@pytest.mark.parametrize("options", DELAYS)
def test_cuts_between_real_clips(encode, data, options):
    frames = b"".join(
        clip(data / "clips" / name, 30, "scale=176:144") for name in
        ("foreman_cif_mpeg4.mp4", "akiyo_qcif_hevc_qp0.mp4",
         "coastguard_qcif_crf23.mp4"))
    assert encode(frames, SIZE, options).keys == [0, 30, 60]


@pytest.mark.parametrize("options", (*DELAYS, slow("--profile baseline")))
@pytest.mark.parametrize("luma", (16, slow(235)))
def test_a_fade_is_no_scene_cut(encode, shot, luma, options):
    """It stops short of plain grey, after which a key frame would do."""
    gains = [min(1, 0.2 + abs(n - 24) / 15) for n in range(40)]
    assert encode(faded(shot, SIZE, gains, luma), SIZE, options).keys == [0]


@pytest.mark.parametrize("options", ("", slow("--preset slow"),
                                     slow("--bframes 0")))
@pytest.mark.parametrize("at", (30, slow(31), full(32), full(33)))
@pytest.mark.parametrize("gain", (0, 0.3))
def test_a_flash_is_no_scene_cut(encode, shot, gain, at, options):
    gains = [gain if n == at else 1 for n in range(40)]
    assert encode(faded(shot, SIZE, gains, 235), SIZE, options).keys == [0]


def has_weights(picture):
    return any(name.startswith("luma_weight_l0[") for name in picture.header)


@pytest.mark.parametrize("options", ("", "--low-delay", slow("--bframes 0")))
@pytest.mark.parametrize("way", (1, slow(-1)), ids=("out", "in"))
def test_weights_save_bits_in_a_fade(encode, shot, way, options):
    frames = faded(shot, SIZE, [1 - n / 44 for n in range(40)][::way])
    weighted, plain = (
        encode(frames, SIZE, f"--qp 26 --no-scene-cuts {options} {switch}")
        for switch in ("", "--no-weighted"))
    assert any(map(has_weights, weighted.pictures))
    assert not any(map(has_weights, plain.pictures))
    assert cost(frames, weighted) < 0.95 * cost(frames, plain)


def test_weights_cost_next_to_nothing_in_steady_light(encode, shot):
    weighted, plain = (encode(shot, SIZE, f"--qp 26 {switch}")
                       for switch in ("", "--no-weighted"))
    assert len(weighted) < 1.02 * len(plain)
