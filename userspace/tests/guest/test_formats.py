# SPDX-License-Identifier: GPL-2.0
"""Every raw format through the nodes, with unmodified clients."""
import pytest
from cli_support import ffmpeg_frames, probe
from raw_formats import (FORMATS, PLANAR, RGB, colours, frames_in, from_yu12,
                         shown)

from . import media

# Whole macroblocks across, since v4l2-ctl and GStreamer keep a decoder's
# padding; for the encoder, neither that nor whole vectors.
SIZE, DECODED_SIZE, COUNT = (104, 50), (96, 48), 3
# The node's defaults, but for a constant QP.
CONTROLS = ("frame_level_rate_control_enable=0,h264_i_frame_qp_value=4,"
            "h264_p_frame_qp_value=4")
OPTIONS = "--preset fast --low-delay --gop 60 --qp 4 --size %dx%d" % SIZE
GSTREAMER = {"YU12": "I420", "YV12": "YV12", "NV12": "NV12", "NV21": "NV21",
             "YUYV": "YUY2", "UYVY": "UYVY", "GREY": "GRAY8", "RGB3": "RGB",
             "BGR3": "BGR", "XR24": "BGRx", "AR24": "BGRA", "BX24": "xRGB",
             "BA24": "ARGB", "XB24": "RGBx", "AB24": "RGBA", "RX24": "xBGR",
             "RA24": "ABGR"}
# FFmpeg has no other FourCC for one buffer.
FFMPEG = "YU12", "NV12", "YUYV", "UYVY", "GREY", "RGB3", "BGR3", "BGR4", "RGB4"
# In dB. Halving the chroma alone leaves about 39.
FAITHFUL_RGB = 36


@pytest.fixture(params=["multiplanar",
                        pytest.param("single-planar", marks=pytest.mark.full)])
def either_api(request, boot):
    return boot("uml", *["multiplanar=0"] * (request.param != "multiplanar"))


@pytest.fixture
def in_process(kavc):
    def run(fourcc, *options):
        return kavc("encode", "-", "-o", "-", "--software", "--format", fourcc,
                    *OPTIONS.split(), *options,
                    input=frames_in(fourcc, SIZE, COUNT)).stdout
    return run


def encode(guest, folder, fourcc, command):
    (folder / "in.raw").write_bytes(frames_in(fourcc, SIZE, COUNT))
    guest.shell(command, folder)
    return (folder / "out.264").read_bytes()


def v4l2_ctl_encode(guest, folder, fourcc, colour):
    return encode(guest, folder, fourcc, f"""v4l2-ctl -d $KAVC_ENC \
        --set-fmt-video=pixelformat=H264 --set-fmt-video-out=\
width={SIZE[0]},height={SIZE[1]},pixelformat={fourcc},{colour} \
        --set-output-parm=30 -c {CONTROLS} --stream-out-mmap --stream-mmap \
        --stream-from=in.raw --stream-to=out.264""")


def assert_faithful(stream, fourcc, in_process):
    """For clients that choose the colour and the rate themselves."""
    if fourcc in RGB:
        assert media.psnr(shown(stream), colours(SIZE, COUNT)) > FAITHFUL_RGB
    else:
        assert media.psnr(ffmpeg_frames(stream),
                          ffmpeg_frames(in_process(fourcc))) > 42


@pytest.mark.parametrize("fourcc", FORMATS)
def test_v4l2_ctl_encodes(either_api, in_process, tmp_path, fourcc):
    colour = "colorspace=rec709,ycbcr=709,quantization=lim-range"
    assert v4l2_ctl_encode(either_api, tmp_path, fourcc, colour) == in_process(
        fourcc, "--colour", "bt709")


@pytest.mark.parametrize("ycbcr, matrix, name", [("601", "smpte170m", "bt601"),
                                                 ("709", "bt709", "bt709")])
@pytest.mark.parametrize("quantization, span", [("lim-range", "tv"),
                                                ("full-range", "pc")])
def test_the_format_chooses_matrix_and_range(either_api, in_process, tmp_path,
                                             ycbcr, matrix, name, quantization,
                                             span):
    stream = v4l2_ctl_encode(either_api, tmp_path, "RGB3", "colorspace=srgb,"
                             f"ycbcr={ycbcr},quantization={quantization}")
    assert probe(stream, "stream=color_range,color_space") == [span, matrix]
    assert media.psnr(shown(stream), colours(SIZE, COUNT)) > FAITHFUL_RGB
    assert ffmpeg_frames(stream) == ffmpeg_frames(in_process(
        "RGB3", "--colour", name, *["--full-range"] * (span == "pc")))


@pytest.mark.parametrize("colour", ["colorspace=default", "colorspace=jpeg",
                                    "colorspace=bt2020", "ycbcr=smpte240m"])
def test_rgb_is_tagged_truly_whatever_is_asked(uml, tmp_path, colour):
    stream = v4l2_ctl_encode(uml, tmp_path, "XR24", colour)
    assert probe(stream, "stream=color_space") in (["smpte170m"], ["bt709"])
    assert media.psnr(shown(stream), colours(SIZE, COUNT)) > FAITHFUL_RGB


def few_unless_full(fourccs, *few):
    return pytest.mark.parametrize("fourcc", [
        pytest.param(fourcc, marks=() if fourcc in few else pytest.mark.full)
        for fourcc in fourccs])


@few_unless_full(GSTREAMER, "NV21", "YUYV", "XR24")
def test_gstreamer_encodes(either_api, in_process, tmp_path, fourcc):
    stream = encode(either_api, tmp_path, fourcc, f"""gst-launch-1.0 -q \
        filesrc location=in.raw ! rawvideoparse width={SIZE[0]} \
        height={SIZE[1]} format={GSTREAMER[fourcc].lower()} framerate=30/1 ! \
        v4l2h264enc extra-controls=c,{CONTROLS} ! video/x-h264,profile=high ! \
        filesink location=out.264""")
    assert_faithful(stream, fourcc, in_process)


@few_unless_full(FFMPEG, "UYVY", "RGB3", "BGR4")
def test_ffmpeg_encodes(either_api, in_process, tmp_path, fourcc):
    stream = encode(either_api, tmp_path, fourcc, f"""ffmpeg -nostdin \
        -v warning -f rawvideo -s {SIZE[0]}x{SIZE[1]} -r 30 \
        -pix_fmt {FORMATS[fourcc]} -i in.raw -c:v h264_v4l2m2m -b:v 5M \
        -qmin 2 -qmax 4 out.264""")
    assert_faithful(stream, fourcc, in_process)


DECODERS = {
    "v4l2-ctl": """v4l2-ctl -d $KAVC_DEC --set-fmt-video-out=pixelformat=H264 \
        --set-fmt-video=pixelformat={fourcc} --stream-out-mmap --stream-mmap \
        --stream-from=in.264 --stream-to=out.raw""",
    "gstreamer": """gst-launch-1.0 -q filesrc location=in.264 ! h264parse ! \
        v4l2h264dec ! video/x-raw,format={name} ! filesink location=out.raw""",
}


@pytest.mark.parametrize("client", DECODERS)
@pytest.mark.parametrize("fourcc", PLANAR)
def test_decoding_is_exact(either_api, kavc, tmp_path, client, fourcc):
    stream = kavc("encode", "-", "-o", "-", "--software", "--size",
                  "%dx%d" % DECODED_SIZE,
                  input=frames_in("YU12", DECODED_SIZE, COUNT)).stdout
    (tmp_path / "in.264").write_bytes(stream)
    either_api.shell(DECODERS[client].format(
        fourcc=fourcc, name=GSTREAMER[fourcc]), tmp_path)
    assert (tmp_path / "out.raw").read_bytes() == from_yu12(
        ffmpeg_frames(stream), DECODED_SIZE, fourcc)
