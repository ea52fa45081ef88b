# SPDX-License-Identifier: GPL-2.0
"""Runs the stages of `make check`, `test` or `test-full`, and adds them up."""
import argparse
import os
import re
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Callable
from functools import partial
from pathlib import Path
from xml.etree import ElementTree

TESTS = Path(__file__).resolve().parent
ARM64_TESTS = TESTS / "arm64"
FUZZER_TESTS = TESTS / "fuzzers"
GUEST_TESTS = TESTS / "guest"
PACKAGE_TESTS = TESTS / "packages"
VM = TESTS.parent / "vm"

OUTCOMES = ("passed", "failed", "skipped")
KUNIT_TIMEOUT = 1200
PROCESSORS = len(os.sched_getaffinity(0))
# For the guests that one worker keeps up, which seldom use all that they have.
WORKER_MEMORY = 6 << 30

# A sanitizer's report must not pass for one of the tool's own statuses.
SANITIZER_OPTIONS = {f"{name}_OPTIONS": "exitcode=99"
                     for name in ("ASAN", "UBSAN", "TSAN", "MSAN")}

Tally = Counter[str]


def settled(tally: Tally, status: int) -> Tally:
    """A stage that fails, or runs nothing, counts whatever its cases say."""
    if (status or not tally.total()) and not tally["failed"]:
        tally["failed"] = 1
    return tally


def outcome(case: ElementTree.Element) -> str:
    tags = {child.tag for child in case}
    if tags & {"failure", "error"}:
        return "failed"
    return "skipped" if "skipped" in tags else "passed"


def pytest(tool: Path, level: str, *arguments: str | Path) -> Tally:
    with tempfile.TemporaryDirectory() as folder:
        results = Path(folder, "results.xml")
        status = subprocess.call(
            [sys.executable, "-m", "pytest", "-q", "-rfEs", f"--level={level}",
             f"--junit-xml={results}", *arguments],
            env={**SANITIZER_OPTIONS, **os.environ, "KAVC": str(tool)})
        cases = (ElementTree.parse(results).findall(".//testcase")
                 if results.exists() else [])
    return settled(Counter(map(outcome, cases)), status)


def in_process(tool: Path, level: str) -> Tally:
    return pytest(tool, level, TESTS, f"--ignore={GUEST_TESTS}",
                  f"--ignore={FUZZER_TESTS}", f"--ignore={ARM64_TESTS}",
                  f"--ignore={PACKAGE_TESTS}", f"--numprocesses={PROCESSORS}")


def fuzzers(tool: Path, level: str) -> Tally:
    return pytest(tool, level, FUZZER_TESTS, f"--numprocesses={PROCESSORS}")


def on_arm64(tool: Path, level: str) -> Tally:
    return pytest(tool, level, ARM64_TESTS, f"--numprocesses={PROCESSORS}",
                  "--dist=loadgroup")


def through_the_nodes(tool: Path, level: str) -> Tally:
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    workers = min(PROCESSORS, memory // WORKER_MEMORY or 1)
    return (pytest(tool, level, GUEST_TESTS, "-m", "not alone",
                   f"--numprocesses={workers}", "--dist=loadgroup") +
            pytest(tool, level, GUEST_TESTS, "-m", "alone"))


def kunit(kernel: str) -> Tally:
    result = subprocess.run(
        [VM / "run", "--kernel", kernel, "--timeout", str(KUNIT_TIMEOUT),
         "--kunit"],
        stdout=subprocess.PIPE, text=True, errors="replace")
    totals = re.search(r"^KUnit: (\d+) passed, (\d+) failed, (\d+) skipped$",
                       result.stdout, re.M)
    print(totals[0] if totals and not result.returncode else result.stdout)
    counts = map(int, totals.groups() if totals else ())
    return settled(Counter(dict(zip(OUTCOMES, counts))), result.returncode)


def stages(tool: Path, level: str) -> dict[str, Callable[[], Tally]]:
    x86_guests = subprocess.check_output([VM / "host-arch"]) == b"amd64\n"
    plan: dict[str, Callable[[], Tally]] = {
        "In the process": partial(in_process, tool, level)}
    if level != "quick":
        plan["Seeded fuzzing"] = partial(fuzzers, tool, level)
        plan["On arm64, emulated"] = partial(on_arm64, tool, level)
    if level != "quick" and x86_guests:
        plan["KUnit in the guest"] = partial(kunit, "uml")
        plan["Through the nodes"] = partial(through_the_nodes, tool, level)
    if level == "full" and x86_guests:
        plan["KUnit in the debug guest"] = partial(kunit, "debug")
        plan["The packages"] = partial(pytest, tool, level, PACKAGE_TESTS)
    if level == "full":
        for name in "address", "thread":
            plan[f"Under the {name} sanitizer"] = partial(
                in_process, tool.parent / name / tool.name, "quick")
    return plan


def summary(tally: Tally) -> str:
    return ", ".join(f"{tally[name]} {name}" for name in OUTCOMES)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tool", type=Path)
    parser.add_argument("level", choices=("quick", "normal", "full"))
    parser.add_argument("--list", action="store_true",
                        help="only name the stages")
    args = parser.parse_args()
    plan = stages(args.tool.resolve(), args.level)
    if args.list:
        print(*plan, sep="\n")
        return

    tallies = {}
    for name, stage in plan.items():
        print(f"\n== {name}", flush=True)
        tallies[name] = stage()
    print()
    if len(tallies) > 1:
        for name, tally in tallies.items():
            print(f"{name}: {summary(tally)}")
    total: Tally = sum(tallies.values(), Counter())
    print(summary(total))
    sys.exit(total["failed"] > 0)


if __name__ == "__main__":
    main()
