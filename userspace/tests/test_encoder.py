# SPDX-License-Identifier: GPL-2.0
"""Content, sizes and coding tools. The fixture has both decoders check each
stream against the reconstruction.
"""
import pytest
from encoder_cavlc import read_macroblocks
from encoder_support import (KINDS, clip, cost, flat, full, label, mosaic,
                             noise, pan, psnr, rows, scenery, slow, speckle,
                             swirl, video)

pytest_plugins = "encoder_fixture"

PARTITIONS = "16x16", "16x8", "8x16", "8x8", "8x4", "4x8", "4x4"
PRESETS = "fastest", "fast", "balanced", "slow"
SMALL = 80, 64


def found(stream):
    return {mb for picture in stream.macroblocks() for mb in picture}


@pytest.mark.parametrize("options", (
    "--crf 23", slow("--qp 0 --preset slow --partitions all"),
    slow("--qp 51 --preset fastest"), slow("--qp 0 --profile baseline"),
    full("--qp 51 --preset slow"), full("--qp 2 --no-cabac"),
    full("--crf 30 --preset fast --low-delay")))
@pytest.mark.parametrize("kind", KINDS)
def test_content(encode, kind, options):
    encode(video(kind, *SMALL, 12), SMALL, options)


@pytest.mark.parametrize("qp", (51, *map(slow, range(44, 51))))
@pytest.mark.parametrize("profile", ("baseline", "high"))
def test_the_inverse_transform_stays_in_range(encode, profile, qp):
    """A sum that wrapped would turn white into black, in FFmpeg too."""
    frames = video(speckle, 320, 240, 6, seed=qp)
    encode(frames, (320, 240), f"--qp {qp} --gop 3 --profile {profile}")


@pytest.mark.parametrize("options", (
    "--crf 26", full("--qp 0"), full("--qp 51 --profile baseline")))
@pytest.mark.parametrize("size", (
    (16, 16), (18, 30), (16, 4096), (4096, 16), slow((854, 480)),
    full((1920, 1080))), ids=str)
def test_size(encode, size, options):
    encode(video(mosaic, *size, 4), size, options)


@pytest.mark.parametrize("size, kind, qp", (
    slow((4096, 2304), flat, 51), full((2304, 4096), pan, 26),
    full((4096, 2304), noise, 0)), ids=label)
def test_largest_size(encode, size, kind, qp):
    encode(video(kind, *size, 3), size, f"--qp {qp} --preset fast")


@pytest.mark.parametrize("qp, quality", (full(0, 55), (26, 36), slow(51, 20)))
@pytest.mark.parametrize("name, size, count", (
    ("foreman_cif_mpeg4.mp4", (352, 288), 20),
    ("screen_pdf_1024x768.264", (1024, 768), 5),
    slow("street_1080p.264", (1920, 1080), 5)))
def test_clip(encode, data, name, size, count, qp, quality):
    frames = clip(data / "clips" / name, count)
    assert psnr(frames, encode(frames, size, f"--qp {qp}").frames) > quality


@pytest.mark.parametrize("option", ("--qp", slow("--crf")))
def test_the_quantiser_trades_size_for_quality(encode, option):
    frames = video(swirl, *SMALL, 6)
    streams = [encode(frames, SMALL, f"{option} {n}") for n in (3, 19, 35, 51)]
    for finer, coarser in zip(streams, streams[1:]):
        assert len(finer) > len(coarser)
        assert psnr(frames, finer.frames) > psnr(frames, coarser.frames)


@pytest.mark.slow
def test_slower_presets_need_fewer_bits(encode, data):
    frames = clip(data / "clips" / "foreman_cif_mpeg4.mp4", 30)
    costs = [cost(frames, encode(frames, (352, 288),
                                 f"--preset {preset} --tune psnr"))
             for preset in PRESETS]
    assert costs == sorted(costs, reverse=True)


def test_every_kind_of_macroblock_is_used(encode):
    mbs = set()
    for kind, qp in (swirl, 20), (scenery, 28), (flat, 20), (noise, 0):
        mbs |= found(encode(video(kind, *SMALL, 12), SMALL, f"--qp {qp}"))
    assert {mb.kind for mb in mbs} == set("PiISdD<>X")
    assert {mb.shape for mb in mbs} == set(" -|+")


def test_both_transforms_are_used_for_intra_and_inter(encode):
    stream = encode(video(swirl, *SMALL, 6), SMALL, "--qp 20 --no-cabac")
    assert {(mb.vectors > 0, mb.transform8) for picture in stream.pictures
            for mb in read_macroblocks(picture) if mb.bits} == {
        (False, False), (False, True), (True, False), (True, True)}


@pytest.mark.parametrize("options", (
    "--profile baseline", slow("--profile main --no-cabac"), "--profile high"))
def test_the_largest_dc_levels_are_coded(encode, options):
    frames = video(flat, *SMALL, 4)
    decoded = encode(frames, SMALL, f"--qp 0 {options}").frames
    assert abs(rows(frames, SMALL).astype(int) -
               rows(decoded, SMALL)).max() <= 1


@pytest.mark.slow
@pytest.mark.parametrize("partition", PARTITIONS)
def test_one_partition_alone(encode, partition):
    stream = encode(video(swirl, *SMALL, 6), SMALL,
                    f"--qp 22 --refs 2 --partitions {partition}")
    letter = {"16x16": " ", "16x8": "-", "8x16": "|"}.get(partition, "+")
    assert {mb.shape for mb in found(stream) if mb.kind in "<>X"} == {letter}


@pytest.mark.parametrize("allowed", (slow("16x16,8x8"), "all"))
def test_partitions_save_bits(encode, allowed):
    frames = video(swirl, *SMALL, 6)
    whole, split = (
        encode(frames, SMALL, f"--qp 22 --low-delay --partitions {sizes}")
        for sizes in ("16x16", allowed))
    assert cost(frames, split) < cost(frames, whole)


@pytest.mark.parametrize("refs", (2, slow(3), 16))
def test_the_oldest_reference_is_used(encode, refs):
    stream = encode(3 * video(noise, 32, 32, refs), (32, 32),
                    f"--qp 20 --refs {refs} --low-delay --no-scene-cuts")
    assert max(stream.sizes[refs:]) < min(stream.sizes[:refs]) / 4
    assert stream.syntax("max_num_ref_frames") == [refs]


@pytest.mark.slow
@pytest.mark.parametrize("options", ("--refs 5", "--refs 16 --low-delay",
                                     full("--refs 1 --bframes 2")))
def test_frame_num_and_the_order_count_wrap(encode, options):
    stream = encode(25 * video(scenery, 16, 16, 88), (16, 16),
                    f"--gop 0 --no-scene-cuts {options}")
    assert stream.keys == [0]
    assert (sum(picture.reference for picture in stream.pictures) >
            16 << stream.sps["log2_max_frame_num_minus4"])
