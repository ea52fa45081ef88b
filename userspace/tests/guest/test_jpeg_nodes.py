# SPDX-License-Identifier: GPL-2.0
"""The JPEG nodes, with the faults that people have met on others."""
import subprocess

import pytest

from . import codings, exporters, media, raspberry_pi, samples, v4l2
from .machine import at_full_level
from .samples import QCIF, by_ffmpeg, in_process

ALWAYS = [b"YU12", b"YV12", b"NV12", b"NV21", b"GREY"]
ERROR = v4l2.ERROR
FULL_RANGE = {"colorspace": raspberry_pi.JPEG}


def make(folder, pix_fmt="yuvj420p", size=QCIF, *options):
    """Returns one picture."""
    return samples.make(folder, "jpeg", "-pix_fmt", pix_fmt, *options,
                        size=size, frames=1, name=f"{pix_fmt}-{size[0]}")


def unsupported(picture):
    """Arithmetic coding has a frame marker of its own."""
    return picture.replace(b"\xff\xc0\0\x11", b"\xff\xc9\0\x11")


def md5s(result):
    return [frame.md5 for frame in result.frames]


def errors(result):
    return [bool(frame.flags & ERROR) for frame in result.frames]


@pytest.mark.parametrize("pix_fmt, fourcc, reference, further", [
    ("yuvj420p", "YU12", "yuvj420p", []), ("yuvj420p", "GREY", "gray", []),
    ("yuvj422p", "422P", "yuvj422p", [b"YUYV", b"422P", b"NV16"]),
    ("yuvj422p", "NV16", None, [b"YUYV", b"422P", b"NV16"]),
    ("yuvj444p", "NV24", None, [b"NV24"])])
def test_chroma_as_coded_at_an_odd_size(uml, kavc, tmp_path, pix_fmt, fourcc,
                                        reference, further):
    path = make(tmp_path, pix_fmt, (45, 27))
    result = uml.call(codings.decode, [path.read_bytes()], b"JPEG",
                      pixelformat=fourcc.encode())
    expected = in_process(kavc, path, fourcc)
    assert md5s(result) == [media.md5(expected)]
    assert result.frames[0].size == (45, 27)
    assert sorted(result.offered) == sorted(ALWAYS + further)
    if reference:
        assert media.psnr(expected, by_ffmpeg(path)[:len(expected)]) > 50


def test_yuyv_of_an_odd_width(uml, kavc, tmp_path):
    path = make(tmp_path, "yuvj422p", (45, 27))
    ((picture, _, _),), _, _ = uml.call(codings.decode_blindly,
                                        [path.read_bytes()], 45, 27, b"YUYV")
    luma = b"".join(row[:90:2] for row in samples.chunks(picture, 92))
    assert luma + picture[1::4] + picture[3::4] == in_process(
        kavc, path, "422P")


def test_source_changes(native_guest, kavc, tmp_path):
    paths = [make(tmp_path, "yuvj422p"), make(tmp_path),
             make(tmp_path, size=(1, 1)), make(tmp_path, "yuvj444p")]
    result = native_guest.call(
        codings.decode, [path.read_bytes() for path in paths], b"MJPG",
        pixelformat=b"422P")
    assert md5s(result) == [
        media.md5(in_process(kavc, path, fourcc))
        for path, fourcc in zip(paths, ["422P"] + ["YU12"] * 3)]


@pytest.mark.parametrize("subscribed", [False, True])
def test_client_that_sets_the_format(native_guest, kavc, tmp_path, subscribed):
    path = make(tmp_path, "yuvj422p", (46, 27))
    results, events, _ = native_guest.call(
        codings.decode_blindly, [path.read_bytes()] * 2, 46, 27, b"YUYV",
        subscribed)
    assert results == [(in_process(kavc, path, "YUYV"), 0, 0)] * 2
    assert events == []


@pytest.mark.parametrize("has_buffers", [False, True])
def test_header_during_set_up(uml, kavc, tmp_path, has_buffers):
    path = make(tmp_path)
    size, picture = uml.call(codings.decode_during_set_up, path.read_bytes(),
                             has_buffers)
    assert picture == in_process(kavc, path)
    assert size == (640, 480) or not has_buffers


@pytest.mark.parametrize("pix_fmt, size, cause", [
    ("yuvj422p", (178, 144), "178x144 does not fit CAPTURE's 176x144"),
    ("yuvj420p", QCIF, "chroma of CAPTURE's 422P")])
def test_picture_that_its_format_cannot_hold(uml, kavc, tmp_path, pix_fmt,
                                             size, cause):
    smaller = make(tmp_path, "yuvj422p", (64, 48))
    results, _, failure = uml.call(codings.decode_blindly, [
        make(tmp_path, pix_fmt, size).read_bytes(), smaller.read_bytes()],
        *QCIF, b"422P")
    assert results == [(None, 0, ERROR),
                       (in_process(kavc, smaller, "422P"), 0, 0)]
    assert cause in failure


def test_every_buffer_is_answered(native_guest, kavc, tmp_path):
    path = make(tmp_path)
    good = path.read_bytes()
    buffers = [unsupported(good), good, b"no picture", good[:30],
               unsupported(good), good]
    lost, exact = (None, ERROR, ERROR), (in_process(kavc, path), 0, 0)
    results, _, failure = native_guest.call(codings.decode_blindly, buffers,
                                            *QCIF)
    assert results == [lost, exact, lost, lost, lost, exact]
    assert "arithmetic" in failure

    # The first comes before there is a CAPTURE queue to tell.
    result = native_guest.call(codings.decode, buffers, b"JPEG")
    assert result.spoiled == [1, 3, 4, 5]
    assert [frame.timestamp for frame in result.frames] == [2, 3, 4, 5, 6]
    assert errors(result) == [False, True, True, True, False]


def test_stream_of_nothing_but_refusals_fails_at_its_end(uml, tmp_path):
    data = unsupported(make(tmp_path).read_bytes())
    assert "arithmetic" in uml.call(codings.failure_of, data, b"JPEG")


def test_limit_costs_only_its_picture(boot, tmp_path):
    buffers = [make(tmp_path, size=(width, 16)).read_bytes()
               for width in (322, 320)]
    result = boot("uml", "max_side=320").call(codings.decode, buffers, b"JPEG")
    assert (result.spoiled, errors(result)) == ([1], [False])
    assert "max_side=320" in result.failure


def test_byte_stream(uml, kavc, tmp_path):
    path = samples.make(tmp_path, "jpeg")
    controls = {"Byte Stream": 1}
    result = uml.call(codings.decode, samples.chunks(path.read_bytes(), 1000),
                      b"MJPG", controls=controls)
    assert result.md5 == media.md5(in_process(kavc, path))
    assert "arithmetic" in uml.call(
        codings.failure_of, unsupported(path.read_bytes()), b"MJPG", controls)


def test_quirks_and_strict_mode(uml, kavc, tmp_path):
    path = make(tmp_path, "yuvj444p", (45, 27))
    result = uml.call(codings.decode, [path.read_bytes()] * 3, b"JPEG",
                      pixelformat=b"NV24", controls={
                          "Stride Alignment": 11, "Height Alignment": 25,
                          "Error Buffer": 2, "Latency ms": 5, "Strict": 1})
    assert md5s(result) == [media.md5(in_process(kavc, path, "NV24"))] * 3
    assert errors(result) == [False, True, False]


# https://github.com/pikvm/ustreamer/pull/230
def test_frames_that_are_cut_short(native_guest, kavc, tmp_path):
    path = make(tmp_path, "yuvj422p")
    whole = path.read_bytes()
    results, _, _ = native_guest.call(
        codings.decode_blindly, [whole[:len(whole) // 2], whole] * 3, *QCIF)
    assert [flag for _, _, flag in results] == [ERROR, 0] * 3
    assert {picture for picture, _, _ in results[1::2]} == \
        {in_process(kavc, path)}


# https://github.com/intel/libyami/issues/832
# https://github.com/image-rs/jpeg-decoder/pull/147
def test_odd_endings(uml, kavc, tmp_path):
    path = make(tmp_path)
    body = path.read_bytes()[:-2]
    endings = b"\xff\xd9\xff\xd9", b"\xff\xff\xff\xd9", b"\xff\xd9" + bytes(99)
    result = uml.call(codings.decode, [body + end for end in endings], b"MJPG")
    assert md5s(result) == [media.md5(in_process(kavc, path))] * 3
    assert not any(errors(result))


# https://github.com/raspberrypi/userland/issues/668
@pytest.mark.parametrize("name", ["960x720", *at_full_level("padded")])
def test_webcam_after_custom_tables(uml, kavc, tmp_path, name):
    webcam = samples.outside("jpeg", f"webcam_no_dht_{name}.jpg")
    custom = make(tmp_path, "yuvj422p", QCIF, "-huffman", "optimal")
    result = uml.call(codings.decode,
                      [custom.read_bytes(), webcam.read_bytes()],
                      b"MJPG", pixelformat=b"422P")
    expected = in_process(kavc, webcam, "422P")
    assert md5s(result)[1:] == [media.md5(expected)]
    assert media.psnr(expected, by_ffmpeg(webcam)) > 55


# https://github.com/xbmc/xbmc/issues/20017
@pytest.mark.parametrize("name", [
    "grey_193x151", *at_full_level("fujifilm_422_restart",
                                   "nikon_444_restart")])
@pytest.mark.parametrize("fourcc", [b"YU12", b"NV12"])
def test_conversion_to_420(uml, name, fourcc):
    path = samples.outside("jpeg", f"{name}.jpg")
    stream = media.probe(path)
    ((picture, _, _),), _, _ = uml.call(
        codings.decode_blindly, [path.read_bytes()], stream["width"],
        stream["height"], fourcc)
    expected = by_ffmpeg(path, "-pix_fmt", "yuv420p", "-vf",
                         "scale=in_range=pc:out_range=pc:flags=area")
    luma = stream["width"] * stream["height"]
    if fourcc == b"NV12":
        picture = picture[:luma] + picture[luma::2] + picture[luma + 1::2]
    assert media.psnr(picture[:luma], expected[:luma]) > 52
    assert media.psnr(picture[luma:], expected[luma:]) > 45


# https://github.com/rockchip-linux/mpp/issues/854
def test_no_green_band_at_1080p(uml, tmp_path):
    path = make(tmp_path, size=(1920, 1080))
    ((picture, _, _),), _, _ = uml.call(codings.decode_blindly,
                                        [path.read_bytes()], 1920, 1080)
    expected = by_ffmpeg(path)
    assert len(picture) == len(expected)
    for row in 0, 539, 540, 1079:
        span = slice(1920 * 1080 + row * 960, 1920 * 1080 + (row + 1) * 960)
        assert media.psnr(picture[span], expected[span]) > 50


# https://github.com/raspberrypi/linux/issues/4669
def test_1080_lines_from_an_exact_dma_buf(native_guest, tmp_path):
    frame = media.ffmpeg(*media.pattern(1920, 1080, 1), "-f", "rawvideo", "-")
    packet, = native_guest.call(codings.encode, [frame], 1920, 1080, b"JPEG",
                                exporter=exporters.heap, **FULL_RANGE)
    (tmp_path / "out.jpg").write_bytes(packet.data)
    assert media.psnr(media.decode(tmp_path / "out.jpg"), frame) > 35


def test_encoder_controls(uml, tmp_path):
    frame = media.ffmpeg(*media.pattern(*QCIF, 1), "-f", "rawvideo", "-")

    def encode(controls, **fields):
        packet, = uml.call(codings.encode, [frame], *QCIF, b"JPEG",
                           controls={"Compression Quality": 75, **controls},
                           **fields)
        assert packet.flags & v4l2.KEYFRAME
        (tmp_path / "out.jpg").write_bytes(packet.data)
        return packet.data, media.decode(tmp_path / "out.jpg")

    plain, picture = encode({}, **FULL_RANGE)
    optimised = encode({"Optimise Huffman Tables": 1}, **FULL_RANGE)
    assert len(optimised[0]) < len(plain) and optimised[1] == picture
    restarted = encode({"Restart Interval": 7}, **FULL_RANGE)
    assert b"\xff\xdd\0\4\0\7" in restarted[0] and restarted[1] == picture
    finest = encode({"Compression Quality": 100}, **FULL_RANGE)[1]
    assert media.psnr(finest, frame) > 50 > media.psnr(picture, frame) > 30

    # Unless a client says otherwise, YCbCr is limited range, and JPEG is not.
    expanded = subprocess.check_output(
        ["ffmpeg", "-v", "error", *media.pattern(*QCIF, 1), "-pix_fmt",
         "yuvj420p", "-f", "rawvideo", "-"])
    assert media.psnr(encode({"Compression Quality": 100})[1], expanded) > 45


def test_encoder_finishes_both_buffers_at_once(uml):
    assert all(uml.call(codings.first_results, bytes(1280 * 1080), 1280, 720))


def test_sizes(uml):
    assert uml.call(codings.sizes, "DEC", b"MJPG") == [[(1, 8192, 1) * 2]] * 2
