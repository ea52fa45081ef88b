# SPDX-License-Identifier: GPL-2.0
"""Luma PSNR, and bits at equal PSNR by Bjontegaard's method."""
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from numpy.polynomial import Polynomial

from .measure import FFMPEG, BenchError, execute


@dataclass(frozen=True)
class Point:
    size: int
    psnr: float


def point(stream: Path, source: Path) -> Point:
    """Measured by FFmpeg on its own decode. One rate pairs the frames up."""
    messages = execute([*FFMPEG, "-r", 30, "-i", stream, "-r", 30,
                        "-i", source, "-lavfi", "psnr", "-f", "null", "-"])
    psnr = re.search(r"PSNR y:([\d.]+)", messages)
    if not psnr:
        raise BenchError(f"FFmpeg gives no PSNR for {stream}:\n{messages}")
    return Point(stream.stat().st_size, float(psnr[1]))


def mean_log_size(curve: Sequence[Point], low: float, high: float) -> float:
    area = Polynomial.fit(  # type: ignore[no-untyped-call]
        [p.psnr for p in curve], [math.log(p.size) for p in curve], 3).integ()
    return float(area(high) - area(low)) / (high - low)


def bits_ratio(ours: Sequence[Point], theirs: Sequence[Point]) -> float:
    """Our bits over theirs, across the PSNR range that both curves span."""
    low = max(min(p.psnr for p in curve) for curve in (ours, theirs))
    high = min(max(p.psnr for p in curve) for curve in (ours, theirs))
    if low >= high:
        raise BenchError("the two PSNR ranges do not overlap")
    return math.exp(mean_log_size(ours, low, high) -
                    mean_log_size(theirs, low, high))
