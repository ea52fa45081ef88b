# SPDX-License-Identifier: GPL-2.0
"""The encoder against x264: bits at equal PSNR, and CPU time."""
from dataclasses import dataclass
from statistics import fmean, geometric_mean

from .measure import Meter
from .media import CLIPS, Clip, Media
from .quality import bits_ratio, point
from .report import Row, say

QUANTISERS = (22, 27, 32, 37)
KEY_INTERVAL = 250


@dataclass(frozen=True)
class Match:
    """Options for both encoders, and the most bits and time allowed to us."""
    name: str
    kavc: str
    x264: str
    rate_option: str
    bits: float
    time: float


FAST = Match("fast against x264 superfast",
             "--preset fast --low-delay --tune psnr --profile baseline",
             "--preset superfast --tune psnr,zerolatency --profile baseline "
             "--ipratio 1", "--qp", bits=1.1, time=2)
MATCHES = (FAST,)


def play(meter: Meter, media: Media, match: Match,
         clip: Clip) -> tuple[float, float]:
    """Our bits and our time over x264's."""
    source = media.y4m(clip)
    ours, theirs = media.cache / "kavc.264", media.cache / "x264.264"
    our_curve, their_curve, times = [], [], []
    for quantiser in QUANTISERS:
        kavc, x264 = meter.race(
            meter.kavc("encode", source, "-o", ours, *match.kavc.split(),
                       match.rate_option, quantiser, "--gop", KEY_INTERVAL),
            ["x264", source, "-o", theirs, *match.x264.split(),
             match.rate_option, quantiser, "--keyint", KEY_INTERVAL,
             "--threads", 1, "--quiet", "--no-progress"])
        our_curve.append(point(ours, source))
        their_curve.append(point(theirs, source))
        times.append(kavc.cpu_seconds / x264.cpu_seconds)
        say(f"  {clip.name:8} {quantiser:3}" + "".join(
            f" | {p.size:9} {p.psnr:6.2f} {clip.frames / c.cpu_seconds:8.1f}"
            for p, c in ((our_curve[-1], kavc), (their_curve[-1], x264))))
    bits, time = bits_ratio(our_curve, their_curve), geometric_mean(times)
    say(f"  {clip.name:8} all | bits {bits:.3f}, CPU time {time:.2f}")
    return bits, time


def run(meter: Meter, media: Media) -> list[Row]:
    rows = []
    for match in MATCHES:
        say(f"\nEncoding, {match.name}")
        say(f"  {'clip':8} {'QP':>3}" + "".join(
            f" | {name} size {'dB':>6} frames/s" for name in ("kavc", "x264")))
        results = [play(meter, media, match, clip) for clip in CLIPS]
        rows += [
            Row(f"{match.name}: bits at equal PSNR",
                fmean(bits for bits, _ in results), at_most=match.bits),
            Row(f"{match.name}: CPU time",
                geometric_mean(time for _, time in results),
                at_most=match.time),
        ]
    return rows
