# SPDX-License-Identifier: GPL-2.0
"""The conformance streams' official MD5s, through each client."""
import csv
import re
from functools import cache

import pytest
from manifests import DATA

from . import media
from .programs import each_release

FOLDER = DATA / "conformance"
# Cropping, B pictures in CAVLC, MBAFF, and POC type 1 with MMCO.
HANDFUL = ("CVFC1_Sony_C.264", "BA3_SVA_C.264", "HCAMFF1_HHI_B.264",
           "MR1_BT_A.264")
# FFmpeg is slow to start, so one process takes this many streams.
BATCH_SIZE = 12
# It ends with a byte after its end-of-stream NAL unit, at which GStreamer's
# gst_h264_parse_handle_frame() fails, with or without a decoder behind it.
REFUSED_BY_H264PARSE = "FRExt2_Panasonic_C.264"


def v4l2_ctl(names):
    return "\n".join(f"""stdbuf -o1M v4l2-ctl -d $KAVC_DEC \
        --set-fmt-video=pixelformat=YU12 --stream-out-mmap --stream-mmap \
        --stream-from={FOLDER / name} --stream-to=- 2>{name}.log |
        md5sum >{name}.md5""" for name in names)


def gstreamer(names, folder=FOLDER):
    return "\n".join(f"""timeout 60 gst-launch-1.0 -m --no-fault \
        filesrc location={folder / name} ! h264parse ! v4l2h264dec ! \
        video/x-raw,format=I420 ! videocodectestsink 2>{name}.log |
        sed -n 's/.*checksum=//p' >{name}.md5""" for name in names)


def ffmpeg(names):
    inputs = (f"-c:v h264_v4l2m2m -i {FOLDER / name}" for name in names)
    outputs = (f"-map {index} -fps_mode passthrough -vf copy -noautoscale "
               f"-f md5 {name}.md5" for index, name in enumerate(names))
    return " ".join(["timeout -s KILL 100 ffmpeg -nostdin -v warning", *inputs,
                     *outputs, "2>ffmpeg.log"])


def read_manifest():
    if not FOLDER.is_dir():
        return {}
    with (FOLDER / "MANIFEST.tsv").open() as rows:
        return {row["file"]: row["md5"]
                for row in csv.DictReader(rows, delimiter="\t")}


MD5S = read_manifest()


def batch_of(name):
    if name in HANDFUL:
        return HANDFUL
    others = [other for other in MD5S if other not in HANDFUL]
    start = others.index(name) // BATCH_SIZE * BATCH_SIZE
    return tuple(others[start:start + BATCH_SIZE])


@pytest.fixture(scope="module")
def decode(tmp_path_factory):
    """Gives the folder with the MD5s and logs of a batch."""
    @cache
    def run(guest, client, names):
        folder = tmp_path_factory.mktemp(client.__name__)
        guest.shell(client(names), folder, status=None)
        return folder
    return run


def reported_md5s(folder, name):
    return re.findall("[0-9a-f]{32}", (folder / f"{name}.md5").read_text())


@pytest.mark.parametrize("client, name", [
    pytest.param(client, name,
                 marks=() if name in HANDFUL else pytest.mark.full)
    for client in (v4l2_ctl, gstreamer, ffmpeg) for name in MD5S or HANDFUL
    if (client, name) != (gstreamer, REFUSED_BY_H264PARSE)])
@each_release
def test_md5(data, boot, decode, release, client, name):
    folder = decode(boot("uml", clients=release), client, batch_of(name))
    assert reported_md5s(folder, name) == [MD5S[name]], f"see {folder}"


@pytest.mark.full
@each_release
def test_stream_that_h264parse_refuses(data, boot, release, tmp_path):
    guest, name = boot("uml", clients=release), REFUSED_BY_H264PARSE
    assert "Error parsing H.264 stream" in guest.shell(
        f"gst-launch-1.0 filesrc location={FOLDER / name} ! h264parse ! "
        "video/x-h264,alignment=au ! fakesink", tmp_path, status=1).stderr

    # FFmpeg grumbles that two fields have one decoding time.
    media.ffmpeg("-v", "fatal", "-i", FOLDER / name, "-c", "copy", "-bsf:v",
                 "filter_units=remove_types=10-11", tmp_path / name)
    guest.shell(gstreamer([name], tmp_path), tmp_path)
    assert reported_md5s(tmp_path, name) == [MD5S[name]]
