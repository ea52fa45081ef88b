# SPDX-License-Identifier: GPL-2.0
"""The encoder against x264: bits, CPU time, memory, and a second thread."""
import os
from collections import defaultdict
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import fmean, geometric_mean, median

from . import chart
from .measure import Command, Cost, Meter, cost, execute
from .media import STREET, Clip, Media
from .quality import Curve, Point, bits_ratio, point
from .report import Row, say

CRFS = (22, 27, 32, 37)
KEY_INTERVAL = 250

WORST_CLIP_MARGIN = 0.1
MAX_SSIM_BITS = 1.1
MIN_THREAD_GAIN = 1.7
# A shared machine's speed drifts, so the gain is a median over adjacent runs.
PAIRS_PER_ROUND = 3

# For the sections that compare the encoder with itself.
LIVE_OPTIONS = ("--preset", "fast", "--low-delay", "--crf", "27")


@dataclass(frozen=True)
class Encoder:
    program: str
    preset: str
    low_delay: bool = False

    def __str__(self) -> str:
        delay = ", low delay" if self.program == "kavc" else ", zerolatency"
        return self.preset + delay * self.low_delay

    def command(self, meter: Meter, source: Path, stream: Path, crf: int,
                tune_psnr: bool = False, threads: int = 1) -> Command:
        common: Command = [source, "-o", stream, "--preset", self.preset,
                           "--crf", crf]
        if self.program == "kavc":
            return meter.kavc("encode", *common, "--gop", KEY_INTERVAL,
                              *["--tune", "psnr"] * tune_psnr,
                              *["--low-delay"] * self.low_delay,
                              threads=threads)
        tunes = ["psnr"] * tune_psnr + ["zerolatency"] * self.low_delay
        return ["x264", *common, "--keyint", KEY_INTERVAL, "--threads",
                threads, *["--tune", ",".join(tunes)] * bool(tunes),
                "--quiet", "--no-progress"]

    def stream(self, media: Media, crf: int) -> Path:
        return media.cache / f"{self.program}-{self.preset}-{crf}.264"


@dataclass(frozen=True)
class Match:
    """The most bits at equal PSNR and CPU time allowed to us, over x264's."""
    kavc: Encoder
    x264: Encoder
    bits: float
    time: float
    colour: str


LIVE_X264 = Encoder("x264", "superfast", low_delay=True)
MATCHES = (
    Match(Encoder("kavc", "fastest", True), LIVE_X264, 1.25, 0.75, "#e69f00"),
    Match(Encoder("kavc", "fast", True), LIVE_X264, 1, 1, "#c43c00"),
    Match(Encoder("kavc", "balanced"), Encoder("x264", "veryfast"), 1, 1,
          "#009e73"),
    Match(Encoder("kavc", "slow"), Encoder("x264", "medium"), 1, 1, "#0060b0"),
)


@dataclass(frozen=True)
class Plan:
    matches: Sequence[Match]
    clips: Sequence[Clip]
    # The sixteen points of a row even out noise, as rounds do elsewhere.
    rounds: int
    charts: Sequence[Path]

    def encoders(self) -> list[Encoder]:
        """Each once, and beside its rival."""
        return list(dict.fromkeys(encoder for match in self.matches
                                  for encoder in (match.kavc, match.x264)))


Curves = dict[tuple[Encoder, Clip], list[Point]]
Costs = dict[tuple[Encoder, Clip], list[Cost]]


def race_all(plan: Plan, meter: Meter, media: Media) -> tuple[Curves, Costs]:
    curves: Curves = defaultdict(list)
    costs: Costs = defaultdict(list)
    encoders = plan.encoders()
    for clip in plan.clips:
        source, frames = media.y4m(clip), media.frames(clip)
        say(f"  {clip.name + ': kbit/s, dB, frames/s':30}" +
            "".join(f" | {f'CRF {crf}':19}" for crf in CRFS).rstrip())
        for crf in CRFS:
            race = replace(meter, rounds=plan.rounds).race(*(
                encoder.command(meter, source, encoder.stream(media, crf), crf,
                                tune_psnr=True) for encoder in encoders))
            for encoder, spent in zip(encoders, race):
                costs[encoder, clip].append(spent)
                curves[encoder, clip].append(point(
                    encoder.stream(media, crf), source, frames, "psnr"))
        for encoder in encoders:
            say(f"    {encoder.program} {str(encoder):23}" + "".join(
                f" | {p.kbps:7.1f} {p.decibels:5.2f} "
                f"{frames / spent.cpu_seconds:5.0f}" for p, spent in
                zip(curves[encoder, clip], costs[encoder, clip])))
    return curves, costs


def bits_by_clip(plan: Plan, match: Match, curves: Curves) -> list[float]:
    return [bits_ratio(curves[match.kavc, clip], curves[match.x264, clip])
            for clip in plan.clips]


def time_ratio(ours: list[Cost], theirs: list[Cost]) -> float:
    return geometric_mean(a.cpu_seconds / b.cpu_seconds
                          for a, b in zip(ours, theirs))


def memory_ratio(ours: list[Cost], theirs: list[Cost]) -> float:
    return max(a.peak_kb for a in ours) / max(b.peak_kb for b in theirs)


def print_table(plan: Plan, title: str, style: str,
                figures: dict[Match, list[float]],
                overall: dict[Match, float]) -> None:
    say(f"\n  {title}\n  {'kavc':20}{'x264':24}" +
        "".join(f"{clip.name:>9}" for clip in plan.clips) + f"{'all':>9}")
    for match, values in figures.items():
        say(f"  {str(match.kavc):20}{str(match.x264):24}" + "".join(
            f"{value:9{style}}" for value in (*values, overall[match])))


def draw(plan: Plan, curves: Curves) -> None:
    colours = {encoder: match.colour for match in plan.matches
               for encoder in (match.kavc, match.x264)}
    lines = [chart.Line(f"{encoder.program} {encoder}", colour,
                        dashed=encoder.program != "kavc")
             for encoder, colour in colours.items()]
    panels: dict[str, Sequence[Curve]] = {
        f"{clip.name}, {clip.size}": [curves[e, clip] for e in colours]
        for clip in plan.clips}
    for path in plan.charts:
        path.write_text(chart.rate_distortion(lines, panels))
        say(f"\n  The curves are in {path}")


def run_psnr(plan: Plan, meter: Meter, media: Media) -> list[Row]:
    say(f"\nEncoding with --tune psnr, best of {plan.rounds}")
    curves, costs = race_all(plan, meter, media)
    bits = {match: bits_by_clip(plan, match, curves) for match in plan.matches}
    time, memory = ({match: [ratio(costs[match.kavc, clip],
                                   costs[match.x264, clip])
                             for clip in plan.clips] for match in plan.matches}
                    for ratio in (time_ratio, memory_ratio))
    mean_bits = {match: fmean(bits[match]) for match in bits}
    mean_time = {match: geometric_mean(time[match]) for match in time}
    most_memory = {match: max(memory[match]) for match in memory}
    print_table(plan, "Bits at equal PSNR", ".1%", bits, mean_bits)
    print_table(plan, "CPU time", ".2f", time, mean_time)
    print_table(plan, "Peak memory", ".2f", memory, most_memory)
    draw(plan, curves)

    def worst(values: list[float]) -> str:
        return f"worst clip ({plan.clips[values.index(max(values))].name})"

    return [
        Row(f"{match.kavc} against x264 {match.x264.preset}: {what}", ratio,
            at_most=limit)
        for match in plan.matches for what, ratio, limit in (
            ("bits at equal PSNR", mean_bits[match], match.bits),
            (f"bits, {worst(bits[match])}", max(bits[match]),
             match.bits + WORST_CLIP_MARGIN),
            ("CPU time", mean_time[match], match.time),
            (f"memory, {worst(memory[match])}", most_memory[match], 1))]


def run_ssim(plan: Plan, meter: Meter, media: Media) -> list[Row]:
    def measure(encoder: Encoder, clip: Clip, source: Path, crf: int) -> Point:
        stream = encoder.stream(media, crf)
        execute(encoder.command(meter, source, stream, crf))
        return point(stream, source, media.frames(clip), "ssim")

    say("\nEncoding with default tuning")
    curves: Curves = {}
    # Nothing is timed here, so every processor can work.
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        for clip in plan.clips:
            source = media.y4m(clip)
            say(f"  {clip.name + ': kbit/s, SSIM in dB':30}" +
                "".join(f" | {f'CRF {crf}':13}" for crf in CRFS).rstrip())
            jobs = {encoder: [pool.submit(measure, encoder, clip, source, crf)
                              for crf in CRFS] for encoder in plan.encoders()}
            for encoder, points in jobs.items():
                curves[encoder, clip] = [job.result() for job in points]
                say(f"    {encoder.program} {str(encoder):23}" + "".join(
                    f" | {p.kbps:7.1f} {p.decibels:5.2f}"
                    for p in curves[encoder, clip]))
    bits = {match: bits_by_clip(plan, match, curves) for match in plan.matches}
    means = {match: fmean(bits[match]) for match in bits}
    print_table(plan, "Bits at equal SSIM", ".1%", bits, means)
    return [Row(f"{match.kavc} against x264 {match.x264.preset}: bits at "
                "equal SSIM", means[match], at_most=MAX_SSIM_BITS)
            for match in plan.matches]


def run_threads(plan: Plan, meter: Meter, media: Media) -> list[Row]:
    say("\nEncoding 1080p on two threads")
    if len(os.sched_getaffinity(0)) < 2:
        say("  skipped: there is one processor")
        return []
    source, frames, rows = media.y4m(STREET), media.frames(STREET), []
    for match in plan.matches:
        commands = [match.kavc.command(meter, source, Path(os.devnull), 27,
                                       threads=threads) for threads in (1, 2)]
        pairs = [[cost(command).wall_seconds for command in commands]
                 for _ in range(PAIRS_PER_ROUND * meter.rounds)]
        gains = [one / two for one, two in pairs]
        say(f"  {str(match.kavc):20}" + "".join(
            f" | {name} {frames / median(seconds):6.1f} frames/s"
            for name, seconds in zip(("one", "two"), zip(*pairs))) +
            f" | gains {min(gains):.2f} to {max(gains):.2f}")
        rows.append(Row(f"{match.kavc} at 1080p: two threads against one",
                        median(gains), at_least=MIN_THREAD_GAIN))
    return rows
