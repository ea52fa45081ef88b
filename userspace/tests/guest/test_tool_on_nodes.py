# SPDX-License-Identifier: GPL-2.0
"""The tool gives the same bytes through a node as in the process."""
import subprocess

import pytest
from raw_formats import FORMATS, PLANAR, frames_in

from . import media, samples

RAW_SIZE = 86, 50
RAW = "--size %dx%d --fps 30000/1001" % RAW_SIZE
OPTIONS = [
    "--qp 0",
    "--qp 51 --gop 1",
    "--qp 26 --preset fast --low-delay --tune psnr --gop 5",
    "--bitrate 300000",
    "--qp 30 --refs 4 --partitions all --range 32",
    "--qp 30 --partitions 4x4 --cpu scalar --threads 1",
]
# Every other option is in one of these.
MORE_OPTIONS = [
    "",
    "--preset fastest --crf 0",
    "--preset slow --crf 51 --level 4.1",
    "--preset slow --low-delay --profile main --level 1b",
    "--profile baseline --aud --no-repeat-headers --gop 9",
    "--no-cabac --no-8x8 --no-weighted --no-scene-cuts",
    "--bframes 16 --lookahead 60 --key-frames 5,6,30",
    "--bframes 0 --lookahead 3 --colour bt709 --full-range",
    "--crf 18 --max-bitrate 90k --vbv 33333",
    "--bitrate 100k --qp-min 30 --qp-max 34",
    "--bitrate 200k --max-bitrate 300k --bitrate-at 0:150k,7:40k,8:60k,30:1M",
    "--bitrate 200k --cbr --vbv 50k --bitrate-at 20:50k --low-delay",
    "--bitrate 30k --cbr --qp-max 30 --frame-skip",
    "--slice-mbs 7 --intra-refresh 5",
    "--slice-bytes 150",
    "--slice-bytes 150 --slice-mbs 11",
]
OTHER_CODECS = [
    "h263", "h263 --qp 7 --partitions all --gop 4",
    "h263 --bitrate 90k --cbr --qp-min 3 --qp-max 20",
    "mpeg4", "mpeg4 --crf 31 --partitions 16x16 --level 3",
    "mpeg4 --qp 1 --partitions 8x8 --no-repeat-headers --key-frames 2",
    "mpeg2", "mpeg2 --crf 13 --bframes 1 --level high --colour bt709",
    "mpeg2 --bitrate 200k --bitrate-at 3:90k --low-delay",
    "jpeg", "jpeg --quality 31 --huffman optimised --restart-interval 5",
    "jpeg --bitrate 300k --fps 10", "jpeg --bitrate 900k --cbr --full-range",
]


def assert_same(guest, kavc, folder, node, arguments, name):
    guest.shell(f"kavc {arguments} --device {node} -o node-{name}", folder)
    kavc(*arguments.split(), "--software", "-o", name, cwd=folder)
    assert media.md5((folder / f"node-{name}").read_bytes()) == \
        media.md5((folder / name).read_bytes())


@pytest.mark.parametrize("options", OPTIONS)
def test_encode(guest, kavc, clips, tmp_path, options):
    assert_same(guest, kavc, tmp_path, "$KAVC_ENC",
                f"encode {clips.y4m} {options}", "out.264")


@pytest.mark.parametrize("options", MORE_OPTIONS)
def test_encode_options(native_guest, kavc, clips, tmp_path, options):
    assert_same(native_guest, kavc, tmp_path, "$KAVC_ENC",
                f"encode {clips.eventful} {options}", "out.264")


def node_of(codec, role):
    return f"$KAVC_{'JPEG_' * codec.startswith('jpeg')}{role}"


@pytest.mark.parametrize("options", OTHER_CODECS)
def test_encode_other_codecs(uml, kavc, tmp_path, options):
    media.ffmpeg(*media.pattern(*samples.QCIF, samples.FRAMES), "-vf",
                 "setsar=12/11", tmp_path / "in.y4m")
    assert_same(uml, kavc, tmp_path, node_of(options, "ENC"),
                f"encode in.y4m --codec {options}", "out")


@pytest.mark.parametrize("codec, pix_fmt", [
    *((codec, "yuv420p") for codec in samples.VIDEO), ("jpeg", "yuvj420p"),
    ("jpeg", "yuvj422p"), ("jpeg", "yuvj444p")])
def test_decode_other_codecs(uml, kavc, tmp_path, codec, pix_fmt):
    path = samples.make(tmp_path, codec, "-pix_fmt", pix_fmt,
                        size=samples.QCIF if codec == "h263" else (45, 27))
    assert_same(uml, kavc, tmp_path, node_of(codec, "DEC"), f"decode {path}",
                "out.y4m")


def test_jpeg_of_changing_chroma_and_odd_size(uml, kavc, tmp_path):
    (tmp_path / "all.mjpeg").write_bytes(b"".join(
        samples.make(tmp_path, "jpeg", "-pix_fmt", f"yuvj{chroma}p", frames=2,
                     size=(45, 27)).read_bytes()
        for chroma in (420, 444, 422)))
    assert_same(uml, kavc, tmp_path, "$KAVC_JPEG_DEC", "decode all.mjpeg",
                "out.yuv")
    assert_same(uml, kavc, tmp_path, "$KAVC_JPEG_ENC", "encode in.mjpeg",
                "out.mjpeg")


def test_node_is_chosen_by_codec(uml, clips, tmp_path):
    result = uml.shell(f"""
        echo $KAVC_JPEG_ENC $KAVC_JPEG_DEC
        kavc encode {clips.y4m} -o out.mjpeg
        kavc decode out.mjpeg --null
        kavc devices
        ! kavc decode out.mjpeg --null --device $KAVC_DEC""", tmp_path)
    encoder, decoder = result.stdout.split()[:2]
    assert f"{encoder}: JPEG encoder" in result.stdout
    assert f"{decoder}: JPEG decoder" in result.stdout
    for text in encoder, decoder, "is not the JPEG decoder":
        assert text in result.stderr


def test_encode_from_a_pipe(uml, kavc, clips, tmp_path):
    options = "--bitrate 30k --cbr --qp-max 30 --frame-skip"
    summary = uml.shell(f"cat {clips.eventful} | kavc encode - -o node.264 "
                        f"--device $KAVC_ENC {options}", tmp_path).stderr
    result = kavc("encode", clips.eventful, "-o", "-", "--software",
                  *options.split())
    assert (tmp_path / "node.264").read_bytes() == result.stdout
    assert summary.endswith(" skipped\n")
    assert summary.split()[-2] == result.stderr.split()[-2]


def assert_same_from_raw(guest, kavc, folder, fourcc, options=""):
    (folder / "in.raw").write_bytes(frames_in(fourcc, RAW_SIZE, 3))
    assert_same(guest, kavc, folder, "$KAVC_ENC",
                f"encode in.raw {RAW} --format {fourcc} {options}", "out.264")


@pytest.mark.parametrize("fourcc", FORMATS)
def test_encode_raw(uml, kavc, tmp_path, fourcc):
    assert_same_from_raw(uml, kavc, tmp_path, fourcc)


@pytest.mark.parametrize("options", ["--full-range", "--colour pal",
                                     "--colour bt709",
                                     "--colour bt709 --full-range"])
def test_encode_rgb(uml, kavc, tmp_path, options):
    assert_same_from_raw(uml, kavc, tmp_path, "BGR3", options)


@pytest.mark.parametrize("fourcc", PLANAR)
def test_decode_raw(uml, kavc, clips, tmp_path, fourcc):
    assert_same(uml, kavc, tmp_path, "$KAVC_DEC",
                f"decode {clips.resizing} --format {fourcc}", "out.raw")


def test_devices_lists_every_format(uml, tmp_path):
    for node, side, wanted in (("$KAVC_ENC", "takes", FORMATS),
                               ("$KAVC_DEC", "gives", PLANAR)):
        listing = uml.shell(f"kavc devices --device {node}", tmp_path).stdout
        line, = (line for line in listing.splitlines()
                 if line.startswith(f"  {side} "))
        assert set(line.partition(",")[0].split()[1:]) == set(wanted)


@pytest.mark.parametrize("parameters", [
    ("stride_alignment=7", "height_alignment=14", "min_buffers=9",
     "latency_ms=3"),
    pytest.param(("stride_alignment=1024", "height_alignment=64",
                  "min_buffers=32", "multiplanar=0"), marks=pytest.mark.full),
    pytest.param(("multi_buffer=2", "strict=1"), marks=pytest.mark.full),
], ids=" ".join)
def test_an_awkward_node(boot, kavc, clips, tmp_path, parameters):
    guest = boot("uml", *parameters)
    for fourcc in *PLANAR, "UYVY", "GREY", "RGB3", "XR24":
        assert_same_from_raw(guest, kavc, tmp_path, fourcc)
    for options in "--key-frames 5,30", "--bitrate 1M --bitrate-at 2:50k,9:1M":
        assert_same(guest, kavc, tmp_path, "$KAVC_ENC",
                    f"encode {clips.eventful} {options}", "out.264")
    for fourcc in PLANAR:
        assert_same(guest, kavc, tmp_path, "$KAVC_DEC",
                    f"decode {clips.resizing} --format {fourcc}", "out.raw")


@pytest.mark.parametrize("size", ["16x16", "854x480", "2304x4096"])
def test_encode_sizes(native_guest, kavc, tmp_path, size):
    media.ffmpeg("-f", "lavfi", "-i", f"testsrc2=size={size}", "-frames:v", 2,
                 tmp_path / "in.y4m")
    assert_same(native_guest, kavc, tmp_path, "$KAVC_ENC", "encode in.y4m",
                "out.264")


@pytest.mark.parametrize("clip", ["high", "tagged", "bottom_field_first"])
def test_decode(guest, kavc, clips, tmp_path, clip):
    assert_same(guest, kavc, tmp_path, "$KAVC_DEC",
                f"decode {getattr(clips, clip)}", "out.y4m")


def test_decode_across_sizes(guest, kavc, clips, tmp_path):
    assert_same(guest, kavc, tmp_path, "$KAVC_DEC", f"decode {clips.resizing}",
                "out.yuv")


@pytest.mark.parametrize("parameters", [("multiplanar=0",),
                                        ("cpu=scalar", "threads=4")],
                         ids=" ".join)
def test_other_module_parameters(boot, kavc, clips, tmp_path, parameters):
    guest = boot("uml", *parameters)
    assert_same(guest, kavc, tmp_path, "$KAVC_ENC", f"encode {clips.y4m}",
                "out.264")
    assert_same(guest, kavc, tmp_path, "$KAVC_DEC", f"decode {clips.resizing}",
                "out.yuv")


def test_unsupported_stream_is_named(uml, clips, tmp_path):
    command = f"kavc decode {clips.ten_bit} -o out.yuv"
    message = uml.shell(f"{command} --device $KAVC_DEC", tmp_path, 1).stderr
    assert "High 10" in message and message.count("\n") == 1
    assert not (tmp_path / "out.yuv").exists()


def test_damage_gives_status_3(uml, clips, tmp_path):
    (tmp_path / "cut.264").write_bytes(clips.baseline.read_bytes()[:-100])
    uml.shell("kavc decode cut.264 --device $KAVC_DEC -o out.yuv", tmp_path, 3)
    assert (tmp_path / "out.yuv").stat().st_size == \
        media.FRAMES * media.FRAME_SIZE


def test_input_without_a_header_fails(uml, clips, tmp_path):
    (tmp_path / "junk.264").write_bytes(b"\xff" * 5000)
    result = uml.shell("kavc decode junk.264 --device $KAVC_DEC --null",
                       tmp_path, 1)
    assert result.stderr.count("\n") == 1


@pytest.mark.parametrize("name, options", [
    ("out.mp4", "--bframes 3 --gop 20"), ("out.ts", "--bframes 16"),
    ("out.mkv", "--bitrate 30k --cbr --qp-max 30 --frame-skip")])
def test_containers(uml, kavc, clips, tmp_path, name, options):
    assert_same(uml, kavc, tmp_path, "$KAVC_ENC",
                f"encode {clips.eventful} {options}", name)
    assert_same(uml, kavc, tmp_path, "$KAVC_DEC", f"decode {name}", "out.y4m")
    assert_same(uml, kavc, tmp_path, "$KAVC_ENC", f"encode {name}", "out.264")


def test_frames_that_an_edit_cuts(uml, kavc, clips, tmp_path):
    kavc("encode", clips.y4m, "-o", "whole.mp4", "--fps", 10, cwd=tmp_path)
    subprocess.run("ffmpeg -v error -ss 0.45 -i whole.mp4 -c copy cut.mp4"
                   .split(), cwd=tmp_path, check=True)
    assert_same(uml, kavc, tmp_path, "$KAVC_DEC", "decode cut.mp4", "out.yuv")
    whole = kavc("decode", "whole.mp4", "-o", "-", cwd=tmp_path).stdout
    cut = (tmp_path / "out.yuv").read_bytes()
    assert whole.endswith(cut) and len(cut) < len(whole)


def test_psnr(uml, kavc, clips, tmp_path):
    arguments = f"encode {clips.eventful} -o /dev/null --psnr --quiet"
    assert uml.shell(f"kavc {arguments} --device $KAVC_ENC",
                     tmp_path).stderr == kavc(*arguments.split()).stderr


@pytest.mark.parametrize("command, name", [("encode", "out.mp4"),
                                           ("decode", "out.yuv")])
def test_interrupt_while_waiting_for_input(uml, kavc, clips, tmp_path, command,
                                           name):
    kavc("encode", clips.y4m, "-o", "in.264", "--low-delay", cwd=tmp_path)
    source = clips.y4m if command == "encode" else "in.264"
    uml.shell(f"""mkfifo /dev/shm/{command}
        exec 3<>/dev/shm/{command}
        env --default-signal kavc {command} - -o node-{name} <&3 &
        # Once the tool has read the last byte, it has used the rest.
        for part in 'head -c -1' 'tail -c 1'; do
            $part {source} >&3
            while read -t 0 -u 3; do sleep 0.1; done
        done
        kill -INT $!
        wait $!""", tmp_path, status=130)
    kavc(command, source, "-o", name, cwd=tmp_path)
    assert (tmp_path / f"node-{name}").read_bytes() == \
        (tmp_path / name).read_bytes()


@pytest.mark.parametrize("group, remedy", [
    ("root", "sudo chgrp video /dev/video"),
    ("video", "sudo usermod -aG video nobody")])
def test_forbidden_node(uml, tmp_path, group, remedy):
    result = uml.shell(f"""install "$(command -v kavc)" /dev/shm/tool
        trap 'chgrp root $KAVC_ENC; chmod 600 $KAVC_ENC' EXIT
        chgrp {group} $KAVC_ENC
        chmod 660 $KAVC_ENC
        tool='setpriv --reuid nobody --regid nogroup --clear-groups
              /dev/shm/tool'
        $tool devices
        head -c 384 /dev/zero | $tool encode - --size 16x16 -o /dev/null
        $tool devices --device $KAVC_ENC""", tmp_path, status=1)
    note, _, refusal = result.stderr.splitlines()
    assert "running in the process" in note
    assert all(remedy in text for text in (result.stdout, note, refusal))


def test_busy_node(uml, clips, tmp_path):
    result = uml.shell(f"""exec 3< <(exec v4l2-ctl -d $KAVC_ENC \\
            --set-priority 3 --sleep 600)
        trap "kill $!" EXIT
        until v4l2-ctl -d $KAVC_ENC --get-priority | grep -q 3; do :; done
        kavc encode {clips.y4m} -o out.264""", tmp_path, status=1)
    assert "fuser -v /dev/video" in result.stderr
