# SPDX-License-Identifier: GPL-2.0
"""`kavc analyze` against FFmpeg's decoder, and the encoders' own counts."""
import io
import random
import re
import subprocess

import pytest

from analysis_support import analyze, assert_consistent, in_display_order
from cli_support import ffmpeg, peer, probe
from encoder_support import seeds
from mpeg_support import DEMUXERS, ffmpeg_encode
from x264_clips import clip, x264

SIZE = 112, 96
FRAMES = 10


def drawn_stream(seed, *options):
    rng = random.Random(seed)
    return x264(clip(seed, SIZE, FRAMES, cut=6), SIZE, "--partitions", "all",
                "--crf", rng.randint(14, 34), "--bframes", rng.randint(0, 3),
                "--ref", rng.randint(1, 4), "--slices", rng.randint(1, 3),
                "--direct", rng.choice(["spatial", "temporal"]),
                *(seed % 2) * ["--no-cabac"], *options)


def ffmpeg_qps(stream):
    """For each frame, those of its macroblocks."""
    log = peer("ffmpeg", "-v", "repeat+debug", "-nostats", "-threads", "1",
               "-debug", "qp", "-f", "h264", "-i", "-", "-f", "null", "-",
               stdin=stream).stderr.decode()
    frames = ["".join(re.findall(r"\] ([ \d]+)$", text, re.M))
              for text in log.split("New frame")[-FRAMES:]]
    return [list(map(int, re.findall("..", text))) for text in frames]


def ffmpeg_vectors(stream, demuxer):
    """For each frame, in quarter samples, by list and by a block's corner."""
    av = pytest.importorskip("av")
    with av.open(io.BytesIO(stream), format=demuxer) as container:
        video = container.streams.video[0]
        video.codec_context.options = {"flags2": "+export_mvs"}
        for frame in container.decode(video):
            yield {(int(v.source > 0), v.dst_x - v.w // 2, v.dst_y - v.h // 2):
                   [4 * v.motion_x // v.motion_scale,
                    4 * v.motion_y // v.motion_scale]
                   for v in frame.side_data.get("MOTION_VECTORS") or ()}


def vectors_by_quadrant(picture):
    """FFmpeg shows only the first vector of a quadrant."""
    vectors = {}
    for address, mb in enumerate(picture["macroblocks"]):
        top, left = (16 * n for n in divmod(address, picture["width_mbs"]))
        for block in mb["blocks"]:
            if block["x"] % 8 or block["y"] % 8:
                continue
            for index in 0, 1:
                if vector := block.get(f"mv{index}"):
                    vectors.update({
                        (index, left + block["x"] + x, top + block["y"] + y):
                        vector for x in range(0, block["width"], 8)
                        for y in range(0, block["height"], 8)})
    return vectors


def assert_same_vectors(pictures, theirs):
    compared = 0
    for picture, wanted in zip(pictures, theirs, strict=True):
        ours = vectors_by_quadrant(picture)
        # A partition that does not use its macroblock's list shows as zero.
        assert {place: ours.get(place, [0, 0]) for place in wanted} == wanted
        our_mbs, their_mbs = ({(x // 16, y // 16, index) for index, x, y in v}
                              for v in (ours, wanted))
        assert our_mbs <= their_mbs
        assert {mb[:2] for mb in our_mbs} == {mb[:2] for mb in their_mbs}
        compared += len(wanted)
    assert compared > 100


@pytest.mark.parametrize("seed", seeds(2, 4, 100))
def test_types_qps_and_vectors(kavc, seed):
    interlaced = seed % 4 == 3
    stream = drawn_stream(seed, *interlaced * ["--interlaced"])
    analysis = analyze(kavc, stream)
    assert_consistent(analysis, len(stream))
    pictures = in_display_order(analysis)
    assert [p["type"] for p in pictures] == probe(stream, "frame=pict_type")
    assert [p["total_bits"] // 8 for p in analysis["pictures"]] == list(
        map(int, probe(stream, "packet=size")))
    assert [[mb["qp"] for mb in picture["macroblocks"]]
            for picture in pictures] == ffmpeg_qps(stream)
    if not interlaced:
        assert_same_vectors(pictures, ffmpeg_vectors(stream, "h264"))


def first_pass(path):
    return [dict(re.findall(r"(\w+):([\w.]+)", line))
            for line in path.read_text().splitlines() if line[:3] == "in:"]


@pytest.mark.parametrize("seed", seeds(2, 2, 20))
def test_x264_s_counts(kavc, tmp_path, seed):
    """Its "tex" has the pattern and QP too, and its "mv" the modes."""
    stream = drawn_stream(seed, "--pass", 1, "--slow-firstpass", "--no-mbtree",
                          "--stats", tmp_path / "log")
    for ours, theirs in zip(analyze(kavc, stream)["pictures"],
                            first_pass(tmp_path / "log"), strict=True):
        mv, tex = int(theirs["mv"]), int(theirs["tex"])
        assert ours["qp"] == pytest.approx(float(theirs["aq"]), abs=0.011)
        assert ours["intra_mbs"] == int(theirs["imb"])
        assert ours["skipped_mbs"] == int(theirs["smb"])
        coded = len(ours["macroblocks"]) - ours["skipped_mbs"]
        assert 0 <= tex - ours["residual_bits"] <= 16 * coded
        assert ours["motion_bits"] <= mv
        if seed % 2 and ours["type"] == "I":
            assert ours["total_bits"] - ours["header_bits"] == mv + tex


def test_x264_s_histograms(kavc):
    source = ffmpeg("-f", "lavfi", "-i", "testsrc2=112x96", "-frames:v", "10",
                    "-pix_fmt", "yuv420p", "-f", "rawvideo", "-")
    result = subprocess.run(
        ["x264", "--no-progress", "--demuxer", "raw", "--input-res", "112x96",
         "--partitions", "all", "--bframes", "0", "-o", "-", "-"],
        input=source, capture_output=True, check=True)
    analysis = analyze(kavc, result.stdout)
    histograms = analysis["histograms"]

    def logged(label):
        line = re.search(f"{label}(.*)", result.stderr.decode())[1]
        return [float(share) for share in re.findall(r"([\d.]+)%", line)]

    for side in 16, 8, 4:
        areas = histograms[f"intra_modes_{side}x{side}"].values()
        assert logged(f"i{side} +v,h") == pytest.approx(
            [100 * area / sum(areas) for area in areas], abs=0.51)
    sizes = histograms["inter_sizes"]
    areas = [sizes["16x16"], sizes["16x8"] + sizes["8x16"], sizes["8x8"],
             sizes["8x4"] + sizes["4x8"], sizes["4x4"],
             histograms["kinds"]["skipped"]]
    mbs = analysis["totals"]["P"]["pictures"] * 7 * 6
    assert logged(r"P16\.\.4") == pytest.approx(
        [100 * area / mbs for area in areas], abs=0.051)


@pytest.mark.parametrize("codec, options", [
    ("h263", "-c:v h263 -flags +mv4 -ps 200"),
    ("h263", "-c:v h263 -flags +mv4 -obmc 1"),
    ("mpeg4", "-c:v mpeg4 -flags +mv4+aic -ps 200"),
    ("mpeg4", "-c:v mpeg4 -flags +mv4 -ps 200 -data_partitioning 1"),
    ("mpeg2", "-c:v mpeg2video -bf 2"),
    ("mpeg2", "-c:v mpeg2video -bf 2 -flags +ildct+ilme"),
])
def test_ffmpeg_s_counts(kavc, tmp_path, codec, options):
    stream = ffmpeg_encode(codec, (128, 96), f"{options} -q:v 4 -pass 1 "
                           f"-passlogfile {tmp_path}/log", frames=7)
    analysis = analyze(kavc, stream)
    assert_consistent(analysis, len(stream))
    for ours, theirs in zip(analysis["pictures"],
                            first_pass(tmp_path / "log-0.log"), strict=True):
        assert (ours["frame"], ours["type"], ours["qp"]) == (
            int(theirs["in"]), " IPB"[int(theirs["type"])], 4)
        assert ours["intra_mbs"] == int(theirs["icount"])
        assert ours["skipped_mbs"] == int(theirs["skipcount"])
        texture = int(theirs["itex"]) + int(theirs["ptex"])
        if "partitioning" in options:
            # FFmpeg counts by partition, and DCs are not in the last.
            assert ours["motion_bits"] <= int(theirs["mv"])
            assert ours["residual_bits"] >= texture
            continue
        assert ours["motion_bits"] == int(theirs["mv"])
        # In MPEG-2, it counts the pattern, of up to 9 bits, as texture.
        patterns = 9 * ours["inter_mbs"] * (codec == "mpeg2")
        assert 0 <= texture - ours["residual_bits"] <= patterns


@pytest.mark.parametrize("codec, options", [
    ("h263", "-c:v h263 -flags +mv4"),
    ("mpeg4", "-c:v mpeg4 -flags +mv4 -ps 200 -data_partitioning 1"),
    ("mpeg2", "-c:v mpeg2video -bf 2"),
])
def test_vectors_of_the_other_formats(kavc, codec, options):
    stream = ffmpeg_encode(codec, (128, 96), f"{options} -q:v 4", frames=7)
    # FFmpeg gives none for a frame that it has to flush out.
    assert_same_vectors(in_display_order(analyze(kavc, stream))[:-1],
                        [*ffmpeg_vectors(stream, DEMUXERS[codec])][:-1])


@pytest.mark.parametrize("options", [
    "-sample 2x2", "-sample 2x1 -restart 3B", "-sample 1x1 -progressive",
    "-sample 2x2 -progressive -restart 1", "-grayscale -optimize"])
def test_jpeg_s_residual_is_its_scans(kavc, options):
    image = ffmpeg("-f", "lavfi", "-i", "testsrc2=90x70", "-frames:v", "1",
                   "-c:v", "ppm", "-f", "rawvideo", "-")
    stream = peer("cjpeg", "-quality", "50", *options.split(),
                  stdin=image).stdout
    at, intervals = 2, []
    while (marker := stream[at + 1]) != 0xd9:
        at += 2
        if not 0xd0 <= marker <= 0xd7:
            at += int.from_bytes(stream[at:at + 2], "big")
        data = re.match(rb"(?:[^\xff]|\xff\0)*", stream[at:])[0]
        intervals += [8 * len(data.replace(b"\xff\0", b"."))] * bool(data)
        at += len(data)
    analysis = analyze(kavc, stream)
    assert_consistent(analysis, len(stream))
    picture, = analysis["pictures"]
    assert 0 <= sum(intervals) - picture["residual_bits"] < 8 * len(intervals)
    assert picture["intra_mbs"] == 6 * 5
    table = stream.index(b"\xff\xdb") + 5
    assert picture["qp"] == round(sum(stream[table:table + 64]) / 64)
