# SPDX-License-Identifier: GPL-2.0
"""Runs the sections that are asked for, and ends with their verdicts."""
import argparse
import os
import re
import sys
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import TypeVar

from . import (arm64, bounds, decode, encode, jpeg, mpeg_decode, mpeg_encode,
               node, simd, vicodec)
from .measure import BenchError, Meter
from .media import CLIPS, TOP, Media
from .report import Row, print_verdicts

ENCODE_PARTS = {"psnr": encode.run_psnr, "ssim": encode.run_ssim,
                "threads": encode.run_threads}
OTHERS = {"decode": decode.run, "simd": simd.run, "node": node.run,
          "vicodec": vicodec.run, "arm64": arm64.run, "bounds": bounds.run,
          "jpeg": jpeg.run, "mpeg-decode": mpeg_decode.run,
          "mpeg-encode": mpeg_encode.run}
SECTIONS = {"encode": list(ENCODE_PARTS),
            **{name: [name] for name in (*ENCODE_PARTS, *OTHERS)}}
CHART = "rate-distortion.svg"

T = TypeVar("T")


def processor() -> str:
    model = re.search(r"model name\s*: (.*)",
                      Path("/proc/cpuinfo").read_text())
    return model[1] if model else os.uname().machine


def some_of(choices: Mapping[str, T]) -> Callable[[str], list[T]]:
    def parse(text: str) -> list[T]:
        for name in text.split(","):
            if name not in choices:
                raise argparse.ArgumentTypeError(
                    f"there is no {name}, only {', '.join(choices)}")
        return [choices[name] for name in choices if name in text.split(",")]
    return parse


def positive(text: str) -> int:
    if not text.isdecimal() or not int(text):
        raise argparse.ArgumentTypeError(f"{text} is not a number above 0")
    return int(text)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="bench")
    parser.add_argument("tool", type=Path)
    parser.add_argument("cache", type=Path)
    parser.add_argument("sections", nargs="*", metavar="SECTION",
                        type=some_of(SECTIONS),
                        help=f"encode, or its parts {', '.join(ENCODE_PARTS)};"
                             f" {', '.join(OTHERS)}")
    parser.add_argument("--rounds", type=positive,
                        help="runs of each contestant, of which the best "
                             "counts; 3 by default, and 1 for psnr")
    parser.add_argument("--presets", default=encode.MATCHES, metavar="LIST",
                        type=some_of({match.kavc.preset: match
                                      for match in encode.MATCHES}),
                        help="encode with only these")
    parser.add_argument("--clips", default=CLIPS, metavar="LIST",
                        type=some_of({clip.name: clip for clip in CLIPS}),
                        help="only these for psnr and ssim")
    parser.add_argument("--frames", type=positive,
                        help="shorten the clips, for a trial")
    parser.add_argument("--docs", action="store_true",
                        help=f"psnr also writes Documentation/{CHART}")
    return parser.parse_intermixed_args()


def main() -> None:
    args = parse_arguments()
    names = [name for word in args.sections for section in word
             for name in section] or [*ENCODE_PARTS, *OTHERS]
    meter = Meter(args.tool.resolve(), args.rounds or 3)
    folders = [args.cache] + [TOP / "Documentation"] * args.docs
    plan = encode.Plan(args.presets, args.clips, args.rounds or 1,
                       [folder / CHART for folder in folders])
    runs: dict[str, Callable[[Meter, Media], list[Row]]] = {
        **{name: partial(run, plan) for name, run in ENCODE_PARTS.items()},
        **OTHERS}

    print(f"{processor()}, {len(os.sched_getaffinity(0))} CPUs, "
          f"load {os.getloadavg()[0]:.1f}, best of {meter.rounds}")
    data = os.environ.get("KAVC_DATA", TOP.parent / "shared" / "data")
    rows: list[Row] = []
    try:
        media = Media(args.cache.resolve(), Path(data) / "clips", args.frames)
        for name in dict.fromkeys(names):
            rows += runs[name](meter, media)
    except BenchError as error:
        sys.exit(f"bench: {error}")
    finally:
        print_verdicts(rows)


main()
