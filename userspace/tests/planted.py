# SPDX-License-Identifier: GPL-2.0
"""Small objects with planted faults, for the check of machine code."""
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
FLAGS = ["-O2", "-fno-pie", "-fno-stack-clash-protection"]
USE = "void use(void *); "


def faults_in(folder, tools, flags, **sources):
    """Compiles each NAME=SOURCE, and returns the faults found in them all."""
    objects = [folder / f"{name}.o" for name in sources]
    for path, source in zip(objects, sources.values()):
        subprocess.run([f"{tools}gcc", *FLAGS, *flags, "-x", "c", "-c", "-",
                        "-o", path], input=source, text=True, check=True)
    result = subprocess.run(
        [sys.executable, "-m", "userspace.lint.machine_code", *objects],
        env={**os.environ, "OBJDUMP": f"{tools}objdump"}, cwd=ROOT,
        capture_output=True, text=True, timeout=60)
    assert bool(result.returncode) == bool(result.stderr)
    return result.stderr


def functions(*instructions):
    return "".join(f'void f{number}(void) {{ asm("{text}"); }}\n'
                   for number, text in enumerate(instructions))


def calls(caller, callee, qualifiers=""):
    return (f"{USE} void {callee}(int n); {qualifiers} void {caller}(int n) "
            f"{{ if (n) {callee}(n - 1); use(0); }}")
