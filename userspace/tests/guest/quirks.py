# SPDX-License-Identifier: GPL-2.0
"""Scenarios for test_quirks.py."""
import os
import time
from pathlib import Path

from . import annexb, status, v4l2
from .client import Decoder, Encoder
from .scenarios import errno_of, split_frames

PARAMETERS = Path("/sys/module/kavc/parameters")


def open_codec(role, clips, **options):
    """Returns a running codec, and what to send it."""
    path, width, height = clips[role]
    if role == "decoder":
        return Decoder(**options), annexb.access_units(path.read_bytes())
    encoder = Encoder(width, height, **options)
    encoder.start()
    return encoder, split_frames(path, width, height)


def code(role, clips, controls):
    """Returns the results, the OUTPUT buffers that failed, and any errno."""
    codec, buffers = open_codec(role, clips, controls=controls)
    with codec:
        try:
            codec.send(*buffers)
            return codec.drain(), codec.spoiled, 0
        except OSError as error:
            return codec.results, codec.spoiled, error.errno


def lift(clips, control, value):
    """Turns off a quirk that holds up a frame, and returns that frame."""
    encoder, frames = open_codec("encoder", clips, controls={control: value})
    with encoder:
        encoder.send(frames[0])
        time.sleep(0.05)
        encoder.set(control, 0)
        return encoder.receive(1)[0].timestamp


def starve_encoder(clips, minimum):
    """Returns the buffers allocated, and the frames held at each stage."""
    encoder, frames = open_codec("encoder", clips,
                                 controls={"Min Buffers": minimum})
    with encoder:
        encoder.send(*frames)
        taken = len(encoder.receive(len(frames) - minimum + 1))
        return (encoder.get("Min Number of Output Buffers"),
                len(encoder.output.memory), status.page()["OUTPUT queue"],
                taken + len(encoder.drain()))


def starve_decoder(clips, minimum):
    """Keeps back the first frame's buffer, and then gives it back."""
    decoder, units = open_codec("decoder", clips,
                                controls={"Min Buffers": minimum})
    with decoder:
        decoder.send(b"".join(units))
        decoder.wait_for_format()
        while not (done := decoder.capture.take()):
            time.sleep(0.01)
        decoder.results.append(decoder.convert(done))
        time.sleep(0.2)
        starved = status.page()["CAPTURE queue"]
        decoder.capture.put()
        return (decoder.get("Min Number of Capture Buffers"),
                len(decoder.capture.memory), starved, len(decoder.drain()))


def latencies(role, clips, milliseconds):
    """What the node itself says of each frame, and the results."""
    codec, buffers = open_codec(role, clips, buffers=8,
                                controls={"Latency ms": milliseconds})
    with codec:
        codec.subscribe(v4l2.EVENT_PICTURE)
        codec.send(*buffers)
        results = codec.drain()
        return [picture.latency_us for picture in codec.statistics], results


def close_while_waiting(clips):
    """The node must forget a buffer whose time has not come."""
    for role in clips:
        codec, buffers = open_codec(role, clips, controls={"Latency ms": 100})
        with codec:
            codec.send(buffers[0])
            time.sleep(0.03)
    time.sleep(0.2)


def change_parameter(name, control, value):
    """The control in a session from before, and in one from after."""
    path = os.environ["KAVC_DEC"]
    with v4l2.Node(path) as before:
        error = errno_of((PARAMETERS / name).write_text, str(value))
        try:
            with v4l2.Node(path) as after:
                return error, before.get(control), after.get(control)
        finally:
            (PARAMETERS / name).write_text("0")
