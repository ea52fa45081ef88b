# SPDX-License-Identifier: GPL-2.0
"""Runs `kavc analyze`, and checks what holds for every stream."""
import csv
import json

PARTS = "header_bits", "mode_bits", "motion_bits", "residual_bits"
KINDS = "lost", "intra", "pcm", "inter", "direct", "skipped"


def analyze(kavc, stream, *options, status=0):
    """With the macroblocks."""
    result = kavc("analyze", "-", "--json", "--macroblocks", *options,
                  input=stream, status=status)
    return json.loads(result.stdout)


def rows(result):
    return list(csv.DictReader(result.stdout.decode().splitlines()))


def assert_sums(pictures, size):
    for picture in pictures:
        parts = [int(picture[name]) for name in PARTS]
        assert min(parts) >= 0 and sum(parts) == int(picture["total_bits"])
    assert sum(int(picture["total_bits"]) for picture in pictures) == 8 * size


def assert_consistent(analysis, size):
    pictures = analysis["pictures"]
    assert_sums(pictures, size)
    assert analysis["totals"]["all"]["total_bits"] == 8 * size
    for picture in pictures:
        mbs = picture["macroblocks"]
        assert len(mbs) == picture["width_mbs"] * picture["height_mbs"]
        for part in PARTS[1:]:
            assert sum(mb[part] for mb in mbs) == picture[part]
        for kind in KINDS:
            assert (sum(mb["kind"] == kind for mb in mbs) ==
                    picture[f"{kind}_mbs"])
        for mb in mbs:
            area = sum(b["width"] * b["height"] for b in mb["blocks"])
            assert area == (0 if mb["kind"] == "lost" else 256)


def in_display_order(analysis):
    return sorted(analysis["pictures"], key=lambda picture: picture["frame"])
