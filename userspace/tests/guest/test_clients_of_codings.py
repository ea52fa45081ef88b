# SPDX-License-Identifier: GPL-2.0
"""v4l2-ctl, GStreamer and FFmpeg, on the formats beside H.264."""
import re

import pytest

from . import media, samples
from .programs import FFMPEG, GST_LAUNCH, each_release, full
from .samples import CODINGS, FRAMES, QCIF, by_ffmpeg, in_process

pytestmark = each_release

PARSERS = {"h263": "h263parse", "mpeg4": "mpeg4videoparse",
           "mpeg2": "mpegvideoparse", "jpeg": "jpegparse"}
# Unless GStreamer converts a padded frame, it keeps the padded size.
TO_FILE = """videoconvert ! video/x-raw,format=NV12 ! videoconvert ! \
    video/x-raw,format=I420 ! filesink location=out.yuv"""

ENCODERS = {
    "v4l2-ctl": """v4l2-ctl -d $KAVC_{jpeg}ENC \
        --set-fmt-video=pixelformat={fourcc} \
        --set-fmt-video-out=width=176,height=144,pixelformat=YU12 \
        --stream-out-mmap --stream-mmap --stream-from=in.yuv \
        --stream-to={stream}""",
    "gstreamer": GST_LAUNCH + """ filesrc location=in.yuv ! rawvideoparse \
        format=i420 width=176 height=144 framerate=30/1 ! v4l2{codec}enc ! \
        filesink location={stream}""",
    "ffmpeg": FFMPEG + """ -f rawvideo -s 176x144 -r 30 -i in.yuv \
        -c:v {codec}_v4l2m2m -b:v 2M -f {muxer} {stream}""",
}
DECODERS = {
    "v4l2-ctl": """v4l2-ctl -d $KAVC_{jpeg}DEC \
        --set-fmt-video-out=pixelformat={fourcc} \
        --set-fmt-video=pixelformat=YU12 --stream-out-mmap --stream-mmap \
        --stream-from={stream} --stream-to=out.yuv""",
    "gstreamer": GST_LAUNCH + """ filesrc location={stream} ! {parser} ! \
        v4l2{codec}dec ! """ + TO_FILE,
    "ffmpeg": FFMPEG + """ -c:v {codec}_v4l2m2m -i {stream} \
        -fps_mode passthrough -f rawvideo out.yuv""",
}
# The clients have no others.
ENCODINGS = [*(("v4l2-ctl", codec) for codec in CODINGS),
             *(("gstreamer", codec) for codec in ("h263", "mpeg4", "jpeg")),
             ("ffmpeg", "h263"), ("ffmpeg", "mpeg4")]
DECODINGS = [(client, codec) for client in DECODERS for codec in CODINGS
             if (client, codec) != ("ffmpeg", "jpeg")]


@pytest.fixture
def guest(boot, release):
    return boot("uml", clients=release)


def run(guest, command, codec, stream, folder, status=0):
    return guest.shell(command.format(
        jpeg="JPEG_" * (codec == "jpeg"), codec=codec, stream=stream,
        fourcc=CODINGS[codec].fourcc.decode(), muxer=CODINGS[codec].muxer,
        parser=PARSERS[codec]), folder, status)


def decode(guest, client, codec, stream, folder):
    run(guest, DECODERS[client], codec, stream, folder)
    return (folder / "out.yuv").read_bytes()


@pytest.mark.parametrize("client, codec", ENCODINGS)
def test_encode(guest, tmp_path, client, codec):
    media.ffmpeg(*media.pattern(*QCIF, FRAMES), tmp_path / "in.yuv")
    stream = tmp_path / f"out.{CODINGS[codec].extension}"
    run(guest, ENCODERS[client], codec, stream, tmp_path)
    assert media.psnr(media.decode(stream, "-v", "error", "-pix_fmt",
                                   "yuv420p"),
                      (tmp_path / "in.yuv").read_bytes()) > 30


@pytest.mark.parametrize("client, codec", DECODINGS)
def test_decode(guest, kavc, tmp_path, client, codec):
    options = {"mpeg2": ["-bf", 2], "jpeg": ["-pix_fmt", "yuvj420p"]}
    stream = samples.make(tmp_path, codec, *options.get(codec, ()),
                          size=QCIF if codec == "h263" else (184, 100))
    assert media.md5(decode(guest, client, codec, stream, tmp_path)) == \
        media.md5(in_process(kavc, stream))


# Among them are interlaced streams, and one whose size the parser gets wrong.
@pytest.mark.parametrize("client", ["gstreamer", full("ffmpeg")])
@pytest.mark.parametrize("path", [
    case for case in samples.all_outside("h263", "*.263") +
    samples.all_outside("mpeg4", "*.m4v") +
    samples.all_outside("mpeg2", "*.m2v", ["sony-ct3"])
    if not re.search("422|advanced", case.id)])
def test_outside_video(guest, kavc, tmp_path, client, path):
    command = DECODERS[client].replace(
        TO_FILE,
        "video/x-raw,format=I420 ! videocodectestsink location=out.yuv")
    run(guest, command, path.parent.name, path, tmp_path)
    assert media.md5((tmp_path / "out.yuv").read_bytes()) == media.md5(
        kavc("decode", path, "--software", "-o", "-", status=None).stdout)


def without_padding(frame, width, height):
    """GStreamer's I420 has an even height, and lines of whole words."""
    halves = (width + 1) // 2, (height + 1) // 2
    rows = []
    for plane, (length, lines) in enumerate([(width, height), halves, halves]):
        stride = length + -length % 4
        rows += [row[:length] for row in samples.chunks(frame, stride)[:lines]]
        frame = frame[stride * (lines if plane else 2 * halves[1]):]
    return b"".join(rows)


# https://github.com/raspberrypi/linux/issues/5142
@pytest.mark.parametrize("path", samples.all_outside(
    "jpeg", "*.jpg", ["cmyk_256x256", "odd_420_388x477"]))
def test_gstreamer_gives_a_jpeg_frame_or_an_error(guest, tmp_path, path):
    refused = "cmyk" in path.name
    run(guest, "timeout 100 " + DECODERS["gstreamer"], "jpeg", path, tmp_path,
        int(refused))
    if not refused:
        stream = media.probe(path)
        picture = without_padding((tmp_path / "out.yuv").read_bytes(),
                                  stream["width"], stream["height"])
        assert media.psnr(picture, by_ffmpeg(
            path, "-pix_fmt", "yuv420p", "-vf",
            "scale=in_range=pc:out_range=pc:flags=area")) > 40


def test_gstreamer_skips_a_refused_jpeg_frame(guest, kavc, tmp_path):
    stream = samples.make(tmp_path, "jpeg", "-pix_fmt", "yuvj420p", frames=1)
    good, expected = stream.read_bytes(), in_process(kavc, stream)
    twelve_bits = good.replace(b"\xff\xc0\0\x11\x08", b"\xff\xc1\0\x11\x0c")
    stream.write_bytes(good + twelve_bits + good)
    assert decode(guest, "gstreamer", "jpeg", stream, tmp_path) == expected * 2


@pytest.mark.parametrize("element, caps, width, height", [
    ("v4l2mpeg4enc", "", 640, 360),
    full("v4l2jpegenc", ",format=YUY2", 1280, 720),
    ("v4l2jpegenc", ",format=I420", 45, 27)])
def test_gstreamer_encodes_other_sizes(guest, tmp_path, element, caps, width,
                                       height):
    guest.shell(f"""{GST_LAUNCH} videotestsrc num-buffers=2 ! \
        video/x-raw,width={width},height={height}{caps} ! {element} ! \
        filesink location=out""", tmp_path)
    stream = media.probe(tmp_path / "out")
    assert (stream["width"], stream["height"]) == (width, height)


@pytest.mark.parametrize("codec, options", [
    ("mpeg4", "-bf 1"), ("mpeg2", "-pix_fmt yuv422p")])
def test_gstreamer_sends_other_profiles_elsewhere(guest, tmp_path, codec,
                                                  options):
    def is_chosen(stream):
        return f"v4l2{codec}dec0.GstPad:sink" in guest.shell(
            f"gst-launch-1.0 -v filesrc location={stream} ! decodebin ! "
            "fakesink", tmp_path, status=None).stdout

    assert is_chosen(samples.make(tmp_path, codec))
    assert not is_chosen(samples.make(tmp_path, codec, *options.split()))


def test_ffmpeg_ends_on_mpeg4_without_a_vol(guest, tmp_path):
    media.ffmpeg(*media.pattern(*QCIF, 30), "-c:v", "mpeg4",
                 tmp_path / "in.mp4")
    result = guest.shell(f"""timeout 100 {FFMPEG} -c:v mpeg4_v4l2m2m \
        -i in.mp4 -f rawvideo - | wc -c; echo ${{PIPESTATUS[0]}}""", tmp_path)
    assert result.stdout.split() in (["0", "0"], ["0", "1"], ["0", "69"])


@pytest.mark.parametrize("client", ["v4l2-ctl", "gstreamer"])
def test_a_size_that_h263_lacks_is_not_swapped(guest, tmp_path, client):
    (tmp_path / "in.yuv").write_bytes(bytes(320 * 240 * 3 // 2 * 3))
    (tmp_path / "out.263").touch()
    command = ENCODERS[client].replace("176", "320").replace("144", "240")
    result = guest.shell(command.format(jpeg="", fourcc="H263", codec="h263",
                                        stream="out.263"),
                         tmp_path, status=None)
    assert re.search("streamon error|ERROR", result.stderr)
    assert (tmp_path / "out.263").read_bytes() == b""


@pytest.mark.parametrize("size", [(320, 240), (1440, 96), (64, 48)])
def test_ffmpeg_fails_at_a_size_that_h263_lacks(guest, tmp_path, size):
    result = guest.shell(f"""timeout 100 {FFMPEG} \
        {" ".join(media.pattern(*size, 3))} -c:v h263_v4l2m2m out.263""",
                         tmp_path, status=None)
    assert result.returncode not in (0, 124)
