# SPDX-License-Identifier: GPL-2.0
"""The fuzzers, and one run of one of them."""
import functools
import os
import re
import shutil
import subprocess
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from . import format_seeds, seeds

# For one input. It is time on the clock, so it allows for a busy machine.
TIMEOUT = 60


@dataclass(frozen=True)
class Target:
    """userspace/fuzz/NAME.c, with NAME.dict if there is one."""
    name: str
    make_seeds: Callable[[Path], Iterator[bytes]]
    max_bytes: int
    # Its share of `make test`.
    test_runs: int
    # Its corpus counts towards the decoder's coverage.
    decodes: bool = False


TARGETS = {target.name: target for target in (
    Target("decoder", seeds.streams, 12000, 3000, decodes=True),
    Target("syntax", seeds.generator_choices, 4096, 1000, decodes=True),
    Target("h263", format_seeds.h263, 8000, 500, decodes=True),
    Target("mpeg4", format_seeds.mpeg4, 6000, 500, decodes=True),
    Target("mpeg2", format_seeds.mpeg2, 6000, 500, decodes=True),
    Target("jpeg", format_seeds.jpeg, 6000, 500, decodes=True),
    Target("encoder", seeds.encoder_scripts, 400, 900),
    Target("readers", seeds.reader_files, 5000, 5000),
)}


@dataclass(frozen=True)
class Outcome:
    cpu_seconds: float
    runs: int
    # What went wrong and how to see it again, or None.
    finding: str | None


@functools.cache
def fixed_addresses() -> list[str]:
    """A prefix for commands, if the system allows it.

    Mutations draw on the pointers that a target compares, and clang 14's
    sanitizers cannot start where addresses are very random.
    """
    prefix = ["setarch", "--addr-no-randomize"]
    refused = subprocess.call([*prefix, "true"], stderr=subprocess.DEVNULL)
    return [] if refused else prefix


def starts(fuzzer: Path) -> bool:
    return not subprocess.call([*fixed_addresses(), fuzzer, "-help=1"],
                               stderr=subprocess.DEVNULL)


def sow(target: Target, tool: Path, folder: Path) -> None:
    """Writes FOLDER/seeds afresh, and leaves FOLDER/corpus as it is."""
    shutil.rmtree(folder / "seeds", ignore_errors=True)
    for name in "seeds", "corpus":
        (folder / name).mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(target.make_seeds(tool)):
        (folder / "seeds" / f"{number:03}").write_bytes(seed)


def describe_finding(fuzzer: Path, log: Path, text: str) -> str:
    cause = re.search(r"^(.*fuzzer: |kavc: internal|SUMMARY: ).*", text, re.M)
    saved = re.search(r"Test unit written to (.*)", text)
    return (f"{cause[0] if cause else 'the fuzzer failed'}\n  log: {log}" +
            (f"\n  replay: {fuzzer} {saved[1]}" if saved else ""))


def fuzz(target: Target, fuzzer: Path, folder: Path, *options: str) -> Outcome:
    """Grows the corpus in a sown folder, until a limit or a finding."""
    log = folder / f"{fuzzer.parents[1].name}.log"
    words = Path(__file__).with_name(f"{target.name}.dict")
    # A folder would be read in the file system's order.
    listing = folder / "seeds.list"
    listing.write_text(",".join(map(str, sorted(folder.glob("seeds/*")))))
    command = [
        *fixed_addresses(), str(fuzzer), *options, f"-timeout={TIMEOUT}",
        f"-max_len={target.max_bytes}", f"-seed_inputs=@{listing}",
        *([f"-dict={words}"] if words.exists() else []), "-reload=0",
        # Its limit on length would rise too slowly at these speeds.
        "-len_control=0",
        "-print_final_stats=1", f"-artifact_prefix={folder}/",
        str(folder / "corpus")]
    with log.open("w") as output:
        process = subprocess.Popen(command, stdin=subprocess.DEVNULL,
                                   stdout=output, stderr=output)
    _, process.returncode, usage = os.wait4(process.pid, 0)
    text = log.read_text(errors="replace")
    runs = re.search(r"^stat::number_of_executed_units: *(\d+)", text, re.M)
    return Outcome(
        usage.ru_utime + usage.ru_stime, int(runs[1]) if runs else 0,
        describe_finding(fuzzer, log, text) if process.returncode else None)
