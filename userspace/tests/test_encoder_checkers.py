# SPDX-License-Identifier: GPL-2.0
"""The models and readers pass x264's streams, and notice what is wrong."""
import pytest
from cli_support import x264, y4m
from encoder_cavlc import read_macroblocks
from encoder_models import (check_conformance, output_order, reorder_depth,
                            underflows)
from encoder_stream import Stream
from encoder_support import mosaic, rows, scenery, swirl, video

pytestmark = pytest.mark.slow

SIZE = 80, 64
PYRAMID = "--bframes 3 --b-adapt 0 --ref 2 --no-scenecut"


def peer_stream(kind, count, options):
    frames = map(bytes, rows(video(kind, *SIZE, count), SIZE))
    return Stream(x264(y4m(frames, size=SIZE), *options.split()))


@pytest.mark.parametrize("options, types, depth", (
    ("--profile baseline --keyint 4", "IPPPIPPPI", 0),
    ("--bframes 1 --b-adapt 0 --profile main", "IBPBPBPBP", 1),
    (PYRAMID, "IBBBPBBBP", 2)))
def test_order_and_depth_are_read(options, types, depth):
    stream = peer_stream(scenery, 41, options)
    check_conformance(stream)
    assert stream.types.startswith(types)
    assert reorder_depth(stream.pictures) == depth


@pytest.mark.parametrize("name, value", (
    ("max_num_reorder_frames", 1), ("max_dec_frame_buffering", 17),
    ("max_num_ref_frames", 1), ("profile_idc", 77), ("time_scale", 200),
    ("constraint_set0_flag", 1)))
def test_a_false_declaration_is_noticed(name, value):
    stream = peer_stream(scenery, 13, PYRAMID)
    stream.sps[name] = value
    with pytest.raises(AssertionError):
        check_conformance(stream)


def test_a_small_picture_buffer_breaks_the_order():
    pictures = peer_stream(scenery, 5, PYRAMID).pictures
    assert output_order(pictures, 4) == [0, 1, 2, 3, 4]
    with pytest.raises(AssertionError, match="references fill"):
        output_order(pictures, 2)

    # As references, B pictures would have to wait for a free buffer.
    for picture in pictures:
        picture.reference = picture.type != "B"
    assert output_order(pictures, 2) != [0, 1, 2, 3, 4]


def test_the_buffer_model_counts_to_the_bit():
    assert not underflows([900, 100, 100], 24000, 8000)
    assert underflows([900, 101], 24000, 8000) == [(1, -8)]
    assert underflows(20 * [0] + [1001], 24000, 8000) == [(20, -8)]
    assert underflows([900, 100, 100], [24000, 12000, 12000], 8000) == [
        (2, -400)]


@pytest.mark.parametrize("kind, qp", ((mosaic, 1), (swirl, 16), (swirl, 30)))
def test_the_cavlc_reader_stays_in_step(kind, qp):
    stream = peer_stream(kind, 9, f"{PYRAMID} --no-cabac --qp {qp} "
                         "--partitions all --slice-max-mbs 13")
    for picture, theirs in zip(stream.shown, stream.macroblocks()):
        ours = read_macroblocks(picture)
        assert [(not mb.bits, not mb.vectors) for mb in ours] == [
            (mb.kind in "Sd", mb.kind in "PiI") for mb in theirs]
