# SPDX-License-Identifier: GPL-2.0
"""Real H.263, MPEG-4 and MPEG-2 against FFmpeg, and what is refused."""
import csv
import random

import pytest

from encoder_support import seeds
from manifests import DATA
from mpeg_support import (TOLERANCES, assert_close, assert_same, decode,
                          ffmpeg_decode, ffmpeg_encode, run)
from mpeggen.mpeg2 import Mpeg2
from mpeggen.mpeg4 import Mpeg4

REFUSED_FILES = {"advanced_simple_bvop.m4v": "B-VOPs",
                 "profile422_480x270.m2v": "4:2:2"}
# Larger files are for level full.
SMALL_FILE = 150000


def files():
    for codec in TOLERANCES:
        manifest = DATA / codec / "MANIFEST.tsv"
        if not manifest.is_file():
            yield pytest.param(codec, None, id=codec,
                               marks=pytest.mark.skip(f"no {manifest}"))
            continue
        for row in csv.DictReader(manifest.read_text().splitlines(),
                                  delimiter="\t", quoting=csv.QUOTE_NONE):
            small = (DATA / codec / row["file"]).stat().st_size < SMALL_FILE
            yield pytest.param(
                codec, row, id=row["file"],
                marks=pytest.mark.slow if small else pytest.mark.full)


@pytest.mark.parametrize("codec, row", files())
def test_file(kavc, codec, row):
    path = DATA / codec / row["file"]
    refused = row["features"].startswith("NOT")
    result = kavc("decode", path, "-o", "-", "--software", status=refused)
    if refused:
        assert REFUSED_FILES[path.name] in result.stderr
        return
    stream, size = path.read_bytes(), tuple(map(int, row["size"].split("x")))
    assert len(result.stdout) == int(row["frames"]) * size[0] * size[1] * 1.5
    assert_close(result.stdout, ffmpeg_decode(codec, stream), size,
                 TOLERANCES[codec])
    for way in ["--feed", 1000, "--cpu", "scalar"], ["--feed", 81920]:
        assert_same(decode(kavc, codec, stream, *way), result.stdout)


def draw_encoding(rng, codec):
    """A size, and options of FFmpeg's encoder that stay within the profile."""
    def some(*choices):
        return [choice for choice in choices if rng.random() < 0.4]

    size = 2 * rng.randint(8, 120), 2 * rng.randint(8, 90)
    options = [rng.choice([f"-q:v {rng.randint(2, 31)}", "-q:v 1 -qmin 1",
                           "-b:v 200k -lumi_mask 0.3 -scplx_mask 0.5"]),
               f"-g {rng.randint(1, 12)}",
               *some("-mbd rd", "-trellis 1", f"-ps {rng.randint(30, 900)}")]
    flags = some("+mv4")
    if codec == "h263" and rng.random() < 0.5:
        size = rng.choice([(128, 96), (176, 144), (352, 288), (704, 576)])
        options += ["-c:v h263"]
    elif codec == "h263":
        size = size[0] & ~3, size[1] & ~3
        options += ["-c:v h263p", *some("-umv 1", "-r 12", "-aspect 2:1")]
    elif codec == "mpeg4":
        flags += some("+aic")
        options += ["-c:v mpeg4", *some("-data_partitioning 1")]
    else:
        flags = some("+ilme", "+ildct", "+cgop")
        options += ["-c:v mpeg2video -sc_threshold 1000000000",
                    f"-bf {rng.randrange(4)} -dc {rng.randint(8, 11)}",
                    *some("-intra_vlc 1", "-alternate_scan 1", "-top 1",
                          "-non_linear_quant 1 -qmax 28", "-inter_matrix " +
                          ",".join(map(str, rng.sample(range(12, 80), 64))))]
    return size, " ".join([*options, "-flags", "+bitexact" + "".join(flags)])


@pytest.mark.parametrize("codec", TOLERANCES)
@pytest.mark.parametrize("seed", seeds(1, 3, 150))
def test_ffmpeg_s_encoder(kavc, codec, seed):
    size, options = draw_encoding(random.Random(seed), codec)
    stream = ffmpeg_encode(codec, size, options)
    try:
        wanted = ffmpeg_decode(codec, stream)
    except AssertionError:
        pytest.skip(f"FFmpeg cannot decode what it makes with {options}")
    assert_close(decode(kavc, codec, stream), wanted, size, TOLERANCES[codec])


def test_mpeg4_takes_short_headers(kavc):
    stream = ffmpeg_encode("h263", (128, 96), "-ps 200")
    for before in b"", b"\0\0\1\xb0\x08\0\0\1\xb5\x09\0\0\1\0":
        assert_same(decode(kavc, "mpeg4", before + stream),
                    decode(kavc, "h263", stream))


@pytest.mark.parametrize("codec, options", [
    ("h263", "-c:v h263p"), ("mpeg4", ""), ("mpeg2", "-bf 2")])
def test_a_change_of_size(kavc, codec, options):
    large, small = (ffmpeg_encode(codec, size, options, 5)
                    for size in ((64, 48), (36, 20)))
    assert_same(decode(kavc, codec, large + small + large, "--feed", 50),
                b"".join(decode(kavc, codec, part)
                         for part in (large, small, large)))


@pytest.mark.slow
@pytest.mark.parametrize("codec, options, name", [
    ("h263", "-c:v h263p -flags +aic", "Annex I"),
    ("h263", "-c:v h263p -flags +loop", "Annex J"),
    ("h263", "-c:v h263p -structured_slices 1", "Annex K"),
    ("h263", "-c:v h263p -aiv 1", "Annex S"),
    ("mpeg4", "-bf 1", "B-VOPs"),
    ("mpeg4", "-flags +qpel", "quarter-sample"),
    ("mpeg4", "-flags +ildct", "interlaced"),
    ("mpeg4", "-mpeg_quant 1", "quantisation matrices"),
    ("mpeg2", "-pix_fmt yuv422p", "4:2:2"),
    ("mpeg2", "-c:v mpeg1video", "MPEG-1")])
def test_ffmpeg_s_other_tools_are_refused(kavc, codec, options, name):
    stream = ffmpeg_encode(codec, (32, 32), options, 3)
    assert name in run(kavc, codec, stream, status=1).stderr


def baseline_header(annexes, cpm="0"):
    bits = f"{0x20:022b}{0:08b}10000001" + "0" + annexes + "00001" + cpm
    return int(bits.ljust(80, "0"), 2).to_bytes(10, "big")


def layer(tools, version=1):
    return Mpeg4(random.Random(1), (16, 16), layer=tools,
                 version=version).bytes()


@pytest.mark.parametrize("codec, stream, name", [
    ("h263", baseline_header("0100"), "Annex E"),
    ("h263", baseline_header("0001"), "Annex G"),
    ("h263", baseline_header("0000", cpm="1"), "Annex C"),
    ("mpeg4", layer("0110000000", 2), "global motion"),
    ("mpeg4", layer("010100000"), "8 bits"),
    ("mpeg4", layer("010000000"), "complexity estimation"),
    ("mpeg4", layer("010001001"), "scalability"),
    ("mpeg4", layer("0100000100100", 2), "NEWPRED"),
    ("mpeg4", layer("0100000100010", 2), "reduced resolution"),
    ("mpeg2", Mpeg2(random.Random(1), (16, 32), chroma_format=3).bytes(),
     "4:4:4"),
    ("mpeg2", Mpeg2(random.Random(1), (8208, 32), types="").bytes(),
     "8208x32 passes the limit of 8192")],
    ids=lambda value: value if isinstance(value, str) else "")
def test_rare_tools_are_refused(kavc, codec, stream, name):
    assert name in run(kavc, codec, stream, status=1).stderr
