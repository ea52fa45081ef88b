# SPDX-License-Identifier: GPL-2.0
"""H.263, MPEG-4, MPEG-2 and JPEG through the tool: told apart, and packed."""
import functools
import json
import random
import re

import pytest

from cli_support import (ffmpeg, frames, only_line, peer, psnr, read_exactly,
                         start, y4m)

COUNT = 8
SIZE = (128, 96)
FRAME_BYTES = SIZE[0] * SIZE[1] * 3 // 2
# FFmpeg's transform differs from ours by this much at most, in dB.
CLOSE = 45

# kavc's name, its name for people, FFmpeg's, and a bare stream's there.
FORMATS = {
    "h263": ("H.263", "h263", "h263"),
    "mpeg4": ("MPEG-4", "mpeg4", "m4v"),
    "mpeg2": ("MPEG-2", "mpeg2video", "mpeg2video"),
    "jpeg": ("JPEG", "mjpeg", "mjpeg"),
}
every_format = pytest.mark.parametrize("codec", FORMATS)


def pairs(quick, others):
    """Of "CODEC.EXTENSION". Each run of FFmpeg takes long to start."""
    return pytest.mark.parametrize("codec, extension", [
        pytest.param(*name.split("."), marks=marks)
        for names, marks in ((quick, ()), (others, pytest.mark.full))
        for name in names.split()])


@functools.cache
def source(tags="F30000:1001 Ip A1:1 C420jpeg"):
    return y4m(frames(COUNT, *SIZE), tags, size=SIZE)


def ffmpeg_encode(codec, *output):
    return ffmpeg("-i", "-", "-c:v", FORMATS[codec][1], "-q:v", "3", "-g", "4",
                  *output, stdin=source())


@functools.cache
def stream(codec):
    """With key frames 0 and 4."""
    return ffmpeg_encode(codec, "-f", FORMATS[codec][2], "-")


def played(*arguments, stdin=b""):
    return ffmpeg(*arguments, "-fps_mode", "passthrough", "-f", "rawvideo",
                  "-", stdin=stdin)


@pytest.fixture
def decode(kavc):
    def run(data, *options, status=0):
        return kavc("decode", "-", "-o", "-", "--software", *options,
                    input=data, status=status)
    return run


@pytest.fixture
def encode(kavc):
    def run(output, *options, data=None):
        return kavc("encode", "-", "-o", output, "--software", *options,
                    input=data or source())
    return run


@every_format
def test_told_by_content(decode, codec):
    result = decode(stream(codec))
    assert f"decoded {COUNT} frames of 128x96" in only_line(result)
    assert f": {FORMATS[codec][0]}," in result.stderr
    assert psnr(result.stdout, played("-i", "-", stdin=stream(codec))) > CLOSE
    for options in ("--codec", codec), ("--feed", "au"), ("--feed", "77"):
        assert decode(stream(codec), *options).stdout == result.stdout
    for zeros in 1, 2, 3, 70000:
        assert decode(bytes(zeros) + stream(codec)).stdout == result.stdout


@every_format
def test_stream_may_begin_in_the_middle(decode, codec):
    """From the second key frame on, all is as in the whole stream."""
    whole = stream(codec)
    tail = decode(whole).stdout[4 * FRAME_BYTES:]
    for cut in random.Random(1).sample(range(1, len(whole) // 4), 12):
        result = decode(whole[cut:], status=None)
        assert result.returncode in (0, 3), (cut, result.stderr)
        assert result.stdout.endswith(tail), cut


@pytest.mark.parametrize("codec", ["h263", "mpeg4", "jpeg"])
def test_telling_does_not_wait_for_a_second_picture(tool, encode, codec):
    one = y4m([bytes([128]) * FRAME_BYTES], size=SIZE)
    with start(tool, "decode", "-", "-o", "-", "--software") as process:
        process.stdin.write(encode("-", "--codec", codec, data=one).stdout)
        assert read_exactly(process.stdout, FRAME_BYTES)
    assert process.returncode == 0


def test_slices_of_mpeg2_are_no_parameter_sets(decode):
    """Those of rows 39 and 40 have the codes of an SPS and a PPS."""
    slices = b"".join(b"\0\0\1%c\x42\x80\x1e\x55" % row
                      for row in range(36, 46))
    result = decode(slices + stream("mpeg2"), status=None)
    assert len(result.stdout) == COUNT * FRAME_BYTES


def test_slices_of_h264_are_no_h263(kavc, decode, data):
    """With CAVLC they hold what looks like its picture headers."""
    sound = kavc("encode", "-", "-o", "-", "--software", input=source()).stdout
    whole = (data / "streams" / "camera360_scaling_lists.264").read_bytes()
    for cut in 2127, 48516, 109338:
        result = decode(whole[cut:] + sound, status=None)
        assert result.stdout.endswith(decode(sound).stdout), cut


def test_named_format_is_not_second_guessed(decode):
    line = only_line(decode(stream("mpeg2"), "--codec", "jpeg", status=1))
    assert "no JPEG picture" in line


def test_only_jpeg_has_other_layouts(decode):
    line = only_line(decode(stream("mpeg2"), "--format", "GREY", status=2))
    assert "GREY" in line and "MPEG-2" in line


@pytest.mark.parametrize("name, options", [
    ("MPEG-1", "-c:v mpeg1video -f mpeg1video"),
    ("H.261", "-s qcif -f h261"),
    *(pytest.param(*row, marks=pytest.mark.full) for row in (
        ("H.265", "-c:v libx265 -x265-params log-level=none -f hevc"),
        ("IVF", "-c:v libvpx -f ivf"),
        ("PNG", "-c:v png -f image2pipe"),
        ("GIF", "-f gif"),
        ("WebP", "-c:v libwebp -f image2pipe"),
        ("JPEG 2000", "-c:v jpeg2000 -f image2pipe"),
        ("JPEG 2000", "-c:v jpeg2000 -format j2k -f image2pipe"))),
])
def test_near_miss_is_named(kavc, name, options):
    data = ffmpeg("-i", "-", "-frames", "1", *options.split(), "-",
                  stdin=source())
    for command in "decode", "encode":
        line = only_line(kavc(command, "-", "-o", "-", input=data, status=1))
        assert f"is {name}" in line and "ffmpeg -i" in line


@pytest.mark.parametrize("extension", [
    "mpg", *(pytest.param(name, marks=pytest.mark.full)
             for name in ("ts", "mkv"))])
def test_mpeg1_in_a_container_is_named(decode, tmp_path, extension):
    path = tmp_path / f"a.{extension}"
    ffmpeg("-i", "-", "-c:v", "mpeg1video", path, stdin=source())
    line = only_line(decode(path.read_bytes(), status=1))
    assert "MPEG-1" in line or "mpeg1video" in line


@pairs("h263.3gp mpeg4.mp4 mpeg2.vob jpeg.avi",
       "h263.mov h263.avi h263.mkv mpeg4.3gp mpeg4.mov mpeg4.mkv mpeg4.avi "
       "mpeg4.ts mpeg4.mpg mpeg2.mpg mpeg2.ts mpeg2.mkv mpeg2.mov mpeg2.mp4 "
       "mpeg2.avi jpeg.mov jpeg.mkv jpeg.mp4")
def test_reading_containers(decode, tmp_path, codec, extension):
    path = tmp_path / f"a.{extension}"
    ffmpeg_encode(codec, path)
    packed = path.read_bytes()
    header, _ = decode(packed, "--y4m").stdout.split(b"\n", 1)
    # Neither MPEG-PS nor this MPEG-4 declares a rate.
    known = (codec, extension) != ("mpeg4", "mpg")
    assert (b"F30000:1001" if known else b"F25:1") in header.split()
    assert decode(packed).stdout == decode(stream(codec)).stdout
    line = only_line(decode(packed, "--codec", "h264", status=1))
    assert f"{FORMATS[codec][1]} video, not H.264" in line


def test_sound_of_a_program_stream_is_noted(encode):
    packed = ffmpeg("-i", "-", "-f", "lavfi", "-i", "sine=d=0.3", "-f", "vob",
                    "-", stdin=source())
    assert "sound of standard input" in encode("-", data=packed).stderr


def test_program_stream_may_begin_inside_a_pack(decode):
    packed = ffmpeg_encode("mpeg2", "-f", "vob", "-")
    tail = decode(packed).stdout[4 * FRAME_BYTES:]
    assert decode(packed[1000:], status=None).stdout.endswith(tail)


@pairs("h263.3gp mpeg4.mp4 mpeg2.ts jpeg.mov",
       "h263.mov h263.mkv mpeg4.mov mpeg4.3gp mpeg4.mkv mpeg4.ts mpeg4.m2ts "
       "mpeg2.mp4 mpeg2.mov mpeg2.mkv mpeg2.m2ts jpeg.mp4 jpeg.mkv")
def test_writing_containers(encode, decode, tmp_path, codec, extension):
    path, recon = tmp_path / f"a.{extension}", tmp_path / "recon"
    encode(path, "--codec", codec, "--recon", recon)
    assert psnr(played("-i", path), recon.read_bytes()) > CLOSE
    assert decode(path.read_bytes()).stdout == recon.read_bytes()
    track, = json.loads(peer("ffprobe", "-of", "json", "-show_streams", path,
                             stdin=b"").stdout)["streams"]
    assert track["codec_name"] == FORMATS[codec][1]
    assert track["r_frame_rate"] == "30000/1001"


@pytest.mark.parametrize("name, codec", [
    ("a.263", "h263"), ("a.mp4v", "mpeg4"), ("a.m2v", "mpeg2"),
    ("a.jpg", "jpeg"), ("A.MJPEG", "jpeg"), ("a.bin", "h264"),
])
def test_name_implies_the_format(encode, tmp_path, name, codec):
    encode(tmp_path / name)
    assert (tmp_path / name).read_bytes() == encode("-", "--codec",
                                                    codec).stdout


def test_m4v_is_bare_only_for_mpeg4(encode, tmp_path):
    path = tmp_path / "a.m4v"
    assert "bytes of H.264" in encode(path).stderr
    assert path.read_bytes()[4:8] == b"ftyp"
    assert "bytes of MPEG-4" in encode(path, "--codec", "mpeg4").stderr
    assert path.read_bytes().startswith(b"\0\0\1\xb0")


@pytest.mark.parametrize("qp", [1, 31])
def test_qp_is_the_formats_own(encode, qp):
    """PQUANT of H.263 5.1.19 follows 43 bits of header."""
    coded = encode("-", "--codec", "h263", "--qp", qp).stdout
    assert coded[5] & 0x1f == qp


@pytest.mark.parametrize("partitions, annex_f",
                         [("16x16", 0), ("8x8", 1), ("all", 1)])
def test_partitions_choose_annex_f(encode, partitions, annex_f):
    """Bit 12 of PTYPE."""
    coded = encode("-", "--codec", "h263", "--partitions", partitions).stdout
    assert coded[5] >> 6 & 1 == annex_f


@pytest.mark.parametrize("codec, level, header", [
    # profile_and_level_indication, in 14496-2 Table G-1 and 13818-2 8.1.
    ("mpeg4", "4a", b"\0\0\1\xb0\x04"),
    ("mpeg4", "6", b"\0\0\1\xb0\x06"),
    ("mpeg2", "high-1440", b"\0\0\1\xb5\x14\x6a"),
])
def test_level(encode, codec, level, header):
    assert header in encode("-", "--codec", codec, "--level", level).stdout


@every_format
def test_any_stream_may_be_the_source(encode, decode, codec):
    as_y4m = decode(stream(codec), "--y4m").stdout
    options = "--codec", "h263", "--qp", "4", "--fps", "25"
    assert (encode("-", *options, data=stream(codec)).stdout ==
            encode("-", *options, data=as_y4m).stdout)


@every_format
def test_psnr(encode, decode, codec):
    result = encode("-", "--codec", codec, "--psnr",
                    data=source("F25:1 XCOLORRANGE=FULL" if codec == "jpeg"
                                else "F25:1"))
    told = float(re.search(r"all (\S+) dB", result.stderr)[1])
    assert told == pytest.approx(psnr(decode(result.stdout).stdout,
                                      b"".join(frames(COUNT, *SIZE))),
                                 abs=0.001)


@pytest.mark.parametrize("codec", ["h263", "mpeg2"])
def test_full_range_is_limited_where_it_cannot_be_declared(encode, decode,
                                                           codec):
    full = source("F25:1 XCOLORRANGE=FULL")
    limited = ffmpeg("-i", "-", "-vf", "scale=out_range=tv", "-f", "rawvideo",
                     "-", stdin=full)
    result = encode("-", "--codec", codec, "--qp", "1", data=full)
    assert "is full range" in result.stderr
    assert psnr(decode(result.stdout).stdout, limited) > 40
