# SPDX-License-Identifier: GPL-2.0
"""A pytest plugin for the tests of the encoder."""
import os
import shutil
import subprocess
import zlib
from collections import namedtuple

import pytest

from cli_support import PATIENCE
from decoding import Decoder
from encoder_models import check_conformance
from encoder_stream import Stream
from encoder_support import Stats, rows, swirl, video

CLIENT_SIZE = 96, 80

# @sent counts the pictures that were taken before it came.
Packet = namedtuple("Packet", "cookie type key qp size bound sent recon stats")


class Encoder:
    """Keeps the source and prints the command, to reproduce a failure."""

    def __init__(self, kavc, decoder, folder):
        self.kavc, self.decoder, self.folder = kavc, decoder, folder

    def unchecked(self, frames, size, options="", shuffle=0):
        source = self.folder / "source.yuv"
        source.write_bytes(frames)
        words = ["encode", source, "--software", "--size", "%dx%d" % size,
                 *options.split(), "-o", "-"]
        print(f"KAVC_SHUFFLE={shuffle} kavc", *words)
        return self.kavc(*words, env={**os.environ,
                                      "KAVC_SHUFFLE": str(shuffle)}).stdout

    def __call__(self, frames, size, options="", shuffle=0):
        """The stream. It conforms, and both decoders give --recon."""
        path = self.folder / "recon.yuv"
        stream = Stream(self.unchecked(frames, size,
                                       f"{options} --recon {path}", shuffle))
        recon = path.read_bytes()
        self.decoder.expect(recon, stream.frames, size, "--recon and FFmpeg")
        self.decoder.expect(self.decoder(stream.data), recon, size,
                            "our decoder and --recon")
        assert len(rows(recon, size)) == len(stream.pictures)
        assert len(recon) == len(frames) or "--frame-skip" in options
        check_conformance(stream)
        return stream


@pytest.fixture
def scratch(request, tmp_path):
    """Kept only after a failure, since a long run leaves gigabytes."""
    failures = request.session.testsfailed
    yield tmp_path
    if request.session.testsfailed == failures:
        shutil.rmtree(tmp_path)


@pytest.fixture
def encode(kavc, scratch, vector_set):
    return Encoder(kavc, Decoder(kavc, scratch, vector_set), scratch)


class Session:
    """What a script for encoder_client.c gave."""

    def __init__(self, result, size):
        self.data, self.size = result.stdout, size
        self.errors, self.causes, self.packets = [], [], []
        for line in result.stderr.decode().splitlines():
            first, text = line.split(" ", 1)
            if first == "packet":
                values = [word if word.isalpha() else int(word)
                          for word in text.split()]
                own = Packet._fields.index("stats")
                self.packets.append(Packet(*values[:own],
                                           Stats(*values[own:])))
            else:
                self.errors.append(int(first))
                self.causes += [text] * (first != "0")
        self.sizes = [packet.size for packet in self.packets]
        self.keys = [packet.cookie for packet in self.packets if packet.key]

    def checked(self):
        """The stream. It conforms, and each packet describes its picture."""
        assert not any(self.errors), self.causes
        stream = Stream(self.data)
        check_conformance(stream)
        coded = [packet for packet in self.packets if packet.size]
        cookies = sorted(packet.cookie for packet in coded)
        frames = rows(stream.frames, self.size)
        assert [(p.cookie, p.type, p.size, p.recon) for p in coded] == [
            (cookies[p.number], p.type, len(p.data),
             zlib.adler32(frames[p.number])) for p in stream.pictures]
        for packet, picture in zip(coded, stream.pictures):
            assert packet.size <= packet.bound
            assert packet.key == picture.idr or (
                packet.key and any("recovery_frame_cnt" in unit
                                   for unit in picture.units))
        return stream


@pytest.fixture
def client(tool, scratch):
    def run(script, frames=None, size=CLIENT_SIZE):
        source = scratch / "source.yuv"
        source.write_bytes(frames or video(swirl, *size, 8))
        words = [tool.parent / "tests" / "encoder_client", f"width={size[0]}",
                 f"height={size[1]}", *script.split()]
        print(*words, "<", source)
        with source.open() as file:
            result = subprocess.run(words, stdin=file, capture_output=True,
                                    timeout=PATIENCE)
        assert result.returncode == 0, result.stderr[-2000:]
        return Session(result, size)
    return run
