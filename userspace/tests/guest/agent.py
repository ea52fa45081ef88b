# SPDX-License-Identifier: GPL-2.0
"""Runs in a guest, and serves the host's requests: one boot, many tests.

Request N is the file N.request in a shared folder, and is answered by N.reply.
Each holds a pickle, and appears whole.
"""
import importlib
import itertools
import os
import pickle
import sys
import time
import traceback
from pathlib import Path


def post(path, message):
    partial = path.with_suffix(".partial")
    partial.write_bytes(pickle.dumps(message))
    partial.rename(path)


def collect(path, still_expected=lambda: True):
    """Returns the message, or None once it is no longer expected."""
    start = time.monotonic()
    while not path.exists():
        if not still_expected():
            return None
        # Polling at the first pace costs an emulated guest a quarter of a CPU.
        time.sleep(min(0.02 + (time.monotonic() - start) / 20, 0.5))
    return pickle.loads(path.read_bytes())


def new_log_lines(kmsg):
    lines = []
    while True:
        try:
            lines.append(os.read(kmsg, 8192).decode(errors="replace"))
        except BlockingIOError:
            return lines
        except BrokenPipeError:
            lines.append("4;The log has overflowed.\n")


def serve(folder):
    kmsg = os.open("/dev/kmsg", os.O_RDONLY | os.O_NONBLOCK)
    os.lseek(kmsg, 0, os.SEEK_END)
    for number in itertools.count():
        request = collect(folder / f"{number}.request")
        if not request:
            return
        module, name, args, options = request
        result = error = None
        try:
            function = getattr(importlib.import_module(module), name)
            result = function(*args, **options)
        except Exception:
            error = traceback.format_exc()
        post(folder / f"{number}.reply", (result, error, new_log_lines(kmsg)))


if __name__ == "__main__":
    serve(Path(sys.argv[1]))
