# SPDX-License-Identifier: GPL-2.0
"""H.263, MPEG-4 and MPEG-2 on the video nodes."""
import errno
import re

import pytest

from . import codings, media, samples, v4l2
from .samples import CODINGS, FRAMES, QCIF, VIDEO, by_ffmpeg, in_process
from .scenarios import CONSTANT_QP
from .test_encoder_node import stream

PREFIXES = {"h263": "H263", "mpeg4": "MPEG4", "mpeg2": "MPEG2"}


@pytest.fixture(scope="module")
def frames():
    return samples.chunks(media.ffmpeg(
        *media.pattern(*QCIF, FRAMES), "-f", "rawvideo", "-"),
        QCIF[0] * QCIF[1] * 3 // 2)


def encode(guest, frames, codec, controls):
    return guest.call(codings.encode, frames, *QCIF, CODINGS[codec].fourcc,
                      controls=controls)


def save(packets, folder, codec):
    path = folder / f"out.{CODINGS[codec].extension}"
    path.write_bytes(stream(packets))
    return path


@pytest.mark.parametrize("codec", VIDEO)
def test_decode_with_a_new_size(native_guest, kavc, tmp_path, codec):
    options = ["-bf", 2] if codec == "mpeg2" else []
    parts = [samples.make(tmp_path, codec, *options, size=size, name=size[0])
             for size in (QCIF, (128, 96))]
    buffers = [picture for part in parts
               for picture in samples.pictures(part.read_bytes(), codec)]
    result = native_guest.call(codings.decode, buffers, CODINGS[codec].fourcc)
    expected = b"".join(in_process(kavc, part) for part in parts)
    assert result.md5 == media.md5(expected)
    assert media.psnr(expected, b"".join(map(by_ffmpeg, parts))) > 48
    assert [frame.timestamp - 1 for frame in result.frames[:FRAMES]] == \
        [place for place, _ in media.pictures(parts[0])]


@pytest.mark.parametrize("codec", VIDEO)
def test_encode(native_guest, frames, tmp_path, codec):
    packets = encode(native_guest, frames, codec, {"Video GOP Size": 4})
    assert [bool(packet.flags & v4l2.KEYFRAME) for packet in packets] == \
        [kind == "I" for kind in "IPPPIP"]
    path = save(packets, tmp_path, codec)
    assert media.picture_types(path) == "IPPPIP"
    assert media.psnr(media.decode(path), b"".join(frames)) > 35

    # A late joiner can begin at any key frame.
    assert by_ffmpeg(path)[4 * len(frames[0]):] == \
        by_ffmpeg(save(packets[4:], tmp_path, codec))


@pytest.mark.parametrize("codec", VIDEO)
def test_quantisers(uml, frames, codec):
    def size(**values):
        return len(stream(encode(uml, frames, codec, {
            **(CONSTANT_QP if "Minimum" not in values else {}),
            **{f"{PREFIXES[codec]} {name.replace('_', '-')} QP Value": value
               for name, value in values.items()}})))

    coarse = size(I_Frame=31, P_Frame=31)
    assert coarse < size(I_Frame=4, P_Frame=31) < size(I_Frame=4, P_Frame=4)
    assert size(Minimum=31) < 1.2 * coarse < size(Minimum=1) / 3


def test_h263_is_baseline_unless_asked(uml, frames):
    def annex_f(controls):
        """PTYPE's twelfth bit, after 22 of start code and 8 of time."""
        return {packet.data[5] >> 6 & 1
                for packet in encode(uml, frames, "h263", controls)[1:]}

    assert annex_f({"Preset": 3}) == {0}
    assert annex_f({"H263 Advanced Prediction": 1}) == {1}


def test_h263_has_five_sizes(uml):
    assert uml.call(codings.sizes, "ENC", b"H263") == [
        [(128, 96), QCIF, (352, 288), (704, 576), (1408, 1152)],
        [(16, 4096, 2) * 2]]
    error, cause = uml.call(codings.refusal_of_size, 320, 240, b"H263")
    assert error == errno.EINVAL and "320x240" in cause


@pytest.mark.parametrize("asked, fitted", [
    ((16, 16), (128, 96)), ((4096, 94), (128, 96)), ((128, 96), (128, 96)),
    ((320, 240), (176, 144)), ((1408, 1152), (1408, 1152)),
    ((1920, 1080), (704, 576)), ((4096, 2304), (1408, 1152))])
def test_choosing_h263_leaves_one_of_its_sizes(uml, asked, fitted):
    def size(**client):
        return uml.call(codings.size_after_choosing, b"H263", *asked, **client)

    assert size(reading=True) == fitted
    assert size(controls={"Strict": 1}) == fitted
    assert size() == asked
    assert uml.call(codings.size_after_repeating, b"H263", *asked) == asked


@pytest.mark.parametrize("codec, longest", [("mpeg4", 4096), ("mpeg2", 4094)])
def test_the_longest_side_on_offer_is_coded(uml, tmp_path, codec, longest):
    coded = CODINGS[codec].fourcc
    assert uml.call(codings.sizes, "ENC", coded) == \
        [[(16, longest, 2) * 2]] * 2
    for asked, size in [((4096, 16), (longest, 16)),
                        ((16, 4096), (16, longest))]:
        assert uml.call(codings.size_after_choosing, coded, *asked) == size
        grey = [b"\x80" * (longest * 16 * 3 // 2)] * FRAMES
        packets = uml.call(codings.encode, grey, *size, coded)
        assert by_ffmpeg(save(packets, tmp_path, codec)) == b"".join(grey)


def test_mpeg4_four_vectors(uml, frames):
    without, by_partitions, with_four = (
        stream(encode(uml, frames, "mpeg4", controls)) for controls in
        ({"MPEG4 Four Vectors": 0}, {"Partitions": 1},
         {"MPEG4 Four Vectors": 1, "Partitions": 1}))
    assert without == by_partitions != with_four


# FFmpeg's numbers: MPEG-2's count down from Low, which is 10.
@pytest.mark.parametrize("codec, item, level", [("mpeg4", 7, 5),
                                                ("mpeg2", 3, 4)])
def test_level(uml, frames, tmp_path, codec, item, level):
    packets = encode(uml, frames, codec, {f"{PREFIXES[codec]} Level": item})
    assert media.probe(save(packets, tmp_path, codec))["level"] == level


def test_h263_goes_on_after_a_refusal(native_guest, kavc, tmp_path):
    path = samples.make(tmp_path, "h263")
    good = samples.pictures(path.read_bytes(), "h263")
    annex_i = samples.pictures(samples.make(
        tmp_path, "h263", "-c:v", "h263p", "-flags", "+aic", frames=2,
        name="aic").read_bytes(), "h263")
    result = native_guest.call(codings.decode, good + annex_i + good, b"H263")
    assert result.spoiled == [FRAMES + 1, FRAMES + 2]
    assert [frame.timestamp for frame in result.frames
            if frame.flags & v4l2.ERROR] == result.spoiled
    assert result.md5 == media.md5(in_process(kavc, path) * 2)
    assert "Annex I" in result.failure


def test_mpeg4_without_a_vol(uml, kavc, tmp_path):
    path = samples.make(tmp_path, "mpeg4")
    whole = samples.pictures(path.read_bytes(), "mpeg4")
    bare = [whole[0][whole[0].index(b"\0\0\1\xb6"):], *whole[1:]]
    result = uml.call(codings.decode, bare + whole, b"MPG4")
    assert result.md5 == media.md5(in_process(kavc, path))
    assert result.damage and not result.failure


# GStreamer sends codec_data like this.
@pytest.mark.parametrize("codec", ["mpeg4", "mpeg2"])
def test_headers_alone_give_no_frame(uml, tmp_path, codec):
    first, *rest = samples.pictures(
        samples.make(tmp_path, codec).read_bytes(), codec)
    cut = re.search(CODINGS[codec].start, first).start()
    result = uml.call(codings.decode, [first[:cut], first[cut:], *rest],
                      CODINGS[codec].fourcc)
    assert [frame.timestamp for frame in result.frames] == \
        [*range(2, FRAMES + 2)]


@pytest.mark.parametrize("codec, name, cause", [
    ("mpeg4", "advanced_simple_bvop.m4v", "B-VOP"),
    ("mpeg2", "profile422_480x270.m2v", "4:2:2")])
def test_other_profiles_fail_the_session(uml, codec, name, cause):
    data = samples.outside(codec, name).read_bytes()
    assert cause in uml.call(codings.failure_of, data, CODINGS[codec].fourcc)


# https://github.com/raspberrypi/firmware/issues/424
@pytest.mark.parametrize("path", [
    case for case in samples.all_outside("mpeg2", "*.m2v", ["sony-ct3"])
    if "422" not in case.id])
def test_mpeg2_in_fixed_chunks(uml, kavc, path):
    data = path.read_bytes()
    assert {uml.call(codings.decode, buffers, b"MPG2").md5 for buffers in (
        samples.pictures(data, "mpeg2"), samples.chunks(data, 81920),
        samples.chunks(data, 1000))} == {media.md5(kavc(
            "decode", path, "--software", "-o", "-", status=None).stdout)}


# https://github.com/xbmc/xbmc/pull/10644
@pytest.mark.parametrize("per_buffer", [1, 2])
def test_mpeg2_field_pictures(uml, per_buffer):
    fields = samples.pictures(samples.outside(
        "mpeg2", "field_pictures_simple.m2v").read_bytes(), "mpeg2")
    result = uml.call(codings.decode, [*map(b"".join, samples.chunks(
        fields, per_buffer))], b"MPG2")
    assert [(frame.field, frame.flags & v4l2.ERROR) for frame in
            result.frames] == [(v4l2.FIELD_INTERLACED_BT, 0)] * 30


# https://github.com/OtherCrashOverride/c2play/issues/20
def test_mpeg4_above_its_level(uml, kavc):
    path = samples.outside("mpeg4", "ffmpeg_packets_480x360.m4v")
    result = uml.call(codings.decode, [path.read_bytes()], b"MPG4")
    assert len(result.frames) == 249
    assert result.md5 == media.md5(in_process(kavc, path))
