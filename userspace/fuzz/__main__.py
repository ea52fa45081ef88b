# SPDX-License-Identifier: GPL-2.0
"""Runs fuzzers side by side, one on each processor, and sums up."""
import argparse
import os
import random
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from . import coverage
from .targets import TARGETS, Outcome, fuzz, sow, starts

# The build's folder, and the part of the time that it gets.
SANITIZERS = {"ASan, UBSan": ("fuzzer", 1.0), "MSan": ("fuzzer-memory", 0.2)}


def run_target(args: argparse.Namespace, name: str) -> dict[str, Outcome]:
    folder = args.build / "fuzz" / name
    outcomes = {}
    sow(TARGETS[name], args.tool, folder)
    for sanitizer, (build, share) in SANITIZERS.items():
        fuzzer = args.build / build / "fuzz" / name
        if sanitizer == "MSan" and not starts(fuzzer):
            print(f"{name}: MSan does not run on this machine", flush=True)
            continue
        seconds = max(1, round(args.seconds * share))
        print(f"{name}: {seconds} s under {sanitizer}", flush=True)
        outcomes[sanitizer] = fuzz(
            TARGETS[name], fuzzer, folder, f"-seed={args.seed}",
            f"-max_total_time={seconds}")
    return outcomes


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tool", type=Path)
    parser.add_argument("build", type=Path)
    parser.add_argument("targets", nargs="+", choices=TARGETS)
    parser.add_argument("--seconds", type=int, required=True)
    parser.add_argument("--seed", type=int, default=random.randrange(1, 10**9))
    return parser.parse_args()


def main() -> None:
    args = parse_arguments()
    print(f"FUZZ_SEED={args.seed}; logs and corpora are in {args.build}/fuzz")
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        results = list(pool.map(partial(run_target, args), args.targets))

    row = "{:10}{:13}{:>8}{:>11}{:>10}".format
    findings = []
    print("\n" + row("Target", "Sanitizers", "CPU s", "Runs", "Findings"))
    for name, outcomes in zip(args.targets, results):
        for sanitizer, outcome in outcomes.items():
            print(row(name, sanitizer, round(outcome.cpu_seconds),
                      outcome.runs, int(bool(outcome.finding))))
            if outcome.finding:
                findings.append(f"{name}: {outcome.finding}")
    print(flush=True)
    if findings:
        print(*findings, sep="\n", file=sys.stderr)
    coverage.report(args.build, args.targets)
    sys.exit(bool(findings))


if __name__ == "__main__":
    main()
