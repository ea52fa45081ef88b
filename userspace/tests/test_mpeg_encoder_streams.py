# SPDX-License-Identifier: GPL-2.0
"""The headers, key pictures and rates of H.263, MPEG-4 and MPEG-2 streams."""
from errno import EINVAL

import pytest

from cli_support import peer
from encoder_models import bitrate_of, underflows
from encoder_support import clip, full, noise, psnr, rows, scenery, slow, video
from mpeg_encoder_fixture import CODECS, QCIF, SQCIF, check_against_ffmpeg
from mpeg_support import DEMUXERS, assert_same, decode, split_pictures

pytest_plugins = "encoder_fixture", "mpeg_encoder_fixture"

SEQUENCE_STARTS = {"mpeg4": b"\0\0\1\xb0", "mpeg2": b"\0\0\1\xb3"}
CBR = "rate_mode=3"


def probe(codec, stream, entries):
    lines = peer("ffprobe", "-v", "error", "-f", DEMUXERS[codec],
                 "-show_entries", entries, "-of", "default=nw=1", "-",
                 stdin=stream).stdout.decode().splitlines()
    return [tuple(line.split("=")) for line in lines]


def scenes(size, *lengths):
    return b"".join(
        video(lambda *place: scenery(*place, scene), *size, length)
        for scene, length in enumerate(lengths))


@pytest.mark.parametrize("codec, script, cause", [
    ("h263", "width=320 height=240", "320x240 is none of H.263's: 128x96"),
    ("h263", "partitions=6", "neither 16x16 nor 8x8"),
    ("h263", "qp_p=32", "P picture QP 32 is above the limit of 31"),
    ("mpeg4", "qp_i=0", "I picture QP 0 is below the limit of 1"),
    ("mpeg4", "rate_mode=1 qp_max=51", "QP 51 is above the limit of 31"),
    ("mpeg4", "level=31", "no level 3.1 in MPEG-4"),
    ("mpeg2", "level=50", "no level 5.0 in MPEG-2"),
    ("mpeg2", "width=4096", "width 4096 is above the limit of 4094"),
    ("mpeg2", "height=97", "128x97 is odd")])
def test_refusal(client, codec, script, cause):
    session = client(f"codec={CODECS[codec]} preset=0 {script} create", b"\0",
                     SQCIF)
    assert session.errors == [EINVAL] and cause in session.causes[0]


@pytest.mark.parametrize("codec, script, wanted", [
    slow("mpeg4", "fps=30000 fps_den=1001 aspect_num=40 aspect_den=33",
         {"profile": "Simple Profile", "level": "1",
          "r_frame_rate": "30000/1001", "sample_aspect_ratio": "40:33"}),
    full("mpeg4", "fps=120 aspect_num=14 aspect_den=6 level=40",
         {"level": "4", "r_frame_rate": "120/1",
          "sample_aspect_ratio": "7:3"}),
    slow("mpeg2", "fps=25 aspect_num=4 aspect_den=3",
         {"profile": "Main", "level": "10", "r_frame_rate": "25/1",
          "display_aspect_ratio": "16:9", "field_order": "progressive"}),
    full("mpeg2", "fps=15 level=30 low_delay=1",
         {"level": "6", "r_frame_rate": "15/1", "has_b_frames": "0"})])
def test_ffprobe_reads_what_was_asked(scripted, codec, script, wanted):
    session = scripted(codec, f"{script} create count=5 feed finish",
                       scenes(SQCIF, 5))
    assert dict(probe(codec, session.data,
                      f"stream={','.join(wanted)}")) == wanted


@pytest.mark.slow
@pytest.mark.parametrize("codec", SEQUENCE_STARTS)
def test_colour_is_declared(mpeg, codec):
    coded = mpeg(codec, scenes(SQCIF, 2), SQCIF, "--colour bt709",
                 ffmpeg=False)
    assert [value for _, value in probe(
        codec, coded.data, "stream=color_space,color_transfer,color_primaries")
    ] == ["bt709"] * 3


@pytest.mark.parametrize("fps, wanted", [
    ("fps=30000 fps_den=1001", [0, 1, 2, 3, 4]), ("fps=10", [0, 3, 6, 9, 12]),
    ("fps=24", [0, 1, 2, 4, 5]), ("fps=60", [0, 1, 2, 3, 4])])
def test_the_temporal_reference_of_h263(scripted, fps, wanted):
    session = scripted("h263", f"{fps} create count=5 feed finish",
                       scenes(SQCIF, 5))
    assert [int.from_bytes(picture[2:4], "big") >> 2 & 255 for picture
            in split_pictures("h263", session.data)[1:]] == wanted


@pytest.mark.slow
def test_the_clock_of_mpeg4_passes_whole_seconds(scripted):
    session = scripted("mpeg4", "fps=3 fps_den=2 gop=3 create count=7 feed "
                       "finish", scenes(SQCIF, 7))
    times = probe("mpeg4", session.data, "frame=pts_time")
    assert [float(value) for _, value in times] == pytest.approx(
        [number * 2 / 3 for number in range(7)], abs=1e-3)


@pytest.mark.parametrize("codec", CODECS)
def test_decoding_can_start_at_any_key(scripted, kavc, codec):
    """One is forced, one begins a scene, and one ends a GOP."""
    session = scripted(codec, "gop=8 create count=5 feed flags=1 count=1 feed "
                       "flags=0 count=15 feed finish", scenes(SQCIF, 10, 11))
    assert session.keys == [0, 5, 10, 18]
    assert ("BBP" in session.types) == (codec == "mpeg2")
    assert "BBB" not in session.types
    for place, packet in enumerate(session.packets):
        if packet.key:
            assert_same(
                decode(kavc, codec, session.data[sum(session.sizes[:place]):]),
                rows(session.frames, SQCIF)[packet.cookie:].tobytes())


@pytest.mark.parametrize("codec", SEQUENCE_STARTS)
def test_new_headers_force_a_key_and_are_not_repeated(scripted, codec):
    session = scripted(codec, "repeat_headers=0 gop=4 create count=6 feed "
                       "qp_p=9 reconfigure count=1 feed fps=25 reconfigure "
                       "count=5 feed finish", scenes(SQCIF, 12))
    assert session.keys == [0, 4, 7, 11]
    assert session.data.count(SEQUENCE_STARTS[codec]) == 2
    check_against_ffmpeg(codec, session.data, session.frames, SQCIF)


@pytest.mark.parametrize("codec", CODECS)
def test_low_delay_gives_each_packet_at_once(scripted, codec):
    session = scripted(codec, "low_delay=1 create code code code",
                       scenes(SQCIF, 3))
    assert [packet.sent for packet in session.packets] == [1, 2, 3]


@pytest.mark.parametrize("script", ["rate_mode=1", full(CBR),
                                    full("rate_mode=1 low_delay=1"),
                                    full(f"{CBR} low_delay=1 vbv_size=50000")])
@pytest.mark.parametrize("bitrate", [slow(200000), full(100000), full(600000)])
@pytest.mark.parametrize("codec", CODECS)
def test_the_bitrate_is_met(scripted, data, codec, bitrate, script):
    frames = clip(data / "clips" / "foreman_cif_mpeg4.mp4", 300,
                  "scale=176:144")
    session = scripted(codec, f"{script} bitrate={bitrate} create count=300 "
                       "feed finish", frames, QCIF)
    assert bitrate_of(session.sizes) == pytest.approx(bitrate, rel=0.05)
    if CBR in script:
        assert not underflows(session.sizes, bitrate,
                              50000 if "vbv" in script else bitrate)


@pytest.mark.slow
@pytest.mark.parametrize("codec", CODECS)
def test_a_new_bitrate_is_followed(scripted, codec):
    session = scripted(codec, "rate_mode=1 bitrate=400000 create count=60 "
                       "feed bitrate=130000 reconfigure feed finish",
                       scenes(SQCIF, 120))
    assert bitrate_of(session.sizes[:60]) == pytest.approx(400000, rel=0.15)
    assert bitrate_of(session.sizes[60:]) == pytest.approx(130000, rel=0.15)


@pytest.mark.parametrize("frame_skip", [0, 1])
@pytest.mark.parametrize("codec", CODECS)
def test_noise_does_not_empty_a_small_buffer(scripted, codec, frame_skip):
    frames = scenes(SQCIF, 4) + video(noise, *SQCIF, 12) + scenes(SQCIF, 4)
    session = scripted(codec, f"{CBR} bitrate=30000 vbv_size=12000 gop=15 "
                       f"scene_cuts=0 frame_skip={frame_skip} create count=20 "
                       "feed finish", frames)
    assert not underflows(session.sizes, 30000, 12000)
    assert (0 in session.sizes) == bool(frame_skip)


def test_a_buffer_of_two_flat_pictures_still_shows_the_keys(scripted):
    frames = scenes((320, 240), 3)
    session = scripted("mpeg2", f"{CBR} bitrate=60000 vbv_size=27000 "
                       "low_delay=1 create code code code", frames, (320, 240))
    assert not underflows(session.sizes, 60000, 27000)
    assert rows(session.frames, (320, 240))[0].std() > 20


@pytest.mark.full
def test_dear_bits_are_not_spent_on_intra_macroblocks(mpeg, data):
    """They would not fit the buffer, and the picture would stand still."""
    frames = clip(data / "clips" / "bbb_720p.mp4", 60)
    coded = mpeg("mpeg2", frames, (1280, 720),
                 "--bitrate 1M --cbr --vbv 300k --low-delay")
    assert psnr(frames, coded.recon) > 30
