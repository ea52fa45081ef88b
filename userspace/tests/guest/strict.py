# SPDX-License-Identifier: GPL-2.0
"""Clients that bend the rules, for test_strict.py, and what they see."""
import os
import select

from . import annexb, exporters, status, v4l2
from .client import Decoder, Encoder
from .interface import wait_for_last
from .scenarios import DELAYED, errno_of

END_OF_STREAM = b"\0\0\0\1\x0b"


def watch(scenario, strict, *args):
    """Returns the scenario's result, and the breaches that were logged."""
    with status.kernel_log() as log:
        result = scenario({"Strict": strict}, *args)
    return result, [line.split(": ", 3)[3] for line in log
                    if ": strict: " in line]


def bare_node(variable, controls):
    node = v4l2.Node(os.environ[variable])
    node.set("Strict", controls["Strict"])
    return node


def allocate_without_a_format(controls, clips):
    with bare_node("KAVC_DEC", controls) as decoder:
        decoder.output.allocate(1)


def allocate_without_a_raw_format(controls, clips):
    with bare_node("KAVC_ENC", controls) as encoder:
        encoder.capture.set_format(pixelformat=b"H264")
        encoder.capture.create(1, 1 << 20)


def set_formats_backwards(controls, clips):
    with bare_node("KAVC_ENC", controls) as encoder:
        encoder.output.set_format(width=64, height=64)
        encoder.capture.set_format(pixelformat=b"H264")
        encoder.output.allocate(1)
        return errno_of(encoder.capture.set_format, pixelformat=b"H264")


def start_without_an_interval(controls, clips):
    with bare_node("KAVC_ENC", controls) as encoder:
        encoder.capture.set_format(pixelformat=b"H264")
        encoder.output.set_format(width=64, height=64)
        encoder.output.allocate(1)
        encoder.output.start()


def allocate_before_the_event(controls, clips):
    with Decoder(controls=controls) as decoder:
        decoder.capture.format()
        decoder.capture.allocate(1)


def queue_without_padding(controls, clips):
    with Encoder(64, 64, controls=controls, bytesperline=128) as encoder:
        return errno_of(encoder.send, bytes(64 * 96))


def queue_without_a_size(controls, clips):
    with Decoder(controls=controls) as decoder:
        return errno_of(decoder.send, b"")


def set_up_capture_first(controls, clips):
    with bare_node("KAVC_DEC", controls) as decoder:
        decoder.output.set_format(pixelformat=b"H264", width=64, height=64)
        decoder.set("Min Buffers", 2)
        decoder.capture.create(1, decoder.capture.format().sizeimage)
        decoder.capture.start()


def start_with_capture_off(controls, clips):
    with Decoder(controls=controls) as decoder:
        decoder.send(clips["baseline"].read_bytes())
        decoder.wait(select.POLLPRI)
        decoder.command(v4l2.START)


def stop_with_flags(controls, clips):
    with Encoder(64, 64, controls=controls) as encoder:
        encoder.start()
        at_gop_end = v4l2.EncoderCommand(v4l2.STOP, (1,))
        return errno_of(encoder.ioctl, "ENCODER_CMD", at_gop_end)


def stop_again_after_an_abort(controls, clips):
    with Encoder(64, 64, controls=controls) as encoder:
        encoder.start()
        wait_for_last(encoder)
        encoder.output.stop()
        encoder.output.start()
        return errno_of(encoder.command, v4l2.STOP)


def set_the_decoders_crop(controls, clips):
    with Decoder(controls=controls) as decoder:
        return errno_of(decoder.ioctl, "S_SELECTION",
                        v4l2.Selection(v4l2.CAPTURE, v4l2.CROP))


def stop_before_capture_streams(controls, clips):
    with Decoder(controls=controls) as decoder:
        decoder.send(clips["baseline"].read_bytes())
        decoder.command(v4l2.STOP)
        return status.page()["drain"] != "none"


def start_before_last_is_taken(controls, clips):
    with Encoder(64, 64, controls=controls) as encoder:
        encoder.start()
        wait_for_last(encoder)
        return errno_of(encoder.command, v4l2.START)


def run_to_the_second_size(decoder, clips):
    decoder.send(clips["resizing"].read_bytes())
    decoder.wait_for_format()
    while not decoder.changing:
        decoder.wait(select.POLLIN | select.POLLPRI)
        decoder.handle_events()
        if not decoder.changing and decoder.capture.take():
            decoder.capture.put()


def restart_capture_blindly(controls, clips):
    """Neither waits for LAST, nor asks for the new format."""
    with Decoder(controls=controls) as decoder:
        run_to_the_second_size(decoder, clips)
        decoder.capture.stop()
        decoder.ioctl("STREAMON", v4l2.u32(v4l2.CAPTURE))
        return status.page()["phase"]


def keep_buffers_that_are_too_small(controls, clips):
    with Decoder(controls=controls) as decoder:
        decoder.output.stop()
        decoder.output.allocate(0)
        decoder.output.set_format(pixelformat=b"H264", width=16, height=16)
        decoder.output.allocate(1)
        decoder.output.start()
        decoder.capture.format()
        decoder.capture.allocate(1)
        decoder.send(annexb.access_units(clips["baseline"].read_bytes())[0])
        decoder.wait(select.POLLPRI)
        decoder.capture.format()
        decoder.capture.start()
        decoder.wait(select.POLLIN)
        done = decoder.capture.take()
        return done.data, bool(done.flags & v4l2.ERROR)


def swap_a_capture_dma_buf(controls, clips):
    with Decoder(1, controls, exporters.node) as decoder:
        decoder.send(annexb.access_units(clips["baseline"].read_bytes())[0])
        decoder.wait_for_format()
        decoder.wait(select.POLLIN)
        decoder.capture.take()
        fds = decoder.capture.dma_bufs[0]
        fds.insert(0, exporters.node(decoder.format.sizeimage))
        decoder.capture.put()


def keep_the_rules(controls, clips):
    with Decoder(controls=controls) as decoder, \
            Encoder(64, 64, controls={**controls, **DELAYED}) as encoder:
        encoder.start()
        counts = []
        for _ in range(2):
            decoder.send(*annexb.chunks(clips["resizing"].read_bytes()))
            encoder.send(*[bytes(64 * 96)] * 5)
            for codec in decoder, encoder:
                counts.append(len(codec.drain()))
                codec.restart()
        return counts, decoder.digest.hexdigest()


def stream_capture_from_the_start(controls, clips):
    """Tells whether the first source change brings a LAST buffer."""
    with bare_node("KAVC_DEC", controls) as decoder:
        decoder.subscribe(v4l2.EVENT_SOURCE_CHANGE)
        decoder.output.set_format(pixelformat=b"H264", width=64, height=64)
        decoder.capture.format()
        for queue in decoder.output, decoder.capture:
            queue.allocate(1)
            queue.start()
        decoder.output.put(clips["baseline"].read_bytes())
        decoder.wait(select.POLLPRI)
        done = decoder.capture.take()
        return bool(done and done.flags & v4l2.LAST)


def send_an_end_mark(controls, clips, cut):
    """Returns the frames up to each LAST. One STOP is sent, at the end."""
    stream = clips["baseline"].read_bytes()
    with Decoder(controls=controls) as decoder:
        decoder.send(*cut(stream + END_OF_STREAM))
        counts = [len(decoder.receive(12))]
        if controls["Strict"]:
            while not decoder.ended:
                decoder.advance()
            decoder.ended = decoder.eos = False
            counts.append(len(decoder.results))
            decoder.restart()
        decoder.send(*cut(stream))
        return counts + [len(decoder.drain())]


def cut_a_drain_short(controls, clips):
    """Returns the frames before LAST, and whether a key frame follows."""
    frames = [bytes(64 * 96)] * 5
    with Encoder(64, 64, controls={**controls, **DELAYED}) as encoder:
        encoder.output.start()
        encoder.ioctl("STREAMON", v4l2.u32(v4l2.CAPTURE))
        encoder.send(*frames)
        encoder.settle()
        encoder.command(v4l2.STOP)
        encoder.output.stop()
        encoder.capture.start()
        while not encoder.ended:
            encoder.advance()
        count, encoder.results = len(encoder.results), []
        encoder.ended = encoder.eos = False
        encoder.output.start()
        encoder.capture.put()
        encoder.send(*frames)
        return count, bool(encoder.drain()[0].flags & v4l2.KEYFRAME)


def poll_before_anything_is_queued(controls, clips):
    with Decoder(controls=controls) as decoder:
        poll = select.poll()
        poll.register(decoder.fd, select.POLLIN)
        return [events for _, events in poll.poll(0)]


def probe_colours(controls, clips):
    with bare_node("KAVC_DEC", controls) as decoder:
        return errno_of(decoder.output.try_format, width=8192, height=8192)
