# SPDX-License-Identifier: GPL-2.0
"""kavc encode: what it reads, and that each option reaches the stream."""
import os
import pty
import subprocess

import pytest

from cli_support import (FRAME_BYTES, ffmpeg_frames, frames, only_line,
                         packets, probe, read_exactly, start, to_nv12, y4m)

PICTURES = frames(6)
SOURCE = y4m(PICTURES)
RAW = b"".join(PICTURES)
FILTER = ("encode", "-", "-o", "-", "--software")


@pytest.fixture
def encode(kavc):
    def run(source, *options, status=0):
        return kavc(*FILTER, *options, input=source, status=status)
    return run


def test_files_and_pipes_give_the_same_stream(kavc, encode, tmp_path):
    (tmp_path / "in.y4m").write_bytes(SOURCE)
    result = kavc("encode", "in.y4m", "-o", "out.264", "--software",
                  cwd=tmp_path)
    stream = (tmp_path / "out.264").read_bytes()
    assert stream == encode(SOURCE).stdout
    assert not result.stdout
    assert "6 frames of 64x48" in only_line(result)
    assert f"{len(stream)} bytes" in result.stderr


@pytest.mark.parametrize("name", ["recon.yuv", "recon.y4m"])
def test_recon_is_what_ffmpeg_decodes(encode, tmp_path, name):
    decoded = ffmpeg_frames(encode(SOURCE, "--recon", tmp_path / name).stdout)
    recon = (tmp_path / name).read_bytes()
    if name.endswith("y4m"):
        assert recon.startswith(b"YUV4MPEG2 W64 H48 F30:1 Ip A1:1 C420")
        recon = recon.split(b"\n", 1)[1].replace(b"FRAME\n", b"")
    assert recon == decoded
    assert max(abs(a - b) for a, b in zip(RAW, decoded, strict=True)) < 40


def test_defaults(encode):
    assert encode(SOURCE).stdout == encode(
        SOURCE, "--qp", 23, "--preset", "fast", "--low-delay", "--bframes", 0,
        "--codec", "h264", "--profile", "baseline").stdout


def test_preset_does_not_undo_earlier_options(encode):
    assert (encode(SOURCE, "--qp", 40, "--preset", "fast").stdout ==
            encode(SOURCE, "--qp", 40).stdout != encode(SOURCE).stdout)


@pytest.mark.parametrize("options", [
    "--qp 22", "--bitrate 20k", "--refs 3", "--partitions 4x4", "--gop 2"])
def test_option_changes_the_stream(encode, options):
    assert encode(SOURCE, *options.split()).stdout != encode(SOURCE).stdout


def test_bitrate_spellings(encode):
    assert len({encode(SOURCE, "--bitrate", rate).stdout
                for rate in ("50000", "50k", "50K", "0.05M")}) == 1


@pytest.mark.parametrize("options", [
    "--threads 1", "--threads 32", "--cpu scalar"])
def test_speed_options_change_no_byte(encode, options):
    assert encode(SOURCE, *options.split()).stdout == encode(SOURCE).stdout


@pytest.mark.parametrize("options, keys", [
    ("--gop 4", "100010"), ("--gop 0 --key-frames 2,3", "101100")])
@pytest.mark.parametrize("threads", [1, 2])
def test_key_frames(kavc, tmp_path, options, keys, threads):
    (tmp_path / "in.y4m").write_bytes(SOURCE)
    stream = kavc("encode", tmp_path / "in.y4m", "-o", "-", "--software",
                  "--threads", threads, *options.split()).stdout
    assert "".join(probe(stream, "frame=key_frame")) == keys


@pytest.mark.parametrize("fourcc, convert", [
    ("YU12", bytes), ("i420", bytes), ("NV12", to_nv12)])
def test_raw_input_equals_y4m(encode, fourcc, convert):
    raw = b"".join(map(convert, PICTURES))
    assert (encode(raw, "--size", "64x48", "--format", fourcc,
                   "--fps", 30).stdout ==
            encode(y4m(PICTURES, "F30:1")).stdout)


@pytest.mark.parametrize("tags, marker", [
    ("F30:1 C420", b"FRAME\n"),
    ("F60:2 C420mpeg2 XYSCSS=420MPEG2 XCOLORRANGE=LIMITED", b"FRAME\n"),
    ("C420paldv It A0:0 F30:1", b"FRAME\n"),
    ("F30:1  I? Xanything Zunknown", b"FRAME\n"),
    ("F30:1 Im", b"FRAME Itpi Xnote\n"),
])
def test_y4m_variants(encode, tags, marker):
    assert (encode(y4m(PICTURES, tags, marker)).stdout ==
            encode(y4m(PICTURES, "F30:1")).stdout)


@pytest.mark.parametrize("tags, options, entry, value", [
    ("F30000:1001", "", "r_frame_rate", "30000/1001"),
    ("F0:0", "", "r_frame_rate", "30/1"),
    ("F25:1", "--fps 29.97", "r_frame_rate", "30000/1001"),
    ("F25:1", "--fps 12.5", "r_frame_rate", "25/2"),
    ("A128:117", "", "sample_aspect_ratio", "128:117"),
    ("A200001:100000", "", "sample_aspect_ratio", "2:1"),
    ("XCOLORRANGE=FULL", "", "color_range", "pc"),
    ("", "--full-range --colour bt709", "color_range", "pc"),
    ("", "--colour bt709", "color_space", "bt709"),
    ("", "--colour pal", "color_primaries", "bt470bg"),
])
def test_description_reaches_the_stream(encode, tags, options, entry, value):
    stream = encode(y4m(PICTURES, tags), *options.split()).stdout
    assert probe(stream, f"stream={entry}") == [value]


@pytest.mark.parametrize("source, cause", [
    (b"", "empty"),
    (b"YUV4MPEG2 W64 H4", "cut off"),
    (b"YUV4MPEG2 " + b"X" * 9000, "too long"),
    (b"YUV4MPEG2 F30:1\nFRAME\n", "no size"),
    (b"YUV4MPEG2 W64 H-48\nFRAME\n", "H-48"),
    (y4m([]), "no frames"),
    (y4m([PICTURES[0][:100]]), "cut off after 100"),
    (y4m(PICTURES, "C422"), "422"),
    (y4m(PICTURES, "C420p10"), "420p10"),
    (y4m(PICTURES, "XYSCSS=444"), "444"),
    (y4m(PICTURES, size=(63, 48)), "63"),
    (y4m(PICTURES, size=(4000000000, 48)), "4000000000"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_unusable_input(encode, source, cause):
    result = encode(source, status=1)
    assert cause in only_line(result)
    assert not result.stdout


@pytest.mark.parametrize("source, options, cause", [
    (RAW, "", "--size"),
    (SOURCE, "--size 32x32", "64x48"),
    (SOURCE, "--format NV12", "NV12"),
], ids=["raw", "size", "format"])
def test_options_that_do_not_fit_the_input(encode, source, options, cause):
    assert cause in only_line(encode(source, *options.split(), status=2))


@pytest.mark.parametrize("source, options, cause", [
    (SOURCE[:-1], "", "frame 6 is cut off"),
    (SOURCE[:-FRAME_BYTES - 3], "", "frame 6 is cut off"),
    (y4m(PICTURES[:5]) + b"FROME\n" + PICTURES[5], "", "FRAME marker"),
    (RAW[:-1], "--size 64x48", "is --size right?"),
], ids=["frame", "marker", "wrong marker", "raw"])
def test_damaged_input_keeps_its_whole_frames(encode, source, options, cause):
    result = encode(source, *options.split(), status=3)
    assert cause in only_line(result)
    assert len(ffmpeg_frames(result.stdout)) == 5 * FRAME_BYTES


@pytest.mark.parametrize("threads", [1, 2])
def test_each_frame_comes_out_before_the_next_goes_in(tool, encode, threads):
    with start(tool, *FILTER, "--threads", threads) as process:
        process.stdin.write(y4m([]))
        for picture, packet in zip(PICTURES, packets(encode(SOURCE).stdout),
                                   strict=True):
            process.stdin.write(b"FRAME\n" + picture)
            assert read_exactly(process.stdout, len(packet)) == packet
    assert process.returncode == 0


def test_without_a_node_it_says_where_it_runs(kavc):
    if "encoder" in kavc("devices").stdout.decode():
        pytest.skip("the driver is loaded")
    lines = kavc("encode", "-", "-o", "-", input=SOURCE).stderr.splitlines()
    assert len(lines) == 2 and "running in the process" in lines[0]


def test_quiet(encode):
    assert not encode(SOURCE, "--quiet").stderr


def on_a_terminal(tool, *arguments):
    master, slave = pty.openpty()
    status = subprocess.run([tool, *arguments], input=SOURCE, stdout=slave,
                            stderr=slave).returncode
    os.write(slave, b"<end>")
    shown = b""
    while not shown.endswith(b"<end>"):
        shown += os.read(master, 4096)
    os.close(slave)
    os.close(master)
    return status, shown.decode()


def test_progress_line_gives_way_to_the_summary(tool, tmp_path):
    status, shown = on_a_terminal(tool, "encode", "-", "--software",
                                  "-o", tmp_path / "out.264")
    assert status == 0
    assert shown.startswith("\rframe 1, ")
    assert " \rkavc: encoded 6 frames" in shown and shown.count("\n") == 1


def test_no_stream_is_written_to_a_terminal(tool):
    status, shown = on_a_terminal(tool, *FILTER)
    assert status == 2 and "is a terminal" in shown
