# SPDX-License-Identifier: GPL-2.0
"""kavc encode: what it reads, and that each option reaches the stream."""
import os
import pty
import random
import subprocess

import pytest

from cli_support import (FRAME_BYTES, ffmpeg_frames, frames, only_line,
                         packets, probe, read_exactly, start, to_nv12, y4m)

PICTURES = frames(6)
SOURCE = y4m(PICTURES)
LONG_SOURCE = y4m(frames(40))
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
    decoded = ffmpeg_frames(
        encode(SOURCE, "--qp", 23, "--recon", tmp_path / name).stdout)
    recon = (tmp_path / name).read_bytes()
    if name.endswith("y4m"):
        assert recon.startswith(b"YUV4MPEG2 W64 H48 F30:1 Ip A1:1 C420")
        recon = recon.split(b"\n", 1)[1].replace(b"FRAME\n", b"")
    assert recon == decoded
    assert max(abs(a - b) for a, b in zip(RAW, decoded, strict=True)) < 40


@pytest.mark.parametrize("options", ["", "--bframes 16 --lookahead 60",
                                     "--preset fastest --threads 3 --gop 7"])
def test_recon_is_in_display_order(encode, tmp_path, options):
    stream = encode(LONG_SOURCE, "--recon", tmp_path / "recon.yuv",
                    *options.split()).stdout
    assert "B" in probe(stream, "frame=pict_type")
    assert (tmp_path / "recon.yuv").read_bytes() == ffmpeg_frames(stream)


def test_skipped_frames_are_counted_and_have_no_recon(encode, tmp_path):
    noise = random.Random(0).randbytes(20 * FRAME_BYTES)
    result = encode(noise, *"--size 64x48 --bitrate 60k --cbr --qp-max 30 "
                    "--frame-skip --recon".split(), tmp_path / "recon.yuv")
    skipped = 20 - len(packets(result.stdout))
    assert "20 frames" in result.stderr and skipped
    assert only_line(result).endswith(f", {skipped} skipped")
    assert (tmp_path / "recon.yuv").read_bytes() == \
        ffmpeg_frames(result.stdout)


def test_defaults(encode):
    assert encode(SOURCE).stdout == encode(
        SOURCE, "--crf", 23, "--preset", "balanced", "--codec", "h264",
        "--profile", "high").stdout


def test_preset_does_not_undo_earlier_options(encode):
    assert (encode(SOURCE, "--qp", 40, "--preset", "balanced").stdout ==
            encode(SOURCE, "--qp", 40).stdout != encode(SOURCE).stdout)


@pytest.mark.parametrize("options", [
    "--preset fastest", "--preset fast", "--preset slow", "--qp 23",
    "--crf 22", "--bitrate 20k", "--max-bitrate 9k", "--qp-min 35",
    "--qp-max 15", "--refs 7", "--partitions 4x4", "--gop 2", "--bframes 0",
    "--lookahead 0", "--low-delay", "--no-cabac", "--no-8x8", "--no-weighted",
    "--tune psnr", "--intra-refresh 4"])
def test_option_changes_the_stream(encode, options):
    assert encode(LONG_SOURCE, *options.split()).stdout != \
        encode(LONG_SOURCE).stdout


def test_cbr_is_a_peak_at_the_bitrate(encode):
    options = LONG_SOURCE, "--bitrate", "50k", "--vbv", "5k"
    assert (encode(*options, "--cbr").stdout ==
            encode(*options, "--max-bitrate", "50k").stdout !=
            encode(*options, "--max-bitrate", "200k").stdout)


def test_scene_cuts(encode):
    noise = random.Random(0).randbytes(FRAME_BYTES)
    source = y4m([PICTURES[0]] * 30 + [noise] * 10)
    for options, keys in ([], 2), (["--no-scene-cuts"], 1):
        stream = encode(source, *options).stdout
        assert probe(stream, "frame=key_frame").count("1") == keys


@pytest.mark.parametrize("options, entry, value", [
    ("", "profile", "High"), ("--profile main", "profile", "Main"),
    ("--profile baseline", "profile", "Constrained Baseline"),
    ("--level 4.1", "level", "41"), ("--level 3", "level", "30"),
    ("--low-delay", "has_b_frames", "0")])
def test_what_the_stream_declares(encode, options, entry, value):
    stream = encode(SOURCE, *options.split()).stdout
    assert probe(stream, f"stream={entry}") == value.split()


@pytest.mark.parametrize("options, kind, count", [
    ("--aud", 9, 6), ("--slice-mbs 5 --gop 1", 5, 18), ("--gop 2", 7, 3),
    ("--gop 2 --no-repeat-headers", 7, 1)])
def test_number_of_nal_units(encode, options, kind, count):
    units = encode(SOURCE, *options.split()).stdout.split(b"\0\0\1")[1:]
    assert [unit[0] & 31 for unit in units].count(kind) == count


def test_slice_bytes(encode):
    def longest_unit(*options):
        stream = encode(SOURCE, *options).stdout
        return max(len(unit.rstrip(b"\0")) for unit in stream.split(b"\0\0\1"))

    assert longest_unit("--slice-bytes", 200) <= 200 < longest_unit()


def test_new_bitrate_begins_at_its_frame(encode):
    options = "--low-delay", "--bitrate", "200k", "--cbr"
    steady = packets(encode(LONG_SOURCE, *options).stdout)
    changed = packets(encode(LONG_SOURCE, *options, "--bitrate-at",
                             "10:20k").stdout)
    assert changed[:10] == steady[:10]
    assert len(b"".join(changed[10:])) < len(b"".join(steady[10:])) / 2


@pytest.mark.parametrize("before, after", [
    ("--max-bitrate 120k", "--max-bitrate 30k"), ("--vbv 9k", "--vbv 9k")])
def test_peak_follows_a_new_bitrate_and_the_buffer_stays(encode, before,
                                                         after):
    assert encode(LONG_SOURCE, "--bitrate", "100k", "--bitrate-at", "0:25k",
                  *before.split()).stdout == \
        encode(LONG_SOURCE, "--bitrate", "25k", *after.split()).stdout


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
    (y4m(PICTURES, "C420p10"), "10 bits per sample"),
    (y4m(PICTURES, "Cmono16"), "16 bits per sample"),
    (y4m(PICTURES, "XYSCSS=444P12"), "12 bits per sample"),
    (y4m(PICTURES, "C410"), "unknown Y4M layout 410"),
    (y4m(PICTURES, size=(4097, 48)), "4097"),
    (y4m(PICTURES, size=(4294967295, 48)), "4294967295"),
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


@pytest.mark.parametrize("early", [0, 3, FRAME_BYTES + 5])
@pytest.mark.parametrize("threads", [1, 2])
def test_no_packet_waits_for_the_next_frame(tool, encode, threads, early):
    """`early` bytes of that frame have arrived, and the rest has not."""
    expected = packets(encode(SOURCE, "--low-delay").stdout)
    with start(tool, *FILTER, "--low-delay", "--threads", threads) as process:
        sent = 0
        for count, packet in enumerate(expected, 1):
            end = len(y4m(PICTURES[:count])) + early
            process.stdin.write(SOURCE[sent:end])
            sent = end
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
