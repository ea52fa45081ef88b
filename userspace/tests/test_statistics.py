# SPDX-License-Identifier: GPL-2.0
"""struct kavc_picture_stats, against FFmpeg's maps and the NAL units."""
import random
import re
import subprocess

import pytest
from cli_support import PATIENCE, packets, peer, probe
from decoding import split_units, unit_type
from encoder_support import Stats, cuts, mosaic, noise, scenery, video
from x264_clips import clip, x264

pytest_plugins = "encoder_fixture"

SIZE = 112, 96
FRAME_MBS = 7 * 6
SLICE_TYPES = 1, 5
NO_PAUSE = 1 << 24
# Threads, bytes between pauses, and the seed that orders the tasks.
WAYS = (1, NO_PAUSE, 0), (4, NO_PAUSE, 7), (1, 1, 0), (3, 37, 5)
# In FFmpeg's map, a macroblock is its QP, its type and two more characters.
MACROBLOCK = r"([ \d]\d)([A-Za-z<>])[-+| ?][= ]"
INTRA, SKIPPED = "PAiI", "Sd"


@pytest.fixture
def typed_statistics(tool):
    def run(stream, way=WAYS[0]):
        result = subprocess.run(
            [tool.parent / "tests" / "frame_stats", *map(str, way)],
            input=stream, capture_output=True, timeout=PATIENCE)
        assert result.returncode == 0, result.stderr
        return [(line[0], Stats(*map(int, line.split()[1:])))
                for line in result.stdout.decode().splitlines()]
    return run


@pytest.fixture
def statistics(typed_statistics):
    return lambda *arguments: [stats for _, stats
                               in typed_statistics(*arguments)]


def is_slice(unit):
    return unit_type(unit) in SLICE_TYPES


def slice_bytes(stream):
    return sum(len(unit.strip(b"\0")) - 1 for unit in split_units(stream)
               if is_slice(unit))


def ffmpeg_maps(stream):
    """For each frame, in display order: each macroblock's QP and type."""
    log = peer("ffmpeg", "-v", "repeat+debug", "-nostats", "-threads", "1",
               "-debug", "mb_type+qp", "-f", "h264", "-i", "-", "-f", "null",
               "-", stdin=stream).stderr.decode()
    # Another decoder has looked at the first frames before.
    prefix = re.findall(r"(\[h264 @ \w+\] )New frame", log)[-1]
    maps = []
    for line in log.partition("Stream mapping:")[2].splitlines():
        text = line.partition(prefix)[2]
        if text.startswith("New frame"):
            maps.append([])
        elif re.fullmatch(f"({MACROBLOCK})+", text):
            maps[-1] += re.findall(MACROBLOCK, text)
    return maps


def from_map(macroblocks, size):
    count = len(macroblocks)
    qps = sum(int(qp) for qp, _ in macroblocks)
    intra = sum(kind in INTRA for _, kind in macroblocks)
    skipped = sum(kind in SKIPPED for _, kind in macroblocks)
    return Stats(size, (qps + count // 2) // count, intra,
                 count - intra - skipped, skipped, 0)


def expected(stream):
    """For a stream of frame pictures."""
    sizes = [slice_bytes(packet) for packet in packets(stream)]
    starts = [int(start) for start in probe(stream, "frame=pkt_pos")
              if start.isdigit()]
    return [from_map(macroblocks, sizes[sorted(starts).index(start)])
            for macroblocks, start in zip(ffmpeg_maps(stream), starts,
                                          strict=True)]


@pytest.mark.parametrize("options", [
    "--profile baseline --crf 30",
    "--crf 30 --bframes 3 --b-adapt 0 --slices 3",
    "--crf 34 --tff --bframes 2",
    "--crf 34 --bff --no-cabac --slice-max-mbs 10",
])
def test_decoder(statistics, options):
    stream = x264(clip(1, SIZE, 12, combed=True, cut=7), SIZE,
                  *options.split())
    wanted = expected(stream)
    assert len(wanted) == 12
    assert all(map(sum, list(zip(*wanted))[:-1])), "some kind is not there"
    for way in WAYS:
        assert statistics(stream, way) == wanted, way


@pytest.mark.slow
@pytest.mark.parametrize("name", ["HCAMFF1_HHI_B", "HCAFF1_HHI_B",
                                  "CVPCMNL1_SVA_C"])
def test_fields_and_pcm(statistics, data, name):
    stream = (data / "conformance" / f"{name}.264").read_bytes()
    frames = statistics(stream)
    assert sum(frame.bytes for frame in frames) == slice_bytes(stream)
    assert [frame._replace(bytes=0) for frame in frames] == [
        from_map(macroblocks, 0) for macroblocks in ffmpeg_maps(stream)]
    assert statistics(stream, (3, 501, 5)) == frames


def test_a_field_that_never_comes_is_concealed(statistics, data):
    stream = (data / "conformance" / "HCAFF1_HHI_B.264").read_bytes()
    units = split_units(stream)
    first = next(n for n, unit in enumerate(units) if is_slice(unit))
    frame, = statistics(b"".join(units[:first + 1]))
    assert frame.intra == frame.concealed == 22 * 18 // 2
    assert frame.bytes == slice_bytes(units[first])


def test_a_lost_slice_is_concealed(statistics):
    stream = x264(clip(2, SIZE, 4), SIZE, "--slices", 3, "--bframes", 0)
    units = split_units(stream)
    lost = units.pop(-2)
    *before, last = statistics(b"".join(units))
    *whole, wanted = statistics(stream)
    assert before == whole
    assert last.concealed == FRAME_MBS // 3
    assert last.bytes == wanted.bytes - slice_bytes(lost)


def test_a_repeated_slice_counts_once(statistics):
    stream = x264(clip(3, SIZE, 4), SIZE, "--slices", 3)
    units = split_units(stream)
    repeated = b"".join(units + units[-2:])
    for way in WAYS:
        assert statistics(repeated, way) == statistics(stream), way


def test_a_surplus_slice_leaves_the_type_alone(typed_statistics, tmp_path):
    (tmp_path / "types").write_text("1 i\n")
    frames, options = clip(3, SIZE, 2), ("--bframes", 0, "--qp", 30)
    intra = x264(frames, SIZE, *options, "--qpfile", tmp_path / "types")
    surplus = split_units(x264(frames, SIZE, *options))[-1]
    wanted = typed_statistics(intra)
    assert [kind for kind, _ in wanted] == ["I", "I"]
    for way in WAYS:
        assert typed_statistics(intra + surplus, way) == wanted, way


def damage(rng, units):
    """Loses, repeats, cuts and corrupts slices."""
    for unit in units:
        at = rng.randrange(min(6, len(unit) - 1), len(unit))
        faults = [b"", 2 * unit, unit[:at], unit + rng.choice(units[3:]),
                  unit[:at] + rng.randbytes(1) + unit[at + 1:]]
        spared = not is_slice(unit) or rng.random() < 0.7
        yield unit if spared else rng.choice(faults)


@pytest.mark.parametrize("options", ["--no-cabac", "--tff"])
def test_damaged_frames_add_up_on_any_threads(statistics, options):
    units = split_units(x264(clip(4, SIZE, 10), SIZE, "--slices", 3, options))
    concealed = 0
    for seed in range(20):
        stream = b"".join(damage(random.Random(seed), units))
        for pause in NO_PAUSE, 23:
            frames = statistics(stream, (1, pause, 0))
            assert {sum(frame[2:]) for frame in frames} == {FRAME_MBS}, seed
            assert statistics(stream, (4, pause, 1 + seed)) == frames, seed
            concealed += sum(frame.concealed for frame in frames)
    assert concealed


@pytest.mark.parametrize("kind, settings", [
    (cuts, "preset=2 bframes=3 lookahead=6 threads=3 workers=3"),
    (scenery, "cabac=0 slice_mbs=7 intra_refresh=4 bframes=0 delimiters=1"),
    (mosaic, "slice_bytes=150"),
    # I_PCM, emulation prevention and cabac_zero_words.
    (mosaic, "rate_mode=0 qp_i=0 qp_p=1 qp_b=2"),
    (noise, "rate_mode=0 qp_i=9 qp_p=12 qp_b=14"),
], ids=["b", "cavlc", "slice_bytes", "finest", "noise"])
def test_encoder(client, statistics, kind, settings):
    session = client(f"{settings} create count=10 feed finish",
                     video(kind, *SIZE, 10), SIZE)
    reported = [packet.stats for packet in sorted(session.packets)]
    assert len(reported) == 10
    assert reported == statistics(session.data) == expected(session.data)


def test_a_dropped_frame_has_none(client, statistics):
    session = client("rate_mode=3 bitrate=30000 qp_max=30 frame_skip=1 "
                     "low_delay=1 create count=8 feed finish")
    assert {packet.stats for packet in session.packets
            if not packet.size} == {(0,) * 6}
    assert [packet.stats for packet in session.packets
            if packet.size] == statistics(session.data)
