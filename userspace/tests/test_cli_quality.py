# SPDX-License-Identifier: GPL-2.0
"""--psnr, against FFmpeg's psnr and ssim filters."""
import random
import re

import pytest

from cli_support import FRAME_BYTES, frames, peer, to_nv12, y4m


def figures(text, name):
    line = next(line for line in text.splitlines() if f"{name} " in line)
    words = re.sub(r"\(.*?\)", "", line.split(f"{name} ")[1])
    return [float(word) for word in re.findall(r"\d+\.\d+|inf", words)[:4]]


@pytest.mark.parametrize("size", [(64, 48), (16, 16), (70, 38)])
@pytest.mark.parametrize("options", ["--crf 30 --bframes 3", "--low-delay"])
def test_figures_are_ffmpegs(kavc, tmp_path, size, options):
    source, coded = tmp_path / "in.y4m", tmp_path / "out.mp4"
    source.write_bytes(y4m(frames(20, *size), size=size))
    ours = kavc("encode", source, "-o", coded, "--software", "--psnr",
                "--quiet", *options.split()).stderr
    for name, tolerance in ("PSNR", 0.001), ("SSIM", 0.00002):
        theirs = peer("ffmpeg", "-cpuflags", "0", "-i", coded, "-i", source,
                      "-lavfi", name.lower(), "-f", "null", "-",
                      stdin=b"").stderr.decode()
        assert figures(ours, name) == pytest.approx(figures(theirs, name),
                                                    abs=tolerance)


@pytest.fixture
def measure(kavc):
    def run(source, *options):
        return kavc("encode", "-", "-o", "-", "--software", "--psnr",
                    "--quiet", *options, input=source)
    return run


def test_layout_and_threads_change_nothing(kavc, measure):
    pictures = frames(8)
    luma, chroma = FRAME_BYTES * 2 // 3, FRAME_BYTES // 6
    plain = measure(y4m(pictures, ""), "--threads", 1)
    assert plain.stdout == kavc("encode", "-", "-o", "-", "--software",
                                input=y4m(pictures, "")).stdout
    for name, convert in ("NV12", to_nv12), ("YV12", lambda frame: (
            frame[:luma] + frame[-chroma:] + frame[luma:-chroma])):
        assert measure(b"".join(map(convert, pictures)), "--size", "64x48",
                       "--format", name, "--threads", 3).stderr == plain.stderr


def test_exact_frames(measure):
    text = measure(y4m([b"\x80" * FRAME_BYTES])).stderr
    assert figures(text, "PSNR") == [float("inf")] * 4
    assert figures(text, "SSIM") == [1] * 4


def test_skipped_frames_do_not_count(measure):
    draw = random.Random(1)
    noise = y4m([draw.randbytes(FRAME_BYTES) for _ in range(30)])
    result = measure(noise, "--frame-skip", "--bitrate", "100k", "--cbr",
                     "--qp-max", 30, "--no-scene-cuts")
    assert figures(result.stderr, "PSNR")[0] > 28
