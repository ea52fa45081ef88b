# SPDX-License-Identifier: GPL-2.0
"""What the tests do in a guest. The tests judge what comes back."""
import errno
import os
import random
import signal
import time
from concurrent.futures import ThreadPoolExecutor

from . import annexb, v4l2
from .client import Decoder, Encoder

CONSTANT_QP = {"Frame Level Rate Control Enable": 0}
# The core then holds more frames than a clip has.
DELAYED = {**CONSTANT_QP, "Video B Frames": 3, "Lookahead": 20}


def errno_of(function, *args, **options):
    try:
        function(*args, **options)
    except OSError as error:
        return error.errno
    return 0


def split_frames(path, width, height):
    data, size = path.read_bytes(), width * height * 3 // 2
    return [data[start:start + size] for start in range(0, len(data), size)]


def decode(path, cut=annexb.access_units, **options):
    """Returns the MD5 of the whole, and the frames."""
    with Decoder(**options) as decoder:
        decoder.send(*cut(path.read_bytes()))
        frames = decoder.drain()
        return decoder.digest.hexdigest(), frames


def decode_in_lockstep(path, controls={}):
    """Sends an access unit only once the frame before it is out."""
    with Decoder(1, controls) as decoder:
        frames = []
        for unit in annexb.access_units(path.read_bytes()):
            decoder.send(unit)
            frames += decoder.receive(1)
        return frames, decoder.drain()


def decode_with_drains(path):
    """Drains after every third picture, and restarts in each of the ways."""
    units = annexb.access_units(path.read_bytes())
    with Decoder() as decoder:
        rounds = []
        for start in range(0, len(units), 3):
            decoder.send(*units[start:start + 3])
            rounds.append(decoder.drain())
            if start % 2:
                decoder.restart()
            else:
                decoder.capture.stop()
                decoder.capture.start()
        return rounds


def decode_with_seek(path, target):
    """Seeks to a key frame whose parameter sets are left out."""
    units = annexb.access_units(path.read_bytes())
    with Decoder() as decoder:
        decoder.send(*units[:3])
        decoder.receive(1)
        for queue in decoder.output, decoder.capture:
            queue.stop()
            queue.start()
        decoder.results.clear()
        decoder.send(*(unit for unit in annexb.nal_units(
            b"".join(units[target:])) if annexb.nal_type(unit) in
            annexb.SLICES))
        return decoder.drain()


def decode_after_failure(bad, good):
    """Returns the errnos that the failure gave, and the frames around it."""
    with Decoder() as decoder:
        errors = [errno_of(lambda: (decoder.send(bad.read_bytes()),
                                    decoder.drain()))]
        decoder.events()
        errors += [errno_of(decoder.command, v4l2.STOP),
                   errno_of(decoder.wait)]
        before, decoder.results, decoder.eos = decoder.results, [], False
        for queue in decoder.output, decoder.capture:
            queue.stop()
            queue.allocate(0)
        decoder.output.allocate(2)
        decoder.output.start()
        decoder.send(good.read_bytes())
        return errors, before, decoder.drain()


def describe(path):
    """Returns what the decoder says of a stream's first access unit."""
    with Decoder() as decoder:
        decoder.send(annexb.access_units(path.read_bytes())[0])
        decoder.wait_for_format()
        names = ["Colour Primaries", "Colour Transfer", "Colour Matrix",
                 "Sample Aspect Numerator", "Sample Aspect Denominator"]
        fields = ["width", "height", "colorspace", "xfer_func", "ycbcr_enc",
                  "quantization"]
        return ([decoder.get(name) for name in names],
                [getattr(decoder.format, field) for field in fields])


def decode_through_exported_buffers(path):
    with Decoder() as decoder:
        decoder.output.export()
        decoder.send(path.read_bytes())
        decoder.wait_for_format()
        decoder.capture.export()
        decoder.drain()
        return decoder.digest.hexdigest()


def encode(path, width, height, **options):
    with Encoder(width, height, **options) as encoder:
        encoder.start()
        encoder.send(*split_frames(path, width, height))
        return encoder.drain()


def encode_noise_in_lockstep(width, height, count, controls):
    generator = random.Random(0)
    with Encoder(width, height, buffers=1, controls=controls) as encoder:
        encoder.start()
        packets = []
        for _ in range(count):
            encoder.send(generator.randbytes(width * height * 3 // 2))
            packets += encoder.receive(1)
        return packets


def encode_with_change(path, width, height, position, name, value):
    """Sets a control while the frames before `position` are still queued."""
    frames = split_frames(path, width, height)
    with Encoder(width, height, len(frames), CONSTANT_QP) as encoder:
        encoder.send(*frames[:position])
        encoder.set(name, value)
        encoder.send(*frames[position:])
        encoder.start()
        return encoder.drain()


def encode_with_new_qp(path, width, height, qp):
    frames = split_frames(path, width, height)
    with Encoder(width, height, controls=CONSTANT_QP) as encoder:
        encoder.start()
        encoder.send(*frames)
        before = encoder.receive(len(frames))
        refused = errno_of(encoder.set, "Reference Frames for a P-Frame", 2)
        encoder.set("H264 P-Frame QP Value", qp)
        encoder.send(*frames)
        return before, encoder.drain(), refused


def encode_with_drains(path, width, height, controls):
    """Three rounds: the first, one after START and one after a reset."""
    frames = split_frames(path, width, height)
    with Encoder(width, height, controls=controls) as encoder:
        encoder.start()
        encoder.send(*frames)
        rounds = [encoder.drain()]
        encoder.restart()
        encoder.send(*frames)
        rounds.append(encoder.drain())
        encoder.capture.stop()
        encoder.capture.start()
        encoder.send(*frames)
        return rounds + [encoder.drain()]


def encode_with_stamps(path, width, height, controls, stamps):
    """Each stamp is the fields of one OUTPUT buffer."""
    frames = split_frames(path, width, height)
    with Encoder(width, height, controls=controls) as encoder:
        encoder.start()
        for frame, stamp in zip(frames, stamps, strict=True):
            encoder.send(frame, **stamp)
        return encoder.drain()


def encode_around_streamoff(path, width, height, side):
    """Stops a queue while frames are held. Returns what came after each."""
    frames = split_frames(path, width, height)
    with Encoder(width, height, controls=DELAYED) as encoder:
        encoder.start()
        encoder.send(*frames)
        encoder.settle()
        assert not encoder.results
        queue = getattr(encoder, side)
        queue.stop()
        flushed = encoder.receive(len(frames)) if side == "output" else []
        assert not encoder.eos
        queue.start()
        encoder.send(*frames)
        return flushed, encoder.drain()


def encode_with_drain_cut_short(path, width, height):
    frames = split_frames(path, width, height)
    with Encoder(width, height, controls=DELAYED) as encoder:
        encoder.start()
        encoder.send(*frames)
        encoder.settle()
        encoder.command(v4l2.STOP)
        encoder.output.stop()
        while not encoder.ended:
            encoder.advance()
        return encoder.results


def encode_across_sizes(parts, controls):
    """Each part is frames and their size. No drain comes between them."""
    with Encoder(*parts[0][1], controls=controls) as encoder:
        # Shrinks the buffers to what the first size needs.
        encoder.capture.allocate(0)
        encoder.capture.set_format(pixelformat=b"H264")
        encoder.capture.allocate(2)
        encoder.start()
        for frames, size in parts:
            if encoder.sent:
                encoder.settle()
                encoder.resize(*size)
            encoder.send(*frames)
        return encoder.drain()


def grabbed_controls(names):
    """The errno of setting each: while streaming, and once CAPTURE is off."""
    def set_each():
        return {name: errno_of(encoder.set, name, encoder.get(name))
                for name in names}

    with Encoder(64, 64) as encoder:
        encoder.start()
        streaming = set_each()
        encoder.capture.stop()
        return streaming, set_each()


def encode_window(path, width, height, margin):
    """Puts each frame into a larger buffer with a wide stride, and crops."""
    full_width, full_height = width + 2 * margin, height + 2 * margin
    stride = full_width + 58

    def pad(frame):
        padded, start = b"", 0
        for scale in 1, 2, 2:
            line, edge = stride // scale, margin // scale
            padded += b"\xff" * line * edge
            for _ in range(height // scale):
                row = frame[start:start + width // scale]
                padded += (b"\xff" * edge + row).ljust(line, b"\xff")
                start += len(row)
            padded += b"\xff" * line * edge
        return padded

    with Encoder(full_width, full_height, bytesperline=stride) as encoder:
        encoder.ioctl("S_SELECTION", v4l2.Selection(
            v4l2.OUTPUT, v4l2.CROP, 0, margin, margin, width, height))
        encoder.start()
        encoder.send(*map(pad, split_frames(path, width, height)))
        return encoder.drain()


def refusals():
    """Returns the errno of each call that must not succeed."""
    with Encoder(64, 64) as encoder:
        encoder.start()
        return {
            "short frame": errno_of(encoder.send, bytes(64 * 64)),
            "format with buffers": errno_of(encoder.output.set_format),
            "crop while streaming": errno_of(
                encoder.ioctl, "S_SELECTION", v4l2.Selection(v4l2.OUTPUT)),
            "other plane API": errno_of(encoder.ioctl, "STREAMOFF",
                                        v4l2.u32(1)),
            "other role": errno_of(encoder.ioctl, "DECODER_CMD",
                                   v4l2.DecoderCommand()),
        }, encoder.drain()


def side_by_side(calls):
    """Makes the calls at once, each a function and its arguments."""
    with ThreadPoolExecutor(len(calls)) as pool:
        futures = [pool.submit(*call) for call in calls]
        return [future.result() for future in futures]


def interrupt(path, raw, width, height, rounds):
    """Stops queues, closes nodes and kills clients in mid-stream."""
    generator = random.Random(1)
    units = annexb.nal_units(path.read_bytes())
    frames = split_frames(raw, width, height)
    for _ in range(rounds):
        lossy = [unit for unit in units if generator.random() > 0.05]
        controls = generator.choice([{}, DELAYED, {"Video B Frames": 2}])
        with Decoder() as decoder, \
                Encoder(width, height, controls=controls) as encoder:
            encoder.start()
            for codec, buffers in (decoder, lossy), (encoder, frames):
                codec.send(*buffers[:generator.randrange(len(buffers))])
                if generator.random() < 0.5:
                    codec.command(v4l2.STOP)
                for queue in generator.sample([codec.output, codec.capture],
                                              generator.randint(0, 2)):
                    queue.stop()


def kill_clients(path, rounds):
    """Returns how each client ended."""
    generator = random.Random(2)
    endings = []
    for _ in range(rounds):
        child = os.fork()
        if not child:
            try:
                while True:
                    decode(path)
            finally:
                os._exit(errno.EIO)
        time.sleep(generator.uniform(0.01, 0.3))
        os.kill(child, signal.SIGKILL)
        endings.append(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))
    return endings
