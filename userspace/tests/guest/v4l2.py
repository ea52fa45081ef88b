# SPDX-License-Identifier: GPL-2.0
"""The multi-planar V4L2 ioctls that the tests use, for 64-bit Linux."""
import ctypes
import errno
import fcntl
import mmap
import os
import select
from collections import namedtuple
from ctypes import c_int32 as s32, c_int64 as s64, c_uint8 as u8
from ctypes import c_uint32 as u32, c_uint64 as u64

CAPTURE, OUTPUT = 9, 10
MMAP = 1
EVENT_EOS, EVENT_SOURCE_CHANGE = 2, 5
START, STOP = 0, 1
CROP, COMPOSE = 0, 0x100
KEYFRAME, PFRAME, BFRAME, ERROR = 0x8, 0x10, 0x20, 0x40
TIMECODE, START_OF_EXPOSURE, LAST = 0x100, 0x10000, 0x100000
FIELD_NONE, FIELD_INTERLACED_BT = 1, 9

# Only ends a hang.
TIMEOUT_MS = 120_000


def structure(*names_and_types):
    fields = [(name, kind) for names, kind in names_and_types
              for name in names.split()]
    return type("Struct", (ctypes.Structure,), {"_fields_": fields})


Format = structure(
    ("type", u64), ("width height", u32), ("pixelformat", ctypes.c_char * 4),
    ("field colorspace sizeimage bytesperline", u32), ("planes", u8 * 152),
    ("num_planes flags ycbcr_enc quantization xfer_func", u8),
    ("reserved", u8 * 15))
Request = structure(("count type memory capabilities flags", u32))
Plane = structure(("bytesused length", u32), ("offset", u64),
                  ("data_offset", u32), ("reserved", u32 * 11))
Buffer = structure(
    ("index type bytesused flags field", u32), ("seconds microseconds", s64),
    ("timecode", u32 * 3), ("userbits sequence memory", u32),
    ("planes", ctypes.POINTER(Plane)), ("length reserved request_fd", u32))
Export = structure(("type index plane flags", u32), ("fd", s32),
                   ("reserved", u32 * 11))
Selection = structure(("type target flags left top width height", u32),
                      ("reserved", u32 * 9))
Subscription = structure(("type", u32), ("rest", u32 * 7))
Event = structure(("type", u32), ("rest", u64 * 16))
Control = structure(("id", u32), ("value", s32))
Query = structure(("id type", u32), ("name", ctypes.c_char * 32),
                  ("rest", u32 * 7))
EncoderCommand = structure(("cmd", u32), ("rest", u32 * 9))
DecoderCommand = structure(("cmd", u32), ("rest", u32 * 17))

READ, WRITE, BOTH = 2, 1, 3
IOCTLS = {
    "G_FMT": (BOTH, 4), "S_FMT": (BOTH, 5), "REQBUFS": (BOTH, 8),
    "QUERYBUF": (BOTH, 9), "QBUF": (BOTH, 15), "EXPBUF": (BOTH, 16),
    "DQBUF": (BOTH, 17), "STREAMON": (WRITE, 18), "STREAMOFF": (WRITE, 19),
    "G_CTRL": (BOTH, 27), "S_CTRL": (BOTH, 28), "QUERYCTRL": (BOTH, 36),
    "ENCODER_CMD": (BOTH, 77), "DQEVENT": (READ, 89),
    "SUBSCRIBE_EVENT": (WRITE, 90), "G_SELECTION": (BOTH, 94),
    "S_SELECTION": (BOTH, 95), "DECODER_CMD": (BOTH, 96),
}
NEXT_CONTROL = 0x80000000

Done = namedtuple("Done", "index data flags field timestamp sequence userbits")


class Node:
    """An open node, which never blocks."""

    def __init__(self, path):
        self.fd = os.open(path, os.O_RDWR | os.O_NONBLOCK)
        self.output = Queue(self, OUTPUT)
        self.capture = Queue(self, CAPTURE)

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.output.unmap()
        self.capture.unmap()
        os.close(self.fd)

    def ioctl(self, name, argument):
        direction, number = IOCTLS[name]
        fcntl.ioctl(self.fd, direction << 30 | ctypes.sizeof(argument) << 16 |
                    ord("V") << 8 | number, argument)
        return argument

    def control_id(self, name):
        query = Query()
        while query.name != name.encode():
            query = self.ioctl("QUERYCTRL", Query(query.id | NEXT_CONTROL))
        return query.id

    def get(self, name):
        return self.ioctl("G_CTRL", Control(self.control_id(name))).value

    def set(self, name, value):
        self.ioctl("S_CTRL", Control(self.control_id(name), value))

    def subscribe(self, *kinds):
        for kind in kinds:
            self.ioctl("SUBSCRIBE_EVENT", Subscription(kind))

    def events(self):
        kinds = []
        while True:
            try:
                kinds.append(self.ioctl("DQEVENT", Event()).type)
            except FileNotFoundError:
                return kinds

    def wait(self, wanted=select.POLLIN | select.POLLOUT | select.POLLPRI):
        poll = select.poll()
        poll.register(self.fd, wanted)
        ready = poll.poll(TIMEOUT_MS)
        assert ready, "the node is stuck"
        if ready[0][1] & select.POLLERR:
            raise OSError(errno.EIO, "POLLERR")


class Queue:
    def __init__(self, node, kind):
        self.node = node
        self.type = kind
        self.memory = []
        self.free = []

    def format(self):
        return self.node.ioctl("G_FMT", Format(type=self.type))

    def set_format(self, **fields):
        return self.node.ioctl("S_FMT", Format(type=self.type, **fields))

    def _buffer_ioctl(self, name, plane, **fields):
        return self.node.ioctl(name, Buffer(
            type=self.type, memory=MMAP, length=1,
            planes=ctypes.pointer(plane), **fields))

    def unmap(self):
        while self.memory:
            self.memory.pop().close()

    def allocate(self, count):
        self.unmap()
        request = self.node.ioctl("REQBUFS", Request(count, self.type, MMAP))
        assert request.count == count
        for index in range(count):
            plane = Plane()
            self._buffer_ioctl("QUERYBUF", plane, index=index)
            self.memory.append(mmap.mmap(self.node.fd, plane.length,
                                         offset=plane.offset))
        self.free = list(range(count))

    def export(self):
        """Reaches the buffers through dma-buf files from now on."""
        for index, memory in enumerate(self.memory):
            fd = self.node.ioctl("EXPBUF", Export(self.type, index,
                                                  flags=os.O_RDWR)).fd
            self.memory[index] = mmap.mmap(fd, len(memory))
            memory.close()
            os.close(fd)

    def start(self):
        while self.type == CAPTURE and self.free:
            self.put()
        self.node.ioctl("STREAMON", u32(self.type))

    def stop(self):
        self.node.ioctl("STREAMOFF", u32(self.type))
        self.free = list(range(len(self.memory)))

    def put(self, data=b"", timestamp=0, **fields):
        index = self.free[-1]
        self.memory[index][:len(data)] = data
        self._buffer_ioctl("QBUF", Plane(bytesused=len(data)), index=index,
                           seconds=timestamp, **fields)
        self.free.pop()

    def take(self):
        """Returns a finished buffer, or None."""
        plane = Plane()
        try:
            buffer = self._buffer_ioctl("DQBUF", plane)
        except BlockingIOError:
            return None
        self.free.append(buffer.index)
        size = plane.bytesused if self.type == CAPTURE else 0
        return Done(buffer.index, self.memory[buffer.index][:size],
                    buffer.flags, buffer.field, buffer.seconds,
                    buffer.sequence, buffer.userbits)
