# SPDX-License-Identifier: GPL-2.0
"""The kernel's own software codec and kavc, through their nodes in a guest."""
import math
import shlex
from dataclasses import replace
from pathlib import Path

import numpy as np

from .measure import Command, Meter, output
from .media import FPS, STREET, Media
from .pace import (VM, Job, Place, Race, best_seconds, encoding,
                   has_native_guest, in_guest, read_chunks)
from .report import Row, say

# Puts vicodec's stateful nodes in the place of kavc's.
USE_VICODEC = """
busybox insmod {module}
for node in /sys/class/video4linux/*; do
    case $(cat "$node/name") in
    stateful-encoder) KAVC_ENC=/dev/${{node##*/}} ;;
    stateful-decoder) KAVC_DEC=/dev/${{node##*/}} ;;
    esac
done
"""
MODULE = "drivers/media/test-drivers/vicodec/vicodec.ko"


def luma_psnr(job: Job, decoded: Path) -> float:
    samples = math.prod(map(int, job.size.split("x")))
    errors = [np.mean((np.frombuffer(a, np.uint8, samples).astype(float) -
                       np.frombuffer(b, np.uint8, samples)) ** 2)
              for a, b in zip(read_chunks(job.chunks), read_chunks(decoded))]
    return 10 * math.log10(255 ** 2 / float(np.mean(errors)))


def round_trip(name: str, place: Place, encode: Job,
               options: Command) -> list[float]:
    """Seconds to encode a frame and to decode it, and its bytes."""
    coded, decoded = (encode.chunks.with_name(f"{name}-{kind}.chunks")
                      for kind in ("coded", "decoded"))
    decode = replace(encode, direction="decode", chunks=coded)
    sizes, _, encodings, decodings = place.run(
        Race(encode, 1, [*options, "--save", coded]),
        Race(decode, 1, [*options, "--save", decoded]),
        Race(encode, 2, options), Race(decode, 2, options))
    figures = [best_seconds(encode, encodings),
               best_seconds(decode, decodings),
               sum(lap.size for lap in sizes) / encode.frames]
    say(f"  {name:8} | encodes {1 / figures[0]:6.1f} frames/s"
        f" | decodes {1 / figures[1]:6.1f} frames/s"
        f" | {figures[2] * 8 * FPS / 1e6:6.1f} Mbit/s"
        f" at {luma_psnr(encode, decoded):.1f} dB")
    return figures


def run(meter: Meter, media: Media) -> list[Row]:
    say("\nvicodec and kavc at 1080p, in User-Mode Linux")
    if not has_native_guest():
        say("  skipped: this host has only emulated guests")
        return []
    guest, job = in_guest(meter), encoding(media, STREET)
    module = Path(output([VM / "run", "--headers"]).strip(), MODULE)
    preamble = USE_VICODEC.format(module=shlex.quote(str(module)))
    ours = round_trip("kavc", guest, job, [])
    theirs = round_trip("vicodec", replace(guest, preamble=preamble), job,
                        ["--fwht"])
    return [Row(f"1080p against vicodec: {what}", a / b) for what, a, b in
            zip(("time to encode", "time to decode", "bits"), ours, theirs)]
