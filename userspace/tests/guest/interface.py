# SPDX-License-Identifier: GPL-2.0
"""Scenarios for test_interface.py: memory, formats and the rarer sequences."""
import mmap
import os
import select

from . import annexb, exporters, layout, v4l2
from .client import Decoder, Encoder
from .scenarios import errno_of, split_frames


def encode_padded(path, width, height, **options):
    """Lays each frame out as the node asks. Returns that format's strides."""
    with Encoder(width, height, **options) as encoder:
        encoder.ioctl("S_SELECTION", v4l2.Selection(
            encoder.output.type, v4l2.CROP, 0, 0, 0, width, height))
        encoder.start()
        encoder.send(*(layout.pad(frame, encoder.format, width, height)
                       for frame in split_frames(path, width, height)))
        return shape(encoder.format), encoder.drain()


def shape(format):
    return [format.pixelformat, format.height,
            *(stride for _, stride in v4l2.plane_formats(format))]


def decode_padded(path, **options):
    with Decoder(**options) as decoder:
        decoder.send(*annexb.access_units(path.read_bytes()))
        decoder.drain()
        return shape(decoder.format), decoder.digest.hexdigest()


def encode_behind_a_prefix(path, width, height, prefix):
    def roomy(size):
        return exporters.node(size + prefix)

    with Encoder(width, height, exporter=roomy) as encoder:
        for planes, (fd,) in zip(encoder.output.memory,
                                 encoder.output.dma_bufs):
            planes[0] = mmap.mmap(fd, len(planes[0]) + prefix)
        encoder.start()
        encoder.send(*split_frames(path, width, height), data_offset=prefix)
        return encoder.drain()


def transcode_without_a_copy(path):
    """The encoder imports the decoder's buffers, and crops their padding."""
    first, *rest = annexb.access_units(path.read_bytes())
    with Decoder(buffers=1) as decoder:
        decoder.send(first)
        decoder.wait_for_format()
        with Encoder(decoder.format.width, decoder.format.height, 1,
                     exporter=exporters.node) as encoder:
            os.close(encoder.output.dma_bufs[0].pop())
            encoder.output.dma_bufs[0].append(decoder.capture.export_fd(0))
            decoder.visible.type = encoder.output.type
            decoder.visible.target = v4l2.CROP
            encoder.ioctl("S_SELECTION", decoder.visible)
            encoder.start()
            for unit in *rest, None:
                decoder.receive(1)
                # That fills a buffer of its own, which is no longer in use.
                encoder.send(bytes(decoder.format.sizeimage))
                encoder.settle()
                if unit:
                    decoder.send(unit)
            return encoder.drain()


def queue_wrong_dma_bufs():
    """Returns the errno of each."""
    def attempt(fd, bytesused, length):
        error = errno_of(decoder.output.buffer_ioctl, "QBUF",
                         [v4l2.Plane(bytesused, length, fd)])
        decoder.output.stop()
        os.close(fd)
        return error

    with Decoder(exporter=exporters.node) as decoder:
        size = decoder.output.format().sizeimage
        return {
            "no dma-buf": attempt(os.memfd_create("plain"), 1, size),
            "below the format": attempt(exporters.node(size // 2), 1, 0),
            "below its length": attempt(exporters.node(size), 1, 2 * size),
            "large": attempt(exporters.node(2 * size), 1, 2 * size),
            "bytes of the one before": attempt(exporters.node(size), 2 * size,
                                               size),
            "after a refusal": attempt(exporters.node(size), size, size),
        }


class ThriftyDecoder(Decoder):
    """Makes buffers for any size at once, and keeps them at each change."""

    def set_up_capture(self):
        self.format = self.capture.set_format(**self.fields)
        self.visible = self.ioctl("G_SELECTION", v4l2.Selection(
            self.capture.type, v4l2.COMPOSE))
        self.changing = False
        if self.capture.memory:
            self.restart()
        else:
            self.capture.create(2, 4 * self.format.sizeimage)
            self.capture.start()


def decode_into_the_same_buffers(path):
    with ThriftyDecoder(pixelformat=b"NV12") as decoder:
        decoder.send(*annexb.access_units(path.read_bytes()))
        decoder.drain()
        return decoder.digest.hexdigest()


def add_buffers_in_mid_stream(path, width, height):
    frames = split_frames(path, width, height)
    with Encoder(width, height, buffers=1) as encoder:
        encoder.start()
        encoder.send(*frames[:3])
        size = encoder.format.sizeimage
        refused = errno_of(encoder.output.create, 1, size - 1)
        encoder.output.create(2, 2 * size)
        encoder.capture.create(1, encoder.capture.format().sizeimage)
        encoder.capture.put()
        encoder.send(*frames[3:])
        return refused, len(encoder.output.memory), encoder.drain()


def wait_for_last(codec):
    """Drains a codec that holds no frame, and leaves LAST in its queue."""
    codec.command(v4l2.STOP)
    codec.wait(select.POLLIN)
    codec.events()


def resume_before_last_is_taken(path, width, height):
    with Encoder(width, height) as encoder:
        encoder.start()
        wait_for_last(encoder)
        encoder.command(v4l2.START)
        assert encoder.capture.take().flags & v4l2.LAST
        encoder.capture.put()
        encoder.send(*split_frames(path, width, height))
        return encoder.drain()


def restart_output_before_last(path, width, height):
    with Encoder(width, height) as encoder:
        encoder.output.start()
        encoder.ioctl("STREAMON", v4l2.u32(encoder.capture.type))
        encoder.command(v4l2.STOP)
        encoder.output.stop()
        encoder.output.start()
        encoder.capture.put()
        encoder.wait(select.POLLIN)
        assert encoder.capture.take().flags & v4l2.LAST
        encoder.capture.start()
        encoder.send(*split_frames(path, width, height))
        return encoder.drain()


def coded_buffer_sizes(size):
    """For a session that has grown to this size, and for a new one."""
    with Encoder(64, 64) as grown, Encoder(*size) as new:
        grown.resize(*size)
        grown.capture.allocate(1)
        return [len(codec.capture.memory[0][0]) for codec in (grown, new)]


def events_after_a_new_start():
    """Those left from an earlier stream, and those of the next drain."""
    with Encoder(64, 64) as encoder:
        encoder.start()
        encoder.command(v4l2.STOP)
        encoder.wait(select.POLLPRI)
        for queue in encoder.capture, encoder.output:
            queue.stop()
            queue.allocate(2)
        left = encoder.events()
        encoder.start()
        encoder.command(v4l2.STOP)
        encoder.wait(select.POLLPRI)
        return left, encoder.events()


def encode_at_intervals(path, width, height, output, capture):
    with Encoder(width, height) as encoder:
        answers = [encoder.output.interval(*output),
                   encoder.capture.interval()]
        if capture:
            answers += [encoder.capture.interval(*capture),
                        encoder.output.interval()]
        encoder.start()
        encoder.send(*split_frames(path, width, height))
        return answers, encoder.drain()


def offers(variable, controls={}):
    """The formats of both queues, and the sizes or ranges for each."""
    with v4l2.Node(os.environ[variable]) as node:
        for name, value in controls.items():
            node.set(name, value)
        fourccs = node.output.fourccs(), node.capture.fourccs()
        return *fourccs, {
            fourcc: [tuple(filter(None, sizes.range)) for sizes in
                     node.enumerate("ENUM_FRAMESIZES", v4l2.Sizes,
                                    pixelformat=fourcc)]
            for fourcc in sum(fourccs, [])}


def interval_ranges(fourcc, width, height):
    with v4l2.Node(os.environ["KAVC_ENC"]) as node:
        return [[*intervals.range] for intervals in node.enumerate(
            "ENUM_FRAMEINTERVALS", v4l2.Intervals, pixelformat=fourcc,
            width=width, height=height)]


def rectangles(path, controls={}):
    """A decoder's, after S_FMT with the coded and with the visible height."""
    with Decoder(controls=controls) as decoder:
        decoder.send(annexb.access_units(path.read_bytes())[0])
        decoder.wait(select.POLLPRI)
        width, height = decoder.rectangle(decoder.capture, v4l2.COMPOSE)[2:]
        return [(decoder.capture.set_format(width=width, height=asked).height,
                 *(decoder.rectangle(decoder.capture, target) for target in
                   (v4l2.CROP_BOUNDS, v4l2.CROP_DEFAULT, v4l2.COMPOSE)))
                for asked in (height + -height % 16, height)]
