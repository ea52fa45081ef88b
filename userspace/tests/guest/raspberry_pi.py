# SPDX-License-Identifier: GPL-2.0
"""The calls of rpicam-apps and ustreamer, in their order.

Both block, use the multi-planar API on a fixed node, give up at any failed
call, and never look at the format that comes back.
"""
import queue
import select
import threading

from . import exporters, layout, v4l2

NODES = {b"H264": "/dev/video11", b"JPEG": "/dev/video31",
         b"MJPG": "/dev/video31"}
SMPTE170M, JPEG = 1, 7
USTREAMER_CONTROLS = {
    b"H264": {"Video Bitrate": 5_000_000, "H264 I-Frame Period": 30,
              "H264 Profile": 1, "H264 Level": 11, "Repeat Sequence Header": 1,
              "H264 Minimum QP Value": 16, "H264 Maximum QP Value": 32},
    b"JPEG": {"Compression Quality": 80},
    b"MJPG": {"Video Bitrate": 2_000_000},
}


def open_node(controls, width, height, coded_size, coded=b"H264", **raw):
    node = v4l2.Node(NODES[coded], flags=0)
    for name, value in controls.items():
        node.set(name, value)
    node.output.set_format(width=width, height=height, num_planes=1, **raw)
    node.capture.set_format(width=width, height=height, num_planes=1,
                            pixelformat=coded, sizeimage=coded_size)
    node.output.interval(1, 30)
    return node


def is_readable(node):
    return select.select([node.fd], [], [], v4l2.TIMEOUT_MS / 1000)[0]


def rpicam(frames, width, height, stride, controls):
    """One thread queues the camera's dma-bufs, and another polls."""
    camera = v4l2.Format(height=height, pixelformat=b"YU12", num_planes=1,
                         bytesperline=stride,
                         sizeimage=stride * height * 3 // 2)
    available, packets = queue.SimpleQueue(), []

    def collect():
        while len(packets) < len(frames) and is_readable(node):
            buffer, _ = node.output.buffer_ioctl("DQBUF")
            available.put(buffer.index)
            packets.append(node.capture.take())
            node.capture.put()

    with open_node(controls, width, height, 512 << 10, pixelformat=b"YU12",
                   bytesperline=stride, colorspace=SMPTE170M) as node:
        node.output.allocate(6, exporters.heap)
        node.capture.allocate(12)
        for index in node.output.free:
            available.put(index)
        while node.capture.free:
            node.capture.put()
        node.output.start()
        node.capture.start()

        collector = threading.Thread(target=collect, daemon=True)
        collector.start()
        for number, frame in enumerate(frames, 1):
            node.output.free = [available.get(timeout=v4l2.TIMEOUT_MS / 1000)]
            node.output.put(layout.pad(frame, camera, width, height), number,
                            field=v4l2.FIELD_NONE)
        collector.join()

        for side in node.output, node.capture:
            side.stop()
        for side in node.output, node.capture:
            side.allocate(0)
        return packets


def ustreamer(frames, width, height, fourcc, with_dma, key_frames,
              coded=b"H264"):
    """One buffer each way. It waits for every frame's own timestamp."""
    packets = []
    with open_node(USTREAMER_CONTROLS[coded], width, height, 0, coded,
                   pixelformat=fourcc, colorspace=JPEG) as node:
        node.output.allocate(1, exporters.heap if with_dma else None)
        if not with_dma:
            # It queues this blank, and drops the packet that comes of it.
            node.output.put()
        node.capture.allocate(1)
        node.capture.put()
        node.output.start()
        node.capture.start()

        for number, frame in enumerate(frames, 1):
            if number in key_frames:
                node.set("Force Key Frame", 1)
            if not with_dma:
                node.output.take()
            node.output.put(frame, number)
            while len(packets) < number:
                assert is_readable(node)
                if with_dma and not node.output.free:
                    node.output.take()
                packet = node.capture.take()
                packets += [packet] * (packet.timestamp == number)
                node.capture.put()

        node.capture.stop()
        node.output.stop()
        return packets
