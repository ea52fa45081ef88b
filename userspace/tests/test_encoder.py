# SPDX-License-Identifier: GPL-2.0
"""FFmpeg decodes each stream, without a message, to the reconstruction."""
import random

import pytest
from cli_support import packets, probe
from encoder_support import (KINDS, clip, ffmpeg_frames, flat, macroblocks,
                             mosaic, noise, pan, psnr, speckle, swirl, syntax,
                             video)

PARTITIONS = "16x16", "16x8", "8x16", "8x8", "8x4", "4x8", "4x4"
SMALL = 80, 64


@pytest.fixture
def encode(kavc, tmp_path):
    """Returns the stream, once it has been checked."""
    def run(frames, size, *options):
        recon = tmp_path / "recon.yuv"
        stream = kavc("encode", "-", "-o", "-", "--software", "--size",
                      "%dx%d" % size, "--recon", recon, *options,
                      input=frames).stdout
        run.recon = recon.read_bytes()
        assert len(run.recon) == len(frames)
        exact = ffmpeg_frames(stream) == run.recon
        assert exact, options
        return stream
    return run


@pytest.mark.parametrize("qp", (0, 26, 51))
@pytest.mark.parametrize("kind", KINDS)
def test_content(encode, kind, qp):
    encode(video(kind, *SMALL, 12), SMALL, "--qp", qp, "--partitions", "all")


@pytest.mark.parametrize("qp", range(44, 52))
def test_the_inverse_transform_stays_in_range(encode, qp):
    """A sum that wrapped would turn white into black, in FFmpeg too."""
    frames = video(speckle, 320, 240, 6, seed=qp)
    encode(frames, (320, 240), "--qp", qp, "--gop", 3)


@pytest.mark.parametrize("qp", (0, 26, 51))
@pytest.mark.parametrize("size", (
    (16, 16), (18, 30), (16, 4096), (4096, 16), (854, 480),
    pytest.param((1920, 1080), marks=pytest.mark.slow)), ids=str)
def test_size(encode, size, qp):
    encode(video(mosaic, *size, 3), size, "--qp", qp)


@pytest.mark.slow
@pytest.mark.parametrize("kind, qp", ((noise, 0), (pan, 26), (flat, 51)))
@pytest.mark.parametrize("size", ((4096, 2304), (2304, 4096)), ids=str)
def test_largest_size(encode, size, kind, qp):
    encode(video(kind, *size, 2), size, "--qp", qp)


@pytest.mark.parametrize("qp", (0, 26, 51))
@pytest.mark.parametrize("name, size, count", (
    ("foreman_cif_mpeg4.mp4", (352, 288), 20),
    ("screen_pdf_1024x768.264", (1024, 768), 5),
    pytest.param("street_1080p.264", (1920, 1080), 5, marks=pytest.mark.slow)))
def test_clip(encode, data, name, size, count, qp):
    frames = clip(data / "clips" / name, count)
    encode(frames, size, "--qp", qp)
    assert psnr(frames, encode.recon) > {0: 55, 26: 36, 51: 20}[qp]


def test_every_qp_is_kept_and_trades_size_for_quality(encode):
    frames = video(swirl, *SMALL, 4)
    sizes, qualities = [], []
    for qp in range(3, 52, 8):
        stream = encode(frames, SMALL, "--qp", qp)
        assert {mb[0] for mb in macroblocks(stream)} == {qp}
        sizes.append(len(stream))
        qualities.append(psnr(frames, encode.recon))
    assert sizes == sorted(sizes, reverse=True)
    assert qualities == sorted(qualities, reverse=True)


def test_every_kind_of_macroblock_is_used(encode):
    found = set()
    for kind, qp in (swirl, 20), (pan, 36), (flat, 20), (noise, 0):
        found |= macroblocks(encode(video(kind, *SMALL, 6), SMALL, "--qp", qp))
    assert {mb[1] for mb in found} == set("PiIS>")
    assert {mb[2] for mb in found} == set(" -|+")


def test_dc_levels_beyond_cavlc_are_coded_otherwise(encode):
    frames = video(flat, *SMALL, 4)
    encode(frames, SMALL, "--qp", 0)
    assert max(abs(a - b) for a, b in zip(frames, encode.recon)) <= 1


@pytest.mark.parametrize("partition", PARTITIONS)
def test_one_partition_alone(encode, partition):
    stream = encode(video(swirl, *SMALL, 6), SMALL, "--qp", 22, "--refs", 2,
                    "--partitions", partition)
    letter = {"16x16": " ", "16x8": "-", "8x16": "|"}.get(partition, "+")
    assert {mb[2] for mb in macroblocks(stream) if mb[1] == ">"} == {letter}


@pytest.mark.parametrize("allowed", ("16x16,8x8", "all"))
def test_partitions_save_bits_and_lose_no_quality(encode, allowed):
    frames = video(swirl, *SMALL, 6)
    whole = encode(frames, SMALL, "--qp", 22, "--partitions", "16x16")
    quality = psnr(frames, encode.recon)
    split = encode(frames, SMALL, "--qp", 22, "--partitions", allowed)
    assert len(split) < len(whole) and psnr(frames, encode.recon) >= quality


@pytest.mark.parametrize("refs", (2, 3, 16))
def test_the_oldest_reference_is_used(encode, refs):
    frames = 3 * video(noise, 32, 32, refs)
    stream = encode(frames, (32, 32), "--qp", 20, "--refs", refs)
    sizes = [len(packet) for packet in packets(stream)]
    assert max(sizes[refs:]) < min(sizes[:refs]) / 4
    assert syntax(stream, "max_num_ref_frames") == [refs]


def test_frame_num_wraps(encode):
    stream = encode(60 * video(swirl, 16, 16, 5), (16, 16), "--gop", 0,
                    "--refs", 5)
    assert syntax(stream, "frame_num").count(0) == 2


def random_options(rng):
    rate = rng.choice((("--qp", rng.randrange(52)),
                       ("--bitrate", rng.choice(("5k", "200k", "50M")))))
    return (*rate, "--gop", rng.choice((0, 1, 3, 250)),
            "--refs", rng.choice((1, 1, 2, 3, 16)),
            "--range", rng.choice((1, 16, 1024)),
            "--fps", rng.choice((1, 30, 170)),
            "--partitions", ",".join(rng.sample(PARTITIONS,
                                                rng.randint(1, 7))))


@pytest.mark.parametrize("seed", (
    *range(24),
    *(pytest.param(seed, marks=pytest.mark.full) for seed in range(24, 400))))
def test_random_options_on_any_threads_and_cpu(encode, kavc, seed):
    rng = random.Random(seed)
    size = 2 * rng.randint(8, 100), 2 * rng.randint(8, 80)
    frames = video(rng.choice(KINDS), *size, rng.randint(2, 10), seed)
    options = random_options(rng)
    stream = encode(frames, size, *options, "--threads", rng.randint(2, 8))
    assert stream == kavc("encode", "-", "-o", "-", "--software", "--size",
                          "%dx%d" % size, *options, "--threads", 1,
                          "--cpu", "scalar", input=frames).stdout


@pytest.mark.parametrize("size, options, level", (
    ((176, 144), ("--fps", 15), 10),
    ((352, 288), ("--fps", 30), 13),
    ((352, 288), ("--fps", 30, "--refs", 7), 21),
    ((352, 288), ("--fps", 30, "--bitrate", "12M"), 31),
    ((1920, 1080), ("--fps", 60), 42)))
def test_level(encode, size, options, level):
    stream = encode(video(flat, *size, 1), size, *options)
    assert probe(stream, "stream=profile,level") == [
        "Constrained", "Baseline", str(level)]


def test_level_1b(encode):
    stream = encode(video(flat, 176, 144, 1), (176, 144), "--fps", 15,
                    "--bitrate", "100k")
    assert syntax(stream, "level_idc") == [11]
    assert syntax(stream, "constraint_set3_flag") == [1]


@pytest.mark.parametrize("options, wanted", (
    ((), {"video_signal_type_present_flag": 0, "max_num_reorder_frames": 0}),
    (("--refs", 3), {"max_dec_frame_buffering": 3}),
    (("--fps", "30000/1001"),
     {"num_units_in_tick": 1001, "time_scale": 60000}),
    (("--full-range",),
     {"video_full_range_flag": 1, "colour_description_present_flag": 0}),
    (("--colour", "bt2020"),
     {"colour_primaries": 9, "matrix_coefficients": 9,
      "video_full_range_flag": 0})))
def test_usability_information(encode, options, wanted):
    stream = encode(video(flat, 16, 16, 1), (16, 16), *options)
    for name, value in wanted.items():
        assert syntax(stream, name) == [value], name


@pytest.mark.parametrize("options, keys", (
    (("--gop", 0), [0]),
    (("--gop", 1), list(range(10))),
    (("--gop", 4), [0, 4, 8]),
    (("--gop", 4, "--key-frames", "2,3"), [0, 2, 3, 7])))
def test_decoding_can_start_at_each_key_frame(encode, options, keys):
    stream = encode(video(swirl, *SMALL, 10), SMALL, "--refs", 3, *options)
    flags = probe(stream, "packet=flags")
    assert [n for n, flag in enumerate(flags) if "K" in flag] == keys
    ids = syntax(stream, "idr_pic_id")
    assert all(a != b for a, b in zip(ids, ids[1:]))

    tail = ffmpeg_frames(b"".join(packets(stream)[keys[-1]:]))
    assert tail == encode.recon[len(encode.recon) * keys[-1] // 10:]


@pytest.mark.slow
@pytest.mark.parametrize("bitrate, gop", (
    (100_000, 250), (500_000, 30), (4_000_000, 0), (2_000_000, 1)))
def test_bitrate_over_ten_seconds(encode, data, bitrate, gop):
    frames = clip(data / "clips" / "foreman_cif_mpeg4.mp4", 300)
    stream = encode(frames, (352, 288), "--fps", 30, "--bitrate", bitrate,
                    "--gop", gop)
    assert 8 * len(stream) / 10 == pytest.approx(bitrate, rel=0.03)
