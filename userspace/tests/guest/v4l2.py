# SPDX-License-Identifier: GPL-2.0
"""The V4L2 ioctls that the tests use, for 64-bit Linux."""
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
MMAP, DMABUF = 1, 4
MAX_PLANES = 8
CAP_M2M_MPLANE = 0x4000
EVENT_EOS, EVENT_SOURCE_CHANGE, EVENT_PICTURE = 2, 5, 0x8001f00
START, STOP = 0, 1
CROP, CROP_DEFAULT, CROP_BOUNDS, COMPOSE = 0, 1, 2, 0x100
KEYFRAME, PFRAME, BFRAME, ERROR = 0x8, 0x10, 0x20, 0x40
TIMECODE, START_OF_EXPOSURE, LAST = 0x100, 0x10000, 0x100000
FIELD_NONE, FIELD_INTERLACED_BT = 1, 9

# Only ends a hang.
TIMEOUT_MS = 120_000


def structure(*names_and_types, packed=False):
    fields = [(name, kind) for names, kind in names_and_types
              for name in names.split()]
    return type("Struct", (ctypes.Structure,),
                {"_pack_": int(packed), "_fields_": fields})


Format = structure(
    ("type", u64), ("width height", u32), ("pixelformat", ctypes.c_char * 4),
    ("field colorspace sizeimage bytesperline", u32), ("planes", u32 * 38),
    ("num_planes flags ycbcr_enc quantization xfer_func", u8),
    ("reserved", u8 * 15))
SingleFormat = structure(
    ("type", u64), ("width height", u32), ("pixelformat", ctypes.c_char * 4),
    ("field bytesperline sizeimage colorspace private flags", u32),
    ("ycbcr_enc quantization xfer_func", u32), ("reserved", u8 * 152))
Capability = structure(("names", u8 * 80),
                       ("version capabilities device_caps", u32),
                       ("reserved", u32 * 3))
Description = structure(("index type flags", u32), ("text", u8 * 32),
                        ("pixelformat", ctypes.c_char * 4), ("rest", u32 * 4))
Sizes = structure(("index", u32), ("pixelformat", ctypes.c_char * 4),
                  ("type", u32), ("range", u32 * 6), ("reserved", u32 * 2))
Intervals = structure(("index", u32), ("pixelformat", ctypes.c_char * 4),
                      ("width height type", u32), ("range", u32 * 6),
                      ("reserved", u32 * 2))
Parameters = structure(("type capability mode numerator denominator", u32),
                       ("rest", u32 * 46))
Create = structure(("index count memory", u32), ("format", Format),
                   ("rest", u32 * 8))
Request = structure(("count type memory capabilities flags", u32))
Plane = structure(("bytesused length", u32), ("offset", u64),
                  ("data_offset", u32), ("reserved", u32 * 11))
Buffer = structure(
    ("index type bytesused flags field", u32), ("seconds microseconds", s64),
    ("timecode", u32 * 3), ("userbits sequence memory", u32),
    ("planes", u64), ("length reserved request_fd", u32))
Export = structure(("type index plane flags", u32), ("fd", s32),
                   ("reserved", u32 * 11))
Selection = structure(("type target flags left top width height", u32),
                      ("reserved", u32 * 9))
Subscription = structure(("type", u32), ("rest", u32 * 7))
Statistics = structure(
    ("timestamp", u64), ("sequence flags bytes qp", u32),
    ("intra inter skipped concealed latency_us", u32), ("reserved", u32 * 5))
Event = structure(("type", u32), ("statistics", Statistics), ("rest", u64 * 8))
Control = structure(("id", u32), ("value", s32))
ExtControl = structure(("id size reserved", u32), ("pointer", u64),
                       packed=True)
ExtControls = structure(("which count error request reserved", u32),
                        ("controls", u64))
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
    "QUERYCAP": (READ, 0), "ENUM_FMT": (BOTH, 2), "G_PARM": (BOTH, 21),
    "S_PARM": (BOTH, 22), "TRY_FMT": (BOTH, 64), "ENUM_FRAMESIZES": (BOTH, 74),
    "ENUM_FRAMEINTERVALS": (BOTH, 75), "CREATE_BUFS": (BOTH, 92),
    "PREPARE_BUF": (BOTH, 93), "G_EXT_CTRLS": (BOTH, 71),
}
NEXT_CONTROL = 0x80000000

Done = namedtuple("Done", "index data flags field timestamp sequence userbits")


def plane_formats(format):
    """The sizeimage and bytesperline of each memory plane."""
    words = [format.sizeimage, format.bytesperline, *format.planes]
    return [(words[5 * n], words[5 * n + 1]) for n in range(format.num_planes)]


class Node:
    """An open node, which by default never blocks."""

    def __init__(self, path, flags=os.O_NONBLOCK):
        self.fd = os.open(path, os.O_RDWR | flags)
        self.multiplanar = bool(self.ioctl("QUERYCAP", Capability())
                                .device_caps & CAP_M2M_MPLANE)
        self.statistics = []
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

    def enumerate(self, name, kind, **fields):
        items = []
        while True:
            try:
                items.append(self.ioctl(name, kind(len(items), **fields)))
            except OSError as error:
                if error.errno != errno.EINVAL:
                    raise
                return items

    def rectangle(self, queue, target):
        found = self.ioctl("G_SELECTION", Selection(queue.type, target))
        return found.left, found.top, found.width, found.height

    def control_id(self, name):
        query = Query()
        while query.name != name.encode():
            query = self.ioctl("QUERYCTRL", Query(query.id | NEXT_CONTROL))
        return query.id

    def get(self, name):
        return self.ioctl("G_CTRL", Control(self.control_id(name))).value

    def text(self, name):
        room = ctypes.create_string_buffer(160)
        control = ExtControl(self.control_id(name), len(room), 0,
                             ctypes.addressof(room))
        self.ioctl("G_EXT_CTRLS", ExtControls(
            count=1, controls=ctypes.addressof(control)))
        return room.value.decode()

    def set(self, name, value):
        self.ioctl("S_CTRL", Control(self.control_id(name), value))

    def subscribe(self, *kinds):
        for kind in kinds:
            self.ioctl("SUBSCRIBE_EVENT", Subscription(kind))

    def events(self):
        kinds = []
        while True:
            try:
                event = self.ioctl("DQEVENT", Event())
            except FileNotFoundError:
                return kinds
            kinds.append(event.type)
            if event.type == EVENT_PICTURE:
                self.statistics.append(event.statistics)

    def wait(self, wanted=select.POLLIN | select.POLLOUT | select.POLLPRI):
        poll = select.poll()
        poll.register(self.fd, wanted)
        ready = poll.poll(TIMEOUT_MS)
        assert ready, "the node is stuck"
        if ready[0][1] & select.POLLERR:
            raise OSError(errno.EIO, "POLLERR")


class Queue:
    """Speaks the node's plane API, but shows formats as multi-planar ones.

    `memory` has a list of mapped planes for each buffer. Their content is
    given and returned as one string of bytes.
    """

    def __init__(self, node, kind):
        self.node = node
        self.is_capture = kind == CAPTURE
        self.type = kind if node.multiplanar else kind - CAPTURE + 1
        self.memory_type = MMAP
        self.memory = []
        self.dma_bufs = []
        self.free = []

    def _format_ioctl(self, name, **fields):
        if self.node.multiplanar:
            return self.node.ioctl(name, Format(type=self.type, **fields))
        single = self.node.ioctl(name, SingleFormat(type=self.type, **fields))
        return Format(num_planes=1, **{
            name: getattr(single, name) for name, _ in single._fields_
            if name not in ("private", "reserved")})

    def format(self):
        return self._format_ioctl("G_FMT")

    def try_format(self, **fields):
        return self._format_ioctl("TRY_FMT", **fields)

    def set_format(self, **fields):
        return self._format_ioctl("S_FMT", **fields)

    def fourccs(self):
        return [description.pixelformat for description in self.node.enumerate(
            "ENUM_FMT", Description, type=self.type)]

    def interval(self, *new):
        parameters = self.node.ioctl("S_PARM" if new else "G_PARM",
                                     Parameters(self.type, 0, 0, *new))
        return parameters.numerator, parameters.denominator

    def buffer_ioctl(self, name, planes=(), **fields):
        """Returns the buffer and its planes."""
        buffer = Buffer(type=self.type, memory=self.memory_type, **fields)
        array = (Plane * MAX_PLANES)(*planes)
        if self.node.multiplanar:
            buffer.planes, buffer.length = ctypes.addressof(array), MAX_PLANES
            self.node.ioctl(name, buffer)
            return buffer, array[:buffer.length]
        buffer.bytesused, buffer.length, buffer.planes = \
            array[0].bytesused, array[0].length, array[0].offset
        self.node.ioctl(name, buffer)
        return buffer, [Plane(buffer.bytesused, buffer.length,
                              buffer.planes & 0xffffffff)]

    def unmap(self):
        for planes in self.memory:
            for plane in planes:
                plane.close()
        for fd in sum(self.dma_bufs, []):
            os.close(fd)
        self.memory, self.dma_bufs, self.free = [], [], []

    def _map(self, count):
        for index in range(len(self.memory), len(self.memory) + count):
            _, planes = self.buffer_ioctl("QUERYBUF", index=index)
            self.memory.append([mmap.mmap(self.node.fd, plane.length,
                                          offset=plane.offset)
                                for plane in planes])
            self.free.append(index)

    def allocate(self, count, exporter=None):
        """An exporter makes a dma-buf of a given size, and returns its fd."""
        self.unmap()
        self.memory_type = DMABUF if exporter else MMAP
        request = self.node.ioctl("REQBUFS",
                                  Request(count, self.type, self.memory_type))
        assert request.count >= count
        if not exporter:
            return self._map(request.count)
        sizes = [size for size, _ in plane_formats(self.format())]
        for index in range(request.count):
            self.dma_bufs.append([exporter(size) for size in sizes])
            self.memory.append([*map(mmap.mmap, self.dma_bufs[-1], sizes)])
            self.free.append(index)

    def create(self, count, sizeimage):
        """Adds buffers of one plane."""
        kind = Format if self.node.multiplanar else SingleFormat
        format = self.node.ioctl("G_FMT", kind(type=self.type))
        format.sizeimage = sizeimage
        self._map(self.node.ioctl("CREATE_BUFS", Create(
            0, count, MMAP, Format.from_buffer(format))).count)

    def export_fd(self, index, plane=0):
        return self.node.ioctl("EXPBUF", Export(self.type, index, plane,
                                                os.O_RDWR)).fd

    def export(self):
        """Reaches the buffers through dma-buf files from now on."""
        for index, planes in enumerate(self.memory):
            for number, plane in enumerate(planes):
                fd = self.export_fd(index, number)
                planes[number] = mmap.mmap(fd, len(plane))
                plane.close()
                os.close(fd)

    def start(self):
        while self.is_capture and self.free:
            self.put()
        self.node.ioctl("STREAMON", u32(self.type))

    def stop(self):
        self.node.ioctl("STREAMOFF", u32(self.type))
        self.free = list(range(len(self.memory)))

    def put(self, data=b"", timestamp=0, data_offset=0, **fields):
        index, planes = self.free[-1], []
        for number, memory in enumerate(self.memory[index], 1):
            last = number == len(self.memory[index])
            size = len(data) if last else min(len(data), len(memory))
            memory[data_offset:data_offset + size] = data[:size]
            data = data[size:]
            fd = self.dma_bufs[index][number - 1] if self.dma_bufs else 0
            planes.append(Plane(data_offset + size, len(memory), fd,
                                data_offset))
        self.buffer_ioctl("QBUF", planes, index=index, seconds=timestamp,
                          **fields)
        self.free.pop()

    def take(self):
        """Returns a finished buffer, or None."""
        try:
            buffer, planes = self.buffer_ioctl("DQBUF")
        except BlockingIOError:
            return None
        self.free.append(buffer.index)
        data = b"".join(memory[:plane.bytesused] for memory, plane in
                        zip(self.memory[buffer.index], planes)
                        if self.is_capture)
        return Done(buffer.index, data, buffer.flags, buffer.field,
                    buffer.seconds, buffer.sequence, buffer.userbits)
