# SPDX-License-Identifier: GPL-2.0
"""Ways to look into a session, and the scenarios for test_status.py."""
import fcntl
import os
import subprocess
from contextlib import contextmanager
from pathlib import Path

from . import agent, annexb, v4l2
from .client import Decoder, Encoder
from .scenarios import split_frames

PAGES = Path("/sys/kernel/debug/kavc")
TRACING = Path("/sys/kernel/tracing")
VIDIOC_LOG_STATUS = ord("V") << 8 | 70


def parse(lines):
    return dict(line.split(": ", 1) for line in lines if ": " in line)


def pages():
    """In the order of opening. Each is read when it is asked for."""
    for path in sorted(PAGES.iterdir(), key=lambda path: int(path.name)):
        yield parse(path.read_text().splitlines())


def page():
    return [*pages()][-1]


@contextmanager
def kernel_log():
    """Gives a list, which afterwards holds the lines logged meanwhile."""
    lines, kmsg = [], os.open("/dev/kmsg", os.O_RDONLY | os.O_NONBLOCK)
    os.lseek(kmsg, 0, os.SEEK_END)
    try:
        yield lines
        lines += [record.partition(";")[2].splitlines()[0]
                  for record in agent.new_log_lines(kmsg)]
    finally:
        os.close(kmsg)


def with_statistics(codec, buffers):
    """Returns the results, and the fields of their events."""
    codec.subscribe(v4l2.EVENT_PICTURE)
    codec.send(*buffers)
    results = codec.drain()
    return results, [{name: getattr(picture, name)
                      for name, _ in picture._fields_[:-1]}
                     for picture in codec.statistics]


def encode(path, width, height, controls):
    with Encoder(width, height, controls=controls) as encoder:
        encoder.start()
        return with_statistics(encoder, split_frames(path, width, height))


def decode(path):
    with Decoder() as decoder:
        return with_statistics(decoder, annexb.access_units(path.read_bytes()))


def describe_decoding(path):
    """Returns the page, the logged status, and the pages left after close."""
    with Decoder() as decoder, kernel_log() as log:
        decoder.send(path.read_bytes())
        decoder.drain()
        fcntl.ioctl(decoder.fd, VIDIOC_LOG_STATUS)
        seen = page()
    return (seen, parse(line.removeprefix("kavc: ") for line in log),
            os.listdir(PAGES))


def trace(function, *args):
    """Returns the name and the fields of each of the driver's trace events."""
    if not (TRACING / "events").exists():
        subprocess.check_call(["mount", "-t", "tracefs", "none", TRACING])
    switch = TRACING / "events" / "kavc" / "enable"
    (TRACING / "trace").write_text("")
    switch.write_text("1")
    try:
        function(*args)
    finally:
        switch.write_text("0")
    events = [line.partition(": kavc_")[2].split()
              for line in (TRACING / "trace").read_text().splitlines()]
    return [(words[0].rstrip(":"), dict(word.split("=") for word in words[1:]))
            for words in events if words]
