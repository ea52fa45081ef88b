# SPDX-License-Identifier: GPL-2.0
"""Options and content drawn from a seed. All decoders agree, and the bytes
depend on nothing but the options and the pictures.
"""
import random
import subprocess

import numpy as np
import pytest
from cli_support import PATIENCE
from encoder_draws import draw_frames, draw_options, draw_size
from encoder_models import underflows
from encoder_support import clip, seeds

pytest_plugins = "encoder_fixture"

CLIPS = ("foreman_cif_mpeg4.mp4", "coastguard_qcif_crf23.mp4", "bbb_720p.mp4",
         "screen_pdf_1024x768.264", "akiyo_qcif_hevc_qp0.mp4")


def check_any_way(encode, rng, frames, size):
    options = draw_options(rng)
    stream = encode(frames, size, f"{options} --threads {rng.randint(2, 8)}",
                    shuffle=rng.choice((0, rng.randint(1, 9999))))
    same = stream.data == encode.unchecked(
        frames, size, f"{options} --threads 1 --cpu scalar")
    assert same


@pytest.mark.parametrize("seed", seeds(16, 80, 500))
def test_drawn_content(encode, seed):
    rng = random.Random(seed)
    size = draw_size(rng)
    check_any_way(encode, rng, draw_frames(rng, size), size)


@pytest.mark.parametrize("seed", seeds(1, 12, 60))
def test_real_content(encode, data, seed):
    rng = random.Random(f"real {seed}")
    size = draw_size(rng)
    filters = rng.choice(("scale=%d:%d", "scale=352:288,crop=%d:%d")) % size
    filters += rng.choice(("", ",fade=in:0:20", ",fade=out:5:20:color=white"))
    frames = clip(data / "clips" / rng.choice(CLIPS), rng.randint(10, 40),
                  filters + ",format=yuv420p")
    check_any_way(encode, rng, frames, size)


def openh264_frames(stream, size, folder):
    source, sink = folder / "baseline.264", folder / "openh264.yuv"
    source.write_bytes(stream.data)
    subprocess.run(
        ["gst-launch-1.0", "-q", "filesrc", f"location={source}", "!",
         "h264parse", "!", "openh264dec", "!", "filesink", f"location={sink}"],
        check=True, timeout=PATIENCE)

    # GStreamer pads each line to a multiple of four bytes.
    width, height = size
    wanted = np.concatenate([
        np.tile(np.arange(-(-columns // 4) * 4) < columns, lines)
        for columns, lines in ((width, height), (width // 2, height))])
    padded = np.fromfile(sink, np.uint8).reshape(-1, len(wanted))
    return padded[:, wanted].tobytes()


@pytest.mark.parametrize("seed", seeds(0, 24, 120))
def test_openh264_agrees_on_baseline(encode, tmp_path, seed):
    rng = random.Random(f"baseline {seed}")
    size = draw_size(rng)
    stream = encode(draw_frames(rng, size), size,
                    draw_options(rng, "baseline"))
    encode.decoder.expect(openh264_frames(stream, size, tmp_path),
                          stream.frames, size, "OpenH264 and FFmpeg")


def draw_settings(rng, choices, chance):
    return " ".join(f"{name}={rng.choice(values)}"
                    for name, values in choices.items()
                    if rng.random() < chance)


# The interface takes any mixture, and settles the contradictions itself.
FIXED = {
    "profile": (0, 1, 2), "low_delay": (0, 1), "cabac": (0, 1),
    "transform8": (0, 1), "weighted": (0, 1), "refs": (1, 2, 4, 16),
    "bframes": (0, 1, 3, 16), "lookahead": (0, 2, 9, 60),
    "frame_skip": (0, 0, 1), "intra_refresh": (0, 0, 0, 5)}
CHANGEABLE = {
    "rate_mode": range(4), "qp_i": range(52), "qp_p": range(52),
    "qp_b": range(52), "crf": range(52), "qp_min": (0, 10, 25),
    "qp_max": (25, 40, 51), "bitrate": (20_000, 200_000, 5_000_000),
    "max_bitrate": (0, 50_000, 900_000), "vbv_size": (0, 10_000, 400_000),
    "fps": (10, 30, 60), "level": (0, 31), "gop": (0, 1, 4, 9),
    "effort": range(4), "tune_psnr": (0, 1), "scene_cuts": (0, 1),
    "partitions": range(1, 128), "search_range": (1, 16, 200),
    "slice_mbs": (0, 3), "slice_bytes": (0, 0, 200), "delimiters": (0, 1),
    "repeat_headers": (0, 1)}


@pytest.mark.parametrize("seed", seeds(6, 50, 300))
def test_the_pace_of_the_client_changes_no_byte(client, seed):
    rng = random.Random(f"pace {seed}")
    size = draw_size(rng)
    frames = draw_frames(rng, size) + draw_frames(rng, size)
    settings = (f"preset={rng.randrange(4)} " +
                draw_settings(rng, FIXED | CHANGEABLE, 0.3))
    script = f"create count={rng.randint(1, 15)} feed"
    for _ in range(rng.randint(0, 3)):
        script += " " + rng.choice((
            draw_settings(rng, CHANGEABLE, 0.15) + " reconfigure", "finish",
            "flags=1 count=1 feed flags=0"))
        script += f" count={rng.randint(1, 12)} feed"
    script += " finish"

    late = script.replace("finish", "collect finish")
    wanted = client(f"{settings} {late}", frames, size)
    wanted.checked()
    for pace in 1, 2:
        threads = rng.choice((1, 2, 3, 32))
        other = client(
            f"{settings} pace={pace} threads={threads} cpu={pace - 1} "
            f"workers={min(threads, 3)} shuffle={rng.randrange(99)} {script}",
            frames, size)
        assert not any(other.errors)
        assert other.sizes == wanted.sizes
        same = other.data == wanted.data
        assert same


@pytest.mark.parametrize("seed", seeds(4, 40, 200))
def test_the_buffer_never_underflows(client, seed):
    """The rate leaves each frame room for its headers at least."""
    rng = random.Random(f"buffer {seed}")
    size = draw_size(rng)
    frames = b"".join(draw_frames(rng, size) for _ in range(3))
    count = 2 * len(frames) // (3 * size[0] * size[1])
    mbs = -(-size[0] // 16) * -(-size[1] // 16)
    rate = 30 * (600 + mbs * rng.choice((20, 60, 300)))
    buffer = rate * rng.choice((2, 5, 15, 60)) // 30
    mode = rng.choice((f"rate_mode=3 bitrate={rate}",
                       f"rate_mode=1 bitrate={rate // 2} max_bitrate={rate}",
                       f"rate_mode=2 crf=15 max_bitrate={rate}"))
    session = client(
        f"preset={rng.randrange(4)} {draw_settings(rng, FIXED, 0.3)} {mode} "
        f"vbv_size={buffer} gop={rng.choice((0, 7))} create count={count} "
        "feed finish", frames, size)
    session.checked()
    assert not underflows(session.sizes, rate, buffer)
