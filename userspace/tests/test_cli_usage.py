# SPDX-License-Identifier: GPL-2.0
"""The command line: help, and refusals that name their cause."""
import pytest

from cli_support import only_line

COMMANDS = ("encode", "decode", "devices")


def test_overview_names_every_command(kavc):
    result = kavc("--help")
    assert not result.stderr
    for command in COMMANDS:
        assert f"kavc {command}" in result.stdout.decode()


@pytest.mark.parametrize("command", COMMANDS)
def test_help_fits_a_terminal(kavc, command):
    text = kavc(command, "--help").stdout.decode()
    assert max(map(len, text.splitlines())) <= 80 and "--device" in text


def test_help_tells_which_formats_have_an_option(kavc):
    groups = kavc("encode", "--help").stdout.decode().split("\n\n")
    for option, heading in (("--quality", "JPEG"), ("--aud", "H.264"),
                            ("--level", "H.264, MPEG-4 and MPEG-2")):
        assert [group.splitlines()[0] for group in groups
                if f"\n  {option} " in group] == [f"Only for {heading}:"]


@pytest.mark.parametrize("arguments, cause", [
    ("", "no command"),
    ("transcode", "transcode"),
    ("encode", "no input"),
    ("encode a", "-o"),
    ("decode a", "-o"),
    ("encode a b -o c", "argument b"),
    ("encode a -o", "-o needs a value"),
    ("devices extra", "extra"),
    ("decode a -o b --null", "--null"),
    ("decode a -o b --qp 3", "--qp"),
    ("decode a -o b.y4m --format NV12", "NV12"),
    ("decode a -o b.y4m --format YV12", "YV12"),
    ("decode a -o b --format UYVY", "NV21"),
    ("decode a -o b.y4m --format NV24", "NV24"),
    ("decode a -o b.jpg", "kavc encode"),
    ("decode a -o b --codec vp8", "mpeg2"),
    ("encode a -o b.jpg --gop 5", "JPEG"),
    ("decode a --null --feed 0", "--feed 0"),
    ("decode a --null --feed nal", "--feed nal"),
])
def test_wrong_command_line(kavc, arguments, cause):
    assert cause in only_line(kavc(*arguments.split(), status=2))


@pytest.mark.parametrize("options, words", [
    ("--bogus", "--bogus"),
    ("-z", "-z"),
    ("--software=yes", "--software"),
    ("--qp 52", "52 51"),
    ("--qp -1", "-1 51"),
    ("--qp 2x", "2x"),
    ("--qp 4294967316", "4294967316"),
    ("--qp 20 --bitrate 1M", "--qp --bitrate"),
    ("--bitrate 10", "10 1000"),
    ("--bitrate 5000M", "5000M 800000000"),
    ("--bitrate fast", "fast"),
    ("--crf 52", "52 51"),
    ("--quality 80", "--quality 80 --crf"),
    ("--crf 20 --qp 30", "--crf 20 --qp 30"),
    ("--crf 20 --bitrate 1M", "--crf 20 --bitrate 1M"),
    ("--cbr", "--cbr --bitrate"),
    ("--qp 30 --vbv 1M", "--qp 30 --vbv 1M"),
    ("--qp 30 --max-bitrate 1M", "--qp 30 --max-bitrate 1M"),
    ("--qp 30 --qp-max 40", "--qp 30 --qp-max 40"),
    ("--vbv 1M", "--vbv 1M --max-bitrate"),
    ("--bitrate 1M --vbv 10", "10 1000"),
    ("--bitrate 2M --max-bitrate 1M", "2M 1M below"),
    ("--bitrate 1M --cbr --max-bitrate 2M", "--cbr 2M"),
    ("--bitrate 1M --frame-skip", "--frame-skip --vbv"),
    ("--bitrate 1M --cbr --frame-skip --bframes 1", "--frame-skip --bframes"),
    ("--qp-min 30 --qp-max 20", "30 20"),
    ("--bitrate-at 5:1M", "5:1M --bitrate"),
    ("--bitrate 1M --bitrate-at 5", "5 FRAME:BITS"),
    ("--bitrate 1M --bitrate-at 5:10", "10 1000"),
    ("--bitrate 1M --bitrate-at 7:1M,5:2M", "7 5"),
    ("--low-delay --bframes 2", "--low-delay --bframes 2"),
    ("--low-delay --lookahead 9", "--low-delay --lookahead 9"),
    ("--profile baseline --bframes 2", "baseline --bframes 2"),
    ("--intra-refresh 9 --bframes 2", "--intra-refresh 9 --bframes 2"),
    ("--intra-refresh 9 --refs 2", "--intra-refresh 9 --refs 2"),
    ("--intra-refresh 9 --gop 30", "--intra-refresh 9 --gop 30"),
    ("--intra-refresh 1025", "1025 1024"),
    ("--slice-bytes 99", "99 100"),
    ("--lookahead 61", "61 60"),
    ("--level 4.7", "4.7"),
    ("--level 41", "41 4.1"),
    ("--profile high10", "high10 baseline"),
    ("--preset placebo", "placebo slow"),
    ("--codec vp8", "vp8 h264 h263 mpeg4 mpeg2 jpeg"),
    ("--huffman optimised", "--huffman H.264"),
    ("--restart-interval 4", "--restart-interval H.264"),
    ("--codec jpeg --qp 5", "--qp 5 JPEG --quality"),
    ("--codec jpeg --quality 0", "0 100"),
    ("--codec jpeg --quality 101", "101 100"),
    ("--codec jpeg --quality 80 --bitrate 1M", "--quality --bitrate"),
    ("--codec jpeg --restart-interval 65536", "65536 65535"),
    ("--codec jpeg --huffman best", "best optimised"),
    ("--codec jpeg --partitions all", "--partitions JPEG"),
    ("--codec jpeg --colour bt709", "--colour JPEG"),
    ("--codec jpeg --container ts", "MPEG-TS JPEG .mov .jpg"),
    ("--codec jpeg --size 64x48 --format 422P", "422P YUYV"),
    ("--codec jpeg --size 65x48 --format rgb24", "RGB3 even 65x48"),
    ("--codec jpeg --max-bitrate 1M", "--max-bitrate needs --bitrate"),
    ("--codec mpeg2 --qp-max 9", "--qp-max --crf --bitrate"),
    ("--codec h263 --profile baseline --partitions all", "baseline all"),
    ("--codec h263 --qp 0", "0 1 31"),
    ("--codec h263 --level 1", "--level H.263"),
    ("--codec h263 --bframes 1", "--bframes 1 H.263"),
    ("--codec h263 --full-range", "--full-range H.263"),
    ("--codec h263 --container mp4", "MP4 H.263 .3gp .263"),
    ("--codec h263 --size 320x240", "320x240"),
    ("--codec mpeg4 --qp 32", "32 31"),
    ("--codec mpeg4 --refs 2", "--refs 2 MPEG-4"),
    ("--codec mpeg4 --partitions 16x16,4x4", "4x4 MPEG-4"),
    ("--codec mpeg4 --level 1b", "1b 0b 4a"),
    ("--codec mpeg4 --no-cabac", "--no-cabac MPEG-4"),
    ("--codec mpeg2 --crf 32", "32 31"),
    ("--codec mpeg2 --partitions 8x8", "8x8 MPEG-2"),
    ("--codec mpeg2 --profile high", "high main"),
    ("--codec mpeg2 --level 4.1", "4.1 high-1440"),
    ("--tune film", "film psnr"),
    ("--bframes 17", "17 16"),
    ("--refs 17", "17 16"),
    ("--partitions 16x16,2x2", "2x2 4x4"),
    ("--search esa", "esa full hierarchical"),
    ("--search full --range 65", "65 64"),
    ("--search full --codec jpeg", "--search JPEG"),
    ("--search hex --device /dev/null", "--search --device"),
    ("--range adaptive --device /dev/null", "adaptive --device"),
    ("--range 100000", "100000"),
    ("--key-frames 1,x", "x"),
    ("--threads 0", "0 32"),
    ("--threads 33", "33 32"),
    ("--cpu mmx", "mmx scalar"),
    ("--size 64", "64"),
    ("--size 65x48", "65"),
    ("--size 8x8", "8 16"),
    ("--size 8192x64", "8192 4096"),
    ("--format P010", "P010 NV12 RGB4"),
    ("--format RGB3 --colour bt2020", "RGB bt709"),
    ("--fps 0", "--fps 0"),
    ("--fps 30/0", "30/0"),
    ("--software --device /dev/null", "--software --device"),
    ("--recon r --device /dev/null", "--recon"),
])
def test_wrong_option(kavc, tmp_path, options, words):
    line = only_line(kavc("encode", "in", "-o", "out", *options.split(),
                          status=2, cwd=tmp_path))
    for word in words.split():
        assert word in line
    assert not list(tmp_path.iterdir())


def test_devices_names_the_vector_path(kavc, vector_set):
    last = kavc("devices").stdout.decode().splitlines()[-1]
    assert last == "in the process: " + (vector_set or "scalar")


def test_device_that_is_no_node(kavc, tmp_path):
    plain = tmp_path / "plain"
    plain.touch()
    assert "not a kavc node" in only_line(
        kavc("devices", "--device", plain, status=1))
    assert "No such file" in only_line(
        kavc("devices", "--device", tmp_path / "absent", status=1))
