# SPDX-License-Identifier: GPL-2.0
"""Luma PSNR and SSIM, and bits at equal quality by Bjontegaard's method."""
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from numpy.polynomial import Polynomial

from .measure import FFMPEG, BenchError, execute
from .media import FPS

# FFmpeg's filters, and where each reports luma in decibels.
METRICS = {"psnr": r"PSNR y:([\d.]+)", "ssim": r"SSIM Y:[\d.]+ \(([\d.]+)\)"}


@dataclass(frozen=True)
class Point:
    kbps: float
    decibels: float


Curve = Sequence[Point]


def point(stream: Path, source: Path, frames: int, metric: str) -> Point:
    """Measured by FFmpeg on its own decode. One rate pairs the frames up."""
    messages = execute([*FFMPEG, "-r", FPS, "-i", stream, "-r", FPS,
                        "-i", source, "-lavfi", f"{metric}=shortest=1",
                        "-f", "null", "-"])
    found = re.search(METRICS[metric], messages)
    if not found or re.findall(r"frame= *(\d+)", messages)[-1:] != [
            str(frames)]:
        raise BenchError(f"FFmpeg gives no {metric.upper()} for {frames} "
                         f"frames of {stream}:\n{messages}")
    return Point(stream.stat().st_size * 8 * FPS / frames / 1000,
                 float(found[1]))


def mean_log_rate(curve: Curve, low: float, high: float) -> float:
    area = Polynomial.fit(  # type: ignore[no-untyped-call]
        [p.decibels for p in curve], [math.log(p.kbps) for p in curve],
        3).integ()
    return float(area(high) - area(low)) / (high - low)


def bits_ratio(ours: Curve, theirs: Curve) -> float:
    """Our bits over theirs, across the qualities that both curves span."""
    low = max(min(p.decibels for p in curve) for curve in (ours, theirs))
    high = min(max(p.decibels for p in curve) for curve in (ours, theirs))
    if low >= high:
        raise BenchError("the two ranges of quality do not overlap")
    return math.exp(mean_log_rate(ours, low, high) -
                    mean_log_rate(theirs, low, high))
