# SPDX-License-Identifier: GPL-2.0
"""The scenarios for test_limits.py."""
import os
import subprocess
from contextlib import ExitStack, contextmanager
from pathlib import Path

from . import status, v4l2
from .client import Decoder, Encoder
from .scenarios import errno_of

PARAMETERS = Path("/sys/module/kavc/parameters")
CGROUPS = Path("/sys/fs/cgroup")
MIB = 1 << 20


@contextmanager
def lowered(name, value):
    path = PARAMETERS / name
    before = path.read_text()
    path.write_text(str(value))
    try:
        yield
    finally:
        path.write_text(before)


def bytes_on_page(name):
    return int(status.page()[name].split()[0])


def decoder_node():
    return v4l2.Node(os.environ["KAVC_DEC"])


def request(queue, count):
    return queue.node.ioctl("REQBUFS",
                            v4l2.Request(count, queue.type, v4l2.MMAP)).count


def open_too_many(limit, attempts):
    """Returns the errnos, the log, and the errno once one has closed."""
    with lowered("max_sessions", limit), ExitStack() as stack:
        for _ in range(limit - 1):
            stack.enter_context(decoder_node())
        with decoder_node(), status.kernel_log() as log:
            errors = {errno_of(v4l2.Node, os.environ["KAVC_ENC"])
                      for _ in range(attempts)}
        return errors, log, errno_of(lambda: stack.enter_context(
            decoder_node()))


def ask_for_buffers(limit):
    """Each coded buffer has 2 MiB."""
    with lowered(limit, 7), decoder_node() as first, decoder_node() as second:
        granted = request(first.output, 8)
        refusal = errno_of(first.output.create, 1, 2 * MIB)
        beside = errno_of(request, second.output, 1)
        request(first.output, 0)
        return granted, refusal, beside, request(second.output, 2)


def keep_orphans(export):
    """Returns the errnos with the orphans and after them, and the totals."""
    with lowered("total_memory", 5):
        with decoder_node() as first:
            first.output.allocate(2)
            if export:
                first.output.export()
            kept, first.output.memory = first.output.memory, []
            request(first.output, 0)
        with decoder_node() as second:
            held = errno_of(request, second.output, 1), \
                bytes_on_page("total memory")
            for (plane,) in kept:
                plane[-1] = 1
                plane.close()
            freed = errno_of(request, second.output, 1), \
                bytes_on_page("total memory")
    return held, freed


def orphan_and_ask_again():
    """Returns the errnos with the orphans and after them."""
    with lowered("session_memory", 5), decoder_node() as node:
        node.output.allocate(2)
        held = errno_of(request, node.output, 1)
        node.output.unmap()
        return held, errno_of(request, node.output, 1)


def import_wrongly():
    """Returns the errno for a dma-buf that is shorter than was said."""
    with decoder_node() as exporter, decoder_node() as node:
        request(exporter.output, 1)
        fd = exporter.output.export_fd(0)
        node.output.memory_type = v4l2.DMABUF
        node.ioctl("REQBUFS", v4l2.Request(1, node.output.type, v4l2.DMABUF))
        error = errno_of(node.output.buffer_ioctl, "QBUF",
                         [v4l2.Plane(1, 4 * MIB, fd)])
        os.close(fd)
    return error


def unload_beside_an_orphan():
    """Returns what an exported plane holds after the module has gone."""
    with decoder_node() as node:
        node.output.allocate(1)
        node.output.export()
        (plane,) = node.output.memory.pop()
    plane[:4] = b"kept"
    subprocess.run("rmmod kavc && insmod $KAVC_MODULE", shell=True, check=True)
    with plane:
        return plane[:4]


def start_encoder_without_room():
    """Returns the errno, the log, and the packets once there is room."""
    with Encoder(640, 480) as encoder:
        encoder.output.start()
        held = bytes_on_page("session memory")
        with lowered("session_memory", held // MIB + 1), \
                status.kernel_log() as log:
            error = errno_of(encoder.capture.start)
        assert bytes_on_page("session memory") == held
        encoder.capture.start()
        encoder.send(bytes(640 * 480 * 3 // 2))
        return error, log, len(encoder.drain())


def coded_buffer_sizes():
    with decoder_node() as node:
        size = node.output.set_format(pixelformat=b"H264",
                                      sizeimage=9 * MIB).sizeimage
        return (size, errno_of(node.output.create, 1, size),
                errno_of(node.output.create, 1, size + 1))


def offered_sizes():
    """For each node: the longest sides, and what becomes of the largest."""
    sizes = []
    for name in "KAVC_ENC", "KAVC_DEC":
        with v4l2.Node(os.environ[name]) as node:
            (found,) = node.enumerate("ENUM_FRAMESIZES", v4l2.Sizes,
                                      pixelformat=b"H264")
            format = node.output.try_format(width=9999, height=9998)
            sizes.append((found.range[1], found.range[4], format.width,
                          format.height))
    return sizes


def subscribe_with_ids():
    with decoder_node() as node:
        return {errno_of(node.ioctl, "SUBSCRIBE_EVENT",
                         v4l2.Subscription(kind, (1,)))
                for kind in (v4l2.EVENT_EOS, v4l2.EVENT_SOURCE_CHANGE,
                             v4l2.EVENT_PICTURE)}


@contextmanager
def memory_cgroup():
    if not CGROUPS.is_mount():
        subprocess.run(["mount", "-t", "cgroup2", "none", CGROUPS], check=True)
    (CGROUPS / "cgroup.subtree_control").write_text("+memory")
    group = CGROUPS / "opener"
    group.mkdir()
    try:
        yield group
    finally:
        group.rmdir()


def open_from(group):
    """Only the opening is done in the cgroup."""
    (group / "cgroup.procs").write_text("0")
    try:
        return Decoder()
    finally:
        (CGROUPS / "cgroup.procs").write_text("0")


def charge_to_opener(path):
    """Returns the core's memory, and how much the cgroup's has grown."""
    with memory_cgroup() as group, open_from(group) as decoder:
        before = int((group / "memory.current").read_text())
        core_before = bytes_on_page("core memory")
        decoder.send(path.read_bytes())
        decoder.drain()
        return (bytes_on_page("core memory") - core_before,
                int((group / "memory.current").read_text()) - before)


def exhaust_cgroup(path):
    """Returns the errno, the cause, and the cgroup's events."""
    with memory_cgroup() as group, open_from(group) as decoder:
        held = int((group / "memory.current").read_text())
        (group / "memory.max").write_text(str(held + MIB))
        error = errno_of(lambda: (decoder.send(path.read_bytes()),
                                  decoder.drain()))
        events = (group / "memory.events").read_text().splitlines()
        return error, status.page()["failure"], dict(map(str.split, events))
