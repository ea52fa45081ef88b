# SPDX-License-Identifier: GPL-2.0
"""What x264 says about its frames reaches the Y4M header."""
import pytest

from x264_clips import clip, x264

pytest_plugins = "decode_fixture"

SIZE = 50, 36

# Table E-1
ASPECTS = ("1:1 12:11 10:11 16:11 40:33 24:11 20:11 32:11 80:33 18:11 15:11 "
           "64:33 160:99 4:3 3:2 2:1").split()


@pytest.mark.parametrize("options, tags", [
    ("", "W50 H36 F25:1 Ip A0:0 XCOLORRANGE=LIMITED"),
    *((f"--sar {aspect}", f"A{aspect}") for aspect in ASPECTS),
    ("--sar 65535:257", "A255:1"),
    ("--sar 7:5 --overscan show --chromaloc 0 --videoformat pal", "A7:5"),
    ("--fps 30000/1001", "F30000:1001"),
    ("--fps 120", "F120:1"),
    ("--fps 1/3", "F1:3"),
    ("--fps 50 --nal-hrd cbr --bitrate 99 --vbv-bufsize 99", "F50:1"),
    ("--tff --fps 30000/1001", "It F30000:1001 H36"),
    ("--bff", "Ib"),
    ("--bff --nal-hrd vbr --vbv-maxrate 99 --vbv-bufsize 99", "Ib"),
    ("--fake-interlaced", "Ip"),
    ("--fake-interlaced --pic-struct", "Ip"),
    ("--pic-struct", "Ip"),
    ("--range pc --input-range pc", "XCOLORRANGE=FULL"),
    ("--range tv --colormatrix bt709", "XCOLORRANGE=LIMITED"),
    ("--crop-rect 2,4,6,8", "W42 H24"),
    ("--output-csp i400 --crop-rect 2,4,6,8", "W42 H24")])
def test_y4m_header(decode, options, tags):
    stream = x264(clip(0, SIZE, 3), SIZE, *options.split())
    assert set(tags.split()) <= set(decode.y4m_tags(stream))
