# SPDX-License-Identifier: GPL-2.0
"""Measures which lines of the decoder the fuzzers' corpora reach."""
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from pathlib import Path

from .targets import TARGETS, TIMEOUT

TOP = Path(__file__).resolve().parents[2]
INPUTS_AT_ONCE = 1000

# Whole files count, even where the encoder alone calls a function in one.
PARTS = {
    "codec/h264/dec": ["*"],
    "codec/h264/common": ["*"],
    "codec/h264/dsp": ["types.h", "**/filter.h", "**/inter.h", "**/intra.h",
                       "**/transform.h"],
    "codec/dct": ["dec/*", "common/*", "dsp/**/half_pel.h"],
    **{f"codec/{name}": ["dec/*", "common/*"]
       for name in ("h263", "mpeg4", "mpeg2", "jpeg")},
    "codec/core": ["base*.h", "bit_reader.h", "convert*", "decoder*",
                   "error.c", "isa*", "scheduler.*"],
}

# Whether each line that holds code was reached, by its number.
Lines = dict[int, bool]


def replay(program: Path, inputs: list[Path], profiles: str) -> None:
    for start in range(0, len(inputs), INPUTS_AT_ONCE):
        result = subprocess.run(
            [program, f"-timeout={TIMEOUT}",
             *inputs[start:start + INPUTS_AT_ONCE]],
            env={**os.environ, "LLVM_PROFILE_FILE": f"{profiles}/%m.raw"},
            stderr=subprocess.PIPE, text=True, errors="replace")
        if result.returncode:
            sys.exit(f"{result.stderr[-2000:]}\n{program} fails on its corpus")


def parse_lcov(text: str, files: dict[Path, Lines]) -> None:
    for record in text.splitlines():
        kind, _, value = record.partition(":")
        if kind == "SF":
            lines = files.setdefault(Path(value).resolve(), {})
        elif kind == "DA":
            number, count = map(int, value.split(","))
            lines[number] = lines.get(number, False) or count > 0


def measure(program: Path, inputs: list[Path]) -> str:
    with tempfile.TemporaryDirectory() as profiles:
        merged = Path(profiles, "merged")
        replay(program, inputs, profiles)
        subprocess.run(["llvm-profdata", "merge", "-o", merged,
                        *Path(profiles).glob("*.raw")], check=True)
        return subprocess.check_output(
            ["llvm-cov", "export", "--format=lcov", "--skip-functions",
             f"--instr-profile={merged}", program], text=True)


def share(name: str, files: Iterable[Lines]) -> str:
    hits = [hit for lines in files for hit in lines.values()]
    return (f"{name:36}{sum(hits):6} of{len(hits):6} lines"
            f"{sum(hits) / len(hits):8.1%}")


def listing(files: dict[Path, Lines]) -> Iterable[str]:
    for path, lines in files.items():
        name, text = path.relative_to(TOP), path.read_text().splitlines()
        yield share(str(name), [lines])
        yield from (f"  {name}:{number}: {text[number - 1].strip()}"
                    for number, hit in sorted(lines.items()) if not hit)


def report(build: Path, names: Iterable[str]) -> None:
    measured: dict[Path, Lines] = {}
    for name in names:
        inputs = [path for folder in ("seeds", "corpus")
                  for path in (build / "fuzz" / name / folder).glob("*")]
        if TARGETS[name].decodes and inputs:
            print(f"Coverage by {len(inputs)} inputs of {name}", flush=True)
            parse_lcov(measure(build / "coverage" / "fuzz" / name, inputs),
                       measured)
    if not measured:
        print("No corpus of the decoder, so no coverage")
        return

    counted: dict[Path, Lines] = {}
    for folder, patterns in PARTS.items():
        part = {path: measured[path] for pattern in patterns
                for path in sorted((TOP / folder).glob(pattern))
                if measured.get(path)}
        if part:
            print(share(folder, part.values()))
        counted |= part
    print(share("The decoder", counted.values()))
    details = build / "fuzz" / "coverage.txt"
    details.write_text("\n".join(listing(counted)) + "\n")
    print(f"{details} lists each file and the lines not reached")


if __name__ == "__main__":
    report(Path(sys.argv[1]), sys.argv[2:])
