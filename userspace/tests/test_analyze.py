# SPDX-License-Identifier: GPL-2.0
"""`kavc analyze`: its sums on any stream, its listings and its options."""
import json
import random
import re

import pytest

from analysis_support import (PARTS, analyze, assert_consistent, assert_sums,
                              rows)
from cli_support import ffmpeg, frames, only_line, peer, x264, y4m
from encoder_support import seeds
from manifests import DATA
from mpeggen.h263 import H263
from mpeggen.mpeg2 import Mpeg2
from mpeggen.mpeg4 import Mpeg4

FOLDERS = "conformance", "streams", "h263", "mpeg4", "mpeg2", "jpeg", "clips"
CODECS = "h264", "h263", "mpeg4", "mpeg2", "jpeg"
# Bytes. CI leaves the larger files to `make test-full`.
SMALL_FILE = 60_000


def data_files():
    paths = [path for folder in FOLDERS for path in sorted(
        DATA.glob(f"{folder}/*")) if path.suffix not in (".tsv", ".yuv")]
    if not paths:
        yield pytest.param(None, marks=pytest.mark.skip(f"no {DATA}"))
    for path in paths:
        small = path.stat().st_size < SMALL_FILE
        yield pytest.param(path, id=path.name, marks=(
            pytest.mark.slow if small else pytest.mark.full))


def video_bytes(path):
    """An MP4 file's are its H.264 samples, one SPS and one PPS."""
    if path.suffix != ".mp4":
        return path.stat().st_size
    sizes = peer("ffprobe", "-v", "error", "-select_streams", "v",
                 "-show_entries", "packet=size:stream=extradata_size", "-of",
                 "default=nw=1:nk=1", path, stdin=b"").stdout.split()
    # Two start codes take the place of the 11 bytes of avcC's own.
    return sum(map(int, sizes)) + 2 * 4 - 11


@pytest.fixture(scope="module")
def stream():
    return x264(y4m(frames(12)), "--bframes", "2", "--b-adapt", "0")


@pytest.fixture(scope="module")
def own_stream(kavc):
    def make(codec, *options):
        size = 128, 96
        return kavc("encode", "-", "-o", "-", "--software", "--codec", codec,
                    *options, input=y4m(frames(5, *size), size=size)).stdout
    return make


@pytest.mark.parametrize("path", data_files())
def test_data(kavc, path):
    decoded = kavc("decode", path, "--null", "--software", status=None)
    result = kavc("analyze", path, "--csv", status=decoded.returncode)
    if decoded.returncode == 1:
        assert only_line(result) == only_line(decoded)
        return
    pictures = rows(result)
    assert_sums(pictures, video_bytes(path))
    count = re.search(r"decoded (\d+)|(\d+) decoded", decoded.stderr)
    assert {int(row["frame"]) for row in pictures if row["frame"]} == set(
        range(int(count[1] or count[2])))
    if not decoded.returncode:
        assert all(row["lost_mbs"] == "0" for row in pictures)


@pytest.mark.parametrize("codec", CODECS)
def test_own_streams(kavc, own_stream, codec):
    stream = own_stream(codec)
    analysis = analyze(kavc, stream)
    assert_consistent(analysis, len(stream))
    assert (analysis["codec"], analysis["width"], analysis["height"]) == (
        codec, 128, 96)
    assert sorted(p["frame"] for p in analysis["pictures"]) == [0, 1, 2, 3, 4]


@pytest.mark.parametrize("codec", CODECS[:-1])
def test_fixed_quantiser(kavc, own_stream, codec):
    pictures = analyze(kavc, own_stream(codec, "--qp", 13))["pictures"]
    assert {picture["qp"] for picture in pictures} == {13}


@pytest.mark.parametrize("seed", seeds(6, 12, 120))
def test_generated_streams(kavc, seed):
    rng = random.Random(seed)
    codec, stream = [
        lambda: ("h263", H263(rng, (128, 96), False, seed % 2 > 0,
                              seed % 4 > 1)),
        lambda: ("mpeg4", Mpeg4(rng, (64, 48), False, partitioned=seed & 1,
                                reversible=seed & 3 == 3, version=1)),
        lambda: ("mpeg2", Mpeg2(rng, (64, 64), False, seed & 1)),
    ][seed % 3]()
    stream = stream.bytes()
    assert_consistent(analyze(kavc, stream, "--codec", codec), len(stream))


@pytest.mark.parametrize("seed", seeds(1, 2, 30))
@pytest.mark.parametrize("codec", CODECS)
def test_damaged_streams_add_up(kavc, own_stream, codec, seed):
    rng, sound = random.Random(seed), own_stream(codec)
    for _ in range(6):
        stream = bytearray(sound)
        for _ in range(rng.randint(1, 8)):
            at = rng.randrange(len(sound) // 4, len(stream))
            start = rng.randrange(len(sound))
            stream[at:at + rng.randrange(4)] = rng.choice(
                [rng.randbytes(2), sound[start:start + 300], sound[:60]])
        result = kavc("analyze", "-", "--json", "--macroblocks", "--codec",
                      codec, input=stream, status=None)
        decoded = kavc("decode", "-", "--null", "--software", "--codec",
                       codec, input=stream, status=None)
        assert result.returncode == decoded.returncode, result.stderr
        if result.returncode != 1:
            assert_consistent(json.loads(result.stdout), len(stream))


def test_cut_stream(kavc, stream):
    first = analyze(kavc, stream)["pictures"][0]
    size = (first["total_bits"] - first["residual_bits"] // 2) // 8
    picture, = analyze(kavc, stream[:size], status=3)["pictures"]
    assert picture["lost_mbs"] and picture["intra_mbs"]
    assert_sums([picture], size)


def test_padding_is_header(kavc, stream):
    filler = b"\0\0\1\x0c" + 20 * b"\xff" + b"\x80" + 7 * b"\0"
    before = analyze(kavc, stream)["pictures"]
    after = analyze(kavc, b"\0\0" + stream + filler)["pictures"]
    for picture, more in (before[0], 2), (before[-1], len(filler)):
        picture["header_bits"] += 8 * more
        picture["total_bits"] += 8 * more
    assert after == before


def test_pcm_is_residual(kavc):
    noise = random.Random(1).randbytes(64 * 48 * 3 // 2)
    for options in (), ("--no-cabac",):
        stream = x264(y4m([noise]), "--qp", "1", "--no-psy", *options)
        picture, = analyze(kavc, stream)["pictures"]
        assert picture["pcm_mbs"] == 12
        for mb in picture["macroblocks"]:
            assert 0 <= mb["residual_bits"] - 8 * 384 <= 7 + 9


def test_short_header_in_mpeg4(kavc, own_stream):
    plain = own_stream("h263")
    wrapped = analyze(kavc, b"\0\0\1\0" + plain, "--codec", "mpeg4")
    assert wrapped["pictures"][1:] == analyze(kavc, plain)["pictures"][1:]


@pytest.mark.parametrize("extension", ["mp4", "mkv", "ts"])
def test_containers(kavc, tmp_path, extension):
    source = y4m(frames(6))
    for name in "bare.264", f"in.{extension}":
        kavc("encode", "-", "-o", tmp_path / name, "--software", input=source)
    bare, wrapped = (rows(kavc("analyze", tmp_path / name, "--csv"))
                     for name in ("bare.264", f"in.{extension}"))
    for row in bare + wrapped:
        del row["total_bits"], row["header_bits"]
    assert wrapped == bare


def test_frames_that_an_edit_cuts(kavc, tmp_path):
    kavc("encode", "-", "-o", tmp_path / "in.mp4", "--software", "--bframes",
         0, input=y4m(frames(9)))
    ffmpeg("-ss", "0.1", "-i", tmp_path / "in.mp4", "-c", "copy",
           tmp_path / "cut.mp4")
    assert [row["frame"] for row in rows(kavc(
        "analyze", tmp_path / "cut.mp4", "--csv"))] == 3 * [""] + [*"012345"]


def test_listings_agree(kavc, stream):
    analysis = analyze(kavc, stream)
    result = kavc("analyze", "-", "--csv", input=stream)
    assert result.stdout.startswith(
        b"picture,type,qp,total_bits,header_bits,mode_bits,motion_bits,"
        b"residual_bits,")
    table = kavc("analyze", "-", input=stream).stdout.decode()
    for picture, row, line in zip(analysis["pictures"], rows(result),
                                  table.splitlines()[1:13], strict=True):
        picture["qp"] = f"{picture['qp']:.2f}"
        assert row == {name: str(picture[name]) for name in row}
        assert line.split()[:-1] == [row[name] for name in (
            "picture", "frame", "type", "qp", "total_bits", *PARTS)]
    share = analysis["totals"]["all"]["skipped_share"]
    assert re.search(rf" 12 all .* {8 * len(stream)} .* {share:.1%}\n", table)
    for title in "Block sizes", "Intra modes", "Vector lengths":
        assert f"\n{title}" in table


def test_vector_lengths(kavc, stream):
    analysis = analyze(kavc, stream)
    wanted = 9 * [0]
    for block in (block for picture in analysis["pictures"]
                  for mb in picture["macroblocks"] for block in mb["blocks"]):
        for vector in filter(None, map(block.get, ("mv0", "mv1"))):
            length = abs(complex(*vector)) / 4
            place = sum(length >= bound for bound in
                        (0.1, 1, 2, 4, 8, 16, 32, 64))
            wanted[place] += block["width"] * block["height"] / 256
    assert sum(wanted) > 100
    assert list(analysis["histograms"]["vector_lengths"].values()) == wanted


@pytest.mark.parametrize("text, picked", [
    ("3-5", slice(3, 6)), ("0", slice(1)), ("9-", slice(9, None)),
    ("11-99", slice(11, None))])
def test_frames(kavc, stream, text, picked):
    wanted = analyze(kavc, stream)["pictures"][picked]
    analysis = analyze(kavc, stream, "--frames", text)
    assert analysis["pictures"] == wanted
    assert analysis["totals"]["all"]["pictures"] == len(wanted)


def test_output_file(kavc, stream, tmp_path):
    path = tmp_path / "out.csv"
    assert not kavc("analyze", "-", "--csv", "-o", path, input=stream).stdout
    written = path.read_bytes()
    assert written == kavc("analyze", "-", "--csv", input=stream).stdout
    result = kavc("analyze", "-", "--csv", "-o", path, "--frames", "12-",
                  "--html", tmp_path / "page", input=stream, status=1)
    assert re.search(r"12.* 11$", only_line(result))
    assert path.read_bytes() == written and [*tmp_path.iterdir()] == [path]


@pytest.mark.parametrize("option", ["-o", "--html"])
def test_outputs_that_fail(kavc, stream, tmp_path, option):
    path = tmp_path / "in.264"
    path.write_bytes(stream)
    kavc("analyze", path, option, path, status=2)
    assert path.read_bytes() == stream
    assert "No space" in only_line(
        kavc("analyze", path, option, "/dev/full", status=1))


def test_any_name_is_valid_json(kavc, stream, tmp_path):
    path = tmp_path / "a\"\\<script>\n\u00e9\udcff.264"
    path.write_bytes(stream)
    name = json.loads(kavc("analyze", path, "--json").stdout.decode())["name"]
    assert name == "a\"\\<script>\ufffd\u00e9\ufffd.264"


@pytest.mark.parametrize("options, words", [
    ("--csv --json", "--csv --json"),
    ("--macroblocks", "--macroblocks --json"),
    ("--frames 5-2", "5-2"),
    ("--frames -2", "-2"),
    ("--frames 1-x", "1-x"),
    ("--html - --csv", "both"),
    ("--html a -o a", "both"),
    ("--threads 2", "--threads"),
])
def test_wrong_usage(kavc, options, words):
    line = only_line(kavc("analyze", "in", *options.split(), status=2))
    assert all(word in line for word in words.split())


@pytest.mark.parametrize("content, words", [
    (y4m(frames(1)), "is Y4M"), (1000 * b"\7", "no H.264 picture")])
def test_no_stream(kavc, content, words):
    result = kavc("analyze", "-", "--json", input=content, status=1)
    assert words in only_line(result) and not result.stdout
