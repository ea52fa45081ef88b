# SPDX-License-Identifier: GPL-2.0
"""MP4, MOV, Matroska and MPEG-TS, read and written; FFmpeg is the judge."""
import json
import os
import random
import subprocess
from fractions import Fraction
from pathlib import Path

import pytest

from cli_support import (FRAME_BYTES, ffmpeg_frames, frames, only_line, peer,
                         x264, y4m)

COUNT = 24
SOURCE = y4m(frames(COUNT), "F30000:1001 Ip A1:1 C420jpeg")
WRITTEN = ("mp4", "mov", "3gp", "mkv", "ts", "m2ts")
NAMES = {"mp4": "MP4", "mov": "MOV", "mkv": "Matroska", "ts": "MPEG-TS"}
SOUND = ("-f", "lavfi", "-i", "sine=d=1")


def ffmpeg(*arguments, stdin=b""):
    result = peer("ffmpeg", "-v", "warning", "-y", *arguments, stdin=stdin)
    return result.stdout, result.stderr


def played(path):
    """The frames as they are coded, which must draw no complaint."""
    shown, complaints = ffmpeg("-noautorotate", "-i", path, "-fps_mode",
                               "passthrough", "-f", "rawvideo", "-")
    assert not complaints
    return shown


def probed(path):
    return json.loads(peer(
        "ffprobe", "-v", "error", "-of", "json", "-show_streams",
        "-show_format", "-show_packets", path, stdin=b"").stdout)


@pytest.fixture(scope="module")
def master(tmp_path_factory):
    """From x264, with B pictures and a key frame in every eight."""
    path = tmp_path_factory.mktemp("master") / "master.mp4"
    ffmpeg("-i", "-", "-c:v", "libx264", "-x264-params",
           "bframes=3:b-adapt=0:keyint=8:scenecut=0", path, stdin=SOURCE)
    return path


@pytest.fixture(scope="module")
def shown(master):
    return played(master)


@pytest.fixture
def repack(master, tmp_path):
    def pack(name, *options, before=()):
        ffmpeg(*before, "-i", master, "-c:v", "copy", *options,
               tmp_path / name)
        return tmp_path / name
    return pack


@pytest.fixture
def decode(kavc):
    def run(source, *options, **settings):
        return kavc("decode", source, "-o", "-", "--software", *options,
                    **settings)
    return run


@pytest.fixture
def encode(kavc, tmp_path):
    def run(name, *options, source=SOURCE):
        kavc("encode", "-", "-o", tmp_path / name, "--software", *options,
             input=source)
        return tmp_path / name
    return run


@pytest.mark.parametrize("name, options", [
    ("a.mp4", ""), ("a.mp4", "-movflags faststart"),
    ("a.mp4", "-movflags frag_keyframe+empty_moov"), ("a.mov", ""),
    ("a.mkv", ""), ("a.ts", ""), ("a.m2ts", ""), ("a.flv", ""),
    ("a.avi", ""), ("a.3gp", ""), ("a.mpg", "-bsf:v h264_mp4toannexb"),
])
def test_reading(repack, decode, shown, name, options):
    path = repack(name, *options.split())
    assert decode(path).stdout == shown
    assert decode("-", input=path.read_bytes()).stdout == shown


@pytest.mark.parametrize("feed", ["au", "7"])
def test_samples_may_be_cut(master, decode, shown, feed):
    assert decode(master, "--feed", feed).stdout == shown


@pytest.mark.parametrize("extension", NAMES)
def test_sound_comes_first(repack, decode, kavc, shown, extension):
    path = repack(f"a.{extension}", "-map", "0", "-map", "1", "-c:a", "aac",
                  before=SOUND)
    assert decode(path).stdout == shown
    result = kavc("encode", path, "-o", "-", "--software")
    assert f"the sound of {path} is left out" in result.stderr


@pytest.mark.parametrize("extension", [*NAMES, "avi", "flv"])
def test_rate_and_aspect_reach_y4m(repack, decode, extension):
    header = decode(repack(f"a.{extension}"), "--y4m").stdout[:60].split()
    assert b"F30000:1001" in header and b"A1:1" in header


@pytest.mark.parametrize("extension", ["mp4", "mkv"])
def test_container_overrules_the_stream(decode, tmp_path, extension):
    path = tmp_path / f"a.{extension}"
    ffmpeg("-i", "-", "-c:v", "libx264", "-bsf:v",
           "h264_metadata=tick_rate=20:sample_aspect_ratio=1/1",
           "-aspect", "8:3", path, stdin=y4m(frames(8), "F50:1"))
    header = decode(path, "--y4m").stdout[:60].split()
    assert b"F50:1" in header and b"A2:1" in header


@pytest.mark.parametrize("name, options", [
    ("a.ts", ""), ("a.ts", "-omit_video_pes_length 0"), ("a.avi", "")])
def test_stream_declares_a_clock(repack, decode, name, options):
    path = repack(name, "-bsf:v", "h264_metadata=tick_rate=180000",
                  *options.split())
    assert b" F30000:1001 " in decode(path, "--y4m").stdout[:60]


@pytest.mark.parametrize("time, rate", [
    ("N*3600+gt(N\\,0)*90000", b"25:1"),
    ("N*3600+gt(N\\,5)*3600", b"25:1"),
    ("floor(N*2.5)*1500", b"24:1")], ids=["pause", "loss", "pulldown"])
def test_uneven_timestamps(repack, decode, time, rate):
    path = repack("a.ts", "-bsf:v", f"setts=ts={time}:time_base=1/90000")
    assert b" F" + rate + b" " in decode(path, "--y4m").stdout[:60]


def test_video_moves_to_another_pid(repack, decode, shown):
    content = repack("a.ts").read_bytes() + repack(
        "b.ts", "-mpegts_start_pid", "0x200").read_bytes()
    result = decode("-", input=content, status=3)
    assert "changes its PID" in only_line(result)
    assert result.stdout[(COUNT - 1) * FRAME_BYTES:] == shown


@pytest.mark.parametrize("extension", NAMES)
@pytest.mark.parametrize("rate", ["1/4294967295", "1/2147483647",
                                  "2147483647/1", "4294967295/4294967294"])
def test_extreme_rate_is_written_or_refused(kavc, tmp_path, extension, rate):
    result = kavc("encode", "-", "-o", tmp_path / f"a.{extension}", "--fps",
                  rate, "--software", input=SOURCE, status=None)
    assert result.returncode in (0, 1, 2), result.stderr
    assert bool(os.listdir(tmp_path)) == (result.returncode == 0)


def test_frames_that_an_edit_cuts_stay_hidden(repack, decode, shown):
    path = repack("a.mp4", before=("-ss", "0.35"))
    assert len(probed(path)["packets"]) == COUNT - 8
    assert decode(path).stdout == played(path) == shown[11 * FRAME_BYTES:]


def test_recording_that_begins_inside_a_packet(repack, decode, shown):
    content = repack("a.ts").read_bytes()
    assert decode("-", input=content[100:]).stdout == shown


def test_input_that_begins_inside_a_file(master, decode, shown, tmp_path):
    path = tmp_path / "joined"
    path.write_bytes(bytes(1000) + master.read_bytes())
    with path.open("rb", buffering=0) as file:
        file.seek(1000)
        assert decode("-", stdin=file).stdout == shown


@pytest.mark.parametrize("name", [
    "CLIP.MP4", "clip.264", "clip.y4m", "clip", "a b.mp4", "動画 é.mkv",
    "http:a.mp4", "pipe:0", "concat:a|b", "-clip.mp4",
    "--clip", "-output.mp4", "%d.mp4"])
def test_any_name_is_read_by_content(master, decode, shown, tmp_path, name):
    (tmp_path / name).write_bytes(master.read_bytes())
    assert decode(name, cwd=tmp_path).stdout == shown


@pytest.mark.parametrize("name", [
    "A.MP4", "a b.mp4", "動画.mp4", "file:a.mp4", "pipe:1.mp4", "-a.mp4"])
def test_any_name_is_written(kavc, tmp_path, name):
    kavc("encode", "-", "-o", name, "--software", input=SOURCE, cwd=tmp_path)
    assert os.listdir(tmp_path) == [name]
    assert (tmp_path / name).read_bytes()[4:8] == b"ftyp"


def test_a_file_does_not_take_an_options_place(master, decode, tmp_path):
    (tmp_path / "--quiet").touch()
    assert not decode(master, "--quiet", cwd=tmp_path).stderr


@pytest.mark.parametrize("extension", NAMES)
def test_other_codec_is_named(decode, tmp_path, extension):
    path = tmp_path / f"a.{extension}"
    ffmpeg("-i", "-", "-c:v", "libx265", "-preset", "ultrafast", path,
           stdin=SOURCE)
    line = only_line(decode(path, status=1))
    assert "hevc" in line and "ffmpeg -i" in line


@pytest.mark.parametrize("extension", NAMES)
def test_no_video(decode, tmp_path, extension):
    path = tmp_path / f"a.{extension}"
    ffmpeg(*SOUND, "-c:a", "aac", path)
    assert "without video" in only_line(decode(path, status=1))


def test_encrypted(repack, decode):
    path = repack("a.mp4", "-encryption_scheme", "cenc-aes-ctr",
                  "-encryption_key", "1" * 32, "-encryption_kid", "2" * 32)
    assert "is encrypted" in only_line(decode(path, status=1))


@pytest.mark.parametrize("name, options", [
    ("a.mp4", "-movflags faststart"), ("a.mkv", "")])
@pytest.mark.parametrize("inside", [0, 9])
def test_cut_off(repack, decode, shown, name, options, inside):
    path = repack(name, *options.split())
    end = int(probed(path)["packets"][16]["pos"]) + inside
    path.write_bytes(path.read_bytes()[:end])
    result = decode(path, status=3)
    assert "damaged" in only_line(result)
    assert result.stdout[:16 * FRAME_BYTES] == shown[:16 * FRAME_BYTES]


def test_index_is_lost(master, decode):
    result = decode("-", input=master.read_bytes()[:2000], status=1)
    assert "cannot be read as MP4" in only_line(result)


def test_count_of_samples_is_not_believed(repack, decode):
    path = repack("a.mp4", "-movflags", "frag_keyframe+empty_moov")
    content = bytearray(path.read_bytes())
    # No field for each sample, so that the file need not hold them.
    flags = content.index(b"trun") + 5
    content[flags:flags + 7] = b"\0\0\1" + (30_000_000).to_bytes(4, "big")
    path.write_bytes(content)
    assert "cannot be read as MP4" in only_line(decode(path, status=1))


@pytest.mark.parametrize("extension", NAMES)
def test_damaged_containers_end_with_a_status(repack, decode, extension):
    content, draw = repack(f"a.{extension}").read_bytes(), random.Random(8)
    for _ in range(8):
        damaged = bytearray(content)
        for _ in range(20):
            damaged[draw.randrange(len(damaged))] = draw.randrange(256)
        result = decode("-", input=damaged, status=None)
        assert result.returncode in (0, 1, 3), result.stderr
        assert all(line.startswith("kavc: ")
                   for line in result.stderr.splitlines())


def check_times(path, numbers, rate=Fraction(30000, 1001)):
    """Packets are shown as the frames of @numbers, each once it is decoded."""
    facts = probed(path)
    tick = Fraction(facts["streams"][0]["time_base"])
    times = sorted(packet["pts"] for packet in facts["packets"])
    assert len(times) == len(numbers)
    for time, number in zip(times, numbers):
        assert abs((time - times[0]) * tick - number / rate) <= tick
    if path.suffix in (".mp4", ".mov", ".mkv"):
        assert times[0] == 0
    timed = [packet for packet in facts["packets"] if "dts" in packet]
    assert all(packet["dts"] <= packet["pts"] for packet in timed)
    assert all(a["dts"] < b["dts"] for a, b in zip(timed, timed[1:]))
    return facts


@pytest.mark.parametrize("extension", WRITTEN)
@pytest.mark.parametrize("bframes", [0, 1, 3, 16])
def test_writing(encode, decode, extension, bframes):
    options = ("--bframes", bframes, "--gop", 20, "--no-scene-cuts")
    bare = encode("a.264", *options).read_bytes()
    path = encode(f"a.{extension}", *options)
    assert played(path) == decode(path).stdout == ffmpeg_frames(bare)
    packets = check_times(path, range(COUNT))["packets"]
    order = [packet["pts"] for packet in packets]
    assert (order != sorted(order)) == (bframes > 0)
    assert [sorted(order).index(packet["pts"]) for packet in packets
            if "K" in packet["flags"]] == [0, 20]


@pytest.mark.parametrize("extension", WRITTEN)
def test_writing_to_a_pipe(kavc, encode, tmp_path, extension):
    path = tmp_path / f"piped.{extension}"
    path.write_bytes(kavc("encode", "-", "-o", "-", "--software", "--gop", 8,
                          "--container", extension, input=SOURCE).stdout)
    assert played(path) == ffmpeg_frames(
        encode("a.264", "--gop", 8).read_bytes())
    check_times(path, range(COUNT))


@pytest.mark.parametrize("extension", WRITTEN)
def test_one_frame(encode, decode, extension):
    path = encode(f"a.{extension}", source=y4m(frames(1)))
    assert len(decode(path).stdout) == FRAME_BYTES


@pytest.mark.parametrize("extension", ["mp4", "mkv"])
def test_description_is_written(encode, extension):
    source = y4m(frames(COUNT), "F50:1 A4:3 XCOLORRANGE=FULL")
    first = encode(f"a.{extension}", "--colour", "bt709", source=source)
    second = encode(f"b.{extension}", "--colour", "bt709", source=source)
    assert first.read_bytes() == second.read_bytes()
    facts = probed(first)
    assert float(facts["format"]["duration"]) == pytest.approx(COUNT / 50)
    assert facts["streams"][0].items() >= {
        "sample_aspect_ratio": "4:3", "avg_frame_rate": "50/1",
        "color_range": "pc", "color_space": "bt709"}.items()


def test_skipped_frames_leave_gaps(encode):
    draw = random.Random(1)
    noise = y4m([draw.randbytes(FRAME_BYTES) for _ in range(60)])
    path = encode("a.mkv", "--frame-skip", "--bitrate", "100k", "--cbr",
                  "--qp-max", 30, "--no-scene-cuts", source=noise)
    times = [packet["pts"] for packet in probed(path)["packets"]]
    assert 2 < len(times) < 40 and times[-1] > 1500


def test_rotation(repack, kavc, decode, tmp_path):
    path = repack("a.mp4")
    content = bytearray(path.read_bytes())
    matrix = content.index(b"tkhd") + 44
    content[matrix:matrix + 20] = b"".join(
        number.to_bytes(4, "big", signed=True)
        for number in (0, 1 << 16, 0, -1 << 16, 0))
    path.write_bytes(content)
    assert "rotated" in decode(path).stderr

    for name, noted in ("b.mov", False), ("b.264", True):
        result = kavc("encode", path, "-o", tmp_path / name, "--software")
        assert ("rotated" in result.stderr) == noted
    turns = [probed(file)["streams"][0]["side_data_list"][0]["rotation"]
             for file in (path, tmp_path / "b.mov")]
    assert turns == [-90, -90]


def test_option_overrules_the_extension(encode):
    assert encode("a.mp4", "--container", "h264").read_bytes()[:4] == (
        b"\0\0\0\1")


@pytest.mark.parametrize("command, name, cause", [
    ("encode", "a.avi", "does not write AVI"),
    ("encode", "a.webm", "does not write WebM"),
    ("decode", "a.mp4", "Y4M or raw frames")])
def test_misleading_name_is_refused(kavc, master, tmp_path, command, name,
                                    cause):
    result = kavc(command, master, "-o", tmp_path / name, status=2)
    assert cause in only_line(result) and not os.listdir(tmp_path)


@pytest.mark.parametrize("extension", NAMES)
def test_full_disk(kavc, extension):
    result = kavc("encode", "-", "-o", "/dev/full", "--container", extension,
                  "--software", input=SOURCE, status=1)
    assert "No space left" in only_line(result)


@pytest.mark.parametrize("extension", NAMES)
def test_closed_pipe_ends_quietly(kavc, extension):
    reader, writer = os.pipe()
    os.close(reader)
    result = kavc("encode", "-", "-o", "-", "--container", extension,
                  "--software", input=SOURCE, stdout=writer, status=1)
    os.close(writer)
    assert not result.stderr


@pytest.mark.parametrize("extension, name", NAMES.items())
def test_without_the_library(tool, repack, decode, shown, tmp_path, extension,
                             name):
    """The commands that the messages give must work."""
    def follow(*arguments):
        result = subprocess.run(
            [tool.parent / "tests" / "kavc-without-libav", *arguments],
            cwd=tmp_path, input=SOURCE, capture_output=True)
        message = result.stderr.decode()
        assert result.returncode == 1 and f" {name}" in message
        subprocess.run(message[message.index("ffmpeg"):].split() + ["-y"],
                       cwd=tmp_path, capture_output=True, check=True)

    repack(f"a.{extension}").rename(tmp_path / "FILE")
    follow("decode", "FILE", "--null")
    assert decode(tmp_path / "FILE.264").stdout == shown

    bare = x264(SOURCE, "--bframes", "0")
    Path(tmp_path, "FILE.264").write_bytes(bare)
    follow("encode", "-", "-o", f"a.{extension}")
    assert decode(tmp_path / f"FILE.{extension}").stdout == ffmpeg_frames(bare)


@pytest.mark.full
@pytest.mark.parametrize("extension", ["mp4", "mkv", "ts"])
def test_streams_of_real_encoders(data, decode, tmp_path, extension):
    """FFmpeg packs each, and drops what precedes its first key frame."""
    packed, bare = tmp_path / f"a.{extension}", tmp_path / "a.264"
    for path in sorted(data.glob("streams/*.264")):
        ffmpeg("-i", path, "-c", "copy", "-bsf:v", "setts=ts=N*3600",
               "-frames", "30", packed)
        ffmpeg("-i", packed, "-c", "copy", bare)
        ours = decode(packed, status=None)
        assert ours.stdout == decode(bare, status=ours.returncode).stdout, path


@pytest.mark.parametrize("name", [
    "coastguard_qcif_crf23.mp4", "container_cif_h264.mp4", "bbb_720p.mp4"])
@pytest.mark.slow
def test_files_from_elsewhere(data, decode, name):
    assert decode(data / "clips" / name).stdout == played(
        data / "clips" / name)
