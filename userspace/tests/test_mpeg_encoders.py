# SPDX-License-Identifier: GPL-2.0
"""The pictures of the H.263, MPEG-4 and MPEG-2 encoders."""
import random
import subprocess

import numpy as np
import pytest

from encoder_support import (KINDS, Stats, clip, cuts, full, label, mosaic,
                             pan, psnr, scenery, seeds, slow, speckle, swirl,
                             text, video)
from mpeg_encoder_fixture import CODECS, QCIF, SQCIF, luma_of, motion_fields

pytest_plugins = "encoder_fixture", "mpeg_encoder_fixture"

MODES = [("h263", ""), ("h263", "--partitions all"), ("mpeg4", ""),
         ("mpeg2", "")]


@pytest.mark.parametrize("qp", [1, slow(31), full(4)])
@pytest.mark.parametrize("codec, options", MODES)
def test_harsh_pictures(mpeg, codec, options, qp):
    frames = b"".join(video(kind, *SQCIF, 3) for kind in KINDS)
    mpeg(codec, frames, SQCIF, f"{options} --qp {qp} --no-scene-cuts --gop 9")


@pytest.mark.parametrize("size", [(50, 34), slow((16, 16)), full((18, 70)),
                                  full((4094, 16)), full((32, 2832))],
                         ids=label)
@pytest.mark.parametrize("codec", ["mpeg4", "mpeg2"])
def test_vectors_at_the_edges_of_any_size(mpeg, codec, size):
    frames = video(pan, *size, 8) + video(swirl, *size, 6)
    mpeg(codec, frames, size, "--qp 4 --preset slow")


@pytest.mark.full
@pytest.mark.parametrize("size", [QCIF, (352, 288), (704, 576), (1408, 1152)],
                         ids=label)
def test_the_sizes_of_h263(mpeg, size):
    mpeg("h263", video(scenery, *size, 3), size)


@pytest.mark.full
@pytest.mark.parametrize("rate", ["--qp 2", "--qp 12", "--bitrate 150k"])
@pytest.mark.parametrize("codec, options", MODES)
def test_300_frames_in_one_gop_do_not_drift(mpeg, data, codec, options, rate):
    frames = clip(data / "clips" / "foreman_cif_mpeg4.mp4", 300,
                  "scale=176:144")
    coded = mpeg(codec, frames, QCIF,
                 f"{options} {rate} --gop 0 --no-scene-cuts")
    assert psnr(frames, coded.recon) > (39 if rate == "--qp 2" else 29)


def draw_options(rng, codec):
    choices = [
        [f"--preset {name}" for name in ("fastest", "fast", "slow")],
        [f"--gop {rng.randrange(1, 9)}", "--gop 0"],
        [f"--range {rng.choice((1, 4, 200))}"],
        [f"--fps {rng.choice(('7', '24000/1001', '60', '1/3'))}"],
        ["--no-scene-cuts"], ["--key-frames 3"]]
    if codec == "mpeg2":
        choices += [[f"--bframes {rng.randrange(8)}", "--low-delay"]]
    else:
        choices += [[f"--partitions {name}"
                     for name in ("16x16", "8x8", "all")]]
    kbps = rng.choice((5, 50, 500, 5000))
    return " ".join([
        *(rng.choice(choice) for choice in choices if rng.random() < 0.6),
        rng.choice([f"--qp {rng.randint(1, 31)}",
                    f"--crf {rng.randint(2, 31)}",
                    f"--bitrate {kbps}k", f"--bitrate {kbps}k --cbr"])])


@pytest.mark.parametrize("seed", seeds(3, 9, 150))
def test_drawn_options_give_one_stream_everywhere(mpeg, seed):
    rng = random.Random(seed)
    codec = list(CODECS)[seed % 3]
    size = rng.choice((SQCIF, QCIF)) if codec == "h263" else (
        2 * rng.randint(8, 160), 2 * rng.randint(8, 50))
    frames = b"".join(video(kind, *size, rng.randint(2, 7), seed)
                      for kind in rng.sample(KINDS, 2))
    options = draw_options(rng, codec)
    plain = mpeg(codec, frames, size, f"{options} --cpu scalar --threads 1")
    assert plain == mpeg(codec, frames, size, f"{options} --threads 5",
                         ffmpeg=False)


@pytest.mark.parametrize("codec, options", [
    ("h263", "partitions=9"), ("mpeg4", ""), ("mpeg2", "")])
def test_the_order_of_tasks_changes_nothing(scripted, codec, options):
    size = QCIF if codec == "h263" else (400, 96)
    frames = video(mosaic, *size, 3) + video(swirl, *size, 4)
    streams = {scripted(codec, f"{options} {hosting} create count=7 feed "
                        "finish", frames, size).data
               for hosting in ("", "threads=8 shuffle=1 pace=2")}
    assert len(streams) == 1


@pytest.mark.parametrize("partitions, widths", [
    ("16x16", {16}), ("8x8", {8}), ("all", {8, 16})])
@pytest.mark.parametrize("codec", [slow("h263"), slow("mpeg4")])
def test_partitions_govern_the_block_sizes(mpeg, codec, partitions, widths):
    """FFmpeg reports a skipped macroblock as 16x16 with a zero vector."""
    frames = video(swirl, *SQCIF, 6) + video(scenery, *SQCIF, 3)
    coded = mpeg(codec, frames, SQCIF, f"--partitions {partitions} --qp 3",
                 ffmpeg=False)
    blocks = np.stack(list(motion_fields(codec, coded.data))).reshape(-1, 3)
    assert set(blocks[blocks[:, :2].any(axis=1), 2]) == widths


# H.263 Figures F.2 to F.4, for the top left quarter of a block.
OWN = [[4, 5, 5, 5], [5, 5, 5, 5], [5, 5, 6, 6], [5, 5, 6, 6]]
VERTICAL = [[2, 2, 2, 2], [1, 1, 2, 2], [1, 1, 1, 1], [1, 1, 1, 1]]
HORIZONTAL = [[2, 1, 1, 1], [2, 2, 1, 1], [2, 2, 1, 1], [2, 2, 1, 1]]


def overlapped(reference, field):
    """The luma that F.3 predicts, sample by sample."""
    y, x = np.indices(reference.shape)
    own = field[y // 8, x // 8]
    padded = np.pad(reference, 32, "edge")

    def predict(dy, dx):
        other = np.pad(field, ((1, 1), (1, 1), (0, 0)))[
            y // 8 + dy + 1, x // 8 + dx + 1]
        below_the_mb = (dy > 0) & (y % 16 >= 8)
        vector = np.where(((other[..., 2] == 0) | below_the_mb)[..., None],
                          own, other)
        across, down = 2 * x + vector[..., 0], 2 * y + vector[..., 1]
        return (2 + sum(padded[32 + (down + i) // 2, 32 + (across + j) // 2]
                        for i in (0, 1) for j in (0, 1))) // 4

    def weights(quarter):
        return np.array(quarter)[np.minimum(y % 8, 7 - y % 8),
                                 np.minimum(x % 8, 7 - x % 8)]

    return (weights(OWN) * predict(0, 0) +
            weights(VERTICAL) * predict(np.where(y % 8 < 4, -1, 1), 0) +
            weights(HORIZONTAL) * predict(0, np.where(x % 8 < 4, -1, 1)) +
            4) // 8


@pytest.mark.slow
def test_annex_f_overlaps_as_the_standard_says(mpeg):
    """A block is its prediction exactly, unless it has levels.

    Those are so coarse here that they change a block by a known least amount.
    """
    def gentle(rng, shape, number):
        return 128 + (swirl(rng, shape, number) - 128) * 0.6

    coded = mpeg("h263", video(gentle, *QCIF, 8), QCIF,
                 "--partitions 8x8 --qp 24 --no-scene-cuts")
    luma = luma_of(coded.recon, QCIF)
    fields = np.stack(list(motion_fields("h263", coded.data)))[1:]
    errors = luma[1:] - list(map(overlapped, luma, fields))
    energy = (errors ** 2).reshape(7, 18, 8, 22, 8).sum(axis=(2, 4))
    energy = energy[fields[..., 2] > 0]
    assert (fields[:, :, ::2, :2] != fields[:, :, 1::2, :2]).mean() > 0.25
    assert (energy == 0).mean() > 0.8
    assert energy[energy > 0].min() > 0.9 * (3 * 24 - 1) ** 2


@pytest.mark.parametrize("codec", [slow("h263"), full("mpeg4"), full("mpeg2")])
def test_no_macroblock_has_levels_132_times_in_a_row(mpeg, codec):
    def grain(rng, shape, number):
        return (np.random.default_rng(0).integers(60, 200, shape) +
                rng.integers(-12, 13, shape))

    coded = mpeg(codec, video(grain, *SQCIF, 140), SQCIF,
                 "--qp 2 --gop 0 --low-delay --no-scene-cuts", ffmpeg=False)
    intra = np.stack(list(motion_fields(codec, coded.data)))[..., 2] == 0
    assert intra[1:133].any(axis=0).all()
    assert intra[1:].mean(axis=(1, 2)).max() < 0.1


@pytest.mark.parametrize("codec", CODECS)
def test_the_decoder_finds_the_same_statistics(scripted, tool, codec):
    frames = video(text, *SQCIF, 5) + video(cuts, *SQCIF, 7)
    session = scripted(codec, "scene_cuts=0 qp_i=5 qp_p=7 qp_b=9 create "
                       "count=12 feed finish", frames)
    lines = subprocess.check_output(
        [tool.parent / "tests" / "frame_stats", "1", "1000000", "0",
         str(CODECS[codec])], input=session.data).decode().splitlines()
    assert [(line[0], Stats(*map(int, line.split()[1:]))) for line in lines
            ] == [(p.type, p.stats) for p in sorted(session.packets)]
    assert all(p.qp == {"I": 5, "P": 7, "B": 9}[p.type]
               for p in session.packets)
    assert all(np.sum([p.stats[2:5] for p in session.packets[1:]], axis=0))


@pytest.mark.parametrize("codec", ["mpeg4", "mpeg2"])
def test_noise_is_coded_coarser_to_fit_its_packet(scripted, codec):
    session = scripted(codec, "qp_i=1 qp_p=1 qp_b=1 create count=2 feed "
                       "finish", video(speckle, *SQCIF, 2))
    assert 1 < session.packets[-1].qp <= 8
