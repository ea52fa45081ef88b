# SPDX-License-Identifier: GPL-2.0
"""Runs commands, and takes their time and memory."""
import hashlib
import resource
import shlex
import subprocess
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

Command = Sequence[str | int | Path]

FFMPEG = ("ffmpeg", "-nostdin", "-hide_banner", "-nostats", "-y")


class BenchError(Exception):
    """A command failed, or gave a wrong result."""


@dataclass(frozen=True)
class Cost:
    cpu_seconds: float
    wall_seconds: float
    peak_kb: int


def words(command: Command) -> list[str]:
    return [str(word) for word in command]


def complete(command: Command, stdout: int,
             folder: Path | None = None) -> subprocess.CompletedProcess[str]:
    result = subprocess.run(words(command), stdin=subprocess.DEVNULL,
                            stdout=stdout, stderr=subprocess.PIPE, cwd=folder,
                            text=True, errors="replace")
    if result.returncode:
        raise BenchError(f"{shlex.join(words(command))} failed:\n"
                         f"{result.stderr}")
    return result


def execute(command: Command) -> str:
    """Returns what the command wrote to standard error."""
    return complete(command, subprocess.DEVNULL).stderr


def output(command: Command, folder: Path | None = None) -> str:
    return complete(command, subprocess.PIPE, folder).stdout


def output_md5(command: Command) -> str:
    digest = hashlib.md5()
    with subprocess.Popen(words(command), stdout=subprocess.PIPE) as process:
        assert process.stdout
        while block := process.stdout.read(1 << 20):
            digest.update(block)
    if process.returncode:
        raise BenchError(f"{shlex.join(words(command))} failed")
    return digest.hexdigest()


def children_cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def cost(command: Command) -> Cost:
    # A child of ours would start with this interpreter's peak memory.
    cpu, wall = children_cpu_seconds(), time.perf_counter()
    messages = execute(["time", "--format", r"\n%M", *command])
    return Cost(children_cpu_seconds() - cpu, time.perf_counter() - wall,
                int(messages.split()[-1]))


@dataclass(frozen=True)
class Meter:
    tool: Path
    rounds: int

    def race(self, *contestants: Command) -> list[Cost]:
        """The best of each. They take turns, so that noise hits all alike."""
        runs = [[cost(command) for command in contestants]
                for _ in range(self.rounds)]
        return [Cost(min(run.cpu_seconds for run in own),
                     min(run.wall_seconds for run in own),
                     min(run.peak_kb for run in own)) for own in zip(*runs)]

    def kavc(self, *arguments: str | int | Path, threads: int = 1) -> Command:
        return [self.tool, *arguments, "--software", "--threads", threads]
