# SPDX-License-Identifier: GPL-2.0
"""A client by the book, which checks the driver's side of the protocol."""
import hashlib
import os
import select
from collections import namedtuple

from . import layout, v4l2

Frame = namedtuple("Frame", "md5 size flags field timestamp")
JPEG = b"JPEG", b"MJPG"


def node_for(coded, role):
    return os.environ[f"KAVC_{'JPEG_' * (coded in JPEG)}{role}"]


class Codec(v4l2.Node):
    """What the nodes share. Buffers are stamped 1, 2, 3 and so on."""

    def __init__(self, path, controls, may_refuse=False):
        super().__init__(path)
        self.may_refuse = may_refuse
        for name, value in controls.items():
            self.set(name, value)
        self.spoiled = []
        self.sent = 0
        self.results = []
        self.ended = self.eos = False
        self.subscribe(v4l2.EVENT_EOS)

    def handle_events(self):
        self.eos |= v4l2.EVENT_EOS in self.events()

    def handle_last(self):
        assert self.eos, "LAST came before its event"
        self.ended = True

    def reclaim(self):
        while len(self.output.free) < len(self.output.memory):
            done = self.output.take()
            if not done:
                return
            if done.flags & v4l2.ERROR:
                assert self.may_refuse or self.get("Error Buffer"), \
                    "a failed OUTPUT buffer"
                self.spoiled.append(done.timestamp)

    def advance(self):
        """Waits until something has happened, and deals with it."""
        self.wait()
        self.handle_events()
        self.reclaim()
        done = self.capture.take() if self.capture.memory else None
        if done and done.flags & v4l2.LAST:
            assert not done.data
            self.handle_events()
            self.handle_last()
        elif done:
            assert done.data or done.flags & v4l2.ERROR, "an empty buffer"
            self.results.append(self.convert(done))
            self.capture.put()

    def send(self, *buffers, **fields):
        for data in buffers:
            while not self.output.free:
                self.advance()
            self.sent += 1
            self.output.put(data, **{"timestamp": self.sent, **fields})

    def receive(self, count):
        """Returns that many results, without a drain."""
        while len(self.results) < count:
            self.advance()
        results, self.results = self.results[:count], self.results[count:]
        return results

    def drain(self):
        """Returns all results that are left."""
        self.command(v4l2.STOP)
        while not self.ended:
            self.advance()
        self.reclaim()
        assert len(self.output.free) == len(self.output.memory)
        try:
            self.capture.take()
        except BrokenPipeError:
            self.ended = self.eos = False
            return self.receive(len(self.results))
        raise AssertionError("DQBUF after LAST did not give EPIPE")

    def restart(self):
        self.command(v4l2.START)
        self.capture.put()


class Encoder(Codec):
    def __init__(self, width, height, buffers=2, controls={}, exporter=None,
                 coded=b"H264", **fields):
        super().__init__(node_for(coded, "ENC"), controls)
        self.capture.set_format(pixelformat=coded)
        self.format = self.output.set_format(
            width=width, height=height, **{"pixelformat": b"YU12", **fields})
        if coded not in JPEG:
            self.output.interval(1, 30)
        self.output.allocate(buffers, exporter)
        self.capture.allocate(buffers, exporter)

    def start(self):
        self.output.start()
        self.capture.start()

    def settle(self):
        """Waits until the node has taken in every frame sent."""
        while len(self.output.free) < len(self.output.memory):
            self.advance()

    def resize(self, width, height):
        """Sets OUTPUT up afresh, and leaves CAPTURE alone."""
        count = len(self.output.memory)
        self.output.stop()
        self.output.allocate(0)
        self.output.set_format(width=width, height=height, pixelformat=b"YU12")
        self.output.allocate(count)
        self.output.start()

    def command(self, command):
        self.ioctl("ENCODER_CMD", v4l2.EncoderCommand(command))

    def convert(self, done):
        return done


class Decoder(Codec):
    """`digest` covers the visible part of every frame so far."""

    def __init__(self, buffers=2, controls={}, exporter=None, coded=b"H264",
                 may_refuse=False, **fields):
        super().__init__(node_for(coded, "DEC"), controls, may_refuse)
        self.buffers = buffers
        self.exporter = exporter
        self.fields = {"pixelformat": b"YU12", **fields}
        self.digest = hashlib.md5()
        self.changing = False
        self.subscribe(v4l2.EVENT_SOURCE_CHANGE)
        self.output.set_format(pixelformat=coded)
        self.output.allocate(buffers, exporter)
        self.output.start()

    def command(self, command):
        self.ioctl("DECODER_CMD", v4l2.DecoderCommand(command))

    def set_up_capture(self):
        self.capture.stop()
        self.capture.allocate(0)
        self.format = self.capture.set_format(**self.fields)
        self.visible = self.ioctl("G_SELECTION", v4l2.Selection(
            self.capture.type, v4l2.COMPOSE))
        self.capture.allocate(self.buffers, self.exporter)
        self.capture.start()
        self.changing = False

    def handle_events(self):
        events = self.events()
        self.eos |= v4l2.EVENT_EOS in events
        self.changing |= v4l2.EVENT_SOURCE_CHANGE in events
        if self.changing and not self.capture.memory:
            self.set_up_capture()

    def handle_last(self):
        if self.changing:
            self.set_up_capture()
        else:
            super().handle_last()

    def wait_for_format(self):
        while not self.capture.memory:
            self.wait(select.POLLPRI)
            self.handle_events()

    def convert(self, done):
        assert 1 <= done.timestamp <= self.sent
        if self.may_refuse and len(done.data) <= 1:
            assert done.flags & v4l2.ERROR
            return Frame(None, None, done.flags, done.field, done.timestamp)
        assert len(done.data) == layout.size(self.format)
        picture = layout.crop(done.data, self.format, self.visible.width,
                              self.visible.height)
        self.digest.update(picture)
        return Frame(hashlib.md5(picture).hexdigest(),
                     (self.visible.width, self.visible.height), done.flags,
                     done.field, done.timestamp)
