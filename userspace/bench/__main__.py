# SPDX-License-Identifier: GPL-2.0
"""Runs the sections that are asked for, and ends with their verdicts."""
import argparse
import os
import re
import sys
from pathlib import Path

from . import decode, encode, node, simd
from .measure import BenchError, Meter
from .media import TOP, Media
from .report import print_verdicts

SECTIONS = {"encode": encode.run, "decode": decode.run, "simd": simd.run,
            "node": node.run}


def processor() -> str:
    model = re.search(r"model name\s*: (.*)",
                      Path("/proc/cpuinfo").read_text())
    return model[1] if model else os.uname().machine


def main() -> None:
    parser = argparse.ArgumentParser(prog="bench")
    parser.add_argument("tool", type=Path)
    parser.add_argument("cache", type=Path)
    parser.add_argument("sections", nargs="*", metavar="SECTION",
                        help=", ".join(SECTIONS))
    parser.add_argument("--rounds", type=int, default=3,
                        help="runs of each contestant; the best counts")
    args = parser.parse_intermixed_args()
    names = " ".join(args.sections).replace(",", " ").split() or SECTIONS
    for name in names:
        if name not in SECTIONS:
            parser.error(f"no section {name}, only {', '.join(SECTIONS)}")
    if args.rounds < 1:
        parser.error("--rounds is at least 1")

    print(f"{processor()}, {len(os.sched_getaffinity(0))} CPUs, "
          f"load {os.getloadavg()[0]:.1f}, best of {args.rounds}")
    data = os.environ.get("KAVC_DATA", TOP.parent / "shared" / "data")
    meter = Meter(args.tool.resolve(), args.rounds)
    try:
        media = Media(args.cache.resolve(), Path(data) / "clips")
        rows = [row for name in names for row in SECTIONS[name](meter, media)]
    except BenchError as error:
        sys.exit(f"bench: {error}")
    print_verdicts(rows)


main()
