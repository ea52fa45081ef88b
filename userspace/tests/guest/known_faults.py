# SPDX-License-Identifier: GPL-2.0
"""Scenarios for test_known_faults.py."""
import os
import random
import select
import threading
from concurrent.futures import ThreadPoolExecutor

from . import annexb, scenarios, status, v4l2
from .client import Decoder, Encoder
from .scenarios import split_frames


def encode_side_by_side(path, width, height, bitrates):
    """Returns each stream, and the bitrate that a further session sees."""
    first, second = encoders = [
        Encoder(width, height, controls={"Video Bitrate": bitrate})
        for bitrate in bitrates]
    with first, second, v4l2.Node(os.environ["KAVC_ENC"]) as third:
        for encoder in encoders:
            encoder.start()
        for frame in split_frames(path, width, height):
            for encoder in encoders:
                encoder.send(frame)
        return [encoder.drain() for encoder in encoders], \
            third.get("Video Bitrate")


def starve_and_resume(path, width, height):
    """Holds every CAPTURE buffer until the encoder takes no more input."""
    frames = split_frames(path, width, height)
    with Encoder(width, height, len(frames)) as encoder:
        encoder.capture.allocate(2)
        encoder.start()
        encoder.send(*frames)
        while len(encoder.capture.free) < 2:
            encoder.wait(select.POLLIN)
            encoder.results.append(encoder.capture.take())
        starved = status.page()["CAPTURE queue"]
        encoder.capture.put()
        return starved, encoder.drain()


def decode_in_rounds(paths):
    with Decoder() as decoder:
        rounds = []
        for path in paths:
            decoder.send(*annexb.access_units(path.read_bytes()))
            rounds.append(decoder.drain())
            decoder.restart()
        return rounds


def encode_in_rounds(sizes, count):
    with Encoder(*sizes[0]) as encoder:
        encoder.start()
        rounds = []
        for width, height in sizes:
            encoder.resize(width, height)
            encoder.capture.start()
            encoder.send(*[bytes(width * height * 3 // 2)] * count)
            rounds.append(encoder.drain())
        return rounds


def first_event(path):
    """Returns the default size, and the events after one access unit."""
    with v4l2.Node(os.environ["KAVC_DEC"]) as decoder:
        default = decoder.rectangle(decoder.capture, v4l2.COMPOSE)[2:]
        decoder.subscribe(v4l2.EVENT_SOURCE_CHANGE)
        decoder.output.allocate(1)
        decoder.output.start()
        decoder.output.put(annexb.access_units(path.read_bytes())[0])
        decoder.wait(select.POLLPRI)
        return default, decoder.events()


def stop_damaged_streams(path, rounds):
    """Returns the digests of a healthy session that ran all the while."""
    done, digests = threading.Event(), []

    def stay_healthy():
        while not (digests and done.is_set()):
            digests.append(scenarios.decode(path)[0])

    generator = random.Random(7163)
    units = annexb.nal_units(path.read_bytes())
    with ThreadPoolExecutor(1) as pool:
        healthy = pool.submit(stay_healthy)
        try:
            for _ in range(rounds):
                lossy = [unit for unit in units if generator.random() > 0.05]
                with Decoder() as decoder:
                    decoder.send(*lossy[:generator.randint(1, len(lossy))])
                    for side in generator.sample(
                            [decoder.output, decoder.capture],
                            generator.randint(0, 2)):
                        side.stop()
        finally:
            done.set()
        healthy.result()
    return digests
