# SPDX-License-Identifier: GPL-2.0
"""Memory, formats and the rarer sequences, in both plane APIs."""
import errno

import pytest

from . import exporters, interface, media, scenarios, v4l2
from .media import HEIGHT, WIDTH
from .test_encoder_node import save, stream

PLANAR = [b"YU12", b"YV12", b"NV12", b"NV21"]
PACKED = b"""YUYV UYVY GREY RGB3 BGR3 XR24 AR24 RX24 RA24 BX24 BA24 XB24 AB24
    BGR4 RGB4""".split()
CODED = [b"H264", b"H263", b"MPG4", b"MPG2"]


@pytest.fixture(params=[(), ("multiplanar=0",)], ids=["mplane", "splane"])
def either_api(request, boot):
    return boot("uml", *request.param)


@pytest.fixture
def clip(clips):
    return clips.raw, WIDTH, HEIGHT


def round_trip(guest, clips, **options):
    clip = clips.raw, WIDTH, HEIGHT
    shape, packets = guest.call(interface.encode_padded, *clip, **options)
    assert stream(packets) == stream(guest.call(scenarios.encode, *clip))
    decoded_shape, digest = guest.call(interface.decode_padded, clips.high,
                                       **options)
    assert digest == media.md5(media.decode(clips.high))
    return shape, decoded_shape


@pytest.mark.parametrize("exporter", [None, exporters.heap, exporters.udmabuf,
                                      exporters.node])
def test_memory_with_the_clients_stride(either_api, clips, exporter):
    assert round_trip(either_api, clips, exporter=exporter, bytesperline=330) \
        == ([b"YU12", HEIGHT, 330], [b"YU12", 144, 330])


def test_import_on_each_kernel(guest, clips):
    round_trip(guest, clips, exporter=exporters.node)


def test_frame_behind_a_data_offset(native_guest, clip):
    assert stream(native_guest.call(interface.encode_behind_a_prefix, *clip,
                                    77)) == \
        stream(native_guest.call(scenarios.encode, *clip))


def test_encoder_imports_from_the_decoder(guest, clips, tmp_path):
    decoded = tmp_path / "decoded.yuv"
    decoded.write_bytes(media.decode(clips.baseline))
    packets = guest.call(interface.transcode_without_a_copy, clips.baseline)
    assert stream(packets) == \
        stream(guest.call(scenarios.encode, decoded, WIDTH, HEIGHT))


def test_wrong_dma_bufs_are_refused(either_api):
    assert either_api.call(interface.queue_wrong_dma_bufs) == {
        "no dma-buf": errno.EINVAL, "below the format": errno.EINVAL,
        "below its length": errno.EFAULT, "large": 0,
        "bytes of the one before": errno.EINVAL, "after a refusal": 0}


def test_source_change_without_new_buffers(either_api, clips):
    landscape, portrait = (media.decode(path, "-pix_fmt", "nv12")
                           for path in (clips.baseline, clips.portrait))
    assert either_api.call(interface.decode_into_the_same_buffers,
                           clips.resizing) == \
        media.md5(landscape + portrait + landscape)


def test_buffers_can_be_added_in_mid_stream(either_api, clip):
    refused, count, packets = either_api.call(
        interface.add_buffers_in_mid_stream, *clip)
    assert (refused, count) == (errno.EINVAL, 3)
    assert stream(packets) == stream(either_api.call(scenarios.encode, *clip))


@pytest.mark.parametrize("scenario", [interface.resume_before_last_is_taken,
                                      interface.restart_output_before_last])
def test_resuming_early_loses_nothing(native_guest, clip, scenario):
    assert stream(native_guest.call(scenario, *clip)) == \
        stream(native_guest.call(scenarios.encode, *clip))


def test_new_coded_buffers_fit_a_new_size(uml):
    grown, new = uml.call(interface.coded_buffer_sizes, (1920, 1080))
    assert grown == new > 1920 * 1080 * 3 // 2


def test_eos_event_does_not_outlast_its_stream(native_guest):
    assert native_guest.call(interface.events_after_a_new_start) == \
        ([], [v4l2.EVENT_EOS])


@pytest.mark.parametrize("output, capture, answers, rate", [
    ((1001, 24000), None, [(1001, 24000)] * 2, "24000/1001"),
    ((1, 500), (1, 25), [(1, 500), (1, 500), (1, 25), (1, 500)], "25/1"),
    ((1, 0), None, [(1, 30)] * 2, "30/1"),
    ((1, 60), (1, 9999), [(1, 60), (1, 60), (1, 1000), (1, 60)], "1000/1")])
def test_frame_intervals(either_api, clip, tmp_path, output, capture, answers,
                         rate):
    given, packets = either_api.call(interface.encode_at_intervals, *clip,
                                     output, capture)
    assert given == answers
    assert media.probe(save(packets, tmp_path))["r_frame_rate"] == rate


def test_enumerations(either_api):
    assert either_api.call(interface.offers, "KAVC_ENC") == (
        PLANAR + PACKED, CODED, {
            **dict.fromkeys(PLANAR + PACKED + CODED, [(16, 4096, 2) * 2]),
            b"MPG2": [(16, 4094, 2) * 2],
            b"H263": [(128, 96), (176, 144), (352, 288), (704, 576),
                      (1408, 1152)]})
    assert either_api.call(interface.offers, "KAVC_DEC") == (
        CODED, PLANAR, {
            **dict.fromkeys(PLANAR + CODED, [(16, 8192, 2) * 2]),
            **dict.fromkeys([b"MPG4", b"MPG2"], [(16, 8192, 1) * 2])})
    assert [either_api.call(interface.interval_ranges, *query) for query in (
        (b"YUYV", 854, 480), (b"H264", 4096, 2304), (b"YU12", 4096, 4096),
        (b"YU12", 853, 480), (b"YVYU", 854, 480))] == \
        [[[1, 1000, 1000, 1, 1, 1]]] * 2 + [[]] * 3
