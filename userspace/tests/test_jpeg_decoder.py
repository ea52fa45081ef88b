# SPDX-License-Identifier: GPL-2.0
"""The JPEG decoder on sound pictures, against libjpeg-turbo and FFmpeg."""
import csv
import random

import numpy as np
import pytest

from cli_support import only_line, peer
from jpeg_support import (EOI, SOI, assert_close, cjpeg, decode, ppm,
                          reference_planes, segments, split, without)
from manifests import DATA

DHT, SOF0, APP14 = 0xc4, 0xc0, 0xee
SAMPLINGS = {"420": "2x2", "422": "2x1", "440": "1x2", "444": "1x1"}


def files():
    manifest = DATA / "jpeg" / "MANIFEST.tsv"
    if not manifest.is_file():
        return [pytest.param(None, marks=pytest.mark.skip(f"no {manifest}"))]
    return [pytest.param(row, id=row["file"], marks=[pytest.mark.slow])
            for row in csv.DictReader(manifest.read_text().splitlines(),
                                      delimiter="\t")]


def expected_planes(jpeg):
    """4:4:0 comes out as 4:4:4."""
    luma, *chroma = reference_planes(jpeg)
    if chroma and chroma[0].shape[1] == luma.shape[1] > 1:
        if len(chroma[0]) < len(luma):
            chroma = [plane.repeat(2, 0)[:len(luma)] for plane in chroma]
    return [luma, *chroma]


@pytest.mark.parametrize("row", files())
def test_real_files(kavc, row):
    jpeg = (DATA / "jpeg" / row["file"]).read_bytes()
    if row["features"].startswith("NOT"):
        assert "CMYK" in only_line(decode(kavc, jpeg, status=1))
    else:
        assert_close(decode(kavc, jpeg).stdout, expected_planes(jpeg))


def draw_script(draw, components):
    """A legal progression with random bands, shifts and order."""
    groups = draw.choice([[" ".join(map(str, range(components)))],
                          range(components)])
    firsts = [(group, 0, 0, draw.randrange(4)) for group in groups]
    for component in range(components):
        cuts = [1, *sorted(draw.sample(range(2, 64), draw.randrange(4))), 64]
        firsts += [(component, first, end - 1, draw.randrange(4))
                   for first, end in zip(cuts, cuts[1:])]
    lines = [f"{who}: {first} {last} 0 {low};"
             for who, first, last, low in firsts]
    for step in range(3):
        lines += [f"{who}: {first} {last} {low - step} {low - step - 1};"
                  for who, first, last, low in draw.sample(firsts, len(firsts))
                  if low > step]
    return "\n".join(lines)


def draw_jpeg(seed, script):
    draw = random.Random(seed)
    grey = draw.randrange(6) == 0
    options = ["-quality", draw.choice([1, 10, 50, 75, 90, 100]),
               "-sample", draw.choice([*SAMPLINGS.values(), "2x2,1x2,1x2",
                                       "2x2,2x1,2x1"]),
               *["-grayscale"] * grey,
               *draw.choice([[], ["-optimize"]]),
               *draw.choice([[], ["-baseline"]]),
               *draw.choice([[], ["-restart", 1],
                             ["-restart", f"{draw.randint(1, 40)}B"]])]
    scans = draw.choice([None, None, "progressive", "drawn", "drawn", "apart"])
    if scans == "progressive":
        options += ["-progressive"]
    elif scans == "drawn" or scans and not grey:
        script.write_text(draw_script(draw, 1 if grey else 3)
                          if scans == "drawn" else
                          draw.choice(["0; 1; 2;", "0; 1 2;", "2; 0 1;"]))
        options += ["-scans", script]
    size = draw.randint(2, draw.choice([20, 300])), draw.randint(1, 70)
    return cjpeg(*options, seed=seed, size=size,
                 noise=draw.choice([0, 12, 200]))


@pytest.mark.parametrize("first", [
    0, pytest.param(20, marks=pytest.mark.slow),
    *(pytest.param(n, marks=pytest.mark.full) for n in range(40, 600, 20))])
def test_seeded_cjpeg_pictures(kavc, tmp_path, first):
    for seed in range(first, first + 20):
        jpeg = draw_jpeg(seed, tmp_path / "scans")
        raw = decode(kavc, jpeg).stdout
        assert_close(raw, expected_planes(jpeg))
        assert decode(kavc, jpeg * 3, "--cpu", "scalar", "--threads", 1,
                      "--feed", 1 + seed % 50).stdout == raw * 3, seed


@pytest.mark.slow
@pytest.mark.parametrize("chroma, options", [
    ("420", "-q:v 2 -huffman optimal"),
    ("422", "-q:v 31 -huffman default"),
    ("444", "-q:v 1 -qmin 1 -slices 3 -threads 3 -thread_type slice")])
def test_ffmpeg_streams(kavc, chroma, options):
    """Its 4:2:2 and 4:4:4 have MCUs two blocks high."""
    width, height, count = 91, 59, 4
    stream = peer("ffmpeg", "-f", "ppm_pipe", "-i", "-", "-pix_fmt",
                  f"yuvj{chroma}p", *options.split(), "-f", "mjpeg", "-",
                  stdin=b"".join(ppm(n, width, height)
                                 for n in range(count))).stdout
    theirs = peer("ffmpeg", "-idct", "simple", "-f", "mjpeg", "-i", "-", "-f",
                  "rawvideo", "-", stdin=stream).stdout
    small = {"420": (30, 46), "422": (59, 46), "444": (59, 91)}[chroma]
    assert_close(decode(kavc, stream).stdout,
                 split(theirs, [(height, width), small, small] * count))


def halved(plane, axis):
    """Sums of two, with an odd last sample taken twice."""
    if plane.shape[axis] % 2:
        plane = np.concatenate([plane, plane.take([-1], axis)], axis)
    even, odd = (plane.take(range(first, plane.shape[axis], 2), axis)
                 for first in (0, 1))
    return even.astype(int) + odd


def as_420(luma, *chroma):
    lines, columns = ((side + 1) // 2 for side in luma.shape)
    if not chroma:
        return [np.full((lines, columns), 128, np.uint8)] * 2
    planes = []
    for plane in chroma:
        for axis, wanted in enumerate((lines, columns)):
            plane = (halved(plane, axis) if plane.shape[axis] > wanted else
                     2 * plane.astype(int))
        planes.append(((plane + 2) // 4).astype(np.uint8))
    return planes


def packed(*planes):
    return b"".join(plane.tobytes() for plane in planes)


@pytest.mark.parametrize("size", [(75, 53), (128, 16)])
@pytest.mark.parametrize("chroma", [*SAMPLINGS, "grey"])
def test_every_layout_follows_from_the_planes(kavc, chroma, size):
    jpeg = cjpeg(*(["-sample", SAMPLINGS[chroma]] if chroma in SAMPLINGS else
                   ["-grayscale"]), size=size)
    luma, *rest = split(decode(kavc, jpeg).stdout,
                        [plane.shape for plane in expected_planes(jpeg)])
    cb, cr = as_420(luma, *rest)
    wanted = {"YU12": packed(luma, cb, cr), "YV12": packed(luma, cr, cb),
              "NV12": packed(luma, np.dstack([cb, cr])),
              "NV21": packed(luma, np.dstack([cr, cb])), "GREY": packed(luma)}
    if chroma in ("422", "440", "444"):
        pairs = np.dstack(rest).reshape(len(luma), -1)
        wanted["NV16" if chroma == "422" else "NV24"] = packed(luma, pairs)
    if chroma == "422" and size[0] % 2 == 0:
        wanted["YUYV"] = packed(np.dstack([luma, pairs]))
    for name, raw in wanted.items():
        assert decode(kavc, jpeg, "--format", name).stdout == raw, name


@pytest.mark.parametrize("size", [
    (1, 1), (8192, 1), (1, 8192),
    pytest.param((1920, 1080), marks=pytest.mark.slow)])
def test_extreme_sizes(kavc, size):
    jpeg = cjpeg(size=size)
    assert_close(decode(kavc, jpeg).stdout, reference_planes(jpeg))


def test_missing_huffman_tables_are_the_standard_ones(kavc):
    custom, plain = cjpeg("-optimize", seed=1), cjpeg()
    assert (decode(kavc, custom + without(plain, DHT)).stdout ==
            decode(kavc, custom + plain).stdout)


def with_thumbnail(jpeg):
    exif = b"Exif\0\0" + cjpeg(size=(8, 8))
    return (SOI + b"\xff\xe1" + (len(exif) + 2).to_bytes(2, "big") + exif +
            jpeg[2:])


HABITS = {
    "doubled EOI": lambda jpeg: jpeg + EOI,
    "fill before EOI": lambda jpeg: jpeg[:-2] + b"\xff" * 7 + EOI,
    "zeros before EOI": lambda jpeg: jpeg[:-2] + bytes(300) + EOI,
    "no EOI": lambda jpeg: jpeg[:-2],
    "comment before EOI": lambda jpeg: jpeg[:-2] + b"\xff\xfe\0\4ab" + EOI,
    "zeros after": lambda jpeg: jpeg + bytes(5000),
    "junk after": lambda jpeg: (jpeg + SOI + b"\xff\x12" + jpeg[100:] + SOI +
                                random.Random(1).randbytes(5000)),
    "thumbnail": with_thumbnail,
}


@pytest.mark.parametrize("habit", HABITS)
@pytest.mark.parametrize("options", [[], ["-progressive"]], ids=str)
def test_habits_of_cameras_are_no_damage(kavc, habit, options):
    pictures = [cjpeg(*options, seed=seed) for seed in range(2)]
    stream = b"".join(map(HABITS[habit], pictures))
    wanted = decode(kavc, b"".join(pictures)).stdout
    for feed in "au", 1, 1000:
        assert decode(kavc, stream, "--feed", feed).stdout == wanted


def test_threads_keep_the_order(kavc):
    """Slow pictures take turns with quick ones."""
    stream = b"".join(cjpeg(*options, seed=seed, size=(320, 200), noise=noise)
                      for seed, (options, noise) in enumerate([
                          (["-progressive", "-quality", 100], 99),
                          ([], 0), (["-restart", 1], 0)])) * 8
    assert (decode(kavc, stream, "--threads", 7).stdout ==
            decode(kavc, stream, "--threads", 1).stdout)


def patched(offset, *values):
    """A picture with other bytes in its frame header, from the marker on."""
    jpeg = bytearray(cjpeg())
    at = offset + next(at for marker, at, _ in segments(jpeg)
                       if marker == SOF0)
    jpeg[at:at + len(values)] = values
    return bytes(jpeg)


REFUSALS = [
    ("arithmetic", lambda: cjpeg("-arithmetic")),
    ("arithmetic", lambda: cjpeg("-arithmetic", "-progressive")),
    ("lossless", lambda: patched(1, 0xc3)),
    ("hierarchical", lambda: patched(1, 0xc5)),
    ("hierarchical", lambda: patched(1, 0xde)),
    ("JPEG-LS", lambda: patched(1, 0xf7)),
    ("12-bit", lambda: patched(4, 12)),
    ("DNL", lambda: patched(5, 0, 0)),
    ("RGB", lambda: cjpeg("-rgb")),
    ("RGB", lambda: without(cjpeg("-rgb"), APP14)),
    ("4x1, 1x1, 1x1", lambda: cjpeg("-sample", "4x1")),
    ("2x2, 2x1, 1x1", lambda: cjpeg("-sample", "2x2,2x1,1x1")),
    ("limit of 8192", lambda: patched(7, 0x20, 0x01)),
    ("limit of 35651584", lambda: patched(5, 0x20, 0, 0x20, 0)),
]


@pytest.mark.parametrize("name, make", REFUSALS,
                         ids=[name for name, _ in REFUSALS])
def test_refusals_name_the_cause_after_the_frames_before(kavc, name, make):
    sound = cjpeg()
    result = decode(kavc, sound + make() + sound, status=1)
    assert name in only_line(result)
    assert result.stdout == decode(kavc, sound).stdout
