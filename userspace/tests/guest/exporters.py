# SPDX-License-Identifier: GPL-2.0
"""Sources of dma-bufs. Each takes a size, and returns a file descriptor."""
import fcntl
import mmap
import os
import struct

from . import v4l2

DMA_HEAP_IOCTL_ALLOC = 0xc0184800
UDMABUF_CREATE = 0x40187542


def ask(path, request, argument):
    with open(path, "rb") as device:
        return fcntl.ioctl(device, request, argument)


def heap(size):
    request = bytearray(struct.pack("QIIQ", size, 0, os.O_RDWR, 0))
    ask("/dev/dma_heap/system", DMA_HEAP_IOCTL_ALLOC, request)
    return struct.unpack("QIIQ", request)[1]


def udmabuf(size):
    size += -size % mmap.PAGESIZE
    with open(os.memfd_create("frame", os.MFD_ALLOW_SEALING), "wb") as memory:
        memory.truncate(size)
        fcntl.fcntl(memory, fcntl.F_ADD_SEALS, fcntl.F_SEAL_SHRINK)
        return ask("/dev/udmabuf", UDMABUF_CREATE, bytearray(
            struct.pack("IIQQ", memory.fileno(), 0, 0, size)))


def node(size):
    """From a session that is closed at once. Any kernel has this one."""
    with v4l2.Node(os.environ["KAVC_ENC"]) as encoder:
        encoder.output.set_format(width=16, height=16)
        encoder.output.create(1, max(size, encoder.output.format().sizeimage))
        return encoder.output.export_fd(0)
