# SPDX-License-Identifier: GPL-2.0
"""What the tests of JPEG, H.263, MPEG-4 and MPEG-2 do in a guest."""
import os
import select
import time
from collections import namedtuple

from . import layout, v4l2
from .client import Codec, Decoder, Encoder, node_for
from .scenarios import errno_of

Decoded = namedtuple("Decoded", "md5 frames spoiled failure damage offered")


def decode(buffers, coded, **options):
    """As a client that waits for source changes."""
    with Decoder(coded=coded, may_refuse=True, **options) as decoder:
        decoder.send(*buffers)
        while not decoder.capture.memory and \
                len(decoder.output.free) < len(decoder.output.memory):
            decoder.advance()
        frames = decoder.drain() if decoder.capture.memory else []
        return Decoded(decoder.digest.hexdigest(), frames, decoder.spoiled,
                       decoder.text("Failure"), decoder.text("Damage"),
                       decoder.capture.fourccs())


def failure_of(data, coded, controls={}):
    """The cause for which the session fails on this buffer."""
    with Decoder(coded=coded, controls=controls, may_refuse=True) as decoder:
        assert errno_of(lambda: (decoder.send(data), decoder.drain()))
        return decoder.text("Failure")


def decode_blindly(buffers, width, height, pixelformat=b"YU12",
                   subscribed=False, controls={}):
    """Sets CAPTURE up first, has one buffer each way, and heeds no event.

    Returns each picture with the flags of both its buffers, and the events.
    """
    results = []
    with Codec(os.environ["KAVC_JPEG_DEC"], controls) as node:
        if subscribed:
            node.subscribe(v4l2.EVENT_SOURCE_CHANGE)
        node.output.set_format(pixelformat=b"MJPG")
        format = node.capture.set_format(width=width, height=height,
                                         pixelformat=pixelformat)
        for queue in node.output, node.capture:
            queue.allocate(1)
            queue.start()
        for number, data in enumerate(buffers, 1):
            node.output.put(data, number)
            node.wait(select.POLLIN)
            sent, done = node.output.take(), node.capture.take()
            assert done.timestamp == number
            size = node.rectangle(node.capture, v4l2.COMPOSE)[2:]
            picture = layout.crop(done.data, format, *size) \
                if len(done.data) > 1 else None
            results.append((picture, sent.flags & v4l2.ERROR,
                            done.flags & v4l2.ERROR))
            node.capture.put()
        return results, node.events(), node.text("Failure")


def decode_during_set_up(data, has_buffers):
    """The header overtakes a client that neither subscribes nor sets CAPTURE.

    Returns the size that the format ends with, and the picture.
    """
    with Codec(os.environ["KAVC_JPEG_DEC"], {}) as node:
        node.output.allocate(1)
        node.output.start()
        if has_buffers:
            node.capture.allocate(1)
        node.output.put(data, 1)
        # Such a client has no way to wait for the header.
        time.sleep(0.3)
        if not has_buffers:
            node.capture.allocate(1)
        node.capture.start()
        node.wait(select.POLLIN)
        format = node.capture.format()
        return (format.width, format.height), layout.crop(
            node.capture.take().data, format,
            *node.rectangle(node.capture, v4l2.COMPOSE)[2:])


def encode(frames, width, height, coded, **options):
    """Each packet has to come before the next frame is sent."""
    with Encoder(width, height, 1, coded=coded, **options) as encoder:
        encoder.start()
        packets = []
        for frame in frames:
            encoder.send(frame)
            packets += encoder.receive(1)
        assert not encoder.drain()
        return packets


def first_results(frame, width, height):
    """What the JPEG encoder has finished once either queue is ready."""
    with Encoder(width, height, coded=b"JPEG") as encoder:
        encoder.start()
        encoder.send(frame)
        encoder.wait()
        return encoder.output.take(), encoder.capture.take()


def refusal_of_size(width, height, coded):
    with Encoder(width, height, coded=coded) as encoder:
        return errno_of(encoder.start), encoder.text("Failure")


def size_after_choosing(coded, width, height, reading=False, controls={}):
    """OUTPUT is set first, while CAPTURE has the default format."""
    with Codec(node_for(coded, "ENC"), controls) as node:
        node.output.set_format(width=width, height=height)
        if reading:
            node.capture.format()
        node.capture.set_format(pixelformat=coded)
        raw = node.output.format()
        return raw.width, raw.height


def size_after_repeating(coded, width, height):
    """As v4l2-ctl, which sets CAPTURE again once OUTPUT has its buffers."""
    with Encoder(width, height, coded=coded) as encoder:
        encoder.capture.allocate(0)
        encoder.capture.format()
        encoder.capture.set_format(pixelformat=coded)
        raw = encoder.output.format()
        return raw.width, raw.height


def sizes(role, coded):
    """Of the coded format, and of a raw one once that is set."""
    with v4l2.Node(node_for(coded, role)) as node:
        queue = node.capture if role == "ENC" else node.output
        queue.set_format(pixelformat=coded)
        return [[tuple(filter(None, size.range)) for size in node.enumerate(
            "ENUM_FRAMESIZES", v4l2.Sizes, pixelformat=fourcc)]
            for fourcc in (coded, b"YU12")]
