# SPDX-License-Identifier: GPL-2.0
"""The ways in which a node can be made harder on its client."""
import errno

import pytest

from . import exporters, interface, media, quirks, scenarios, v4l2
from .media import FRAMES, HEIGHT, WIDTH
from .test_encoder_node import save, stream
from .test_interface import PACKED, PLANAR, round_trip

ROLES = "encoder", "decoder"
MULTI_BUFFER = [b"YM12", b"YM21", b"NM12", b"NM21"]
FLAG_CAPTURE, SPOIL_OUTPUT, FATAL = range(3)


@pytest.fixture
def inputs(clips):
    return {"encoder": (clips.raw, WIDTH, HEIGHT),
            "decoder": (clips.baseline, WIDTH, HEIGHT)}


def content(results):
    return [getattr(result, "md5", None) or result.data for result in results]


@pytest.mark.parametrize("name, control, most", [
    ("stride_alignment", "Stride Alignment", 1024),
    ("height_alignment", "Height Alignment", 256),
    ("min_buffers", "Min Buffers", 32), ("multi_buffer", "Multi Buffer", 2),
    ("latency_ms", "Latency ms", 10000),
    ("error_buffer", "Error Buffer", 2 ** 31 - 1),
    ("error_mode", "Error Mode", 2), ("strict", "Strict", 1)])
def test_parameter_is_the_default_of_new_sessions(uml, name, control, most):
    assert uml.call(quirks.change_parameter, name, control, most) == \
        (0, 0, most)
    assert uml.call(quirks.change_parameter, name, control, most + 1) == \
        (errno.EINVAL, 0, 0)


def test_alignments(native_guest, clips):
    controls = {"Stride Alignment": 37, "Height Alignment": 25}
    assert round_trip(native_guest, clips, controls=controls) == \
        ([b"YU12", 150, 296], [b"YU12", 150, 296])
    visible = 0, 0, WIDTH, HEIGHT
    assert native_guest.call(interface.rectangles, clips.high, controls) == \
        [(150, (0, 0, WIDTH, 144), visible, visible)] * 2


@pytest.mark.parametrize("value, offered", [
    (1, PLANAR + MULTI_BUFFER), (2, MULTI_BUFFER)])
def test_multi_buffer_formats_are_offered(boot, uml, value, offered):
    controls = {"Multi Buffer": value}
    assert uml.call(interface.offers, "KAVC_DEC", controls)[1] == offered
    assert uml.call(interface.offers, "KAVC_ENC", controls)[0] == \
        offered + (PACKED if value == 1 else [])
    assert boot("uml", "multiplanar=0").call(interface.offers, "KAVC_DEC",
                                             controls)[1] == PLANAR


@pytest.mark.parametrize("exporter", [None, exporters.heap])
@pytest.mark.parametrize("twin, fourcc", zip(PLANAR, MULTI_BUFFER))
def test_multi_buffer_formats(native_guest, clips, twin, fourcc, exporter):
    options = {"controls": {"Multi Buffer": 1, "Stride Alignment": 11},
               "pixelformat": fourcc, "exporter": exporter}
    strides = [264, 132, 132] if fourcc.startswith(b"Y") else [264, 264]
    clip = clips.raw, WIDTH, HEIGHT
    shape, packets = native_guest.call(interface.encode_padded, *clip,
                                       **options)
    assert shape == [fourcc, HEIGHT, *strides]
    assert stream(packets) == stream(
        native_guest.call(scenarios.encode, *clip, pixelformat=twin))

    digest, _ = native_guest.call(scenarios.decode, clips.high,
                                  pixelformat=twin)
    assert native_guest.call(interface.decode_padded, clips.high,
                             **options) == ([fourcc, 144, *strides], digest)


def test_encoder_keeps_its_minimum_of_buffers(native_guest, inputs):
    assert native_guest.call(quirks.starve_encoder, inputs, 5) == \
        (5, 5, f"streaming, 4 waiting, {FRAMES - 4} finished, 0 with errors",
         FRAMES)


def test_decoder_waits_for_its_minimum_of_buffers(native_guest, inputs):
    assert native_guest.call(quirks.starve_decoder, inputs, 5) == \
        (5, 5, "streaming, 4 waiting, 1 finished, 0 with errors", FRAMES)


@pytest.mark.parametrize("role", ROLES)
def test_latency(native_guest, inputs, role):
    latencies, results = native_guest.call(quirks.latencies, role, inputs, 80)
    assert len(latencies) == FRAMES and min(latencies) >= 80_000
    assert content(results) == \
        content(native_guest.call(quirks.code, role, inputs, {})[0])


def test_lifting_a_quirk_lets_the_node_go_on(uml, inputs):
    assert uml.call(quirks.lift, inputs, "Min Buffers", 4) == 1


def test_close_during_the_latency(native_guest, inputs):
    native_guest.call(quirks.close_while_waiting, inputs)
    assert native_guest.shell("ls /sys/kernel/debug/kavc", "/").stdout == ""


def with_error(guest, role, inputs, number, mode):
    return guest.call(quirks.code, role, inputs,
                      {"Error Buffer": number, "Error Mode": mode})


@pytest.mark.parametrize("role", ROLES)
def test_error_on_capture(native_guest, inputs, role):
    sound, _, _ = with_error(native_guest, role, inputs, 0, FLAG_CAPTURE)
    results, spoiled, error = with_error(native_guest, role, inputs, 5,
                                         FLAG_CAPTURE)
    assert len(sound) == FRAMES
    assert (content(results), spoiled, error) == (content(sound), [], 0)
    assert [result.timestamp for result in results
            if result.flags & v4l2.ERROR] == [5]


@pytest.mark.parametrize("role", ROLES)
def test_error_on_output(native_guest, inputs, tmp_path, role):
    results, spoiled, error = with_error(native_guest, role, inputs, 8,
                                         SPOIL_OUTPUT)
    assert (spoiled, error) == ([8], 0)
    assert [result.timestamp for result in results] == \
        [number for number in range(1, FRAMES + 1) if number != 8]
    if role == "encoder":
        assert len(media.pictures(save(results, tmp_path))) == FRAMES - 1


@pytest.mark.parametrize("role", ROLES)
@pytest.mark.parametrize("number", [1, 5])
def test_fatal_error(native_guest, inputs, role, number):
    sound, _, _ = with_error(native_guest, role, inputs, 0, FATAL)
    results, _, error = with_error(native_guest, role, inputs, number, FATAL)
    assert (content(results), error) == \
        (content(sound[:number - 1]), errno.EIO)
